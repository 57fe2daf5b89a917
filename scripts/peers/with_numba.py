"""The Numba contestant: the loops of scalar.c, on a numpy Generator with SFC64."""

import math
import time
from collections.abc import Callable

import numpy as np
from contest import Floats, Moments, Result, Work
from numba import njit

DT = 0.1
SINCE_REFRACTORY = np.arange(1, 100_000) * DT


@njit(fastmath=True)
def threshold(rng: np.random.Generator, isi: Floats, needed: Floats) -> None:
    keep = math.exp(-2 * math.pi * 0.5 * DT)
    fresh = math.sqrt(1 - keep * keep)
    first = np.argmax(needed <= 8)
    for i in range(len(isi)):
        k, x = np.uint64(first), rng.standard_normal()
        while x < needed[k]:
            k, x = k + np.uint64(1), keep * x + fresh * rng.standard_normal()
        isi[i] = (k + 8) * DT


@njit(fastmath=True)
def afterpotential(rng: np.random.Generator, isi: Floats, decay: Floats) -> None:
    keep = math.exp(-2 * math.pi * 0.03125 * DT)
    fresh = math.sqrt(1 - keep * keep)
    first, depth = np.argmax(15 * decay <= 8), -15.0
    for i in range(len(isi)):
        k, x = np.uint64(first), rng.standard_normal()
        while x + depth * decay[k] < 0:
            k, x = k + np.uint64(1), keep * x + fresh * rng.standard_normal()
        depth, isi[i] = (depth * decay[k] - 30) / 2, (k + 8) * DT


@njit(fastmath=True)
def leaky(rng: np.random.Generator, isi: Floats, _: Floats) -> None:
    kick = 0.05 * math.sqrt(DT)
    for i in range(len(isi)):
        k, v = 20, 0.0
        while v < 1:
            k, v = k + 1, v * (1 - DT / 20) + (0.06 * DT + kick * rng.standard_normal())
        isi[i] = k * DT


@njit(fastmath=True)
def oscillating(rng: np.random.Generator, isi: Floats, _: Floats) -> None:
    keep = math.exp(-2 * math.pi * 0.001)
    fresh = 1.5 * math.sqrt(1 - keep * keep)
    phase = jitter = last = 0.0
    for i in range(len(isi)):
        k, v = 0, 0.0
        while v < 1:
            phase += 2 * math.pi * 0.035
            if phase > math.pi:
                phase -= 2 * math.pi
            jitter = keep * jitter + fresh * rng.standard_normal()
            sine = math.sin(np.float32(phase + jitter))
            k, v, last = k + 1, v + 0.014 + 0.11 / 2 * (last + sine) + 0.07 * rng.standard_normal(), sine
        isi[i] = k


def prepare(work: Work) -> Callable[[], Result]:
    loop = {"afterpotential": afterpotential, "leaky": leaky, "oscillating": oscillating}.get(work.name, threshold)
    with np.errstate(over="ignore"):
        tables = [-60 + 1 / np.expm1(SINCE_REFRACTORY / tau) - drive for tau, drive in work.cells]
    tables = tables or [np.exp(-SINCE_REFRACTORY / 9)]
    rng, isi = np.random.Generator(np.random.SFC64(1)), np.ones(work.intervals(2e8))
    loop(rng, isi[:10], tables[0])  # compiles

    def run() -> Result:
        start, cells = time.perf_counter(), []
        for table in tables:
            loop(rng, isi, table)
            cells.append(Moments(len(isi), float(isi.mean()), float(isi.std(ddof=1))))
        return Result(len(isi) * len(tables) / (time.perf_counter() - start), cells)

    return run
