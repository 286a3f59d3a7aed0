"""The compiled core of a shuffle."""
