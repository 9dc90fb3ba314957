#!/usr/bin/env python3
"""Holds each approximated function against Python's, which `--against` cannot: it shares the approximation."""

import math
import re
import subprocess

TOLERANCE = 2e-5
UNARY = "acos asin asinh atan atanh cbrt cos cosh erf erfc exp exp2 expm1 log log10 log1p log2 sin sinh tan tanh"
CASES = [
    (f"%{name} = math.{name} %x : f32", [f"%{name}"], lambda x, name=name: [getattr(math, name)(x)])
    for name in UNARY.split()
]
CASES += [
    ("%acosh = math.acosh %y : f32", ["%acosh"], lambda x: [math.acosh(2.5)]),
    ("%atan2 = math.atan2 %x, %y : f32", ["%atan2"], lambda x: [math.atan2(x, 2.5)]),
    ("%powf = math.powf %x, %y : f32", ["%powf"], lambda x: [x**2.5]),
    ("%s, %c = math.sincos %x : f32", ["%s", "%c"], lambda x: [math.sin(x), math.cos(x)]),
]


def run(*command, given):
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout


results = [name for _, names, _ in CASES for name in names]
types = ", ".join(["f32"] * len(results))
body = "\n".join(line for line, _, _ in CASES)
kernel = f"func.func @all(%x: f32, %y: f32) -> ({types}) {{\n{body}\nreturn {', '.join(results)} : {types}\n}}"
scheduled = run("takt-opt", "--takt-hls=target=generic approximate-math=true effort=1", given=kernel)
left = set(re.findall(r'"math\.(\w+)"\(', scheduled)) - {"absf", "copysign", "floor", "sqrt"}
assert not left, left
for x in (0.125, 0.5, 0.875):
    printed = run("takt-sim", f"--arg=0={x}", "--arg=1=2.5", given=scheduled)
    found = [float(value) for value in re.findall(r"result \d+.*?([-\d.e+]+)$", printed, re.MULTILINE)]
    wanted = [value for _, _, compute in CASES for value in compute(x)]
    for name, got, exact in zip(results, found, wanted, strict=True):
        assert math.isclose(got, exact, rel_tol=TOLERANCE), (name, x, got, exact)
print(f"{len(CASES)} functions are within {TOLERANCE}")
