#!/usr/bin/env bash
# Builds the tools and runs one benchmark of utils/benchmarks.
#
#   utils/benchmark.sh NAME [--help | OPTIONS]

source "$(dirname "$0")/common.sh"

name=${1:-}
script=$root/utils/benchmarks/${name//-/_}.py
if [[ ! -x $script ]]; then
  echo "error: name one of these benchmarks:" >&2
  find "$root/utils/benchmarks" -name '*.py' -executable -printf '  %f\n' | sed 's/\.py$//; s/_/-/g' | sort >&2
  exit 1
fi

install_packages "${build_packages[@]}" libgtest-dev python3 time
configure "$build"
cmake --build "$build" --target takt-explore takt-gen takt-opt takt-rtl takt-sched takt-sim >&2
python=/usr/bin/python3
if [[ $name == cp-sat ]]; then
  python_tools matplotlib ortools
  python=$venv/bin/python
elif [[ $name == rtl ]]; then
  install_packages iverilog make verilator yosys >&2
  python_tools "$slang"
  python=$venv/bin/python
elif [[ $name == route || $name == characterize ]]; then
  command -v yosys >/dev/null || install_packages yosys >&2
  python_tools "$nextpnr"
  PATH=$PATH:$venv/bin
fi
PATH=$build/bin:$PATH exec "$python" "$script" "${@:2}"
