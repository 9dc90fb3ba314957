#!/usr/bin/env python3
"""Fuses random chains of nests, and holds each against the chain as written.

Most get the rewrites of fusion whether they pay or not, since the search would hide a wrong one that is slow.
"""

import random
import re
import sys
import tempfile

from campaign import Failure, run, run_against, run_seeds, seed_parser
from chains import random_chain
from hardware import cosimulate
from optimized import ROOT

# As the manual lists them, so that none is documented but not tested.
MANUAL = (ROOT / "docs" / "fusion.md").read_text().split("## One rewrite alone")[1].split("\n## ")[0]
NAMES = re.findall(r"(?m)^\| `([a-z-]+)` \|", MANUAL)


def passes_of(seed):
    if seed % 8 == 0:
        return ["--takt-hls=optimize=true effort=5"]
    names = random.Random(seed).sample(NAMES, 3) if seed % 2 else ["fuse-producers"]
    return [*(f"--takt-rewrite=name={name}" for name in names), "--takt-hls=effort=5"]


def check(seed, cosim):
    kernel, passes = random_chain(seed), passes_of(seed)
    try:
        scheduled = run(["takt-opt", *passes], kernel, forbidden="not valid MLIR")
        run_against(kernel, scheduled, seed)
        if cosim:
            with tempfile.TemporaryDirectory() as folder:
                cosimulate(scheduled, folder)
    except Failure as failure:
        raise Failure(f"after {passes}: {failure}") from failure
    return ["dropped"] if scheduled.count("memref.alloc") < kernel.count("memref.alloc") else []


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--cosim", action="store_true", help="also run each design in Verilator")
    options = parser.parse_args()
    counts = run_seeds(options, lambda seed: check(seed, options.cosim), random_chain)
    print(f"{counts['passed']} of {options.count} chains ran as written, after {len(NAMES)} kinds of rewrite")
    print(f"{counts['dropped']} lost an array")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
