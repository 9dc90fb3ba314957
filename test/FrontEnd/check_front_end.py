#!/usr/bin/env python3
"""Holds the front end against mlir-runner on seeded random functions, many to a process.

`takt-sim --against` cannot do that, since it lowers the original with the same front end.
"""

import argparse
import random
import re
import subprocess
import sys
from pathlib import Path

import loop_cases
import tensor_cases
import vector_cases
from cases import Case

sys.path.append(str(Path(__file__).parent.parent / "Sim"))
from check_with_runner import run, run_compiled

FAMILIES = {"loops": loop_cases, "vectors": vector_cases, "tensors": tensor_cases}
TOSA = "builtin.module(func.func(tosa-to-linalg-named,tosa-to-linalg,tosa-to-arith,tosa-to-tensor))"
UPSTREAM = """--convert-elementwise-to-linalg --convert-tensor-to-linalg --one-shot-bufferize
    --convert-linalg-to-loops --lower-affine --lower-vector-mask --convert-vector-to-scf=full-unroll
    --convert-vector-to-llvm"""
BATCH = 100


def draw(family, seed):
    case = Case(f"case{seed}", random.Random(seed))
    case.chooser.choice(FAMILIES[family].GENERATORS)(case)
    return case


def expected_of(cases, llvm):
    lines = [case.text(case.reference) for case in cases]
    lines += ["func.func private @printI64(i64)", "func.func private @printNewline()", "func.func @main() {"]
    for case in cases:
        lines.append(f"%{case.name} = call @{case.name}() : () -> i64")
        lines.append(f"call @printI64(%{case.name}) : (i64) -> ()\ncall @printNewline() : () -> ()")
    source = "\n".join([*lines, "return\n}"])
    if "tosa." in source:
        source = run(["mlir-opt", f"--pass-pipeline={TOSA}"], source)
    return run_compiled(source, llvm, UPSTREAM.split())


def results_of(cases, optimize):
    """None for a function that is refused, or whose run fails."""
    passes = ["--takt-front-end", f"--takt-hls=effort=1 optimize={str(optimize).lower()}"]
    try:
        scheduled = run(["takt-opt", *passes], "".join(case.text(case.subject) for case in cases))
        printed = run(["takt-sim", "--max-operations=1000000"], scheduled)
    except subprocess.CalledProcessError:
        if len(cases) == 1:
            return [None]
        return results_of(cases[: len(cases) // 2], optimize) + results_of(cases[len(cases) // 2 :], optimize)
    return [int(word) for word in re.findall(r"result 0 = (\S+)", printed)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=BATCH)
    parser.add_argument("--optimize", action="store_true", help="also run the optimiser")
    parser.add_argument("--llvm", default="/usr/lib/llvm-22")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one function")
    options = parser.parse_args()
    if options.show is not None:
        case = draw(options.family, options.show)
        print(case.text(case.subject))
        return
    seeds, wrong = range(options.first, options.first + options.count), 0
    for at in range(0, len(seeds), BATCH):
        cases = [draw(options.family, seed) for seed in seeds[at : at + BATCH]]
        expected, results = expected_of(cases, options.llvm), results_of(cases, options.optimize)
        for case, wanted, got in zip(cases, expected, results, strict=True):
            if got != wanted:
                wrong += 1
                print(f"{case.name}: takt-sim gives {got}, and mlir-runner {wanted}", flush=True)
    print(f"{len(seeds) - wrong} of {len(seeds)} agree")
    sys.exit(wrong > 0)


if __name__ == "__main__":
    main()
