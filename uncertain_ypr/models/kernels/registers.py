"""Teach numba the functions of :mod:`.eights`, as LLVM's vectors. LLVM cuts those to the processor's own width.

This rests on the internals of numba and llvmlite. If it fails, :mod:`.jit` compiles the eights as small arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from . import eights
from .eights import EIGHT, MANTISSA_BITS

_DOUBLES, _WHOLES = ir.VectorType(ir.DoubleType(), EIGHT), ir.VectorType(ir.IntType(64), EIGHT)
_PLACE = ir.IntType(32)
_BYTES = 8  # of a number, which is all the alignment that is counted on


class _EightType(types.Type):  # type: ignore[misc]
    pass


_EIGHT = _EightType("Eight")
register_model(_EightType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _is_row(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.dtype, kind.ndim, kind.layout) == (types.float64, 1, "C")


def _places(places: Any) -> Any:
    return ir.Constant(ir.VectorType(_PLACE, len(places)), list(places))


def _as_eights(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """A single number is repeated."""
    found = []
    for kind, x in zip(signature.args, arguments, strict=True):
        if kind != _EIGHT:
            x = builder.insert_element(_DOUBLES(None), context.cast(builder, x, kind, types.float64), _PLACE(0))
            x = builder.shuffle_vector(x, x, _places([0] * EIGHT))
        found.append(x)
    return found


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    address = builder.gep(data, [arguments[1]], source_etype=ir.DoubleType())
    address.type = ir.PointerType()  # an opaque pointer, where numba's may still be one to a single number
    return address


def _define(function: Any, typer: Callable[..., Any], kinds: list[tuple[Any, ...]], code: Callable[..., Any]) -> None:
    """``code`` gets LLVM's builder, and each argument as an eight."""
    type_callable(function)(lambda context: typer)
    for own in kinds:
        lower_builtin(function, *own)(lambda *call: code(call[1], *_as_eights(*call)))


def _arithmetic(function: Any, instruction: str) -> None:
    def typer(a: Any, b: Any) -> Any:
        return _EIGHT if _EIGHT in (a, b) else None

    kinds = [(_EIGHT, _EIGHT), (_EIGHT, types.Number), (types.Number, _EIGHT)]
    _define(function, typer, kinds, lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))


def _added_up(builder: Any, x: Any) -> Any:
    """By halves, so that the sum is the same on every processor."""
    while (half := x.type.count // 2) > 0:
        x = builder.fadd(*(builder.shuffle_vector(x, x, _places(range(i, i + half))) for i in (0, half)))
    return builder.extract_element(x, _PLACE(0))


def _low_bits_as_exponent(builder: Any, x: Any) -> Any:
    return builder.bitcast(builder.shl(builder.bitcast(x, _WHOLES), _WHOLES([MANTISSA_BITS] * EIGHT)), _DOUBLES)


def _if_below(builder: Any, x: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", x, limit), then, otherwise)


_arithmetic(operator.add, "fadd")
_arithmetic(operator.iadd, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")
_arithmetic(operator.truediv, "fdiv")
_define(eights.eight_of, lambda x: _EIGHT, [(types.Number,)], lambda builder, x: x)
_define(eights.added_up, lambda x: types.float64, [(_EIGHT,)], _added_up)
_define(eights.low_bits_as_exponent, lambda x: _EIGHT, [(_EIGHT,)], _low_bits_as_exponent)
_define(eights.if_below, lambda x, limit, then, otherwise: _EIGHT, [(types.Any,) * 4], _if_below)
type_callable(eights.eight)(lambda context: lambda values, first: _EIGHT if _is_row(values) else None)
type_callable(eights.put)(lambda context: lambda values, first, x: types.none if _is_row(values) else None)


@lower_builtin(eights.eight, types.Array, types.Integer)  # type: ignore[untyped-decorator]
def _eight(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments), align=_BYTES, typ=_DOUBLES)


@lower_builtin(eights.put, types.Array, types.Integer, _EIGHT)  # type: ignore[untyped-decorator]
def _put(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _address(context, builder, signature, arguments), align=_BYTES)
    return context.get_dummy_value()
