"""The keywords that every sampling call takes, declared once."""

import functools
import inspect
from collections.abc import Callable, Hashable
from dataclasses import fields
from typing import Any, NamedTuple, ParamSpec, TypedDict, TypeVar

from eulerray.base.arguments import check_seed
from eulerray.methods import Choice, Gadget
from eulerray.planning.options import Backend, OnProgress, Placement, Sampling, check_progress

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


class Keywords(TypedDict, total=False):
    """Args:
    seed: With the graph and the next six options it fixes the tours. By default, a fresh one.
    epsilon: Each tour is within this total variation distance of uniform.
    method: The sampler, or "auto" for the fastest; see `docs/methods.md`.
    gadget: How flip–repair reduces a vertex to degree two.
    tours_per_chain: The tours of one unit of parallel work.
    start: The label of the vertex to write each tour from. By default, the tail of arc 0.
    trail: Draw trails: open ones, or on a balanced graph, closed ones from `start`.
    backend: "local", the default, or "ray".
    address: A Ray cluster's head. Without it or `RAY_ADDRESS`, Ray starts embedded.
    workers: The most chains to run at once. By default, one for each CPU, or for a small request, one.
    progress: Called now and then with the share of the work done and the number of finished tours.
    """

    seed: int | None
    epsilon: float
    method: Choice
    gadget: Gadget
    tours_per_chain: int | None
    start: Hashable | None
    trail: bool
    backend: Backend | None
    address: str | None
    workers: int | None
    progress: OnProgress | None


class Options(NamedTuple):
    seed: int | None
    sampling: Sampling
    placement: Placement
    progress: OnProgress | None


def checked(keywords: Keywords) -> Options:
    def group(kind: Any) -> Any:
        return kind(**{field.name: keywords.get(field.name, field.default) for field in fields(kind)})

    seed, progress = keywords.get("seed"), keywords.get("progress")
    check_seed(seed)
    check_progress(progress)
    return Options(seed, group(Sampling), group(Placement), progress)


def with_keywords(call: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Spell `**keywords` out for `help()`, and refuse others. Editors see them through `Unpack[Keywords]`."""
    defaults = {field.name: field.default for kind in (Sampling, Placement) for field in fields(kind)}
    spelled_out = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=defaults.get(name), annotation=kind)
        for name, kind in Keywords.__annotations__.items()
    ]
    own = inspect.signature(call)
    signature = own.replace(parameters=[*list(own.parameters.values())[:-1], *spelled_out])

    @functools.wraps(call)
    def checking(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        if unknown := keywords.keys() - signature.parameters.keys():
            raise TypeError(f"{call.__name__}() got an unexpected keyword argument {min(unknown)!r}")
        return call(*arguments, **keywords)

    explained = inspect.cleandoc(Keywords.__doc__ or "").replace("\n", "\n    ")
    checking.__doc__ = f"{inspect.getdoc(call)}\n\n{explained}"
    checking.__signature__ = signature  # type: ignore[attr-defined]
    return checking
