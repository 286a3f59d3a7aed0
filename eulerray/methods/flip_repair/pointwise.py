"""The paper's gadget: a random network that gives every permutation nearly its fair chance (`docs/paper.md`)."""

from decimal import Decimal, localcontext

from eulerray.base.arrays import Ints, ints
from eulerray.base.kernel import kernel
from eulerray.base.rng import Purpose, Rng, below, stream
from eulerray.methods.flip_repair.character_sum import ARITHMETIC, transpositions


def pointwise_size(degree: int, arcs: int, epsilon: float) -> int:
    """The switches for one vertex of a graph with so many arcs: the guard layer, and 2k random ones."""
    if degree < 2:
        return 0
    with localcontext(ARITHMETIC):
        eta = delta = Decimal(float(epsilon)) / (16 * arcs)
        return degree - 1 + 2 * transpositions(degree, eta * delta / 2)


def pointwise(degree: int, vertices: int, switches: int, seed: int) -> Ints:
    """An independent network for each vertex of this degree: the two wires of each switch, in order."""
    networks = ints(vertices, switches, 2)
    _draw_networks(networks, degree, stream(seed, Purpose.GADGET, degree))
    return networks


@kernel
def _draw_networks(networks: Ints, wires: int, rng: Rng) -> None:
    for network in networks:
        for guard in range(wires - 1):
            network[guard, 0], network[guard, 1] = guard, guard + 1
        for switch in range(wires - 1, len(network)):
            one, other = below(rng, wires), below(rng, wires - 1)
            network[switch, 0], network[switch, 1] = one, other + (other >= one)
