#!/usr/bin/env python3
"""Holds save-registers against a count of its own and an exhaustive search, on seeded random blocks."""

import random
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

# The latency of each operation, and the cycles for which it holds its unit.
TIMINGS = {"addf": (2, 1), "mulf": (3, 1), "divf": (5, 2)}
TARGET = """takt.target "device" {
  takt.unit "add" {ops = ["arith.addf"], latency = 2, count = 1}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, count = 2}
  takt.unit "div" {ops = ["arith.divf"], latency = 5, feed = 2, count = 1}
}
"""
BITS = 32


@dataclass
class Block:
    is_loop: bool
    kinds: list[str]
    # The producer, the user, and the iterations between them.
    uses: list[tuple[int, int, int]]
    text: str


@dataclass
class Schedule:
    interval: int
    length: int
    instances: list[int]
    starts: list[int]


def make_block(seed: int) -> Block:
    """The last value is carried round the loop, or returned."""
    rng = random.Random(seed)
    is_loop, size = seed % 2 == 0, rng.randint(4, 5)
    kinds = rng.choices(list(TIMINGS), weights=(3, 3, 1), k=size)
    uses: list[tuple[int, int, int]] = []
    lines = []
    for user, kind in enumerate(kinds):
        unused = [one for one in range(user) if all(use[0] != one for use in uses)]
        rng.shuffle(unused)
        operands = []
        for _ in range(2):
            if unused and rng.random() < user / size:
                uses.append((unused.pop(), user, 0))
                operands.append(f"%v{uses[-1][0]}")
            elif user and rng.random() < 0.3:
                uses.append((rng.randrange(user), user, 0))
                operands.append(f"%v{uses[-1][0]}")
            elif is_loop and rng.random() < 0.15:
                uses.append((size - 1, user, 1))
                operands.append("%carried")
            else:
                operands.append("%x")
        lines.append(f"%v{user} = arith.{kind} {', '.join(operands)} : f32")
    if is_loop:
        head = "%r = affine.for %i = 0 to 9 iter_args(%carried = %x) -> f32 {"
        lines = [head, *lines, f"affine.yield %v{size - 1} : f32", "}", "return %r : f32"]
    else:
        lines.append(f"return %v{size - 1} : f32")
    return Block(is_loop, kinds, uses, "\n".join([f"func.func @f{seed}(%x: f32) -> f32 {{", *lines, "}\n"]))


def schedule_all(blocks: list[Block], saves: bool) -> list[Schedule]:
    def run(*command: str, given: str) -> str:
        return subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout

    def numbers(name: str, text: str) -> list[int]:
        return [int(found) for found in re.findall(rf"takt\.{name} = (\d+)", text)]

    module = TARGET + "".join(block.text for block in blocks)
    scheduled = run("takt-opt", f"--takt-hls=save-registers={int(saves)}", given=module)
    run("takt-sim", "--check", given=scheduled)
    schedules = []
    for function in scheduled.split("func.func")[1:]:
        issues = "\n".join(re.findall(r".*takt\.issue.*", function))
        interval, length = sum(numbers("ii", function)), numbers("length", function)[-1]
        schedules.append(Schedule(interval, length, numbers("instance", issues), numbers("start", issues)))
    return schedules


def register_bits(block: Block, schedule: Schedule, starts: list[int]) -> int:
    ready = [start + TIMINGS[kind][0] for start, kind in zip(starts, block.kinds, strict=True)]
    last = ready.copy()
    for producer, user, distance in block.uses:
        last[producer] = max(last[producer], starts[user] + distance * schedule.interval)
    if block.is_loop:
        return BITS * sum(-((begin - end) // schedule.interval) for begin, end in zip(ready, last, strict=True))
    last[-1] = schedule.length
    owners = list(zip(block.kinds, schedule.instances, strict=True))
    return BITS * sum(
        max(
            sum(owner == unit and begin <= cycle < end for owner, begin, end in zip(owners, ready, last, strict=True))
            for cycle in range(schedule.length)
        )
        for unit in set(owners)
    )


def cycles_from(block: Block, first: int) -> int:
    """Of the longest chain of results that begins with this operation."""
    rest = [cycles_from(block, user) for producer, user, distance in block.uses if (producer, distance) == (first, 0)]
    return TIMINGS[block.kinds[first]][0] + max(rest, default=0)


def all_starts(block: Block, schedule: Schedule, starts: list[int]) -> Iterator[list[int]]:
    """Every valid way to go on from these starts, with the same interval, length and instances."""
    placed = len(starts)
    held = [
        (kind, instance, cycle % (schedule.interval or schedule.length))
        for kind, instance, start in zip(block.kinds, schedule.instances, starts, strict=False)
        for cycle in range(start, start + TIMINGS[kind][1])
    ]
    if len(set(held)) < len(held) or any(
        starts[producer] + TIMINGS[block.kinds[producer]][0] > starts[user] + distance * schedule.interval
        for producer, user, distance in block.uses
        if max(producer, user) < placed
    ):
        return
    if placed == len(block.kinds):
        yield starts
        return
    for start in range(schedule.length - cycles_from(block, placed) + 1):
        yield from all_starts(block, schedule, [*starts, start])


def main() -> None:
    blocks = [make_block(seed) for seed in range(int(sys.argv[1]))]
    improvable = improved = fewest = 0
    for block, before, after in zip(blocks, schedule_all(blocks, False), schedule_all(blocks, True), strict=True):
        same = (before.interval, before.length, before.instances) == (after.interval, after.length, after.instances)
        old, new = (register_bits(block, one, one.starts) for one in (before, after))
        if not same or (new >= old and after.starts != before.starts):
            sys.exit(f"{block.text}went from {before}, with {old} bits, to {after}, with {new}")
        if old == 0:
            continue
        least = min(register_bits(block, before, starts) for starts in all_starts(block, before, []))
        if new < least:
            sys.exit(f"{block.text}has no valid schedule with {new} bits, such as {after}")
        improvable += least < old
        improved += new < old
        fewest += least == new < old
    print(f"{improvable} blocks can do with fewer bits; {improved} do, and {fewest} with the fewest")
    # The search is a heuristic, but on blocks this small it should seldom miss.
    sys.exit(fewest < 0.75 * improvable)


if __name__ == "__main__":
    main()
