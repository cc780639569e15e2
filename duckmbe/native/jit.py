"""Decorators that compile kernels, cache them on disk and announce the first compile."""

import contextlib
import functools
import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import Linkage
from numba.core import event
from numba.core.compiler import Compiler
from numba.core.runtime import rtsys
from numba.core.types import unliteral

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE_PARENT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(r"^from (duckmbe[\w.]*) import", re.MULTILINE)
# Kernels allocate nothing, so they need no reference counting.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    # Numba checks only the function's own file for changes; the name covers its helpers too.
    function.__qualname__ += "_" + _source_digest(function.__module__)
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no writable cache folder: compile in every process
        return cast(F, numba.njit(**_OPTIONS)(function))
    cache: Any = getattr(compiled, "_cache", None)
    if hasattr(cache, "_load_overload"):
        cache.load_overload = functools.partial(_load_quickly, cache)
    return cast(F, compiled)


def _load_quickly(cache: Any, signature: Any, context: Any) -> Any:
    """Numba would first load all that it needs for compiling, a quarter of a second's work."""
    rtsys.initialize(context)
    with contextlib.suppress(OSError):
        return cache._load_overload(signature, context)
    return None


def step(function: F) -> F:
    """Compile a function that only kernels call."""
    return _helper(function)


def inline(function: F) -> F:
    """Like `step`, for a small function on a hot path."""
    return _helper(function, forceinline=True)


def rolled(function: F) -> F:
    """Like `step`, for loops that are short and of uneven length.

    LLVM would split each into a fast part and a remainder, and the processor misjudge both ends.
    """
    return _helper(function, _RolledCompiler)


class _HelperCompiler(Compiler):
    """Optimises a helper and makes its machine code only as part of a kernel.

    That shortens the wait. A kernel would also call the helper's own, slower code if it had any.
    """

    def define_pipelines(self) -> Any:
        state = self.state
        state.library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
        state.library._optimize_final_module = functools.partial(_set_aside, state.library)
        return super().define_pipelines()


def _set_aside(library: Any) -> None:
    library._shared_module = library._final_module.clone()
    for function in library._final_module.functions:
        if not function.is_declaration:
            if function.linkage == Linkage.external:
                library._shared_module.get_function(function.name).linkage = Linkage.linkonce_odr
            function.linkage = Linkage.available_externally


class _RolledCompiler(_HelperCompiler):
    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        add_module = self.state.library.add_ir_module

        def add_compact(module: Any) -> None:
            for function in module.functions:
                if not function.is_declaration and "alwaysinline" not in function.attributes:
                    function.attributes.update(["optsize", "noinline"])
            add_module(module)

        self.state.library.add_ir_module = add_compact
        return pipelines


def _helper(function: F, compiler: type = _HelperCompiler, **options: bool) -> F:
    compiled = numba.njit(no_cpython_wrapper=True, pipeline_class=compiler, **options, **_OPTIONS)(
        function
    )
    # Numba would compile it anew for every constant argument. LLVM folds those anyway.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return cast(F, compiled)


def in_python(function: F) -> F:
    """The uncompiled form of a step, for Python to call."""
    return cast(F, cast(Any, function).py_func)


@functools.cache
def _source(module: str) -> str:
    path = _PACKAGE_PARENT.joinpath(*module.split("."))
    return (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text("utf-8")


@functools.cache
def _source_digest(module: str) -> str:
    modules = [module]
    for name in modules:
        modules += [new for new in _OWN_IMPORT.findall(_source(name)) if new not in modules]
    return hashlib.sha256("".join(map(_source, modules)).encode()).hexdigest()[:12]


class _CompileNotice(event.Listener):
    announced = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("duckmbe.") and not self.announced:
            self.announced = True
            print("duckmbe: compiling for this machine; later runs skip this", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
