"""Seeded random kernels full of switches, scopes, calls of cores and while loops."""

from generator import FLAT, PRELUDE, Generator, Index

CORES = f"""func.func private @scale(f32) -> f32
func.func private @blend(f32, f32) -> f32
func.func private @pop() -> f32
func.func private @push(f32)
func.func private @log(f32)
func.func private @take({FLAT}) -> f32
func.func private @give({FLAT}, f32)
func.func private @tell(f32)
"""


class ControlGenerator(Generator):
    def __init__(self, seed, has_cores):
        super().__init__(seed)
        self.crowded = False
        self.has_cores = has_cores

    def side(self, scope, head):
        inner = scope.nested()
        self.lines.append(head + " {")
        self.body(inner, self.random.randint(0, 3))
        self.lines += [f"scf.yield {self.recent(inner.floats)} : f32", "}"]

    def switch(self, scope):
        result = self.define(f"scf.index_switch {self.recent(scope.indices).name} -> f32")
        for value in self.random.sample(range(4), self.random.randint(0, 3)):
            self.side(scope, f"case {value}")
        self.side(scope, "default")
        scope.floats.append(result)

    def region(self, scope):
        result = self.fresh()
        self.side(scope, f"{result} = scf.execute_region -> f32")
        scope.floats.append(result)

    def core(self, scope):
        a, b, memref = self.recent(scope.floats), self.recent(scope.floats), self.flat(scope)
        call = self.random.choice(
            [
                f"@scale({a}) : (f32) -> f32",
                f"@blend({a}, {b}) : (f32, f32) -> f32",
                "@pop() : () -> f32",
                f"@take({memref}) : ({FLAT}) -> f32",
                f"@give({memref}, {a}) : ({FLAT}, f32) -> ()",
                f"@{self.random.choice(['push', 'log', 'tell'])}({a}) : (f32) -> ()",
            ]
        )
        if call.endswith("f32"):
            scope.floats.append(self.define(f"func.call {call}"))
        else:
            self.lines.append(f"func.call {call}")

    def goes_on(self, scope, count, limit):
        """A condition that may also depend on data."""
        again = self.define(f"arith.cmpi ult, {count}, {self.constant(limit)} : index")
        if self.chance(0.4):
            return again
        self.key(scope)
        wanted = self.define(f"arith.cmpi ne, {scope.indices[-1].name}, {self.constant(2)} : index")
        return self.define(f"arith.andi {again}, {self.condition(scope) if self.chance(0.3) else wanted} : i1")

    def while_loop(self, scope):
        """Its condition is computed in the test, or carried from the iteration before."""
        limit, step = self.random.randint(0, 9), self.random.choice([1, 1, 2])
        most, is_carried = limit + 2 * step, self.chance(0.3)
        types = "index, f32, f32, i1"
        count, value, older, flag = (self.fresh() for _ in range(4))
        results = [self.fresh() for _ in range(4)]
        first = self.define("arith.constant true") if self.chance(0.8) else self.condition(scope)
        initial = f"{count} = {self.constant(0)}, {value} = {self.recent(scope.floats)}, {older} = %x, {flag} = {first}"
        self.lines.append(f"{', '.join(results)} = scf.while ({initial}) : ({types}) -> ({types}) {{")
        for is_rest in (False, True):
            inner = scope.nested()
            inner.floats += [older, value]
            inner.indices.append(Index(count, most))
            self.body(inner, self.random.randint(0, 6 if is_rest else 2))
            floats = f"{self.recent(inner.floats)}, {self.recent(inner.floats)}"
            again = self.goes_on(inner, count, limit) if is_rest == is_carried else flag
            if is_rest:
                following = self.define(f"arith.addi {count}, {self.constant(step)} : index")
                self.lines += [f"scf.yield {following}, {floats}, {again} : {types}", "}"]
            else:
                self.lines.append(f"scf.condition({again}) {count}, {floats}, {flag} : {types}")
                self.lines += ["} do {", f"^bb0({count}: index, {value}: f32, {older}: f32, {flag}: i1):"]
        scope.floats += results[1:3]
        scope.indices.append(Index(results[0], most))

    def body(self, scope, length):
        loops, branches = [8, 0.2, 0][min(scope.depth, 2)], scope.depth < 3
        weights = {
            self.load: 5,
            self.store: 5,
            self.compute: 4,
            self.key: 0.5,
            self.view: 0.5,
            self.core: 5 * self.has_cores,
            self.call: 0.3 * self.has_cores,
            self.branch: 0.5 * branches,
            self.switch: 1.5 * branches,
            self.region: branches,
            self.loop: loops,
            self.while_loop: 2 * loops,
        }
        for statement in self.random.choices(list(weights), list(weights.values()), k=length):
            statement(scope)


def control_kernel(seed, has_cores):
    generator = ControlGenerator(seed, has_cores)
    generator.function("kernel", generator.random.randint(2, 5))
    return PRELUDE + CORES + "\n".join(generator.lines) + "\n"
