"""What every analysis does first and last."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, TypeVar

from elements import values
from elements.errors import InputError, warn
from fem.model import Model
from fem.settings import Mesh

if TYPE_CHECKING:
    from fem.colonnade import Colonnade


class _Result(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


R = TypeVar("R", bound=_Result)


def tolerance_of(model: Model, tolerance: float | None) -> float:
    if not isinstance(model, Model):
        raise InputError(f"expected a Model, not {values.shown(model)}; ringfem.load reads one from a file")
    return (model.mesh if tolerance is None else Mesh(tolerance)).tolerance


def colonnade_of(model: Model) -> Colonnade | None:
    if not model.columns:
        return None
    from fem.colonnade import Colonnade

    return Colonnade(model)


def issued(result: R) -> R:
    """The result, once its warnings have been raised as Python warnings."""
    for message in result.warnings:
        warn(message)
    return result
