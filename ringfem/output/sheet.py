"""A table for people to read, as plain text or as HTML."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence

NOT_CONVERGED = "not converged"
_NUMBER = re.compile(rf"|-|all|{NOT_CONVERGED}|[<-]?\d[\d.]*(e[+-]\d+)?%?")
_WIDTH = 100


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that a name cannot move the cursor or break a row."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or unicodedata.category(c) == "Zs" else ascii(c)[1:-1] for c in text)


def number(value: float, floor: float = 0.0, digits: int = 6) -> str:
    """A result to so many digits; what is no larger than `floor` is noise, and is shown as 0."""
    return "0" if abs(value) <= floor else f"{value:.{digits}g}"


def padded(value: float, digits: int = 6) -> str:
    """The same with its trailing zeros, for a column of like numbers."""
    return f"{value:#.{digits}g}".rstrip(".") if value else "0"


def angle(theta: float) -> str:
    return number(round(theta, 1))


def error(share: float | None) -> str:
    """An estimated error, which is worth one digit."""
    return "-" if share is None else "<1e-09" if share < 1e-9 else f"{share:.0e}"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _wrapped(text: str, first: str = "", rest: str = "") -> list[str]:
    lines: list[str] = []
    for word in printable(text).split(" "):
        if lines and len(lines[-1]) + len(word) < _WIDTH:
            lines[-1] += " " + word
        else:
            lines.append((rest if lines else first) + word)
    return lines


class Sheet:
    """A `title`, a `header`, `rows` of text, and a `note` that says how to read them.

    `kind` is the part of a run that it belongs to: "model", "static", "modes", "buckling", "spectrum", "notes" or
    "warnings". A sheet with no header is a list of sentences, or of labels and values.
    """

    def __init__(
        self, title: str, header: Sequence[str], rows: Iterable[Iterable[object]], note: str = "", kind: str = ""
    ) -> None:
        self.title, self.header, self.note, self.kind = title, tuple(header), note, kind
        self.rows = [tuple(map(str, row)) for row in rows]

    def _numeric(self) -> list[bool]:
        return [bool(self.header) and all(map(_NUMBER.fullmatch, column)) for column in zip(*self.rows, strict=True)]

    def text(self) -> str:
        lines = [printable(self.title)]
        if self.rows and not self.header and len(self.rows[0]) == 1:
            lines += [line for (sentence,) in self.rows for line in _wrapped(sentence, "  - ", "    ")]
        elif self.rows:
            rows = [list(map(printable, row)) for row in ([self.header] if self.header else []) + self.rows]
            widths, numeric = [max(map(_width, column)) for column in zip(*rows, strict=True)], self._numeric()
            if self.header:
                rows.insert(1, ["-" * width for width in widths])
            for row in rows:
                gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
                cells = (g + c if right else c + g for c, g, right in zip(row, gaps, numeric, strict=True))
                lines.append(("  " + "  ".join(cells)).rstrip())
        return "\n".join(lines + (_wrapped(self.note, "  ", "  ") if self.note else []))

    def html(self) -> str:
        from html import escape

        def cells(tag: str, row: Sequence[str]) -> str:
            pairs = zip(row, sides, strict=True)
            inner = "".join(f'<{tag} style="text-align:{side}">{escape(printable(c))}</{tag}>' for c, side in pairs)
            return f"<tr>{inner}</tr>"

        sides = ["right" if numeric else "left" for numeric in self._numeric()]
        title = escape(printable(self.title))
        parts = [f'<table><caption style="caption-side:top;text-align:left;font-weight:bold">{title}</caption>']
        if self.header and self.rows:
            parts.append(f"<thead>{cells('th', self.header)}</thead>")
        parts += ["<tbody>", *(cells("td", row) for row in self.rows), "</tbody></table>"]
        if self.note:
            parts.append(f'<p class="note">{escape(printable(self.note))}</p>')
        # The classes keep a notebook from reading dollar signs in a name as mathematics.
        return '<div class="sheet tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Sheet {self.title!r}; {len(self.rows)} rows>"

    def _repr_html_(self) -> str:
        return self.html()
