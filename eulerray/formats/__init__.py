"""Files, to and from graphs and sequences."""
