"""Sixteen whole numbers as one value, for compiled code. LLVM maps them to the processor's vector registers.

A plain loop over lanes is vectorised too, but reloads its state every period and takes three times as long.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

WIDTH = 16


class _Vector(types.Type):
    """Its numbers are as wide as those of the array that it was loaded from."""

    def __init__(self, number: Any) -> None:
        super().__init__(f"Vector({number})")
        self.number, self.llvm = number, ir.VectorType(ir.IntType(number.bitwidth), WIDTH)


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.llvm)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _Vector(array.dtype).llvm.as_pointer()), [arguments[1]])


@intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    """`array[row * WIDTH : (row + 1) * WIDTH]`. Nothing checks the bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=2)

    return _Vector(array.dtype)(array.dtype[::1], types.intp), build


@intrinsic
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=2)

    return types.void(array.dtype[::1], types.intp, _Vector(array.dtype)), build


def _repeater(vector: _Vector) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = ir.Constant(vector.llvm, None)
        first = builder.insert_element(zeros, arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, zeros, ir.Constant(_Vector(types.int32).llvm, None))

    return intrinsic(lambda typing, number: (vector(vector.number), build))


repeated, repeated_short = _repeater(_Vector(types.int32)), _repeater(_Vector(types.int16))


def _lane_by_lane(operation: Callable[[Any, Any, Any], Any]) -> Any:
    def typed(typing: Any, left: Any, right: Any) -> Any:
        return left(left, left), lambda context, builder, signature, pair: operation(builder, *pair)

    return intrinsic(typed)


add = _lane_by_lane(lambda builder, a, b: builder.add(a, b))
subtract = _lane_by_lane(lambda builder, a, b: builder.sub(a, b))
least = _lane_by_lane(lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b))
#: The second where the first is above 0, and else 0.
if_positive = _lane_by_lane(
    lambda builder, a, b: builder.select(builder.icmp_signed(">", a, a.type(None)), b, a.type(None))
)
halved = _lane_by_lane(lambda builder, a, times: builder.ashr(a, times))
most = _lane_by_lane(lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))
