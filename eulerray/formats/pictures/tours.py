"""Tours of a small graph, one to a panel, with the order of the arcs as colour."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from eulerray.base.arrays import Floats, Ints
from eulerray.base.errors import OptionError, TooLargeError
from eulerray.base.text import counted, option, quoted
from eulerray.formats.pictures.files import picture
from eulerray.formats.pictures.lanes import Lanes, lanes
from eulerray.formats.pictures.places import Points, places
from eulerray.graph.multigraph import Graph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.typing import ColorType

MOST_VERTICES, MOST_ARCS, MOST_TOURS = 200, 600, 16
_MOST_NAMED = 40  # vertices, unless one tour has the page to itself
_LONGEST_NAME = 18
_SHADES = 200
_MARGIN = 0.45  # in blocks
_STREET, _VERTEX, _INK = "#edeff3", "#cfd4de", "#2b2f38"


def check_drawable(vertices: int, arcs: int, tours: int) -> None:
    if vertices > MOST_VERTICES or arcs > MOST_ARCS:
        raise TooLargeError(
            f"{option('plot')} draws graphs of up to {MOST_VERTICES} vertices and {MOST_ARCS} arcs, "
            f"and this one has {counted(vertices, 'vertex', 'vertices')} and {counted(arcs, 'arc')}"
        )
    if not 1 <= tours <= MOST_TOURS:
        example = option("tours", "0:4")
        raise OptionError(f"{option('plot')} draws 1 to {MOST_TOURS} tours, not {tours:,}; choose, as in {example}")


def draw_tours(graph: Graph, tours: Mapping[str, Ints], name: str, named: bool = True) -> None:
    """Write the picture of these tours, each under its title. The start has its label even if not `named`."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap

    points = places(graph)
    plan = lanes(graph, points)
    shown = _xy(np.append(plan.lines, points))
    low, high = shown.min(axis=0) - _MARGIN, shown.max(axis=0) + _MARGIN
    extent = high - low
    rows = math.ceil(len(tours) / 4)
    columns = math.ceil(len(tours) / rows)
    inches_a_block = np.clip(1 if len(tours) == 1 else 0.62, min(1, 3.2 / extent.max()), 10 / extent.max())
    width, height = np.maximum(extent * inches_a_block, 1.2)
    named = named and (len(points) <= _MOST_NAMED or len(tours) == 1)
    shades = ListedColormap(colormaps["plasma"](np.linspace(0.02, 0.88, _SHADES)))

    with picture(name, (max(width * columns, 3.5), (height + 0.3) * rows + 0.55), dpi=150) as figure:
        for place, (title, tour) in enumerate(tours.items(), 1):
            axes = figure.add_subplot(rows, columns, place, aspect="equal")
            axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
            axes.set_axis_off()
            axes.set_title(title, color=_INK, fontsize=11, pad=5)
            _draw_streets(axes, plan, 72 * inches_a_block)
            _draw_route(axes, plan.route(tour), plan, shades, 72 * inches_a_block)
            start = int(graph.tails[tour[0]])
            for vertex in range(len(points)) if named else [start]:
                _name(axes, quoted(graph.label(vertex)), points[vertex], plan.open_sides[vertex], vertex == start)
        shrink = min(0.6, 3 / figure.get_figwidth())
        key = figure.colorbar(
            ScalarMappable(cmap=shades), ax=figure.axes, location="bottom", shrink=shrink, aspect=36, pad=0.01
        )
        key.set_ticks([0, 1], labels=["first arc", "last arc"], color=_INK, fontsize=10)
        key.ax.tick_params(length=0)
        key.ax.set_frame_on(False)


def _draw_streets(axes: "Axes", plan: Lanes, unit: float) -> None:
    from matplotlib.collections import LineCollection

    middles = [_xy(middle) for middle, _ in plan.streets]
    least = min(2, max(number for _, number in plan.streets))
    widths = [(max(number, least) + 0.4) * plan.width * unit for _, number in plan.streets]
    axes.add_collection(LineCollection(middles, colors=_STREET, linewidths=widths, capstyle="round", zorder=1))


def _draw_route(axes: "Axes", route: list[Points], plan: Lanes, shades: "Colormap", unit: float) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    width = max(0.4 * plan.width * unit, 0.4)
    strokes: list[tuple[Floats, ColorType, float]] = []
    arrows = []
    for place, line in enumerate(route):
        strokes.append((_xy(line[1:-1]), _STREET, 1.7 * width))  # sets the line off from those that it crosses
        cuts = np.linspace(0, len(line) - 1, min(len(line), 1 + math.ceil(_SHADES / len(route))), dtype=int)
        for part, (begin, end) in enumerate(pairwise(cuts)):
            piece = line[begin : end + 2]  # pieces overlap, or their seams would show
            if not part and place:
                piece = np.append(route[place - 1][-2], piece)
            strokes.append((_xy(piece), shades((place + part / (len(cuts) - 1)) / len(route)), width))
        behind, middle, ahead = line[plan.lines.shape[1] // 2 - 1 :][:3]
        heading = np.exp(1j * np.angle(ahead - behind))
        arrows.append(_xy(middle + heading * width / unit * np.array([1.7, -1 + 1.25j, -1 - 1.25j])))
    lines, colours, widths = zip(*strokes, strict=True)
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, capstyle="butt", zorder=2))
    axes.add_collection(
        PolyCollection(arrows, facecolors=shades((np.arange(len(route)) + 0.25) / len(route)), linewidths=0, zorder=3)
    )
    for end, shade, fill in [(route[-1][-1], 1.0, None), (route[0][0], 0.0, "white")]:
        axes.plot(*_xy(end), "o", color=shades(shade), mfc=fill, ms=2 * width, mew=0.7 * width, zorder=4)


def _name(axes: "Axes", text: str, point: complex, side: complex, is_start: bool) -> None:
    from matplotlib.patches import Circle

    axes.add_patch(Circle((point.real, point.imag), 0.2, color=_VERTEX, linewidth=0, zorder=1.5))
    x, y = _xy(point + 0.27 * side)
    axes.text(
        x,
        y,
        text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…",
        horizontalalignment=["center", "left", "right"][round(side.real)],
        verticalalignment=["center", "bottom", "top"][round(side.imag)],
        color=_INK,
        fontsize=8,
        fontweight="bold" if is_start else "normal",
        bbox={"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.7, "linewidth": 0},
        zorder=5,
    )


def _xy(points: Points | complex) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)
