"""Random kernels with loops as C front ends leave them. Many have a hazard that forbids the rewrite they invite."""

import random


class Kernel:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.lines: list[str] = []
        self.names = 0

    def pick(self, *options):
        return self.random.choice(options)

    def name(self) -> str:
        self.names += 1
        return f"%v{self.names}"

    def say(self, line: str) -> None:
        self.lines.append(line)

    def value(self, text: str) -> str:
        name = self.name()
        self.say(f"{name} = {text}")
        return name

    def number(self, number: int, kind: str = "i32") -> str:
        return self.value(f"arith.constant {number} : {kind}")

    def op(self, name: str, a: str, b: str, kind: str = "i32", flags: str = "") -> str:
        return self.value(f"arith.{name} {a}, {b}{flags} : {kind}")

    def cast(self, value: str, source: str, to: str) -> str:
        if source == to:
            return value
        name = "index_cast" if "index" in (source, to) else "extsi" if int(source[1:]) < int(to[1:]) else "trunci"
        return self.value(f"arith.{name} {value} : {source} to {to}")

    def load(self, array: str, at: str) -> str:
        return self.value(f"memref.load {array}[{at}] : {ARRAY}")

    def store(self, value: str, array: str, at: str) -> None:
        self.say(f"memref.store {value}, {array}[{at}] : {ARRAY}")

    def size(self, argument: str, mask: int, kind: str) -> str:
        """Known only at run time, and now and then 0."""
        return self.cast(self.op("andi", argument, self.number(mask)), "i32", kind)

    def loop(self, first: str, end: str, kind: str, carried: str = "", results: str = "", step: int = 1) -> str:
        counter, suffix = self.name(), "" if kind == "index" else f" : {kind}"
        stride = self.number(step, kind)
        self.say(f"{results}scf.for {counter} = {first} to {end} step {stride} {carried}{suffix} {{")
        return counter


ARRAY = "memref<2048xi32>"


def counted(k: Kernel) -> str:
    kind, step = k.pick("i8", "i16", "i32", "index"), k.pick(1, 1, 2, 3, -1)
    small, large = k.number(k.pick(0, 2), kind), k.pick(k.number(20, kind), k.size("%n", 15, kind))
    start, bound = (small, large) if step > 0 else (large, small)
    predicate = k.pick("slt", "sle", "ult") if step > 0 else "sgt"
    promotes, shape = kind in ("i8", "i16") and k.pick(True, False), k.pick("top", "branch", "bottom")

    def test(counter: str) -> str:
        if promotes:
            return k.op(f"cmpi {predicate},", k.cast(counter, kind, "i32"), k.number(17 if step > 0 else 1))
        if predicate == "slt" and k.pick(True, False):
            return k.op("xori", k.op("cmpi sge,", counter, bound, kind), k.number(1, "i1"), "i1")
        return k.op(f"cmpi {predicate},", counter, bound, kind)

    def body(counter: str, total: str) -> tuple[str, str]:
        at = k.cast(counter, kind, "index")
        total = k.op("addi", total, k.load("%a", at))
        k.store(total, k.pick("%a", "%b"), at)
        if promotes:
            return k.cast(k.op("addi", k.cast(counter, kind, "i32"), k.number(step)), "i32", kind), total
        terms = k.random.sample([counter, k.number(step, kind)], 2)
        return k.op("addi", *terms, kind, k.pick("", " overflow<nsw>")), total

    if k.pick(True, False, False):
        variable = f"{k.value(f'memref.alloca() : memref<{kind}>')}[] : memref<{kind}>"
        k.say(f"memref.store {start}, {variable}\nscf.while : () -> () {{")
        k.say(f"scf.condition({test(k.value(f'memref.load {variable}'))})\n}} do {{")
        k.say(f"memref.store {body(k.value(f'memref.load {variable}'), '%m')[0]}, {variable}")
        k.store(k.cast(k.value(f"memref.load {variable}"), kind, "i32"), "%b", k.number(99, "index"))
        k.say("scf.yield\n}")
        return k.cast(k.value(f"memref.load {variable}"), kind, "i32")
    types = f"{kind}, i32"
    k.say(f"%r:2 = scf.while (%i = {start}, %s = %m) : ({types}) -> ({types}) {{")
    passed = body("%i", "%s") if shape == "bottom" else ("%i", "%s")
    goes_on = test(passed[0])
    if shape == "branch":
        k.say(f"%t:2 = scf.if {goes_on} -> ({types}) {{")
        k.say(f"scf.yield {', '.join(body('%i', '%s'))} : {types}\n}} else {{")
        k.say(f"scf.yield %i, {k.pick('%s', '%n')} : {types}\n}}")
        passed = ("%t#0", "%t#1")
    k.say(f"scf.condition({goes_on}) {', '.join(passed)} : {types}\n}} do {{\n^bb0(%j: {kind}, %u: i32):")
    k.say(f"scf.yield {', '.join(body('%j', '%u') if shape == 'top' else ('%j', '%u'))} : {types}\n}}")
    return k.op("xori", "%r#1", k.cast("%r#0", kind, "i32")) if k.pick(True, False) else "%r#1"


