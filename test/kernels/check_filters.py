#!/usr/bin/env python3
"""Gives random chains of filters line buffers, mostly whether they pay or not, and holds them against the original."""

import sys
import tempfile
from functools import partial

from campaign import run, run_against, run_seeds, seed_parser
from filters import random_chain
from hardware import cosimulate

REWRITES = {1: "widen-filters factor=2", 3: "line-buffers", 5: "widen-filters factor=3"}


def check(builds_hardware, seed):
    kernel = random_chain(seed)
    if seed % 8 == 7:
        scheduled = run(
            ["takt-opt", "--takt-hls=target=xc7z020 optimize=true effort=20"], kernel, forbidden="valid MLIR"
        )
        facts = []
    else:
        rewrite, mark = REWRITES.get(seed % 8, "chain-filters"), "--takt-rewrite=name=mark-loops"
        rewritten = run(["takt-opt", f"--takt-rewrite=name={rewrite}", mark], kernel)
        scheduled = run(["takt-opt", "--takt-hls=effort=1"], rewritten)
        facts = ["scanned"] * (rewritten != run(["takt-opt", mark], kernel))
    run_against(kernel, scheduled, seed)
    if builds_hardware:
        with tempfile.TemporaryDirectory() as folder:
            cosimulate(scheduled, folder, ["--function=kernel", f"--seed={seed}"])
    return facts


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--hardware", action="store_true", help="also run each design in Verilator")
    options = parser.parse_args()
    counts = run_seeds(options, partial(check, options.hardware), random_chain)
    print(f"{counts['passed']} of {options.count} chains ran as written, {counts['scanned']} with a forced scan")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
