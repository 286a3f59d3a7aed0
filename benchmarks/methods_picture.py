"""Draw `docs/img/methods.png`: the time of a further tour against size, by each method."""

from pathlib import Path

import matplotlib.pyplot as plt

from benchmarks.bench_exact import tour_seconds
from benchmarks.families import design, warm_chain
from benchmarks.harness import seconds
from eulerray.methods import NAMES, method_named

SIZES = [10**3, 10**4, 3 * 10**4, 10**5, 3 * 10**5, 10**6]
TITLES = {"expander": "wide: an expander", "ring": "long: a ring", "beads 100": "both: beads of 100 vertices"}
STYLES = {"flip-repair": ("o-", "#d55e00"), "exact": ("s-", "#0072b2"), "elimination": ("^-", "#009e73")}
LONGEST_RING_WALKED = 3 * 10**4


def further_tour_seconds(name: str, family: str, n: int) -> float:
    walk = design(family, n)
    if name == "flip-repair":
        chain = warm_chain(walk, steps_a_switch=1)
        return seconds(lambda: chain.advance(100_000)) / 100_000 * walk.thin_steps
    sampler = method_named(name)(walk.skeleton, 1e-3, "butterfly").sampler(0)
    once = tour_seconds(sampler, 0.2)
    return once if once < 0.02 else tour_seconds(sampler, min(8 * once, 25), seed=2)  # slow walks vary most


def main() -> None:
    figure, panels = plt.subplots(1, len(TITLES), figsize=(10, 3.8), sharey=True, layout="constrained")
    for axes, (family, title) in zip(panels, TITLES.items(), strict=True):
        for name in NAMES:
            sizes = [n for n in SIZES if n <= LONGEST_RING_WALKED or (family, name) != ("ring", "exact")]
            times = [further_tour_seconds(name, family, n) for n in sizes]
            print(family, name, *(f"{n}: {time:.3g}" for n, time in zip(sizes, times, strict=True)), sep="  ")
            line, colour = STYLES[name]
            axes.loglog(sizes, times, line, color=colour, label=name)
            beyond = SIZES[len(sizes) - 1 :]
            axes.loglog(beyond, [times[-1] * (n / sizes[-1]) ** 2 for n in beyond], ":", color=colour)
        axes.set(title=title, xlabel="vertices")
        axes.grid(alpha=0.25)
    panels[0].set(ylabel="seconds for each further tour, on one core")
    panels[0].legend()
    figure.savefig(Path(__file__).parents[1] / "docs/img/methods.png", dpi=100)


if __name__ == "__main__":
    main()
