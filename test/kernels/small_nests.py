"""Seeded random nests for unrolling whole, registers for small arrays, and sinking.

The hazards are what would make these wrong: a subscript from data, a second name for
an array, an element that exists only where a branch reads it, a loop without iterations,
a value that outlives its loop, and an inner loop that overwrites what was loaded before it.
"""

from dataclasses import dataclass, replace

from generator import Writer
from nests import Nest

SMALL = "memref<8xi32>"
GRID = "memref<12x8xi32>"
LONG = "memref<40xi32>"
OPEN = "memref<?xi32>"
# Every counter is below this, and a counter of a short loop below SHORT.
LONGEST, SHORT = 12, 4
# The number of the argument with the size.
SIZE = 0
PRELUDE = f"""memref.global "private" @state : {SMALL} = dense<[3, 1, 4, 1, 5, 9, 2, 6]>
memref.global "private" constant @order : {SMALL} = dense<[5, 2, 7, 0, 3, 6, 1, 4]>
"""


@dataclass(frozen=True)
class Place:
    """What an operation may use."""

    values: tuple
    short: tuple = ()
    long: tuple = ()
    arrays: tuple = ()
    depth: int = 0


class SmallNestGenerator(Writer):
    def __init__(self, seed):
        super().__init__(f"small nest {seed}")
        self.hazards = self.random.choice([0, 0, 0.05, 0.2])
        self.size = self.random.choice([0, 1, 2, 5, LONGEST])
        # A loop that does not run must not touch the dynamic memref, which then has one element.
        self.under_size = False

    def hazard(self):
        return self.chance(self.hazards)

    def subscript(self, place):
        """Below 8."""
        if place.short and self.chance(0.75):
            counter = self.random.choice(place.short)
            shifts = [f"{counter} + {self.random.randint(0, 4)}", f"7 - {counter}", f"{counter} * 2"]
            return self.random.choice([counter, f"{counter} + {self.random.choice(place.short)}", *shifts])
        if place.long and self.hazard():
            return f"{self.random.choice(place.long)} mod 8"
        return str(self.random.randrange(8))

    def element(self, place):
        """The dialect of an access, and what it names."""
        small = self.random.choice(place.arrays)
        if self.hazard():
            key = self.define(f"affine.load %order[{self.subscript(place)}] : {SMALL}")
            if self.chance(0.5):
                key = self.define(f"arith.andi {self.random.choice(place.values)}, %seven : i32")
            return "memref", f"{small}[{self.define(f'arith.index_cast {key} : i32 to index')}] : {SMALL}"
        row = self.random.choice(place.long or ("0",))
        choices = [f"{small}[{self.subscript(place)}] : {SMALL}"] * 4
        choices += [
            f"%grid[{row}, {self.subscript(place)}] : {GRID}",
            f"%long[{row} + {self.subscript(place)}] : {LONG}",
        ]
        choices += [f"%open[{self.subscript(place)}] : {OPEN}"] * self.under_size
        return "affine", self.random.choice(choices)

    def compute(self, place):
        dialect, element = self.element(place)
        loaded = self.define(f"{dialect}.load {element}")
        if self.chance(0.3):
            return loaded
        operation = self.random.choice(["addi", "subi", "xori", "addi", "muli", "maxsi"])
        return self.define(f"arith.{operation} {self.random.choice(place.values[-3:])}, {loaded} : i32")

    def store(self, place):
        value = self.compute(place)
        dialect, element = self.element(place)
        self.lines.append(f"{dialect}.store {value}, {element}")
        return value

    def shift(self, place):
        array, counter = self.random.choice(place.arrays), self.fresh()
        source, sink = self.random.choice([("{} + 1", "{}"), ("6 - {}", "7 - {}"), ("{}", "{} + 1")])
        self.lines.append(f"affine.for {counter} = 0 to 7 {{")
        value = self.define(f"affine.load {array}[{source.format(counter)}] : {SMALL}")
        self.lines += [f"affine.store {value}, {array}[{sink.format(counter)}] : {SMALL}", "}"]
        return self.store(place)

    def branch(self, place, inside):
        counters = place.short + place.long
        if counters and self.chance(0.6):
            test = self.random.choice(["d - 2 >= 0", "d == 0", "1 - d >= 0", "d mod 2 == 0"])
            dialect, condition = "affine", f"affine_set<(d) : ({test})>({self.random.choice(counters)})"
        else:
            bits = self.define(f"arith.andi {self.random.choice(place.values)}, %seven : i32")
            dialect, condition = "scf", self.define(f"arith.cmpi ult, {bits}, %three : i32")
        result = self.define(f"{dialect}.if {condition} -> i32 {{")
        self.lines += [f"{dialect}.yield {inside(place)} : i32", "} else {"]
        other = self.store(place) if self.chance(0.3) else self.random.choice(place.values)
        self.lines += [f"{dialect}.yield {other} : i32", "}"]
        return result

    def bounds(self, place, is_short):
        end = SHORT if is_short else self.random.choice([LONGEST, 7, "%n", "%n"])
        choices = [f"0 to {end}"] * 3 + [f"1 to {end}", f"0 to {end} step {self.random.randint(2, 3)}"]
        if counters := (place.short if is_short else place.long):
            outer = self.random.choice(counters)
            choices += [
                f"0 to affine_map<(d) -> (d)>({outer})",
                f"0 to affine_map<(d) -> (d floordiv 2 + 1)>({outer})",
                f"affine_map<(d) -> (d + {self.random.randint(0, 2)})>({outer}) to {end}",
                f"max affine_map<(d) -> (0, d - 2)>({outer}) to "
                f"min affine_map<(d) -> ({SHORT if is_short else LONGEST}, d + {self.random.randint(0, 2)})>({outer})",
            ]
        return "2 to 2" if self.hazard() and self.chance(0.3) else self.random.choice(choices)

    def loop(self, place, body, is_short):
        counter, bounds = self.fresh(), self.bounds(place, is_short)
        carried = [self.fresh() for _ in range(self.random.choice([0, 1, 1, 2]))]
        inits = [place.values[-1 - at % len(place.values)] for at in range(len(carried))]
        result, types = self.fresh(), ", ".join(["i32"] * len(carried))
        arguments = ", ".join(f"{name} = {init}" for name, init in zip(carried, inits, strict=True))
        head = f"affine.for {counter} = {bounds}"
        self.lines.append(
            f"{result}:{len(carried)} = {head} iter_args({arguments}) -> ({types}) {{" if carried else f"{head} {{"
        )
        inner = replace(place, values=place.values + tuple(carried), depth=place.depth + 1)
        inner = (
            replace(inner, short=(*place.short, counter)) if is_short else replace(inner, long=(*place.long, counter))
        )
        if self.chance(0.2):
            inner = replace(inner, values=(self.define(f"arith.index_cast {counter} : index to i32"), *inner.values))
        was_under_size = self.under_size
        self.under_size |= bounds.startswith("0 to %n")
        last = body(inner)
        self.under_size = was_under_size
        if carried:
            yielded = [last, *carried][: len(carried)]
            self.lines.append(f"affine.yield {', '.join(self.random.sample(yielded, len(yielded)))} : {types}")
        self.lines.append("}")
        return f"{result}#{self.random.randrange(len(carried))}" if carried else place.values[-1]

    def statements(self, place, count, kinds):
        for _ in range(count):
            place = replace(place, values=(*place.values, self.random.choice(kinds)(place)))
        return place

    def plain(self, place, count):
        return self.statements(place, count, [self.compute, self.store, lambda at: self.branch(at, self.store)])

    def small_body(self, place):
        """Short loops, shifts and branches."""

        def short_loop(at):
            return self.loop(at, self.small_body, is_short=True)

        if place.depth == 1 and self.chance(0.2):
            place = replace(place, arrays=(*place.arrays, self.local()))
        kinds = [self.store, self.compute]
        if place.depth < 3:
            kinds += [short_loop, short_loop, self.shift, lambda at: self.branch(at, short_loop)]
        return self.statements(place, self.random.randint(1, 3 if place.depth < 2 else 2), kinds).values[-1]

    def chain(self, place, levels):
        """One loop in each, with statements before and after it."""
        if levels == 0:
            return self.plain(place, self.random.randint(1, 2)).values[-1]
        place = self.plain(place, self.random.choice([0, 0, 1, 2]))
        result = self.loop(place, lambda at: self.chain(at, levels - 1), is_short=self.chance(0.2))
        return self.plain(replace(place, values=(*place.values, result)), self.random.choice([0, 1, 1])).values[-1]

    def local(self):
        array = self.define(f"memref.{self.random.choice(['alloc', 'alloca'])}() : {SMALL}")
        counter = self.fresh()
        self.lines.append(f"affine.for {counter} = 0 to 8 {{")
        value = self.define(f"affine.load %long[{counter}] : {LONG}") if self.chance(0.5) else "%three"
        self.lines += [f"affine.store {value}, {array}[{counter}] : {SMALL}", "}"]
        return array

    def kernel(self):
        self.lines += [f"%{name} = memref.get_global @{name} : {SMALL}" for name in ("state", "order")]
        self.lines += ["%three = arith.constant 3 : i32", "%seven = arith.constant 7 : i32"]
        arrays = self.random.sample(["%a", "%b", "%state"], 2) + [
            self.local() for _ in range(self.random.randint(0, 2))
        ]
        if self.chance(2 * self.hazards):
            which = self.define("arith.cmpi slt, %x, %three : i32")
            arrays.append(self.define(f"arith.select {which}, {arrays[0]}, {arrays[-1]} : {SMALL}"))
        place = Place(("%three", "%x"), arrays=tuple(arrays))
        kinds = [
            [lambda at: self.loop(at, self.small_body, is_short=False)],
            [lambda at: self.chain(at, self.random.randint(2, 3))],
            [lambda at: self.loop(at, self.small_body, is_short=True), self.shift],
        ]
        place = self.statements(place, self.random.randint(1, 2), self.random.choice(kinds))
        result = self.plain(place, 1).values[-1]
        arguments = f"%n: index, %a: {SMALL}, %open: {OPEN}, %b: {SMALL}, %grid: {GRID}, %long: {LONG}, %x: i32"
        body = "".join(f"  {line}\n" for line in [*self.lines, f"return {result} : i32"])
        text = f"{PRELUDE}func.func @kernel({arguments}) -> i32 {{\n{body}}}\n"
        return Nest(text, {SIZE: self.size}, 8 if self.size else 1, is_exact=True)


def random_small_nest(seed):
    return SmallNestGenerator(seed).kernel()
