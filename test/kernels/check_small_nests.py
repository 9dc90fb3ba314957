#!/usr/bin/env python3
"""Holds random nests with small loops and arrays against their rewritten and their optimised forms."""

import sys

from campaign import Failure, run, run_against, run_seeds
from searched import check_searched, search_parser
from small_nests import random_small_nest

# Each is applied whether it pays or not.
SEQUENCES = {
    "unrolled": ["unroll-whole"],
    "in registers": ["unroll-whole", "small-arrays"],
    "sunk": ["sink"],
    "masked": ["unroll-whole", "small-arrays", "sink", "unroll-masked"],
}


def rewritten(text, names, seed):
    passes = [f"--takt-rewrite=name={name} factor={2 + seed % 4} target=generic" for name in names]
    return run(["takt-opt", *passes], text)


def check(seed, options):
    nest, words = random_small_nest(seed), []
    for word, names in SEQUENCES.items():
        try:
            form = rewritten(nest.text, [*names, "mark-loops"], seed)
            run_against(nest.text, run(["takt-opt", "--takt-hls=effort=1"], form), seed, *nest.inputs())
        except Failure as failure:
            raise Failure(f"after {names}: {failure}") from failure
        before = rewritten(nest.text, [*names[:-1], "mark-loops"], seed)
        words += [word] * any(form.count(name) != before.count(name) for name in ("affine.if", "affine.load"))
    if seed % options.optimize_every == 0:
        check_searched(nest, "xc7z020", seed, options)
    return words


def main():
    options = search_parser(__doc__).parse_args()
    counts = run_seeds(options, lambda seed: check(seed, options), lambda seed: random_small_nest(seed).text)
    print(f"{counts['passed']} of {options.count} nests ran as written")
    print(", ".join(f"{counts[word]} {word}" for word in SEQUENCES))
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
