#!/usr/bin/env python3
"""Recovers the loops of random kernels in the style of C, and holds each against the kernel as written.

Most get the rewrites whether they pay or not, since the search would hide a wrong one that is slow.
"""

import sys

from c_loops import random_kernel
from campaign import run, run_against, run_seeds, seed_parser

FORCED = {1: ["exit-early"], 2: ["delinearize", "raise", "reorder"], 3: ["localize-cells", "raise", "reorder"]}


def check(seed):
    kernel = random_kernel(seed)
    if seed % 4 == 0 or seed % 5 == 0:
        passes = ["--takt-hls=optimize=true effort=5"]
    else:
        passes = [f"--takt-rewrite=name={name} factor={1 + seed % 3}" for name in FORCED[seed % 4]]
        passes.append("--takt-hls=effort=5")
    scheduled = run(["takt-opt", *passes], kernel, forbidden="not valid MLIR")
    for n, m in ((23, 6), (5, 7), (0, 3)):
        run_against(kernel, scheduled, seed, f"--arg=2={n}", f"--arg=3={m}")
    changed = ("scf.while" not in scheduled, "scf.while" in scheduled, "reinterpret_cast" in scheduled, False)
    return [seed % 4] if changed[seed % 4] else []


def main():
    options = seed_parser(__doc__, count=200).parse_args()
    counts = run_seeds(options, check, random_kernel)
    print(f"{counts['passed']} of {options.count} kernels ran as written")
    print(f"{counts[0]} were counted, {counts[1]} got an exit, {counts[2]} got rows")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
