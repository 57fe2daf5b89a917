# Load a run's summary with base R, and draw mean against SD.
#
# Usage: spikesweep merge results/geisler1966_fig3 --format csv
#        Rscript scripts/mean_vs_sd.R results/geisler1966_fig3 curve.pdf
# With the nanoparquet or arrow package, read_parquet("summary.parquet") needs no CSV.

args <- commandArgs(trailingOnly = TRUE)
summary <- read.csv(file.path(args[1], "summary.csv"), na.strings = "")
curves <- split(summary, summary$tau_ms)
colours <- palette.colors(length(curves), "Okabe-Ito", recycle = TRUE)

pdf(args[2], width = 6, height = 5)
plot(sd_isi_ms ~ mean_isi_ms, summary, type = "n", log = "xy", xlab = "Mean interval (ms)", ylab = "SD of intervals (ms)")
for (i in seq_along(curves)) {
  with(curves[[i]], {
    lines(theory_mean_isi_ms, theory_sd_isi_ms, col = colours[i])
    segments(mean_isi_ms, sd_isi_ms - sd_isi_ms_se, y1 = sd_isi_ms + sd_isi_ms_se, col = colours[i])
    points(mean_isi_ms, sd_isi_ms, col = colours[i], pch = 16)
  })
}
legend("topleft", legend = paste("tau =", names(curves), "ms"), col = colours, pch = 16, bty = "n")
invisible(dev.off())
