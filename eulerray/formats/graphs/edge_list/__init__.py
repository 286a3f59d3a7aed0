"""Edge lists: CSV and its kin."""
