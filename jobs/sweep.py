"""A corpus for each of many graphs, on one cluster. Run it again to finish what is missing.

    ray job submit --runtime-env jobs/runtime-env.yaml -- \
        python jobs/sweep.py s3://BUCKET/a.csv s3://BUCKET/b.csv -n 10000 -o s3://BUCKET/sweep --seed 1
"""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import PurePosixPath
from urllib.parse import urlsplit

import ray

import eulerray


def corpus_name(graph: str) -> str:
    path = urlsplit(graph, allow_fragments=False).path if "://" in graph else graph
    return PurePosixPath(path).name.split(".")[0]


def inside(folder: str, name: str) -> str:
    """A URI's options stay at its end."""
    path, mark, options = folder.partition("?") if "://" in folder else (folder, "", "")
    return f"{path.rstrip('/')}/{name}{mark}{options}"


def printable(text: str) -> str:
    """A file's name may hold characters that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graphs", nargs="+", metavar="GRAPH", help="files or URIs")
    parser.add_argument("-o", "--output", required=True, help="the folder or URI that gets a corpus for each graph")
    parser.add_argument("-n", type=int, default=1, help="tours for each graph")
    parser.add_argument("--seed", type=int, help="by default, each corpus's own or a fresh one")
    parser.add_argument("--method", default="auto", help="as for `eulerray sample`; by default, auto")
    parser.add_argument("--at-once", type=int, default=4, help="graphs in progress together, to keep the cluster busy")
    options = parser.parse_args()
    names = [corpus_name(graph) for graph in options.graphs]
    if len(set(names)) < len(names) or "" in names:
        parser.error("each corpus is named after its graph's file, up to the first dot, so those names must differ")

    def sample(graph: str, name: str) -> bool:
        place = inside(options.output, name)
        try:
            request = {"seed": options.seed, "method": options.method, "backend": "ray"}
            outcome, done = repr(eulerray.write_corpus(eulerray.read_graph(graph), place, options.n, **request)), True
        except (eulerray.InputError, eulerray.RunError, OSError) as error:  # one bad graph spares the others
            outcome, done = f"error: {error}", False
        print(printable(f"{name}: {outcome}"), flush=True)
        return done

    ray.init("auto")
    with ThreadPoolExecutor(max(1, options.at_once)) as threads:
        outcomes = list(threads.map(sample, options.graphs, names))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
