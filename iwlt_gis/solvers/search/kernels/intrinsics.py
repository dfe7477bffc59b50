"""What the kernels need below the level of Python: widths of numbers, a tuple by pointer, and quick copies.

Each works in plain Python too, so the search runs under NUMBA_DISABLE_JIT=1.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel.manager import DataModelManager
from numba.core.typing.templates import AttributeTemplate, Signature
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

from iwlt_gis.solvers.common.jit import inlined
from iwlt_gis.solvers.common.records import Indices, Record

Tables = TypeVar("Tables")
AnyRecord = TypeVar("AnyRecord", bound=Record)

# Numba compiles a kernel again for each constant and each width that it is called with. These give it just one.
int32 = cast(Callable[[float], int], np.int32)
int64 = cast(Callable[[float | np.uint64], int], np.int64)
boolean = cast(Callable[[bool], bool], np.bool_)


def by_reference(tables: Tables) -> Tables:
    """In a kernel, one pointer that reads like the named tuple for as long as that kernel runs."""
    return tables


def copy_row(target: AnyRecord, source: AnyRecord) -> None:
    """Numba assigns a record byte by byte, which is slow to run and far slower to compile."""
    np.asarray(target)[...] = source


@inlined
def copy_words(target: Indices, source: Indices) -> None:
    for word in range(len(source)):
        target[word] = source[word]


class _Reference(types.Type):
    def __init__(self, target: types.NamedTuple) -> None:
        self.target = target
        self.name = f"Reference({target.instance_class.__name__})"

    @property
    def key(self) -> types.NamedTuple:
        return self.target


class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, reference: _Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)  # type: ignore[no-untyped-call, unused-ignore]


class _Fields(AttributeTemplate):
    key = _Reference

    def resolve(self, reference: _Reference, name: str) -> types.Type | None:
        fields: dict[str, types.Type] = dict(zip(reference.target.fields, reference.target.types, strict=True))
        return fields.get(name)


def _load_field(context: BaseContext, builder: ir.IRBuilder, typed: _Reference, value: ir.Value, name: str) -> ir.Value:
    return builder.load(cgutils.gep_inbounds(builder, value, 0, typed.target.fields.index(name)))


def _refer(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    return cgutils.alloca_once_value(builder, values[0])


def _copy(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    cgutils.raw_memcpy(builder, values[0], values[1], context.get_constant(types.intp, signature.args[0].size), 1)
    return context.get_dummy_value()


register_model(_Reference)(_Pointer)
infer_getattr(_Fields)
lower_getattr_generic(_Reference)(_load_field)
type_callable(by_reference)(lambda context: lambda tables: _Reference(tables))
lower_builtin(by_reference, types.BaseNamedTuple)(_refer)
type_callable(copy_row)(lambda context: lambda target, source: types.void)
lower_builtin(copy_row, types.Record, types.Record)(_copy)
