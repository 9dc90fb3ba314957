"""Seeded random loop nests that invite each rewrite of the optimiser, and often forbid it.

A hazard is a variation that makes a tempting rewrite wrong: a dependence against
the new order, a running sum that is also read, a load or a division that is safe
only where it stands. All accesses stay in bounds for sizes of at most LONGEST.
"""

from contextlib import contextmanager
from dataclasses import dataclass, replace

from generator import Writer

LONGEST = 24
# The iterations of one nest, so that the simulator needs only a moment.
MOST_ITERATIONS = 1200
SIDE = LONGEST + 4
# The numbers of the arguments that give sizes.
ROWS, COLUMNS, DYNAMIC = 0, 1, 2


@dataclass(frozen=True)
class Array:
    name: str
    shape: tuple
    element: str = "f32"
    layout: str = ""

    @property
    def type(self):
        return f"memref<{''.join(f'{size}x' for size in self.shape)}{self.element}{self.layout}>"


# Nothing writes these, so products with them grow slowly.
WEIGHTS = [Array("%W", (SIDE, SIDE)), Array("%w", (2 * SIDE,))]
KEYS = Array("%keys", (2 * SIDE,), "i32")
FLOATS = [Array("%A", (SIDE, SIDE)), Array("%B", (SIDE, SIDE)), Array("%x", (2 * SIDE,)), Array("%y", (2 * SIDE,))]
INTEGERS = [Array("%K", (SIDE, SIDE), "i32"), Array("%k", (2 * SIDE,), "i32")]


@dataclass(frozen=True)
class Counter:
    """An index from 0 to LONGEST - 1."""

    name: str
    affine: bool
    # The same value as an i32, if the loop counts in that type.
    narrow: str = ""
    # An index that is positive whenever the loop runs, and may be 0 when it does not.
    limit: str = ""


@dataclass(frozen=True)
class Range:
    """Each bound is a number, a size or a Counter."""

    low: object
    high: object
    step: int
    style: str
    most_trips: int


@dataclass(frozen=True)
class Scope:
    counters: tuple = ()
    iterations: int = 1
    floats: tuple = ("%alpha",)


@dataclass
class Nest:
    text: str
    # The values of the sizes by argument, and the length of the dynamic memref if there is one.
    sizes: dict
    dynamic_length: int | None
    # Compiled code must give the same bits: nothing is undefined, made up or reassociated.
    is_exact: bool

    def inputs(self):
        """As options of takt-sim."""
        shapes = [f"--shape={DYNAMIC}={self.dynamic_length}"] * (self.dynamic_length is not None)
        return [f"--arg={number}={size}" for number, size in self.sizes.items()] + shapes


