"""The butterfly gadget, which gives the tree of last exits its exact law (`docs/how-it-works.md`)."""

import numpy as np

from eulerray.base.arrays import Ints


def butterfly_size(degree: int) -> int:
    layers = max(0, degree - 1).bit_length()
    return (layers << layers) // 2


def butterfly(degree: int) -> Ints:
    """The two wires of each switch, in order. Layer i joins the wires that differ in bit i."""
    layers = (degree - 1).bit_length()
    wires = np.arange(2**layers, dtype=np.int32)
    switches = [np.empty((0, 2), np.int32)]
    for layer in range(layers):
        low = wires[wires >> layer & 1 == 0]
        switches.append(np.column_stack([low, low + 2**layer]))
    return np.concatenate(switches)
