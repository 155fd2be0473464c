"""The project's one way to compile a function.

Numba's own `cache=True` fails when no folder is writable, and keeps a stale caller when a callee
in another file changes. Here the cache is optional, and is keyed by the source of the kernel's
module and of every netavail module that it imports, directly or not.

That cache builds on parts of Numba that are not public. If a release of Numba has moved one, the
kernels are compiled in each process, which is slower and gives the same figures.
"""

import hashlib
import logging
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

try:
    from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
except ImportError:  # `_SourceCache` then cannot be made, and `_cache_for` does without
    FunctionCache = IndexDataCacheFile = NullCache = object

try:
    from netavail.runtime.lean_compiler import KernelCompiler, PartCompiler

    _COMPILERS: dict[bool, Any] = {False: KernelCompiler, True: PartCompiler}
except ImportError:
    _COMPILERS = {}

_NEWEST_TRIED = (0, 68)  # a later Numba gets its own compiler, which is slower and as right

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from netavail\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)

compile_log = logging.getLogger("netavail.compile")


def _zero_counter(instruction: str) -> Callable[[Any], int]:
    """For kernels: LLVM's count of a whole number's zero bits, in its type. 0 gives its width."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        is_zero_undefined = context.get_constant(numba.types.boolean, False)
        return getattr(builder, instruction)(arguments[0], is_zero_undefined)

    def count(_: Any, word: Any) -> Any:
        return (word(word), generate) if isinstance(word, numba.types.Integer) else None

    return cast(Callable[[Any], int], intrinsic(count))


trailing_zeros = _zero_counter("cttz")
leading_zeros = _zero_counter("ctlz")


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing: it fills arrays that its caller owns.

    It runs without the GIL and without reference counts, which otherwise dominate short calls.
    """
    return _compile(function)


def inline_kernel(function: _Function) -> _Function:
    """A `kernel` that is merged into its callers, so that its arguments cost nothing to pass."""
    return _compile(function, forceinline=True)


def kernel_part(function: _Function) -> _Function:
    """An `inline_kernel` that only kernels may call, never Python. It compiles much sooner."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


def _compile(function: _Function, **options: Any) -> _Function:
    always = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
    is_part = bool(options.get("forceinline") and options.get("no_cpython_wrapper"))
    if _COMPILERS and numba.version_info.short <= _NEWEST_TRIED:
        options["pipeline_class"] = _COMPILERS[is_part]
    compiled = numba.njit(**always, **options)(function)
    # A part has no machine code of its own to keep.
    if not (numba.config.DISABLE_JIT or is_part) and (found := _cache_for(function)):
        compiled._cache = found
    if options.get("forceinline"):
        _ignore_constants(compiled)
    return cast(_Function, compiled)


def _ignore_constants(compiled: Any) -> None:
    """Compile once for each type of argument, where Numba would compile again for each constant.

    It does so even for a counter that only starts at 0. Inlining folds true constants all the same.
    """
    with suppress(AttributeError):  # not compiled, or the internal has moved
        template_for = compiled.get_call_template
        compiled.get_call_template = lambda arguments, *rest: template_for(
            tuple(map(numba.types.unliteral, arguments)), *rest
        )


def _cache_for(function: Callable[..., Any]) -> object | None:
    """None leaves the kernel as Numba made it, with no cache."""
    try:
        return _SourceCache(function)
    except (RuntimeError, OSError):  # no writable folder: compile in each process
        return _NoCache()
    except Exception:  # Numba's internals have moved
        _say_uncached()
        return None


@cache
def _say_uncached() -> None:
    compile_log.info("Compiling in each run: the cache does not fit Numba %s.", numba.__version__)


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, *_: Any) -> None:
        compile_log.info("Compiling. No cache folder is writable: set NUMBA_CACHE_DIR to keep it.")


class _SourceCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._stamp = _source_stamp(Path(function.__code__.co_filename))
        checked = "-checked" if numba.config.BOUNDSCHECK else ""
        self._cache_file = IndexDataCacheFile(
            self._cache_path, self._impl.filename_base + checked, self._stamp
        )

    def load_overload(self, sig: Any, target_context: Any, *_: Any) -> Any:
        with suppress(Exception):  # a missing or damaged entry costs only a compilation
            target_context.refresh()
            key = self._index_key(sig, target_context.codegen())
            # Two first runs can race, and leave an index that points at the other's code.
            identity, payload = self._cache_file.load(key)
            if identity == (self._stamp, key):
                return self._impl.rebuild(target_context, payload)
        compile_log.info("Compiling for this machine; later runs start at once.")
        return None

    def save_overload(self, sig: Any, data: Any, *_: Any) -> None:
        try:
            self._save(sig, data)
        except OSError:  # a full disk must not stop the run
            pass
        except Exception:  # nor must internals that have moved
            _say_uncached()

    def _save(self, sig: Any, data: Any) -> None:
        if not self._impl.check_cachable(data):
            return
        key = self._index_key(sig, data.codegen)
        entry = ((self._stamp, key), self._impl.reduce(data))
        self._impl.locator.ensure_cache_path()
        try:
            self._cache_file.save(key, entry)
        except Exception:  # a damaged index
            self._cache_file.flush()
            self._cache_file.save(key, entry)


@cache
def _source_stamp(path: Path) -> str:
    sources: dict[Path, bytes] = {}
    waiting = [path]
    while waiting:
        file = waiting.pop()
        if file in sources or not file.is_file():
            continue
        sources[file] = file.read_bytes()
        for module, names in _IMPORT.findall(sources[file]):
            stem = _PACKAGE.joinpath(*module.decode().split("."))
            waiting.append(stem.with_suffix(".py"))
            waiting += [stem / f"{name.decode()}.py" for name in re.findall(rb"\w+", names)]
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()
