#!/usr/bin/env python3
"""Schedules random flattened nests with unrolled bodies, and holds them against the simulator.

Their accesses fall into lanes, under conditions that often just agree and often just differ. Some
reach into a neighbouring lane, or have another stride.
"""

import random
import re
import sys

from campaign import run, run_against, run_seeds, seed_parser

TYPE = "memref<8x64xf32>"


def guard(rng, width):
    """The head of an affine.if."""
    conditions = [
        "k == 0",
        f"k - {rng.randint(1, 2)} == 0",
        f"k * {width} - {rng.randint(0, 2 * width)} >= 0",
        f"{rng.randint(0, 3 * width)} - d * {width} >= 0",
        f"{rng.randint(0, 5 * width)} - d * {width} - k * {width} >= 0",
    ]
    chosen = rng.sample(conditions, rng.choice([1, 1, 2]))
    operands = "%d, %k" if rng.random() < 0.1 else "%k, %d"
    return f"affine.if affine_set<(k, d) : ({', '.join(chosen)})>({operands})"


def kernel(seed):
    rng = random.Random(seed)
    width, depth = rng.randint(5, 8), rng.randint(2, 5)
    row = rng.choice(["0", "%i", "%k", "%d"])
    column = rng.choice([f"%d * {width}", f"%d * {width}", f"%k * {width}", f"(%d + %k) * {width}", "0"])
    guards = [guard(rng, width) for _ in range(2)]

    def place(lane):
        odd = rng.choice([" + 1", f" + {width}", " + %k", " + %d * 2"]) if rng.random() < 0.06 else ""
        return f"%a[{row}, {column} + {lane}{odd}] : {TYPE}"

    def head():
        return rng.choice([*guards, guard(rng, width)])

    partition = rng.choice(["none", f"cyclic {width}", f"cyclic {width}", f"cyclic {2 * width}", "complete"])
    lines = [f'func.func @kernel(%a: {TYPE} {{takt.partition = ["none", "{partition}"]}}, %x: f32) {{']
    lines += [f"affine.for %{name} = 0 to {trips} {{" for name, trips in (("i", 2), ("k", 3), ("d", depth))]
    guarded = rng.choice([0, 0.5, 1])
    for lane in range(width):
        if rng.random() < guarded:
            sides = [f"%l{lane} = affine.load {place(lane)}\naffine.yield %l{lane} : f32", "affine.yield %x : f32"]
            rng.shuffle(sides)
            lines.append(f"%v{lane} = {head()} -> f32 {{\n{sides[0]}\n}} else {{\n{sides[1]}\n}}")
        else:
            lines.append(f"%v{lane} = affine.load {place(lane)}")
        # The product comes late, so the load has time to spare.
        lines.append(f"%p{lane} = arith.mulf %x, {f'%v{lane - 1}' if lane else '%x'} : f32")
        lines.append(f"%s{lane} = arith.addf %v{lane}, %p{lane} : f32")
        store = f"affine.store %s{lane}, {place(lane)}"
        lines.append(f"{head()} {{\n{store}\n}}" if rng.random() < guarded else store)
    return "\n".join([target(rng), *lines, "}", *["} {takt.flatten = true}"] * 2, "return", "}", ""])


def target(rng):
    return f"""takt.target "wide" {{
takt.unit "add" {{ops = ["arith.addf"], latency = {rng.randint(1, 5)}, count = {rng.choice([3, 8, 8])}}}
takt.unit "mul" {{ops = ["arith.mulf"], latency = {rng.randint(1, 5)}, count = 8}}
takt.memory "ram" {{ports = 2, read = {rng.randint(1, 2)}, write = 1}}
}}"""


def check(seed):
    """Returns "waits" if some rows have a gap."""
    scheduled = run(["takt-opt", "--takt-hls=effort=5"], kernel(seed))
    run_against(kernel(seed), scheduled, seed)
    return ["waits"] * bool(re.search(r"takt\.gap = [1-9]", scheduled))


def main():
    options = seed_parser(__doc__, count=200).parse_args()
    counts = run_seeds(options, check, kernel)
    print(f"{counts['passed']} of {options.count} kernels ran as in program order")
    print(f"{counts['waits']} have a gap, and {counts['passed'] - counts['waits']} none")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
