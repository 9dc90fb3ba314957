#!/usr/bin/env python3
"""Holds random irregular nests against their coalesced, their split and their optimised forms."""

import sys
import tempfile

from campaign import Failure, run, run_against, run_seeds, seed_parser
from hardware import cosimulate
from irregular_nests import random_irregular_nest

# Each is applied whether it pays or not. The simulator checks the distances that it promises.
REWRITES = {"coalesced": "coalesce", "split": "split-rare"}


def check(seed, options):
    nest, words = random_irregular_nest(seed), []
    forms = []
    for word, name in REWRITES.items():
        rewrite = f"--takt-rewrite=name={name} factor={1 + seed // 4 % 3} target=xc7z020"
        form = run(["takt-opt", rewrite, "--takt-hls=effort=1"], nest.text)
        if "scf.while" in form:
            forms.append((name, form))
            words += [word, *["apart"] * ("takt.distance" in form)]
    if seed % options.optimize_every == 0:
        command = ["takt-opt", "--takt-hls=target=xc7z020 optimize=true effort=100"]
        forms.append(("optimize", run(command, nest.text, forbidden="warning")))
    for name, form in forms:
        try:
            run_against(nest.text, form, seed, *nest.inputs)
            if options.hardware:
                with tempfile.TemporaryDirectory() as folder:
                    cosimulate(form, folder, nest.inputs)
        except Failure as failure:
            raise Failure(f"after {name}: {failure}") from failure
    return words


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--optimize-every", type=int, default=1, metavar="N", help="search only for every Nth nest")
    parser.add_argument("--hardware", action="store_true", help="run the forms in Verilator too")
    options = parser.parse_args()
    counts = run_seeds(options, lambda seed: check(seed, options), lambda seed: random_irregular_nest(seed).text)
    print(f"{counts['passed']} of {options.count} nests ran as written")
    print(", ".join(f"{counts[word]} {word}" for word in [*REWRITES, "apart"]))
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
