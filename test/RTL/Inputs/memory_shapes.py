#!/usr/bin/env python3
"""Prints a kernel with an array of each shape that a RAM or a ROM within a design can have."""

TARGET = """takt.target "shapes" {
  takt.unit "alu" {ops = ["arith.*"], latency = 0}
  takt.memory "dual" {ports = 2, read = 1, write = 1}
  takt.memory "single" {ports = 1, read = 1, write = 1}
  takt.memory "simple" {ports = 2, read_only = 1, write_only = 1, read = 1, write = 1}
  takt.memory "slow" {ports = 2, read = 3, write = 2}
  takt.memory "narrow" {ports = 1, width = 8, read = 2, write = 1}
  takt.memory "fan" {ports = 4, read_only = 3, write_only = 1, read = 1, write = 1}
  takt.memory "quad" {ports = 4, read = 1, write = 1}
  takt.processor "cpu" {latency = 3}
  takt.routine "pause" {latency = 3}
}
func.func private @pause()"""

# The name, the kind of memory, words, bits, and the stores and the loads of an iteration.
SHAPES = [
    ("one_port", "single", 1024, 16, 1, 1),
    ("two_ports", "dual", 1024, 16, 2, 2),
    ("one_writer", "dual", 1024, 16, 1, 2),
    ("one_way", "simple", 512, 32, 1, 1),
    ("late", "slow", 1024, 16, 2, 2),
    ("odd", "single", 1333, 13, 1, 1),
    ("beats", "narrow", 700, 20, 1, 1),
    ("rom", "single", 1500, 13, 0, 1),
    ("two_port_rom", "dual", 1024, 16, 0, 2),
    ("late_rom", "slow", 1024, 16, 0, 2),
    ("unread", "dual", 1024, 16, 2, 0),
    ("three_readers", "fan", 1024, 16, 1, 3),
    ("four_writers", "quad", 1024, 16, 4, 4),
    ("one_word", "dual", 1, 1, 1, 1),
]


def loop(name, words, bits, stores, loads):
    """One loop stores values of %in, and another sums what it loads."""
    array, count = f"memref<{words}xi{bits}>", min(words, 5)
    print(f"  %{name} = memref.get_global @{name} : {array}")
    print(f"  %{name}_0 = arith.constant 0 : i{bits}")
    print(f"  affine.for %i = 0 to {count} {{")
    print("    %given = affine.load %in[%i] : memref<5xi64>")
    print(f"    %value = arith.trunci %given : i64 to i{bits}")
    for number in range(stores):
        print(f"    affine.store %value, %{name}[%i + {number * (words // 4)}] : {array}")
    print("  }")
    print(f"  %{name}_sum = affine.for %i = 0 to {count} iter_args(%sum0 = %{name}_0) -> i{bits} {{")
    for number in range(loads):
        print(f"    %word{number} = affine.load %{name}[%i + {number * (words // 4 + 1)}] : {array}")
        print(f"    %sum{number + 1} = arith.addi %sum{number}, %word{number} : i{bits}")
    print(f"    affine.yield %sum{loads} : i{bits}\n  }}")


def main():
    print(TARGET)
    for name, kind, words, bits, stores, _ in SHAPES:
        values = [(place * place * 40503 >> 3) % (1 << bits - 1) for place in range(words)] if not stores else 0
        print(f'memref.global "private" @{name} : memref<{words}xi{bits}> = dense<{values}> {{takt.memory = "{kind}"}}')
    types = ", ".join(f"i{shape[3]}" for shape in SHAPES)
    print(f"func.func @shapes(%in: memref<5xi64>) -> ({types}) {{")
    for name, _, *rest in SHAPES:
        loop(name, *rest)
    # With a processor the design can wait, so its RAMs have a clock enable.
    print("  func.call @pause() : () -> ()")
    print(f"  return {', '.join(f'%{shape[0]}_sum' for shape in SHAPES)} : {types}\n}}")


if __name__ == "__main__":
    main()
