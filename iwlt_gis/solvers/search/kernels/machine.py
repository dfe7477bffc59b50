"""What the kernels need below the level of Python: widths of numbers, a tuple by pointer, and quick copies."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from iwlt_gis.solvers.common.jit import inlined
from iwlt_gis.solvers.search.kernels.tables import Table

# Numba compiles a kernel again for each constant and each width that it is called with. These give it just one.
int32 = cast(Callable[[float], int], np.int32)
int64 = cast(Callable[[float], int], np.int64)
boolean = cast(Callable[[bool], bool], np.bool_)
_intrinsic = cast(Callable[[Any], Callable[..., Any]], intrinsic)


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return dict(zip(reference.target.fields, reference.target.types, strict=True)).get(name)


@lower_getattr_generic(_Reference)
def _load_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


@_intrinsic
def by_reference(typing_context: Any, target: Any) -> Any:
    """One pointer that reads like the named tuple, for as long as the calling kernel runs."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(target)(target), lower


@_intrinsic
def copy_row(typing_context: Any, target: Any, source: Any) -> Any:
    """Numba assigns a record byte by byte, which is slow to run and far slower to compile."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        cgutils.raw_memcpy(builder, arguments[0], arguments[1], context.get_constant(types.intp, target.size), 1)

    return types.void(target, source), lower


@inlined
def copy_words(target: Table, source: Table) -> None:
    for word in range(len(source)):
        target[word] = source[word]
