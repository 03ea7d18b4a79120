"""A table of coefficients, and its printed forms."""

from __future__ import annotations

import json
from dataclasses import dataclass

from elements import values
from elements.values import Array

FORMATS = ("text", "csv", "markdown", "json")


@dataclass(frozen=True, eq=False)
class CoefficientTable:
    """`rows` has one column for each name in `columns`. `table["Km"]` is a column, and `print(table)` shows it all."""

    title: str
    notes: tuple[str, ...]
    columns: tuple[str, ...]
    rows: Array

    def __getitem__(self, column: str) -> Array:
        return self.rows[:, self.columns.index(values.choice("column", column, self.columns))]

    def __str__(self) -> str:
        return self.formatted().rstrip("\n")

    def formatted(self, format: str = "text", digits: int | None = None) -> str:
        """As "text", "csv", "markdown" or "json". `digits` counts decimals.

        Left out, CSV and JSON keep every digit, and the others show at least four decimals and enough of them for
        three figures of each column's largest entry.
        """
        values.choice("format", format, FORMATS)
        rows = self.rows if digits is None else self.rows.round(values.whole("digits", digits, 0, 15))
        numbers = (rows + 0.0).tolist()
        if format == "json":
            whole = {"format": 1, "title": self.title, "notes": self.notes, "columns": self.columns, "rows": numbers}
            return json.dumps(whole) + "\n"
        if format == "csv":
            return "".join(",".join(map(str, row)) + "\n" for row in (self.columns, *numbers))
        cells = []
        for name, column in zip(self.columns, self.rows.T, strict=True):
            decimals = _decimals(abs(column).max()) if digits is None else digits
            texts = [name, *(f"{x:z.{decimals}f}" for x in column)]
            width = max(4, *map(len, texts))
            cells.append([text.rjust(width) for text in texts])
        head, *body = zip(*cells, strict=True)
        if format == "markdown":
            rule = tuple("-" * (len(name) - 1) + ":" for name in head)
            lines = [f"**{self.title}**", "", *self.notes, "", *(f"| {' | '.join(r)} |" for r in (head, rule, *body))]
        else:
            lines = [self.title, *self.notes, "", *("  ".join(row) for row in (head, *body))]
        return "\n".join(lines) + "\n"


def _decimals(largest: float) -> int:
    return 4 if largest < 1e-12 else max(4, 2 - int(f"{largest:e}".partition("e")[2]))
