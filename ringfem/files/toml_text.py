"""TOML text: parsing it with helpful errors, and finding the line of a key."""

from __future__ import annotations

import re
import tomllib
from typing import Any

from elements import values
from elements.errors import InputError

Keys = tuple[str | int, ...]

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*\''''
_TOKEN = re.compile(rf"""{_STRING}|#[^\n]*|[\[\]{{}}=,\n]|[^\s\[\]{{}}=,"'#]+""", re.S)
# What people type, as a pattern in the line without its texts and comment, and what TOML wants in its place.
_SLIPS = (
    (r"[“”‘’„«»]", "use straight quotes, \" or '"),
    (r"[，＝［］（）：；．]", "use the ASCII signs , = [ ] in place of the full-width ones"),
    (r"[−–]", "use the ASCII minus sign"),
    (r"[\xa0\u2000-\u200f\u202f\u3000]", "it holds an invisible special space; type the line again"),
    (r"=\s*[+-]?[\d.]+,\d+(?:[eE][+-]?\d+)?\s*$", "write a decimal point, and no commas between thousands"),
    (r"=.*(?:(?<![\w.])\.\d|\d\.(?!\d))", "write a digit on both sides of a decimal point, as in 0.5 and 4.0"),
    (r"=\s*(?:True|False|TRUE|FALSE)\s*$", "write true or false in small letters"),
    (r"=\s*(?:\(|[+-]?[\d.]+\s*,)", "put a list in square brackets, as in [4.0, 0.0]"),
    (r"=.*\d\s*(?:[*/^]|\s[+-]\s)", "a value cannot be a formula; write its result"),
    (r"=\s*[+-]?[\d.]+(?:[eE][+-]?\d+)?\s*[^\W\d]", "write the number alone, with no unit"),
    (r"=\s*\[?\s*(?!true|false)[^\W\d]", "put text in quotes"),
    (r"^\s*(?://|;|%|!)", "start a comment with #"),
    (r"^\s*\w+\s*:", "write key = value"),
    (r"=\s*$", "give it a value, or remove the line"),
)


class TextError(InputError):
    """An error in the TOML itself, on a known line."""

    line: int | None = None


def parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _explained(str(error), text) from None
    except (RecursionError, ValueError):
        raise TextError("a value is nested too deeply or has too many digits; check that this is a model") from None


def _explained(message: str, text: str) -> TextError:
    cause, _, where = message.partition(" (at ")
    lines = text.rstrip().split("\n")
    number = min(int(found[1]), len(lines)) if (found := re.match(r"line (\d+)", where)) else len(lines)
    line = lines[number - 1]
    bare = re.sub(_STRING, '""', line).partition("#")[0]
    if "\\" in line and re.search("escape|hex|Unicode", cause, re.I):
        fix = "write a path with forward slashes, or put it in single quotes"
    elif re.search("twice|overwrite|immutable|Duplicate", cause):
        fix = "give each key and table once; for several entries, head each with double brackets, as in [[segments]]"
    else:
        fix = next((fix for slip, fix in _SLIPS if re.search(slip, bare)), "")
    fix = fix or "check the quotes, commas and brackets here and just above"
    error = TextError(f"{values.shown(line.strip())} is not valid TOML ({cause[:1].lower()}{cause[1:]}); {fix}")
    error.line = number
    return error


def line_of(text: str, keys: Keys) -> int | None:
    """The line of the key at the end of `keys` in valid TOML, or else of the nearest table round it."""
    lines = _Scanner(text).lines
    return next((lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in lines), None)


class _Scanner:
    """Notes where each table, key and entry begins, which tomllib does not tell."""

    def __init__(self, text: str) -> None:
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(text):
            if token != "\n" and not token.startswith("#"):
                self.tokens.append((token, line))
            line += token.count("\n")
        self.tokens = [("", line), *reversed(self.tokens)]
        self.lines: dict[Keys, int] = {}
        counts: dict[Keys, int] = {}
        table: Keys = ()
        while self.next:
            if self.next != "[":
                self._pair(table)
                continue
            line = self.tokens.pop()[1]
            many = self.next == "[" and self.tokens.pop()
            names, table = self._names("]"), ()
            for i, name in enumerate(names, 1):
                table += (name,)
                if many and i == len(names):
                    counts[table] = counts.get(table, -1) + 1
                table += (counts[table],) if table in counts else ()
            if many:
                self.tokens.pop()
            self._note(table, line)

    @property
    def next(self) -> str:
        return self.tokens[-1][0]

    def _note(self, keys: Keys, line: int) -> None:
        for n in range(1, len(keys) + 1):
            self.lines.setdefault(keys[:n], line)

    def _names(self, end: str) -> Keys:
        key, names = "", []
        while (token := self.tokens.pop()[0]) != end:
            key += token
        nested = tomllib.loads(f"{key} = 0")
        while nested:
            ((name, nested),) = nested.items()
            names.append(name)
        return tuple(names)

    def _pair(self, table: Keys) -> None:
        line = self.tokens[-1][1]
        keys = table + self._names("=")
        self._note(keys, line)
        self._value(keys)

    def _value(self, keys: Keys) -> None:
        token, line = self.tokens.pop()
        if token not in ("[", "{"):
            # A date and its time are two tokens.
            if re.fullmatch(r"\d{4}-\d\d-\d\d", token) and re.match(r"\d\d:", self.next):
                self.tokens.pop()
            return
        self._note(keys, line)
        count = 0
        while self.next not in ("]", "}"):
            if token == "{":
                self._pair(keys)
            else:
                self._value((*keys, count))
            count += 1
            if self.next == ",":
                self.tokens.pop()
        self.tokens.pop()
