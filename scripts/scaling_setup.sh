# Sourced by the scaling scripts. Builds the command in a folder of its own, goes there, and defines measure.
root=$(cd "$(dirname "$0")/.." && pwd)
top=$(mktemp -d)
trap 'rm -rf "$top"' EXIT
go build -C "$root" -o "$top/" ./cmd/spikesweep
cd "$top"

measure() {
	printf '%-46s' "$1"
	shift
	/usr/bin/time -f '%e s, %U s of CPU, %M kB' -o took ./spikesweep "$@" --quiet 2>warnings || cat warnings
	cat took
}
