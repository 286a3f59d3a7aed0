"""How release 0.1.0 wrote the corpora beside this file. They stand for its users', so they are never written again."""

from contextlib import suppress
from pathlib import Path

import eulerray

HERE = Path(__file__).parent

TORUS = eulerray.Graph.from_arcs(
    2 * [*range(20)], [v // 5 * 5 + (v + 1) % 5 for v in range(20)] + [*range(5, 20), *range(5)]
)
OPEN = eulerray.Graph.from_arcs(*zip(*((i, j) for i in "abcde" for j in "abcde" if i + j != "ab"), strict=True))
LETTERS = eulerray.sequence_graph(HERE / "letters.fa", 2)

REQUESTS = {
    "walk": (TORUS, 25, {"tours_per_chain": 10}),
    "exact": (TORUS, 25, {"method": "exact"}),
    "auto": (TORUS, 20, {"method": "auto", "tours_per_chain": 10}),
    "pointwise": (TORUS, 3, {"gadget": "pointwise", "epsilon": 0.1, "tours_per_chain": 2}),
    "trail": (OPEN, 15, {"trail": True, "tours_per_chain": 10}),
    "shuffles": (LETTERS, 15, {}),
    "holes": (TORUS, 55, {"method": "exact", "tours_per_chain": 10}),
    "half-extended": (TORUS, 45, {"tours_per_chain": 10}),
}


def write(name, n=None, stop_after=None):
    def progress(share, tours):
        if stop_after and tours >= stop_after:
            raise KeyboardInterrupt

    graph, tours, options = REQUESTS[name]
    with suppress(KeyboardInterrupt):
        eulerray.write_corpus(graph, HERE / name, n or tours, seed=1, workers=1, progress=progress, **options)


if __name__ == "__main__":
    assert eulerray.__version__ == "0.1.0"
    for name in list(REQUESTS)[:-2]:
        write(name)

    # Workers finish their chains in any order. These two are as a run on several of them leaves a corpus when killed.
    write("holes", stop_after=40)
    for chain in (0, 2):
        (HERE / f"holes/tours/part-00000{chain}.parquet").unlink()

    write("half-extended", n=15)
    short = HERE / "half-extended/tours/part-000001.parquet"
    before = short.read_bytes()
    write("half-extended", stop_after=30)
    short.write_bytes(before)
