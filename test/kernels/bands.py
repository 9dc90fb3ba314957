"""Seeded random rectangular nests of sums and maps, and targets with many units for them.

A hazard makes the iterations depend on each other, shows a partial sum, or traps in a lane that does not run.
"""

import random
from dataclasses import dataclass

SIDE = 40
INPUTS = {"a": 2, "b": 2, "v": 1, "table": 1}
OUTPUTS = {"c": 2, "y": 1, "local": 2}


@dataclass
class Loop:
    counter: str
    header: str
    # The greatest value of its counter.
    most: int


class BandGenerator:
    def __init__(self, seed):
        self.random = random.Random(f"band {seed}")
        self.element = self.random.choice(["f32", "f32", "i32"])
        self.hazards = self.random.choice([0, 0, 0.1, 0.3])
        self.has_sizes = self.chance(0.25)
        # One nest that reuses its operands often enough to copy them.
        self.is_large = self.chance(0.2)
        self.spare = self.random.choice([0, 200, 800, 2000, 16384, 16384][3 * self.is_large :])
        self.lines, self.count, self.results = [], 0, []

    def chance(self, odds):
        return self.random.random() < odds

    def type_of(self, array):
        return f"memref<{f'{SIDE}x' * (INPUTS | OUTPUTS)[array]}{self.element}>"

    def name(self):
        self.count += 1
        return f"%x{self.count}"

    def define(self, text):
        self.lines.append(f"{(name := self.name())} = {text}")
        return name

    def loop(self, longest):
        counter, trips = self.name(), self.random.choice([1, 2, 3, 4, 5, 7, 8, 9, 12, 13][: longest + 1])
        if self.is_large:
            trips = self.random.choice([12, 16, 17, 20])
            return Loop(counter, f"affine.for {counter} = 0 to {trips}", trips - 1)
        if self.has_sizes and self.chance(0.5):
            return Loop(counter, f"affine.for {counter} = {self.random.choice([0, 0, 1])} to %n", 8)
        low, step = (self.random.randint(0, 2), self.random.randint(1, 2)) if self.chance(0.2) else (0, 1)
        trips = min(trips, 13 // step)
        header = f"affine.for {counter} = {low} to {low + trips * step} step {step}"
        return Loop(counter, header, low + (trips - 1) * step)

    def header(self, loop, around):
        """Perhaps of a triangle, which is no band but holds one."""
        shorter = [other.counter for other in around if other.most <= loop.most]
        if not shorter or not self.chance(0.2):
            return loop.header
        return f"affine.for {loop.counter} = 0 to affine_map<(d) -> (d)>({self.random.choice(shorter)})"

    def subscript(self, loops):
        terms, most = [], 0
        for loop in self.random.sample(loops, min(len(loops), self.random.choice([0, 1, 1, 1, 1, 2][self.is_large :]))):
            factor = self.random.choice([1, 1, 1, 1, 2, -1])
            if most + abs(factor) * loop.most < SIDE - 2:
                terms.append(f"{loop.counter} * {factor}" + f" + {loop.most}" * (factor < 0))
                most += abs(factor) * loop.most
        text = " + ".join([*terms, str(self.random.choice([0, 0, 0, 1, 2]))])
        return f"({text}) {self.random.choice(['mod', 'floordiv'])} 3" if self.chance(0.04) else text

    def load(self, loops):
        array = self.random.choice(list(OUTPUTS if self.chance(self.hazards + 0.05) else INPUTS))
        subscripts = [self.subscript(loops) for _ in range((INPUTS | OUTPUTS)[array])]
        if not loops or not self.chance(0.15):
            return self.define(f"affine.load %{array}[{', '.join(subscripts)}] : {self.type_of(array)}")
        # As a pad leaves it: without the test, the load is out of bounds.
        counter = self.random.choice(loops).counter
        load = f"affine.load %{array}[{', '.join([f'{counter} - 2', *subscripts[1:]])}] : {self.type_of(array)}"
        inner, test = self.name(), f"affine.if affine_set<(d) : (d - 2 >= 0)>({counter}) -> {self.element}"
        sides = f"{{ {inner} = {load} affine.yield {inner} : {self.element} }}"
        return self.define(f"{test} {sides} else {{ affine.yield %one : {self.element} }}")

    def combine(self, kinds, first, second):
        kind = self.random.choice(kinds) + self.element[0]
        return self.define(f"arith.{kind} {first}, {second} : {self.element}")

    def term(self, loops, known=()):
        value = self.load(loops)
        for _ in range(self.random.choice([0, 1, 1, 2])):
            other = self.random.choice(known) if known and self.chance(0.3) else self.load(loops)
            value = self.combine(["mul", "mul", "add"], value, other)
        if self.element == "i32" and self.chance(0.15):
            # A lane that does not run has loaded nothing to divide by.
            divisor = self.define(f"arith.ori {self.load(loops)}, %one : i32")
            value = self.define(f"arith.divui {value}, {divisor} : i32")
        if loops and self.element == "i32" and self.chance(0.1):
            number = self.define(f"arith.index_cast {self.random.choice(loops).counter} : index to i32")
            value = self.combine(["add"], value, number)
        return value

    def place(self, loops):
        """One that differs in all iterations of `loops`, of which there are at most two, but for a hazard."""
        array = self.random.choice([one for one, rank in OUTPUTS.items() if rank >= len(loops)])
        subscripts = [f"{loop.counter} + {self.random.choice([0, 0, 1])}" for loop in loops]
        subscripts += ["3"] * (OUTPUTS[array] - len(loops))
        self.random.shuffle(subscripts)
        if self.chance(self.hazards):
            subscripts[0] = self.subscript(loops)
        return f"%{array}[{', '.join(subscripts)}] : {self.type_of(array)}"

    def step(self, value, loops, known):
        for _ in range(self.random.choice([1, 1, 1, 2])):
            term = self.term(loops, [*known, *[value] * self.chance(self.hazards)])
            value = self.combine(["add"] * 6 + ["sub"], value, term)
        return value

    def reduce(self, values, around, loops, known):
        if not loops:
            return [self.step(value, around, known) for value in values]
        result, carried = self.name(), [self.name() for _ in values]
        types = ", ".join([self.element] * len(values))
        arguments = ", ".join(f"{name} = {value}" for name, value in zip(carried, values, strict=True))
        self.lines.append(f"{result}:{len(values)} = {self.header(loops[0], around)}")
        self.lines.append(f"iter_args({arguments}) -> ({types}) {{")
        inner = self.reduce(carried, [*around, loops[0]], loops[1:], known)
        self.lines.append(f"affine.yield {', '.join(inner)} : {types} }}")
        return [f"{result}#{number}" for number in range(len(values))]

    def sums_in_values(self, outer, parallel, reductions):
        loops, known = [*outer], []
        for loop in parallel:
            self.lines.append(f"{self.header(loop, loops)} {{")
            loops.append(loop)
            known += [self.load(loops) for _ in range(self.chance(0.2))]
        place = self.place(parallel)
        starts = [
            lambda: self.random.choice(["%one", *self.results]),
            lambda: self.term(loops),
            lambda: self.define(f"affine.load {place}"),
        ]
        inits = [self.random.choice(starts)() for _ in range(self.random.choice([1, 1, 1, 2]))]
        sums = self.reduce(inits, loops, reductions, known)
        value = self.combine(["add", "mul"], sums[0], sums[-1]) if self.chance(0.5) else sums[0]
        self.lines.append(f"affine.store {value}, {place}")
        if self.chance(0.2):
            self.lines.append(f"affine.store {self.term(loops, sums)}, {self.place(parallel)}")
        self.lines += ["}"] * len(parallel)
        self.results += sums * (not loops)

    def sums_in_memory(self, outer, parallel, reductions):
        loops = self.random.sample(parallel + reductions, len(parallel + reductions))
        self.lines += [f"{self.header(loop, outer + loops[:level])} {{" for level, loop in enumerate(loops)]
        for _ in range(self.random.choice([1, 1, 1, 2])):
            place = self.place(parallel)
            value = self.step(self.define(f"affine.load {place}"), outer + loops, [])
            self.lines.append(f"affine.store {value}, {place}")
        self.lines += ["}"] * len(loops)

    def nest(self):
        outer = [self.loop(2)] * (not self.is_large and self.chance(0.15))
        self.lines += [f"{loop.header} {{" for loop in outer]
        parallel = [self.loop(9) for _ in range(2 if self.is_large else self.random.choice([0, 1, 1, 2, 2, 2]))]
        count = 1 if self.is_large else self.random.choice([0, 1, 1, 2][not parallel :])
        reductions = [self.loop(9 if count == 1 else 3) for _ in range(count)]
        self.random.choice([self.sums_in_values, self.sums_in_memory])(outer, parallel, reductions)
        self.lines += ["}"] * len(outer)

    def function(self):
        for _ in range(1 if self.is_large else self.random.choice([1, 1, 2, 3])):
            self.nest()
        numbers = [self.random.randint(1, 9) for _ in range(SIDE)]
        table = [f"{number}{'.5' * (self.element == 'f32')}" for number in numbers]
        arguments = [f"%{array}: {self.type_of(array)}{self.partition(array)}" for array in "abvcy"]
        local, types = self.type_of("local"), ", ".join([self.type_of("local")] + [self.element] * len(self.results))
        return f"""memref.global "private" constant @table : {self.type_of("table")} = dense<[{", ".join(table)}]>
func.func @kernel(%size: i32, {", ".join(arguments)}) -> ({types}) {{
%n = arith.index_cast %size : i32 to index
%one = arith.constant {"1.0" if self.element == "f32" else "1"} : {self.element}
%table = memref.get_global @table : {self.type_of("table")}
%local = memref.alloc() : {local}
affine.for %i = 0 to {SIDE} {{ affine.for %j = 0 to {SIDE} {{ affine.store %one, %local[%i, %j] : {local} }} }}
{chr(10).join(self.lines)}
return {", ".join(["%local", *self.results])} : {types}
}}
"""

    def partition(self, array):
        words = ["none", "cyclic 2", "cyclic 3", "cyclic 4", "block 2"]
        chosen = ", ".join(f'"{self.random.choice(words)}"' for _ in range((INPUTS | OUTPUTS)[array]))
        return f" {{takt.partition = [{chosen}]}}" * self.chance(0.15)

    def target(self):
        count, choice = self.random.choice([1, 2, 3, 8, 13, 40][4 * self.is_large :]), self.random.choice
        return f"""takt.target "wide" attributes {{clock_period = 8.0}} {{
  takt.unit "fadd" {{ops = ["arith.addf", "arith.subf"], latency = {choice([1, 3, 7])}, count = {count}}}
  takt.unit "mul" {{ops = ["arith.mulf", "arith.muli"], latency = {choice([2, 4])}, count = {count}}}
  takt.unit "div" {{ops = ["arith.divui"], latency = 6, count = {choice([1, count])}}}
  takt.unit "alu" {{ops = ["arith.*"], latency = 0, delay = 2.5}}
  takt.memory "ram" {{ports = {choice([1, 2, 2, 2])}, read = {choice([1, 2])}, write = 1, spare = {self.spare}}}
}}
"""


@dataclass
class Kernel:
    text: str
    size: int
    spare: int


def random_band(seed):
    generator = BandGenerator(seed)
    return Kernel(generator.target() + generator.function(), generator.random.randint(-1, 9), generator.spare)
