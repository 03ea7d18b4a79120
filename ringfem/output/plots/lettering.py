"""Words and numbers in plots. A user's text is never read as mathematics, and finds a font that has its letters."""

from __future__ import annotations

import re
import textwrap
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams

from elements.errors import warn

SMALL, NORMAL, LARGE = 7.5, 8.5, 10.0
_LAST_RESORT = "Last Resort High-Efficiency"
_MEANINGS = {
    "u_r": "radial displacement",
    "u_theta": "hoop displacement",
    "u_z": "vertical displacement",
    "u_s": "along the meridian",
    "u_n": "deflection",
    "N_s": "meridional force",
    "N_theta": "hoop force",
    "N_stheta": "in-plane shear",
    "M_s": "meridional moment",
    "M_theta": "hoop moment",
    "M_stheta": "twisting moment",
    "Q_s": "shear force",
    "Q_theta": "hoop shear force",
}


def number(value: float, digits: int = 4) -> str:
    """Whole numbers are written out up to seven digits, as on a drawing."""
    text = f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def span(least: float, greatest: float) -> str:
    first, last = number(least), number(greatest)
    return first if first == last else f"{first} to {last}"


def degrees(theta: float) -> str:
    return f"θ = {number(round(theta, 1))}°"


def symbol(field: str) -> str:
    """A field's name in mathematical type."""
    name, _, face = field.rpartition("_") if field.endswith(("_plus", "_minus")) else (field, "", "")
    letter, _, index = name.partition("_")
    if name == "von_mises":
        letter, index = "sigma", r"\mathrm{vM}"
    elif len(letter) > 1 and letter not in ("sigma", "tau"):
        return name.replace("_", " ")
    index = index.replace("theta", r"\theta")
    letter = "\\" + letter if len(letter) > 1 else letter
    return "$" + letter + (f"_{{{index}}}" if index else "") + {"plus": "^+", "minus": "^-", "": ""}[face] + "$"


def meaning(field: str) -> str:
    if field.endswith(("_plus", "_minus")):
        return f"stress, {'+' if field.endswith('_plus') else '−'}n face"
    return _MEANINGS.get(field, "")


def in_seconds(units: str) -> bool:
    return bool({"s", "sec", "second", "seconds"} & set(re.findall("[a-z]+", units.lower())))


def shortened(text: str, width: int, lines: int = 1) -> str:
    """At most `lines` lines of `width` letters."""
    rows = textwrap.wrap(text, width) or [""]
    return "\n".join(rows) if len(rows) <= lines else "\n".join(rows[:lines])[: lines * (width + 1) - 2] + "…"


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _fonts_for(letters: frozenset[int]) -> tuple[tuple[str, ...], frozenset[int]]:
    """Installed families that have these letters, and the letters that none has."""
    found = []
    fonts = [font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.name != _LAST_RESORT]
    for font in sorted(fonts, key=lambda font: (not re.search("CJK SC|Hei|PingFang", font.name), font.weight != 400)):
        if letters and letters & _letters(font.fname):
            found.append(font.name)
            letters -= _letters(font.fname)
    return tuple(found), letters


@cache
def _warn_of_font() -> None:
    warn(
        "no installed font has every letter of the names in the plots, so some show as boxes; install one (for "
        "Chinese, Noto Sans CJK) and delete matplotlib's font cache"
    )


def literal(text: str) -> tuple[str, dict[str, Any]]:
    """The text, and the properties with which matplotlib draws it as it was typed."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)
    properties: dict[str, Any] = {"parse_math": False, "usetex": False}
    if text.isascii():
        return text, properties
    usual = _letters(font_manager.findfont(font_manager.FontProperties()))
    if foreign := frozenset(map(ord, text.replace("\n", ""))) - usual:
        families, missing = _fonts_for(foreign)
        if missing:
            _warn_of_font()
            # Left to itself, matplotlib warns once for each letter.
            if _LAST_RESORT in font_manager.get_font_names():
                families += (_LAST_RESORT,)
            else:
                text = text.translate(dict.fromkeys(missing, "□"))
        properties["fontfamily"] = [*rcParams["font.family"], *families]
    return text, properties
