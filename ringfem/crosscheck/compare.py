"""A method's answer measured against the finite elements, all along the meridian."""

from __future__ import annotations

import numpy as np

from elements.values import Array
from fem.fields import PRIMARY
from fem.load_case import LoadCase
from fem.model import Model
from fem.settings import Probe
from fem.surface import Values
from ringfem.crosscheck.reading import Answer
from ringfem.crosscheck.verdicts import Comparison, Curve, MethodCheck

_POINTS = 600


def least_scales(case: LoadCase) -> dict[str, float]:
    """What a field that nearly vanishes is measured against.

    That is the solver's own floor, or a millionth of what the displacements would cause if they strained the wall,
    for a rigid settlement leaves nothing but round-off to compare.
    """
    scales, model = case.scales, case.model
    moved, size = max(scales.u_r, scales.u_z), model._layout.size
    E, h = max((part.material.E, float(part.thickness_at(part.shape.length / 2))) for part in model.segments)
    force = 1e-6 * E * h * moved / size
    floors = np.repeat([0.0, 1e-6 * moved / h, force, force * h, force], [3, 1, 3, 3, 2])
    return {name: max(scales[name], float(floor)) for name, floor in zip(PRIMARY, floors, strict=True)}


class Survey:
    """The elements' fields at points that follow the mesh, close in on every peak, and take both sides of each jump."""

    def __init__(self, case: LoadCase) -> None:
        self.case, self.floors = case, least_scales(case)
        self.parts = [self._along(name, len(case.model.segments)) for name in case.model.segment_names]
        self.fields = {key: np.concatenate([part[key] for part in self.parts]) for key in self.parts[0]}
        self.segment = np.repeat(np.arange(len(self.parts)), [len(part["s"]) for part in self.parts])
        self.scales = {name: max(float(np.abs(self.fields[name]).max()), self.floors[name]) for name in PRIMARY}

    def _along(self, name: str, segments: int) -> dict[str, Array]:
        coarse = self.case.along(name, points=max(_POINTS // segments, 40))
        s = coarse.s
        after = np.diff(s, prepend=s[0]) <= 1e-12 * s[-1]
        tops = np.array([np.abs(coarse[key]).argmax() for key in PRIMARY])
        cells = np.unique(np.clip([tops - 1, tops], 0, len(s) - 2))
        cells = cells[~after[cells + 1]]
        fine = self.case.along(name, s=(s[cells, None] + np.diff(s)[cells, None] * np.arange(1, 12) / 12).ravel())
        place = np.repeat(cells + 1, 11)
        found = {key: np.insert(coarse[key], place, fine[key]) for key in ("s", "r", "z", *PRIMARY)}
        return found | {"after": np.insert(after, place, False)}


def _peak(field: Array) -> float:
    return float(field[np.abs(field).argmax()])


def _at_probe(model: Model, probe: Probe, answer: Answer) -> Values:
    """On the side of a jump that the elements report."""
    layout = model._layout
    index, s = layout.locate(probe.at, probe.segment)
    if (circle := layout.circle_at(probe.at, probe.segment)) is not None:
        s = min((t for i, t in layout.circles[circle].stations if i == index), key=lambda t: abs(t - s))
    found = answer.fields(index, np.array([s]), np.array([s == 0]))
    return Values({name: float(field[0]) + 0.0 for name, field in found.items()})


def compared(name: str, answer: Answer, survey: Survey, allowance: float, warnings: tuple[str, ...]) -> MethodCheck:
    """`allowance` is the error that the elements may have, as a fraction of each peak."""
    model, r, z = survey.case.model, survey.fields["r"], survey.fields["z"]
    parts = [answer.fields(i, part["s"], part["after"]) for i, part in enumerate(survey.parts)]
    fields, curves, position = {}, {}, answer.axis[1](r, z)
    for key in parts[0]:
        ours, theirs, scale = np.concatenate([part[key] for part in parts]), survey.fields[key], survey.scales[key]
        worst = np.abs(ours - theirs).argmax()
        allowed = answer.accuracy[key] + answer.slack.get(key, 0.0) / scale + allowance
        gap, at = float(abs(ours[worst] - theirs[worst])), (float(r[worst]), float(z[worst]))
        fields[key] = Comparison(_peak(ours), _peak(theirs), gap / scale, allowed, scale, at)
        curves[key] = Curve(survey.segment, r, z, position, ours, theirs)
    if not any(one.method or one.elements for one in fields.values()):
        return MethodCheck(name, "the case puts no load on the shell, so there is nothing to compare")
    loosest = max(one.allowed for one in fields.values())
    for key, (method, elements, scale, at) in answer.totals(survey.case, survey.scales).items():
        fields[key] = Comparison(float(method), elements, float(abs(method - elements)) / scale, loosest, scale, at)
    probes = {probe.name: _at_probe(model, probe, answer) for probe in model.probes}
    return MethodCheck(name, answer.reason, fields, probes, warnings, curves, answer.axis[0])
