"""Functions of time, as numbers for the answers and in many spellings for the sweep files."""

import math
from dataclasses import dataclass

import numpy as np
from cell import Cell
from scipy.special import erf
from solvers import Array


@dataclass
class Kernel:
    """A hump of height 1."""

    shape: str
    start: float
    width: float

    @property
    def end(self) -> float:
        return self.start + self.width * {"box": 1, "gaussian": 9, "exponential": 14, "alpha": 17}[self.shape]

    @property
    def area(self) -> float:
        return float(self.integral(np.array(self.end)) - self.integral(np.array(0)))

    def value(self, t: Array) -> Array:
        x = (t - self.start) / self.width
        if self.shape == "gaussian":
            return np.exp(-((x - 3) ** 2) / 2)
        decay = np.exp(-np.abs(x))
        return np.where(x >= 0, {"box": x < 1, "exponential": decay, "alpha": math.e * x * decay}[self.shape], 0.0)

    def integral(self, t: Array) -> Array:
        x = (t - self.start) / self.width
        if self.shape == "gaussian":
            return np.asarray(self.width * math.sqrt(math.pi / 2) * erf((x - 3) / math.sqrt(2)))
        x = np.maximum(x, 0)
        return np.asarray(
            self.width * {"box": np.minimum(x, 1), "exponential": -np.expm1(-x), "alpha": math.e * (1 - (1 + x) * np.exp(-x))}[self.shape]
        )


def draw_kernel(c: Cell, start: float, shapes: tuple[str, ...] = ("box", "box", "gaussian", "exponential", "alpha")) -> Kernel:
    return Kernel(c.pick(*shapes), start, c.scale_ms)


def window(c: Cell, clock: str, start: float, width: float) -> str:
    """Spell 1 while the clock is in a window given in ms, else 0."""
    a, w = start / c.unit_ms, width / c.unit_ms
    b = a + w
    spellings = [
        f"{clock} >= {a} and {clock} < {b}",
        f"({clock} > {a}) * ({clock} <= {b})",
        f"where({clock} < {a}, 0, where({clock} < {b}, 1, 0))",
        f"abs({clock} - {a + w / 2}) < {w / 2}",
        f"({clock} >= {a}) - ({clock} >= {b})",
        f"not ({clock} < {a} or {clock} >= {b})",
        f"floor(({clock} - {a}) / {w}) == 0",
    ]
    return c.part("pulse", c.pick(*spellings))


def hump(c: Cell, k: Kernel, clock: str) -> str:
    if k.shape == "box":
        return window(c, clock, k.start, k.width)
    a, w = k.start / c.unit_ms, k.width / c.unit_ms
    if k.shape == "gaussian":
        return c.part("hump", c.pick(f"exp(-({clock} - {a + 3 * w})^2 / (2 * {w}^2))", f"exp(-0.5 * (({clock} - {a}) / {w} - 3)**2)"))
    x = c.part("elapsed", f"max({clock} - {a}, 0) / {w}")
    if k.shape == "alpha":
        return c.part("hump", f"{x} * exp(1 - {x})")
    return c.part("hump", c.pick(f"({clock} >= {a}) * exp(-{x})", f"where({clock} < {a}, 0, exp(-{x}))"))


def own_clock(c: Cell, name: str, start_ms: float) -> str:
    c.put("state", name, start_ms / c.unit_ms)
    c.put("drift", name, 1)
    return name


def time(c: Cell, start_ms: float = 0) -> str:
    return own_clock(c, "clock", start_ms) if c.chance(0.3) else "t"


def after_spike(c: Cell, k: Kernel) -> str:
    """Spell a kernel of the time since the last spike: by that name, by a clock that is reset, or by variables that decay."""
    if k.start == 0 and k.shape in ("exponential", "alpha") and c.chance(0.6):
        g = c.variable("g", 1, plain=True)
        c.move(g, f"-g / {k.width}")
        c.reset(g, 1)
        if c.chance(0.5):
            c.bound(g, 0, 1)
        if k.shape == "exponential":
            return "g"
        h = c.variable("h", 0)
        c.move(h, f"({math.e} * g - {h}) / {k.width}")
        c.reset(h, 0)
        return str(h)
    if c.chance(0.3):
        c.put("reset", "age", "0")
        return hump(c, k, own_clock(c, "age", 0))
    return hump(c, k, "since_spike")


def within_cycle(c: Cell, period_ms: float) -> str:
    """Spell the time since a cycle began."""
    t, p = time(c), period_ms / c.unit_ms
    return c.part("cycle", c.pick(f"mod({t}, {p})", f"{t} - {p} * floor({t} / {p})", f"{p} * mod({t} / {p}, 1)"))


def sine(c: Cell, hz: float, phase: float) -> str:
    """Spell sin(2 pi f t + phase)."""
    if c.chance(0.35):
        c.move(c.variable("phi", phase, plain=True), f"2 * pi * {hz} / 1000")
        angle = "phi"
    else:
        angle = f"2 * pi * {hz} * {time(c)} / {1000 // c.unit_ms} + {phase}"
    return c.part("wave", c.pick(f"sin({angle})", f"cos({angle} - pi / 2)"))
