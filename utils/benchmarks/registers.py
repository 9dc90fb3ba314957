#!/usr/bin/env python3
"""Counts the register bits of each kernel in a folder, without and with save-registers."""

import re
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from common import number, print_header, print_row, run
from kernel_folder import folder_parser, kernels_of
from kernels import cycles_of


@dataclass
class Design:
    bits: int
    cycles: int


def measure(kernel: str, options: str) -> Design:
    """The bits are those of the largest function, since each counts its callees too. No move changes a unit."""
    command = ["takt-opt", f"--takt-hls=summary=true {options}"]
    done = subprocess.run(command, input=kernel, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr}")
    found = re.findall(r"registers: .*values ([\d,]+), control ([\d,]+)", done.stderr)
    bits = [sum(int(count.replace(",", "")) for count in counts) for counts in found]
    return Design(max(bits, default=0), cycles_of(done.stdout))


def run_form(kernels: list[Path], target: str, is_optimised: bool) -> bool:
    """Prints one table. False if the cycles of a kernel have changed."""
    option = f"target={target}" if target else ""
    title = f"{'Optimised' if is_optimised else 'As written'}, on {target or 'the target in each file'}"
    print_header(title, "Kernel", "Bits before", "Bits after", "Cycles before", "Cycles after")
    pairs = []
    for path in kernels:
        kernel = run("takt-opt", str(path), f"--takt-optimize={option}") if is_optimised else path.read_text()
        before, after = (measure(kernel, f"{option} save-registers={saves}") for saves in ("false", "true"))
        print_row(path.stem, *(f"{cell:,}" for cell in (before.bits, after.bits, before.cycles, after.cycles)))
        pairs.append((before, after))
    totals = [sum(design.bits for design in designs) for designs in zip(*pairs, strict=True)]
    ratio = statistics.geometric_mean(max(after.bits, 1) / max(before.bits, 1) for before, after in pairs)
    same = sum(before.cycles == after.cycles for before, after in pairs)
    print(f"\nBits in all: {totals[0]:,} before, {totals[1]:,} after; geometric mean of the ratio: {number(ratio)}")
    print(f"{same} of {len(pairs)} kernels take the same cycles")
    return same == len(pairs)


def main() -> None:
    parser = folder_parser(__doc__)
    options = parser.parse_args()
    kernels = kernels_of(parser, options)
    passed = [run_form(kernels, target, form) for target in options.targets.split(",") for form in (False, True)]
    raise SystemExit(not all(passed))


if __name__ == "__main__":
    main()
