"""Writing a file so that it is either complete or untouched, and never over an input."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from elements.errors import InputError

FileName = str | os.PathLike[str]


def same_file(first: FileName, second: FileName) -> bool:
    """Whether two paths lead to one file, through symbolic or hard links too."""
    try:
        return os.path.samefile(first, second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _check_target(path: FileName, target: Path, keep: Iterable[FileName]) -> None:
    if any(same_file(target, source) for source in keep):
        raise InputError(f"{path} is an input of this model and will not be overwritten; choose another name")
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; give the name of a file")
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file; choose another name")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {path}: the file is read-only; choose another name")


@contextmanager
def replacing(path: FileName, *, keep: Iterable[FileName] = ()) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which takes the place of `path` if the block succeeds.

    Missing folders are made. A symbolic link stays a link, and the file that it leads to is replaced.
    """
    if "\0" in os.fspath(path):
        raise InputError(f"cannot write {os.fspath(path)!r}: it is not a file name")
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".ringfem-{os.urandom(6).hex()}{Path(path).suffix}"
    try:
        _check_target(path, target, [keep] if isinstance(keep, str | os.PathLike) else keep)
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(temporary, target)
    except OSError as error:
        blocked = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "a file stands where its folder should be" if blocked else error.strerror or error
        raise InputError(f"cannot write {path}: {cause}; choose another place") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(path: FileName, data: bytes, *, keep: Iterable[FileName] = ()) -> Path:
    """Replace `path` with `data` in one step, unless it is one of the files to `keep`."""
    with replacing(path, keep=keep) as temporary:
        temporary.write_bytes(data)
    return Path(path)


def write_text(path: FileName, text: str, *, keep: Iterable[FileName] = ()) -> Path:
    """The same for text, which is written as UTF-8 with its line ends as they are."""
    return write_bytes(path, text.encode("utf-8", "backslashreplace"), keep=keep)


def inert(cell: Any) -> Any:
    """An apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and (
        cell.lstrip().startswith(tuple("=+-@＝＋－＠")) or cell.startswith(("\t", "\r", "\n"))
    ):
        return "'" + cell
    return cell
