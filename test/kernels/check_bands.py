#!/usr/bin/env python3
"""Widens random bands, by the search or by rewrites alone, and holds them against the nests as written."""

import random
import re
import sys
import tempfile

from bands import random_band
from campaign import Failure, run, run_against, run_seeds, seed_parser
from hardware import cosimulate
from optimized import most_buffer_bytes

# What the search must be seen to do, by a word of its remarks.
STEPS = ["unrolled", "as a tree", "take turns", "within the pipeline", "copied"]


def cycles_in(scheduled):
    found = re.search(r"func\.func .*takt\.cycles = (\d+)", scheduled)
    return found and int(found[1])


def search(kernel, chooser):
    options = " ".join(f"{name}=true" for name in ("partition-arguments", "reassociate") if chooser.random() < 0.3)
    with tempfile.NamedTemporaryFile("r") as remarks:
        command = f"takt-opt '--takt-hls=optimize=true explain=true effort=50 {options}' 2>{remarks.name}"
        scheduled, said = run(["sh", "-c", command], kernel.text), remarks.read()
    if "warning" in said:
        raise Failure(said)
    if most_buffer_bytes(scheduled, kernel.text) > kernel.spare:
        raise Failure("the buffers exceed the spare memory")
    before, after = cycles_in(run(["takt-opt", "--takt-hls=effort=50"], kernel.text)), cycles_in(scheduled)
    if before and after and after > before:
        raise Failure(f"{before} cycles have become {after}")
    return scheduled, [step for step in STEPS if step in said]


def rewrite(kernel, chooser):
    names = [*chooser.choice([[], [], ["copy-operands"], ["copy-tiles"]]), chooser.choice(["widen", "interleave"])]
    passes = [f"--takt-rewrite=name={name} factor={chooser.randint(1, 4)}" for name in names]
    return run(["takt-opt", *passes, "--takt-rewrite=name=mark-loops", "--takt-hls=effort=5"], kernel.text), []


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--hardware", action="store_true", help="also run each design in Verilator")
    options = parser.parse_args()

    def check(seed):
        kernel = random_band(seed)
        scheduled, steps = (rewrite if seed % 2 else search)(kernel, random.Random(seed))
        run_against(kernel.text, scheduled, seed, f"--arg=0={kernel.size}")
        if options.hardware:
            with tempfile.TemporaryDirectory() as folder:
                cosimulate(scheduled, folder, [f"--arg=0={kernel.size}"])
        return steps

    counts = run_seeds(options, check, lambda seed: random_band(seed).text)
    print(f"{counts['passed']} of {options.count} kernels ran as written")
    print(", ".join(f"{step}: {counts[step]}" for step in STEPS))
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
