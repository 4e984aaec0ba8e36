"""`Lanes`: eight numbers that a kernel works on as one, in the processor's vector registers.

They take the arithmetic and comparisons of a float, and `abs`, `min`, `max`, `math.sqrt` and `math.copysign`.
A comparison gives a `Mask`, which takes `&`, `|` and `~`. In place of a branch, `where` picks for each lane,
and `some` tells whether any lane needs the work; both also take a plain bool. LLVM splits the vectors to
suit the processor. Its own vectoriser gives up on loops with as many branches as a material law has.
"""

import math
import operator
from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

from ..jit import inline, instruction

WIDTH = 8
Lanes = Any
Mask = Any
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS, _INTEGERS = ir.VectorType(ir.IntType(1), WIDTH), ir.VectorType(ir.IntType(32), WIDTH)


class _Wide(types.Type):
    """A plain value of the kind `narrow` stands for the same in every lane."""

    narrow: type

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, self.narrow) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, self.narrow) else None


class _LanesType(_Wide):
    narrow = types.Number


class _MaskType(_Wide):
    narrow = types.Boolean


LANES, MASK = _LanesType("Lanes"), _MaskType("Mask")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def shuffle(builder: Any, a: Any, b: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks))


def _spread(builder: Any, value: Any) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
    return shuffle(builder, builder.insert_element(empty, value, ir.IntType(32)(0)), empty, [0] * WIDTH)


lower_cast(types.Number, _LanesType)(
    lambda context, builder, source, _, value: _spread(
        builder, context.cast(builder, value, source, types.float64)
    )
)
lower_cast(types.Boolean, _MaskType)(lambda _, builder, __, ___, value: _spread(builder, value))


def _llvm(name: str) -> Callable[..., Any]:
    def call(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(VECTOR, [VECTOR] * len(values))
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), values
        )

    return call


def _teach(functions: list[Any], result: Any, takes: list[Any], emit: Callable[..., Any]) -> None:
    """Let the functions take lanes or masks, beside plain numbers or bools, by the code of `emit`."""

    def typer(*given: Any) -> Any:
        fit = all(kind == one or kind.unify(None, one) for kind, one in zip(takes, given, strict=True))
        return result(*takes) if fit and takes[0] in given else None

    names = [Parameter(name, Parameter.POSITIONAL_OR_KEYWORD) for name in "ab"[: len(takes)]]
    typer.__signature__ = Signature(names)  # type: ignore[attr-defined]
    for function in functions:
        type_callable(function)(lambda _: typer)
        lower_builtin(function, *takes)(lambda _, builder, __, values: emit(builder, *values))


def _compare(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


_TWO = [LANES, LANES]
_teach([operator.add, operator.iadd], LANES, _TWO, ir.IRBuilder.fadd)
_teach([operator.sub, operator.isub], LANES, _TWO, ir.IRBuilder.fsub)
_teach([operator.mul, operator.imul], LANES, _TWO, ir.IRBuilder.fmul)
_teach([operator.truediv, operator.itruediv], LANES, _TWO, ir.IRBuilder.fdiv)
_teach(
    [operator.neg], LANES, [LANES], lambda builder, a: builder.fsub(ir.Constant(VECTOR, [-0.0] * WIDTH), a)
)
_teach([abs], LANES, [LANES], _llvm("fabs"))
_teach([math.sqrt], LANES, [LANES], _llvm("sqrt"))
_teach([math.copysign], LANES, _TWO, _llvm("copysign"))
_teach([min], LANES, _TWO, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_teach([max], LANES, _TWO, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _teach([getattr(operator, _name)], MASK, _TWO, _compare(_sign))
_teach([operator.and_, operator.iand], MASK, [MASK, MASK], ir.IRBuilder.and_)
_teach([operator.or_, operator.ior], MASK, [MASK, MASK], ir.IRBuilder.or_)
_teach([operator.invert], MASK, [MASK], lambda builder, a: builder.xor(a, ir.Constant(_BITS, [1] * WIDTH)))


@instruction
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    """`yes` where the mask is set, and `no` elsewhere. They are numbers, or tuples of them."""
    one = LANES if mask == MASK else types.float64
    kind = types.UniTuple(one, len(yes)) if isinstance(yes, types.BaseTuple) else one

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if kind == one:
            return builder.select(*values)
        pairs = zip(*(cgutils.unpack_tuple(builder, value) for value in values[1:]), strict=True)
        return context.make_tuple(builder, kind, [builder.select(values[0], *pair) for pair in pairs])

    return kind(mask, kind, kind), emit


@instruction
def some(_: Any, mask: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH if mask == MASK else 1)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), emit


@instruction
def spread(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return LANES(LANES), lambda _, __, ___, values: values[0]


@instruction
def total(_: Any, lanes: Any) -> Any:
    """The sum over the lanes."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        (sums,) = values
        while half := sums.type.count // 2:
            sums = builder.fadd(*(shuffle(builder, sums, sums, [*range(at, at + half)]) for at in (0, half)))
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.float64(LANES), emit


@instruction
def _whole_power(_: Any, x: Any) -> Any:
    """The whole part of x, and 2 to that power."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole, wide = builder.fptosi(values[0], _INTEGERS), ir.VectorType(ir.IntType(64), WIDTH)
        biased = builder.add(builder.sext(whole, wide), ir.Constant(wide, [1023] * WIDTH))
        power = builder.bitcast(builder.shl(biased, ir.Constant(wide, [52] * WIDTH)), VECTOR)
        return context.make_tuple(builder, signature.return_type, [builder.sitofp(whole, VECTOR), power])

    return types.UniTuple(LANES, 2)(LANES), emit


@inline
def decay(x: Lanes) -> Lanes:
    """exp(−x) for x from 0 on, to eleven digits; beyond 50 it stays at that value."""
    x = min(max(x, 0.0), 50.0)
    whole, power = _whole_power(-x * math.log2(math.e) - 0.5)
    r = -x - whole * math.log(2.0)
    r2 = r * r
    low = 1 + r + r2 * (1 / 2 + r * (1 / 6))
    high = 1 / 24 + r * (1 / 120) + r2 * (1 / 720 + r * (1 / 5040)) + r2 * r2 * (1 / 40320 + r * (1 / 362880))
    return power * (low + r2 * r2 * high)
