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


def kernel_of(seed):
    """The text, and the flags that give its inputs."""
    kind, number = seed % 4, seed // 4
    if kind == 0:
        return random_kernel(number), []
    if kind == 1:
        return control_kernel(number, has_cores=False), []
    if kind == 2:
        return Kernel(number).text(), []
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
