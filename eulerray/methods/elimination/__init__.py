"""Eliminate the cheap vertices once, run Wilson's algorithm on the rest, and lift each tree back.

`docs/elimination.md` has the algorithm, its proof, and the bound on its rounding.
"""
