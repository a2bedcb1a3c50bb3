"""All that rests on numba's internals. Each part is left out where numba no longer has what it needs."""

import contextlib
import copy
import operator
from collections.abc import Callable
from typing import Any

import numba

from . import registers  # noqa: F401  (importing it gives numba the eights)
from .cache import CacheEntry

OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_TESTED = [(0, 68)]
_PIPELINE: dict[str, Any] = {}
_OPERATORS = [
    bool,
    *operator.attrgetter("add", "iadd", "sub", "mul", "truediv", "eq", "lt", "le", "gt", "ge")(operator),
]
# They look for what no kernel has: closures, comprehensions, "with", and arithmetic on whole arrays.
_IDLE_PASSES = {
    "InlineClosureLikes",
    "MakeFunctionToJitFunction",
    "WithLifting",
    "NopythonRewrites",
    "InlineInlinables",
}

with contextlib.suppress(ImportError, AttributeError):
    from numba.core.cpu import CPUTargetOptions

    # Kernels never allocate, so reference counting would only slow each call down.
    OPTIONS |= {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}

# A mistake here could crash the process, so this one is taken only with releases that it was tested with.
if numba.version_info.short in _TESTED:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class _Linked(JITCodeLibrary):  # type: ignore[misc]
        """Numba would optimise each kernel with all that it calls, and make machine code that nothing runs."""

        _codegen: Any

        def _optimize_functions(self, module: Any) -> None:
            """Numba would also set up a whole pipeline for each function that is only declared."""
            module.data_layout = self._codegen._data_layout
            for function in (x for x in module.functions if not x.is_declaration):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

        def _optimize_final_module(self) -> None:
            """The entry that links it is optimised as a whole."""

        def _finalize_final_module(self) -> None:
            self._finalize_dynamic_globals()
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            self._codegen = copy.copy(self._codegen)
            self._codegen.set_env = lambda name, environment: None
            return 0

    class _Pipeline(Compiler):  # type: ignore[misc]
        def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
            super().__init__(typing, target, library or _Linked(target.codegen(), "kernel"), *rest)

        def define_pipelines(self) -> list[Any]:
            (pipeline,) = super().define_pipelines()
            pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in _IDLE_PASSES]
            pipeline.finalize()
            return [pipeline]

    _PIPELINE["pipeline_class"] = _Pipeline


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """A kernel that only other kernels call."""
    dispatcher = numba.njit(no_cpython_wrapper=True, **OPTIONS, **_PIPELINE, **options)(function)
    if template := getattr(dispatcher, "get_call_template", None):
        # Otherwise each constant argument would get a copy of the kernel, and of all that it calls.
        dispatcher.get_call_template = lambda given, named: template(list(map(numba.types.unliteral, given)), named)
    return dispatcher


def remember_operators() -> None:
    """Have numba work out the type of "a + b" once for each pair of types of number, and not at each use.

    The machine code stays the same. It changes numba for the whole process, so only a compiling child calls it.
    """
    if numba.version_info.short not in _TESTED:
        return
    resolve, remembered = numba.types.BaseFunction.get_call_type, dict[Any, Any]()

    def resolve_once(function: Any, context: Any, kinds: Any, named: Any) -> Any:
        are_numbers = all(isinstance(kind, numba.types.Number | numba.types.Boolean) for kind in kinds)
        if named or not are_numbers or function.typing_key not in _OPERATORS:
            return resolve(function, context, kinds, named)
        if (key := (function, *kinds)) not in remembered:
            remembered[key] = resolve(function, context, kinds, named)
        return remembered[key]

    numba.types.BaseFunction.get_call_type = resolve_once


def guard_cache(dispatcher: Any, entry: CacheEntry) -> bool:
    """Have numba load only what is whole, and go on where it cannot save. False if it cannot be made to."""
    cache: Any = getattr(dispatcher, "_cache", None)
    if not (hasattr(cache, "load_overload") and hasattr(cache, "save_overload")):
        return False
    load, save = cache.load_overload, cache.save_overload

    def load_if_whole(*arguments: Any) -> Any:
        try:
            return load(*arguments) if entry.is_whole() else None
        except Exception:  # whatever the fault, compiling again mends it
            entry.drop()
            return None

    def save_if_possible(*arguments: Any) -> None:
        with contextlib.suppress(OSError, NotImplementedError), entry.writing():
            save(*arguments)

    cache.load_overload, cache.save_overload = load_if_whole, save_if_possible
    return True
