"""The classical exact sampler, and what the matrix-tree theorem says of a graph."""
