#!/usr/bin/env python3
"""Schedules random kernels, and holds each schedule against the simulator."""

import argparse
import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from generator import random_kernel

AWKWARD = str(Path(__file__).resolve().parent.parent / "Inputs" / "awkward-target.mlir")
TARGETS = ["generic", "virtex2-hsla", "virtex2-fp32", "virtex2-reconfig", "at94k", AWKWARD, AWKWARD]


class Failure(Exception):
    pass


def run(command, text, must_pass=True):
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode != 0 and (must_pass or done.returncode != 1):
        raise Failure(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr[:3000]}")
    return done.stdout if done.returncode == 0 else None


def move_one_start(scheduled, chooser):
    starts = list(re.finditer(r"takt\.start = ([1-9]\d*)", scheduled))
    if not starts:
        return scheduled
    start = chooser.choice(starts)
    return scheduled[: start.start(1)] + str(int(start[1]) - 1) + scheduled[start.end(1) :]


def check(seed):
    chooser = random.Random(seed)
    options = f"target={chooser.choice(TARGETS)} effort=20 solver={chooser.choice(['auto', 'auto', 'learn'])}"
    options += chooser.choice(["", "", "", " pipeline=false"])
    schedule = ["takt-opt", f"--takt-hls={options}"]
    simulate = ["takt-sim", "--check", f"--seed={seed}"]
    scheduled = run(schedule, random_kernel(seed))
    run(simulate, scheduled)

    # What the verifier still accepts after tampering must still run correctly.
    tampered = move_one_start(scheduled, chooser)
    if run(["takt-opt", "--takt-verify"], tampered, must_pass=False) is not None:
        run(simulate, tampered)
    if seed % 4 == 0 and run(schedule, scheduled) != scheduled:
        raise Failure("scheduling the schedule again gives another one")
    if seed % 4 == 1:
        run(["mlir-opt"], run(["takt-opt", "--takt-lift"], scheduled))


def report(seed):
    try:
        check(seed)
    except Failure as failure:
        print(f"kernel {seed}: {failure}", flush=True)
        return False
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--show", type=int, metavar="SEED", help="print one kernel instead")
    options = parser.parse_args()
    if options.show is not None:
        print(random_kernel(options.show), end="")
        return
    with ThreadPoolExecutor(options.jobs) as pool:
        passed = sum(pool.map(report, range(options.first, options.first + options.count)))
    print(f"{passed} of {options.count} kernels ran as in program order")
    sys.exit(passed != options.count)


if __name__ == "__main__":
    main()
