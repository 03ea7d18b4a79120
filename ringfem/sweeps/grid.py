"""The variants that a parameter grid stands for."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from itertools import islice, product
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError
from ringfem.sweeps.variant import NOTES, Row

MOST_VARIANTS = 1_000_000


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _listed(name: str, given: Any) -> list[Any]:
    if not values.is_list(given):
        raise InputError(f"{name} must be a list of values, not {values.shown(given)}; put a single one in brackets")
    listed = [_plain(value) for value in islice(given, MOST_VARIANTS + 1)]
    if not listed:
        raise InputError(f"{name} is empty; give it at least one value")
    return listed


def _check_count(count: int) -> None:
    if count > MOST_VARIANTS:
        raise InputError(f"the grid has more than {MOST_VARIANTS:,} variants; give fewer values")


def expand(grid: Any) -> tuple[list[Row], tuple[int, ...]]:
    """The parameters of each variant, with the last one changing fastest; and the grid's shape."""
    if isinstance(grid, Mapping) and grid:
        axes = [_listed(f"the parameter {name!r}", given) for name, given in grid.items()]
        shape = tuple(map(len, axes))
        _check_count(math.prod(shape))
        return [dict(zip(grid, chosen, strict=True)) for chosen in product(*axes)], shape
    listed = _listed("grid", grid) if values.is_list(grid) else []
    if not listed or not all(isinstance(variant, Mapping) for variant in listed):
        raise InputError('grid must be a dict of lists, such as {"thickness": [0.2, 0.3]}, or a list of dicts')
    _check_count(len(listed))
    return [{name: _plain(value) for name, value in variant.items()} for variant in listed], (len(listed),)


def check_names(build: Callable[..., Any], variants: list[Row]) -> None:
    """A misspelt parameter would fail every variant, so refuse it before any starts."""
    try:
        signature = inspect.signature(build)
    except (TypeError, ValueError):
        signature = None
    for names in dict.fromkeys(map(tuple, variants)):
        for name in names:
            if values.text("the name of a parameter", name) in NOTES:
                raise InputError(f"the table has a column {name!r} of its own; give the parameter another name")
        if signature is None:
            continue
        if all(parameter.kind != parameter.VAR_KEYWORD for parameter in signature.parameters.values()):
            for name in names:
                values.choice("parameter", name, signature.parameters)
        try:
            signature.bind(**dict.fromkeys(names))
        except TypeError as error:
            raise InputError(f"the grid does not fit the function that builds the model: {error}") from None
