"""Arrays of records, in which kernels keep their data."""

from collections.abc import Iterator
from functools import cache
from operator import itemgetter
from typing import Annotated, Any, Protocol, Self, TypeVar, cast, get_type_hints, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.signedinteger[Any]]
Long = Annotated[int, "64 bits"]

_FORMATS = {float: np.float64, int: np.int32, bool: np.bool_, Long: np.int64, np.uint64: np.uint64}
_WORD_BYTES = 8


class Record:
    """One row of a Table. A subclass declares the fields, as float, int, Long or bool, and mypy checks each use.

    A row is a view: setting a field changes the table, in a kernel and in Python alike.
    """


Element = TypeVar("Element", bound=Record, covariant=True)


class Table(Protocol[Element]):
    """A NumPy array of records. Numbers pick a row, a field's name picks a column, and anything else picks rows."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[np.void]: ...
    @overload
    def __getitem__(self, key: int | tuple[int, ...], /) -> Element: ...
    @overload
    def __getitem__(self, key: str, /) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any], /) -> Self: ...
    @overload
    def __setitem__(self, key: str, column: ArrayLike, /) -> None: ...
    @overload
    def __setitem__(self, key: int, row: Record, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Element]: ...
    def __array__(self) -> NDArray[np.void]: ...
    def copy(self) -> Self: ...


def new_table(row: type[Element], *shape: int) -> Table[Element]:
    """Every field starts at zero."""
    return cast(Table[Element], np.zeros(shape, _layout(cast(type, row))))


def table_of(row: type[Element], count: int, /, **columns: ArrayLike) -> Table[Element]:
    """A field that is not given is zero."""
    table = new_table(row, count)
    for name, column in columns.items():
        table[name] = column
    return table


@cache
def _layout(row: type[Record]) -> np.dtype[np.void]:
    formats = {name: _FORMATS[hint] for name, hint in get_type_hints(row, include_extras=True).items()}
    # The widest first wastes no room, and whole words let a plan be copied as one run of them.
    names = sorted(formats, key=lambda name: -np.dtype(formats[name]).itemsize)
    words = -(-sum(np.dtype(width).itemsize for width in formats.values()) // _WORD_BYTES)
    fields = np.dtype(
        {"names": names, "formats": [formats[name] for name in names], "itemsize": words * _WORD_BYTES}, align=True
    )
    scalar = type(row.__name__, (np.void,), {name: _attribute(name) for name in names} | {"__slots__": ()})
    return np.dtype((scalar, fields))


def _attribute(name: str) -> property:
    return property(itemgetter(name), lambda row, value: row.__setitem__(name, value))
