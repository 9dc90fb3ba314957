#!/usr/bin/env python3
"""Builds hardware for the kernels of all generators, holds it against the simulator, and lints it."""

import random
import re
import shlex
import sys
import tempfile
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import check_control
import check_nests
import check_regions
import check_subscripts
from campaign import Failure, run, run_seeds, seed_parser
from check_kernels import CRAMPED, REGIONS, TARGETS, kernel_to_optimize
from check_partitions import MEMORIES, PartitionWriter
from generator import random_kernel
from hardware import cosimulate

# The generators also write what hardware cannot do. Beyond this share, refusals would hide faults.
MOST_REFUSED = 0.2
# Enough for a start in the cycle of `done`, a late one, and one while the regions load.
RUNS = 4
REFUSAL = r"(?:cannot build hardware for|Icarus cannot call|a run of \d+ cycles is (?=too long for Icarus)) ?(.*)"


@dataclass
class Case:
    text: str
    # Of --takt-hls, and of takt-rtl.
    options: str
    inputs: list[str] = field(default_factory=list)


def written(targets, seed):
    chooser = random.Random(seed)
    return Case(random_kernel(seed), f"target={chooser.choice(targets)}" + " pipeline=false" * (seed % 4 == 3))


def optimized(seed):
    kernel, target = kernel_to_optimize(seed), random.Random(seed).choice([*TARGETS, "xc7z020", CRAMPED])
    return Case(kernel.text, f"target={target} optimize=true", kernel.inputs())


def nests(seed):
    kernel, target = check_nests.kernel_and_target(seed)
    return Case(kernel, f"target={target}")


def control(seed):
    options = f"target={check_control.target_of(seed)}" + " optimize=true" * (seed % 5 == 4)
    return Case(check_control.kernel_of(seed), options)


def partitions(seed):
    return Case(PartitionWriter(seed).kernel(), f"target={MEMORIES}" + " optimize=true" * (seed % 8 == 7))


def subscripts(seed):
    return Case(check_subscripts.Kernel(seed).text(), "target=generic" + " optimize=true" * (seed % 3 == 2))


def loads(seed):
    return Case(check_regions.mixed_text(seed), "optimize=true" * (seed % 4 == 3))


KINDS = {
    "written": partial(written, TARGETS),
    "optimized": optimized,
    "nests": nests,
    "control": control,
    "partitions": partitions,
    "subscripts": subscripts,
    "regions": partial(written, REGIONS),
    "loads": loads,
}


def commands_and_text(seed):
    """The kinds take turns. Gives the command that schedules the kernel, and the options of takt-rtl."""
    turn, kind = divmod(seed, len(KINDS))
    case = list(KINDS.values())[kind](turn)
    # The others are its callees, or helpers that it has no use for.
    function = "nests" if "func.func @nests" in case.text else "kernel"
    inputs = [f"--function={function}", f"--seed={seed}", f"--runs={RUNS}", *case.inputs]
    return ["takt-opt", f"--takt-hls=effort=20 {case.options}".strip()], inputs, case.text


def text_of(seed):
    schedule, inputs, text = commands_and_text(seed)
    return f"// {shlex.join(schedule)} | takt-rtl - -o rtl --cosim {shlex.join(inputs)}\n{text}"


def check(keep, simulator, seed):
    """Returns the reason if takt-rtl refuses the kernel."""
    schedule, inputs, _ = commands_and_text(seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep / str(seed) if keep else Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        scheduled = run(schedule, text_of(seed))
        (folder / "kernel.mlir").write_text(text_of(seed))
        (folder / "scheduled.mlir").write_text(scheduled)
        try:
            cosimulate(scheduled, folder, [*inputs, f"--simulator={simulator}"])
        except Failure as failure:
            refusal = re.match(rf".* exited with 1:\n(?s:.*?)error: {REFUSAL}", str(failure))
            if not refusal:
                raise Failure(f"({list(KINDS)[seed % len(KINDS)]}) {failure}") from failure
            return [refusal[1]]
    return []


def main():
    parser = seed_parser(__doc__, count=40)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave each kernel and its design there")
    parser.add_argument("--simulator", choices=["verilator", "icarus"], default="verilator")
    options = parser.parse_args()
    refusals = run_seeds(options, partial(check, options.keep, options.simulator), text_of)
    passed, refused = refusals.pop("passed", 0), refusals.total()
    print(f"{passed - refused} of {options.count} kernels agree in {options.simulator.title()} and pass the linter")
    print(f"{options.count - passed} failed, and {refused} were refused")
    for reason, count in refusals.most_common():
        print(f"{count:6} for {reason}")
    if refused > MOST_REFUSED * options.count:
        sys.exit(f"more than {MOST_REFUSED:.0%} were refused")
    sys.exit(passed != options.count)


if __name__ == "__main__":
    main()
