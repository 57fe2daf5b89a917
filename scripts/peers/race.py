"""Races spikesweep against its peers on one core, and prints a table. Start it with run.sh."""

import csv
import importlib
import math
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from contest import Moments, Result, Work

BUILD = Path(sys.argv[1])
ROOT = Path(__file__).resolve().parents[2]
WORKS = Path(__file__).parent / "works"
CORES = sorted(os.sched_getaffinity(0))
ROUNDS = 5

Row = dict[str, str]
Contestant = Callable[[], Result]

STEPPED = ["plain Go", "scalar C", "Numba", "Brian2", "portable"]
PEERS = {
    "threshold": [*STEPPED, "2 cores"],
    "fig3": STEPPED,
    "afterpotential": STEPPED,
    "leaky": [*STEPPED, "NEST"],
    "oscillating": STEPPED,
    "dead_time": ["numpy", "plain Go", "portable"],
    "adapting": ["Brian2"],
    "exponential": ["Brian2"],
    "leaky_equations": ["built-in"],
}


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def spikesweep(sweep: str, intervals: int, *flags: str) -> tuple[float, list[Row]]:
    """Time the whole command, from its start to its tables."""
    (BUILD / "race.toml").write_text(sweep)
    command = ["run", BUILD / "race.toml", "--out", BUILD / "race", "--format", "csv", "--fresh", "--quiet"]
    start = time.perf_counter()
    output(BUILD / "spikesweep", *command, "--set", f"intervals={intervals}", "--set", "plot=[]", *flags)
    seconds = time.perf_counter() - start
    with (BUILD / "race" / "summary.csv").open() as table:
        return seconds, list(csv.DictReader(table))


def works() -> list[Work]:
    solved = spikesweep((ROOT / "configs" / "geisler1966_fig3.toml").read_text(), 1000)[1]
    taus, drives = ([float(row[name]) for row in solved] for name in ("tau_ms", "drive_mv"))
    fig3 = f"model = 'threshold'\nzip = [['tau_ms', 'drive_mv']]\nparams = {{ tau_ms = {taus}, drive_mv = {drives} }}"
    cells = {"threshold": [(15.0, -61.0)], "fig3": list(zip(taus, drives, strict=True))}
    return [Work(name, fig3 if name == "fig3" else (WORKS / f"{name}.toml").read_text(), cells.get(name, [])) for name in PEERS]


def ours(work: Work, steps: float, *flags: str, cores: int = 1) -> Contestant:
    def run() -> Result:
        os.sched_setaffinity(0, CORES[:cores])
        seconds, rows = spikesweep(work.sweep, work.intervals(steps), *flags)
        os.sched_setaffinity(0, CORES[:1])
        cells = [Moments(int(row["intervals"]), float(row["mean_isi_ms"]), float(row["sd_isi_ms"])) for row in rows]
        return Result(sum(cell.n for cell in cells) / seconds, cells)

    return run


def program(work: Work, name: str) -> Contestant:
    def run() -> Result:
        n = work.intervals(5e9 if work.name == "dead_time" else 2e8)
        text = output(BUILD / name, work.name, n, *(value for cell in work.cells for value in cell))
        lines = [[float(word) for word in line.split()] for line in text.splitlines()]
        return Result(n * len(lines) / sum(line[0] for line in lines), [Moments(n, *line[1:]) for line in lines])

    return run


def contestant(work: Work, name: str) -> Contestant:
    steps = {"dead_time": 4e10, "oscillating": 5e9, "exponential": 6e8, "adapting": 1e9}.get(work.name, 2.5e9)
    if name in ("spikesweep", "2 cores"):
        return ours(work, steps, cores=2 if name == "2 cores" else 1)
    if name == "built-in":
        return ours(replace(work, sweep=(WORKS / "leaky.toml").read_text()), steps)
    if name == "portable":
        return ours(work, steps / 5, "--kernel", "portable")
    if name in ("plain Go", "scalar C"):
        return program(work, {"plain Go": "plain", "scalar C": "scalar"}[name])
    prepared: Contestant = importlib.import_module(f"with_{name.lower()}").prepare(work)
    return prepared


def check(work: Work, name: str, result: Result, reference: list[Row]) -> None:
    """Stop unless every mean, SD and r1 is spikesweep's, within 4.5 joint standard errors."""
    for cell, row in zip(result.cells, reference, strict=True):
        widen = math.sqrt(1 + int(row["intervals"]) / cell.n)
        for column, value in (("mean_isi_ms", cell.mean), ("sd_isi_ms", cell.sd), ("serial_corr_1", cell.r1)):
            errors = (value - float(row[column])) / (float(row[column + "_se"]) * widen)
            if not abs(errors) <= 4.5 and not (column == "serial_corr_1" and math.isnan(value)):
                sys.exit(f"{work.name}: {name} has {column} = {value}, {errors:.1f} errors from {row[column]}")


def race(work: Work) -> dict[str, float]:
    """Take turns, so that all meet the same machine, and keep each one's best speed."""
    work.means = [float(row["mean_isi_ms"]) for row in spikesweep(work.sweep, 2000)[1]]
    reference = spikesweep(work.sweep, work.intervals(1e9), "--set", "seed=1")[1]
    work.means = [float(row["mean_isi_ms"]) for row in reference]
    contestants = {name: contestant(work, name) for name in ["spikesweep", *PEERS[work.name]]}
    best = dict.fromkeys(contestants, 0.0)
    for _ in range(ROUNDS):
        for name, run in contestants.items():
            result = run()
            check(work, name, result, reference)
            best[name] = max(best[name], result.speed)
    return best


def main() -> None:
    os.sched_setaffinity(0, CORES[:1])
    cpu = next(line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name"))
    print(cpu.split(":")[1].strip(), output("go", "version").strip(), "cc " + output("cc", "-dumpfullversion").strip(), sep="; ")
    print(f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in ("brian2", "nest-simulator", "numba", "numpy")), sep="; ")
    print("\n| work | contestant | intervals/s | spikesweep over it | it over plain Go |\n|---|---|---|---|---|")
    for work in works():
        if work.name in sys.argv[2:] or len(sys.argv) == 2:
            best = race(work)
            for name, speed in best.items():
                over_plain = f"{speed / best['plain Go']:.2f}" if "plain Go" in best else ""
                print(f"| {work.name} | {name} | {speed:,.0f} | {best['spikesweep'] / speed:.2f} | {over_plain} |", flush=True)


if __name__ == "__main__":
    main()
