"""Sums of harmonics round the circle."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from elements.values import Array


def taper(n: Array, last: Array | float) -> Array:
    """The weight exp(-18 (n / last)^8). A series that is cut off sharply would ring all round the circle."""
    return np.exp(-18 * (n / last) ** 8)


@dataclass(frozen=True)
class Series:
    """Real `amplitudes` [wave, quantity, ...], each times a complex weight and its harmonic (see `fem.pattern`).

    `tail` are the weights of what the upper half of an endless series adds, which stands for its error.
    """

    n: Array
    weight: Array
    tail: Array
    amplitudes: Array

    @staticmethod
    def joined(parts: list[tuple[float, Series]]) -> Series:
        return Series(
            np.concatenate([part.n for _, part in parts]),
            np.concatenate([factor * part.weight for factor, part in parts]),
            np.concatenate([factor * part.tail for factor, part in parts]),
            np.concatenate([part.amplitudes for _, part in parts]),
        )

    def of(self, amplitudes: Array) -> Series:
        return replace(self, amplitudes=amplitudes)

    @property
    def rest(self) -> Series:
        return replace(self, weight=self.tail)

    def at(self, theta: Array, odd: Array) -> Array:
        """[quantity, ..., angle], for angles in degrees."""
        found = np.empty((*self.amplitudes.shape[1:], len(theta)))
        waves = self.weight[:, None] * np.exp(1j * np.radians(np.outer(self.n, theta) % 360))
        for which, part in ((~odd, waves.real), (odd, waves.imag)):
            found[which] = np.moveaxis(self.amplitudes[:, which], 0, -1) @ part
        return found

    def by_harmonic(self, odd: Array) -> tuple[Array, Array]:
        """The distinct harmonics, and amplitudes A for which every quantity, odd or even, is Re(A exp(i n theta))."""
        weight = np.outer(self.weight, np.where(odd, -1j, 1))
        weight = np.where(self.n[:, None] == 0, weight.real, weight)
        order = np.argsort(self.n, kind="stable")
        starts = np.flatnonzero(np.diff(self.n[order], prepend=-1))
        waves = (self.amplitudes * weight.reshape(*weight.shape, *[1] * (self.amplitudes.ndim - 2)))[order]
        return self.n[order][starts], waves if len(starts) == len(order) else np.add.reduceat(waves, starts)

    def bound(self, odd: Array) -> Array:
        """No angle gives more than this."""
        return np.abs(self.by_harmonic(odd)[1]).sum(axis=0)

    @property
    def period(self) -> int:
        """How many times the sum repeats round the circle; 0 if it is constant."""
        return int(np.gcd.reduce(self.n))

    def angles(self, per_wave: int, most: int) -> Array:
        """Equal steps over one period: `per_wave` in the shortest wave if `most` allows, and never too few for it."""
        if not self.period:
            return np.zeros(1)
        highest = int(self.n.max()) // self.period
        count = 2 ** int(max(min(per_wave * highest, most), 2 * highest + 2) - 1).bit_length()
        return np.arange(count) * (360 / self.period / count)

    def all_round(self, theta: Array, odd: Array) -> Array:
        """As `at`, for `theta` from `angles`."""
        if len(self.n) < 48:
            return self.at(theta, odd)
        n, waves = self.by_harmonic(odd)
        spectrum = np.zeros((*waves.shape[1:], len(theta) // 2 + 1), complex)
        spectrum[..., n // self.period] = np.moveaxis(waves, 0, -1) * np.where(n == 0, len(theta), len(theta) / 2)
        return np.fft.irfft(spectrum, len(theta))
