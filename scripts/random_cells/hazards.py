"""Families whose answers are integrals over time: cells that fire by chance, and a noiseless one that starts by chance."""

import cmath
import math

import numpy as np
import shapes
from cell import Cell, rounded
from solvers import Array, first_event, middles, periodic_variance, survival, times

POINTS = 20_000


def renewal(c: Cell, t: Array, hazard: Array, dead: float) -> Array:
    """Finish a cell whose hazard depends on the time since a spike, and return the share of time that it spends in each step."""
    alive = survival(t, hazard * (middles(t) > dead))
    _, mean, variance = first_event(t, -np.diff(alive))
    c.steady(mean, variance)
    return middles(alive) * np.diff(t) / mean


def hazard_kernel(c: Cell) -> None:
    """A kernel that is added to the hazard, or to the threshold of escape noise."""
    base = c.interval_ms(1.5)
    rate, dead = rounded(1 / base), c.refractory_ms(base)
    k = shapes.draw_kernel(c, c.pick(0, dead + c.spread(0.02 * base, base)))
    t = times([0, dead, k.start, k.end, k.end + 30 * base], POINTS)
    spelled, kernel, extra = shapes.after_spike(c, k), k.value(middles(t)), c.between(0.15, 0.8) / k.area
    if c.chance(0.6):
        c.hazard(f"{rate} + {rounded(extra)} * {spelled}")
        renewal(c, t, rate + rounded(extra) * kernel, dead)
    else:
        shift = rounded(-math.log1p(extra * base)) if c.chance(0.7) else c.between(1, 4)
        c.hazard(f"{rate} * exp(1 - {c.part('theta', f'1 + {shift} * {spelled}')})")
        renewal(c, t, rate * np.exp(-shift * kernel), dead)


def gate(c: Cell) -> None:
    """A hazard that follows a gate, which relaxes after each spike. A target beyond 1 is cut off by the bound."""
    tau, base, power = c.scale_ms, c.interval_ms(1), c.pick(1, 1, 2, 3)
    start, target = c.pick((0.0, c.between(0.2, 0.9)), (1.0, c.between(0.3, 0.6)), (0.0, c.between(1.1, 2)))
    m = c.variable("m", start)
    c.move(m, c.pick(f"({target} - {m}) / {tau}", f"{target / tau} * (1 - {m}) - {(1 - target) / tau} * {m}"))
    c.reset(m, start)
    if target > 1 or c.chance(0.6):
        c.bound(m, 0, 1)
    held = c.chance(0.5)
    dead = c.refractory_ms(base, *([m] if held else []))
    least, gain = rounded(0.2 / base), rounded(0.8 / base / min(target, 1) ** power)
    c.hazard(f"{least} + {gain} * {m}^{power}")
    t = times([0, dead, dead + 15 * tau, dead + 15 * tau + 30 * base], POINTS)
    opened = np.minimum(target + (start - target) * np.exp(-np.maximum(middles(t) - held * dead, 0) / tau), 1)
    share = renewal(c, t, least + gain * opened**power, dead)
    if base < 30 * tau and c.chance(0.5):  # else few samples of the state fall in the relaxation
        mean = float(share @ opened)
        c.watch(m, mean, float(share @ (opened - mean) ** 2))


def locked(c: Cell, hz: float, t: Array, hazard: Array) -> None:
    """Finish a Poisson cell, given its hazard over one period."""
    mass = hazard * np.diff(t)
    c.steady(float(t[-1] / mass.sum()), periodic_variance(t, hazard), memory_ms=float(t[-1]))
    vector = complex(mass @ np.exp(2j * np.pi * middles(t) / t[-1]) / mass.sum())
    c.measure["lock_hz"] = hz
    c.truth |= {"vector_strength": abs(vector), "response_phase_rad": math.pi / 2 - cmath.phase(vector)}


