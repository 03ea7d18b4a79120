"""Figures that stand apart from pyplot, and the layout of their panels."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from elements import values
from elements.errors import InputError
from fem.model import Model
from ringfem.output.files import FileName, write_bytes
from ringfem.output.plots.lettering import LARGE, NORMAL, SMALL, literal, shortened

# Told apart in grey and with weak colour vision.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#1b5e9b", "#c4421a", "#12805c", "#d08c00", "#8e4fa8", "#4aa3d8"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, "#7a5230", "#e07bb0", "#8aa31c", "#30343a", "#27c0b0", "#f29a76")
INK, GREY, PALE = "#222222", "#8a8f96", "#dfe2e6"
WIDTH = 7.2  # inches: the text width of a page
_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "tif", "tiff")
_LINE = 0.175  # inches: a line of a legend

Entries = list[tuple[Any, str]]


class Plot(Figure):
    """A figure that pyplot does not keep. It shows in a notebook, and `show` opens it from a script."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", 110)

    def show(self, warn: bool = True) -> None:
        """Open a window, and wait until it is closed."""
        from matplotlib import pyplot

        lend: Any = lambda **_: self  # noqa: E731
        pyplot.figure(FigureClass=lend)
        pyplot.show()
        if not pyplot.isinteractive():
            pyplot.close(self)


def rendered(figure: Figure, format: str = "png", dpi: float = 200) -> bytes:
    buffer = io.BytesIO()
    # Light compression takes half the time, for a fifth more bytes.
    options: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} if format == "png" else {}
    figure.savefig(buffer, format=format, dpi=dpi, **options)
    return buffer.getvalue()


def format_of(path: FileName) -> str:
    if (format := Path(path).suffix.lower()[1:]) not in _FORMATS:
        raise InputError(f"cannot tell the kind of picture from {str(path)!r}; end it in .{', .'.join(_FORMATS)}")
    return format


def save(figure: Figure, path: FileName, *, keep: Iterable[FileName] = ()) -> Path:
    return write_bytes(path, rendered(figure, format_of(path)), keep=keep)


def write(ax: Axes, text: str, at: Any, shift: tuple[float, float] = (0, 0), **style: Any) -> Any:
    """Plain text, `shift` points away from a point."""
    text, properties = literal(text)
    usual: dict[str, Any] = {"fontsize": SMALL, "color": INK, "annotation_clip": False}
    return ax.annotate(text, at, xytext=shift, textcoords="offset points", **properties, **usual | style)


def title(ax: Axes, text: str, pad: float = 5) -> None:
    text, properties = literal(text)
    ax.set_title(text, fontsize=NORMAL, y=1.0, pad=pad, **properties)


def label(ax: Axes, x: str | None = None, y: str | None = None) -> None:
    if x:
        ax.set_xlabel(x, fontsize=NORMAL, labelpad=2)
    if y:
        ax.set_ylabel(y, fontsize=NORMAL, labelpad=3)


