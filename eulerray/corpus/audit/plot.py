"""The picture of an audit: observed against exact, in the band that an honest corpus stays within."""

from typing import TYPE_CHECKING

import numpy as np

from eulerray.base.text import counted
from eulerray.corpus.audit.comparisons import Comparisons
from eulerray.corpus.audit.report import Audit
from eulerray.formats.pictures.files import picture

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_COLUMNS = 3
_BAND, _INSIDE, _OUTSIDE = "#cfe0f0", "#1f4e79", "#d1341f"


def save_picture(audit: Audit, name: str) -> None:
    panels = max(1, len(audit.tests))
    columns = 2 if panels == 4 else min(panels, _COLUMNS)
    rows = -(-panels // columns)
    with picture(name, (max(8, 4 * columns), 3.3 * rows + 0.9)) as figure:
        figure.suptitle(f"{counted(audit.tours, 'tour')}: {audit.conclusion}".replace("; ", ";\n"), fontsize=11)
        entries: dict[str, Artist] = {}
        for place, test in enumerate(audit.tests, 1):
            axes = figure.add_subplot(rows, columns, place)
            _panel(axes, test, audit.rate_a_test)
            entries |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
        if entries:
            figure.legend(handles=list(entries.values()), loc="outside lower center", ncols=4, frameon=False)


def _panel(axes: "Axes", test: Comparisons, rate: float) -> None:
    order = np.argsort(test.exact, kind="stable")
    exact, observed, low, high = (values[order] for values in (test.exact, test.observed, *test.band(rate)))
    if len(np.unique(exact.round(6))) > 2:
        across = exact
        axes.fill_between(exact, low, high, color=_BAND, label="band")
        axes.plot(exact, exact, color="black", linewidth=0.8, label="exact")
        axes.set_xlabel("exact")
    else:  # against so few exact values, the points would hide each other
        across, edges = np.arange(1.0, len(exact) + 1), np.arange(len(exact) + 1) + 0.5
        axes.stairs(high, edges, baseline=low, fill=True, color=_BAND, label="band")
        axes.stairs(exact, edges, baseline=None, color="black", linewidth=0.8, label="exact")
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        axes.set_xlabel("comparison")
    axes.use_sticky_edges = False
    outside = (observed < low - 1e-9) | (observed > high + 1e-9)
    size = 5 if len(exact) > 30 else 25
    for points, colour, label in [(~outside, _INSIDE, "observed"), (outside, _OUTSIDE, "outside the band")]:
        if points.any():
            axes.scatter(across[points], observed[points], size, colour, label=label, zorder=3, rasterized=True)
    axes.set(title=test.name, ylabel="observed")
