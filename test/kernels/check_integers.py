#!/usr/bin/env python3
"""Holds kernels of integer arithmetic and bit logic against their rewritten and their optimised forms."""

import sys
import tempfile

from campaign import Failure, run, run_against, run_seeds, seed_parser
from hardware import cosimulate
from integers import divisions, random_integers

# Each is applied whether it pays or not.
REWRITES = [["quotients", "products"], ["flatten-xors"], ["balance"], ["narrow"]]
TARGETS = ["xc7z020", "ecp5", "generic", "virtex2-fp32"]


def check_rewrites(kernel, names, target, seed):
    """Returns the names of those that changed something."""
    changed = []
    plain = run(["takt-opt", f"--takt-rewrite=name=mark-loops target={target}"], kernel)
    for name in names:
        form = run(["takt-opt", f"--takt-rewrite=name={name} target={target}"], plain)
        if form != plain:
            changed.append(name)
            scheduled = run(["takt-opt", "--takt-hls=effort=1", "--takt-verify"], form)
            run_against(kernel, scheduled, seed)
    return changed


def check(seed, options):
    kernel, names = random_integers(seed), REWRITES[seed % len(REWRITES)]
    # No other has faster units for narrow types.
    target = "ecp5" if "narrow" in names else TARGETS[seed // len(REWRITES) % len(TARGETS)]
    changed = check_rewrites(kernel, names, target, seed)
    if seed % options.optimize_every == 0:
        scheduled = run(
            ["takt-opt", f"--takt-hls=target={target} optimize=true effort=20"], kernel, forbidden="warning"
        )
        run(["takt-opt", "--takt-verify"], scheduled)
        run_against(kernel, scheduled, seed)
        if options.hardware:
            with tempfile.TemporaryDirectory() as folder:
                cosimulate(scheduled, folder)
    return changed


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--optimize-every", type=int, default=1, metavar="N", help="search only for every Nth kernel")
    parser.add_argument("--hardware", action="store_true", help="run the optimised forms in Verilator too")
    parser.add_argument("--bytes", action="store_true", help="divide every byte by every byte instead")
    options = parser.parse_args()
    if options.bytes:
        for first in range(1, 256, 5):
            kernel = divisions("i8", range(first, first + 5))
            if check_rewrites(kernel, ["quotients", "products"], "generic", 0) != ["quotients", "products"]:
                raise Failure(f"the divisors from {first} on are not rewritten")
        print("all bytes agree")
        return
    counts = run_seeds(options, lambda seed: check(seed, options), random_integers)
    print(f"{counts['passed']} of {options.count} kernels ran as written")
    print(", ".join(f"{counts[name]} {name}" for names in REWRITES for name in names))
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
