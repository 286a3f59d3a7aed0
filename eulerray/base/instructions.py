"""Three machine instructions for which Numba has no name. Each has a plain twin, for running uncompiled."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

LOOKAHEAD = 16  # the turns of a loop that a prefetch needs


def high_product(one: np.uint64, other: np.uint64) -> np.uint64:
    """The upper half of the 128-bit product."""
    return np.uint64(int(one) * int(other) >> 64)


def count_ones(word: np.uint64) -> int:
    return int(word).bit_count()


def prefetch(array: NDArray[Any], index: int) -> None:
    """Begin to bring an item, by its flat index, into the cache. It never faults, and changes no result."""


def _type_high_product(_typing: Any, one: Any, other: Any) -> Any:
    def generate(_target: Any, builder: Any, _signature: Any, factors: Any) -> Any:
        double = ir.IntType(128)
        product = builder.mul(*(builder.zext(factor, double) for factor in factors))
        return builder.trunc(builder.lshr(product, double(64)), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


def _type_count_ones(_typing: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _target, builder, _signature, words: builder.ctpop(words[0])


def _type_prefetch(_typing: Any, array: Any, index: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        flag, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        item = builder.gep(target.make_array(array)(target, builder, arguments[0]).data, [arguments[1]])
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        instruction = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(instruction, [builder.bitcast(item, pointer), flag(0), flag(3), flag(1)])  # read, keep, data
        return target.get_dummy_value()

    return types.none(array, types.int64), generate


_high_product, _count_ones, _prefetch = map(intrinsic, (_type_high_product, _type_count_ones, _type_prefetch))
overload(count_ones)(lambda word: lambda word: _count_ones(word))
overload(high_product)(lambda one, other: lambda one, other: _high_product(one, other))
overload(prefetch, jit_options={"_nrt": False})(lambda array, index: lambda array, index: _prefetch(array, index))
