#!/usr/bin/env bash
# Builds static binaries for Linux, macOS and Windows, with their checksums.
# Usage: scripts/release.sh [FOLDER]    (default dist)
set -euo pipefail
mkdir -p "${1:-dist}"
out=$(cd "${1:-dist}" && pwd)
cd "$(dirname "$0")/.."

names=()
for target in linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64; do
	name=spikesweep-${target/\//-}
	[[ $target != windows/* ]] || name+=.exe
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} go build -trimpath -ldflags=-s -o "$out/$name" ./cmd/spikesweep
	names+=("$name")
done

cd "$out"
if command -v sha256sum >/dev/null; then sha256sum "${names[@]}"; else shasum -a 256 "${names[@]}"; fi | tee SHA256SUMS
