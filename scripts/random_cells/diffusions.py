"""Families of cells in which white noise takes a level to its threshold."""

import math
from collections.abc import Callable

import numpy as np
import shapes
from cell import Cell, Variable, rounded
from solvers import Array, Diffusion, Field, middles, times

POINTS = 20_000


def constant(value: float) -> Field:
    return lambda x: np.full_like(x, value)


def tuned(mean_at: Callable[[float], float], mean_ms: float, low: float, high: float) -> float:
    """Return the drive at which a falling mean interval is about mean_ms. A very long one may come out negative by rounding."""
    for _ in range(16):
        drive = (low + high) / 2
        low, high = (low, drive) if 0 < mean_at(drive) < mean_ms else (drive, high)
    return rounded(high)


def bias(low: float, high: float, drift: Field, noise: Field, tau: float, mean_ms: float, reset: float = 0) -> float:
    """Return the drive, added to the drift as drive / tau, that gives about this mean interval."""
    d = Diffusion(low, high, noise, 1000)
    return tuned(lambda drive: d.at(reset, d.accrued(drift(d.x) + drive / tau, np.ones_like(d.x))), mean_ms, -2, 12)


def passage(c: Cell, v: Variable, d: Diffusion, drift: Array, reset: float = 0, watch: float = 0.3) -> None:
    """Finish a cell that fires at the end of the diffusion's range."""
    c.fire(v, float(d.nodes[-1]), reset)
    _, mean, variance = d.summary(reset, d.moments(drift))
    dead = c.refractory_ms(mean, v)
    c.steady(mean + dead, variance)
    if c.chance(watch):
        first, second = ((d.at(reset, d.accrued(drift, d.x**k)) + dead * reset**k) / (mean + dead) for k in (1, 2))
        c.watch(v, first, second - first**2)


def leaky(c: Cell) -> None:
    tau, sd, reset = c.scale_ms, c.spread(0.08, 0.4), c.pick(0, c.between(-0.5, 0.5))
    sigma = rounded(sd * math.sqrt(2 / tau))
    drive = bias(-4, 1, lambda x: -x / tau, constant(sigma), tau, c.interval_ms(0.3, 200), reset)
    v, d = c.variable("v", reset), Diffusion(-4, 1, constant(sigma), POINTS)
    c.move(v, c.pick(f"({drive} - {v}) / {tau}", f"{drive / tau} - {1 / tau} * {v}"), sigma)
    passage(c, v, d, (drive - d.x) / tau, reset)


def runaway(c: Cell) -> None:
    """A quadratic or exponential cell, reset below its unstable point."""
    tau, v = c.scale_ms, c.variable("v", 0)
    if c.chance(0.5):
        top, reset, sd, slope = c.between(3, 8), -c.between(1, 3), c.spread(0.3, 0.8), 0.0
        spelled = c.pick(f"{v}^2", f"{v} * {v}")
    else:
        slope = c.between(0.08, 0.25)
        top, reset, sd = rounded(1 + slope * c.between(3, 6)), 0, c.spread(0.15, 0.4)
        spelled = f"{slope} * exp(({v} - 1) / {slope}) - {v}"

    def drift(x: Array) -> Array:
        return np.asarray((slope * np.exp((x - 1) / slope) - x if slope else x**2) / tau)

    sigma = rounded(sd * math.sqrt(2 / tau))
    drive = bias(-5, top, drift, constant(sigma), tau, c.interval_ms(1.5, 100), reset)
    d = Diffusion(-5, top, constant(sigma), POINTS)
    c.move(v, f"({c.part('current', spelled)} + {drive}) / {tau}", sigma)
    passage(c, v, d, drift(d.x) + drive / tau, reset, watch=0.15)


