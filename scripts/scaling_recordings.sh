#!/usr/bin/env bash
# Measures how time and memory grow with recorded spikes, in each form of file.
# Needs Go and GNU time. Usage: scripts/scaling_recordings.sh
set -euo pipefail
source "$(dirname "$0")/scaling_setup.sh"

train() { awk -v n="$1" 'BEGIN { for (i = 0; i < n; i++) printf "%.5f\n", t += 0.002 - 0.01 * log((1 - rand()) * (1 - rand())) }'; }

for n in 1000000 10000000; do
	train $n >column.txt
	measure "$n spikes in a column" analyze column.txt --unit s
	paste -s column.txt >line.txt
	measure "$n spikes on one line" analyze line.txt --unit s
	awk 'BEGIN { print "cell,time_s,amplitude" } { print int(4 * rand()) "," $1 "," rand() }' column.txt >table.csv
	measure "$n spikes in a table of 4 cells" analyze table.csv
	awk 'BEGIN { print "onset_s,side" } END { for (t = 1; t < $1 - 1; t++) print t "," t % 2 }' column.txt >events.csv
	measure "$n spikes of those, about events" analyze table.csv --align events.csv --window=-0.2s,0.8s --by side
	awk 'BEGIN { print "trial,time_s" } { printf "%d,%.5f\n", $1, $1 % 1 }' column.txt >trials.csv
	measure "$n spikes in trials of 1 s" analyze trials.csv --window=0s,1s
done

train 10000 >column.txt
measure "fit 10000 spikes" fit column.txt --unit s

# A population: 404 bursty cells of 10 minutes, with about 380,000 spikes.
awk 'function normal() { return sqrt(-2 * log(1 - rand())) * cos(6.2831853 * rand()) }
BEGIN { print "cell,sample"; for (c = 0; c < 404; c++) { n = exp(6.25 + 1.1 * normal()); bursts = 0.4 * rand(); t = 0
	for (i = 0; i < n; i++) printf "%d,%d\n", c, t += 30 + int(30 * (rand() < bursts ? 6 * exp(0.5 * normal()) : 6e5 / n * exp(normal() - 0.5))) } }' >cells.csv
for command in analyze fit; do measure "$command 404 cells" "$command" cells.csv --sample-rate 30000; done
