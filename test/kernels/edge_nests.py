"""The nests of nests.py, with counters and bounds at the ends of their types, and with calls that few iterations make.

As written, no bound wraps, and no loop is long.
"""

from nests import COLUMNS, FLOATS, LONGEST, ROWS, Counter, Nest, NestGenerator

VECTOR = FLOATS[2]
# In a pipeline, the first would hold up every iteration. The second gains from being inlined.
CALLEES = {
    "@rescale": f"""func.func private @rescale(%v: {VECTOR.type}, %s: f32) {{
%0 = affine.load %v[0] : {VECTOR.type}
%1 = arith.divf %0, %s : f32
affine.store %1, %v[0] : {VECTOR.type}
return
}}
""",
    "@twice": """func.func private @twice(%s: f32) -> f32 {
%0 = arith.addf %s, %s : f32
return %0 : f32
}
""",
}


def width_of(kind):
    return 64 if kind == "index" else int(kind[1:])


def signed(value, kind):
    half = 2 ** (width_of(kind) - 1)
    return (value + half) % (2 * half) - half


class EndGenerator(NestGenerator):
    """Each loop is shifted by a base, which its counter then loses again. Or the sizes are near their least value."""

    def __init__(self, seed):
        super().__init__(seed)
        self.is_shifted = self.chance(0.5)
        if not self.is_shifted:
            self.run_time_sizes, self.longest_size = True, 6
        self.size_type = "index" if self.chance(0.85) else "i32"
        self.kind = self.random.choice(["index", "index", "i64", "i32", "i16", "i8"])
        self.is_unsigned = self.chance(0.25)
        self.unrolls = self.chance(0.4 if self.is_shifted else 0.7)
        self.styles = self.random.choice([["affine"], ["scf"]]) if self.kind == "index" else ["scf"]
        self.is_unsigned &= self.styles == ["scf"]
        self.last_arguments = [f"%base: {self.kind}"] * (self.is_shifted and self.chance(0.6))
        self.bases = {}

    def base_value(self, highest):
        """For a loop that would else run from at least 0 to at most `highest`."""
        half, near = 2 ** (width_of(self.kind) - 1), self.random.choice([0, 0, 0, 1, 3])
        least, most = (0, 2 * half - 1) if self.is_unsigned else (-half, half - 1)
        middle = (least + most) // 2 - self.random.randrange(4)
        return signed(self.random.choice([least + near, most - highest - near, middle]), self.kind)

    def shifted(self, value, base):
        if isinstance(value, int):
            plain = self.constant(value, self.kind)
        else:
            plain = getattr(value, "name", value)
            if self.kind != "index":
                plain = self.define(f"arith.index_cast {plain} : index to {self.kind}")
        if self.styles == ["scf"]:
            return self.define(f"arith.addi {plain}, {base} : {self.kind}")
        return f"affine_map<(d)[s] -> (d + s)>({plain})[{base}]"

    def loop_header(self, name, span):
        if not self.is_shifted:
            return super().loop_header(name, span)
        highest = span.high if isinstance(span.high, int) and isinstance(span.low, int) else LONGEST
        base = "%base" if self.last_arguments else self.constant(self.base_value(highest), self.kind)
        self.bases[name] = base
        low, high = self.shifted(span.low, base), self.shifted(span.high, base)
        if span.style == "affine":
            return f"affine.for {name} = {low} to {high} step {span.step}", "index"
        step = self.constant(span.step, self.kind)
        return f"scf.for {'unsigned ' * self.is_unsigned}{name} = {low} to {high} step {step}", self.kind

    def counter(self, name, span, limit):
        if not self.is_shifted:
            return super().counter(name, span, limit)
        if span.style == "affine":
            plain = self.define(f"affine.apply affine_map<(d)[s] -> (d - s)>({name})[{self.bases[name]}]")
            return Counter(plain, affine=True, limit=limit)
        plain = self.define(f"arith.subi {name}, {self.bases[name]} : {self.kind}")
        if self.kind != "index":
            plain = self.define(f"arith.index_cast {plain} : {self.kind} to index")
        return Counter(plain, affine=False, limit=limit)

    def loop(self, *arguments):
        results = super().loop(*arguments)
        if self.unrolls and self.lines[-1] == "}" and self.chance(0.4):
            self.lines[-1] += f" {{takt.unroll = {self.random.choice([2, 2, 3, 4])}}}"
        return results

    def size(self):
        if self.is_shifted:
            return max(super().size(), 0)
        if self.chance(0.3):
            return super().size()
        return -(2 ** (width_of(self.size_type) - 1)) + self.random.choice([0, 0, 0, 1, 2, 9])


class CallGenerator(NestGenerator):
    def __init__(self, seed):
        super().__init__(seed)
        self.run_time_sizes = self.has_dynamic = self.constrains = False
        self.size_type = "i32"

    def rare_call(self, scope):
        """A counter or the data choose the iterations."""
        counter, way = self.random.choice(scope.counters), self.random.randrange(4)
        if way < 2 and counter.affine:
            self.lines.append(f"affine.if affine_set<(d) : (d - 2 == 0)>({counter.name}) {{")
        elif way < 2:
            self.lines.append(f"scf.if {self.define(f'arith.cmpi eq, {counter.name}, {self.constant(2)} : index')} {{")
        elif way == 2:
            test = self.define(f"arith.cmpi eq, {self.key(scope).name}, {self.constant(2)} : index")
            self.lines.append(f"scf.if {test} {{")
        else:
            self.lines += [f"scf.index_switch {self.key(scope).name}", "case 2 {"]
        self.lines.append(f"func.call @rescale({VECTOR.name}, %alpha) : ({VECTOR.type}, f32) -> ()")
        self.lines += ["scf.yield", "}", "default {", "}"] if way == 3 else ["}"]

    def statement(self, scope):
        if scope.counters and self.chance(0.3):
            self.rare_call(scope)
        elif self.chance(0.2):
            self.keep(scope, self.define(f"func.call @twice({self.term(scope, 'f32')}) : (f32) -> f32"), "f32")
        else:
            super().statement(scope)


def nest_at_the_ends(seed):
    generator = EndGenerator(seed)
    text = generator.function()
    sizes = {ROWS: generator.size(), COLUMNS: generator.size()}
    if generator.last_arguments:
        sizes[text.split("@kernel(")[1].split("%base")[0].count("%")] = generator.base_value(LONGEST)
    # Compiled code may let a counter overflow in its last step.
    return Nest(text, sizes, max(sizes[ROWS], 0) if generator.has_dynamic else None, is_exact=False)


def nest_with_calls(seed):
    text = CallGenerator(seed).function()
    callees = "".join(body for name, body in CALLEES.items() if name in text)
    return Nest(callees + text, {}, None, is_exact=False)
