"""Draw `docs/img/mixing.png`: `python -m benchmarks.mixing_picture`.

The distances come from powers of the walk's exact transition matrix, so nothing in them is sampled.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import eulerray
from eulerray.base.arrays import Floats
from eulerray.graph import families
from eulerray.methods.flip_repair.bounds import burn_in_steps, thin_steps
from tests.support.chords import transition_matrix

SWITCHES, STEPS, EPSILON = 12, 100, 1e-3
PICTURE = Path(__file__).parents[1] / "docs" / "img" / "mixing.png"


def necklace(beads: int) -> eulerray.Graph:
    """Beads that flip independently of each other, which gives the least spectral gap that the theorem allows."""
    walk = [2 * bead + vertex for bead in range(beads) for vertex in (0, 1, 0, 1)]
    return eulerray.Graph.from_arcs(walk, walk[1:] + walk[:1])


def distances(graph: eulerray.Graph) -> Floats:
    """From uniform: a row for each number of steps, and a column for each tour to start from."""
    [tour] = eulerray.sample(graph, seed=0, method="exact")
    ends = np.argsort(np.argsort(graph.heads, kind="stable"))  # the arcs into v become 2v and 2v + 1
    _, matrix = transition_matrix(tuple(ends[tour].tolist()))  # type: ignore[no-untyped-call]
    assert len(matrix) == eulerray.count(graph)
    laws, rows = np.eye(len(matrix)), []
    for _ in range(STEPS + 1):
        rows.append(np.abs(laws - 1 / len(matrix)).sum(axis=1) / 2)
        laws = laws @ matrix
    return np.array(rows)


def main() -> None:
    graphs = {
        "necklace": necklace(SWITCHES // 2),
        "torus": families.torus(3, SWITCHES // 3),
        "ring": families.ring(SWITCHES),
    }
    curves = {name: distances(graph) for name, graph in graphs.items()}
    figure = Figure(figsize=(9, 3.7), layout="constrained")
    panels: list[tuple[str, Callable[..., Any], Callable[[int, float], int]]] = [
        ("Burn-in: from the worst tour", np.max, burn_in_steps),
        ("Between tours: from a uniform tour", np.mean, thin_steps),
    ]
    epsilons = np.geomspace(0.5, 1e-8, 18)
    for axes, (title, summary, bound) in zip(figure.subplots(1, 2, sharey=True), panels, strict=True):
        axes.semilogy([bound(SWITCHES, epsilon) for epsilon in epsilons], epsilons, "k--", label="bound")
        steps = bound(SWITCHES, EPSILON)
        for name, curve in curves.items():
            axes.semilogy(summary(curve, axis=1), label=f"{name}, {curve.shape[1]} tours")
            print(f"{title}, {steps} steps, {name}: {summary(curve[steps]):.1e}")
        axes.plot(steps, EPSILON, "ko")
        axes.annotate(f"{steps} steps", (steps, EPSILON), xytext=(7, 5), textcoords="offset points")
        axes.set(title=title, xlabel=f"steps, on {SWITCHES} switches", xlim=(0, STEPS), ylim=(1e-6, 1.5))
        axes.grid(alpha=0.25)
    figure.axes[0].set_ylabel("total variation from uniform")
    figure.axes[1].legend(frameon=False)
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