def floor(c: Cell) -> None:
    """A perfect or leaky integrator with a reflecting floor. Its time scale is that of diffusing to the threshold."""
    c.scale_ms = tau = c.spread(2, 100)
    sigma, leak, low = rounded(c.between(0.6, 1.2) / math.sqrt(tau)), c.pick(0, 1), c.pick(0, -c.between(0.05, 0.3))
    drive = bias(low, 1, lambda x: -leak * x / tau, constant(sigma), tau, c.interval_ms(0.4, 4))
    v, d = c.variable("v", 0), Diffusion(low, 1, constant(sigma), POINTS)
    c.move(v, f"({drive} - {v}) / {tau}" if leak else drive / tau, sigma)
    c.bound(v, low)
    passage(c, v, d, (drive - leak * d.x) / tau)


def feller(c: Cell) -> None:
    """Noise that grows as the root of the level, which reaches 0 if shape is under 1."""
    c.scale_ms, c.first_order = c.spread(2, 30), True
    tau, shape, drive, reset = c.scale_ms, c.spread(0.4, 4), c.between(0.45, 1), c.between(0.05, 0.3)
    sigma = rounded(math.sqrt(2 * drive / (tau * shape)))
    v, d = c.variable("v", reset), Diffusion(0, 1, lambda x: sigma * np.sqrt(x), POINTS)
    c.move(v, f"({drive} - {v}) / {tau}", c.pick(f"{sigma} * sqrt({v})", f"sqrt({sigma**2} * max({v}, 0))"))
    c.bound(v, 0)
    passage(c, v, d, (drive - d.x) / tau, reset)


def state_noise(c: Cell) -> None:
    """A leaky cell whose noise depends on its level, in either calculus."""
    c.scale_ms, c.first_order = c.spread(0.2, 100), True
    tau, v, b, linear = c.scale_ms, c.variable("v", 0), c.between(0.25, 0.5), c.chance(0.5)
    sigma = rounded(c.between(0.2, 0.4) * math.sqrt(2 / tau))
    c.equations["calculus"] = calculus = c.pick("ito", "stratonovich")

    def noise(x: Array) -> Array:
        return sigma * (1 - b * x if linear else np.sqrt(1 + b * x**2))

    def drift(x: Array) -> Array:
        half_slope_of_variance = sigma**2 * b * (b * x - 1 if linear else x)
        return -x / tau + (calculus == "stratonovich") * half_slope_of_variance / 2

    drive = bias(-10, 1, drift, noise, tau, c.interval_ms(0.5, 15))
    d = Diffusion(-10, 1, noise, POINTS)
    c.move(v, f"({drive} - {v}) / {tau}", f"{sigma} * (1 - {b} * {v})" if linear else f"{sigma} * sqrt(1 + {b} * {v}^2)")
    passage(c, v, d, drift(d.x) + drive / tau)


def rearm(c: Cell) -> None:
    """Crossings of an Ornstein-Uhlenbeck level without a reset: an interval is a passage down, and then one up."""
    c.scale_ms = tau = c.spread(0.05, 50)
    sigma, gap = math.sqrt(2 / tau), c.spread(0.3, 1.5)

    def cycle(top: float, points: int = 1000) -> tuple[float, float]:
        mean = variance = 0.0
        for end in top, gap - top:
            d = Diffusion(-8, end, constant(sigma), points)
            _, m, s2 = d.summary(end - gap, d.moments(-d.x / tau))
            mean, variance = mean + m, variance + s2
        return mean, variance

    top = -tuned(lambda drive: cycle(-drive)[0], c.interval_ms(2, 40), -3.5, -gap / 2)
    v = c.variable("v", 0)
    c.move(v, f"-{v} / {tau}", sigma)
    c.equations |= {"spike": c.beyond(v, top), "rearm": c.beyond(v, top - gap, upwards=False)}
    c.steady(*cycle(top, POINTS))
    if c.chance(0.3):
        c.watch(v, 0, 1)


