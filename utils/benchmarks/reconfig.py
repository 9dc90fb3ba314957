#!/usr/bin/env python3
"""Measures gaps and proofs for one reconfigurable region at real load times."""

import argparse
import json
import tempfile
from pathlib import Path

from common import Json, is_proved, number, print_header, print_row, require_agreement, run, solve
from scale import fft

Block = tuple[str, Json]


def reconfigured_blocks(kernel: str) -> list[Block]:
    """The problem and the result of each block that needs two units or more."""
    with tempfile.TemporaryDirectory() as folder:
        run("takt-opt", "-", f"--takt-hls=target=virtex2-reconfig dump-problems={folder}", given=kernel)
        blocks = []
        for path in sorted(Path(folder).glob("*.problem.json")):
            problem = path.read_text(encoding="utf-8")
            result = path.with_name(path.name.replace(".problem.", ".result.")).read_text(encoding="utf-8")
            if len({task["config"] for task in json.loads(problem)["tasks"] if "config" in task}) > 1:
                blocks.append((problem, json.loads(result)))
        return blocks


def gap(result: Json) -> float:
    """Of the interval in a loop and else of the length, in percent of the bound."""
    value, bound = ("interval", "interval_bound") if "interval" in result else ("objective", "bound")
    return float(100 * (result[value] / result[bound] - 1))


def print_gaps(name: str, kernel: str) -> None:
    if results := [result for _, result in reconfigured_blocks(kernel)]:
        tasks = max(len(result["tasks"]) for result in results)
        seconds = sum(result["seconds"] for result in results)
        print_row(name, len(results), tasks, f"{max(map(gap, results)):.2f}", number(seconds))


def measure_gaps(folder: Path | None) -> None:
    print_header("takt-opt at default effort:", "kernel", "blocks", "most tasks", "worst gap, %", "seconds")
    for path in sorted(folder.glob("*.mlir")) if folder else []:
        for factor in (4, 16):
            unroll = f"--pass-pipeline=builtin.module(func.func(affine-loop-unroll{{unroll-factor={factor}}}))"
            print_gaps(f"{path.stem} x {factor}", run("takt-opt", str(path), unroll))
    for size in (16, 64, 256, 1024):
        print_gaps(f"FFT {size}", fft(size).text())


def measure_proofs(folder: Path | None, kernels: list[Path], most_tasks: int) -> None:
    problems = {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.json") if folder else [])}
    problems = {name: text for name, text in problems.items() if len(json.loads(text)["tasks"]) <= most_tasks}
    for path in kernels:
        for index, (problem, result) in enumerate(reconfigured_blocks(path.read_text(encoding="utf-8"))):
            if "interval" not in result:
                problems[f"{path.stem}, block {index}"] = problem
    runs = [(solver, warm) for solver in ("ilp", "bnb") for warm in ("true", "false")]
    columns = (solver if warm == "true" else f"{solver}, no warm start" for solver, warm in runs)
    print_header("Seconds to a proof:", "problem", "length", *columns)
    for name, problem in problems.items():
        reference = solve(problem)
        results = [solve(problem, f"--solver={solver}", f"--warm-start={warm}") for solver, warm in runs]
        require_agreement([reference, *results])
        seconds = (number(result["seconds"]) if is_proved(result) else "open" for result in results)
        print_row(name, reference.get("objective", reference["status"]), *seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernels", type=Path, help="a folder of MLIR kernels to unroll")
    parser.add_argument("--problems", type=Path, help="a folder of problems to prove")
    parser.add_argument("--most-tasks", type=int, default=20, help="leaves out larger problems of that folder")
    parser.add_argument("--prove", type=Path, nargs="*", default=[], help="MLIR kernels whose blocks to prove")
    parser.add_argument("--only", choices=("gaps", "proofs"))
    options = parser.parse_args()
    if options.only != "proofs":
        measure_gaps(options.kernels)
    if options.only != "gaps":
        measure_proofs(options.problems, options.prove, options.most_tasks)


if __name__ == "__main__":
    main()
