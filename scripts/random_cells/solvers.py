"""Answers without random numbers: backward equations of diffusions, and quadrature of hazards."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgtsv

Array = NDArray[np.float64]
Field = Callable[[Array], Array]
FINENESS = 1  # multiplies the points of every grid; the answers must not depend on it


def times(knots: list[float], points: int) -> Array:
    """Return a grid that holds the knots, and is finest after each."""
    part = np.linspace(0, 1, points * FINENESS + 1)[1:]
    part = part * (0.05 + 0.95 * part)
    return np.concatenate([[min(knots)], *(a + (b - a) * part for a, b in pairwise(sorted(set(knots))))])


def middles(t: Array) -> Array:
    return (t[1:] + t[:-1]) / 2


class Diffusion:
    """The generator of dx = drift dt + noise dW (Itô) in central differences. It reflects at low and absorbs at high."""

    def __init__(self, low: float, high: float, noise: Field, points: int, crowding: float = 1) -> None:
        self.nodes = high - (high - low) * np.sinh(crowding * np.linspace(1, 0, points * FINENESS)) / math.sinh(crowding)
        self.nodes[0] = low
        self.x = self.nodes[:-1]
        self.ahead = np.diff(self.nodes)
        self.behind = np.concatenate([self.ahead[:1], self.ahead[:-1]])
        self.variance = noise(self.x) ** 2

    def rates(self, drift: Array) -> tuple[Array, Array]:
        span = self.ahead + self.behind
        down = (self.variance - drift * self.ahead) / (self.behind * span)
        up = (self.variance + drift * self.behind) / (self.ahead * span)
        down[0], up[0] = 0, (self.variance[0] / self.ahead[0] + max(drift[0], 0)) / self.ahead[0]
        return down, up

    def accrued(self, drift: Array, reward: Array) -> Array:
        """Return, for each start, the mean integral of the reward until absorption."""
        down, up = self.rates(drift)
        return np.asarray(dgtsv(-down[1:], down + up, -up[:-1], reward)[3])

    def moments(self, drift: Array) -> list[Array]:
        """Return the moments 0, 1 and 2 of the time to absorption."""
        ones = np.ones_like(self.x)
        first = self.accrued(drift, ones)
        return [ones, first, self.accrued(drift, 2 * first)]

    def earlier(self, moments: list[Array], drift: Array, step: float) -> list[Array]:
        """Take the moments one step back in time, by Alexander's L-stable method of second order."""
        share = 1 - math.sqrt(0.5)
        h = share * step
        down, up = (h * rate for rate in self.rates(drift))

        def stage(known: list[Array]) -> list[Array]:
            found: list[Array] = []
            for order, part in enumerate(known):
                right = part + h * order * found[-1] if order else np.append(part[:-1], part[-1] + up[-1])
                found.append(dgtsv(-down[1:], 1 + down + up, -up[:-1], right)[3])
            return found

        return stage([old + (new - old) * (1 - share) / share for old, new in zip(moments, stage(moments), strict=True)])

    def at(self, start: float, values: Array) -> float:
        return float(np.interp(start, self.x, values))

    def summary(self, start: float, moments: list[Array]) -> tuple[float, float, float]:
        """Return the chance of absorption, and the mean and variance of its time if it happens."""
        chance, first, second = (self.at(start, m) for m in moments)
        return chance, first / chance, second / chance - (first / chance) ** 2


def survival(t: Array, hazard: Array) -> Array:
    """Return the chance of no spike until each time, given the hazard in the middles."""
    return np.exp(-np.cumulative_sum(hazard * np.diff(t), include_initial=True))


def first_event(t: Array, mass: Array) -> tuple[float, float, float]:
    """Return the chance, mean and variance of a time that has the given mass in each step."""
    chance = float(mass.sum())
    mean = float(mass @ middles(t)) / chance
    return chance, mean, float(mass @ (middles(t) - mean) ** 2) / chance


def periodic_variance(t: Array, hazard: Array) -> float:
    """Return the variance of the intervals of a Poisson process, of which t spans one period.

    The mean square is twice the mean interval times the mean wait from a random moment.
    """
    alive, steps = survival(t, hazard), np.diff(t)
    rest = np.append(np.cumsum((middles(alive) * steps)[::-1])[::-1], 0)
    wait = (rest + rest[0] * alive[-1] / (1 - alive[-1])) / alive
    mean = t[-1] / (hazard @ steps)
    return float(2 * mean * (middles(wait) @ steps) / t[-1] - mean**2)
