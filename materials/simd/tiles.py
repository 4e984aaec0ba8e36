"""Moves numbers between arrays and lanes.

A tile holds eight rows of an array, turned so that each field is one `Lanes`. It is read and written as a
record is, as in `point.cracks[0].damage`. It lives on the stack of the function that made it, so it may be
passed on but never returned. Where an array is stored column by column, `view` gives a tile that is the array
itself, so that only the fields that are used get read. No index is checked.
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
Columns = tuple[int, int, int, int]  # an array's address, rows and strides; one type for every layout
_INDEX = ir.IntType(64)


class _TileType(types.Type):
    """`layout` is numba's type of one row: a record of floats, or an array of either."""

    def __init__(self, layout: Any) -> None:
        self.layout, self.size = layout, _size(layout)
        super().__init__(f"Tile({layout})")


#: Where a tile's first field is, and the bytes from each to the next.
_PLACE = ir.LiteralStructType([cgutils.voidptr_t, _INDEX])
register_model(_TileType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _PLACE))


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


def _place(builder: Any, start: Any, stride: Any) -> Any:
    return builder.insert_value(builder.insert_value(_PLACE(ir.Undefined), start, 0), stride, 1)


def _from(builder: Any, tile: Any, offset: Any) -> Any:
    """The part of a tile from a field on."""
    start, stride = (builder.extract_value(tile, i) for i in (0, 1))
    skipped = builder.mul(_INDEX(offset) if isinstance(offset, int) else offset, stride)
    return _place(builder, builder.gep(start, [skipped], inbounds=True), stride)


def _at(builder: Any, tile: Any, offset: Any) -> Any:
    return builder.bitcast(builder.extract_value(_from(builder, tile, offset), 0), VECTOR.as_pointer())


def _read(builder: Any, tile: Any, offset: Any) -> Any:
    return builder.load(_at(builder, tile, offset), align=8)


def _write(builder: Any, tile: Any, offset: Any, lanes: Any) -> None:
    builder.store(lanes, _at(builder, tile, offset), align=8)


def _new(builder: Any, size: int) -> Any:
    with builder.goto_entry_block():
        room = builder.bitcast(builder.alloca(ir.ArrayType(VECTOR, size)), cgutils.voidptr_t)
    return _place(builder, room, _INDEX(8 * WIDTH))


@infer_getattr
class _Fields(AttributeTemplate):
    key = _TileType

    def generic_resolve(self, tile: _TileType, name: str) -> Any:  # type: ignore[override]
        return _part(tile.layout.typeof(name)) if name in tile.layout.fields else None


@lower_getattr_generic(_TileType)
def _get_field(_: Any, builder: Any, kind: _TileType, tile: Any, name: str) -> Any:
    reach = _read if kind.layout.typeof(name) == types.float64 else _from
    return reach(builder, tile, kind.layout.offset(name) // 8)


@lower_setattr_generic(_TileType)
def _set_field(_: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    _write(builder, values[0], signature.args[0].layout.offset(name) // 8, values[1])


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
    return (_read if signature.return_type == LANES else _from)(builder, values[0], offset)


@lower_builtin(operator.setitem, _TileType, types.intp, LANES)
def _set_item(context: Any, builder: Any, _: Any, values: Any) -> Any:
    _write(builder, *values)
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
                _write(builder, tile, first + i, field)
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
            fields = [_read(builder, values[2], first + min(i, count - 1)) for i in range(WIDTH)]
            for row, place in zip(_transposed(builder, fields), places, strict=True):
                builder.store(shuffle(builder, row, row, [*range(count)]), place, align=8)

    return types.none(array, rows, tile), emit


def columns(array: Floats) -> Columns:
    """For `view` and `store_columns`. The caller must keep the array alive."""
    return array.__array_interface__["data"][0], len(array), array.strides[0], array.strides[1]


def _in_columns(builder: Any, array: Any, first: Any) -> tuple[Any, Any]:
    """The tile of an array from a row on, and whether eight rows do lie side by side there."""
    address, count, down, across = cgutils.unpack_tuple(builder, array)
    start = builder.gep(builder.inttoptr(address, cgutils.voidptr_t), [builder.mul(first, down)])
    whole = builder.icmp_signed("<=", builder.add(first, _INDEX(WIDTH)), count)
    return _place(builder, start, across), builder.and_(whole, builder.icmp_signed("==", down, _INDEX(8)))


def _number(builder: Any, array: Any, row: Any, column: Any) -> Any:
    place = _at(builder, _in_columns(builder, array, row)[0], column)
    return builder.bitcast(place, ir.DoubleType().as_pointer())


@instruction
def view(_: Any, array: Any, rows: Any, like: Any) -> Any:
    """A tile of a `run` of rows, not to be written to. Its fields are those of the records `like`."""
    kind = _TileType(like.dtype)

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        each, spare = cgutils.unpack_tuple(builder, values[1]), _new(builder, kind.size)
        tile, fits = _in_columns(builder, values[0], each[0])
        with (
            builder.if_then(builder.not_(fits), False),
            cgutils.for_range(builder, _INDEX(kind.size)) as loop,
        ):
            lanes = VECTOR(ir.Undefined)
            for i, row in enumerate(each):
                number = builder.load(_number(builder, values[0], row, loop.index))
                lanes = builder.insert_element(lanes, number, _INDEX(i))
            _write(builder, spare, loop.index, lanes)
        return builder.select(fits, tile, spare)

    return kind(array, rows, like), emit


@instruction
def store_columns(_: Any, array: Any, rows: Any, tile: Any) -> Any:
    """The reverse of `view`."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> None:
        each, spare = cgutils.unpack_tuple(builder, values[1]), _new(builder, tile.size)
        target, fits = _in_columns(builder, values[0], each[0])
        target = builder.select(fits, target, spare)
        for i in range(tile.size):
            _write(builder, target, i, _read(builder, values[2], i))
        with (
            builder.if_then(builder.not_(fits), False),
            cgutils.for_range(builder, _INDEX(tile.size)) as loop,
        ):
            lanes = _read(builder, spare, loop.index)
            for i, row in enumerate(each):
                number = builder.extract_element(lanes, _INDEX(i))
                builder.store(number, _number(builder, values[0], row, loop.index))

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
            _write(builder, new, i, _read(builder, values[0], i))
        return new

    return tile(tile), emit


@instruction
def blend(_: Any, tile: Any, mask: Any, source: Any) -> Any:
    """Overwrite the masked lanes of a tile with those of another."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> None:
        for i in range(tile.size):
            old, new = (_read(builder, values[which], i) for which in (0, 2))
            _write(builder, values[0], i, builder.select(values[1], new, old))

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


def by_columns(rows: int, count: int) -> Floats:
    """Zeros for `view`. Columns lie an odd number of the cache's lines apart, or they evict each other."""
    return aligned(count, (-(-rows // WIDTH) | 1) * WIDTH)[:, :rows].T
