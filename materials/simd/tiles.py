"""Moves numbers between arrays and lanes.

A tile holds eight rows of an array, turned so that each field is one `Lanes`. It is read and written as a
record is, as in `point.cracks[0].damage`. It lives on the stack of the function that made it, so it may be
passed on but never returned. No index is checked.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_builtin, models, register_model, type_callable

from ..jit import inline, instruction
from ..law import Floats
from .lanes import LANES, MASK, VECTOR, WIDTH, shuffle

Tile = Any
Rows = tuple[int, ...]
_INDEX = ir.IntType(64)


class _TileType(types.Type):
    """`layout` is numba's type of one row: a record of floats, or an array of either."""

    def __init__(self, layout: Any) -> None:
        self.layout, self.size = layout, _size(layout)
        super().__init__(f"Tile({layout})")


register_model(_TileType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR.as_pointer()))


def _size(layout: Any) -> int:
    if isinstance(layout, types.NestedArray):
        return int(layout.nitems * _size(layout.dtype))
    return layout.size // 8 if isinstance(layout, types.Record) else 1


def _part(layout: Any) -> Any:
    return LANES if layout == types.float64 else _TileType(layout)


def _of_count(count: Any) -> _TileType:
    """`count` is a literal number, or a tuple that is so long."""
    size = len(count) if isinstance(count, types.BaseTuple) else count.literal_value
    return _TileType(types.NestedArray(types.float64, (size,)))


def _at(builder: Any, tile: Any, offset: int) -> Any:
    return builder.gep(tile, [_INDEX(offset)], inbounds=True)


