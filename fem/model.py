"""The model: a frozen description of the structure, its loads and what is to be computed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from boundary.columns import Columns
from boundary.edges import Edge
from boundary.ring_beam import RingBeam
from elements import values
from elements.errors import InputError
from elements.values import Point
from fem import limits
from fem.display import Displayed
from fem.load import Load, names
from fem.segment import Segment
from fem.settings import Buckling, Combination, Envelope, Mesh, Modes, Probe, Spectrum

if TYPE_CHECKING:
    from pathlib import Path

    from fem.layout import Layout


@dataclass(frozen=True, kw_only=True)
class AddedMass:
    """Mass with no stiffness: `per_length` of the circle `at`, or `per_area` of the named `segments` (default: all).

    It moves with the wall in all three directions. With `weight = False`, gravity does not act on it. On a joint, it
    weighs with the first segment there.
    """

    at: Point | None = None
    per_length: float | None = None
    per_area: float | None = None
    segments: tuple[str, ...] | None = None
    weight: bool = True

    def __post_init__(self) -> None:
        values.check(self, values.point, "at")
        values.check(self, values.not_negative, "per_length", "per_area")
        values.check(self, names, "segments")
        values.check(self, values.flag, "weight")
        given = [key for key in ("at", "per_length", "per_area", "segments") if getattr(self, key) is not None]
        if given not in (["at", "per_length"], ["per_area"], ["per_area", "segments"]):
            raise InputError("give at and per_length for mass on a circle, or per_area (and segments) for a surface")


LISTS: dict[str, type] = {
    "segments": Segment,
    "edges": Edge,
    "loads": Load,
    "probes": Probe,
    "rings": RingBeam,
    "masses": AddedMass,
    "columns": Columns,
    "combinations": Combination,
    "envelopes": Envelope,
}
SETTINGS: dict[str, type] = {"modes": Modes, "buckling": Buckling, "spectrum": Spectrum, "mesh": Mesh}


@dataclass(frozen=True, repr=False)
class Model(Displayed):
    """A shell of revolution. Segments are joined rigidly wherever the end of one lies on another.

    `static`, `modes`, `buckling` and `spectrum` say what `run` computes. Segments, rings and columns with no name are
    called "segment 1", "ring 1" and "columns 1" onward.
    """

    segments: Sequence[Segment]
    edges: Sequence[Edge] = ()
    loads: Sequence[Load] = ()
    _: KW_ONLY
    probes: Sequence[Probe] = ()
    rings: Sequence[RingBeam] = ()
    masses: Sequence[AddedMass] = ()
    columns: Sequence[Columns] = ()
    combinations: Sequence[Combination] = ()
    envelopes: Sequence[Envelope] = ()
    static: bool = False
    modes: Modes | None = None
    buckling: Buckling | None = None
    spectrum: Spectrum | None = None
    mesh: Mesh = field(default_factory=Mesh)
    title: str = ""
    units: str = ""

    if TYPE_CHECKING:
        _layout: Layout = field(init=False)
        _sources: tuple[Path, ...] = field(init=False)  # the files that it was read from

    def __post_init__(self) -> None:
        from fem.layout import Layout
        from fem.review import review

        for key, kind in LISTS.items():
            given = getattr(self, key)
            listed = (given,) if isinstance(given, kind) else values.items(key, given)
            for i, item in enumerate(listed, 1):
                if not isinstance(item, kind):
                    raise InputError(f"{key}, entry {i}: {values.shown(item)} is no {kind.__name__}")
            values.store(self, **{key: listed})
        for key, kind in SETTINGS.items():
            given = getattr(self, key)
            if not isinstance(given, kind) and (given is not None or key == "mesh"):
                raise InputError(f"{key} must be a {kind.__name__}(...), not {values.shown(given)}")
        values.check(self, values.text, "title", "units")
        values.check(self, values.flag, "static")
        if not 0 < len(self.segments) <= limits.SEGMENTS:
            raise InputError(f"a model needs from 1 to {limits.SEGMENTS:,} segments, not {len(self.segments):,}")
        values.store(self, _layout=Layout(self), _sources=())
        review(self)

    def replace(self, **changes: Any) -> Model:
        """A copy with some parts exchanged."""
        copy = replace(self, **changes)
        values.store(copy, _sources=self._sources)
        return copy

    @property
    def segment_names(self) -> tuple[str, ...]:
        return tuple(segment.name or f"segment {i}" for i, segment in enumerate(self.segments, 1))

    @property
    def ring_names(self) -> tuple[str, ...]:
        return tuple(ring.name or f"ring {i}" for i, ring in enumerate(self.rings, 1))

    @property
    def _parts(self) -> dict[str, Segment | RingBeam | Columns]:
        """Everything that is made of a material, by name."""
        parts: list[Segment | RingBeam | Columns] = [*self.segments, *self.rings, *self.columns]
        columns = [item.name or f"columns {i}" for i, item in enumerate(self.columns, 1)]
        return dict(zip([*self.segment_names, *self.ring_names, *columns], parts, strict=True))

    @property
    def cases(self) -> tuple[str, ...]:
        """The load cases, in order of first use."""
        edges = [edge for edge in self.edges if edge.displacements.any() or edge.forces.any() or edge.case != "default"]
        return tuple(dict.fromkeys([*(load.case for load in self.loads), *(edge.case for edge in edges)]))

    def __repr__(self) -> str:
        parts = [f"{key}: {len(getattr(self, key))}" for key in LISTS if getattr(self, key)]
        return f"<Model {self.title!r}; {', '.join(parts)}>" if self.title else f"<Model; {', '.join(parts)}>"
