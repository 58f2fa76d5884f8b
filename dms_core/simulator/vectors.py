"""Sixteen numbers as one value, for compiled code. LLVM maps them to the processor's vector registers.

A plain loop over lanes is vectorised too, but reloads its state every period and takes three times as long.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 16
#: Builds the instruction for two vectors.
_Operation = Callable[[Any, Any, Any], Any]


class _Vector(types.Type):
    """Its numbers are as wide as those of the array that it was loaded from."""

    def __init__(self, number: Any) -> None:
        super().__init__(f"Vector({number})")
        self.number, self.is_float = number, number == types.float64
        self.llvm = ir.VectorType(ir.DoubleType() if self.is_float else ir.IntType(number.bitwidth), WIDTH)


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
repeated_float = _repeater(_Vector(types.float64))


def _lane_by_lane(on_whole_numbers: _Operation | None, on_floats: _Operation | None = None) -> Any:
    def typed(typing: Any, left: Any, right: Any) -> Any:
        operation = on_floats if left.is_float else on_whole_numbers
        if operation is None:
            return None
        return left(left, left), lambda context, builder, signature, pair: operation(builder, *pair)

    return intrinsic(typed)


add = _lane_by_lane(ir.IRBuilder.add, ir.IRBuilder.fadd)
subtract = _lane_by_lane(ir.IRBuilder.sub, ir.IRBuilder.fsub)
multiply = _lane_by_lane(None, ir.IRBuilder.fmul)
divide = _lane_by_lane(None, ir.IRBuilder.fdiv)
halved = _lane_by_lane(ir.IRBuilder.ashr)
least = _lane_by_lane(
    lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b),
    lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b),
)
most = _lane_by_lane(
    lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b),
    lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b),
)
#: The second where the first is above 0, and else 0.
if_positive = _lane_by_lane(
    lambda builder, a, b: builder.select(builder.icmp_signed(">", a, a.type(None)), b, a.type(None)),
    lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, a.type(None)), b, a.type(None)),
)


@intrinsic
def round_up(typing: Any, floats: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape = ir.FunctionType(floats.llvm, [floats.llvm])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, shape, f"llvm.ceil.v{WIDTH}f64"), arguments
        )

    return floats(floats), build


@intrinsic
def store_rounded_down(typing: Any, whole_numbers: Any, floats: Any) -> Any:
    """Into the start of an array. The floats must be 0 or more."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start = _address(context, builder, signature, (arguments[0], ir.IntType(64)(0)))
        builder.store(builder.fptosi(arguments[1], _Vector(whole_numbers.dtype).llvm), start, align=2)

    return types.void(whole_numbers.dtype[::1], floats), build
