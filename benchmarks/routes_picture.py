"""Draw `docs/img/routes.png`: three random routes through every street of a made-up town."""

from pathlib import Path

import numpy as np

import eulerray
from eulerray.formats.pictures.tours import draw_tours

# Junctions are o, and D is the depot. Streets - | / \ run both ways, and > < ^ v one way.
TOWN = r"""
  o-o-o-o
 /  | |  \
o-o>o>o>o-o
| ^     v |
o-o     o-o
| ^     v |
o-o<o<o<o-o
  | |   |/
D-o-o-o-o
"""
STEPS = {"-": 1, ">": 1, "<": -1, "|": 1j, "^": -1j, "v": 1j, "/": 1 - 1j, "\\": 1 + 1j}


def town() -> eulerray.Graph:
    signs = {complex(x, y): sign for y, line in enumerate(TOWN.splitlines()) for x, sign in enumerate(line)}
    arcs = [(at - STEPS[sign], at + STEPS[sign]) for at, sign in signs.items() if sign in STEPS]
    arcs += [(at + STEPS[sign], at - STEPS[sign]) for at, sign in signs.items() if sign in "-|/\\"]
    tails, heads = (["depot" if signs[end] == "D" else str(end) for end in ends] for ends in zip(*arcs, strict=True))
    one, other = bent(np.array(arcs)).T
    coordinates = {"x1": one.real, "y1": one.imag, "x2": other.real, "y2": other.imag}
    return eulerray.balance(eulerray.Graph.from_table({"source": tails, "target": heads, **coordinates}))


def bent(points: np.ndarray) -> np.ndarray:
    """No town is laid out with a ruler. Lines of text run down, and maps up."""
    return (points + 0.3 * np.sin(points.imag / 2.2) + 0.35j * np.sin(points.real / 2.4 + 1)).conjugate()


def main() -> None:
    graph = town()
    routes = eulerray.sample(graph, 3, seed=1, start="depot", trail=True, method="exact")
    nights = dict(zip(["Monday", "Tuesday", "Wednesday"], routes, strict=True))
    draw_tours(graph, nights, str(Path(__file__).parents[1] / "docs/img/routes.png"), named=False)


if __name__ == "__main__":
    main()
