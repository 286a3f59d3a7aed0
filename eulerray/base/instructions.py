"""Machine instructions for which Numba has no name. Each is written twice: plainly, and in LLVM's IR."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

LOOKAHEAD = 16  # the turns of a loop that a prefetch needs

_Function = TypeVar("_Function", bound=Callable[..., Any])


def instruction(result: Any, generate: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """In kernels, replace a call by the IR of `generate(builder, *arguments)`. Python runs the plain function.

    An array arrives as a pointer to its first item, a whole number in 64 bits, and a tuple as a list of those.
    """

    def lower(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def unpacked(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return target.make_array(kind)(target, builder, value).data
            if isinstance(kind, types.BaseTuple):
                return [unpacked(item, builder.extract_value(value, i)) for i, item in enumerate(kind)]
            return target.cast(builder, value, kind, types.int64)

        value = generate(builder, *map(unpacked, signature.args, arguments))
        return target.get_dummy_value() if result == types.none else value

    def register(plain: _Function) -> _Function:
        type_callable(plain)(lambda _typing: wraps(plain)(lambda *_: result))
        lower_builtin(plain, types.VarArg(types.Any))(lower)
        return plain

    return register


def _high_product(builder: Any, *factors: Any) -> Any:
    double = ir.IntType(128)
    product = builder.mul(*(builder.zext(factor, double) for factor in factors))
    return builder.trunc(builder.lshr(product, double(64)), ir.IntType(64))


@instruction(types.uint64, _high_product)
def high_product(one: np.uint64, other: np.uint64) -> np.uint64:
    """The upper half of the 128-bit product."""
    return np.uint64(int(one) * int(other) >> 64)


@instruction(types.int64, lambda builder, word: builder.ctpop(word))
def count_ones(word: np.uint64) -> int:
    return int(word).bit_count()


@instruction(types.int64, lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
def lowest_one(word: np.uint64) -> int:
    """The place of the lowest bit that is set, in a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


def _prefetch(builder: Any, array: Any, index: Any) -> None:
    flag, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
    function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
    item = builder.bitcast(builder.gep(array, [index]), pointer)
    builder.call(function, [item, flag(0), flag(3), flag(1)])  # read, keep, data


@instruction(types.none, _prefetch)
def prefetch(array: NDArray[Any], index: int) -> None:
    """Begin to bring an item, by its flat index, into the cache. It never faults, and changes no result."""