class NestGenerator(Writer):
    def __init__(self, seed):
        super().__init__(f"nest {seed}")
        self.hazards = self.random.choice([0, 0.1, 0.25, 0.5])
        self.styles = self.random.choice([["affine"]] * 3 + [["scf"], ["i32"], ["affine", "affine", "scf", "i32"]])
        self.run_time_sizes = self.chance(0.35)
        self.size_type = self.random.choice(["i32", "i32", "index"]) if self.run_time_sizes else "i32"
        self.has_dynamic = self.run_time_sizes and self.chance(0.5)
        self.longest_size = self.random.choice([6, 10, LONGEST])
        self.reassociates = self.chance(0.15)
        self.constrains = self.chance(0.15)
        self.is_exact = not self.reassociates
        self.arrays = {"f32": FLOATS[:], "i32": INTEGERS[:]}
        self.cells = {"f32": [Array("%s", ()), Array("%t", ())], "i32": [Array("%c", (), "i32")]}
        self.last_range = {}
        self.last_arguments = []

    def hazard(self):
        return self.chance(self.hazards)

    def element(self):
        return "i32" if self.chance(0.2) else "f32"

    # Subscripts. Each is a list of (factor, Counter), and a number to add.

    def subscripts(self, scope, array, counters=None, spread=False):
        counters = list(scope.counters if counters is None else counters)
        rank = len(array.shape)
        chosen = self.random.sample(counters, min(rank, len(counters))) if self.chance(0.5) else counters[-rank:]
        made = [([(1, counter)], self.random.randint(0, 2) if spread else 1) for counter in chosen[:rank]]
        while len(made) < rank:
            made.insert(self.random.randint(0, len(made)), ([], self.random.randint(0, 3)))
        if chosen and rank and self.chance(0.12):
            ways = [([(-1, chosen[0])], LONGEST)]
            if array.shape[-1] == 2 * SIDE:
                other = self.random.choice(counters)
                ways += [([(1, chosen[0]), (1, other)], 1), ([(1, chosen[0]), (-1, other)], LONGEST)]
                ways += [([(2, chosen[0])], self.random.randint(0, 1))]
            made[-1] = self.random.choice(ways)
        return made

    def nearby(self, subscripts):
        return [(terms, max(0, offset + self.random.randint(-1, 1))) for terms, offset in subscripts]

    def plain_index(self, terms, offset):
        narrow = bool(terms) and all(counter.narrow for _, counter in terms)
        kind = "i32" if narrow else "index"
        total = self.constant(offset, kind)
        for factor, counter in terms:
            term = counter.narrow if narrow else counter.name
            if abs(factor) != 1:
                term = self.define(f"arith.muli {term}, {self.constant(abs(factor), kind)} : {kind}")
            total = self.define(f"arith.{'addi' if factor > 0 else 'subi'} {total}, {term} : {kind}")
        return self.define(f"arith.index_cast {total} : i32 to index") if narrow else total

    def place(self, array, subscripts):
        """The dialect of an access, and its text from the memref on."""
        if "affine" in self.styles and all(counter.affine for terms, _ in subscripts for _, counter in terms):
            sums = [[f"{c.name} * {factor}" for factor, c in terms] + [str(offset)] for terms, offset in subscripts]
            return "affine", f"{array.name}[{', '.join(' + '.join(parts) for parts in sums)}] : {array.type}"
        return "memref", f"{array.name}[{', '.join(self.plain_index(*one) for one in subscripts)}] : {array.type}"

    def load(self, array, subscripts=()):
        dialect, place = self.place(array, subscripts)
        return self.define(f"{dialect}.load {place}")

    def store(self, value, array, subscripts=()):
        dialect, place = self.place(array, subscripts)
        self.lines.append(f"{dialect}.store {value}, {place}")

    def key(self, scope):
        """An index that comes from memory."""
        loaded = self.load(KEYS, self.subscripts(scope, KEYS))
        masked = self.define(f"arith.andi {loaded}, {self.constant(7, 'i32')} : i32")
        return Counter(self.define(f"arith.index_cast {masked} : i32 to index"), affine=False)

    # Values

    def binary(self, name, a, b, element="f32", reassociates=False):
        flags = " fastmath<reassoc>" * (reassociates and element == "f32")
        if self.constrains and self.chance(0.1):
            flags += self.random.choice([" {takt.release = 3}", " {takt.deadline = 10000000}"])
        return self.define(f"arith.{name} {a}, {b}{flags} : {element}")

    def add(self, a, b, element):
        return self.binary(self.random.choice(["add", "add", "sub"]) + element[0], a, b, element)

    def damped(self, value, element):
        """Keeps feedback from overflowing, since infinities would hide a wrong order."""
        return self.binary("mulf", value, self.constant(0.25, "f32")) if element == "f32" else value

    def accumulate(self, total, term, element, operation):
        if operation.startswith(("add", "mul")) and self.chance(0.3):
            total, term = term, total
        return self.binary(operation, total, term, element, self.reassociates and not self.hazard())

    def reduction(self, element):
        if element == "f32":
            return self.random.choices(["addf", "subf", "maximumf"], [8, 2, 1])[0]
        return self.random.choices(["addi", "subi", "xori", "maxsi", "muli"], [5, 2, 1, 1, 1])[0]

    def weight(self, scope, element):
        array = self.random.choice(WEIGHTS) if element == "f32" else KEYS
        return self.load(array, self.subscripts(scope, array))

    def guarded_invariant(self, scope):
        """A float that does not change in the innermost loop, and may be computed only if that loop runs."""
        limit = scope.counters[-1].limit
        if self.chance(0.5):
            divisor = self.define(f"arith.index_cast {limit} : index to i32")
            name = self.random.choice(["divsi", "remsi", "divui"])
            quotient = self.define(f"arith.{name} {self.constant(7, 'i32')}, {divisor} : i32")
            return self.define(f"arith.sitofp {quotient} : i32 to f32")
        if limit == "%n" and self.has_dynamic:
            return self.load(Array("%d", ("?",)), [([], 0)])
        return self.load(WEIGHTS[1], [([(1, Counter(limit, affine=False))], -1)])

    def factor(self, scope, element):
        way = self.random.randrange(8) if element == "f32" and scope.counters else -1
        if way == 0:
            return self.random.choice(scope.floats)
        if way == 1:
            outer = replace(scope, counters=scope.counters[:-1])
            return self.binary(self.random.choice(["mulf", "divf"]), self.weight(outer, element), "%alpha")
        if way in (2, 3) and scope.counters[-1].limit:
            return self.guarded_invariant(scope)
        if way == 4 and self.has_dynamic and (within := [c for c in scope.counters if c.limit == "%n"]):
            return self.load(Array("%d", ("?",)), [([(1, within[-1])], 0)])
        return self.weight(scope, element)

    def term(self, scope, element, written=None):
        """A product. It reads the array that its statement writes only as a hazard."""
        others = [array for array in self.arrays[element] if array != written]
        array = written if written and self.hazard() else self.random.choice(others)
        counters = (*scope.counters[:-1], self.key(scope)) if self.chance(0.05) else None
        value = self.load(array, self.subscripts(scope, array, counters, spread=self.chance(0.3)))
        if self.chance(0.75):
            value = self.binary("mul" + element[0], value, self.factor(scope, element), element)
        return self.damped(value, element) if array == written else value

    # Statements without loops

    def destination(self, scope, element):
        fitting = [array for array in self.arrays[element] if len(array.shape) == min(len(scope.counters), 2)]
        return self.random.choice(fitting if fitting and self.chance(0.7) else self.arrays[element])

    def keep(self, scope, value, element):
        """Adds a value to an array, so that no later store makes it dead."""
        array = self.destination(scope, element)
        subscripts = self.subscripts(scope, array)
        total = self.add(self.load(array, subscripts), self.damped(value, element), element)
        self.store(total, array, subscripts)

    def assign(self, scope):
        element = self.element()
        array = self.destination(scope, element)
        self.store(self.term(scope, element, array), array, self.subscripts(scope, array))

    def update(self, scope):
        """Sums into memory, mostly along one of the loops."""
        element = self.element()
        array = self.random.choice(self.arrays[element])
        counters = list(scope.counters)
        if counters and self.chance(0.7):
            counters.pop(-1 if self.chance(0.7) else self.random.randrange(len(counters)))
        subscripts = self.subscripts(scope, array, [self.key(scope)] if self.chance(0.1) else counters)
        term = self.term(scope, element, array)
        total = self.accumulate(self.load(array, subscripts), term, element, self.reduction(element))
        self.store(total, array, subscripts)

    def stencil(self, scope):
        element = self.element()
        array = self.destination(scope, element)
        alike = [other for other in self.arrays[element] if other.shape == array.shape]
        source = array if self.hazard() or self.chance(0.2) else self.random.choice(alike)
        centre = self.subscripts(scope, array)
        total = self.load(source, self.nearby(centre))
        for _ in range(self.random.randint(1, 3)):
            total = self.add(total, self.load(source, self.nearby(centre)), element)
        self.store(self.damped(total, element), array, centre)

    def temporary(self, scope):
        """A cell that each iteration writes before it reads it, except as a hazard."""
        element = self.element()
        cell = self.random.choice(self.cells[element])
        steps = [
            lambda: self.store(self.term(scope, element), cell),
            lambda: self.keep(scope, self.load(cell), element),
        ]
        if self.hazard():
            steps.reverse()
        for step in steps:
            if self.hazard():
                with self.branch(scope):
                    step()
            else:
                step()

    def lagged(self, scope):
        first, second = self.fresh()[1:], self.fresh()[1:]
        a = self.define(f'arith.addf {self.term(scope, "f32")}, %alpha {{takt.id = "{first}"}} : f32')
        self.keep(scope, self.define(f'arith.addf {a}, %alpha {{takt.id = "{second}"}} : f32'), "f32")
        self.lines.append(f'takt.lag from "{first}" to "{second}" min 15')

    def probe(self, scope):
        self.is_exact = False
        self.keep(scope, self.define(f"func.call @probe({self.term(scope, 'f32')}) : (f32) -> f32"), "f32")

    @contextmanager
    def branch(self, scope, positive=None):
        """Its body runs only where the counter `positive` is."""
        counter = positive or (self.random.choice(scope.counters) if scope.counters and self.chance(0.6) else None)
        if counter and counter.affine:
            other = self.random.choice([one for one in scope.counters if one.affine])
            test = "a - 1 >= 0" if positive else self.random.choice(["a - 3 >= 0", "a mod 2 == 0", "a - b >= 0"])
            self.lines.append(f"affine.if affine_set<(a, b) : ({test})>({counter.name}, {other.name}) {{")
        elif counter:
            least = self.constant(1 if positive else 3)
            self.lines.append(f"scf.if {self.define(f'arith.cmpi sge, {counter.name}, {least} : index')} {{")
        else:
            test = self.define(f"arith.cmpf olt, {self.weight(scope, 'f32')}, %alpha : f32")
            self.lines.append(f"scf.if {test} {{")
        yield
        self.lines.append("}")

    def conditional(self, scope):
        if scope.counters and self.chance(0.4):
            counter = self.random.choice(scope.counters)
            with self.branch(scope, positive=counter):
                self.keep(scope, self.load(self.random.choice(FLOATS[2:]), [([(1, counter)], -1)]), "f32")
            return
        with self.branch(scope):
            self.statement(scope)
            if self.chance(0.4):
                self.lines.append("} else {")
                self.statement(scope)

    def statement(self, scope):
        weights = {self.assign: 3, self.update: 5, self.stencil: 3, self.temporary: 1.5, self.conditional: 1}
        weights |= {self.lagged: 3 * self.constrains, self.probe: 0.1}
        self.random.choices(list(weights), list(weights.values()))[0](scope)

    # Loops

    def room(self, scope):
        return min(LONGEST, MOST_ITERATIONS // scope.iterations) if len(scope.counters) < 4 else 0

    def choose_range(self, scope):
        room = self.room(scope)
        # Neighbours with the same range invite fusing.
        last = self.last_range.get(scope.counters)
        if last and last.most_trips <= room and self.chance(0.6):
            return last
        style = self.random.choice(self.styles)
        high = most = self.random.randint(4, room if self.chance(0.6) else min(room, 10))
        low = self.random.choice([0, 0, 0, 0, 1, 2])
        if self.run_time_sizes and self.longest_size <= room and self.chance(0.7):
            high, most = self.random.choice(["%n", "%m"]), self.longest_size
        outer = [counter for counter in scope.counters if counter.affine or style != "affine"]
        if outer and self.chance(0.25):
            if self.chance(0.5):
                low = self.random.choice(outer)
            else:
                high, most = self.random.choice(outer), min(room, LONGEST // 2)
        self.last_range[scope.counters] = Range(low, high, self.random.choice([1] * 8 + [2, 3]), style, most)
        return self.last_range[scope.counters]

    def bound(self, value, style):
        name = value.name if isinstance(value, Counter) else value
        if style == "affine":
            return f"affine_map<(d) -> (d)>({name})" if isinstance(value, Counter) else str(name)
        if isinstance(value, int):
            return self.constant(value, "i32" if style == "i32" else "index")
        return self.define(f"arith.index_cast {name} : index to i32") if style == "i32" else name

    def loop_header(self, name, span):
        """With the type of the counter."""
        low, high, step = (self.bound(value, span.style) for value in (span.low, span.high, span.step))
        dialect = "affine" if span.style == "affine" else "scf"
        return f"{dialect}.for {name} = {low} to {high} step {step}", "i32" if span.style == "i32" else "index"

    def counter(self, name, span, limit):
        if span.style == "i32":
            return Counter(self.define(f"arith.index_cast {name} : i32 to index"), False, name, limit)
        return Counter(name, span.style == "affine", limit=limit)

    def loop(self, scope, body, initial=(), element="f32"):
        """`body` gets the inner scope and the carried values, and returns the next ones."""
        span = self.choose_range(scope)
        dialect = "affine" if span.style == "affine" else "scf"
        name, carried, results = self.fresh(), [self.fresh() for _ in initial], [self.fresh() for _ in initial]
        (header, kind), types = self.loop_header(name, span), ", ".join([element] * len(initial))
        if initial:
            pairs = ", ".join(f"{inner} = {outer}" for inner, outer in zip(carried, initial, strict=True))
            header = f"{', '.join(results)} = {header} iter_args({pairs}) -> ({types})"
        self.lines.append(header + f" : {kind}" * (kind != "index") + " {")
        limit = "" if isinstance(span.high, int) else getattr(span.high, "name", span.high)
        counter = self.counter(name, span, limit)
        inner = replace(scope, counters=(*scope.counters, counter), iterations=scope.iterations * span.most_trips)
        first_line = len(self.lines)
        following = body(inner, *carried)
        if initial:
            self.lines.append(f"{dialect}.yield {', '.join(following)} : {types}")
        constraint = self.random.choice([" {takt.pipeline = false}", " {takt.max_ii = 10000000}"])
        # A call can keep the loop sequential, and a branch then leaves it no interval to limit.
        if all(any(word in line for line in self.lines[first_line:]) for word in ("func.call", ".if ")):
            constraint = " {takt.pipeline = false}"
        is_innermost = inner.counters not in self.last_range
        self.lines.append("}" + constraint * (self.constrains and is_innermost and self.chance(0.4)))
        return results

    def can_nest(self, scope):
        return self.room(scope) >= 4

    def plain_loop(self, scope):
        self.loop(scope, self.body)

    def sum_in_memory(self, scope):
        """Clears a cell or an element, sums into it, and uses it: an imperfect nest."""
        element = self.element()
        array = self.random.choice(self.cells[element]) if self.chance(0.5) else self.destination(scope, element)
        subscripts, operation = self.subscripts(scope, array), self.reduction(element)
        if not self.hazard():
            self.store(self.constant("0.0" if element == "f32" else 1, element), array, subscripts)

        def step(inner):
            term = self.term(inner, element, array if array.shape else None)
            total = self.accumulate(self.load(array, subscripts), term, element, operation)
            self.store(total, array, subscripts)
            if self.hazard():
                self.keep(inner, total, element)
            if self.chance(0.2):
                self.statement(inner)

        self.loop(scope, step)
        if not array.shape or self.chance(0.5):
            self.keep(scope, self.load(array, subscripts), element)

    def sum_in_values(self, scope):
        """Carries values through one loop or a nest."""
        element = self.element()
        operations = [self.reduction(element) for _ in range(self.random.choice([1, 1, 1, 2, 3]))]

        def step(inner, *carried):
            if self.can_nest(inner) and self.chance(0.3):
                return self.loop(inner, step, carried, element)
            totals = [
                self.accumulate(value, self.term(inner, element), element, operation)
                for value, operation in zip(carried, operations, strict=True)
            ]
            if self.hazard():
                self.keep(inner, self.random.choice([*carried, *totals]), element)
            if self.hazard():
                totals[0] = self.add(totals[0], self.damped(carried[-1], element), element)
                totals[0] = self.damped(totals[0], element)
            if self.hazard() or self.chance(0.1):
                # Swaps the sums, or makes a delay line of them.
                return totals[::-1] if self.chance(0.5) else [totals[-1], *carried[:-1]]
            return totals

        for result in self.loop(scope, step, [self.weight(scope, element) for _ in operations], element):
            self.keep(scope, result, element)

    def through_scratch(self, scope):
        """One loop fills a local array, and its neighbour reads it."""
        scratch = Array("%scratch", (SIDE,))
        shift = self.random.choice([0, 2]) if self.hazard() else 1
        self.loop(scope, lambda inner: self.store(self.term(inner, "f32"), scratch, [([(1, inner.counters[-1])], 1)]))
        self.loop(
            scope, lambda inner: self.keep(inner, self.load(scratch, [([(1, inner.counters[-1])], shift)]), "f32")
        )

    def with_invariant(self, scope):
        """A value of the outer loop that the inner one uses, so that splitting them needs a buffer."""
        self.nest(replace(scope, floats=(self.damped(self.term(scope, "f32"), "f32"),)))

    def nest(self, scope):
        weights = {self.plain_loop: 5, self.sum_in_memory: 3, self.sum_in_values: 2, self.through_scratch: 0.5}
        weights |= {self.with_invariant: 1}
        if not scope.counters:
            weights[self.plain_loop] = 20
        self.random.choices(list(weights), list(weights.values()))[0](scope)

    def body(self, scope):
        nests = [0.9, 0.35, 0.1, 0][len(scope.counters) - 1] * self.can_nest(scope)
        has_nest = self.chance(nests)
        parts = [self.nest if has_nest else self.statement]
        for _ in range(self.random.choice([0, 0, 0, 1, 1, 2])):
            parts.append(self.nest if has_nest and self.chance(0.3) else self.statement)
        self.random.shuffle(parts)
        for part in parts:
            part(scope)

    # The function

    def declare_locals(self):
        for name in ("n", "m"):
            if self.size_type == "i32":
                self.lines.append(f"%{name} = arith.index_cast %{name}32 : i32 to index")
        leaves_open = self.chance(0.05)
        self.is_exact &= not leaves_open
        for cell in self.cells["f32"] + self.cells["i32"]:
            self.lines.append(f"{cell.name} = memref.alloca() : {cell.type}")
            if self.chance(0.5):
                self.store(self.define(f"llvm.mlir.undef : {cell.element}"), cell)
            if not leaves_open:
                self.store(self.weight(Scope(), cell.element), cell)
        if self.hazard() or self.chance(0.1):
            self.declare_views()

    def declare_views(self):
        offset = self.random.randint(0, 3)
        window = Array("%window", (SIDE,), layout=f", strided<[1], offset: {offset}>")
        row = Array("%row", (SIDE,), layout=f", strided<[1], offset: {offset * SIDE}>")
        turned = Array("%turned", (SIDE, SIDE), layout=f", strided<[1, {SIDE}]>")
        square, vector = FLOATS[0].type, FLOATS[2].type
        ways = {
            window: f"memref.subview %x[{offset}] [{SIDE}] [1] : {vector}",
            row: f"memref.subview %A[{offset}, 0] [1, {SIDE}] [1, 1] : {square}",
            turned: f"memref.transpose %A (i, j) -> (j, i) : {square}",
        }
        for view in self.random.sample(list(ways), self.random.randint(1, 2)):
            self.lines.append(f"{view.name} = {ways[view]} to {view.type}")
            self.arrays["f32"].append(view)

    def function(self):
        self.declare_locals()
        start = len(self.lines)
        for _ in range(self.random.choice([1, 1, 2, 2, 3])):
            self.nest(Scope())
        results = {cell.element: self.load(cell) for cells in self.cells.values() for cell in cells if self.chance(0.3)}
        if any("%scratch" in line for line in self.lines):
            kind = f"memref<{SIDE}xf32>"
            clear = f"affine.for %i = 0 to {SIDE} {{ affine.store %alpha, %scratch[%i] : {kind} }}"
            self.lines[start:start] = [f"%scratch = memref.alloca() : {kind}", clear]
        suffix = "32" * (self.size_type == "i32")
        arguments = [f"%{name}{suffix}: {self.size_type}" for name in ("n", "m")]
        arguments += ["%d: memref<?xf32>"] * self.has_dynamic + ["%alpha: f32"]
        arguments += [f"{array.name}: {array.type}" for array in [*WEIGHTS, KEYS, *FLOATS, *INTEGERS]]
        arguments += self.last_arguments
        types = ", ".join(results)
        header = f"func.func @kernel({', '.join(arguments)}) -> ({types}) {{"
        footer = f"return {', '.join(results.values())} : {types}" if results else "return"
        declarations = ["func.func private @probe(f32) -> f32"] * any("@probe" in line for line in self.lines)
        return "\n".join([*declarations, header, *self.lines, footer, "}", ""])

    def size(self):
        return (
            self.random.choice([-2, 0, 0, 1, 1, 2]) if self.chance(0.3) else self.random.randint(3, self.longest_size)
        )


def random_nest(seed):
    generator = NestGenerator(seed)
    text = generator.function()
    sizes = {ROWS: generator.size(), COLUMNS: generator.size()}
    return Nest(text, sizes, max(sizes[ROWS], 0) if generator.has_dynamic else None, generator.is_exact)
