"""Draw `docs/img/methods.png`: the time of a further tour against size, by both methods."""

from pathlib import Path

import matplotlib.pyplot as plt

from benchmarks.bench_exact import tour_seconds
from benchmarks.families import design, graph, warm_chain
from benchmarks.harness import seconds

SIZES = [10**3, 3 * 10**3, 10**4, 3 * 10**4, 10**5, 3 * 10**5, 10**6]
COLOURS = {"expander": "#0072b2", "strip 4": "#009e73", "ring": "#d55e00"}
LARGEST_TIMED = {"expander": 10**6, "strip 4": 3 * 10**4, "ring": 10**4}  # beyond that, time grows as n^2


def walk_seconds(family: str, n: int) -> float:
    walk = design(family, n)
    chain = warm_chain(walk, steps_a_switch=1)
    return seconds(lambda: chain.advance(100_000)) / 100_000 * walk.thin_steps


def main() -> None:
    figure, axes = plt.subplots(figsize=(7.5, 4.6), layout="constrained")
    for family, colour in COLOURS.items():
        timed = [n for n in SIZES if n <= LARGEST_TIMED[family]]
        exact = [tour_seconds(graph(family, n), at_least=5 if n == timed[-1] else 1) for n in timed]
        walk = [walk_seconds(family, n) for n in SIZES]
        print(family, *(f"{n}: {t:.3g}" for n, t in zip(SIZES + timed, walk + exact, strict=True)), sep="  ")
        axes.loglog(SIZES, walk, "o-", color=colour, label=f"{family}, flip–repair")
        axes.loglog(timed, exact, "s--", color=colour, markerfacecolor="white", label=f"{family}, exact")
        beyond = SIZES[len(timed) - 1 :]
        axes.loglog(beyond, [exact[-1] * (n / timed[-1]) ** 2 for n in beyond], ":", color=colour)
    axes.set(xlabel="vertices", ylabel="seconds for each further tour, on one core")
    axes.set_title("Dotted: extended as n², the known growth on thin graphs", fontsize=10)
    axes.grid(alpha=0.25)
    axes.legend(fontsize=9)
    figure.savefig(Path(__file__).parents[1] / "docs/img/methods.png", dpi=100)


if __name__ == "__main__":
    main()
