"""Sums of harmonics round the circle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from elements.values import Array
from fem.grid import Gather


def taper(n: Array, last: Array | float) -> Array:
    """The weight erfc((n / last - 0.55) / 0.12) / 2. A series cut off sharply would ring all round the circle."""
    x = np.asarray((n / last - 0.55) / 0.12)
    return np.where(x < -4.5, 1.0, np.reshape([math.erfc(value) / 2 for value in x.ravel().tolist()], x.shape))


def tail(n: Array, last: float) -> Array:
    """Weights that give the error of the tapered sum: three times what its last quarter adds.

    That is exact if the error falls as 1 / last, and too large if it falls faster.
    """
    return 3 * (taper(n, last) - taper(n, 0.75 * last))


@dataclass(frozen=True)
class Series:
    """Real `amplitudes` [wave, quantity, ...], each times a complex weight and its harmonic (see `fem.pattern`).

    `tail` are the weights that give the error of an endless series.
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
            if which.any():
                own = self.amplitudes[:, which]
                found[which] = (own.reshape(len(own), -1).T @ part.copy()).reshape(*own.shape[1:], len(theta))
        return found

    def by_harmonic(self, odd: Array) -> tuple[Array, Array]:
        """The distinct harmonics, and amplitudes A for which every quantity, odd or even, is Re(A exp(i n theta))."""
        weight = np.outer(self.weight, np.where(odd, -1j, 1))
        weight = np.where(self.n[:, None] == 0, weight.real, weight)
        distinct = np.sort(self.n)
        distinct = distinct[np.diff(distinct, prepend=-1) > 0]
        waves = self.amplitudes * weight.reshape(*weight.shape, *[1] * (self.amplitudes.ndim - 2))
        return distinct, Gather(np.searchsorted(distinct, self.n), len(distinct))(waves)

    def bound(self, odd: Array) -> Array:
        """No angle gives more than this."""
        if (np.diff(self.n) < 0).any() or (self.n == 0).sum() > 1:
            # Sums were joined, and their waves may cancel.
            return np.abs(self.by_harmonic(odd)[1]).sum(axis=0)
        return np.tensordot(np.abs(self.weight) / np.where(self.n == 0, 2**0.5, 1), np.abs(self.amplitudes), 1)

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
