"""Seeded random kernels that stay within their memrefs.

They aim at what dependence analyses get wrong: aliasing views, indirect and
wrapping subscripts, strides, carried values, and branches inside of loops.
"""

import random
from dataclasses import dataclass, field, replace

SIZE = 32
FLAT = f"memref<{SIZE}xf32>"
SQUARE = "memref<12x12xf32>"
KEYS = f"memref<{SIZE}xi32>"
WINDOW = "memref<16xf32, strided<[1], offset: ?>>"
SHELF = f"memref<1x{FLAT}>"
PRELUDE = f"""memref.global "private" @table : {FLAT} = dense<1.5>
memref.global "private" @shelf : {SHELF}
func.func private @probe(f32, {FLAT}) -> f32
func.func private @shelve(%m: {FLAT}, %shelf: {SHELF}) {{
  affine.store %m, %shelf[0] : {SHELF}
  return
}}
func.func private @publish(%m: {FLAT}) {{
  %shelf = memref.get_global @shelf : {SHELF}
  func.call @shelve(%m, %shelf) : ({FLAT}, {SHELF}) -> ()
  return
}}
func.func private @fetch() -> {FLAT} {{
  %shelf = memref.get_global @shelf : {SHELF}
  %m = affine.load %shelf[0] : {SHELF}
  return %m : {FLAT}
}}
"""


@dataclass
class Index:
    """A value from 0 to `most`."""

    name: str
    most: int
    affine: bool = False


@dataclass
class Scope:
    floats: list
    indices: list
    memrefs: list
    depth: int = 0
    counters: list = field(default_factory=list)

    def nested(self):
        return replace(
            self,
            floats=self.floats[:],
            indices=self.indices[:],
            memrefs=self.memrefs[:],
            counters=self.counters[:],
            depth=self.depth + 1,
        )


def extent(memref_type):
    return {FLAT: SIZE, WINDOW: 16, SQUARE: 12}[memref_type]


