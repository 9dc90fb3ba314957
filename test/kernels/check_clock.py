#!/usr/bin/env python3
"""Holds random kernels of each kind against the simulator, on a target that times whole paths.

The verifier and the simulator know the rules by different code, so each must refuse what the other does.
"""

import random
import sys

from campaign import INPUTS, Failure, run, run_against, run_seeds, seed_parser
from check_kernels import move_one_start
from check_subscripts import Kernel
from control_generator import control_kernel
from generator import random_kernel
from nests import random_nest

CLOCKED = str(INPUTS / "clocked-target.mlir")
TAMPERINGS = 4


def index_kernel(seed):
    """Bounds, conditions and subscripts that divide and multiply counters, an argument and data."""
    chooser = random.Random(seed)

    def term(dims):
        total = " + ".join(chooser.sample([*dims, "s0", "s1"], chooser.randint(1, 2)))
        operator = chooser.choice(["mod", "floordiv", "ceildiv", "*"])
        return f"(({total} - {chooser.randint(0, 9)}) {operator} {chooser.choice(['3', '4', '7', 's0'])})"

    def mapped(dims, size):
        return f"affine_map<({', '.join(dims)})[s0, s1] -> ({term(dims)} mod {size})>"

    one, two, symbols = ["d0"], ["d0", "d1"], "[%n, %data]"
    basis = chooser.choice(["3, 5", "%n, 4", "6, %n"])
    return f"""func.func @kernel(%a: memref<16xi32>, %b: memref<16xi32>, %c: memref<16xi8>, %n: index) {{
  %byte = affine.load %c[0] : memref<16xi8>
  %data = arith.index_cast %byte : i8 to index
  affine.for %i = 0 to 5 {{
    affine.for %j = {mapped(one, 2)}(%i){symbols} to {mapped(one, chooser.choice([7, 8]))}(%i){symbols} {{
      %from = affine.apply {mapped(two, chooser.choice([13, 16]))}(%i, %j){symbols}
      %value = affine.load %a[%from] : memref<16xi32>
      %index = arith.index_cast %value : i32 to index
      %digits:3 = affine.delinearize_index %index into ({basis}) : index, index, index
      %joined = affine.linearize_index [%digits#2, %digits#1] by (%n) : index
      %to = affine.apply affine_map<(d0, d1) -> ((d0 + d1) mod 16)>(%joined, %digits#0)
      affine.if affine_set<(d0, d1)[s0, s1] : ({term(two)} + 1 >= 0, 9 - {term(two)} >= 0)>(%i, %j){symbols} {{
        %old = memref.load %b[%to] : memref<16xi32>
        affine.store %old, %a[(%i + %j + symbol(%data)) mod 11] : memref<16xi32>
      }}
      memref.store %value, %b[%to] : memref<16xi32>
    }}
  }}
  return
}}
"""


def kernel_of(seed):
    """The text, and the flags that give its inputs."""
    kind, number = seed % 5, seed // 5
    if kind == 0:
        return random_kernel(number), []
    if kind == 1:
        return control_kernel(number, has_cores=False), []
    if kind == 2:
        return Kernel(number).text(), []
    if kind == 3:
        return index_kernel(number), ["--arg=3=3"]
    nest = random_nest(number)
    return nest.text, nest.inputs()


def check(seed):
    chooser = random.Random(seed)
    kernel, inputs = kernel_of(seed)
    options = f"target={CLOCKED} effort=20" + chooser.choice(["", "", " pipeline=false", " optimize=true"])
    schedule = ["takt-opt", f"--takt-hls={options}"]
    scheduled = run(schedule, kernel)
    run(["takt-opt", "--takt-verify"], scheduled)
    run_against(kernel, scheduled, seed, *inputs)
    if "optimize" not in options and seed % 3 == 0 and run(schedule, scheduled) != scheduled:
        raise Failure("scheduling the schedule again gives another one")
    counts = []
    for _ in range(TAMPERINGS):
        tampered = move_one_start(scheduled, chooser)
        simulate = ["takt-sim", "--check", f"--seed={seed}", *inputs]
        if run(["takt-opt", "--takt-verify"], tampered, must_pass=False) is not None:
            run(simulate, tampered)
        elif run(simulate, tampered, must_pass=False) is None:
            counts.append("refused")
    return counts


def main():
    options = seed_parser(__doc__, count=100).parse_args()
    counts = run_seeds(options, check, lambda seed: kernel_of(seed)[0])
    print(f"{counts['passed']} of {options.count} kernels ran as in program order")
    print(f"{counts['refused']} tampered schedules were refused by both")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
