"""`WIDTH` floats that kernels handle as one value: a lane for each destination.

Numba has no vector type, and will not vectorise loops as short as these well. These intrinsics hand
LLVM a portable vector, which it fits to whatever registers the processor has. No operation is fused
or reordered, so every processor gives the same bits. A *mask* is a whole number with a bit a lane.
"""

from collections.abc import Callable
from typing import Any, NewType, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

from netavail.model.arrays import Floats

WIDTH = 32

Lanes = NewType("Lanes", object)

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)
_CACHE_LINE = 64


class _LanesType(types.Type):  # type: ignore[misc]
    """What Numba calls the type of `Lanes`."""


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def new_rows(count: int) -> Floats:
    """(count, WIDTH) zeros on cache-line boundaries, where vectors load twice as fast."""
    spare = np.zeros(count * WIDTH + _CACHE_LINE // 8)
    start = -spare.ctypes.data % _CACHE_LINE // 8
    return spare[start : start + count * WIDTH].reshape(count, WIDTH)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    if numba.config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, arguments[1], builder.extract_value(rows.shape, 0))
    start = builder.gep(rows.data, [builder.mul(arguments[1], arguments[1].type(WIDTH))])
    return builder.bitcast(start, _VECTOR.as_pointer())


def _is_rows(kind: Any) -> bool:
    return (kind.dtype, kind.ndim, kind.layout) == (types.float64, 2, "C")


def _load(_: Any, rows: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _row_pointer(context, builder, signature, arguments)
        return builder.load(pointer, align=8, typ=_VECTOR)

    return (_LANES(rows, types.intp), generate) if _is_rows(rows) else None


def _store(_: Any, rows: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=8)

    return (types.void(rows, types.intp, _LANES), generate) if _is_rows(rows) else None


def _operation(signature: Any, build: Callable[..., Any]) -> Any:
    """An intrinsic of one or two arguments, whose code is `build(builder, *arguments)`."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return build(builder, *arguments)

    if len(signature.args) == 1:
        return intrinsic(lambda _, only: (signature, generate))
    return intrinsic(lambda _, first, second: (signature, generate))


def _shuffled(builder: Any, lanes: Any, order: Any) -> Any:
    indices = ir.VectorType(ir.IntType(32), len(order))(list(order))
    return builder.shuffle_vector(lanes, lanes, indices)


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return _shuffled(builder, first, [0] * WIDTH)


def _total(builder: Any, lanes: Any) -> Any:
    while (half := lanes.type.count // 2) > 0:
        low, high = (_shuffled(builder, lanes, range(at, at + half)) for at in (0, half))
        lanes = builder.fadd(low, high)
    return builder.extract_element(lanes, ir.IntType(32)(0))


def _comparison(operator: str) -> Callable[[Lanes, Lanes], np.uint32]:
    return cast(
        Callable[[Lanes, Lanes], np.uint32],
        _operation(
            types.uint32(_LANES, _LANES),
            lambda b, x, y: b.bitcast(b.fcmp_ordered(operator, x, y), ir.IntType(WIDTH)),
        ),
    )


_BINARY = _LANES(_LANES, _LANES)

load: Callable[[Floats, Any], Lanes] = intrinsic(_load)
store: Callable[[Floats, Any, Lanes], None] = intrinsic(_store)
spread: Callable[[float], Lanes] = _operation(_LANES(types.float64), _spread)
total: Callable[[Lanes], float] = _operation(types.float64(_LANES), _total)
add: Callable[[Lanes, Lanes], Lanes] = _operation(_BINARY, lambda b, x, y: b.fadd(x, y))
times: Callable[[Lanes, Lanes], Lanes] = _operation(_BINARY, lambda b, x, y: b.fmul(x, y))
divide: Callable[[Lanes, Lanes], Lanes] = _operation(_BINARY, lambda b, x, y: b.fdiv(x, y))
least: Callable[[Lanes, Lanes], Lanes] = _operation(
    _BINARY, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y)
)
only: Callable[[Lanes, Any], Lanes] = _operation(  # zeros where the mask is clear
    _LANES(_LANES, types.uint32),
    lambda b, x, mask: b.select(b.bitcast(mask, _BITS), x, _VECTOR(None)),
)
equal = _comparison("==")
below = _comparison("<")
