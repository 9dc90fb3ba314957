#!/usr/bin/env python3
"""Checks the hardware for each kernel in a folder, as written and with optimize=true.

Each design must agree with the simulator in Verilator, pass its linter and slang, call into C only from models that
takt-rtl names, and have its large arrays in block RAM in Yosys. Short runs are repeated in Icarus Verilog.
"""

import argparse
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import number, print_header, print_row, processor_seconds, run
from kernel_folder import kernels_of
from kernels import kernel_parser

sys.path.append(str(Path(__file__).resolve().parents[2] / "test" / "kernels"))

import hardware
from campaign import Failure

# The second start comes in the cycle of `done`, and the third later.
ICARUS_RUNS = 3


def named_models(scheduled: str, folder: str) -> list[str]:
    """Fails if a module calls into C, and takt-rtl does not say so."""
    models: list[str] = hardware.models_in(folder)
    said = hardware.messages_for(scheduled) if models else ""
    if unnamed := [model for model in models if not re.search(rf"\b{model}\b", said)]:
        raise Failure(f"takt-rtl does not name the models {', '.join(unnamed)}")
    return models


def check(kernel: Path, hls_options: str, options: argparse.Namespace) -> list[str]:
    """The cells of the table for one design."""
    scheduled = run("takt-opt", str(kernel), f"--takt-hls={hls_options}")
    limit = f"--max-operations={options.max_operations}"
    with tempfile.TemporaryDirectory() as folder:
        printed = hardware.cosimulate(scheduled, folder, [limit])
        cycles = sum(map(int, re.findall(r"agrees with .*: (\d+) cycles", printed)))
        bits = hardware.register_bits(printed)
        models = named_models(scheduled, folder)
        hardware.check_in_slang(folder)
        arrays: Counter[str] = Counter()
        for family in options.families.split(","):
            for top in bits:
                arrays += hardware.synthesise(folder, top, family, options.synthesise)
        in_icarus = not models and cycles <= options.icarus_cycles
        if in_icarus:
            hardware.cosimulate(scheduled, folder, [limit, "--simulator=icarus", f"--runs={ICARUS_RUNS}"])
    return [
        f"{cycles:,}",
        f"{sum(bits.values()):,}",
        ", ".join(models) or "none",
        ", ".join(f"{count} {outcome}" for outcome, count in sorted(arrays.items())) or "none",
        "agrees" if in_icarus else "not run",
    ]


def run_target(kernels: list[Path], target: str, options: argparse.Namespace) -> int:
    """Prints one table, and returns the number of designs that failed."""
    columns = ("Cycles", "Register bits", "Models in C", "Arrays within", "Icarus")
    print_header(f"Hardware on {target or 'the target in each file'}", "Kernel", "Form", *columns, "Seconds")
    common = f"target={target} {options.options}" if target else options.options
    failed = 0
    for kernel in kernels:
        for form, optimize in (("as written", "false"), ("optimised", "true")):
            begin = processor_seconds()
            try:
                cells = check(kernel, f"optimize={optimize} {common}", options)
            except (RuntimeError, Failure) as error:
                print(f"{kernel.name}, {form}: {error}", file=sys.stderr)
                cells = ["failed", *[""] * (len(columns) - 1)]
                failed += 1
            print_row(kernel.stem, form, *cells, number(processor_seconds() - begin))
    print(f"\n{2 * len(kernels) - failed} of {2 * len(kernels)} designs pass")
    return failed


def main() -> None:
    parser = kernel_parser(__doc__, "of .mlir files")
    parser.add_argument("--families", default="ecp5", help=f"for Yosys, with commas: {', '.join(hardware.BLOCK_RAMS)}")
    parser.add_argument("--synthesise", action="store_true", help="let Yosys map all logic, and not only the memories")
    parser.add_argument("--icarus-cycles", type=int, default=2000, help="the longest run that is repeated in Icarus")
    options = parser.parse_args()
    if unknown := set(options.families.split(",")) - hardware.BLOCK_RAMS.keys():
        parser.error(f"no such family: {', '.join(sorted(unknown))}")
    kernels = kernels_of(parser, options)
    sys.exit(sum(run_target(kernels, target, options) for target in options.targets.split(",")) > 0)


if __name__ == "__main__":
    main()
