"""Loops in `cf` whose counters and bounds lie near the ends of their types."""

import operator
from dataclasses import dataclass

from cases import mix, signed, width_of

MOST_TRIPS = 300
RELATIONS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge, "ne": operator.ne}
MIRRORED = str.maketrans("lg", "gl")
OPPOSITE = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "ne": "eq"}


@dataclass
class Loop:
    """It goes on while `predicate(counter + offset, bound)` holds."""

    kind: str
    start: int
    bound: int
    step: int
    offset: int
    predicate: str

    def view(self, value, sign):
        width = width_of(self.kind)
        return value % (1 << width) if sign == "u" else signed(value, width)

    def counters(self):
        """At each test, or None if there are too many."""
        sign, seen = self.predicate[0], []
        for trip in range(MOST_TRIPS):
            seen.append(self.start + trip * self.step)
            if not RELATIONS[self.predicate[-2:]](self.view(seen[-1] + self.offset, sign), self.view(self.bound, sign)):
                return seen
        return None

    def sum(self, chooser, name, amount):
        """Adds to the counter, often with the overflow flags that this run keeps."""
        subtracts = chooser.random() < (0.5 if amount < 0 else 0.1)
        constant = signed(-amount if subtracts else amount, width_of(self.kind))
        flags = []
        for sign in "su":
            term = self.view(constant, sign) * (-1 if subtracts else 1)
            sums = [self.view(counter, sign) + term for counter in self.counters()]
            if all(self.view(exact, sign) == exact for exact in sums) and chooser.random() < 0.4:
                flags.append(f"n{sign}w")
        promise = f"overflow<{', '.join(flags)}>" if flags else ""
        return f"""{name}_by = arith.constant {constant} : {self.kind}
{name} = arith.{"subi" if subtracts else "addi"} %i, {name}_by {promise} : {self.kind}"""


def draw_loop(chooser):
    kind = chooser.choice(["i8", "i32", "i64", "i64", "index", "index", f"i{chooser.randint(1, 64)}", "i63"])
    width = width_of(kind)
    while True:
        large = 1 << max(0, width - chooser.randint(1, 7))
        stride = chooser.choice([1, 1, 1, 1, 2, 3, 4, 7, 1024, large, large + 1])
        step = signed(chooser.choice([stride, -stride]), width)
        ends = [0, 0, 20, 1 << (width - 1), 1 << (width - 1), 1 << max(0, width - 2), chooser.getrandbits(width)]
        start = chooser.choice(ends) + chooser.randint(-4, 4)
        bound = chooser.choice([chooser.choice(ends), start + step * chooser.randint(-2, 9)])
        bound += chooser.choice([0, 0, -1, chooser.randint(-4, 4)])
        if chooser.random() < 0.3:
            start = bound - step * chooser.randint(0, 9) + chooser.randint(-1, 1)
        way = "l" if (step > 0) == (chooser.random() < 0.95) else "g"
        predicate = chooser.choice(["ne", *(sign + way + end for sign in "su" for end in "te")])
        offset = chooser.choice([0, 0, 0, step, step, step, chooser.randint(-3, 3)])
        loop = Loop(kind, signed(start, width), signed(bound, width), step, offset, predicate)
        if loop.counters():
            return loop


def define(case, name, kind, number):
    """A value of which the front end knows all, nothing, or a range."""
    chooser, width = case.chooser, width_of(kind)
    how = chooser.choice(["constant", "unknown", "unknown", "extended", "sum"])
    if how == "constant":
        case.add(f"{name} = arith.constant {number} : {kind}")
    elif how == "extended" and width > 8 and -128 <= number < 256:
        case.scalar(f"{name}_byte", "i8", signed(number, 8))
        casts = ["index_cast", "index_castui"] if kind == "index" else ["extsi", "extui"]
        case.add(f"{name} = arith.{casts[number >= 0]} {name}_byte : i8 to {kind}")
    elif how == "sum":
        part = signed(chooser.choice([1, -1, 1 << (width - 1), number + 5]), width)
        case.scalar(f"{name}_rest", kind, signed(number - part, width))
        case.add(f"{name}_part = arith.constant {part} : {kind}\n{name} = arith.addi {name}_rest, {name}_part : {kind}")
    else:
        case.scalar(name, kind, number)


