#!/usr/bin/env python3
"""Holds the fronts of so many random loops against those of a search that schedules every device."""

import json
import random
import sys
import tempfile
from pathlib import Path

from common import run
from explore import check_front

# Loads are quick, so that regions compete with static units.
TARGET = """takt.target "device" {
  takt.region "slot" {load = 30}
  takt.unit "add" {ops = ["arith.addf"], latency = 3, feed = 3, region = "slot", area = 2}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 2, region = "slot", area = 30}
  takt.unit "rest" {ops = ["arith.*"], latency = 0, area = 0}
  takt.memory "ram" {ports = 4, read = 1, write = 1}
  takt.processor "cpu" {latency = 20}
}"""


def random_loop(chooser):
    """Its operands repeat, and some of its results are invariant, neutral or never used."""
    values, body = ["%a", "%one", "%x", "%y"], []
    for index in range(chooser.randint(3, 6)):
        left, right = chooser.choice(values[-2:]), chooser.choice(values)
        kind = chooser.choice(["addf", "addf", "mulf", "mulf", "negf", "select"])
        if kind == "select":
            body.append(f"%c{index} = arith.cmpf olt, {left}, {right} : f32")
        operands = {"negf": left, "select": f"%c{index}, {left}, {right}"}.get(kind, f"{left}, {right}")
        body.append(f"%v{index} = arith.{kind} {operands} : f32")
        values.append(f"%v{index}")
    read, written = (chooser.choice(["%i", "%i", "%i + 1", "%i floordiv 2"]) for _ in range(2))
    return f"""func.func @loop(%a: f32, %xs: memref<32xf32>, %ys: memref<32xf32>) {{
      %one = arith.constant 1.0 : f32
      affine.for %i = 0 to 24 {{
        %x = affine.load %xs[%i] : memref<32xf32>
        %y = affine.load %ys[{read}] : memref<32xf32>
        {" ".join(body)}
        affine.store {values[-1]}, %ys[{written}] : memref<32xf32>
      }}
      return
    }}"""


def front_of(found):
    return [(point["area"], point["cycles"]) for point in found["points"]]


def main():
    seeds, pruned = int(sys.argv[1]), 0
    with tempfile.TemporaryDirectory() as folder:
        kernel, target = Path(folder) / "kernel.mlir", Path(folder) / "target.mlir"
        target.write_text(TARGET)
        command = ["takt-explore", str(kernel), f"--target={target}", "--max-count=3", "--max-regions=1", "-o", "-"]
        for seed in range(seeds):
            kernel.write_text(random_loop(random.Random(seed)))
            text = run(*command, "--threads=1")
            found, whole = json.loads(text), json.loads(run(*command, "--prune=false"))
            if text != run(*command, "--threads=9"):
                sys.exit(f"seed {seed}: the threads change the output")
            if whole["devices"]["unseen"] or whole["devices"]["failed"] or front_of(found) != front_of(whole):
                sys.exit(f"seed {seed}: {front_of(found)} instead of {front_of(whole)}, of {whole['devices']}")
            check_front(kernel, whole)
            pruned += found["devices"]["pruned"]
    print(f"{seeds} fronts agree; {pruned} devices were pruned")


if __name__ == "__main__":
    main()