class Writer:
    """Collects lines of IR, and names their values."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.lines = []
        self.count = 0

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self):
        self.count += 1
        return f"%v{self.count}"

    def define(self, text):
        name = self.fresh()
        self.lines.append(f"{name} = {text}")
        return name

    def constant(self, value, kind="index"):
        return self.define(f"arith.constant {value} : {kind}")


class Generator(Writer):
    def __init__(self, seed):
        super().__init__(seed)
        self.callee = None
        # One loop full of branches, whose accesses go to very few places.
        self.crowded = seed % 3 == 0

    def recent(self, values):
        return values[-1 - min(int(self.random.expovariate(0.5)), len(values) - 1)]

    def attributes(self):
        if self.chance(0.93):
            return ""
        return self.random.choice(['{takt.uses = ["bus"]} ', "{takt.release = 3} "])

    # Subscripts

    def affine_subscript(self, scope, size):
        index = self.recent([i for i in scope.indices if i.affine])
        other = self.recent([i for i in scope.indices if i.affine])
        name, most = index.name, index.most
        offset = self.random.randint(0, 3)
        choices = [
            (f"{offset}", offset),
            (f"{name} + {offset}", most + offset),
            (f"{name} + {offset}", most + offset),
            (f"{name} * 2 + {offset}", 2 * most + offset),
            (f"{most + offset} - {name}", most + offset),
            (f"({name} + {offset}) mod 3", 2),
            (f"{name} floordiv 2 + {offset}", most // 2 + offset),
            (f"{name} + {other.name}", most + other.most),
            (f"({name} * 3 + symbol(%n)) floordiv 4 + {other.name} mod 2", (3 * most + 3) // 4 + 1),
            (f"({name} + symbol(%n)) mod 5 + {other.name} ceildiv 3", 4 + (other.most + 2) // 3),
        ]
        return self.random.choice([text for text, top in choices if top < size])

    def plain_subscript(self, scope, size):
        index = self.recent([i for i in scope.indices if i.most < size])
        offset = self.random.randint(0, min(3, size - 1 - index.most))
        way = self.random.randrange(6)
        if way == 0:
            return index.name
        if way == 1:
            return self.define(f"arith.subi {self.constant(index.most + offset)}, {index.name} : index")
        if way == 2:
            narrow = self.define(f"arith.index_cast {index.name} : index to i32")
            total = self.define(f"arith.addi {narrow}, {self.constant(offset, 'i32')} : i32")
            return self.define(f"arith.index_cast {total} : i32 to index")
        if way == 3:  # wraps round every fourth value
            narrow = self.define(f"arith.index_cast {index.name} : index to i2")
            total = self.define(f"arith.addi {narrow}, {self.constant(1, 'i2')} : i2")
            return self.define(f"arith.index_castui {total} : i2 to index")
        return self.define(f"arith.addi {index.name}, {self.constant(offset)} : index")

    def place(self, scope):
        """The dialect of an access, and its text from the memref on."""
        if self.crowded:
            subscript = self.random.choice(["0", "0", "0", "1", "%i", "%i + 1"])
            return "affine", f"%a[{subscript}] : {FLAT}"
        name, kind = self.recent(scope.memrefs)
        affine = self.chance(0.6)
        make = self.affine_subscript if affine else self.plain_subscript
        subscripts = [make(scope, extent(kind)) for _ in range(2 if kind == SQUARE else 1)]
        return "affine" if affine else "memref", f"{name}[{', '.join(subscripts)}] {self.attributes()}: {kind}"

    # Statements

    def load(self, scope):
        dialect, place = self.place(scope)
        scope.floats.append(self.define(f"{dialect}.load {place}"))

    def store(self, scope):
        dialect, place = self.place(scope)
        self.lines.append(f"{dialect}.store {self.recent(scope.floats)}, {place}")

    def compute(self, scope):
        a, b = self.recent(scope.floats), self.recent(scope.floats)
        name = self.random.choices(["addf", "subf", "mulf", "divf", "maximumf", "remf"], [4, 2, 4, 1, 1, 0.3])[0]
        scope.floats.append(self.define(f"arith.{name} {a}, {b} {self.attributes()}: f32"))

    def lagged_pair(self, scope):
        first, second = self.fresh()[1:], self.fresh()[1:]
        a = self.define(f'arith.addf {self.recent(scope.floats)}, %x {{takt.id = "{first}"}} : f32')
        scope.floats.append(self.define(f'arith.addf {a}, %x {{takt.id = "{second}"}} : f32'))
        self.lines.append(f'takt.lag from "{first}" to "{second}" min 5 max 14')

    def key(self, scope):
        loaded = self.define(f"memref.load %keys[{self.plain_subscript(scope, SIZE)}] : {KEYS}")
        masked = self.define(f"arith.andi {loaded}, {self.constant(7, 'i32')} : i32")
        scope.indices.append(Index(self.define(f"arith.index_cast {masked} : i32 to index"), 7))

    def flat(self, scope):
        return self.recent([name for name, kind in scope.memrefs if kind == FLAT])

    def view(self, scope):
        way = self.random.randrange(5)
        if way == 0:
            scope.memrefs.append((self.define(f"memref.get_global @table : {FLAT}"), FLAT))
        elif way == 1:
            bank = self.random.choice(["", '{takt.bank = "b"} '])
            scope.memrefs.append((self.define(f"memref.alloc() {bank}: {FLAT}"), FLAT))
        elif way == 2:
            text = f"arith.select {self.condition(scope)}, {self.flat(scope)}, {self.flat(scope)} : {FLAT}"
            scope.memrefs.append((self.define(text), FLAT))
        else:
            offset = self.plain_subscript(scope, 16)
            text = f"memref.subview {self.flat(scope)}[{offset}] [16] [1] : {FLAT} to {WINDOW}"
            scope.memrefs.append((self.define(text), WINDOW))

    def through_memory(self, scope):
        """Puts a memref into memory and takes it out again, here or in a callee."""
        memref, is_global = self.flat(scope), self.chance(0.6)
        shelf = self.define(f"memref.get_global @shelf : {SHELF}" if is_global else f"memref.alloca() : {SHELF}")
        ways = [
            f"affine.store {memref}, {shelf}[0] : {SHELF}",
            f"func.call @shelve({memref}, {shelf}) : ({FLAT}, {SHELF}) -> ()",
        ]
        self.lines.append(self.random.choice(ways + [f"func.call @publish({memref}) : ({FLAT}) -> ()"] * is_global))
        ways = [f"affine.load {shelf}[0] : {SHELF}"] + [f"func.call @fetch() : () -> {FLAT}"] * is_global
        scope.memrefs.append((self.define(self.random.choice(ways)), FLAT))

    def call(self, scope):
        value = self.recent(scope.floats)
        if self.callee and self.chance(0.6):
            operands = f"{self.flat(scope)}, {self.flat(scope)}, %square, %keys, {value}"
            types = f"{FLAT}, {FLAT}, {SQUARE}, {KEYS}, f32"
            scope.floats.append(self.define(f"func.call @{self.callee}({operands}) : ({types}) -> f32"))
        else:
            scope.floats.append(self.define(f"func.call @probe({value}, {self.flat(scope)}) : (f32, {FLAT}) -> f32"))

    def condition(self, scope):
        if self.chance(0.5):
            return self.define(f"arith.cmpf olt, {self.recent(scope.floats)}, {self.recent(scope.floats)} : f32")
        return self.define(f"arith.cmpi ult, {self.recent(scope.indices).name}, {self.constant(3)} : index")

    def branch(self, scope):
        dialect = self.random.choice(["scf", "affine"])
        if dialect == "scf":
            test = self.condition(scope)
        else:
            index = self.recent([i for i in scope.indices if i.affine])
            test = f"affine_set<(d) : (d {self.random.choice(['- 3 >=', 'mod 2 =='])} 0)>({index.name})"
        result = self.fresh() if self.chance(0.6) else None
        self.lines.append(f"{result} = {dialect}.if {test} -> (f32) {{" if result else f"{dialect}.if {test} {{")
        for side in range(2 if result or self.chance(0.5) else 1):
            self.lines += ["} else {"] * side
            inner = scope.nested()
            self.body(inner, self.random.randint(0, 4))
            self.lines += [f"{dialect}.yield {self.recent(inner.floats)} : f32"] * bool(result)
        self.lines.append("}")
        scope.floats += [result] * bool(result)

    def loop_header(self, scope, inner):
        """The dialect, and the text before the carried values."""
        counter, step = self.fresh(), self.random.choice([1, 1, 1, 2, 3])
        low, high = self.random.randint(0, 2), self.random.randint(1, 8)
        if self.chance(0.6):
            bounds = [str(low), str(high)]
            if scope.counters and self.chance(0.5):
                outer = self.random.choice(scope.counters)
                side = self.random.randrange(2)
                limit = self.random.choice(["d", "d", "(d * 3 + s) floordiv 2", "(d + s) mod 4", "s"])
                bounds[side] = f"{['max', 'min'][side]} affine_map<(d)[s] -> ({limit}, {bounds[side]})>({outer})[%n]"
            inner.counters.append(counter)
            inner.indices.append(Index(counter, high - 1, affine=True))
            return "affine", f"affine.for {counter} = {bounds[0]} to {bounds[1]} step {step}"
        limit = Index(self.constant(high), high) if self.chance(0.6) else self.recent(scope.indices)
        inner.indices.append(Index(counter, limit.most))
        return "scf", f"scf.for {counter} = {self.constant(low)} to {limit.name} step {self.constant(step)}"

    def loop(self, scope):
        inner = scope.nested()
        dialect, header = self.loop_header(scope, inner)
        kinds = self.random.choices(["f32", "index", FLAT], [5, 1, 1], k=self.random.randint(0, 3))
        names = [self.fresh() for _ in kinds]
        results = [self.fresh() for _ in kinds]

        def pick(where, kind):
            if kind == "index":
                return self.plain_subscript(where, 8)
            return self.flat(where) if kind == FLAT else self.recent(where.floats)

        def publish(where, values):
            for value, kind in zip(values, kinds, strict=True):
                if kind == "f32":
                    where.floats.append(value)
                elif kind == "index":
                    where.indices.append(Index(value, 7))
                else:
                    where.memrefs.append((value, kind))

        if kinds:
            initial = ", ".join(f"{name} = {pick(scope, kind)}" for name, kind in zip(names, kinds, strict=True))
            header = f"{', '.join(results)} = {header} iter_args({initial}) -> ({', '.join(kinds)})"
        self.lines.append(header + " {")
        publish(inner, names)
        self.body(inner, self.random.randint(1, 9))
        if kinds:
            yielded = ", ".join(pick(inner, kind) for kind in kinds)
            self.lines.append(f"{dialect}.yield {yielded} : {', '.join(kinds)}")
        self.lines.append("}" + (" {takt.pipeline = false}" if self.chance(0.1) else ""))
        publish(scope, results)

    def while_loop(self, scope):
        final, result, count, value = (self.fresh() for _ in range(4))
        zero, one, limit = self.constant(0), self.constant(1), self.constant(3)
        self.lines.append(
            f"{final}, {result} = scf.while ({count} = {zero}, {value} = {self.recent(scope.floats)})"
            " : (index, f32) -> (index, f32) {"
        )
        for is_body in (False, True):
            inner = scope.nested()
            inner.floats.append(value)
            inner.indices.append(Index(count, 3))
            self.body(inner, self.random.randint(0, 3))
            if is_body:
                following = self.define(f"arith.addi {count}, {one} : index")
                self.lines += [f"scf.yield {following}, {self.recent(inner.floats)} : index, f32", "}"]
            else:
                again = self.define(f"arith.cmpi ult, {count}, {limit} : index")
                self.lines.append(f"scf.condition({again}) {count}, {self.recent(inner.floats)} : index, f32")
                self.lines += ["} do {", f"^bb0({count}: index, {value}: f32):"]
        scope.floats.append(result)

    def body(self, scope, length):
        nest = [3, 1.2, 0.3, 0][min(scope.depth, 3)]
        weights = {
            self.load: 6,
            self.store: 6,
            self.compute: 5,
            self.key: 1,
            self.view: 1,
            self.call: 0.5,
            self.through_memory: 0.4,
            self.lagged_pair: 0.2,
            self.branch: 1.5 * (scope.depth < 4),
            self.loop: 2 * nest,
            self.while_loop: 0.2 * nest,
        }
        if self.crowded:
            weights = {self.load: 3, self.store: 5, self.compute: 3, self.branch: 4 * (scope.depth < 2)}
        for statement in self.random.choices(list(weights), list(weights.values()), k=length):
            statement(scope)

    def function(self, name, length):
        bank = ' {takt.bank = "b"}' if self.chance(0.2) else ""
        arguments = f"%a: {FLAT}{bank}, %b: {FLAT}{bank}, %square: {SQUARE}, %keys: {KEYS}, %x: f32"
        self.lines.append(f"func.func @{name}({arguments}) -> f32 {{")
        # A symbol from 0 to 3, known only at run time.
        key = self.define(f"affine.load %keys[0] : {KEYS}")
        masked = self.define(f"arith.andi {key}, {self.constant(3, 'i32')} : i32")
        self.lines.append(f"%n = arith.index_cast {masked} : i32 to index")
        memrefs = [("%a", FLAT), ("%b", FLAT), ("%square", SQUARE)]
        self.random.shuffle(memrefs)
        scope = Scope(["%x"], [Index(self.constant(1), 1, affine=True)], memrefs)
        if self.crowded:
            self.lines.append("affine.for %i = 0 to 6 {")
            self.body(replace(scope, floats=["%x"], indices=[Index("%i", 5, affine=True)]), length)
            self.lines.append("}")
        else:
            self.body(scope, length)
        self.lines += [f"return {self.recent(scope.floats)} : f32", "}"]


def random_kernel(seed):
    """The text of a module whose function `kernel` may call a second one."""
    generator = Generator(seed)
    if generator.chance(0.3):
        generator.function("helper", generator.random.randint(1, 4))
        generator.callee = "helper"
    generator.function("kernel", generator.random.randint(2, 8))
    return PRELUDE + "\n".join(generator.lines) + "\n"
