"""Text files as editors and spreadsheets save them, and the paths that lead to them."""

from __future__ import annotations

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from elements import values
from elements.errors import InputError

FileName = str | os.PathLike[str]
MOST_BYTES = 10 * 2**20

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file",
    b"\x1f\x8b": "a compressed file",
    b"%PDF-": "a PDF file",
    b"{\\rtf": "rich text",
}
# In "data\tower.csv", TOML takes \t for a tab. No one puts a tab in a file name.
_SEPARATORS = str.maketrans({"\\": "/", "\t": "/t", "\n": "/n", "\r": "/r", "\b": "/b", "\f": "/f"})


class Text(NamedTuple):
    content: str
    guess: str | None = None  # the code page that was taken, if another could be meant


def file_name(name: str, given: Any) -> Path:
    if not isinstance(given, str | os.PathLike) or not str(given).strip() or "\0" in str(given):
        raise InputError(f"{name} must be the name of a file, not {values.shown(given)}")
    return Path(given)


def beside(folder: Path, given: Any) -> Path:
    """The file that a model file in `folder` names, with either kind of slash."""
    file_name("file", given)
    return folder / os.path.expanduser(given.translate(_SEPARATORS))


def read_text(path: Path, encoding: str | None = None) -> Text:
    try:
        if not path.is_file():
            raise InputError(_no_file(path))
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}; check the file") from None
    check_size(len(data))
    return decode(data, encoding)


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"it is larger than the limit of {MOST_BYTES // 2**20} MB; check that it is the right file")


def _no_file(path: Path) -> str:
    from difflib import get_close_matches

    if path.exists():
        return f"it is {'a folder' if path.is_dir() else 'not an ordinary file'}; give the name of a file"
    names = {}
    with suppress(OSError):
        names = {name.lower(): name for name in os.listdir(path.parent)[:2000]}
    near = get_close_matches(path.name.lower(), names, n=1, cutoff=0.8)
    return "there is no such file; " + (f"did you mean {names[near[0]]!r}?" if near else "check its path")


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Text in the encoding that its first bytes mark, or else in the given or the most likely one."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}; save it as plain text (a table as CSV)")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    guess = None
    if encoding is None:
        encoding, guess = _likely_encoding(data)
    try:
        content = data.decode(values.text("encoding", encoding))
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line} is not valid {encoding}; save the file again as UTF-8") from None
    except (LookupError, ValueError):
        raise InputError(f'unknown encoding {values.shown(encoding)}; give one such as "utf-8" or "cp1250"') from None
    content = tidy(content)
    if re.search(r"[\0-\x08\x0e-\x1f]", content):
        raise InputError("it holds bytes that are not text; save it as plain text (a table as CSV)")
    return Text(content, guess)


def tidy(text: str) -> str:
    """Text with one kind of line end, and without byte-order marks at line starts or an end-of-file mark."""
    return re.sub(r"\r*\n|\r", "\n", text).lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a\0")


def _likely_encoding(data: bytes) -> tuple[str, str | None]:
    """An encoding for bytes with no mark, and its name for a message if it is only a guess."""
    start = data.rstrip(b"\0")[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:
        return ("utf-16-be" if even > odd else "utf-16-le"), None
    if _decoded(data, "utf-8") is not None:
        return "utf-8", None
    runs = re.findall(rb"[\x80-\xff]+", data)
    total = sum(map(len, runs))
    if (chinese := _decoded(data, "gb18030")) is not None:
        # The common characters and the signs begin with these bytes; small Cyrillic and accented letters do not.
        pairs = re.findall(rb"[\x81-\xfe].", data)
        common = sum(pair[0] <= 0xD7 and min(pair) >= 0xA1 for pair in pairs)
        if common >= 0.75 * len(pairs) and not re.search(r"[A-Za-z][\u4e00-\u9fff][A-Za-z]", chinese):
            # Korean uses the same codes, but only up to C8.
            return "gb18030", None if common > 1 and max(pairs)[0] > 0xC8 else "GBK"
        if sum(pair[0] in b"\x82\x83" for pair in pairs) > len(pairs) / 4 and _decoded(data, "cp932"):
            return "cp932", "Shift-JIS (Japanese)"
    # Accented letters stand alone or in twos, between plain ones.
    if sum(len(run) for run in runs if len(run) > 2) > total / 2:
        if sum(byte >= 0xC0 for run in runs for byte in run) > 0.9 * total and _decoded(data, "cp1251"):
            return "cp1251", "Windows-1251 (Cyrillic)"
        if chinese is not None:
            return "gb18030", "GBK"
    return ("cp1252" if _decoded(data, "cp1252") else "latin-1"), "Windows-1252 (Western)"


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
