"""Lets the front door show models and results as tables, without this package importing it."""

from __future__ import annotations

from collections.abc import Callable

# "text" and "html"; each returns None for an object that it has no table for.
RENDERERS: dict[str, Callable[[object], str | None]] = {}


class Displayed:
    """Prints as a table, and shows as one in a notebook."""

    def __str__(self) -> str:
        return ("text" in RENDERERS and RENDERERS["text"](self)) or repr(self)

    def _repr_html_(self) -> str | None:
        return RENDERERS["html"](self) if "html" in RENDERERS else None
