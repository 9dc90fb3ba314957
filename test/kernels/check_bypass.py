#!/usr/bin/env python3
"""Forwards stores in random loops whose subscripts are data, and holds them against the loops as written.

The subscripts take few values, so that most accesses hit a recent one. A hazard is a second way to the same memory.
"""

import random
import sys
import tempfile

from campaign import run, run_against, run_seeds, seed_parser
from hardware import cosimulate


def kernel_of(seed):
    chooser = random.Random(f"bypass {seed}")
    rank, size = chooser.choice([1, 1, 2]), chooser.choice([2, 4, 8])
    kind = f"memref<{f'{size}x' * rank}i32>"
    lines, values = [], ["%key"]
    for number in range(3):
        lines += [
            f"%shift{number} = arith.constant {number} : i32",
            f"%moved{number} = arith.shrui %key, %shift{number} : i32",
            f"%masked{number} = arith.andi %moved{number}, %mask : i32",
            f"%at{number} = arith.index_cast %masked{number} : i32 to index",
        ]
    place = None
    steps = chooser.choice(["ls", "ls", "lls", "lsls", "sl", "lss", "slsl"])
    for number, step in enumerate(steps):
        if not place or chooser.random() < 0.4:
            array = "%view" if chooser.random() < 0.08 else "%bins"
            place = f"{array}[{', '.join(f'%at{chooser.randrange(3)}' for _ in range(rank))}] : {kind}"
        lines.append(f"%test{number} = arith.cmpi ult, {chooser.choice(values)}, {chooser.choice(values)} : i32")
        lines.append(f"%sum{number} = arith.addi {values[-1]}, {chooser.choice([*values, '%mask'])} : i32")
        is_conditional = len(values) > 1 and chooser.random() < 0.4
        if step == "s":
            store = f"memref.store %sum{number}, {place}"
            lines.append(f"scf.if %test{number} {{ {store} }}" if is_conditional else store)
            continue
        values.append(f"%value{number}")
        sides = f"{{ %x = memref.load {place} scf.yield %x : i32 }} else {{ scf.yield %key : i32 }}"
        load = f"scf.if %test{number} -> i32 {sides}" if is_conditional else f"memref.load {place}"
        lines.append(f"%value{number} = {load}")
    body = "\n".join(lines)
    return f"""func.func @kernel(%keys: memref<2x40xi32>, %bins: {kind}, %out: memref<2x40xi32>) {{
%mask = arith.constant {size - 1} : i32
%view = memref.reinterpret_cast %bins to offset: [0], sizes: {[size] * rank}, strides: {[size, 1][-rank:]}
  : {kind} to {kind}
affine.for %row = 0 to {chooser.choice([1, 2])} {{
affine.for %i = 0 to {chooser.choice([0, 1, 2, 3, 40, 40, 40, 40])} {{
%key = affine.load %keys[%row, %i] : memref<2x40xi32>
{body}
affine.store {values[-1]}, %out[%row, %i] : memref<2x40xi32>
}}
}}
return
}}
"""


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--hardware", action="store_true", help="also run each design in Verilator")
    options = parser.parse_args()

    def check(seed):
        kernel, target = kernel_of(seed), ["xc7z020", "ecp5", "generic"][seed % 3]
        alone = [f"--takt-rewrite=name=bypass factor={2 + seed % 2} target={target}", "--takt-hls=effort=10"]
        passes = alone if seed % 5 else [f"--takt-hls=target={target} optimize=true effort=20"]
        scheduled = run(["takt-opt", *passes], kernel)
        run_against(kernel, scheduled, seed)
        if options.hardware:
            with tempfile.TemporaryDirectory() as folder:
                cosimulate(scheduled, folder)
        return ["forwarded"] * ("takt.distance" in scheduled)

    counts = run_seeds(options, check, kernel_of)
    print(f"{counts['passed']} of {options.count} loops ran as written; {counts['forwarded']} forward their stores")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
