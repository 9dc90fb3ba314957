#!/usr/bin/env python3
"""Runs every scalar operation on edge values in takt-sim and in mlir-runner, and compares the bits."""

import itertools
import re
import sys
from pathlib import Path

from check_with_runner import run, run_compiled
from edge_values import FLOATS, is_nan, width
from operation_cases import all_groups

# The simulator refuses these, as refusals.mlir shows; constants are in constants.mlir.
ELSEWHERE = {"arith.constant", "arith.scaling_extf", "arith.scaling_truncf"}
POWERS = ["--convert-math-to-funcs=min-width-of-fpowi-exponent=64"]
# The masks with which LLVM tests for these classes.
FLOAT_CLASSES = {"math.isinf": 0x204, "math.isnormal": 0x108}
# One unit without limits, so that scheduling takes no time.
TARGET = """takt.target "any" {
  takt.unit "all" {ops = ["arith.*", "math.*"], latency = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}"""
PRINTER = """func.func private @printU64(i64)
func.func private @printNewline()
func.func @print(%words: memref<?xi128>) {
  %zero = arith.constant 0 : index
  %shift = arith.constant 64 : i128
  %size = memref.dim %words, %zero : memref<?xi128>
  affine.for %i = 0 to %size {
    %word = affine.load %words[%i] : memref<?xi128>
    %top = arith.shrui %word, %shift : i128
    %high = arith.trunci %top : i128 to i64
    %low = arith.trunci %word : i128 to i64
    func.call @printU64(%high) : (i64) -> ()
    func.call @printNewline() : () -> ()
    func.call @printU64(%low) : (i64) -> ()
    func.call @printNewline() : () -> ()
  }
  return
}"""


def convert(lines, value, *kinds):
    """Casts `value` from each of `kinds` to the next, and returns the name of the last."""
    for source, target in itertools.pairwise(kinds):
        if source == target:
            continue
        if "index" in (source, target):
            cast = "index_cast"
        elif width(source) == width(target):
            cast = "bitcast"
        else:
            cast = "extui" if width(source) < width(target) else "trunci"
        lines.append(f"%t{len(lines)} = arith.{cast} {value} : {source} to {target}")
        value = f"%t{len(lines) - 1}"
    return value


def function(name, group):
    """It returns the bits of all results, row by row."""
    table = f"memref<{len(group.rows)}x{len(group.kinds)}xi128>"
    per_row = sum(len(results) for _, results in group.operations)
    out = f"memref<{len(group.rows) * per_row}xi128>"
    lines = [
        f"memref.global constant @{name}_rows : {table} = dense<{[list(row) for row in group.rows]}>",
        f"func.func @{name}() -> memref<?xi128> {{",
        f"%rows = memref.get_global @{name}_rows : {table}",
        f"%out = memref.alloc() : {out}",
        f"affine.for %i = 0 to {len(group.rows)} {{",
    ]
    operands = []
    for index, kind in enumerate(group.kinds):
        lines.append(f"%in{index} = affine.load %rows[%i, {index}] : {table}")
        operands.append(convert(lines, f"%in{index}", "i128", f"i{width(kind)}", kind))
    column = 0
    for text, results in group.operations:
        names = [f"%r{column + index}" for index in range(len(results))]
        lines.append(f"{', '.join(names)} = " + re.sub(r"%x(\d)", lambda found: operands[int(found[1])], text))
        for result, kind in zip(names, results, strict=True):
            word = convert(lines, result, kind, f"i{width(kind)}", "i128")
            lines.append(f"affine.store {word}, %out[%i * {per_row} + {column}] : {out}")
            column += 1
    lines += ["}", f"%all = memref.cast %out : {out} to memref<?xi128>", "return %all : memref<?xi128>", "}"]
    return "\n".join(lines)


def simulated(source):
    scheduled = run(["takt-opt", "--takt-hls=solver=list"], f"{TARGET}\n{source}")
    rows = re.findall(r"result 0 = \[(.*)\]", run(["takt-sim", "--check"], scheduled))
    return [int(word) % 2**128 for row in rows for word in row.split(",")]


def spell_out(source):
    """Rewrites the operations that MLIR lowers wrongly or not at all."""
    for name, mask in FLOAT_CLASSES.items():
        test = rf'"llvm.intr.is.fpclass"(\1) {{bit = {mask} : i32}} : (\2) -> i1'
        source = re.sub(rf"{name} (%\w+) : (\w+)", test, source)
    # The expansion in MLIR 22 swaps the two bounds.
    return re.sub(
        r"(%\w+) = math.clampf (%\w+) to \[(%\w+), (%\w+)\] : (\w+)",
        r"\1_capped = arith.minimumf \2, \4 : \5\n\1 = arith.maximumf \1_capped, \3 : \5",
        source,
    )


def compiled(source, names, passes, llvm):
    calls = [
        f"%{name} = func.call @{name}() : () -> memref<?xi128>\nfunc.call @print(%{name}) : (memref<?xi128>) -> ()"
        for name in names
    ]
    program = "\n".join([spell_out(source), PRINTER, "func.func @main() {", *calls, "return", "}"])
    halves = run_compiled(program, llvm, passes)
    return [high << 64 | low for high, low in zip(halves[::2], halves[1::2], strict=True)]


def differences(groups, passes, llvm):
    names = [f"group{index}" for index in range(len(groups))]
    source = "\n".join(map(function, names, groups))
    cases = (
        (text, kind, row)
        for group in groups
        for row in group.rows
        for text, results in group.operations
        for kind in results
    )
    for (text, kind, row), got, wanted in zip(
        cases, simulated(source), compiled(source, names, passes, llvm), strict=True
    ):
        # IEEE 754 leaves the sign and the payload of a NaN open.
        if got != wanted and not (kind in FLOATS and is_nan(got, kind) and is_nan(wanted, kind)):
            yield f"{text} on {', '.join(map(hex, row))}: takt-sim gives {got:#x}, mlir-runner {wanted:#x}"


def untested(groups, llvm):
    """The operations that MLIR has, and no group tries."""
    headers = [
        Path(llvm, "include/mlir/Dialect", name) for name in ("Arith/IR/ArithOps.h.inc", "Math/IR/MathOps.h.inc")
    ]
    known = set(re.findall(r'StringLiteral\("((?:arith|math)\.\w+)"\)', "".join(map(Path.read_text, headers))))
    assert known > ELSEWHERE
    return known - ELSEWHERE - {text.split()[0] for group in groups for text, _ in group.operations}


def main(llvm):
    groups = [group for group in all_groups() if group.rows]
    faults = [f"{name} is not tested" for name in sorted(untested(groups, llvm))]
    faults += differences([group for group in groups if not group.uses_libm], POWERS, llvm)
    faults += differences([group for group in groups if group.uses_libm], ["--convert-math-to-libm"], llvm)
    if faults:
        sys.exit("\n".join(faults))
    print(sum(len(group.rows) * len(group.operations) for group in groups), "cases agree")


if __name__ == "__main__":
    main(*sys.argv[1:])
