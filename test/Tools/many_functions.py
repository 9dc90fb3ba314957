"""Prints a module whose functions are scheduled in parallel; some are alike, and some call others."""

import random

OPS = ["arith.addf", "arith.subf", "arith.mulf"]
MEMORY = "memref<64xf32>"
COUNT = 48


def print_function(index: int) -> None:
    # Seeds repeat, so that threads also share the answers for equal blocks.
    chooser = random.Random(index % (COUNT // 2))
    print(f"func.func @f{index}(%m: {MEMORY}, %x: f32, %c: i1) -> f32 {{")
    print("  affine.for %i = 4 to 64 {")
    print(f"    %a = affine.load %m[%i - {chooser.randint(1, 4)}] : {MEMORY}")
    print(f"    %b = {chooser.choice(OPS)} %a, %x : f32")
    print(f"    affine.store %b, %m[%i] : {MEMORY}")
    print("  }")
    if index % 3 == 2:
        print("  scf.if %c {")
        print(f"    %r = func.call @f{index - 1}(%m, %x, %c) : ({MEMORY}, f32, i1) -> f32")
        print("  }")
    values = ["%x"]
    for step in range(chooser.randint(3, 6)):
        print(f"  %v{step} = {chooser.choice(OPS)} {chooser.choice(values)}, {chooser.choice(values)} : f32")
        values.append(f"%v{step}")
    print(f"  return {values[-1]} : f32")
    print("}")


for function in range(COUNT):
    print_function(function)
