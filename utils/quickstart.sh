#!/usr/bin/env bash
# Installs what is missing, builds the tools, schedules a kernel and shows it.
#
#   utils/quickstart.sh [FILE.mlir [TARGET]]

source "$(dirname "$0")/common.sh"

kernel=${1:-$root/hls-examples/rls-update.mlir}
target=${2:-}
(($#)) || target=virtex2-hsla
if [[ ! -f $kernel ]]; then
  echo "error: $kernel: no such file" >&2
  exit 1
fi

install_packages "${build_packages[@]}" libgtest-dev
configure "$build"
cmake --build "$build" --target takt-opt takt-sched takt-sim

shown=$build/quickstart
rm -rf "$shown"
"$build/bin/takt-opt" "$kernel" -o "$shown/scheduled.mlir" \
  --takt-hls="${target:+target=\"$target\"} dump-problems=\"$shown\""

for problem in "$shown"/*.problem.json; do
  [[ -f $problem ]] || continue
  printf '\n== %s\n' "$(basename "$problem" .problem.json)"
  "$build/bin/takt-sched" "$problem" --check="${problem%.problem.json}.result.json"
done
printf '\nThe scheduled IR is in %s\n' "$shown/scheduled.mlir"
