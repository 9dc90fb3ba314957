"""Seeded random chains of nests, each of which reads what those before it wrote.

They are what bufferization makes of tensor code, with hazards among them: arrays that are used again, sources that
change, writes of a part or under a condition, aliases, calls, and subscripts that are shifted, reversed or repeated.
"""

import math
from contextlib import contextmanager
from dataclasses import dataclass

from generator import Writer


@dataclass(frozen=True)
class Array:
    name: str
    shape: tuple
    layout: str = ""

    @property
    def type(self):
        return f"memref<{''.join(f'{size}x' for size in self.shape)}i32{self.layout}>"


def strides_of(shape):
    return [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]


class Chain(Writer):
    def __init__(self, seed):
        super().__init__(seed)
        self.callees = []
        self.risk = self.random.choice([0.03, 0.1, 0.3])
        self.sizes = [self.random.choice([1, 2, 3, 4, 4, 5, 6]) for _ in range(3)]
        self.arguments = [Array(f"%in{number}", self.shape()) for number in range(3)]
        # The arrays that have been written, the latest last.
        self.arrays = list(self.arguments)
        self.locals = []
        self.scalars = ["%c3", "%c7", "%n"]

    def hazard(self):
        return self.chance(self.risk)

    def shape(self):
        return tuple(self.random.choices(self.sizes, k=self.random.choice([1, 2, 2, 2, 3])))

    def shuffled(self, items):
        return self.random.sample(list(items), len(items))

    def recent(self):
        return self.arrays[-1] if self.chance(0.7) else self.random.choice(self.arrays)

    def destination(self, shape, reuse=0.35):
        fitting = [array for array in self.arrays if array.shape == shape]
        if fitting and self.random.random() < reuse:
            return self.random.choice(fitting)
        self.locals.append(Array(self.fresh(), shape))
        array = self.locals[-1]
        allocation = f"{array.name} = memref.alloc() : {array.type}"
        self.lines.insert(self.random.choice([0, len(self.lines)]), allocation)
        return array

    @contextmanager
    def nest(self, shape, is_whole=False):
        """Yields a counter for each size, as an expression with its size."""
        counters = [None] * len(shape)
        axes = range(len(shape))
        for axis in self.shuffled(axes) if self.chance(0.4) else axes:
            name, size, base = self.fresh(), shape[axis], self.random.choice([0] * 6 + [2])
            low, high, step = base, base + size, 1
            if not is_whole and self.hazard():
                low, high, step = self.random.choice([(low + 1, high, 1), (low, high - 1, 1), (low, high, 2)])
            elif not is_whole and self.hazard():
                high = self.random.choice(["%some", f"min affine_map<()[s] -> (s + {base + 1}, {high})>()[%some]"])
            self.lines.append(f"affine.for {name} = {low} to {high} step {step} {{")
            counters[axis] = (f"({name} - {base})", size)
        yield counters
        self.lines += ["}"] * len(shape)

    def subscript(self, size, counters):
        """Any that stays below `size`."""
        fitting = [(text, own) for text, own in counters if own <= size]
        if not fitting or self.hazard():
            return str(self.random.randrange(size))
        text, own = self.random.choice(fitting)
        if self.hazard():
            return self.random.choice([f"{size - 1} - {text}", f"({text} + 1) mod {size}", f"{text} floordiv 2"])
        return f"{text} + {self.random.randint(0, size - own)}"

    def place(self, array, counters):
        """Gives each axis a counter of its own size while there is one."""
        unused, subscripts = list(counters), []
        if self.hazard():
            unused = self.shuffled(unused)
        for size in array.shape:
            match = next((counter for counter in unused if counter[1] == size), None)
            if match and self.random.random() > self.risk / 3:
                unused.remove(match)
                subscripts.append(match[0])
            else:
                subscripts.append(self.subscript(size, unused or counters))
        return f"{array.name}[{', '.join(subscripts)}] : {array.type}"

    def load(self, array, counters):
        return self.define(f"affine.load {self.place(array, counters)}")

    def store(self, value, array, counters, is_whole=False):
        exact = f"{array.name}[{', '.join(text for text, _ in counters)}] : {array.type}"
        store = f"affine.store {value}, {exact}"
        if not is_whole and self.hazard():
            store = f"affine.store {value}, {self.place(array, counters)}"
        elif not is_whole and self.hazard():
            condition = self.define(f"arith.cmpi slt, {value}, %n : i32")
            store = f"scf.if {condition} {{ {store} }}"
        self.lines.append(store)
        self.arrays.append(array)

    def mix(self, first, second):
        """Neither commutative nor associative, so that any change of order shows."""
        return self.define(f"arith.xori {self.define(f'arith.muli {first}, %c3 : i32')}, {second} : i32")

    def fill(self, array=None):
        array = array or self.destination(self.shape())
        with self.nest(array.shape, self.is_new(array)) as counters:
            self.store(self.random.choice(self.scalars), array, counters, self.is_new(array))

    def is_new(self, array):
        return array not in self.arrays

    def copy_into(self, source, target, is_whole):
        with self.nest(target.shape, is_whole) as counters:
            self.store(self.load(source, counters), target, counters, is_whole)

    def copy(self):
        source = self.recent()
        shape = list(source.shape)
        if self.chance(0.3) and len(shape) < 3:
            shape.append(self.random.choice(self.sizes))
        target = self.destination(tuple(self.shuffled(shape)))
        self.copy_into(source, target, self.is_new(target))

    def part_of(self, array, offsets, shape):
        strides = strides_of(array.shape)
        start = sum(offset * stride for offset, stride in zip(offsets, strides, strict=True))
        view = Array(self.fresh(), shape, f", strided<{strides}, offset: {start}>")
        self.lines.append(
            f"{view.name} = memref.subview {array.name}{offsets} {list(shape)} {[1] * len(shape)}"
            f" : {array.type} to {view.type}"
        )
        return view

    def pad(self):
        source = self.recent()
        low = [self.random.randint(0, 1) for _ in source.shape]
        shape = tuple(size + edge + self.random.randint(0, 1) for size, edge in zip(source.shape, low, strict=True))
        if max(shape) > 8:
            return
        target = self.destination(shape, reuse=0)
        self.fill(target)
        self.copy_into(source, self.part_of(target, low, source.shape), False)
        self.arrays.append(target)

    def concatenate(self):
        parts = [self.recent(), self.random.choice(self.arrays)]
        shape = parts[0].shape
        if shape[0] > 4:
            return
        target = self.destination((2 * shape[0], *shape[1:]), reuse=0)
        for number, part in enumerate(parts):
            self.copy_into(part, self.part_of(target, [number * shape[0]] + [0] * (len(shape) - 1), shape), True)
        self.arrays.append(target)

    def reshape(self):
        source = self.recent()
        first, *rest = source.shape
        groups = [[0, 1], *([axis + 2] for axis in range(len(rest)))]
        if source.layout:
            return
        if rest and first * rest[0] <= 16:
            view = Array(self.fresh(), (first * rest[0], *rest[1:]))
            text = f"memref.collapse_shape {source.name} {groups[:-1]}"
        elif first % 2 == 0 and len(rest) < 2:
            view = Array(self.fresh(), (first // 2, 2, *rest))
            text = f"memref.expand_shape {source.name} {groups} output_shape {list(view.shape)}"
        else:
            return
        self.lines.append(f"{view.name} = {text} : {source.type} into {view.type}")
        self.arrays.append(view)

    def elementwise(self):
        source = self.recent()
        shape = source.shape
        if self.chance(0.2):
            shape = tuple(max(1, size - self.random.randint(0, 2)) for size in shape)
        target = self.destination(tuple(self.shuffled(shape)) if self.hazard() else shape)
        is_whole = self.is_new(target)
        with self.nest(target.shape, is_whole) as counters:
            other = self.random.choice([source, self.recent(), self.random.choice(self.arrays), None])
            other = self.load(other, counters) if other else self.random.choice(self.scalars)
            value = self.mix(self.load(source, counters), other)
            if self.hazard():
                counter = counters[0][0][1:].split()[0]
                value = self.mix(value, self.define(f"arith.index_cast {counter} : index to i32"))
            self.store(value, target, counters, is_whole)
            if self.hazard():
                second = self.random.choice(self.arrays)
                self.lines.append(f"affine.store {other}, {self.place(second, counters)}")

    def reduce(self):
        source, other = self.recent(), self.random.choice(self.arrays)
        sizes = self.shuffled(source.shape) + [self.random.choice(self.sizes)] * self.random.randint(0, 1)
        kept = self.random.randint(1, max(1, len(sizes) - 1))
        target = self.destination(tuple(sizes[:kept]))
        if self.is_new(target) or not self.hazard():
            self.fill(target)
        with self.nest(sizes) as counters:
            term = self.mix(self.load(source, counters), self.load(other, counters[::-1]))
            self.store(self.mix(self.load(target, counters[:kept]), term), target, counters[:kept])

    def disturb(self):
        array, kind = self.recent(), self.random.randrange(5)
        if kind == 0:
            self.scalars.append(self.mix(self.load(array, []), "%n"))
        elif kind == 1:
            self.lines.append(f"affine.store %c7, {self.place(array, [])}")
        elif kind == 2:
            self.lines.append('cf.assert %true, "holds"')
        elif kind == 3:
            other = self.random.choice([other for other in self.arrays if other.type == array.type])
            chosen = self.define(f"arith.select %flag, {array.name}, {other.name} : {array.type}")
            self.arrays.append(Array(chosen, array.shape, array.layout))
        else:
            self.call(array)

    def call(self, source):
        """The two arguments may be one array."""
        target = self.destination(source.shape)
        formal = [Array("%from", source.shape, source.layout), Array("%to", target.shape, target.layout)]
        outer, known, self.lines = self.lines, list(self.arrays), ["%c3 = arith.constant 3 : i32"]
        with self.nest(source.shape, True) as counters:
            self.store(self.mix(self.load(formal[0], counters), "%c3"), formal[1], counters, True)
        name = f"@step{len(self.callees)}"
        head = f"func.func private {name}({', '.join(f'{array.name}: {array.type}' for array in formal)}) {{"
        self.callees.append("\n".join([head, *self.lines, "return", "}"]))
        self.lines, self.arrays = outer, [*known, target]
        self.lines.append(f"func.call {name}({source.name}, {target.name}) : ({source.type}, {target.type}) -> ()")

    def steps(self, count):
        steps = [self.fill, self.copy, self.pad, self.concatenate, self.reshape, self.elementwise, self.reduce]
        weights = [1, 3, 1.5, 0.5, 1.5, 6, 3, 12 * self.risk, 0.7]
        for step in self.random.choices([*steps, self.disturb, self.repeat], weights, k=count):
            step()

    def repeat(self):
        """A chain in a loop, whose values reach the next iteration through the arrays from outside."""
        carried = self.destination(self.recent().shape, reuse=0)
        self.fill(carried)
        arrays, own, scalars = list(self.arrays), list(self.locals), list(self.scalars)
        self.lines.append(f"affine.for {self.fresh()} = 0 to 2 {{")
        self.steps(self.random.randint(2, 3))
        self.copy_into(self.arrays[-1], carried, False)
        self.lines.append("}")
        self.arrays, self.locals, self.scalars = arrays, own, scalars

    def write(self):
        self.steps(self.random.randint(3, 8))
        last = self.arrays[-1]
        if last not in self.locals or self.chance(0.5):
            self.arguments.append(Array("%out", last.shape))
            self.copy_into(last, self.arguments[-1], True)
            last = None
        for array in self.locals:
            if array != last and self.chance(0.5):
                self.lines.append(f"memref.dealloc {array.name} : {array.type}")
        arguments = ", ".join(f"{array.name}: {array.type}" for array in self.arguments)
        lines = [
            *self.callees,
            f"func.func @chain({arguments}, %n: i32, %flag: i1){f' -> {last.type}' if last else ''} {{",
            "%c3 = arith.constant 3 : i32",
            "%c7 = arith.constant 7 : i32",
            "%true = arith.constant true",
            # 0 or 1, as the data have it.
            "%some = arith.index_castui %flag : i1 to index",
            *self.lines,
            f"return {last.name} : {last.type}" if last else "return",
            "}",
        ]
        return "\n".join(lines) + "\n"


def random_chain(seed):
    return Chain(seed).write()
