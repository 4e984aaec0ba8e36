"""Compilation by numba, with a cache that is never stale and never needs the install to be writable."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import intrinsic, register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract", "arcp", "nsz"}, "error_model": "numpy"}
_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


def _sources(name: str, found: dict[str, str]) -> dict[str, str]:
    """The text of a module, and of every rcpanel module that it has imported."""
    module = sys.modules.get(name)
    if name not in found and module and module.__file__:
        found[name] = Path(module.__file__).read_text(encoding="utf-8")
        for origin, items in _IMPORT.findall(found[name]):
            if (origin := resolve_name(origin, module.__package__)).startswith("rcpanel"):
                for other in (origin, *(f"{origin}.{item}" for item in re.findall(r"\w+", items))):
                    _sources(other, found)
    return found


@cache
def _cache_root() -> Path:
    wanted = Path(os.environ.get("RCPANEL_CACHE") or platformdirs.user_cache_path("rcpanel"))
    try:
        wanted.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="rcpanel-"))
    return wanted


@cache
def _cache_folder(module: str) -> str:
    # numba notices a change to a kernel's own file, but not to the files of the functions that it calls.
    text = "".join(_sources(module, {}).values()) + numba.__version__
    return str(_cache_root() / hashlib.sha256(text.encode()).hexdigest()[:16])


class _Cache(FunctionCache):
    """numba's own loads the whole compiler first, which takes longer than a small wall's solve."""

    #: It uses numba's internals, so later versions keep their own until they have been tried.
    TRIED_UP_TO = (0, 68)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with suppress(OSError):  # as when another process is writing it
            return self._load_overload(sig, target_context)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk, and lets other threads run."""
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, _cache_folder(function.__module__)
    try:
        compiled: Any = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
        if numba.version_info.short <= _Cache.TRIED_UP_TO:
            compiled._cache = _Cache(function)
        return cast(F, compiled)
    finally:
        config.CACHE_DIR = before


def inline(function: F) -> F:
    """Compile a function that kernels call, into its callers. Python itself runs it as it is written."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def instruction(typer: Callable[..., Any]) -> Callable[..., Any]:
    """A function for kernels only, written in LLVM. `typer` takes numba's context and the arguments' types,
    and returns the signature and what emits the code."""
    return cast(Callable[..., Any], intrinsic(prefer_literal=True)(typer))
