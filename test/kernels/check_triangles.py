#!/usr/bin/env python3
"""Holds random triangles against their rewritten and their optimised forms."""

import sys

from campaign import run, run_against, run_seeds
from searched import check_searched, search_parser
from triangles import is_factorization, random_triangle


def rewritten(text, *names):
    return run(["takt-opt", *(f"--takt-rewrite=name={name} target=generic" for name in names)], text)


def check_joined(nest, seed):
    """Joins the pivot whether that pays or not."""
    before = rewritten(nest.text, "simplify" if seed % 2 else "raise")
    joined = rewritten(before, "join-pivot")
    form = rewritten(joined, "sink", "mark-loops")
    run_against(nest.text, run(["takt-opt", "--takt-hls=effort=1"], form), seed, *nest.inputs())
    return ["joined" if joined.count("affine.if") > before.count("affine.if") else "refused"]


def check(seed, options):
    nest = random_triangle(seed)
    words = [] if is_factorization(seed) else check_joined(nest, seed)
    if is_factorization(seed) or seed % options.optimize_every == 0:
        words += ["buffered"] * ("memref.alloc" in check_searched(nest, "ecp5", seed, options))
    return words


def main():
    options = search_parser(__doc__).parse_args()
    counts = run_seeds(options, lambda seed: check(seed, options), lambda seed: random_triangle(seed).text)
    print(f"{counts['passed']} of {options.count} triangles ran as written")
    print(", ".join(f"{counts[word]} {word}" for word in ("joined", "refused", "buffered")))
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
