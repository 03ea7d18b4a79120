"""Everything that a run has to show, saved in one folder."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from elements import values
from elements.errors import InputError, RingfemError, warn
from fem.progress import track
from fem.results import Results
from ringfem.files.text import file_name
from ringfem.output.files import FileName, same_file, write_bytes, write_text
from ringfem.output.matrix_market import write_matrices
from ringfem.output.records import Record, as_results, dumped, to_record
from ringfem.output.revolved import WITH_RESULTS, divisions_for, size_of, write_surface
from ringfem.output.spreadsheets import TABLES, free_path, write_tables

_MOST_MODES, _MOST_NUMBERS = {"modes": 50, "buckling": 10}, 10**7
_SURFACES = tuple(suffix[1:] for suffix in WITH_RESULTS)
_OURS = re.compile(
    rf"({'|'.join(TABLES)}|unknowns-\d+)\.csv|[KM]-\d+\.mtx|((case|envelope)-\d+-.*|modes|buckling|spectrum)"
    rf"\.({'|'.join(_SURFACES)})"
    r"|((forces|unrolled|ring|buckling|spectrum)(-.*)?|columns|frequencies|modes|mode-3d|effective-mass)\.png"
    r"|solved-model\.toml"
)


def check_folder(folder: FileName) -> Path:
    """Refuse, before any work is done, a place where no file could be written."""
    path = file_name("the folder", folder)
    try:
        os.lstat(path)
    except (FileNotFoundError, NotADirectoryError):
        pass
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror}; choose another place") from None
    nearest = next(place for place in (path, *path.absolute().parents) if os.path.lexists(place))
    if not os.path.isdir(nearest):
        raise InputError(f"cannot write to {path}: {nearest} is not a folder; choose another place")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {path}: {nearest} is read-only; choose another place")
    return path


def _stem(kind: str, number: int, name: str) -> str:
    """The number keeps files apart; only the letters and digits of the user's name go with it."""
    return f"{kind}-{number}-" + (re.sub(r"[\W_]+", "-", name)[:40].strip("-") or kind)


def _surfaces(results: Results) -> Iterator[tuple[str, Any]]:
    if (static := results.static) is not None:
        yield from ((_stem("case", i, name), case) for i, (name, case) in enumerate(static.items(), 1))
        for i, (name, envelope) in enumerate(static.envelopes.items(), 1):
            yield _stem("envelope", i, name) + "-min", envelope.min
            yield _stem("envelope", i, name) + "-max", envelope.max
    for stem, most in _MOST_MODES.items():
        if found := getattr(results, stem):
            modes = found[:most]
            while len(modes) > 1 and size_of(modes, True, divisions_for(modes)) > _MOST_NUMBERS:
                modes = modes[: len(modes) // 2]
            yield stem, modes
    if results.spectrum is not None:
        yield "spectrum", results.spectrum


def _harmonic(results: Results) -> int:
    """The one whose matrices are written: that of the lowest mode, or else the lowest that is loaded."""
    found = [mode.harmonic for mode in results.modes or () if not mode.rigid]
    found += [mode.harmonic for mode in results.buckling or ()]
    found += sorted(n for case in (results.static or {}).values() for n in case.harmonics[:1])
    return next(iter(found), 1 if results.spectrum and results.spectrum.horizontal else 0)


def _data(results: Results, record: Record, folder: Path) -> Iterator[Path]:
    sources = results.model._sources
    yield write_text(free_path(folder, "results.json", sources), dumped(record) + "\n", keep=sources)
    yield from write_tables(results, record, folder)


def _meshes(results: Results, folder: Path, surface: str) -> Iterator[Path]:
    for stem, result in track(list(_surfaces(results)), "surfaces"):
        parts, listed = (result, True) if isinstance(result, list) else ([result], False)
        count = divisions_for(parts)
        while count >= 48 and size_of(parts, listed, count) > 3 * _MOST_NUMBERS:
            count //= 2
        yield write_surface(result, free_path(folder, f"{stem}.{surface}", results.model._sources), divisions=count)


def _matrices(results: Results, folder: Path) -> Iterator[Path]:
    yield from write_matrices(results.model, _harmonic(results), folder)


def _model(results: Results, folder: Path) -> Iterator[Path]:
    from ringfem.files.writer import dumps

    try:
        text, sources = dumps(results.model), results.model._sources
    except InputError as error:
        warn(f"the model is not saved with its results: {error}")
    else:
        yield write_text(free_path(folder, "solved-model.toml", sources), text, keep=sources)


def _pictures(results: Results, record: Record, folder: Path) -> Iterator[Path]:
    from ringfem.output.plots.standard import pictures
    from ringfem.output.report import write_report

    drawn, sources = pictures(results), results.model._sources
    for stem, picture in drawn.items():
        yield write_bytes(free_path(folder, f"{stem}.png", sources), picture.png, keep=sources)
    yield write_report(results, free_path(folder, "report.html", sources), record["warnings"], drawn)


def _warn_of_leftovers(folder: Path, current: list[Path]) -> None:
    """They are not removed, since they may be the user's own; but they could be taken for results of this run."""
    known = {path.name for path in current}
    found = sorted(path for path in folder.iterdir() if _OURS.fullmatch(path.name) and path.name not in known)
    if names := [path.name for path in found if not any(same_file(path, other) for other in current)]:
        warn(f"these files in {folder} are not from this run: {', '.join(names)}; remove them if they are old results")


def write(result: Any, folder: FileName, *, surface: str = "vtu", warnings: Iterable[str] = ()) -> list[Path]:
    """Save the result of `run`, or of one analysis, as `ringfem run --out` does. Returns the paths, the report last.

    `surface` is the format of the revolved surfaces: "vtu", "vtk" or "msh". `warnings` are listed with the
    result's own.
    """
    results, folder, surface = as_results(result), check_folder(folder), values.choice("surface", surface, _SURFACES)
    record, written, failures = to_record(results, warnings), [], []
    for files in (
        _data(results, record, folder),
        _meshes(results, folder, surface),
        _matrices(results, folder),
        _model(results, folder),
        _pictures(results, record, folder),
    ):
        try:
            written += list(files)
        except RingfemError as error:  # the other kinds of file can still be saved
            failures.append(error)
    if failures:
        raise type(failures[0])("\n".join(dict.fromkeys(map(str, failures))))
    _warn_of_leftovers(folder, [*written, *results.model._sources])
    return written
