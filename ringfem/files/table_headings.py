"""What the heading of a column says: its quantity and its unit."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_LENGTHS = {
    "mm": (1e-3, "mm millimetre millimeter 毫米 мм"),
    "cm": (1e-2, "cm centimetre centimeter 厘米 см"),
    "dm": (1e-1, "dm"),
    "m": (1.0, "m metre meter 米 м"),
    "in": (0.0254, "in inch inches"),
    "ft": (0.3048, "ft foot feet"),
}
METRES = {unit: size for unit, (size, _) in _LENGTHS.items()}
NEWTONS = {"n": 1.0, "kn": 1e3, "mn": 1e6, "lbf": 4.4482216152605, "lb": 4.4482216152605, "kip": 4448.2216152605}
_PASCALS = {"pa": 1.0, "kpa": 1e3, "mpa": 1e6, "bar": 1e5, "mbar": 1e2, "psi": 6894.757293168, "psf": 47.88025898}
_SPELLINGS = {word + s: unit for unit, (_, words) in _LENGTHS.items() for word in words.split() for s in ("", "s")}
del _SPELLINGS["ms"]
_OTHER_UNITS = {"deg", "degree", "degrees", "°", "度", "rad", "s", "sec", "ms", "hz", "g", "%", "-", "°c", "°f", "k"}

# The words that name a quantity for certain, and those that do if no column has one of the first kind.
_VALUE = "value 值 数值 wert valeur"
_PRESSURE = "pressure p q load 压力 压强 风压 荷载 druck winddruck last pression presion давление"
_HEAT = "temperature temp t dt δt 温度 温差 temperatur"
_ACCELERATION = "acceleration accel acc sa se sd psa a 加速度 谱加速度 beschleunigung ускорение"
_WORDS = {
    "r": ("r radius radii 半径 rayon radio raggio raio радиус", "x"),
    "z": (
        "z height elevation elev level altitude 高度 标高 高程 hohe hoehe hauteur altura altezza высота отметка",
        "y h",
    ),
    "s": ("s distance length 弧长 距离 bogenlange", ""),
    "thickness": (
        "thickness thick thk t 厚度 壁厚 dicke wanddicke wandstarke epaisseur espesor spessore espessura толщина",
        f"h e {_VALUE}",
    ),
    "pressure": (_PRESSURE, _VALUE),
    "value": (_VALUE, f"{_PRESSURE} traction friction snow"),
    "uniform": ("uniform", f"{_HEAT} {_VALUE}"),
    "difference": ("difference", f"{_HEAT} {_VALUE}"),
    "angle": ("angle theta θ phi φ azimuth 角度 winkel angulo угол", "alpha α beta β deg degrees"),
    "coefficient": ("coefficient coeff coef cp cpe 系数 体型系数 风压系数 beiwert коэффициент", f"c factor {_VALUE}"),
    "period": ("period t 周期 periode periodo период", ""),
    "acceleration": (_ACCELERATION, _VALUE),
    "horizontal": ("horizontal 水平", f"{_ACCELERATION} {_VALUE}"),
    "vertical": ("vertical 竖向", f"{_ACCELERATION} {_VALUE}"),
}
# Near misses, which would give a wrong shell or load if they were taken for the quantity.
_MISLEADING = {
    "diameter dia 直径 durchmesser diametre": "a diameter, where a radius is needed",
    "depth 深度 tiefe profondeur below top down": "a depth, where z runs upward",
    "frequency freq 频率 frequenz": "a frequency, where a period is needed",
    "speed velocity 风速 geschwindigkeit": "a speed",
    "inner outer inside outside 内半径 外半径": "a face of the wall",
}
# A "distance from the axis" is not s.
_ALONG_MERIDIAN = ("arc", "along", "the", "meridian", "meridional", "coordinate", "from", "start")
_KNOWN = {word for kinds in _WORDS.values() for words in kinds for word in words.split()}


class Heading(NamedTuple):
    text: str
    words: tuple[str, ...] = ()
    unit: str | None = None

    def rank(self, quantity: str) -> int:
        """How surely the heading names the quantity: 3 by its word, 2 by that word among others, 1 by custom, or 0."""
        sure, custom = (words.split() for words in _WORDS.get(quantity, (" ".join(heading(quantity).words), "")))
        if " ".join(self.words) in sure or self.text.casefold() == quantity.casefold():
            return 3
        if self.misleading and quantity in ("r", "z", "s", "period"):
            return 0
        if quantity == "s" and not set(self.words) <= {*sure, *_ALONG_MERIDIAN}:
            return 0
        # A lone letter counts beside words that name nothing, as in "z coordinate", but not in "p at z".
        named = [word for word in self.words if word in _KNOWN]
        leading = [word for word in named if len(word) > 1 or not word.isascii()][:1] or named[:1]
        if leading and leading[0] in sure:
            return 2
        return int(bool(leading) and leading[0] in custom)

    @property
    def known(self) -> bool:
        return bool(self.misleading) or any(word in _KNOWN for word in self.words)

    @property
    def misleading(self) -> str | None:
        return next((what for words, what in _MISLEADING.items() if set(words.split()) & set(self.words)), None)


@lru_cache(maxsize=1024)
def heading(text: str) -> Heading:
    """Split "Radius (m)", "z [mm]", "t/mm", "r_m" or "height in m" into words and a unit."""
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", text[:200])
    plain = "".join(c for c in unicodedata.normalize("NFD", plain.casefold()) if not unicodedata.combining(c))
    bracket = r"[(\[{【]\s*(.*?)\s*[)\]}】]"
    inside = re.findall(bracket, plain)
    unit = next((part for part in inside if is_unit(part)), None)
    name = re.sub(bracket, lambda found: " " if is_unit(found[1]) else f" {found[1]} ", plain).strip()
    for gap in re.finditer(r"\s+in\s+|[\s_/,.-]+", name if unit is None else ""):
        if gap.start() and is_unit(name[gap.end() :]):
            name, unit = name[: gap.start()], name[gap.end() :]
            break
    if unit is None and inside and not any(word in _KNOWN for word in inside):
        unit = inside[-1]
    words = re.findall(r"[\u4e00-\u9fff]+|[^\W_\u4e00-\u9fff]+", name)
    return Heading(text, tuple(words), _SPELLINGS.get(unit, unit) if unit else None)


def is_unit(text: str) -> bool:
    text = text.casefold().strip("()[] ")
    return text in _SPELLINGS or text in _OTHER_UNITS or bool(pascals(text) or re.fullmatch(r"\w+/s\^?2", text))


def pascals(unit: str) -> float | None:
    """The size of a unit of pressure, such as kPa or kN/m2."""
    if (found := re.fullmatch(r"(\w+?)[/_ ](\w+?)\^?2", unit)) and found[1] in NEWTONS and found[2] in METRES:
        return NEWTONS[found[1]] / METRES[found[2]] ** 2
    return _PASCALS.get(unit)


def label_units(label: str) -> tuple[str | None, float | None]:
    """The unit of length and the size of the unit of pressure, as far as a label such as "kN, m" names them."""
    words = re.findall(r"[\w/^]+", label.casefold())
    lengths = {_SPELLINGS[word] for word in words if word in _SPELLINGS}
    forces = {NEWTONS[word] for word in words if word in NEWTONS}
    length = lengths.pop() if len(lengths) == 1 else None
    if length is not None and len(forces) == 1:
        return length, forces.pop() / METRES[length] ** 2
    return length, next(filter(None, map(pascals, words)), None)
