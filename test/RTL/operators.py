#!/usr/bin/env python3
"""Runs every scalar operation on edge values in Verilator, with the cases that hold the simulator right."""

import itertools
import random
import re
import sys
import tempfile
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("kernels", "Sim")]

from campaign import run
from check_operations import convert
from edge_values import FLOATS, signed, width
from hardware import cosimulate
from operation_cases import NARROW, affine_group, float_groups, integer_groups, to_integer

# The unit tests try the values of float units. Here it is their printed text that counts.
FLOAT_ROWS = 100


def has_hardware(text, kinds):
    if text.startswith("math.ipowi"):
        return False
    return not FLOATS.keys() & kinds or all(kind in NARROW if kind in FLOATS else width(kind) <= 64 for kind in kinds)


def groups_of(kind):
    if kind == "affine":
        return [affine_group()]
    if kind not in FLOATS:
        return list(integer_groups(kind))
    conversions = [to_integer(kind, "i8", "fptosi", -128, 128), to_integer(kind, "i64", "fptoui", 0, 2**64)]
    groups = [*float_groups(kind), *conversions]
    for group in groups:
        group.rows = random.Random(kind).sample(group.rows, min(len(group.rows), FLOAT_ROWS))
    return groups


def add_loop(lines, number, group):
    """It reads a table of operands, and writes one of results. Returns those two arguments."""
    per_row = sum(len(results) for _, results in group.operations)
    table, out = (f"memref<{len(group.rows)}x{columns}xi128>" for columns in (len(group.kinds), per_row))
    lines.append(f"affine.for %i = 0 to {len(group.rows)} {{")
    operands = []
    for index, kind in enumerate(group.kinds):
        lines.append(f"%in{index} = affine.load %rows{number}[%i, {index}] : {table}")
        operands.append(convert(lines, f"%in{index}", "i128", f"i{width(kind)}", kind))
    columns = itertools.count()
    for text, results in group.operations:
        places = [next(columns) for _ in results]
        operation = re.sub(r"%x(\d)", lambda found: operands[int(found[1])], text)
        lines.append(f"{', '.join(f'%r{place}' for place in places)} = {operation}")
        for place, kind in zip(places, results, strict=True):
            word = convert(lines, f"%r{place}", kind, f"i{width(kind)}", "i128")
            lines.append(f"affine.store {word}, %out{number}[%i, {place}] : {out}")
    lines.append("}")
    return f"%rows{number}: {table}, %out{number}: {out}"


def kernel(groups):
    """One function has all the loops, since each design costs a build. One unit for each name keeps it small."""
    lines = []
    arguments = [add_loop(lines, number, group) for number, group in enumerate(groups)]
    names = sorted(set(re.findall(r"= ((?:arith|math)\.\w+)", "\n".join(lines))))
    units = [f'takt.unit "{name}" {{ops = ["{name}"], latency = 1, count = 1}}' for name in names]
    target = ['takt.target "each" {', *units, 'takt.memory "ram" {ports = 1, read = 1, write = 1}', "}"]
    return "\n".join([*target, f"func.func @operators({', '.join(arguments)}) {{", *lines, "return", "}"])


def main(kinds):
    groups = [group for kind in kinds for group in groups_of(kind) if group.rows]
    for group in groups:
        group.operations = [
            (text, results) for text, results in group.operations if has_hardware(text, group.kinds + results)
        ]
    groups = [group for group in groups if group.operations]
    tables = [[signed(bits, "i128") for row in group.rows for bits in row] for group in groups]
    inputs = [f"--arg={2 * number}={','.join(map(str, table))}" for number, table in enumerate(tables)]
    cases = sum(len(group.rows) * len(results) for group in groups for _, results in group.operations)
    scheduled = run(["takt-opt", "--takt-hls=solver=list pipeline=false"], kernel(groups))
    with tempfile.TemporaryDirectory() as folder:
        printed = cosimulate(scheduled, folder, inputs)
    compared = int(re.search(r"(\d+) values$", printed, re.MULTILINE)[1]) - sum(map(len, tables))
    print(f"{compared} of {cases} results agree")


if __name__ == "__main__":
    main(sys.argv[1:])
