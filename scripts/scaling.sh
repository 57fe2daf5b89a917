#!/usr/bin/env bash
# Measures how time and memory grow with intervals, points and shards.
# Needs Go and GNU time. Usage: scripts/scaling.sh
set -euo pipefail
source "$(dirname "$0")/scaling_setup.sh"
cp "$root/scripts/peers/works/threshold.toml" .

for n in 1e5 1e8; do
	measure "one point of $n intervals" run threshold.toml --fresh --set intervals=$n
done

cat >sample.toml <<'SWEEP'
model = "threshold"
intervals = 1000

[params]
tau_ms = { from = 1, to = 50, scale = "log" }
drive_mv = { from = -62, to = -55 }

[sample]
method = "latin_hypercube"
count = 100_000
SWEEP
for n in 10000 100000; do
	measure "$n points of 1000 intervals" run sample.toml --fresh --set sample.count=$n
done
bare=(sample.toml --fresh --workers 1 --set measure.theory=false --set intervals=1)
measure "100000 points of 1 interval, without theory" run "${bare[@]}" --shard 0/1
measure "their merge" merge results/sample
measure "one shard in 100000 of those" run "${bare[@]}" --shard 0/100000
