#!/usr/bin/env python3
"""Applies a few rewrites to each random nest, whether they pay or not, and holds it against the nest as written.

A search drops most forms because they are slow, and so would hide a rewrite that is wrong.
"""

import random
import re
import sys

from campaign import Failure, run, run_against, run_seeds, seed_parser
from check_kernels import edge_kernel
from nests import random_nest
from optimized import ROOT

# As the manual lists them, so that none is documented but not tested.
MANUAL = (ROOT / "docs" / "optimizer.md").read_text().split("## One rewrite alone")[1].split("\n## ")[0]
NAMES = re.findall(r"`([a-z-]+)`", "".join(re.findall(r"(?m)^\| (`.*?) \|", MANUAL)))
FOR_REGIONS = {"group-by-unit", "move-to-processor", "split-by-unit"}


def kernel_of(seed):
    return edge_kernel(seed) if seed // len(NAMES) % 2 else random_nest(seed)


def check(seed):
    kernel, chooser = kernel_of(seed), random.Random(seed)
    names = ["raise"] * chooser.randint(0, 1) + [NAMES[seed % len(NAMES)], *chooser.sample(NAMES, 2)]
    target = "virtex2-reconfig" if names[-3] in FOR_REGIONS else "generic"
    passes = [f"--takt-rewrite=name={name} factor={chooser.randint(2, 3)} target={target}" for name in names]
    try:
        scheduled = run(["takt-opt", "--takt-hls=effort=5"], run(["takt-opt", *passes], kernel.text))
        run_against(kernel.text, scheduled, seed, *kernel.inputs())
    except Failure as failure:
        raise Failure(f"after {passes}: {failure}") from failure


def main():
    options = seed_parser(__doc__, count=200).parse_args()
    counts = run_seeds(options, check, lambda seed: kernel_of(seed).text)
    print(f"{counts['passed']} of {options.count} nests ran as written, after {len(NAMES)} kinds of rewrite")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
