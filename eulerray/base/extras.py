"""Libraries that only some formats need."""

from importlib import import_module
from typing import Any

from eulerray.base.errors import FormatError


def extra(module: str, purpose: str) -> Any:
    """A module of the extra `formats`, or an error that says how to get it."""
    try:
        return import_module(module)
    except ImportError:
        library = module.partition(".")[0]
        raise FormatError(f"{purpose} needs {library}: pip install 'eulerray[formats]'") from None
