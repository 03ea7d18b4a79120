"""The cells of a table in a text file: its separator, its header and its rows."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from elements import values
from elements.errors import InputError
from ringfem.files.table_headings import Heading, heading, is_unit
from ringfem.files.table_numbers import is_number

MOST_ROWS = 100_000
MOST_COLUMNS = 200
_LONGEST_LINE = 5_000
_SEPARATORS = ("\t", ";", "|", " ", ",")
# NFKC would turn 10² into 102.
_SIGNS = str.maketrans(
    {**dict.fromkeys("−–‐‑", "-"), **dict.fromkeys("\u200b\u200e\u200f\ufeff", ""), "\f": " "}
    | {raised: f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)
# A spreadsheet's #N/A, #DIV/0! or #### in the first column starts no comment.
_COMMENT = re.compile(r"\s*(?:#(?!N/?[AV]\b|[A-Z/0]+[!?]|#+[,;\t]\S)|//|%|!)")
_RULE = re.compile(r"""[\s,;|"':=+*_~-]*""")
_VALUE = re.compile(r"[+-]?[.,]?\d|#|(?:nan|[+-]?inf|n/?a|null|none)$", re.I)
_TORN = re.compile(r"[\d.eE+-]*\d(?:\s*[;|\t]|\s+[+-]?\d)")
_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|mean|average|合计|总计|平均|итого):?", re.I)


class Row(NamedTuple):
    place: str
    cells: list[str]


class Cells(NamedTuple):
    header: list[Heading] | None
    rows: list[Row]
    separator: str
    doubt: str | None = None  # a line that names columns, but cannot be read as their header

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)


class _Line(NamedTuple):
    number: int
    text: str
    comment: bool


