"""Sixteen whole numbers as one value, for compiled code. LLVM maps them to the processor's vector registers.

A plain loop over lanes is vectorised too, but reloads its state every period and takes three times as long.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

WIDTH = 16
_VECTOR = ir.VectorType(ir.IntType(32), WIDTH)
_ZEROS = ir.Constant(_VECTOR, None)


class _Vector(types.Type):
    pass


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_vector = _Vector("Vector")
_array = types.int32[::1]


def _address(context: Any, builder: Any, array: Any, row: Any) -> Any:
    data = context.make_array(_array)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


@intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    """`array[row * WIDTH : (row + 1) * WIDTH]`. Nothing checks the bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, *arguments), align=4)

    return _vector(_array, types.intp), build


@intrinsic
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, *arguments[:2]), align=4)

    return types.void(_array, types.intp, _vector), build


@intrinsic
def repeated(typing: Any, number: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_ZEROS, arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, _ZEROS, _ZEROS)

    return _vector(types.int32), build


def _lane_by_lane(operation: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(typing: Any, left: Any, right: Any) -> Any:
        return _vector(_vector, _vector), lambda context, builder, signature, pair: operation(builder, *pair)

    return intrinsic(typed)


add = _lane_by_lane(lambda builder, a, b: builder.add(a, b))
subtract = _lane_by_lane(lambda builder, a, b: builder.sub(a, b))
least = _lane_by_lane(lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b))
#: The second where the first is above 0, and else 0.
if_positive = _lane_by_lane(
    lambda builder, a, b: builder.select(builder.icmp_signed(">", a, _ZEROS), b, _ZEROS)
)
halved = _lane_by_lane(lambda builder, a, times: builder.ashr(a, times))
most = _lane_by_lane(lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))
