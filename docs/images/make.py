"""Redraw the pictures of the manual: python docs/images/make.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, FancyArrowPatch
from PIL import Image

import ringfem as rf

HERE = Path(__file__).parent
BLUE, RED, INK, GREY, WALL = "#1b5e9b", "#c4421a", "#222222", "#8a8f96", "#d5d9de"


def save(figure, name, dpi):
    """With a palette, to keep the file small."""
    figure.savefig(HERE / name, dpi=dpi)
    Image.open(HERE / name).convert("RGB").quantize(256).save(HERE / name, optimize=True)


def tower():
    model = rf.load(HERE.parents[1] / "examples" / "cooling_tower.toml")
    modes = rf.modes(model, harmonics=range(1, 13), per_harmonic=3)
    figure = Figure(figsize=(7.6, 3.7))
    shape, curves = figure.add_axes((0.0, 0.0, 0.44, 0.9)), figure.add_axes((0.52, 0.13, 0.46, 0.77))
    rf.plot.mode_3d(modes, ax=shape)
    rf.plot.frequencies(modes, ax=curves)
    shape.set_title(f"Lowest mode: harmonic {modes[0].harmonic}, {modes[0].frequency:.3f} Hz", fontsize=10)
    curves.set_title("Natural frequencies", fontsize=10)
    curves.set(ylim=(0, 6), ylabel="frequency, Hz", xticks=range(1, 13))
    figure.savefig(HERE / "tower.png", dpi=140, pil_kwargs={"optimize": True})


# Points are complex numbers, right + i up.
def line(ax, points, **style):
    ax.plot(np.real(points), np.imag(points), **{"color": INK, "linewidth": 1, **style})


def word(ax, at, text, colour=INK, size=11):
    ax.text(at.real, at.imag, text, color=colour, fontsize=size, ha="center", va="center")


def arrow(ax, tail, tip, colour=INK, width=1.3):
    ends = (tail.real, tail.imag), (tip.real, tip.imag)
    style = {"arrowstyle": "-|>", "mutation_scale": 10, "shrinkA": 0, "shrinkB": 0, "zorder": 5}
    ax.add_patch(FancyArrowPatch(*ends, color=colour, linewidth=width, **style))


def curved_arrow(ax, points, colour=INK):
    line(ax, points[:-3], color=colour, linewidth=1.3, zorder=5)
    arrow(ax, points[-6], points[-1], colour)


def turn(centre, radius, first, last):
    return centre + radius * np.exp(1j * np.radians(np.linspace(first, last, 40)))


def coordinates(ax):
    line(ax, [-0.7j, 3j], color=GREY, linewidth=0.8, dashes=(10, 3, 1.5, 3))
    arrow(ax, 0, 1j)
    arrow(ax, 0, 1 + 0j)
    word(ax, -0.2 + 0.95j, "$z$")
    word(ax, 1.15 + 0j, "$r$")
    ax.add_patch(Ellipse((0, 2.75), 1.1, 0.36, fill=False, color=GREY, linewidth=0.6))
    angle = np.radians(np.linspace(-150, -10, 40))
    curved_arrow(ax, 0.55 * np.cos(angle) + 1j * (2.75 + 0.18 * np.sin(angle)))
    word(ax, 0.75 + 2.85j, r"$\theta$")
    centre, radius = -0.6 - 0.1j, 3.0
    wall = turn(centre, radius, 0, 58)
    line(ax, wall, color=WALL, linewidth=9, solid_capstyle="butt")
    line(ax, wall)
    for end, text, shift in ((wall[0], "start", -0.22j), (wall[-1], "end", -0.36 - 0.2j)):
        ax.plot(end.real, end.imag, "o", color=INK, markersize=4)
        word(ax, end + shift, text, size=9)
    normal = (wall[22] - centre) / radius
    for direction, text in ((normal, "$n$"), (1j * normal, "$s$")):
        arrow(ax, wall[22], wall[22] + 0.85 * direction, BLUE, 1.8)
        word(ax, wall[22] + 0.95 * direction + 0.14 * normal, text, BLUE)
    for point in wall[2:19:4]:
        normal = (point - centre) / radius
        arrow(ax, point - 0.55 * normal, point - 0.08 * normal, RED, 1)
    word(ax, 1.15 + 0.62j, "pressure", RED, 9)
    curved_arrow(ax, turn(3.1 + 0.55j, 0.27, -110, 150))
    word(ax, 3.15 + 0.0j, "rotation,\nmoment", size=9)


def along_meridian(ax):
    ax.fill([1.2, 1.8, 1.8, 1.2], [0.55, 0.55, 1.85, 1.85], facecolor=WALL, edgecolor=INK, linewidth=0.8)
    for sign in (1, -1):
        face = 1.5 + 1.2j + 0.65j * sign
        arrow(ax, face, face + 1.05j * sign, BLUE)
        word(ax, face + 1.22j * sign, "$N_s$", BLUE)
        arrow(ax, face + sign * (0.12j - 0.35), face + sign * (0.12j + 0.85), INK)
        word(ax, face + sign * (0.12j + 1.08), "$Q_s$")
        # The moment pulls on the +n side of each cut, which is the right.
        curved_arrow(ax, face + 0.15j * sign + turn(0, 0.5, 25 * sign, 160 * sign), RED)
        word(ax, face + 0.55 + 0.75j * sign, "$M_s$", RED)
    line(ax, [1.8 + 0.55j, 1.8 + 1.85j], color=RED, linewidth=2.5, solid_capstyle="butt")
    word(ax, 2.45 + 1.0j, "+n face\nin tension", RED, 9)
    triad(ax, 0.0 + 1.1j, "$n$", "$s$")


def on_surface(ax):
    ax.fill([0.8, 2.2, 2.2, 0.8], [0.5, 0.5, 1.9, 1.9], facecolor=WALL, edgecolor=INK, linewidth=0.8)
    centre = 1.5 + 1.2j
    for out, along, text in ((1, 1j, r"$N_\theta$"), (1j, 1, "$N_s$")):
        for sign in (1, -1):
            face = centre + 0.7 * sign * out
            arrow(ax, face, face + 0.7 * sign * out, BLUE)
            arrow(ax, face + sign * (0.13 * out - 0.5 * along), face + sign * (0.13 * out + 0.55 * along))
        word(ax, centre + 1.62 * out, text, BLUE)
    word(ax, centre + 0.95 + 0.95j, r"$N_{s\theta}$")
    word(ax, centre, "seen from\nthe +n side", size=9)
    triad(ax, -0.05 + 2.3j, r"$\theta$", "$s$")


def triad(ax, origin, right, up):
    for direction, text in ((1, right), (1j, up)):
        arrow(ax, origin, origin + 0.5 * direction, GREY, 1)
        word(ax, origin + 0.65 * direction, text, "#555555", 10)


def signs():
    figure = Figure(figsize=(8.4, 3.3))
    panels = figure.subplots(1, 3, width_ratios=(4.3, 3.5, 3.7), gridspec_kw={"wspace": 0.02})
    figure.subplots_adjust(0.005, 0.0, 0.995, 0.9)
    titles = "Axes, normal and pressure", "Cuts across the meridian", "Membrane forces"
    limits = (-0.65, 3.65), (-0.3, 3.2), (-0.3, 3.4)
    for ax, draw, title, span in zip(panels, (coordinates, along_meridian, on_surface), titles, limits, strict=True):
        draw(ax)
        ax.set(xlim=span, ylim=(-0.85, 3.25), aspect="equal")
        ax.set_title(title, fontsize=10)
        ax.set_axis_off()
    save(figure, "signs.png", 130)


def tank():
    model = rf.load(Path(rf.__file__).parent / "templates" / "tank.toml")
    save(rf.plot.model(model), "tank-model.png", 110)
    save(rf.plot.forces(rf.static(model)), "tank-forces.png", 110)


if __name__ == "__main__":
    tower()
    signs()
    tank()
