"""Regenerate the tables of docs/paper.md: `python -m benchmarks.paper_table`."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks.paper_checks import breaks_pfaffian_relation, is_flat, log_sobolev_ratios, peaks
from benchmarks.paper_measures import SKEW, STABLE, UNSTABLE, Families
from eulerray.methods.flip_repair.butterfly import butterfly_size
from eulerray.methods.flip_repair.pointwise import pointwise_size
from eulerray.skew import Measure

PAGE = Path(__file__).parents[1] / "docs" / "paper.md"
DEGREES = [2, 3, 4, 8, 20, 21, 1000]


def tables() -> dict[str, str]:
    return {"theorems": evidence(SKEW), "conjectures": evidence(STABLE | UNSTABLE), "sizes": sizes()}


def evidence(families: Families) -> str:
    header = ["Family", "Measures", "n", "Not of a matrix", "Least gap × n/2", "Couplings found", "Log-Sobolev ratio"]
    return _markdown(header, ([name, *_findings(members())] for name, members in families.items()))


def sizes() -> str:
    rows = [["butterfly", *(f"{butterfly_size(degree):,}" for degree in DEGREES)]]
    for arcs in (100, 10_000):
        cells = (f"{pointwise_size(degree, arcs, 1e-3):,}" if degree <= arcs else "–" for degree in DEGREES)
        rows.append([f"pointwise, m = {arcs:,}", *cells])
    return _markdown(["Degree", *(f"{degree:,}" for degree in DEGREES)], rows)


def with_tables(page: str, fresh: dict[str, str]) -> str:
    for name, table in fresh.items():
        page, places = re.subn(rf"(?m)(^<!-- table: {name} -->\n)(?:\|.*\n)*", rf"\g<1>{table}", page)
        assert places == 1, f"the page needs one place for the table of {name}"
    return page


def _findings(measures: list[Measure]) -> list[str]:
    elements = [measure.sets.shape[1] for measure in measures]
    coupled = [
        measure.coupling(int(element)) is not None
        for measure in measures
        for element in np.flatnonzero(measure.sets.any(axis=0) & ~measure.sets.all(axis=0))
    ]
    walks = [measure for measure in measures if len(measure.sets) > 1]
    ratios = [log_sobolev_ratios(measure, peaks(measure)).max() for measure in walks if is_flat(measure)]
    return [
        str(len(measures)),
        "–".join(map(str, sorted({min(elements), max(elements)}))),
        str(sum(map(breaks_pfaffian_relation, measures))),
        f"{min(measure.spectral_gap() * measure.sets.shape[1] / 2 for measure in walks):.4f}",
        f"{sum(coupled)} of {len(coupled)}",
        f"{max(ratios):.3f}" if ratios else "not flat",
    ]


def _markdown(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def main() -> None:
    fresh = tables()
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8"), fresh), encoding="utf-8")
    print(*fresh.values(), sep="\n", end="")


if __name__ == "__main__":
    main()
