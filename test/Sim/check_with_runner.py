#!/usr/bin/env python3
"""Runs a function of f32 and i32 values and static memrefs in takt-sim and in mlir-runner, and compares all bits."""

import math
import random
import re
import struct
import subprocess
import sys
from pathlib import Path

LOWERING = """--expand-strided-metadata --lower-affine --convert-scf-to-cf --convert-math-to-llvm --convert-to-llvm
    --reconcile-unrealized-casts --mlir-print-op-generic"""
# mlir-runner compiles for its host, whose extensions may compute otherwise: AVX512-BF16 flushes subnormals to zero.
# A function with these attributes uses only what every processor of the architecture has.
BASELINE = 'passthrough = [["target-cpu", "generic"], ["target-features", ""]]'


def run(command, text):
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def run_compiled(source, llvm, passes=()):
    """The integers that @main prints. `passes` run before the common lowering."""
    lowered = run(["mlir-opt", *passes, *LOWERING.split()], source)
    lowered, count = re.subn(r'"llvm\.func"\(\) <\{', rf"\g<0>{BASELINE}, ", lowered)
    assert count > 0
    runner = ["mlir-runner", "--entry-point-result=void", f"--shared-libs={llvm}/lib/libmlir_c_runner_utils.so"]
    return [int(word) for word in run(runner, lowered).split()]


def split(kind):
    """The shape, or None for a scalar, and the element type."""
    inner = re.fullmatch(r"memref<(.*)>", kind)
    if not inner:
        return None, kind
    *shape, element = re.split(r"(?<=\d)x", inner[1])
    return [int(size) for size in shape], element


def bits(text, element):
    return struct.unpack("i", struct.pack("f", float(text)))[0] if element == "f32" else int(text)


def print_scalar(name, element):
    return [
        f"{name}_bits = arith.bitcast {name} : {element} to i32",
        f"{name}_wide = arith.extsi {name}_bits : i32 to i64",
        f"func.call @printI64({name}_wide) : (i64) -> ()",
        "func.call @printNewline() : () -> ()",
    ]


def harness(name, kinds, values, results):
    top = ["func.func private @printI64(i64)", "func.func private @printNewline()"]
    before, after = [], []
    for index, (kind, given) in enumerate(zip(kinds, values, strict=True)):
        shape, element = split(kind)
        if shape is None:
            before.append(f"%a{index} = arith.constant {given[0]} : {kind}")
            after += print_scalar(f"%a{index}", kind)
            continue
        flat = f"memref<{len(given)}x{element}>"
        strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
        top.append(f"memref.global @g{index} : {flat} = dense<{given}>")
        before.append(f"%f{index} = memref.get_global @g{index} : {flat}")
        before.append(
            f"%a{index} = memref.reinterpret_cast %f{index} to offset: [0], sizes: {shape}, strides: {strides}"
            f" : {flat} to {kind}"
        )
        after += [f"affine.for %i = 0 to {len(given)} {{", f"%x = affine.load %f{index}[%i] : {flat}"]
        after += [*print_scalar("%x", element), "}"]
    names = [f"%r{index}" for index in range(len(results))]
    arguments = ", ".join(f"%a{index}" for index in range(len(kinds)))
    call = f"func.call @{name}({arguments}) : ({', '.join(kinds)}) -> ({', '.join(results)})"
    before.append(f"{', '.join(names)} = {call}" if names else call)
    for result, kind in zip(names, results, strict=True):
        after += print_scalar(result, kind)
    return "\n".join([*top, "func.func @main() {", *before, *after, "return", "}"])


def signature(source):
    """The name of the first public function, and the types of its arguments and results."""
    name, parameters, returned = re.search(r"func\.func @(\w+)\((.*?)\)(?: -> \(?([^){]*)\)?)? {", source).groups()
    return name, re.findall(r": (\S+?)(?:,| |$)", parameters), re.findall(r"\w+", returned or "")


def main(path, llvm, options="", *passes):
    """`options` are those of --takt-hls, and `passes` prepare the function for mlir-runner."""
    module = run(["mlir-opt", "--mlir-print-local-scope"], Path(path).read_text())
    source = module.strip().removeprefix("module {").removesuffix("}")
    name, kinds, results = signature(source)
    chooser = random.Random(1)
    values = []
    for shape, element in map(split, kinds):
        scale = 1 / 64 if element == "f32" else 1
        values.append([chooser.randint(1, 60) * scale for _ in range(math.prod(shape or []))])

    expected = run_compiled(source + harness(name, kinds, values, results), llvm, passes)

    given = [f"--arg={index}={','.join(map(str, numbers))}" for index, numbers in enumerate(values)]
    scheduled = run(["takt-opt", f"--takt-hls={options}"], source)
    printed = run(["takt-sim", "--check", "--print-memory", f"--function={name}", *given], scheduled)
    rows = re.findall(r"(?:argument|result) \d+ = \[?([^]\n]*)", printed)
    got = [
        bits(word, split(kind)[1]) for row, kind in zip(rows, kinds + results, strict=True) for word in row.split(",")
    ]
    if not expected or got != expected:
        sys.exit(f"takt-sim gives {got}\nmlir-runner gives {expected}")


if __name__ == "__main__":
    main(*sys.argv[1:])
