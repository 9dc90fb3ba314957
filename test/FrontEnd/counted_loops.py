#!/usr/bin/env python3
"""Prints a function that runs random counted loops in `cf`, many of them near the ends of their type."""

import operator
import random
import sys

MOST_TRIPS = 300
RELATIONS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge, "ne": operator.ne}
MIRRORED = str.maketrans("lg", "gl")


def signed(value, width):
    half = 1 << (width - 1)
    return (value + half) % (2 * half) - half


def ends(start, bound, step, offset, predicate, width):
    def view(value):
        return value % (1 << width) if predicate[0] == "u" else signed(value, width)

    holds = RELATIONS[predicate[-2:]]
    return not all(holds(view(start + offset + trip * step), view(bound)) for trip in range(MOST_TRIPS))


def draw(chooser):
    while True:
        kind, width = chooser.choice([("i8", 8), ("i32", 32), ("i64", 64), ("index", 64)])
        step = chooser.choice([1, 1, 1, 2, 3, -1, -1, -2, -3])
        around = chooser.choice([0, 0, 20, 1 << (width - 1) if width < 64 else 0])
        start, bound = (signed(around + chooser.randint(-9, 9), width) for _ in range(2))
        predicate = chooser.choice(["ne", *(sign + ("l" if step > 0 else "g") + end for sign in "su" for end in "te")])
        tests_last = chooser.random() < 0.5
        offset = step if chooser.random() < (0.8 if tests_last else 0.2) else 0
        if ends(start, bound, step, offset, predicate, width):
            return kind, start, bound, step, offset, predicate, tests_last


def loop(name, chooser):
    """A function of the start and the bound, which it may ignore for constants, and its call."""
    kind, start, bound, step, offset, predicate, tests_last = draw(chooser)
    first, limit = chooser.choice(["%a", "%start"]), chooser.choice(["%b", "%bound"])
    tested = "%next" if offset else "%i"
    operands = f"{predicate}, {tested}, {limit}"
    if chooser.random() < 0.3:
        operands = f"{predicate.translate(MIRRORED)}, {limit}, {tested}"
    to_word = {"i8": "extsi", "i32": "bitcast", "i64": "trunci", "index": "index_cast"}[kind]
    work = """%old = memref.load %sum[] : memref<i32>
  %scaled = arith.muli %old, %prime : i32
  %new = arith.addi %scaled, %word : i32
  memref.store %new, %sum[] : memref<i32>"""
    back = f"^head(%next : {kind})"
    rest = f"{work}\n  cf.cond_br %more, {back}, ^done"
    if not tests_last:
        rest = f"cf.cond_br %more, ^body, ^done\n^body:\n  {work}\n  cf.br {back}"
    constants = f"%start = arith.constant {start} : {kind}\n  %bound = arith.constant {bound} : {kind}"
    function = f"""func.func private @{name}(%a: {kind}, %b: {kind}, %sum: memref<i32>) -> i32 {{
  {constants}
  %step = arith.constant {step} : {kind}
  %prime = arith.constant 31 : i32
  cf.br ^head({first} : {kind})
^head(%i: {kind}):
  %next = arith.addi %i, %step : {kind}
  %word = arith.{to_word} %i : {kind} to i32
  %more = arith.cmpi {operands} : {kind}
  {rest}
^done:
  return %word : i32
}}"""
    return (
        function,
        f"{constants}\n  %last = func.call @{name}(%start, %bound, %sum) : ({kind}, {kind}, memref<i32>) -> i32",
    )


def main(seed, count):
    chooser = random.Random(seed)
    table = f"memref<{count}x2xi32>"
    calls = []
    for number in range(count):
        function, call = loop(f"loop{number}", chooser)
        print(function)
        calls.append(f"""scf.execute_region {{
  affine.store %one, %sum[] : memref<i32>
  {call}
  %got = affine.load %sum[] : memref<i32>
  affine.store %got, %out[{number}, 0] : {table}
  affine.store %last, %out[{number}, 1] : {table}
  scf.yield
}}""")
    print(f"func.func @f(%out: {table}) {{\n%sum = memref.alloca() : memref<i32>\n%one = arith.constant 1 : i32")
    print(*calls, "return\n}", sep="\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