def tone(c: Cell) -> None:
    """A hazard that follows a sine: linearly, exponentially, rectified, or through a low-pass filter."""
    hz, phase, rate = rounded(1000 / (4 * c.scale_ms)), c.between(0, 6.28), rounded(1 / c.interval_ms(2))
    t = times([0, 1000 / hz], POINTS)
    angle, wave, depth = 2 * np.pi * middles(t) / t[-1] + phase, shapes.sine(c, hz, phase), c.between(0.5, 0.9)
    form = c.pick("linear", "exponential", "rectified", "filtered")
    if form == "linear":
        spelled, shape = f"1 + {depth} * {wave}", 1 + depth * np.sin(angle)
    elif form == "exponential":
        spelled, shape = f"0.6 * exp({2 * depth} * {wave})", 0.6 * np.exp(2 * depth * np.sin(angle))
    else:
        spelled, shape = c.pick(f"3 * max({wave}, 0)", f"3 * {wave} * ({wave} > 0)"), 3 * np.maximum(np.sin(angle), 0)
    if form == "filtered":
        x, tau = c.variable("x", 0), rounded(c.scale_ms * c.between(0.3, 1))
        c.move(x, f"({wave} - {x}) / {tau}")
        lag = math.atan(2 * math.pi * hz * tau / 1000)
        spelled, shape = f"max(1 + {depth} * {x}, 0)", 1 + depth * math.cos(lag) * np.sin(angle - lag)
    c.hazard(f"{rate} * ({spelled})")
    locked(c, hz, t, rate * shape)


def clicks(c: Cell) -> None:
    """A hazard with a train of pulses."""
    mean, width = c.interval_ms(2), c.scale_ms
    hz = rounded(1000 / c.spread(2.5 * width, max(2.5 * width, min(mean, 100 * width))))
    period, share = 1000 / hz, c.between(0.3, 0.9)
    k = shapes.Kernel("box", c.between(0, 0.9 * (period - width)), width)
    least, height = rounded((1 - share) / mean), rounded(share * period / (mean * width))
    c.hazard(f"{least} + {height} * {shapes.hump(c, k, shapes.within_cycle(c, period))}")
    t = times([0, k.start, k.end, period], POINTS)
    locked(c, hz, t, least + height * k.value(middles(t)))


def stimulus(c: Cell) -> tuple[shapes.Kernel, str, float, Array]:
    """Draw a pulse off any grid. Return it, its spelling, the warm-up, and a grid over the trial."""
    wait = c.interval_ms(0.5, 200)
    k = shapes.draw_kernel(c, c.between(0.1 * wait, wait))
    warmup = 0 if k.shape == "gaussian" else c.pick(0, c.between(0.1 * wait, wait))  # a Gaussian's tail would act in the warm-up
    duration = rounded(k.start + 6 * k.width + c.between(0.1, 1) * wait)
    return k, shapes.hump(c, k, shapes.time(c, -warmup)), warmup, times([0, k.start, min(k.end, duration), duration], POINTS)


def trial_hazard(c: Cell) -> None:
    """Trials of a Poisson cell with a pulse."""
    k, spelled, warmup, t = stimulus(c)
    least, height = c.pick(0, rounded(c.between(0.1, 0.6) / t[-1])), rounded(c.spread(0.4, 2.5) / k.area)
    c.hazard(f"{least} + {height} * {spelled}")
    hazard = least + height * k.value(middles(t))
    c.first_spikes(rounded(t[-1]), warmup, *first_event(t, -np.diff(survival(t, hazard))))
    c.truth["count_mean"] = c.truth["count_var"] = float(hazard @ np.diff(t))


def trial_charge(c: Cell) -> None:
    """Trials of a noiseless integrator that starts uniformly below its threshold, so that its rate has the shape of its input."""
    k, spelled, warmup, t = stimulus(c)
    # Near a whole number of spikes the count would hardly vary, and its error be far from normal.
    height, v = rounded((c.pick(0, 0, 1, 2) + c.between(0.25, 0.85)) / k.area), c.variable("v", 0)
    c.put("state", "v", f"{v.offset} + {v.change('uniform()')}")
    c.move(v, f"{height} * {spelled}")
    c.fire(v)
    charge = height * (k.integral(t) - k.integral(t[:1]))
    c.first_spikes(rounded(t[-1]), warmup, *first_event(t, np.diff(np.minimum(charge, 1))))
    c.truth["count_mean"] = float(charge[-1])
