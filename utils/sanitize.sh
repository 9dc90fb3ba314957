#!/usr/bin/env bash
# Runs the code under sanitizers, in build folders of their own.
#
#   utils/sanitize.sh tests            every test under Address- and UndefinedBehaviorSanitizer
#   utils/sanitize.sh threads          the solvers and the passes under ThreadSanitizer
#   utils/sanitize.sh fuzz [OPTIONS]   libFuzzer on every reader, under the first two
#   utils/sanitize.sh short            a seeded run of the last two without MLIR, for CI

source "$(dirname "$0")/common.sh"

# sanitized NAME SANITIZERS [cmake options]: configures $folder.
sanitized() {
  folder=$build-$1
  configure "$folder" -DCMAKE_BUILD_TYPE=Sanitize -DTAKT_SANITIZE="$2" "${@:3}"
}

run_tests() {
  install_packages coinor-cbc glpk-utils graphviz iverilog make python3 verilator yosys
  # Debian's MLIR is built without poisoning its allocators, and ours must agree.
  export ASAN_OPTIONS=allow_user_poisoning=0
  sanitized asan address,undefined -DCMAKE_CXX_FLAGS=-O1
  cmake --build "$folder"
  ctest --test-dir "$folder" --parallel "$(nproc)" --output-on-failure
}

# Runs a program of $folder. ThreadSanitizer needs its addresses not to be random.
watched() {
  setarch -R "$folder/bin/$1" "${@:2}"
}

run_solver_threads() {
  sanitized tsan thread -DTAKT_ENABLE_MLIR=OFF
  cmake --build "$folder" --target takt-gen takt-sched takt-thread-tests
  watched takt-thread-tests --gtest_brief=1
  for seed in 1 2 3 4; do
    watched takt-gen late-work --tasks=18 --processors=3 --seed=$seed |
      watched takt-sched - --threads=4 --time-limit=3 -o /dev/null
    watched takt-gen two-processor --first=12 --second=12 --both=12 --seed=$seed |
      watched takt-sched - --threads=4 --time-limit=3 --solver=learn -o /dev/null
  done
  echo "ThreadSanitizer found no race in the solvers."
}

run_pass_threads() {
  local tests=$root/test/Tools options
  install_packages python3
  sanitized tsan thread -DTAKT_ENABLE_MLIR=ON
  cmake --build "$folder" --target takt-opt
  python3 "$tests/many_functions.py" >"$folder/many.mlir"
  for options in target=generic target=virtex2-reconfig "target=virtex2-fp32 solver=ilp" \
    "target=$tests/Inputs/transfer.mlir" \
    "target=$tests/Inputs/transfer.mlir solver=ilp warm-start=false"; do
    watched takt-opt "$folder/many.mlir" --takt-hls="$options effort=50" --takt-windows -o /dev/null
  done
  echo "ThreadSanitizer found no race in the passes."
}

run_fuzzer() {
  local inputs=$root/test/Formats/Inputs stored=$root/test/Releases/Inputs/0.1
  sanitized fuzz address,undefined,fuzzer-no-link -DTAKT_ENABLE_MLIR=OFF
  cmake --build "$folder" --target takt-fuzz-readers
  mkdir -p "$folder/corpus"
  { cat "$inputs/loop.graphml"; printf '\f'; cat "$inputs/loop_RM.xml"; } >"$folder/corpus/graph"
  { cat "$stored/problem.json"; printf '\f'; cat "$stored/result.json"; } >"$folder/corpus/result"
  "$folder/bin/takt-fuzz-readers" "$folder/corpus" "$inputs" -artifact_prefix="$folder/" \
    -max_len=4096 -timeout=30 -verbosity=0 -print_funcs=0 -print_final_stats=1 "$@"
}

install_packages "${build_packages[@]}" libclang-rt-22-dev libgtest-dev
mode=${1:-}
shift || true
case $mode in
tests) run_tests ;;
fuzz) run_fuzzer "$@" ;;
threads)
  run_solver_threads
  run_pass_threads
  ;;
short)
  run_solver_threads
  run_fuzzer -seed=1 -runs=20000
  ;;
*)
  sed -n '4,7s/^#  //p' "$0" >&2
  exit 1
  ;;
esac
