"""What ringfem raises and warns with."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class RingfemError(Exception):
    """The base of every error that ringfem raises on purpose."""


class InputError(RingfemError, ValueError):
    """A value, key or file is wrong. The command line exits with status 2."""


class AnalysisError(RingfemError, RuntimeError):
    """The input is well formed but has no answer that can be trusted. The command line exits with status 1."""


class RingfemWarning(UserWarning):
    """The answer stands, with a reservation that its user must read."""


_ROOT = os.path.dirname(os.path.dirname(__file__))
_PACKAGES = tuple(os.path.join(_ROOT, name, "") for name in ("ringfem", "fem", "boundary", "elements"))


def warn(message: str) -> None:
    """Issue a `RingfemWarning` that points at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith((*_PACKAGES, "<string>")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RingfemWarning, stacklevel=level)


@contextmanager
def place(name: str) -> Iterator[None]:
    """Put `name` in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
