"""How kernels are compiled and cached. They make no arrays of their own."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event as numba_events
from numba.core.compiler import Compiler
from numba.extending import is_jitted

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events

Function = TypeVar("Function", bound=Callable[..., Any])

njit: Any = numba.njit  # its type hints leave out the options below

# Without the runtime, passing a tuple of arrays counts no references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _LinkOnly(Compiler):
    """Leaves optimising and machine code to the entry that links the function in.

    Numba would do both again for all callees at each level of calls, which makes the first run minutes longer.
    A numba that names these parts otherwise compiles in its usual way.
    """

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        Compiler.__init__(self, *arguments, **keywords)
        library = self.state.targetctx.codegen().create_library("kernel")
        if all(hasattr(library, name) for name in ("_optimize_final_module", "_final_module", "_shared_module")):
            library._optimize_final_module = partial(_set_aside, library, self.state.flags.forceinline)
            self.state.library = library


def _set_aside(library: Any, is_inlined: bool) -> None:
    for function in () if is_inlined else library._final_module.functions:
        # Or each kernel with one caller is folded into the entry, and LLVM takes minutes over so large a function.
        if not function.is_declaration and function.linkage.name == "external":
            function.add_function_attribute("noinline")
    library._shared_module = library._final_module.clone()
    for module, linkage in ((library._shared_module, "linkonce_odr"), (library._final_module, "available_externally")):
        for function in module.functions:
            if not function.is_declaration and function.linkage.name in ("external", "linkonce_odr"):
                function.linkage = linkage


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    # Unless it is stated, a kernel inherits ``forceinline`` from whichever caller is compiled first.
    return cast(
        Function, njit(pipeline_class=_LinkOnly, no_cpython_wrapper=True, forceinline=False, **_OPTIONS)(function)
    )


def inlined(function: Function) -> Function:
    """A kernel so small that a call would cost more than its work."""
    return cast(
        Function, njit(pipeline_class=_LinkOnly, no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


def entry(function: Function) -> Function:
    """Compile a kernel that Python calls, and keep it on disk where there is a folder to write to."""
    # numba notices changes only in the function's own file, so the cache is named after all below its folder.
    sources = b"".join(path.read_bytes() for path in sorted(Path(function.__code__.co_filename).parent.rglob("*.py")))
    function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:12]
    try:
        compiled: Function = njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        compiled = njit(nogil=True, **_OPTIONS)(function)
    # Under NUMBA_DISABLE_JIT=1 too, whole numbers wrap round and infinities cancel without a warning.
    return compiled if is_jitted(compiled) else np.errstate(all="ignore")(function)


class _Notice(numba_events.Listener):
    """Numba tells of each function that it does not find in its cache."""

    def __init__(self) -> None:
        self.has_spoken = False

    def on_start(self, event: numba_events.Event) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            events.progress(tr("Compiling the method for this computer, once. That may take a minute."), 0)

    def on_end(self, event: numba_events.Event) -> None:
        pass


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say so if the kernels called inside are not in the cache."""
    with numba_events.install_listener("numba:compile", _Notice()):
        yield