def dress(ax: Axes, across: int = 4, up: int = 5, grid: bool = True) -> None:
    """A light frame with few ticks."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set(linewidth=0.6, color=INK)
    ax.tick_params(labelsize=SMALL, length=2.5, width=0.6, pad=2)
    ax.ticklabel_format(scilimits=(-3, 5), useOffset=False)
    for axis, count in ((ax.xaxis, across), (ax.yaxis, up)):
        axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))
        axis.get_offset_text().set_fontsize(SMALL)
    if grid:
        ax.grid(color=PALE, linewidth=0.5)
        ax.set_axisbelow(True)


def _legend(parent: Any, entries: Entries, **style: Any) -> Artist:
    legend = parent.legend(
        [handle for handle, _ in entries], [""] * len(entries), fontsize=SMALL, labelspacing=0.55, **style
    )
    # Set afterward, for matplotlib drops a label that starts with an underscore.
    for shown, (_, words) in zip(legend.get_texts(), entries, strict=True):
        text, properties = literal(words)
        shown.set(text=text, **properties)
    return legend


class Panels:
    """The axes of one plot: the caller's, which stay where they are, or those of a new figure.

    Margins are fixed in inches, which draws twice as fast as a layout engine.
    """

    def __init__(self, ax: Any, count: int = 1, solid: bool = False) -> None:
        self.own = ax is None
        if self.own:
            self.figure: Figure = Plot(figsize=(WIDTH, 4))
            self.figure.set_layout_engine("none")
            FigureCanvasAgg(self.figure)
            self.axes: list[Axes] = [self.figure.add_axes((0, 0, 1, 1)) for _ in range(count)]
            return
        self.axes = list(ax.flat if hasattr(ax, "flat") else ax if values.is_list(ax) else [ax])
        if len(self.axes) != count or not all(isinstance(one, Axes) for one in self.axes):
            wanted = "one matplotlib Axes" if count == 1 else f"{count} matplotlib Axes, one for each field"
            raise InputError(f"ax must be {wanted}, not {values.shown(ax)}; leave it out for a new figure")
        if not solid and any(one.name == "3d" for one in self.axes):
            raise InputError("this plot is flat, and ax is a 3-D Axes; give ordinary axes")
        self.figure = self.axes[0].figure.figure

    def finish(
        self,
        model: Model,
        heading: str,
        *,
        columns: int = 1,
        height: float = 3.0,
        width: float = WIDTH,
        margins: tuple[float, float, float, float] = (0.7, 0.45, 0.2, 0.1),
        gap: float | None = None,
        key: Entries | None = None,
        keys: Sequence[Entries] = (),
        units: bool = True,
    ) -> Figure:
        """Lay out the panels, each `height` high with `margins` to its left, below, to its right and above.

        `key` is a legend for the whole figure, and `keys` has one for each panel.
        """
        if not self.own:
            for ax, entries in zip(self.axes, keys or [key or []], strict=False):
                if entries:
                    _legend(ax, [(handle, shortened(text, 48, 3)) for handle, text in entries], framealpha=0.85)
            return self.figure
        left, below, right, above = margins
        gap = left + right if gap is None else gap
        across = (width - left - right - gap * (columns - 1)) / columns
        letters = int((across + gap - 0.55) / 0.061)
        keys = [[(handle, shortened(text, letters, 4)) for handle, text in entries] for entries in keys]
        lines = [sum(1 + 0.75 * text.count("\n") for _, text in entries) for entries in keys] + [0] * len(self.axes)
        rows = [above + height + below + _LINE * max(lines[i : i + columns]) for i in range(0, len(self.axes), columns)]
        key = [(handle, shortened(text, 60)) for handle, text in key or []]
        abreast = max(1, int(width / (0.58 + 0.058 * max((len(text) for _, text in key), default=0))))
        foot = _LINE * math.ceil(len(key) / abreast) + 0.08
        heading = shortened(heading, int(width / 0.082), 2)
        source = ";  ".join(filter(None, [model.title, f"units: {model.units}" if units and model.units else ""]))
        top = 0.3 + 0.17 * heading.count("\n")
        total = top + 0.16 * bool(source) + sum(rows) + foot
        self.figure.set_size_inches(width, total)
        self.figure.set_label(heading.replace("\n", " "))
        text, properties = literal(heading)
        self.figure.suptitle(text, x=0.12 / width, y=1 - 0.09 / total, ha="left", fontsize=LARGE, **properties)
        if source:
            text, properties = literal(shortened(source, int(width / 0.062)))
            properties |= {"fontsize": SMALL, "color": "#555555", "va": "top"}
            self.figure.text(0.12 / width, 1 - top / total + 0.03 / total, text, **properties)
        for i, ax in enumerate(self.axes):
            x, y = left + i % columns * (across + gap), foot + sum(rows[i // columns :]) - above - height
            ax.set_position((x / width, y / total, across / width, height / total))
            if i < len(keys) and keys[i]:
                corner = (-min(0.4, left) / across, (0.05 - below) / height)
                _legend(ax, keys[i], loc="upper left", bbox_to_anchor=corner, frameon=False, borderaxespad=0)
        if key:
            _legend(self.figure, key, loc="lower center", ncols=abreast, frameon=False, borderaxespad=0.2)
        return self.figure


def tiling(count: int, aspect: float, most: int = 3, tallest: float = 3.4) -> tuple[int, float]:
    """Columns and panel height for `count` drawings to scale, each `aspect` times as high as it is wide."""
    columns = min(count, most if aspect > 0.6 else 2)
    columns = math.ceil(count / math.ceil(count / columns))
    return columns, min(max(aspect * (WIDTH / columns - 0.4), 1.2), tallest)