def branch(chooser, loop, tested, goes_on, leaves):
    predicate, operands = loop.predicate, f"{tested}, %bound"
    if chooser.random() < 0.3:
        predicate, goes_on, leaves = predicate[:-2] + OPPOSITE[predicate[-2:]], leaves, goes_on
    if chooser.random() < 0.3:
        predicate, operands = predicate.translate(MIRRORED), f"%bound, {tested}"
    return f"%test = arith.cmpi {predicate}, {operands} : {loop.kind}\ncf.cond_br %test, {goes_on}, {leaves}"


def counted_loop(case):
    chooser = case.chooser
    loop = draw_loop(chooser)
    kind = loop.kind
    define(case, "%start", kind, loop.start)
    if chooser.random() < 0.15:
        case.add(f"%length = arith.constant {signed(loop.bound - loop.start, width_of(kind))} : {kind}")
        case.add(f"%bound = arith.addi %start, %length : {kind}")
    else:
        define(case, "%bound", kind, loop.bound)
    case.add(f"cf.br ^head(%start, %prime : {kind}, i64)\n^head(%i: {kind}, %old: i64):")
    tested = {0: "%i", loop.step: "%next"}.get(loop.offset, "%tested")
    if tested == "%tested":
        case.add(loop.sum(chooser, tested, loop.offset))
    advance, work = loop.sum(chooser, "%next", loop.step), mix("%i", "%old", kind)
    back = f"^head(%next, %i_sum : {kind}, i64)"
    if chooser.random() < 0.5:
        case.add("\n".join([advance, work, branch(chooser, loop, tested, back, "^done(%i_sum : i64)")]))
    else:
        test = branch(chooser, loop, tested, "^body", "^done(%old : i64)") + "\n^body:"
        case.add("\n".join([*([advance, test] if tested == "%next" else [test, advance]), work, f"cf.br {back}"]))
    case.add(f"^done(%all: i64):\n%last = arith.addi %i, %start : {kind}\n{mix('%last', '%all', kind)}")
    case.add("return %last_sum : i64")


def triangle(case):
    """The inner loop starts or ends at the outer one's counter, whose range then matters."""
    chooser = case.chooser
    while True:
        outer, inner = draw_loop(chooser), draw_loop(chooser)
        shared = chooser.choice(["start", "bound"])
        inner.kind, inner.offset, outer.offset = outer.kind, 0, 0
        inner.step = chooser.choice([1, 2, -1])
        inner.start = inner.bound = signed(outer.start + chooser.randint(-4, 4), width_of(outer.kind))
        rows = outer.counters() or []
        if 1 < len(rows) < 12 and all(Loop(**vars(inner) | {shared: row}).counters() for row in rows):
            break
    kind = outer.kind
    define(case, "%start", kind, outer.start)
    define(case, "%bound", kind, outer.bound)
    define(case, "%other", kind, inner.start)
    first, limit = ("%i", "%other") if shared == "start" else ("%other", "%i")
    case.add(f"""%by = arith.constant {signed(inner.step, width_of(kind))} : {kind}
cf.br ^rows(%start, %prime : {kind}, i64)
^rows(%i: {kind}, %above: i64):
{branch(chooser, outer, "%i", f"^row({first}, %above : {kind}, i64)", "^done")}
^row(%j: {kind}, %old: i64):
%more = arith.cmpi {inner.predicate}, %j, {limit} : {kind}
cf.cond_br %more, ^body, ^row_done
^body:
{mix("%j", "%old", kind)}
%right = arith.addi %j, %by : {kind}
cf.br ^row(%right, %j_sum : {kind}, i64)
^row_done:
{outer.sum(chooser, "%next", outer.step)}
cf.br ^rows(%next, %old : {kind}, i64)
^done:
return %above : i64""")


GENERATORS = [counted_loop] * 5 + [triangle]
