"""Writing a figure to a file."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import TYPE_CHECKING

from eulerray.base.errors import OptionError
from eulerray.base.storage import without_secrets
from eulerray.base.text import option, quoted
from eulerray.formats.streams import create_output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)


def picture_format(name: str) -> str:
    """Raises now, before any long work, if the picture could not be drawn after it."""
    shown = without_secrets(name)
    suffix = PurePath(shown).suffix.lower().removeprefix(".")
    if suffix not in ("png", "svg", "pdf"):
        raise OptionError(f"{option('plot')} needs a name that ends in .png, .svg or .pdf, not {quoted(shown)}")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise OptionError(f"{option('plot')} needs the extra `plot`: pip install matplotlib") from None
    return suffix


@contextmanager
def picture(name: str, inches: tuple[float, float], dpi: int = 100) -> Iterator["Figure"]:
    """A figure that is written when the block ends. Its text is never read as TeX, whatever the user's settings."""
    suffix = picture_format(name)

    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", {"text.parse_math": False, "svg.fonttype": "none"}]):
        figure = Figure(figsize=inches, layout="constrained")
        yield figure
        with create_output(name) as file, warnings.catch_warnings(record=True, action="always") as caught:
            figure.savefig(file, format=suffix, dpi=dpi, bbox_inches="tight")
    if suffix != "svg" and any("missing from" in str(warning.message) for warning in caught):
        log.warning("the font lacks some letters of the labels; a picture in .svg shows them all")
