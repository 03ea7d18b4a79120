"""SciPy's LAPACK and BLAS routines, without the rest of `scipy.linalg`, whose import outlasts most runs."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from typing import Any

import scipy


def _compiled(name: str) -> Any:
    """The compiled module behind `scipy.linalg.<name>`, or that module itself if SciPy is laid out otherwise."""
    if "scipy.linalg" not in sys.modules:
        with suppress(ImportError):
            spec = PathFinder.find_spec(f"scipy.linalg._f{name}", [os.path.join(scipy.__path__[0], "linalg")])
            if spec is not None and spec.loader is not None:
                module = module_from_spec(spec)
                spec.loader.exec_module(module)
                # Leave no trace, so that SciPy's own import later runs as usual.
                sys.modules.pop(spec.name, None)
                return module
    return import_module(f"scipy.linalg.{name}")


lapack, blas = _compiled("lapack"), _compiled("blas")
