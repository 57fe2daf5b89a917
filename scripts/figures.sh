#!/usr/bin/env bash
# Runs the papers' sweep files, and copies to docs/figures the plots that the docs show.
set -euo pipefail
cd "$(dirname "$0")/.."

go run ./cmd/spikesweep run configs/{geisler,levine,teich,freeman}*.toml --quiet
mkdir -p docs/figures
# A figure is named SWEEP-PLOT.png.
grep -ohE 'figures/[a-z]+[0-9]{4}_[^)"]+\.png' README.md docs/*.md | sort -u | while read -r figure; do
	name=${figure#figures/}
	cp "results/${name%-*}/${name##*-}" "docs/$figure"
done

# The walk-through of docs/recordings.md.
go run ./cmd/spikesweep run configs/recording.toml --quiet
go run ./cmd/spikesweep fit results/recording/intervals.parquet --out results/fitted
for kind in fits overview; do cp results/fitted/"$kind"_*.png "docs/figures/recording-$kind.png"; done