def _new(builder: Any, size: int) -> Any:
    with builder.goto_entry_block():
        return builder.bitcast(builder.alloca(ir.ArrayType(VECTOR, size)), VECTOR.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _TileType

    def generic_resolve(self, tile: _TileType, name: str) -> Any:  # type: ignore[override]
        return _part(tile.layout.typeof(name)) if name in tile.layout.fields else None


@lower_getattr_generic(_TileType)
def _get_field(_: Any, builder: Any, kind: _TileType, tile: Any, name: str) -> Any:
    place = _at(builder, tile, kind.layout.offset(name) // 8)
    return builder.load(place) if kind.layout.typeof(name) == types.float64 else place


@lower_setattr_generic(_TileType)
def _set_field(_: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    builder.store(values[1], _at(builder, values[0], signature.args[0].layout.offset(name) // 8))


type_callable(len)(lambda _: lambda tile: types.intp if isinstance(tile, _TileType) else None)
type_callable(operator.getitem)(
    lambda _: (
        lambda tile, i: _part(tile.layout.dtype)(tile, types.intp) if isinstance(tile, _TileType) else None
    )
)
type_callable(operator.setitem)(
    lambda _: (
        lambda tile, i, value: types.none(tile, types.intp, LANES) if isinstance(tile, _TileType) else None
    )
)
lower_builtin(len, _TileType)(lambda _, __, signature, ___: _INDEX(signature.args[0].layout.nitems))


@lower_builtin(operator.getitem, _TileType, types.intp)
def _get_item(_: Any, builder: Any, signature: Any, values: Any) -> Any:
    offset = builder.mul(values[1], _INDEX(_size(signature.args[0].layout.dtype)))
    place = builder.gep(values[0], [offset], inbounds=True)
    return builder.load(place) if signature.return_type == LANES else place


@lower_builtin(operator.setitem, _TileType, types.intp, LANES)
def _set_item(context: Any, builder: Any, _: Any, values: Any) -> Any:
    builder.store(values[2], builder.gep(values[0], [values[1]], inbounds=True))
    return context.get_dummy_value()


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    for gap in (1, 2, 4):
        low = [i if not i & gap else WIDTH + i - gap for i in range(WIDTH)]
        high = [pick + gap for pick in low]
        vectors = [
            shuffle(builder, vectors[i & ~gap], vectors[i | gap], high if i & gap else low)
            for i in range(WIDTH)
        ]
    return vectors


def _pieces(context: Any, builder: Any, kind: Any, array: Any, rows: Any, size: int) -> Any:
    """For each run of up to eight columns: the first, their number, and where they lie in each row."""
    array = context.make_array(kind)(context, builder, array)
    data, stride = builder.bitcast(array.data, cgutils.voidptr_t), builder.extract_value(array.strides, 0)
    starts = [builder.gep(data, [builder.mul(row, stride)]) for row in cgutils.unpack_tuple(builder, rows)]
    for first in range(0, size, WIDTH):
        count = min(size - first, WIDTH)
        pointer = ir.VectorType(ir.DoubleType(), count).as_pointer()
        yield first, count, [builder.bitcast(builder.gep(at, [_INDEX(8 * first)]), pointer) for at in starts]


def _loader(kind: _TileType) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        tile = _new(builder, kind.size)
        for first, count, places in _pieces(
            context, builder, signature.args[0], values[0], values[1], kind.size
        ):
            read = [builder.load(place, align=8) for place in places]
            full = [shuffle(builder, row, row, [min(i, count - 1) for i in range(WIDTH)]) for row in read]
            for i, field in enumerate(_transposed(builder, full)[:count]):
                builder.store(field, _at(builder, tile, first + i))
        return tile

    return emit


@instruction
def load(_: Any, records: Any, rows: Any) -> Any:
    """A tile of eight rows of an array of records."""
    return (kind := _TileType(records.dtype))(records, rows), _loader(kind)


@instruction
def load_numbers(_: Any, array: Any, rows: Any, count: Any) -> Any:
    """A tile of eight rows of an array that has `count` floats in each."""
    return (kind := _of_count(count))(array, rows, count), _loader(kind)


@instruction
def store(_: Any, array: Any, rows: Any, tile: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        for first, count, places in _pieces(context, builder, array, values[0], values[1], tile.size):
            fields = [builder.load(_at(builder, values[2], first + min(i, count - 1))) for i in range(WIDTH)]
            for row, place in zip(_transposed(builder, fields), places, strict=True):
                builder.store(shuffle(builder, row, row, [*range(count)]), place, align=8)

    return types.none(array, rows, tile), emit


@instruction
def blank(_: Any, count: Any) -> Any:
    """A tile of `count` numbers, not yet set."""
    return (kind := _of_count(count))(count), lambda _, builder, __, ___: _new(builder, kind.size)


@instruction
def copy(_: Any, tile: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        new = _new(builder, tile.size)
        for i in range(tile.size):
            builder.store(builder.load(_at(builder, values[0], i)), _at(builder, new, i))
        return new

    return tile(tile), emit


@instruction
def blend(_: Any, tile: Any, mask: Any, source: Any) -> Any:
    """Overwrite the masked lanes of a tile with those of another."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> None:
        for i in range(tile.size):
            old, new = (_at(builder, values[which], i) for which in (0, 2))
            builder.store(builder.select(values[1], builder.load(new), builder.load(old)), old)

    return types.none(tile, MASK, tile), emit


def _run_at(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, index = signature.args[:2]
    array = context.make_array(kind)(context, builder, values[0])
    indices = cgutils.unpack_tuple(builder, values[1]) if isinstance(index, types.BaseTuple) else [values[1]]
    return builder.bitcast(
        cgutils.get_item_pointer(context, builder, kind, array, indices), VECTOR.as_pointer()
    )


@instruction
def take(_: Any, array: Any, index: Any) -> Any:
    """The eight floats that lie side by side in an array, from an index on."""
    return LANES(array, index), lambda context, builder, *at: builder.load(
        _run_at(context, builder, *at), align=8
    )


@instruction
def put(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _run_at(context, builder, signature, values), align=8)

    return types.none(array, index, LANES), emit


@inline
def run(first: int, count: int) -> Rows:
    """Eight rows from `first` on. Those beyond `count` repeat the last."""
    last = count - 1
    a, b, c = min(first + 1, last), min(first + 2, last), min(first + 3, last)
    return first, a, b, c, min(a + 3, last), min(b + 3, last), min(c + 3, last), min(c + 4, last)


@inline
def look_up(values: Any, rows: Rows) -> Rows:
    a, b, c, d, e, f, g, h = rows
    return values[a], values[b], values[c], values[d], values[e], values[f], values[g], values[h]


def aligned(*shape: int) -> Floats:
    """Zeros whose runs of eight each lie within one line of the cache."""
    size = math.prod(shape)
    room = np.zeros(size + WIDTH)
    start = -(room.ctypes.data // 8) % WIDTH
    return room[start : start + size].reshape(shape)


def padded(values: Floats) -> Floats:
    """A copy whose last axis is filled up with zeros to whole runs of eight."""
    found = aligned(*values.shape[:-1], -(-values.shape[-1] // WIDTH) * WIDTH)
    found[..., : values.shape[-1]] = values
    return found
