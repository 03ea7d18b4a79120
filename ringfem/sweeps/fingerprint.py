"""A digest of models and functions that is the same in every process, and changes when their meaning does."""

from __future__ import annotations

import dataclasses
import hashlib
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_OWN = ("ringfem", "fem", "boundary", "elements")


def fingerprint(*things: object) -> str:
    """Pickles will not do: they name an imported function without its code, and differ from run to run."""
    digest = hashlib.sha256()
    seen: dict[int, tuple[int, object]] = {}
    stack: list[Any] = [things]
    while stack:
        thing = stack.pop()
        if type(thing) in (type(None), bool, int, float, complex, str, bytes):
            digest.update(f"{thing!r};".encode())
        elif id(thing) in seen:
            digest.update(f"#{seen[id(thing)][0]};".encode())
        else:
            # Whether equal frozen values are one object is an accident, and they close no loop by themselves.
            if not (_is_model_part(thing) or isinstance(thing, tuple | frozenset)):
                seen[id(thing)] = len(seen), thing
            parts = _parts(thing)
            digest.update(f"{type(thing).__qualname__}[{len(parts)}]".encode())
            stack += parts
    return digest.hexdigest()[:32]


def _is_model_part(thing: object) -> bool:
    return dataclasses.is_dataclass(type(thing)) and type(thing).__module__.partition(".")[0] in _OWN


@cache
def _library_folders() -> tuple[str, ...]:
    folders = sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()
    return tuple(os.path.join(folder, "") for folder in folders)


def _release(module: str | None) -> str | None:
    """The name and version that stand for an installed package's code; None for the user's own code."""
    package = (module or "").partition(".")[0]
    loaded = sys.modules.get(package)
    installed = package != "__main__" and (getattr(loaded, "__file__", None) or "").startswith(_library_folders())
    if installed or package in _OWN or package in sys.stdlib_module_names:
        return f"{module} {getattr(loaded, '__version__', '')}"
    return None


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _function(function: FunctionType) -> list[Any]:
    parts: list[Any] = [function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            parts.append(cell.cell_contents)
    scope = function.__globals__
    if release := _release(scope.get("__name__")):
        return [release, function.__qualname__, *parts]
    names = sorted(set(_names(function.__code__)))
    return [function.__code__, [(name, scope[name]) for name in names if name in scope], *parts]


def _namespace(owner: type | ModuleType) -> list[Any]:
    """What a class or module of the user's defines, without Python's bookkeeping."""
    members = sorted(vars(owner).items())
    return [(key, item) for key, item in members if not key.startswith(("__", "_abc")) or type(item) is FunctionType]


def _parts(thing: Any) -> list[Any]:
    if type(thing) in (list, tuple):
        return list(thing)
    if type(thing) is dict:
        return list(thing.items())
    if isinstance(thing, set | frozenset):
        return sorted(map(fingerprint, thing))
    if type(thing) is np.ndarray and not thing.dtype.hasobject:
        return [str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).digest()]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames, thing.co_exceptiontable]
    if isinstance(thing, FunctionType):
        return _function(thing)
    if isinstance(thing, ModuleType):
        return [_release(thing.__name__) or _namespace(thing)]
    if isinstance(thing, type):
        release = _release(thing.__module__)
        return [release, thing.__qualname__] if release else [thing.__bases__, _namespace(thing)]
    if isinstance(thing, property):
        return [thing.fget]
    if isinstance(thing, cached_property):
        return [thing.func]
    if callable(wrapped := getattr(thing, "__wrapped__", None)):
        return [wrapped, getattr(thing, "__self__", None)]
    if _is_model_part(thing):
        return [type(thing), *(getattr(thing, field.name, None) for field in dataclasses.fields(thing))]
    try:
        recipe = thing.__reduce_ex__(4)
    except Exception:
        # What cannot be read may have changed, so it never matches.
        return [getattr(thing, "__name__", None) or os.urandom(16)]
    if isinstance(recipe, str):
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]
