#!/usr/bin/env python3
"""Measures large inputs, large times, and how closely time limits are met."""

import argparse
import json
import re
import subprocess
import tempfile
import time
from pathlib import Path

from common import Json, generate, number, print_header, print_row, solve


class Kernel:
    """A function of straight-line code on memrefs of f32."""

    def __init__(self, memrefs: list[str], size: int) -> None:
        self.memrefs, self.kind = memrefs, f"memref<{size}xf32>"
        self.lines: list[str] = []

    def add(self, operation: str) -> str:
        self.lines.append(f"%{len(self.lines)} = {operation}")
        return f"%{len(self.lines) - 1}"

    def load(self, memref: str, index: int) -> str:
        return self.add(f"affine.load %{memref}[{index}] : {self.kind}")

    def store(self, value: str, memref: str, index: int) -> None:
        self.lines.append(f"affine.store {value}, %{memref}[{index}] : {self.kind}")

    def compute(self, name: str, left: str, right: str) -> str:
        return self.add(f"arith.{name} {left}, {right} : f32")

    def text(self) -> str:
        arguments = ", ".join(f"%{name}: {self.kind}" for name in self.memrefs)
        return "\n".join([f"func.func @kernel({arguments}) {{", *self.lines, "return", "}"])


def fft(size: int) -> Kernel:
    """Radix 2, with each stage in place."""
    kernel = Kernel(["re", "im", "cos", "sin"], size)
    for half in (1 << stage for stage in range(size.bit_length() - 1)):
        for low in (index for index in range(size) if not index & half):
            twiddle = low % half * size // (2 * half)
            cos, sin = kernel.load("cos", twiddle), kernel.load("sin", twiddle)
            re, im = kernel.load("re", low + half), kernel.load("im", low + half)
            turned = {
                "re": kernel.compute("subf", kernel.compute("mulf", re, cos), kernel.compute("mulf", im, sin)),
                "im": kernel.compute("addf", kernel.compute("mulf", re, sin), kernel.compute("mulf", im, cos)),
            }
            for part, value in turned.items():
                other = kernel.load(part, low)
                kernel.store(kernel.compute("addf", other, value), part, low)
                kernel.store(kernel.compute("subf", other, value), part, low + half)
    return kernel


def matrix_product(size: int) -> Kernel:
    kernel = Kernel(["a", "b", "c"], size * size)
    for row in range(size):
        for column in range(size):
            total = kernel.load("c", row * size + column)
            for inner in range(size):
                factors = kernel.load("a", row * size + inner), kernel.load("b", inner * size + column)
                total = kernel.compute("addf", total, kernel.compute("mulf", *factors))
            kernel.store(total, "c", row * size + column)
    return kernel


def timed(text: str, tool: str, *options: str) -> tuple[str, str, str]:
    """The output of a whole process, its seconds and its peak MiB."""
    with tempfile.TemporaryDirectory() as folder:
        source, result, peak = (Path(folder, name) for name in ("input", "output", "peak"))
        source.write_text(text, encoding="utf-8")
        begin = time.perf_counter()
        subprocess.run(["time", "-f", "%M", "-o", peak, tool, source, "-o", result, *options], check=True)
        seconds = time.perf_counter() - begin
        return result.read_text(encoding="utf-8"), number(seconds), number(int(peak.read_text()) / 1024)


def measure_kernels() -> None:
    print_header("takt-opt at default effort:", "kernel", "operations", "target", "seconds", "MiB", "length", "gap, %")
    kernels = {f"FFT {size}": fft(size) for size in (8, 16, 128, 256, 1024)}
    kernels |= {f"matrix product {size}": matrix_product(size) for size in (4, 14, 30)}
    for name, kernel in kernels.items():
        for target in ("generic", "virtex2-fp32"):
            output, seconds, memory = timed(kernel.text(), "takt-opt", f"--takt-hls=target={target}")
            bound, length = (int(re.findall(rf"takt\.{field} = (\d+)", output)[0]) for field in ("bound", "length"))
            print_row(name, len(kernel.lines), target, seconds, memory, length, f"{100 * (length / bound - 1):.2f}")


def stretched(problem: Json, factor: int) -> str:
    def scaled(item: Json) -> Json:
        fields = ("duration", "latency", "release", "deadline", "due", "min", "max", "transfer")
        return {key: value * factor if key in fields else value for key, value in item.items()}

    tasks = [scaled({"duration": 1, **task}) for task in problem["tasks"]]
    return json.dumps({**problem, "tasks": tasks, "lags": [scaled(lag) for lag in problem["lags"]]})


def measure_large_problems() -> None:
    print_header("takt-sched:", "problem", "tasks", "seconds", "MiB", "status")
    problems = {"periodic at 0.9": generate("chains", 2, resources=800, periods=5)}
    for family, text in (
        ("delays", generate("delays", 5, tasks=60, processors=3, backward=10)),
        ("late-work", generate("late-work", 1, tasks=28, processors=3)),
        ("parallel", generate("parallel", 1, tasks=60, processors=3)),
    ):
        problems |= {family: text, f"{family}, times a million": stretched(json.loads(text), 10**6)}
    for name, text in problems.items():
        output, seconds, memory = timed(text, "takt-sched", "--time-limit=7")
        print_row(name, len(json.loads(text)["tasks"]), seconds, memory, json.loads(output)["status"])


def measure_limits() -> None:
    limits = (0.05, 0.3, 2)
    print_header("Seconds taken under a time limit:", "solver", "tasks", *map(str, limits))
    late = generate("late-work", 1, tasks=150, processors=4, strength=10)
    delays = generate("delays", 0, tasks=300, processors=20, forward=900, backward=5)
    cases = [("auto", late), ("learn", late), ("late-work", late), ("ilp", delays), ("bnb", delays)]
    cases.append(("list", generate("delays", 0, tasks=2000, forward=6000, backward=0, processors=100)))
    cases.append(("two-processor", generate("two-processor", 1, first=1000, second=1000, both=1000, spread=100)))
    cases.append(("periodic", generate("chains", 1, utilization=100, resources=30, periods=5)))
    for solver, text in cases:
        results = [solve(text, f"--solver={solver}", f"--time-limit={limit}") for limit in limits]
        print_row(solver, len(json.loads(text)["tasks"]), *(number(result["seconds"]) for result in results))


def main() -> None:
    parts = {"kernels": measure_kernels, "problems": measure_large_problems, "limits": measure_limits}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    for name, measure in parts.items():
        if only in (None, name):
            measure()


if __name__ == "__main__":
    main()
