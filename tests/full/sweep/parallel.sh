#!/bin/sh
# Hands sweeps to GNU parallel, on this host.
#
#   parallel.sh VZSIM
set -eu

# shellcheck source=tests/full/sweep/common.sh
. "$(dirname "$0")/common.sh"
command -v parallel >/dev/null || { echo "GNU parallel is not installed"; exit 77; }

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
export PARALLEL_HOME="$folder"

check_results --via parallel --jobs 2 --via-option --joblog=+jobs.log
[ "$(grep -c point.sh jobs.log)" -eq 14 ] || fail "parallel did not run twelve points and then two: $(cat jobs.log)"
check_interruption --via parallel
echo "GNU parallel ran, resumed and stopped its points"
