"""A graph's arcs in a form that is easy to compare."""


def arcs(graph):
    return list(zip(graph.labels[graph.tails], graph.labels[graph.heads], strict=True))


def pairs(words):
    """`ab bc` for the arcs from a to b and from b to c."""
    return [tuple(word) for word in words.split()]