def read_cells(text: str, names: Callable[[Heading], bool]) -> Cells:
    """The rows of a table, all of one width. `names` tells a heading that is looked for, and so marks the header."""
    if re.match(r"""\s*(?:\[\s*[\[{\]]|\{)""", text):
        return _json_cells(text)
    text = _unwrapped(unicodedata.normalize("NFKC", text.translate(_SIGNS)))
    lines = [
        _Line(i, line, bool(_COMMENT.match(line)))
        for i, line in enumerate(text.split("\n"), 1)
        if not _RULE.fullmatch(line)
    ]
    _check_count(len(lines))
    if long := next((line for line in lines if len(line.text) > _LONGEST_LINE), None):
        raise InputError(f"line {long.number} has more than {_LONGEST_LINE:,} characters; give one row on each line")
    plain = [line for line in lines if not line.comment]
    sample = plain[:: len(plain) // 100 + 1]
    separator = max(_SEPARATORS, key=lambda mark: _score(sample, mark))
    split = [_split(line.text, separator) for line in plain]
    full = [sum(map(is_number, cells)) >= 2 for cells in split]
    if not any(full):
        found = f"line {plain[-1].number} is {values.shown(plain[-1].text)}" if plain else "it is empty"
        raise InputError(
            f"it has no row of two numbers ({found}); give two columns of plain numbers, with no units, and commas, "
            "semicolons, tabs or spaces between them"
        )
    # One line with numbers in it may be a title. Two in a row are the table.
    first = next((i for i in range(len(full) - 1) if full[i] and full[i + 1]), full.index(True))
    width = Counter(len(cells) for cells, data in zip(split, full, strict=True) if data).most_common(1)[0][0]
    above = [line for line in lines if line.number < plain[first].number]
    header, last_above = _header(above, separator, width, names)
    rows = [
        Row(f"line {line.number}", cells)
        for line, cells in zip(plain, split, strict=True)
        if line.number > last_above and (header is None or cells != [name.text for name in header][: len(cells)])
    ]
    while _is_note(rows[-1].cells, separator):
        rows.pop()
    table = _squared(header, rows, separator, width)
    for line in above[-3:] if header is None else ():
        if sum(names(heading(word)) for word in re.findall(r"[^\W\d_]+", line.text)[:30] if not is_unit(word)) > 1:
            return table._replace(doubt=f"line {line.number}: {values.shown(line.text)}")
    return table


def _check_count(count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{count:,} rows are beyond the limit of {MOST_ROWS:,}; give fewer")


def _split(line: str, separator: str) -> list[str]:
    """The cells of a line, without a closing comment or empty cells at its end."""
    line = re.sub(r"(?<=\d)\s+(?:#|//)(?:\s.*|[a-z].*)", "", line)
    if separator == " ":
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _score(lines: list[_Line], separator: str) -> tuple[int, int]:
    """Rows with two numbers or more count for a separator, and then the other cells in those rows against it."""
    rows = [cells for line in lines if sum(map(is_number, cells := _split(line.text, separator))) >= 2]
    if separator != ",":
        return len(rows), -sum(not is_number(cell) for cells in rows for cell in cells) * (separator == " ")
    # Cut at its decimal commas, 1,5;2,5 has two numbers too.
    rows = [cells for cells in rows if not any(_TORN.match(cell) for cell in cells)]
    return len(rows), -sum(not is_number(cell) for cells in rows for cell in cells if cell)


def _unwrapped(text: str) -> str:
    """Text in which a quoted cell that runs over several lines stands on one. Later lines keep their numbers."""

    def joined(found: re.Match[str]) -> str:
        cell = found[0]
        return cell if re.search(r"[\n,;\t]\s*[+-]?\d", cell) else cell.replace("\n", " \0")

    text = re.sub(r'(?<![^\n,;\t])"[^"]{0,500}"(?![^\n,;\t])', joined, text)
    return "\n".join(line.replace("\0", "") + "\n" * line.count("\0") for line in text.split("\n"))


def _names(line: _Line, separator: str, width: int, names: Callable[[Heading], bool]) -> list[str]:
    """The cells of a line that may be the header. Where spaces separate columns, a heading may hold spaces too."""
    text = _COMMENT.sub("", line.text, count=1) if line.comment else line.text
    if separator != " ":
        own = _split(text, separator)
        others = [_split(text, mark) for mark in _SEPARATORS] if len(own) < 2 else []
        ways = [cells for cells in others if sum(names(heading(cell)) for cell in cells[:100]) > 1]
    else:
        ways = [_split(text, mark) for mark in "\t;|,"]
        ways += [re.split(r"\s{2,}", text.strip()), _split(text, " ")]
        ways += [re.findall(r"(?:[(\[].*?[)\]]|\S)+(?:\s+[(\[].*?[)\]]|\s+/\s+\S+)?", text), _split(line.text, " ")]
    return next((cells for cells in ways if len(cells) == width), _split(text, separator))


def _header(
    above: list[_Line], separator: str, width: int, names: Callable[[Heading], bool]
) -> tuple[list[Heading] | None, int]:
    """The header among the lines above the numbers, and the last line that is not part of the rows."""
    cut = [(line, _names(line, separator, width, names)) for line in above[-200:]]
    words = [(line, cells) for line, cells in cut if len(cells) > 1 and not any(map(is_number, cells))]
    units = {line.number: cells for line, cells in words if all(is_unit(cell) for cell in cells if cell)}

    def merit(entry: tuple[_Line, list[str]]) -> tuple[bool, int, int]:
        line, cells = entry
        return not line.comment, min(2, sum(names(heading(cell)) for cell in cells)), line.number

    # With spaces for a separator every title has several cells, so the count must agree as well.
    fits = [(line, cells) for line, cells in words if len(cells) == width or (separator != " " and not line.comment)]
    named = [entry for entry in fits if merit(entry)[1] and (entry[0].number not in units or merit(entry)[1] > 1)]
    unnamed = [(line, cells) for line, cells in fits if not line.comment and len(cells) == width]
    both = [entry for entry in named if merit(entry)[1] > 1]
    if named or unnamed:
        line, cells = max(both or named, key=merit) if named else unnamed[-1]
        # A header may be repeated further down.
        line = next(other for other, same in fits if same == cells)
        below = next((other.number for other in above if other.number > line.number), 0)
        if below in units:
            given = [unit.strip("()[] ") for unit in units[below]] + [""] * len(cells)
            return [
                heading(f"{cell} ({unit})" if unit else cell) for cell, unit in zip(cells, given, strict=False)
            ], below
        if not line.comment and line.number in units and not named:
            return None, line.number
        return [heading(cell) for cell in cells], line.number
    # A first row with a slip in it must not pass for a title.
    rows = [line.number for line, cells in cut if not line.comment and _row_like(cells, separator, width)]
    return None, rows[0] - 1 if rows else above[-1].number if above else 0


def _row_like(cells: list[str], separator: str, width: int) -> bool:
    text = " ".join(cells)
    if len(re.findall(r"\d+", text)) > 1 and not re.search(r"[^\W\d]{3}|[\u4e00-\u9fff]", text):
        return True
    if len(cells) == width:
        return any(_VALUE.match(cell) for cell in cells)
    return any(map(is_number, cells[:1] if separator == " " else cells))


def _is_note(cells: list[str], separator: str) -> bool:
    """Whether a line below the table holds nothing that may be meant as a value."""
    if any(map(is_number, cells)) or _row_like(cells, separator, 0):
        return False
    return not any(map(_VALUE.match, cells[:1] if separator == " " else cells))


def _squared(header: list[Heading] | None, rows: list[Row], separator: str, usual: int) -> Cells:
    """Pad the rows to one width, and drop the columns that are empty throughout."""
    width = usual if header is None else len(header)
    if width > MOST_COLUMNS:
        raise InputError(f"{width:,} columns are beyond the limit of {MOST_COLUMNS}; give one row for each point")
    if header and max(len(row.cells) for row in rows) < width:
        gaps = [i for i in range(1, width) if not header[i].text]
        if any(any(row.cells[i : i + 1]) for row in rows for i in gaps):
            raise InputError("the header has a gap and is longer than the rows; set each heading over its column")
    for place, cells in rows:
        if summary := next((cell for cell in cells if _SUMMARY.fullmatch(cell)), None):
            raise InputError(f"{place}: the row {summary!r} sums up the others; remove it")
        if any(map(is_number, cells[width:])) or (separator == " " and len(cells) < min(width, usual)):
            hint = "use one separator throughout, and fill every cell"
            if separator == "," and len(cells) > width:
                hint = "if numbers have commas in them, separate the columns by semicolons"
            shown = values.shown(separator.join(cells))
            whose = "the other rows have" if header is None else "the header has"
            raise InputError(f"{place}: {shown} has {len(cells)} cells, but {whose} {width}; {hint}")
        cells[:] = [*cells, *[""] * (width - len(cells))][:width]
    kept = [i for i in range(width) if any(row.cells[i] for row in rows) or (header and header[i].text)]
    rows = [Row(place, [cells[i] for i in kept]) for place, cells in rows]
    return Cells(header and [header[i] for i in kept], rows, separator)


def _json_cells(text: str) -> Cells:
    """A list of rows, a list of records, or an object of columns; any of them may be an object's only list."""
    import json

    try:
        data = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_record)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON ({error.msg}); correct it") from None
    except RecursionError:
        raise InputError("its JSON is nested too deeply; give a list of rows") from None
    names = None
    if isinstance(data, dict):
        lists = {key: value for key, value in data.items() if isinstance(value, list)}
        if len(lists) == 1:
            (data,) = lists.values()
        elif len(set(map(len, lists.values()))) == 1:
            names, data = list(lists), [list(row) for row in zip(*lists.values(), strict=True)]
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        names = list(dict.fromkeys(key for row in data[:100] for key in row))[:100]
        data = [[row.get(key) for key in names] for row in data]
    if not isinstance(data, list) or not data or not all(isinstance(row, list) for row in data):
        raise InputError("its JSON must be a list of rows, a list of records, or named columns of one length")
    _check_count(len(data))
    rows = [Row(f"row {i}", ["" if x is None else str(x).strip() for x in row]) for i, row in enumerate(data, 1)]
    if names is None and len(rows) > 1 and not any(_VALUE.match(cell) for cell in rows[0].cells):
        names = rows.pop(0).cells
    return _squared(None if names is None else [heading(name) for name in names], rows, "\t", len(rows[0].cells))


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {values.shown(twice)} appears twice in one JSON object; keep one")
    return record
