#!/usr/bin/env python3
"""Times the scheduling of random nests with floordiv, mod, symbols and min/max bounds, and simulates each.

Such nests make exact dependence tests explode unless their work has a bound.
"""

import argparse
import random
import statistics
from dataclasses import dataclass

from common import number, print_header, print_row, processor_seconds, run

SIZE = 200
MEMREF = f"memref<{SIZE}x{SIZE}xf32>"
LARGEST_SYMBOL = 6
LONGEST_LOOP = 9


@dataclass(frozen=True)
class Term:
    """An affine expression, with the range of its values."""

    text: str
    low: int
    high: int


class Nest:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.counters: list[str] = []
        self.lines: list[str] = []

    def term(self, depth: int = 2) -> Term:
        way = self.random.randrange(6) if depth else 0
        if way == 0:
            if self.counters and self.random.random() < 0.7:
                return Term(f"d{self.random.randrange(len(self.counters))}", 0, LONGEST_LOOP)
            return Term(f"s{self.random.randrange(2)}", 0, LARGEST_SYMBOL)
        inner, by = self.term(depth - 1), self.random.randint(2, 5)
        if way == 1:
            return Term(f"({inner.text}) floordiv {by}", inner.low // by, inner.high // by)
        if way == 2:
            return Term(f"({inner.text}) mod {by}", 0, by - 1)
        if way == 3:
            factor = self.random.choice([-2, -1, 2, 3])
            low, high = sorted([inner.low * factor, inner.high * factor])
            return Term(f"({inner.text}) * {factor}", low, high)
        other = self.term(depth - 1)
        return Term(f"{inner.text} + {other.text}", inner.low + other.low, inner.high + other.high)

    def applied(self, kind: str, results: str) -> str:
        dims = ", ".join(f"d{place}" for place in range(len(self.counters)))
        arrow = "->" if kind == "map" else ":"
        return f"affine_{kind}<({dims})[s0, s1] {arrow} ({results})>({', '.join(self.counters)})[%n, %m]"

    def subscript(self) -> str:
        term = self.term(3)
        if term.high - term.low >= SIZE - 3:
            return self.subscript()
        text = f"{term.text} + {self.random.randint(0, 3) - term.low}"
        for place, counter in enumerate(self.counters):
            text = text.replace(f"d{place}", counter)
        return text.replace("s0", "symbol(%n)").replace("s1", "symbol(%m)")

    def update(self) -> None:
        name = f"%v{len(self.lines)}"
        self.lines += [
            f"{name} = affine.load %a[{self.subscript()}, {self.subscript()}] : {MEMREF}",
            f"{name}s = arith.addf {name}, %x : f32",
            f"affine.store {name}s, %a[{self.subscript()}, {self.subscript()}] : {MEMREF}",
        ]

    def loop(self, depth: int) -> None:
        lows = ["0"] + [f"{self.term().text} - 4" for _ in range(self.random.randint(0, 2))]
        highs = [str(LONGEST_LOOP)] + [f"{self.term().text} + 5" for _ in range(self.random.randint(0, 2))]
        bounds = f"max {self.applied('map', ', '.join(lows))} to min {self.applied('map', ', '.join(highs))}"
        self.counters.append(f"%i{len(self.counters)}")
        self.lines.append(f"affine.for {self.counters[-1]} = {bounds} step {self.random.choice([1, 1, 1, 2])} {{")
        if depth > 1:
            self.loop(depth - 1)
        for _ in range(self.random.randint(depth == 1, 2)):
            guarded = self.random.random() < 0.3
            if guarded:
                self.lines.append(f"affine.if {self.applied('set', self.term().text + ' - 2 >= 0')} {{")
            self.update()
            self.lines += ["}"] * guarded
        self.lines.append("}")
        self.counters.pop()


def random_nest(seed: int) -> str:
    nest = Nest(seed)
    nest.loop(nest.random.randint(2, 4))
    return "\n".join([f"func.func @nest(%a: {MEMREF}, %x: f32, %n: index, %m: index) {{", *nest.lines, "return }"])


def seconds_for(seed: int, options: str) -> float:
    text, chooser = random_nest(seed), random.Random(seed)
    try:
        begin = processor_seconds()
        scheduled = run("takt-opt", f"--takt-hls={options}", given=text)
        seconds = processor_seconds() - begin
        symbols = [f"--arg={place}={chooser.randint(0, LARGEST_SYMBOL)}" for place in (2, 3)]
        run("takt-sim", "--check", *symbols, given=scheduled)
    except RuntimeError as error:
        raise RuntimeError(f"nest {seed}:\n{text}") from error
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--options", default="target=generic", help="of --takt-hls")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one nest instead")
    options = parser.parse_args()
    if options.show is not None:
        print(random_nest(options.show))
        return
    times = [seconds_for(seed, options.options) for seed in range(options.count)]
    print_header("Deep nests, all simulated", "Nests", "Median, s", "Slowest, s", "Its seed", "Over 1 s")
    slowest = max(times)
    over = sum(seconds > 1 for seconds in times)
    print_row(len(times), number(statistics.median(times)), number(slowest), times.index(slowest), over)


if __name__ == "__main__":
    main()