def flagged(k: Kernel) -> str:
    kind, flag, going = k.pick("index", "i32", "i8"), k.pick("i1", "i1", "i8", "i32"), k.pick(0, 1)
    go, stop, zero = k.number(going, flag), k.number(1 - going, flag), k.number(0, flag)
    hazard = k.pick("", "", "", "store", "counts", "resumes", "toggles")
    types, total, state, depth = f"i32, {flag}", k.number(0), go, k.pick(1, 1, 2)
    for level in range(depth):
        end = k.pick(k.number(24, kind), k.size("%n", 31, kind))
        carried = f"iter_args(%s{level} = {total}, %f{level} = {state}) -> ({types})"
        counter = k.loop(k.number(0, kind), end, kind, carried, f"%r{level}:2 = ", k.pick(1, 1, 2))
        total, state = f"%s{level}", f"%f{level}"
    at = k.cast(counter, kind, "index")
    live = state if flag == "i1" and going else k.op(f"cmpi {'ne' if going else 'eq'},", state, zero, flag)

    def work() -> tuple[str, str]:
        more = k.op("addi", total, k.op("andi", k.load("%a", at), k.number(7)))
        return more, k.op(f"select {k.op('cmpi slt,', more, k.number(k.pick(9, 40, 900)))},", go, stop, flag)

    def rest() -> tuple[str, str]:
        if hazard == "store":
            k.store(total, "%b", at)
        if hazard == "resumes":
            return total, k.op(f"select {k.op('cmpi eq,', counter, k.number(20, kind), kind)},", go, state, flag)
        kept = k.op("addi", total, k.number(1)) if hazard == "counts" else k.pick(total, total, "%m")
        return kept, go if hazard == "toggles" else k.pick(state, stop)

    if k.pick(True, False):
        k.say(f"%t:2 = scf.if {live} -> ({types}) {{")
        worked = work()
        k.store(worked[0], k.pick("%a", "%b"), at)
        k.say(f"scf.yield {', '.join(worked)} : {types}\n}} else {{")
        k.say(f"scf.yield {', '.join(rest())} : {types}\n}}")
        handed = ["%t#0", "%t#1"]
    else:
        handed = [k.op(f"select {live},", a, b, own) for a, b, own in zip(work(), rest(), ("i32", flag), strict=True)]
    for level in reversed(range(depth)):
        k.say(f"scf.yield {', '.join(handed)} : {types}\n}}")
        handed = [f"%r{level}#0", f"%r{level}#1"]
    return handed[0]


def flat(k: Kernel) -> str:
    kind = k.pick("index", "i32", "i32", "i16", "i8")
    flags, depth = k.pick("", " overflow<nsw>") if kind != "i8" else "", k.pick(2, 2, 3)
    n, m, one = k.size("%n", 7, kind), k.size("%m", 7, kind), k.number(1, kind)
    if kind == "i32" and not flags and k.pick(True, False, False):
        # The products wrap, and the second row but one is the first again.
        strides, ends = [k.op("shli", k.op("ori", n, one), k.number(31))], [k.number(5), m]
        counters = [k.loop(k.number(0), end, kind, step=step) for end, step in zip(ends, (2, 1), strict=True)]
        margin = 0
    else:
        margin, ends = k.pick(0, 1), [k.pick(n, m) for _ in range(depth)]
        # A row may be shorter than its loop, and so overlap the next.
        strides = [k.pick(end, end, end, n, k.op("addi", end, one, kind), k.number(16, kind)) for end in ends[1:]]
        ends = [k.op("subi", end, one, kind, flags) if margin else end for end in ends]
        counters = [k.loop(k.number(margin, kind), end, kind) for end in ends]

    def place() -> str:
        parts = [k.op("addi", c, k.number(k.pick(-margin, 0, 0, margin), kind), kind, flags) for c in counters]
        if margin and k.pick(True, False, False, False):
            parts[-1] = k.op("addi", parts[-1], k.number(2, kind), kind, flags)
        at = parts[0]
        for part, stride in zip(parts[1:], strides, strict=True):
            at = k.op("addi", k.op("muli", at, stride, kind, flags), part, kind, flags)
        if kind == "i8":
            return k.value(f"arith.index_castui {at} : i8 to index")
        return k.cast(at, kind, "index")

    total = k.op("muli", k.load("%a", place()), k.number(3))
    k.store(k.op("addi", total, k.load(k.pick("%a", "%b"), place())), "%a", place())
    k.say("}" * len(counters))
    return "%n"


def cell(k: Kernel) -> str:
    zero, array = k.number(0, "index"), k.pick("%a", "%b", "%b")
    rows, columns = (k.pick(k.number(6, "index"), k.size(size, 3, "index")) for size in ("%n", "%m"))
    # In `%a` it may lie within the rows. Where there is no row, it need not exist.
    absent = k.op(f"select {k.op('cmpi eq,', rows, zero, 'index')},", k.number(5000, "index"), zero, "index")
    spot = k.pick(k.number(9, "index"), k.number(100, "index"), absent)
    row = k.op("muli", k.loop(zero, rows, "index"), k.number(8, "index"), "index")
    if k.pick(True, True, False):
        k.store(k.number(1), array, spot)
    at = k.op("addi", row, k.loop(zero, columns, "index"), "index")
    k.store(k.op("addi", k.load(array, spot), k.load("%a", at)), array, spot)
    k.say("}")
    at = k.op("addi", row, k.loop(zero, columns, "index"), "index")
    k.store(k.op("muli", k.load("%a", at), k.load(array, spot)), "%a", at)
    k.say("}}")
    return k.load(array, k.number(9, "index"))


def random_kernel(seed: int) -> str:
    k = Kernel(seed)
    result = (counted, flagged, flat, cell)[seed % 4](k)
    head = f"func.func @kernel(%a: {ARRAY}, %b: {ARRAY}, %n: i32, %m: i32) -> i32 {{"
    return "\n".join([head, *k.lines, f"return {result} : i32", "}", ""])
