"""Warnings that a list of modes deserves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from elements.ring import ELEMENTS
from elements.values import percent
from fem import review
from fem.attachments import Attachments
from fem.eigenpairs import Pairs
from fem.mode import Shape
from fem.plan import is_chosen


def cautions(
    attachments: Attachments, found: list[Pairs], shapes: Sequence[Shape], tolerance: float, buckling: bool
) -> list[str]:
    """In buckling only the lowest factor is judged against the theory's limits, for no other is ever reached."""
    model, what = attachments.model, "buckling factor" if buckling else "frequency"
    warnings = review.wall_warnings(model) + (attachments.prestress.warnings if attachments.prestress else [])
    chosen = any(map(is_chosen, model.segments))
    if missed := [shape for shape in shapes if shape.error > tolerance]:
        worst = max(missed, key=lambda shape: shape.error)
        fix = "use more elements, or let the program choose the mesh" if chosen else "refinement can do no better here"
        warnings.append(
            f"{len(missed)} of {len(shapes)} modes miss the tolerance; the {what} of harmonic {worst.harmonic}, order "
            f"{worst.order} may be off by {percent(worst.error)}; {fix}"
        )
    if chosen and (short := [pairs.n for pairs in found if len(pairs.values) < pairs.wanted]):
        warnings.append(f"the mesh has too few unknowns for all the modes of harmonic {short[0]}; use more elements")
    judged = shapes[:1] if buckling else shapes
    highest = max((shape.harmonic for shape in judged), default=0)
    thin = [segment for segment in model.segments if not ELEMENTS[segment.element].shears]
    if thin and highest > 8:
        slender = max((part.shape.outline[1].r / part.thickness_at(part.shape.outline[0])).max() for part in thin)
        if highest > 0.4 * slender:
            warnings.append(
                f"in harmonic {highest} a wave is under 16 wall thicknesses long, so thin-shell theory puts its {what} "
                'too high; use element = "thick"'
            )
    if attachments.colonnade is not None and judged:
        warnings += _columns(attachments, judged, buckling)
    return warnings


def _columns(attachments: Attachments, shapes: Sequence[Shape], buckling: bool) -> Iterator[str]:
    colonnade = attachments.colonnade
    assert colonnade is not None
    what = "buckling factor" if buckling else "frequency"
    if near := [shape.harmonic for shape in shapes if shape.harmonic >= 0.4 * colonnade.count]:
        yield (
            f"harmonics from {min(near)} up are near or past half the column count of {colonnade.count}, where the "
            f"columns tie two long waves together; a {what} there is only approximate"
        )
    if not buckling and any(shape.in_columns for shape in shapes):
        own = min(shape._value for shape in shapes if shape.in_columns)
        if shapes[-1]._value > 30 * own:
            yield f"above the frequency {(30 * own) ** 0.5 / (2 * np.pi):.4g}, the columns' own modes are too few"
    node = slice(4 * colonnade.node, 4 * colonnade.node + 4)
    for shape in () if buckling else shapes:
        motion = shape._raw[node, 0]
        if shape.harmonic < 0.4 * colonnade.count and motion @ colonnade.give_mass(shape.harmonic) @ motion > 0.02:
            yield (
                f"from the frequency {shape._value**0.5 / (2 * np.pi):.4g} up, the wall between the column heads "
                "vibrates in its own right, which is only roughly modelled: such frequencies are too high, and a "
                "spectrum's forces may be too low; check it with a 3-D model"
            )
            return
