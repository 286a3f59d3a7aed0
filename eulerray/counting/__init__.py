"""What the matrix-tree theorem says of a graph."""