def kernel_cell(c: Cell, in_threshold: bool) -> None:
    """A perfect or leaky integrator with a kernel after each spike. A threshold's kernel is taken off the level, and so enters its drift."""
    base = c.interval_ms(2)
    leak = c.pick(0, rounded(c.between(0.3, 1.5) / base))
    drive, sigma = rounded(1 / base + leak / 2), rounded(c.between(0.15, 0.5) / math.sqrt(base))
    v = c.variable("v", 0)
    dead = c.refractory_ms(base / 2, v)
    if in_threshold:
        k = shapes.draw_kernel(c, c.between(0.3 * base, base), ("gaussian", "alpha"))
        height = c.pick(c.between(0.2, 1), -c.between(0.15, 0.4))
        if c.chance(0.4):
            k, height = shapes.Kernel("exponential", 0, c.scale_ms), c.between(0.3, 1.5)
    else:
        k = shapes.draw_kernel(c, c.pick(0, dead + c.spread(0.02 * base, 0.8 * base)))
        height = rounded(c.pick(-c.between(0.1, 0.6), c.between(0.1, 0.4)) / k.area)
    term = f"{height} * {shapes.after_spike(c, k)}"
    own = f"{drive} - {leak} * {v}" if leak else str(drive)
    c.move(v, own if in_threshold else f"{own} + {term}", sigma)
    c.fire(v)
    if in_threshold:
        c.equations["spike"] = c.pick(f"{v} >= 1 + {term}", f"{v} - {term} > 1")

    d = Diffusion(-5, 1, constant(sigma), 1500, crowding=7)
    t = times([max(dead, knot) for knot in (0, k.start, k.end)], 250)
    push = height * np.diff(k.integral(t)) / np.diff(t)
    if in_threshold:
        push = -leak * push - height * np.diff(k.value(t)) / np.diff(t)
    moments = d.moments(drive - leak * d.x)
    for step, extra in zip(np.diff(t)[::-1], push[::-1], strict=True):
        moments = d.earlier(moments, drive - leak * d.x + extra, step)
    _, mean, variance = d.summary(-height * float(k.value(t[:1])[0]) if in_threshold else 0, moments)
    c.steady(dead + mean, variance, memory_ms=1 / leak if leak else 0)


def drift_kernel(c: Cell) -> None:
    kernel_cell(c, in_threshold=False)


def threshold_kernel(c: Cell) -> None:
    kernel_cell(c, in_threshold=True)


def pulse_train(c: Cell) -> None:
    """A perfect integrator loses no charge, so its rate is its mean drift."""
    mean = c.interval_ms(3)
    period = rounded(max(2 * c.scale_ms, mean * c.spread(0.05, 0.7)))
    start, share = c.between(0, 0.9 * (period - c.scale_ms)) * c.pick(0, 1, 1), c.pick(c.between(0.2, 1), -c.between(0.2, 0.6))
    steady, height = rounded((1 - share) / mean), rounded(share * period / (mean * c.scale_ms))
    v = c.variable("v", 0)
    pulse = shapes.window(c, shapes.within_cycle(c, period), start, c.scale_ms)
    c.move(v, f"{steady} + {height} * {pulse}", rounded(c.between(0.15, 0.5) / math.sqrt(mean)))
    c.fire(v)
    c.steady(1 / (steady + height * c.scale_ms / period), memory_ms=period)


def trial_diffusion(c: Cell) -> None:
    """Trials of a noisy leaky cell that starts at rest and is given a pulse."""
    tau, sd = c.interval_ms(1, 200), c.between(0.15, 0.3)
    sigma, rest = rounded(sd * math.sqrt(2 / tau)), c.between(0.2, 0.5)
    k = shapes.draw_kernel(c, c.between(0.2 * tau, tau))
    height = rounded((1 - rest) * c.between(0.7, 1.2) * (1 / k.area + 0.5 / tau))
    duration = rounded(k.start + 5 * k.width + c.between(0.2, 1) * tau)
    v = c.variable("v", rest)
    c.move(v, f"({rest} - {v}) / {tau} + {height} * {shapes.hump(c, k, shapes.time(c))}", sigma)
    c.fire(v)
    d = Diffusion(-2, 1, constant(sigma), 1500, crowding=5)
    t = times([0, k.start, min(k.end, duration), duration], 250)
    moments = [np.zeros_like(d.x)] * 3
    for step, extra in zip(np.diff(t)[::-1], height * k.value(middles(t))[::-1], strict=True):
        moments = d.earlier(moments, (rest - d.x) / tau + extra, step)
    c.first_spikes(duration, 0, *d.summary(rest, moments))
