"""Load a run's summary with pandas, and draw mean against SD.

Usage: python scripts/mean_vs_sd.py results/geisler1966_fig3 curve.png
Needs pandas, pyarrow and matplotlib.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

summary = pd.read_parquet(Path(sys.argv[1]) / "summary.parquet")

_, axes = plt.subplots()
for tau, curve in summary.groupby("tau_ms"):
    bars = axes.errorbar(curve.mean_isi_ms, curve.sd_isi_ms, curve.sd_isi_ms_se, curve.mean_isi_ms_se, "o", label=f"τ = {tau:g} ms")
    axes.plot(curve.theory_mean_isi_ms, curve.theory_sd_isi_ms, color=bars.lines[0].get_color())
axes.set(xscale="log", yscale="log", xlabel="Mean interval (ms)", ylabel="SD of intervals (ms)")
axes.legend()
plt.savefig(sys.argv[2], dpi=150)
