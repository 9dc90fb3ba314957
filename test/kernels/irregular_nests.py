"""Seeded random loops with loaded bounds, with groups as in an FFT, and with costly branches.

The hazards are what would make their rewrites wrong: a store to the table of bounds or to what a
later row loads, a second name for an array, empty rows, a division that traps outside its row or
branch, a counter at the end of its type, and groups that overlap.
"""

import random
from dataclasses import dataclass

ROWS, LENGTH = 9, 48
TABLE, DATA = f"memref<{ROWS + 1}xi32>", f"memref<{LENGTH}xi32>"


@dataclass
class Kernel:
    text: str
    inputs: list


class Generator:
    def __init__(self, seed):
        self.random = random.Random(f"irregular {seed}")
        self.hazards = self.random.choice([0, 0, 0.15, 0.4])
        self.lines, self.count = [], 0

    def hazard(self):
        return self.random.random() < self.hazards

    def pick(self, *choices):
        return self.random.choice(choices)

    def name(self):
        self.count += 1
        return f"%v{self.count}"

    def let(self, text):
        name = self.name()
        self.lines.append(f"{name} = {text}")
        return name

    def number(self, value, kind="i32"):
        return self.let(f"arith.constant {value} : {kind}")

    def op(self, name, left, right, kind="i32"):
        left, right = (self.number(side, kind) if isinstance(side, int) else side for side in (left, right))
        return self.let(f"arith.{name} {left}, {right} : {kind}")

    def index(self, value, kind="i32"):
        return value if kind == "index" else self.let(f"arith.index_cast {value} : {kind} to index")

    def load(self, array, at, kind=DATA):
        return self.let(f"memref.load {array}[{at}] : {kind}")

    def store(self, value, array, at, kind=DATA):
        self.lines.append(f"memref.store {value}, {array}[{at}] : {kind}")

    def work(self, values, places, count, written=("%y",)):
        """Adds to `values`. Each of `places` is a subscript of the data."""
        for _ in range(count):
            choice, value, other = self.random.random(), self.pick(*values), self.pick(*values[-3:])
            array = self.pick("%x", "%y", "%view") if self.hazard() else None
            place = self.index(self.op("andi", value, 15)) if self.hazard() else self.pick(*places)
            if choice < 0.3:
                values.append(self.load(array or self.pick("%x", *written), place))
            elif choice < 0.5:
                self.store(other, array or self.pick(*written), place)
            elif self.hazard() and choice < 0.65:
                self.store(self.op("andi", other, 31), "%table", self.index(self.op("andi", value, 7)), TABLE)
            elif choice < 0.7:
                # Only what was really loaded is no zero.
                values.append(self.op("divui", other, self.load("%positive", self.pick(*places))))
            else:
                values.append(self.op(self.pick("addi", "muli", "xori", "subi"), value, other))

    def loop(self, head, inits, body, dialect="scf", suffix=""):
        """`body` takes the counter and the carried values, and returns the next ones."""
        counter, result, carried = self.name(), self.name(), [self.name() for _ in inits]
        kinds = ", ".join(["i32"] * len(inits))
        pairs = ", ".join(f"{name} = {init}" for name, init in zip(carried, inits, strict=True))
        self.lines.append(
            f"{result}:{len(inits)} = {dialect}.for {counter} = {head} iter_args({pairs}) -> ({kinds}){suffix} {{"
        )
        self.lines += [f"{dialect}.yield {', '.join(body(counter, carried))} : {kinds}", "}"]
        return [f"{result}#{at}" for at in range(len(inits))]

    def row(self, row, position, values):
        """An inner loop. Returns its results."""
        first = self.load("%table", row, TABLE)
        form = self.pick("pointers", "pointers", "lengths", "fixed", "narrow")
        if form == "pointers":
            end = self.load("%table", self.op("addi", row, 1, "index"), TABLE)
        elif form == "lengths":
            first, end = self.op("andi", position, 31), self.op("andi", first, 7)
            end = self.op("addi", first, end)
        elif form == "fixed":
            first, end = self.number(0), self.number(self.pick(1, 3))
        else:
            # The step after the last would wrap.
            first, end = self.let(f"arith.trunci {self.op('ori', first, 120)} : i32 to i8"), self.number(127, "i8")
        kind = "i8" if form == "narrow" else self.pick("index", "i32")
        if kind == "index":
            first, end = self.index(first), self.index(end)

        def body(counter, carried):
            place = self.index(counter, kind)
            if form == "narrow":
                place = self.op("subi", place, 100, "index")
            inner = [*values, *carried, self.load("%x", place)]
            self.work(inner, [place, place, row], self.pick(0, 1, 3), ("%z", "%z", "%y"))
            return [self.op("addi", own, self.pick(*inner[-3:])) for own in carried]

        step = self.number(self.pick(1, 1, 1, 2, 3), kind)
        inits = [self.pick(*values) for _ in range(self.pick(1, 2))]
        return self.loop(f"{first} to {end} step {step}", inits, body, suffix="" if kind == "index" else f" : {kind}")

    def branch(self, row, position, values, holds_loop):
        tested = self.pick(*values) if self.hazard() else self.load(self.pick("%x", "%x", "%y"), row)
        masked, zero = self.op("andi", tested, self.pick(1, 3, 0)), self.number(0)
        is_then = self.pick(True, True, False)
        condition = self.let(f"arith.cmpi {'eq' if is_then != self.hazard() else 'ne'}, {masked}, {zero} : i32")
        result = self.let(f"scf.if {condition} -> i32 {{")
        for is_costly, close in ((is_then, "} else {"), (not is_then, "}")):
            inner = list(values)
            self.work(inner, [row], self.pick(0, 1))
            if is_costly and holds_loop:
                inner += self.row(row, position, inner)
                self.work(inner, [row], self.pick(0, 1))
            elif is_costly:
                inner.append(self.op("divui", self.pick(*inner), self.load("%positive", row)))
            self.lines += [f"scf.yield {inner[-1]} : i32", close]
        return [result]

    def rows(self, kind):
        def body(row, carried):
            position, total = carried
            values = [position, total]
            places = [row, self.op("addi", row, self.pick(1, 2), "index")] if self.hazard() else [row]
            self.work(values, places, self.pick(0, 1, 3))
            if kind == "rows":
                values += self.row(row, position, values)
            else:
                values += self.branch(row, position, values, kind == "guarded rows")
            if kind == "branches" and self.pick(True, False):
                values += self.branch(row, position, values, holds_loop=False)
            result = values[-1]
            self.work(values, places, self.pick(0, 1, 3))
            moved = self.pick(*values) if self.hazard() else self.load("%table", row, TABLE)
            return [self.op("addi", position, moved), self.op("addi", self.pick(total, result), result)]

        inits, step = [self.number(1), self.number(2)], self.pick(1, 1, 2)
        if self.pick(True, False):
            return self.loop(f"0 to {self.pick(ROWS, '%n')} step {step}", inits, body, "affine")
        head = f"{self.number(self.pick(0, 1), 'index')} to %n step {self.number(step, 'index')}"
        return self.loop(head, inits, body)

    def sizes(self, stage, carried, kind, radix):
        """The size of a group's part, and the step from one group to the next."""
        shift = radix // 2 - self.hazard()
        form = self.pick("shifted", "halved", "divided", "falling", "product", "carried")
        if form == "carried" and kind == "i32":
            return carried
        if form in ("halved", "divided"):
            step = self.op("shli", self.pick(radix, radix, radix + 1), stage, kind)
            by = ("shrui", shift) if form == "halved" else ("divsi", 1 << shift)
            return self.op(by[0], step, by[1], kind), step
        if form == "falling":
            step = self.op("shrui", 4 * radix, stage, kind)
            return self.op("shrui", 4 * radix, self.op("addi", stage, shift, kind), kind), step
        size = self.op("shli", 1, stage, kind)
        if form == "product":
            return size, self.op("muli", size, 1 << shift, kind)
        return size, self.op("shli", 1, self.op("addi", stage, shift, kind), kind)

    def groups(self):
        kind, radix = self.pick("index", "i32"), self.pick(2, 2, 4)
        suffix = "" if kind == "index" else " : i32"
        zero, one, end = (self.number(value, kind) for value in (0, 1, 16))

        def stage(counter, carried):
            size, step = self.sizes(counter, carried, kind, radix)
            bound = self.op("addi", size, 1, kind) if self.hazard() else size
            group, at, is_swapped = self.name(), self.name(), self.pick(False, False, True)
            heads = [f"{group} = {zero} to {end} step {step}", f"{at} = {zero} to {bound} step {one}"]
            if is_swapped:
                heads = [heads[1], f"{group} = {at} to {end} step {step}"]
            self.lines += [f"scf.for {head}{suffix} {{" for head in heads]
            base = group if is_swapped else self.op("addi", group, at, kind)
            parts = [0, radix if self.hazard() else self.random.randrange(1, radix)]
            places = [self.op("addi", base, self.op("muli", size, part, kind), kind) for part in parts]
            places = [self.index(self.op("addi", own, 1, kind) if self.hazard() else own, kind) for own in places]
            factor = self.load("%x", self.index(self.op("muli", at, 3, kind), kind))
            first, second = (self.load("%view" if self.hazard() else "%y", place) for place in places)
            second = self.op("muli", second, factor)
            for name, place in zip(("addi", "subi"), places, strict=True):
                self.store(self.op(name, first, second), "%y", place)
            self.lines += ["}", "}"]
            return [self.op("muli", carried[0], 2), self.op("addi", carried[1], 1 if self.hazard() else carried[1])]

        head = f"{zero} to {self.number(3, kind)} step {one}"
        return self.loop(head, [self.number(1), self.number(radix)], stage, suffix=suffix)


def random_irregular_nest(seed):
    generator = Generator(seed)
    kind = ("rows", "groups", "guarded rows", "branches")[seed % 4]
    results = generator.groups() if kind == "groups" else generator.rows(kind)
    arrays = ", ".join(f"%{name}: {DATA}" for name in ("positive", "x", "y", "z"))
    lines = [
        f"func.func @kernel(%n: index, %table: {TABLE}, {arrays}) -> (i32, i32) {{",
        f"%view = memref.reinterpret_cast %y to offset: [0], sizes: [{LENGTH}], strides: [1] : {DATA} to {DATA}",
        *generator.lines,
        f"return {', '.join(results)} : i32, i32",
        "}",
    ]
    chooser = generator.random
    table = [chooser.randrange(24) for _ in range(ROWS + 1)]
    inputs = [
        [chooser.choice([0, 1, 2, ROWS, ROWS, ROWS])],
        table if generator.hazard() else sorted(table),
        [chooser.randint(1, 5) for _ in range(LENGTH)],
    ]
    options = [f"--arg={at}={','.join(map(str, values))}" for at, values in enumerate(inputs)]
    return Kernel("\n".join(lines) + "\n", options)
