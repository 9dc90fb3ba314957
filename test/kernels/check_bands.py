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


def cycles_in(scheduled):
    found = re.search(r"func\.func .*takt\.cycles = (\d+)", scheduled)
    return found and int(found[1])


def search(kernel, chooser):
    options = " ".join(f"{name}=true" for name in ("partition-arguments", "reassociate") if chooser.random() < 0.3)
    scheduled = run(["takt-opt", f"--takt-hls=optimize=true effort=20 {options}"], kernel.text, forbidden="warning")
    if most_buffer_bytes(scheduled, kernel.text) > kernel.spare:
        raise Failure("the buffers exceed the spare memory")
    before, after = cycles_in(run(["takt-opt", "--takt-hls=effort=20"], kernel.text)), cycles_in(scheduled)
    if before and after and after > before:
        raise Failure(f"{before} cycles have become {after}")
    return scheduled


def rewrite(kernel, chooser):
    names = [*chooser.choice([[], [], ["copy-operands"], ["copy-tiles"]]), chooser.choice(["widen", "interleave"])]
    text, changed = run(["takt-opt", "--takt-rewrite=name=simplify"], kernel.text), []
    for name in names:
        before, text = text, run(["takt-opt", f"--takt-rewrite=name={name} factor={chooser.randint(1, 4)}"], text)
        # Every kernel fills an array, which always gets its stores unrolled.
        changed += [name] * (text.count("affine.load") > before.count("affine.load"))
    return run(["takt-opt", "--takt-rewrite=name=mark-loops", "--takt-hls=effort=5"], text), changed


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--hardware", action="store_true", help="also run each design in Verilator")
    options = parser.parse_args()

    def check(seed):
        kernel = random_band(seed)
        chooser = random.Random(seed)
        scheduled, changed = rewrite(kernel, chooser) if seed % 3 else (search(kernel, chooser), [])
        run_against(kernel.text, scheduled, seed, f"--arg=0={kernel.size}")
        if options.hardware:
            with tempfile.TemporaryDirectory() as folder:
                cosimulate(scheduled, folder, [f"--arg=0={kernel.size}"])
        return changed

    counts = run_seeds(options, check, lambda seed: random_band(seed).text)
    print(f"{counts['passed']} of {options.count} kernels ran as written")
    print(", ".join(f"{name}: {counts[name]}" for name in ("widen", "interleave", "copy-operands", "copy-tiles")))
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
