#!/usr/bin/env python3
"""Optimises a kernel for ever more units, and fails if more of them give a slower design.

In the target, the word PAIRS stands for the count that is varied.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from common import number, print_header, print_row, processor_seconds, run, simulated_cycles


def add_check_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--check", action="store_true", help="simulate each design against its kernel, which is slow")


def optimize_on(kernel: Path, target: Path, pairs: int, options: str, check: bool) -> tuple[int, float]:
    """The cycles, and the processor's seconds for optimising, scheduling and verifying."""
    if "PAIRS" not in target.read_text():
        sys.exit(f"error: {target} does not have the word PAIRS")
    with tempfile.NamedTemporaryFile("w", suffix=".mlir") as device:
        device.write(target.read_text().replace("PAIRS", str(pairs)))
        device.flush()
        begin = processor_seconds()
        scheduled = run("takt-opt", str(kernel), f"--takt-hls=target={device.name} optimize=true {options}")
        seconds = processor_seconds() - begin
    functions = re.findall(r"^ *func\.func (?:\w+ )?(@[^(]+)\((.*)", scheduled, re.MULTILINE)
    stated = [re.search(r"takt\.cycles = (\d+)", line) for name, line in functions if f"call {name}(" not in scheduled]
    if not check and all(stated):
        return sum(int(found[1]) for found in stated if found), seconds
    against = [f"--against={kernel}"] * check
    return simulated_cycles(run("takt-sim", f"--max-operations={10**12}", *against, given=scheduled)), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kernel", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--counts", nargs="+", type=int, default=[2**power for power in range(10)], metavar="N")
    parser.add_argument("--options", default="", help="more options of --takt-hls")
    add_check_option(parser)
    given = parser.parse_args()
    print_header(given.kernel.stem, "units", "cycles", "speed-up", "seconds")
    found: list[int] = []
    slower = []
    for count in sorted(given.counts):
        cycles, seconds = optimize_on(given.kernel, given.target, count, given.options, given.check)
        if found and cycles > min(found):
            slower.append(count)
        found.append(cycles)
        print_row(count, f"{cycles:,}", number(found[0] / max(cycles, 1)), number(seconds))
    if slower:
        sys.exit(f"\nSlower than with fewer units: {', '.join(map(str, slower))}")


if __name__ == "__main__":
    main()
