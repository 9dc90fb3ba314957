#!/usr/bin/env python3
"""Holds Takt's cycles against those that Stream-HLS has published, on as many units as its DSP blocks make.

The table has the columns tool, kernel, cycles and dsp, and rows of the tools 'Stream-HLS 220' and
'Stream-HLS 2560'. The kernel NAME is the folder's NAME.mlir or kNAME.mlir. In the target, the word
PAIRS stands for the count of adders and of multipliers. Only the large budget lets sums be reordered.
"""

import argparse
import csv
from pathlib import Path
from statistics import geometric_mean

from common import number, print_header, print_row
from unit_counts import add_check_option, optimize_on

# An adder and a multiplier together.
DSP_BLOCKS_IN_PAIR = 5
BUDGETS = {220: "partition-arguments=true", 2560: "partition-arguments=true reassociate=true"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("published", type=Path, help="the table, as CSV")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these kernels")
    add_check_option(parser)
    given = parser.parse_args()
    rows = list(csv.DictReader(given.published.read_text().splitlines()))
    for budget, options in BUDGETS.items():
        chosen = [
            row
            for row in rows
            if row["tool"] == f"Stream-HLS {budget}" and (not given.only or row["kernel"] in given.only)
        ]
        if not chosen:
            parser.error(f"{given.published} has no such rows for {budget} DSP blocks")
        title = f"At most {budget:,} DSP blocks, with {options}"
        print_header(title, "kernel", "pairs of units", "Takt", "Stream-HLS", "Takt / Stream-HLS", "seconds")
        ratios = []
        for row in chosen:
            paths = [given.folder / f"{prefix}{row['kernel']}.mlir" for prefix in ("", "k")]
            kernel = next(filter(Path.exists, paths), None) or parser.error(f"there is no {paths[0]}")
            pairs, theirs = int(row["dsp"]) // DSP_BLOCKS_IN_PAIR, int(row["cycles"])
            cycles, seconds = optimize_on(kernel, given.target, pairs, options, given.check)
            ratios.append(cycles / theirs)
            print_row(row["kernel"], pairs, f"{cycles:,}", f"{theirs:,}", f"{ratios[-1]:.2f}", number(seconds))
        print(f"\nTakt / Stream-HLS: {geometric_mean(ratios):.2f} in the geometric mean, and at most {max(ratios):.2f}")


if __name__ == "__main__":
    main()
