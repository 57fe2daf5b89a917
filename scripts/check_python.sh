#!/usr/bin/env bash
# Installs the package in clean environments without Go, from a wheel and from a git URL, and runs the main job in each.
# Then runs its tests, those against Brian2, the tutorial, the schema, the R function and the Snakemake rule. Needs scripts/requirements.txt.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
top=$(mktemp -d)
trap 'rm -rf "$top"' EXIT

CGO_ENABLED=0 go build -C "$root" -trimpath -ldflags=-s -o "$top/program" ./cmd/spikesweep
(cd "$root" && SPIKESWEEP_BINARY=$top/program SPIKESWEEP_TARGET=$(go env GOOS)/$(go env GOARCH) python -m hatchling build --target wheel --directory "$top")
wheel=$(echo "$top"/*.whl)
without_go=$(tr : '\n' <<<"$PATH" | while read -r dir; do [ -e "$dir/go" ] || printf '%s:' "$dir"; done)
cd "$top"

for source in "$wheel" "git+file://$root"; do
	echo "== $source"
	rm -rf clean results
	python -m venv clean
	(
		PATH=$top/clean/bin:${without_go%:}
		unset GOROOT
		pip install --quiet --disable-pip-version-check "$source"
		spikesweep example geisler1966_fig3 >fig3.toml
		spikesweep run fig3.toml --quiet
		python -c 'import spikesweep; assert (spikesweep.load("results/fig3").summary.intervals == 1e6).sum() == 36'
	)
done

pip install --quiet --disable-pip-version-check --force-reinstall --no-deps "$wheel"
trap 'pip uninstall --quiet --yes spikesweep; rm -rf "$top"' EXIT
pytest -q -rs -p no:cacheprovider "$root/python/tests"

echo "== Brian2, which needs a NumPy of its own"
python -m venv brian
brian/bin/pip install --quiet --disable-pip-version-check "$wheel" -r "$root/python/tests_brian/requirements.txt"
brian/bin/pytest -q --disable-warnings -p no:cacheprovider "$root/python/tests_brian"

echo "== the tutorial"
if grep -q '"output_type"' "$root/docs/tutorial.ipynb"; then echo "it is stored with outputs" >&2 && exit 1; fi
cp "$root/docs/tutorial.ipynb" .
jupyter execute tutorial.ipynb

echo "== the schema"
spikesweep schema >schema.json
check-jsonschema --schemafile schema.json "$root"/configs/*.toml "$root"/runner/testdata/{*,cases/*}.toml
for mistake in s/tau_ms/tau/ s/^intervals/interval/; do
	sed "$mistake" fig3.toml >wrong.toml
	if check-jsonschema --quiet --schemafile schema.json wrong.toml; then echo "it passed $mistake" >&2 && exit 1; fi
done

echo "== R and Snakemake"
Rscript -e "source('$root/scripts/spikesweep.R'); t <- spikesweep('fig3.toml', set = 'intervals=1000'); stopifnot(nrow(t\$summary) == 36, sum(t\$isi_histogram\$count) == 36000)"
snakemake --quiet all --snakefile "$root/scripts/Snakefile" --cores 2 --config sweep=fig3.toml shards=3
cmp results/sweep/summary.parquet results/fig3/summary.parquet
echo "Python: passed"
