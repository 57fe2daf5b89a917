"""Families with Poisson inputs, and one whose state is all that is hard."""

import math

import numpy as np
from cell import Cell, Variable, rounded
from scipy.special import exp1
from solvers import middles, survival, times


def counter(c: Cell) -> None:
    """Equal jumps give the gamma law. Of exponential ones, a Poisson number stay below the threshold."""
    mean, n = c.interval_ms(1.5, 60), c.pick(2, 3, 5, 10, 20, 40)
    rate, form = rounded(n / mean), c.pick("equal", "equal", "to the threshold", "exponential", "exponential")
    c.scale_ms = 1 / rate
    v = c.variable("v", 0, plain=form == "to the threshold")
    c.fire(v)
    if form == "to the threshold":
        c.equations["spike"] = "v >= 1"
    size = {"equal": rounded(1 / (n - 0.5)), "to the threshold": f"1 / {n}", "exponential": f"exponential() / {n - 1}"}[form]
    for share in c.pick([1.0], [0.25, 0.75]):
        c.jump(v, share * rate, size)
    c.steady(c.refractory_ms(mean, v) + n / rate, (2 * n - 1 if form == "exponential" else n) / rate**2)


def inhibited(c: Cell) -> None:
    """A noisy integrator that only jumps down never overshoots, so Wald's identities give its moments."""
    mean = c.interval_ms(1, 300)
    rate, random = rounded(1 / c.scale_ms), c.chance(0.5)
    size, sigma = rounded(c.between(0.15, 0.4) / math.sqrt(rate * mean)), rounded(c.between(0.1, 0.4) / math.sqrt(mean))
    drive, v = 1 / mean + rate * size, c.variable("v", 0)
    c.move(v, drive, sigma)
    c.jump(v, rate, f"-{size} * exponential()" if random else -size)
    c.fire(v)
    c.steady(c.refractory_ms(mean, v) + mean, (sigma**2 + rate * size**2 * (1 + random)) * mean**3)


def shot_noise(c: Cell, rate: float, size: float, random: bool, watch: float) -> Variable:
    """Add a variable that jumps and decays. Its moments are Campbell's."""
    tau = c.scale_ms
    g = c.variable("g", rate * size * tau)
    c.move(g, f"-{g} / {tau}")
    c.jump(g, rate, f"{size} * exponential()" if random else size)
    if c.chance(watch):
        c.watch(g, rate * size * tau, rate * size**2 * (1 + random) * tau / 2)
    return g


def shot_hazard(c: Cell) -> None:
    """A Cox process: the chance of an empty window is known, and its integral gives the intervals' mean square."""
    tau, mean, share, spikes = c.scale_ms, c.interval_ms(0.3, 300), c.between(0.5, 0.9), c.spread(0.1, 1)
    least, rate = rounded((1 - share) / mean), rounded(share / (mean * spikes))
    g = shot_noise(c, rate, 1, random=False, watch=0.5 * (rate * tau > 0.05))
    c.hazard(f"{least} + {spikes / tau} * max({g}, 0)")
    t = times([0, 15 * tau, 15 * tau + 60 * mean], 20_000)
    caused = -spikes * np.expm1(-middles(t) / tau)
    by_earlier_jumps = np.exp(-rate * tau * (np.euler_gamma + np.log(caused) + exp1(caused)))
    empty = middles(survival(t, least - rate * np.expm1(-caused))) * by_earlier_jumps
    mean = 1 / (least + rate * spikes)
    c.steady(mean, 2 * mean * float(empty @ np.diff(t)) - mean**2)


def shot_current(c: Cell) -> None:
    """A perfect integrator of shot noise, whose rate is its mean drift."""
    tau, mean, share, charge = c.scale_ms, c.interval_ms(0.5, 300), c.between(0.4, 1), c.spread(0.03, 0.4)
    steady, rate = rounded((1 - share) / mean), rounded(share / (mean * charge))
    g, v = shot_noise(c, rate, 1, random=c.chance(0.5), watch=0.5 * (rate * tau > 0.05)), c.variable("v", 0)
    c.move(v, f"{steady} + {charge / tau} * {g}", c.pick(None, rounded(0.2 / math.sqrt(mean))))
    c.fire(v)
    c.steady(1 / (steady + rate * charge))


def bystander(c: Cell) -> None:
    """A variable that is measured but has no say in the spikes, which any step gets right."""
    tau, mean, form = c.scale_ms, c.interval_ms(0.3, 200), c.pick("jumping", "jumping", "gaussian", "reflected")
    if form == "jumping":
        shot_noise(c, rounded(c.spread(0.2, 10) / tau), c.between(0.2, 2), random=c.chance(0.5), watch=1)
    else:
        x = c.variable("x", 0.5)
        c.move(x, f"-{x} / {tau}", math.sqrt(2 / tau))
        if form == "reflected":
            c.bound(x, 0)
        level = math.sqrt(2 / math.pi) if form == "reflected" else 0
        c.watch(x, level, 1 - level**2)
    if c.chance(0.5):
        c.hazard(1 / mean)
        c.steady(mean, mean**2)
    else:
        v, cv = c.variable("v", 0), c.between(0.2, 0.6)
        c.move(v, 1 / mean, cv / math.sqrt(mean))
        c.fire(v)
        c.steady(mean, (cv * mean) ** 2)
