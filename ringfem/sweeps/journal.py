"""The file from which a sweep resumes: a heading, then one line of JSON for each finished variant."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from pathlib import Path

from elements import values
from elements.errors import InputError
from ringfem.output.files import FileName, write_bytes
from ringfem.sweeps.fingerprint import fingerprint
from ringfem.sweeps.variant import Outcome, Row

_HEADING = b'{"ringfem": "sweep", "format": 1}\n'


class Journal:
    """Lines are only ever added, so a crash can spoil at most the last. The latest line of a variant counts."""

    def __init__(self, path: FileName) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"resume must be the name of a file, not {values.shown(path)}")
        if not os.path.isfile(path) or not os.path.getsize(path):
            write_bytes(path, _HEADING)
        self.path = Path(path).absolute()
        self.saved: dict[str, Outcome] = {}
        line = _HEADING
        try:
            with self.path.open("rb") as file:
                if file.read(len(_HEADING)) != _HEADING:
                    raise InputError(f"resume: {path} was not written by a sweep and is left alone; give a new name")
                for line in file:
                    self._read(line)
        except OSError as error:
            raise InputError(f"resume: cannot read {path}: {error.strerror}") from None
        self._append(b"" if line.endswith(b"\n") else b"\n")

    def _read(self, line: bytes) -> None:
        # The variant of a damaged line is simply computed again.
        with suppress(ValueError, KeyError, TypeError):
            entry = json.loads(line)
            if entry.pop("check") == fingerprint(entry):
                self.saved[entry["variant"]] = Outcome(entry["results"], entry["warnings"], source=entry["source"])

    def _append(self, data: bytes) -> None:
        try:
            with self.path.open("ab") as file:
                file.write(data)
        except OSError as error:
            raise InputError(f"resume: cannot write {self.path}: {error.strerror}; choose another place") from None

    def add(self, key: str, parameters: Row, outcome: Outcome) -> None:
        """The parameters are written only for whoever reads the file."""
        shown = {name: values.shown(value) for name, value in parameters.items()}
        entry = {"parameters": shown, "results": outcome.results, "warnings": outcome.warnings}
        plain = json.loads(json.dumps(entry | {"variant": key, "source": outcome.source}))
        self._append(json.dumps(plain | {"check": fingerprint(plain)}).encode() + b"\n")
