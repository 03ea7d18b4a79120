"""The seven edge types, in both frames, at the foot of a conical hopper that hangs from its rim.

For each: the lowest frequency, and the deflection and moment at the foot under inner pressure.
"""

import ringfem as rf

steel = rf.Material(E=210e9, nu=0.3, density=7850)
cone = rf.Segment(rf.Line((1.0, 0.0), (3.0, 3.0)), thickness=0.012, material=steel)
foot = cone.start


def edges(frame: str) -> list[rf.Edge]:
    springs = {"k_z": 2e8, "k_r": 5e7} if frame == "global" else {"k_s": 2e8, "k_n": 5e7}
    plain = (rf.Clamped, rf.Free, rf.Hinged, rf.Roller, rf.Guided, rf.Sliding)
    return [*(kind(foot, frame=frame) for kind in plain), rf.Elastic(foot, frame=frame, k_rotation=1e5, **springs)]


print(f"{'type':9}{'frame':8}{'f (Hz)':>9}{'harmonic':>10}{'u_n (mm)':>11}{'M_s (N m/m)':>13}")
for frame in ("global", "local"):
    for edge in edges(frame):
        hopper = rf.Model([cone], edges=[rf.Clamped(cone.end), edge], loads=[rf.Pressure(1e5)])
        mode, there = rf.modes(hopper, lowest=1)[0], rf.static(hopper).at(foot)
        print(
            f"{edge.type:9}{frame:8}{mode.frequency:9.2f}{mode.harmonic:10}{1e3 * there.u_n:z11.4f}{there.M_s:z13.2f}"
        )

# Any edge takes given values in any harmonic: here the foot is pressed into an oval.
oval = rf.Model([cone], edges=[rf.Clamped(cone.end), rf.Hinged(foot, u_r=1e-4, harmonic=2)])
peak = rf.static(oval).peak("von_mises_plus")
print(f"\nAn oval of 0.1 mm at the foot gives {peak.value / 1e6:.1f} MPa at z = {peak.at[1]:.3f}.")
