"""Reading the TOML model file."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from boundary.edges import EDGES
from elements import values
from elements.errors import InputError, place, warn
from elements.material import Material
from elements.profile import Table
from fem import limits
from fem.load import LOADS
from fem.model import LISTS, SETTINGS, Model
from fem.segment import Segment
from ringfem.files.entries import Builder, EntryError, as_table, check_keys, inside, keys_of, kind_of, mentioned
from ringfem.files.segment_entries import segments_of
from ringfem.files.text import FileName, check_size, file_name, read_text, tidy
from ringfem.files.toml_text import Keys, TextError, line_of, parse

FORMAT = 1
# The lists whose entries have a `type`, with their kinds and the kind of an entry that names none.
TYPES: dict[str, tuple[dict[str, Any], str | None]] = {"edges": (EDGES, "mixed"), "loads": (LOADS, None)}


def load(path: FileName) -> Model:
    """The model in a TOML file. The files that it names are looked for beside it."""
    file = file_name("path", path)
    with place(str(file)):
        text = read_text(file)
    return _model(text.content, Builder(file.parent, sources=[file.absolute()]), str(file), text.guess)


def loads(text: str, folder: FileName = ".") -> Model:
    """The model in TOML text. The files that it names are looked for in `folder`."""
    if not isinstance(text, str):
        raise InputError(f"loads takes the text of a model, not {values.shown(text)}; for a file, use load")
    check_size(len(text))
    return _model(tidy(text), Builder(file_name("folder", folder or ".")))


def _model(text: str, builder: Builder, source: str = "", guess: str | None = None) -> Model:
    try:
        data = parse(text)
        if guess and (word := re.search(r"[^\s'\"]*[^\0-\x7f][^\s'\"]*", str(data))):
            warn(
                f"{source} is not in UTF-8, and was read as {guess}; if {word[0]!r} is not what it says, save it as "
                "UTF-8"
            )
        with inside(table=data):
            model = _Reader(data, builder).model()
    except (TextError, EntryError) as error:
        line = error.line if isinstance(error, TextError) else line_of(text, error.keys)
        where = ", ".join(filter(None, [source, f"line {line}" if line else ""]))
        raise InputError(f"{where}: {error}" if where else str(error)) from None
    values.store(model, _sources=tuple(dict.fromkeys(builder.sources)))
    return model


class _Reader:
    def __init__(self, data: dict[str, Any], builder: Builder) -> None:
        self.data, self.builder = data, builder
        # For each segment's name, the entry that it came from; for each entry that was split, its segments.
        self.entry_of: dict[str, int] = {}
        self.parts: dict[str, list[Segment]] = {}

    def model(self) -> Model:
        data = self.data
        _check_format(data.get("format", FORMAT))
        check_keys(data, ["format", "materials", *keys_of(Model)])
        self.builder.units = values.text("units", data.get("units", ""))
        self._materials()
        arguments = {key: data[key] for key in keys_of(Model) if key in data}
        arguments["segments"] = self._segments()
        for key in data:
            if key in LISTS and key != "segments":
                arguments[key] = [self._entry(key, i, table) for i, table in enumerate(self._tables(key))]
            elif key in SETTINGS or key == "static":
                with inside(key, table=data[key], label=key):
                    arguments[key] = self._setting(key, data[key])
        try:
            return Model(**arguments)
        except InputError as error:
            raise EntryError(str(error), self._keys_in(str(error))) from None

    def _materials(self) -> None:
        with inside("materials", label="materials"):
            tables = as_table(self.data.get("materials", {}), "[materials.NAME]")
        for name, table in tables.items():
            with inside("materials", name, table=table, label=f"materials.{name}"):
                check_keys(as_table(table, "[materials.NAME]"), [key for key in keys_of(Material) if key != "name"])
                self.builder.materials[name] = self.builder.build(Material, table, name=name)

    def _setting(self, key: str, given: Any) -> Any:
        if key != "static":
            check_keys(as_table(given, f"[{key}]"), keys_of(SETTINGS[key]))
            return self.builder.build(SETTINGS[key], given)
        for extra in () if isinstance(given, bool) else as_table(given, "[static]"):
            message = f"unknown key {values.shown(extra)}; [static] takes no keys and solves every load case"
            raise EntryError(message, (extra,))
        return given is not False

    def _tables(self, key: str) -> list[dict[str, Any]]:
        """The entries of a list. A single one may be written as a plain table."""
        given = self.data.get(key, [])
        with inside(key, label=key):
            return [as_table(table, f"[[{key}]]") for table in (given if isinstance(given, list) else [given])]

    def _keys(self, key: str, index: int) -> Keys:
        return (key, index) if isinstance(self.data[key], list) else (key,)

    def _inside(self, key: str, index: int, table: dict[str, Any]) -> Any:
        name, kind = table.get("name"), table.get("type")
        detail = f" ({values.shown(name)})" if name else f" ({kind})" if key in TYPES and kind else ""
        return inside(*self._keys(key, index), table=table, label=f"{key}, entry {index + 1}{detail}")

    def _segments(self) -> list[Segment]:
        tables = self._tables("segments")
        segments: list[Segment] = []
        if not tables:
            raise EntryError("the model has no segments; add a table [[segments]], or start from `ringfem new tank`")
        if len(tables) > limits.SEGMENTS:
            message = f"{len(tables):,} segments are beyond the limit of {limits.SEGMENTS:,}; use a spline for many"
            raise EntryError(message, ("segments", limits.SEGMENTS))
        for i, table in enumerate(tables):
            with self._inside("segments", i, table):
                made = segments_of(self.builder, table)
                name = made[0].name or f"segment {i + 1}"
                if name in self.parts or name in self.entry_of:
                    raise InputError(f"the name {name!r} is used twice among the segments; give each its own")
            if len(made) > 1:
                made = self.parts[name] = [replace(part, name=f"{name}.{k}") for k, part in enumerate(made, 1)]
            elif len(segments) != i:
                made = [replace(made[0], name=name)]
            self.entry_of |= {part.name or name: i for part in made}
            segments += made
        return segments

    def _entry(self, key: str, index: int, table: dict[str, Any]) -> Any:
        with self._inside(key, index, table):
            kind = LISTS[key]
            if key in TYPES:
                kind = TYPES[key][0][kind_of(table, "type", *TYPES[key])]
            check_keys(table, [*["type"] * (key in TYPES), *keys_of(kind)])
            item = self.builder.build(kind, table)
            return self._on_parts(item) if self.parts else item

    def _on_parts(self, item: Any) -> Any:
        """An entry in which the name of a mesh segment stands for the parts that it was split into."""
        if parts := self.parts.get(getattr(item, "segment", None) or ""):
            nearest = min(parts, key=lambda part: round(part.shape.nearest(item.at)[1] / parts[0].shape.length, 6))
            return replace(item, segment=nearest.name)
        names = getattr(item, "segments", ())
        split = [name for name in self.parts if names is None or name in names]
        for key in getattr(item, "_profiles", ()) if split else ():
            if isinstance(given := getattr(item, key), Table) and given.along == "s":
                raise InputError(
                    f"{key} runs along s, which starts anew on each of the {len(self.parts[split[0]])} curves of "
                    f"{split[0]!r}; give it along z or r, or name one curve, such as '{split[0]}.1'"
                )
        if not names or not split:
            return item
        listed = [[part.name for part in self.parts[name]] if name in split else [name] for name in names]
        return replace(item, segments=[name for group in listed for name in group])

    def _keys_in(self, message: str) -> Keys:
        """The place that a message about the model as a whole refers to."""
        if found := re.match(r"(\w+), entry (\d+)(?: \(.*?\))?:? (.*)", message):
            key, index = found[1], int(found[2]) - 1
            return *self._keys(key, index), *mentioned(found[3], self._tables(key)[index])
        if found := re.match(r"(\w+), (\w+): ", message):
            return found[1], found[2]
        if message.startswith("the name "):
            named = [
                (*self._keys(key, i), "name")
                for key in self.data
                if key in LISTS
                for i, table in enumerate(self._tables(key))
                if message.startswith(f"the name {table.get('name')!r} ")
            ]
            return named[-1] if named else ()
        quoted = [(message.index(repr(name)), i) for name, i in self.entry_of.items() if repr(name) in message]
        return self._keys("segments", min(quoted)[1]) if quoted else mentioned(message, self.data)


def _check_format(given: Any) -> None:
    if values.whole("format", given, 1) > FORMAT:
        raise InputError(f"format = {given} needs a later ringfem, for this one reads format {FORMAT}; upgrade it")
