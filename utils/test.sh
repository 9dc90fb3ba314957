#!/usr/bin/env bash
# Installs what is missing, builds, and runs every test. Arguments go to CMake.

source "$(dirname "$0")/common.sh"

install_packages "${build_packages[@]}" coinor-cbc dpkg-dev file git glpk-utils graphviz iverilog \
  libgtest-dev make python3 verilator yosys
python_tools "$slang" "$nextpnr"
configure "$build" "$@"
cmake --build "$build"
ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure
