"""Run the benchmarks: `python -m benchmarks [--full] [NAME...]`. Use an otherwise idle machine."""

import argparse
import importlib
import math
import os
import sys
import time
from pathlib import Path

from benchmarks.harness import Figure, SkipError

NAMES = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))


def describe(figure: Figure) -> str:
    value = f"{figure.value:,.0f}" if figure.value >= 100 else f"{figure.value:.3g}"
    line = f"  {figure.name:<58}{value:>10} {figure.unit:<14}"
    limits = {"at least": figure.at_least, "at most": figure.at_most}
    if target := " and ".join(f"{words} {limit:g}" for words, limit in limits.items() if limit is not None):
        holds = (figure.at_least or -math.inf) <= figure.value <= (figure.at_most or math.inf)
        line += f" {'holds' if holds else 'MISSED'}: {target}"
    return line.rstrip()


def run_here(name: str, full: bool) -> None:
    try:
        for figure in importlib.import_module(f"benchmarks.bench_{name}").run(full):
            print(describe(figure), flush=True)
    except SkipError as reason:
        print(f"  skipped: {reason}")


def run_apart(name: str, full: bool) -> int:
    """A process for each benchmark gives each its own peak of memory."""
    print(name, flush=True)
    began = time.monotonic()
    command = [sys.executable, "-m", "benchmarks", "--here", name, *["--full"] * full]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(
        f"  ({'failed after ' * bool(status)}{time.monotonic() - began:.0f} s, peak {peak / 1e6:,.0f} MB)", flush=True
    )
    return status


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; by default all")
    parser.add_argument("--full", action="store_true", help="the sizes that docs/performance.md reports")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)}")
    if options.here:
        run_here(options.here, options.full)
    else:
        statuses = [run_apart(name, options.full) for name in options.names or NAMES]
        sys.exit(any(statuses))


if __name__ == "__main__":
    main()
