"""The result of a sweep."""

from __future__ import annotations

import csv
import html
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError
from elements.values import Array
from ringfem.output.files import FileName, inert, write_text
from ringfem.sweeps.variant import NOTES, Outcome, Row

_SHOWN_ROWS = 30


@dataclass(frozen=True, repr=False)
class SweepTable:
    """Rows in the order of the grid. The columns are the parameters, the results, `warnings` and `error`.

    `table["name"]` is a column and `table[0]` a row. `reused` counts the variants taken from the resume file.
    """

    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    reused: int
    _shape: tuple[int, ...] | None
    _journal: Path | None

    @property
    def failed(self) -> tuple[Row, ...]:
        return tuple(row for row in self.rows if row["error"] is not None)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, key: str | int | slice) -> Any:
        """A column of numbers has NaN where there is no result."""
        if not isinstance(key, str):
            return self.rows[key]
        name = values.choice("column", key, self.columns)
        cells = [row[name] for row in self.rows]
        if name not in NOTES and all(cell is None or isinstance(cell, int | float) for cell in cells):
            return np.array([np.nan if cell is None else cell for cell in cells])
        return np.fromiter(cells, dtype=object)

    def grid(self, column: str) -> Array:
        """A column with one axis for each parameter, ready for a map."""
        if self._shape is None:
            raise InputError("some variants have several rows, so they form no grid; use the table's columns")
        return self[column].reshape(self._shape)

    def to_csv(self, path: FileName) -> Path:
        """Write every digit. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(map(inert, self.columns))
        writer.writerows(
            [inert(cell if cell is None or isinstance(cell, int | float) else str(cell)) for cell in row.values()]
            for row in self.rows
        )
        return write_text(path, text.getvalue(), keep=[self._journal] if self._journal else [])

    def to_pandas(self) -> Any:
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas: pip install pandas; or use to_csv") from None
        return pandas.DataFrame({name: self[name] for name in self.columns})

    def _shown(self) -> tuple[list[list[str]], str]:
        """The heading and the rows of both ends, as text; and a line that accounts for all rows."""
        names = [name for name in self.columns if name not in NOTES or any(row[name] for row in self.rows)]
        rows, half = self.rows, _SHOWN_ROWS // 2
        if len(rows) > _SHOWN_ROWS:
            rows = (*rows[:half], dict.fromkeys(names, "..."), *rows[-half:])
        counts = f"rows: {len(self)}; failed: {len(self.failed)}; with warnings: {sum(map(bool, self['warnings']))}"
        reused = f"; variants reused from {self._journal}: {self.reused}" if self._journal else ""
        return [names, *([_brief(row[name]) for name in names] for row in rows)], counts + reused

    def __repr__(self) -> str:
        lines, footer = self._shown()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        forms = [f"{'<' if name in NOTES else '>'}{width}" for name, width in zip(lines[0], widths, strict=True)]
        return "\n".join([*("  ".join(map(format, line, forms)).rstrip() for line in lines), footer])

    def _repr_html_(self) -> str:
        (head, *body), footer = self._shown()

        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        rows = "".join(line("td", cells) for cells in body)
        return f"<table><thead>{line('th', head)}</thead><tbody>{rows}</tbody></table><p>{html.escape(footer)}</p>"


def tabulate(
    variants: list[Row], outcomes: list[Outcome], shape: tuple[int, ...], reused: int, journal: Path | None
) -> SweepTable:
    parameters = (name for variant in variants for name in variant)
    results = (name for outcome in outcomes for row in outcome.results for name in row)
    blank = dict.fromkeys([*parameters, *results, *NOTES])
    rows = tuple(
        blank | variant | row | {"warnings": "\n".join(outcome.warnings) or None, "error": outcome.error}
        for variant, outcome in zip(variants, outcomes, strict=True)
        for row in outcome.results or [{}]
    )
    return SweepTable(tuple(blank), rows, reused, shape if len(rows) == math.prod(shape) else None, journal)


def _brief(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.6g}"
    return "" if cell is None else " | ".join(str(cell).splitlines())
