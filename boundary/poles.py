"""What a closed pole asks of the unknowns on it, so that the shell stays whole there."""

from __future__ import annotations

FLAT = 1e-3  # the steepest dz/ds of a smooth pole


def is_flat(dz: float) -> bool:
    """Whether a meridian of this slope meets the axis in a smooth pole and not in the tip of a cone."""
    return bool(abs(dz) <= FLAT)


def pole_conditions(n: int, dr: float, dz: float) -> tuple[list[str], list[tuple[str, str, float]]]:
    """The unknowns that vanish, and ties (a, b, factor) that mean a = factor b.

    The pole is one point. Harmonic 0 can only move it along the axis, harmonic 1 only across it, with
    u_theta = -u_r, and no higher harmonic moves it at all. The transverse shear is a vector as well.
    """
    flat = is_flat(dz)
    if n == 0:
        return ["u_r", "u_theta", "rotation", "gamma_theta"] + ["gamma_s"] * flat, []
    if n == 1:
        return ["u_z"], [("u_theta", "u_r", -1.0)] + [("gamma_theta", "gamma_s", -1.0 if dr > 0 else 1.0)] * flat
    return ["u_r", "u_theta", "u_z"] + ["rotation", "gamma_s", "gamma_theta"] * flat, []
