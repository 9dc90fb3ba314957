#!/usr/bin/env python3
"""Schedules random kernels, and holds each schedule against the simulator.

With --optimize, each is rewritten first, and held against the kernel as written.
"""

import random
import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from campaign import INPUTS, Failure, run, run_against, run_seeds, seed_parser
from edge_nests import nest_at_the_ends, nest_with_calls
from generator import random_kernel
from nests import Nest, random_nest
from optimized import can_compile, compiled_bits, most_buffer_bytes, spare_of

AWKWARD, CRAMPED = str(INPUTS / "awkward-target.mlir"), str(INPUTS / "cramped-target.mlir")
TARGETS = ["generic", "virtex2-hsla", "virtex2-fp32", "virtex2-reconfig", "at94k", AWKWARD, AWKWARD]
REGIONS = [str(INPUTS / f"{number}-regions-target.mlir") for number in ("two", "three")]
# Compiling takes longer than all other checks together, so only every so many kernels are.
COMPILE_EVERY = 7


def move_one_start(scheduled, chooser):
    starts = list(re.finditer(r"takt\.start = ([1-9]\d*)", scheduled))
    if not starts:
        return scheduled
    start = chooser.choice(starts)
    return scheduled[: start.start(1)] + str(int(start[1]) - 1) + scheduled[start.end(1) :]


def move_one_region(scheduled, chooser):
    """Moves an operation to another region, or leaves out a wait for a prefetch."""
    places = list(re.finditer(r'on "\w+" \{takt\.instance = (\d)|takt\.awaits = \[([^]]*)\]', scheduled))
    if not places:
        return scheduled
    place = chooser.choice(places)
    begin, end = place.span(place.lastindex)
    return scheduled[:begin] + (str(int(place[1] == "0")) if place[1] else "") + scheduled[end:]


def check(targets, seed):
    chooser = random.Random(seed)
    options = f"target={chooser.choice(targets)} effort=20 solver={chooser.choice(['auto', 'auto', 'learn'])}"
    options += chooser.choice(["", "", "", " pipeline=false"])
    schedule = ["takt-opt", f"--takt-hls={options}"]
    simulate = ["takt-sim", "--check", f"--seed={seed}"]
    scheduled = run(schedule, random_kernel(seed))
    run(simulate, scheduled)

    # What the verifier still accepts after tampering must still run correctly.
    tamper = move_one_region if targets is REGIONS and seed % 2 else move_one_start
    tampered = tamper(scheduled, chooser)
    if run(["takt-opt", "--takt-verify"], tampered, must_pass=False) is not None:
        run(simulate, tampered)
    if seed % 4 == 0 and run(schedule, scheduled) != scheduled:
        raise Failure("scheduling the schedule again gives another one")
    if seed % 4 == 1:
        run(["mlir-opt"], run(["takt-opt", "--takt-lift"], scheduled))


def kernel_to_optimize(seed):
    """Most are nests. The others try the optimiser on what it must leave alone."""
    if seed % 4 == 3:
        return Nest(random_kernel(seed // 4), {}, None, is_exact=False)
    return random_nest(seed)


def edge_kernel(seed):
    return nest_with_calls(seed) if seed % 3 == 2 else nest_at_the_ends(seed)


def simulated_cycles(printed):
    return int(re.search(r"@kernel: (\d+) cycles?", printed)[1])


def cycles_as_written(kernel, written, seed):
    """None where the optimiser promises nothing: for sizes that are not constant, or if it must unroll."""
    if "takt.unroll" in kernel.text:
        return None
    if stated := re.search(r"func\.func @kernel.*takt\.cycles = (\d+)", written):
        return int(stated[1])
    if "@rescale" in kernel.text:
        return simulated_cycles(run_against(kernel.text, written, seed))
    return None


def check_compiled(kernel, scheduled, seed):
    llvm = Path(shutil.which("mlir-runner")).resolve().parents[1]
    lift = ["takt-opt", "--takt-lift", "--mlir-print-local-scope"]
    before, after = (compiled_bits(run(lift, text), kernel, seed, llvm) for text in (kernel.text, scheduled))
    if before != after:
        raise Failure("mlir-runner gives other results than for the kernel as written")


def check_optimized(kernel_of, seed):
    """Returns what there is to count about the kernel."""
    kernel = kernel_of(seed)
    target = random.Random(seed).choice([*TARGETS[:-1], "virtex2-fp32", CRAMPED])
    options = f"target={target} effort=20"
    written = run(["takt-opt", f"--takt-hls={options}"], kernel.text)
    # The optimiser drops an invalid form with a remark, which would pass for a missed gain.
    scheduled = run(["takt-opt", f"--takt-hls={options} optimize=true"], kernel.text, forbidden="not valid MLIR")
    try:
        printed = run_against(kernel.text, scheduled, seed, *kernel.inputs())
        cycles, most = simulated_cycles(printed), cycles_as_written(kernel, written, seed)
        if most is not None and cycles > most:
            raise Failure(f"it takes {cycles} cycles, but {most} as written")
        if (needed := most_buffer_bytes(scheduled, kernel.text)) > spare_of(target):
            raise Failure(f"its buffers take {needed} bytes, but only {spare_of(target)} are spare")
        if kernel.sizes and scheduled.count("takt.lag ") < kernel.text.count("takt.lag "):
            raise Failure("a 'takt.lag' is lost")
        compiles = seed % COMPILE_EVERY == 0 and can_compile(kernel)
        if compiles:
            check_compiled(kernel, scheduled, seed)
    except (Failure, subprocess.CalledProcessError) as failure:
        raise Failure(f"with {options} optimize=true: {failure}") from failure
    return ["changed"] * (scheduled != written) + ["compiled"] * compiles


def main():
    parser = seed_parser(__doc__, count=200)
    parser.add_argument("--optimize", action="store_true", help="run loop nests too, and all with optimize=true")
    parser.add_argument("--edges", action="store_true", help="optimise nests with extreme bounds, or with rare calls")
    parser.add_argument("--regions", action="store_true", help="use targets with several regions")
    options = parser.parse_args()
    options.optimize |= options.edges
    if options.optimize:
        kernel_of = edge_kernel if options.edges else kernel_to_optimize
        counts = run_seeds(options, partial(check_optimized, kernel_of), lambda seed: kernel_of(seed).text)
    else:
        counts = run_seeds(options, partial(check, REGIONS if options.regions else TARGETS), random_kernel)
    print(f"{counts['passed']} of {options.count} kernels ran as in program order")
    if options.optimize:
        print(f"{counts['changed']} were changed, and {counts['compiled']} also ran in mlir-runner")
    sys.exit(counts["passed"] != options.count)


if __name__ == "__main__":
    main()
