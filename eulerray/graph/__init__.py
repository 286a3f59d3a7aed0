"""The multigraph, Euler's conditions, and the parts of a tour that all methods share."""
