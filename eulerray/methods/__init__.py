"""The sampling methods. Each has a folder, named after it, whose `method.py` defines `METHOD`."""

from importlib import import_module
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:
    from eulerray.methods.protocols import Method

MethodName = Literal["flip-repair", "exact", "elimination"]
NAMES: tuple[MethodName, ...] = get_args(MethodName)

Choice = Literal[MethodName, "auto"]
Gadget = Literal["butterfly", "pointwise"]


def method_named(name: str) -> type["Method"]:
    """Imported on first use, so that `--help` waits for no kernel."""
    method: type[Method] = import_module(f"eulerray.methods.{name.replace('-', '_')}.method").METHOD
    return method
