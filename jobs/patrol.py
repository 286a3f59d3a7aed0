"""The longest that a patrol leaves one vertex unvisited, over many random routes, none of which is stored.

    ray job submit --runtime-env jobs/runtime-env.yaml -- \
        python jobs/patrol.py s3://BUCKET/streets.csv depot --cost metres -n 100000000 --seed 1

It prints the mean and some quantiles as JSON. To map another statistic, replace `longest_wait`.
"""

import argparse
import json
import sys

import numpy as np

import eulerray


def summary(path: str, watched: str, cost: str | None, n: int, seed: int) -> dict[str, float]:
    graph = eulerray.read_graph(path)
    arrives = graph.heads == graph.vertex(watched)
    lengths = np.ones(graph.num_arcs) if cost is None else lengths_in(graph, cost)

    def longest_wait(tours: np.ndarray) -> np.ndarray:
        """Runs on the workers. The route is driven again and again, so the last visit is followed by the first."""
        visits = lengths[tours].cumsum(axis=1)[arrives[tours]].reshape(len(tours), arrives.sum())
        return np.diff(visits, append=visits[:, :1] + lengths.sum()).max(axis=1)

    waits = eulerray.map_tours(longest_wait, graph, n, seed=seed, method="auto", address="auto")
    quantiles = dict(zip(["least", "median", "99%", "most"], np.quantile(waits, [0, 0.5, 0.99, 1]), strict=True))
    return {"routes": n, "round": lengths.sum(), "mean": waits.mean(), **quantiles}


def lengths_in(graph: eulerray.Graph, column: str) -> np.ndarray:
    try:
        lengths = np.array(graph.columns[column].to_pylist(), float)
        if np.isfinite(lengths).all() and lengths.min() >= 0:
            return lengths
    except (KeyError, TypeError, ValueError):
        pass
    raise eulerray.InputError(f"--cost needs a column with a number from 0 up for each arc, and {column!r} is none")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graph", help="a file or URI, balanced")
    parser.add_argument("vertex", help="the one to watch")
    parser.add_argument("--cost", metavar="COLUMN", help="each arc's length or time; by default 1")
    parser.add_argument("-n", type=int, default=1000, help="the number of routes")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.n < 1:
        parser.error("-n must be at least 1")
    try:
        print(json.dumps(summary(options.graph, options.vertex, options.cost, options.n, options.seed)))
    except (eulerray.InputError, eulerray.RunError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
