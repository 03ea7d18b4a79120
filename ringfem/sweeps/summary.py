"""What a sweep tabulates when it is given no `measure`."""

from __future__ import annotations

from typing import Any

from elements.errors import InputError
from fem.model import Model


def summary(model: Model) -> dict[str, Any]:
    raise InputError("say what to tabulate: give sweep a `measure`, a function of the model that returns its results")
