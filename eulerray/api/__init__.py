"""The public calls that run chains."""
