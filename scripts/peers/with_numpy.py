"""The numpy contestant: dead_time with spikesweep's statistics, in blocks that stay in the cache."""

import time
from collections.abc import Callable

import numpy as np
from contest import Moments, Result, Work

BLOCK, BLOCKS, BATCHES = 1 << 16, 300, 32
FIRST_CELL = 1023 << 9  # of the quantile sketch, at 1 ms


def prepare(_: Work) -> Callable[[], Result]:
    rng = np.random.Generator(np.random.SFC64(1))

    def run() -> Result:
        start, batches = time.perf_counter(), []
        histogram, sketch, counts = (np.zeros(4608, np.int64) for _ in range(3))
        x = np.empty(BLOCK)
        for _ in range(BLOCKS):
            rng.standard_exponential(out=x)
            x *= 10
            x += 10
            d = (x - 20).reshape(BATCHES, -1)
            square, contrast = d * d, np.diff(x) / (x[1:] + x[:-1])
            sums = [d.sum(axis=1), square.sum(axis=1), np.vecdot(square, d), np.vecdot(square, square)]
            sums += [np.vecdot(d[:, :-lag], d[:, lag:]) for lag in range(1, 6)]
            batches.append((sums, np.abs(contrast).sum(), contrast @ contrast))
            histogram += np.bincount(x.astype(np.int64), minlength=len(histogram))
            sketch += np.bincount((x.view(np.int64) >> 43) - FIRST_CELL, minlength=len(sketch))
            times = np.cumsum(x)
            counts += np.bincount(np.diff(np.searchsorted(times, np.arange(0, times[-1], 1000))), minlength=len(counts))
        n = BLOCK * BLOCKS
        first, second = (sum(batch[0][power].sum() for batch in batches) / n for power in (0, 1))
        cell = Moments(n, 20 + first, float(np.sqrt(second - first * first)))
        return Result(n / (time.perf_counter() - start), [cell])

    return run
