"""Seeded kernels of integer arithmetic and bit logic, many of them one step away from what a rewrite needs."""

import random

DIVISIONS = ["divui", "remui", "divsi", "remsi", "floordivsi", "ceildivsi", "ceildivui"]
ASSOCIATIVE = ["addi", "xori", "andi", "ori", "muli", "minsi", "maxui"]


def signed(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


class Body:
    """Operations on one integer type."""

    def __init__(self, type_name):
        self.type, self.lines = type_name, []
        self.bits = 64 if type_name == "index" else int(type_name[1:])

    def emit(self, text):
        self.lines.append(f"%v{len(self.lines)} = {text}")
        return f"%v{len(self.lines) - 1}"

    def value(self, operand):
        if isinstance(operand, str):
            return operand
        return self.emit(f"arith.constant {signed(operand, self.bits)} : {self.type}")

    def op(self, name, *operands):
        return self.emit(f"arith.{name} {', '.join(map(self.value, operands))} : {self.type}")

    def test(self, predicate, lhs, rhs):
        return self.op(f"cmpi {predicate},", lhs, rhs)

    def store(self, value, row):
        self.lines.append(f"affine.store {value}, %out[{row}, %i] : OUT")

    def kernel(self, load, trips, rows, carried=None, before=""):
        """A loop in which `load` defines %x, and `carried` is the next %c."""
        out = f"memref<{rows}x{trips}x{self.type}>"
        carries = f"iter_args(%c = %first) -> {self.type}" if carried else ""
        text = "\n    ".join([load, *self.lines, *([f"affine.yield {carried} : {self.type}"] if carried else [])])
        return (
            f"{before}func.func @kernel(%in: memref<{trips}x{self.type}>, %first: {self.type}, %out: {out}) {{\n"
            f"  {'%last = ' if carried else ''}affine.for %i = 0 to {trips} {carries} {{\n"
            f"    {text.replace('OUT', out)}\n  }}\n  return\n}}\n"
        )


def table_kernel(body, values, rows, carried=None):
    """%x takes each of `values`."""
    table = f"memref<{len(values)}x{body.type}>"
    numbers = [signed(value, body.bits) for value in values]
    load = f"%table = memref.get_global @values : {table}\n    %x = affine.load %table[%i] : {table}"
    return body.kernel(
        load, len(values), rows, carried, f"memref.global constant @values : {table} = dense<{numbers}>\n"
    )


def edges(bits, divisors):
    """The ends of both ranges, and the multiples nearest to them, where a wrong factor shows first."""
    ends = [0, 2 ** (bits - 1) - 1, -(2 ** (bits - 1)), 2**bits - 1]
    sizes = {size for divisor in divisors for size in (divisor % 2**bits, abs(signed(divisor, bits)))}
    centres = {*ends, *sizes, *(sign * (abs(end) // size * size) for end in ends for size in sizes for sign in (1, -1))}
    return sorted({(centre + offset) % 2**bits for centre in centres for offset in (-1, 0, 1)})


def divisions(type_name, divisors, bound=lambda body: "%x"):
    """Each division by each divisor, and the product: of all values up to 8 bits, and else of edge values."""
    body, rows = Body(type_name), 0
    dividend = bound(body)
    for divisor in divisors:
        for name in [*DIVISIONS, "muli"]:
            if not (name.endswith("si") and signed(divisor, body.bits) == -1):
                body.store(body.op(name, dividend, divisor), rows)
                rows += 1
    return table_kernel(body, range(2**body.bits) if body.bits <= 8 else edges(body.bits, divisors), rows)


def random_divisions(rng):
    type_name = rng.choice(["i7", "i12", "i16", "i32", "i32", "i48", "i64", "i64", "index"])
    bits = Body(type_name).bits
    kept = rng.randrange(2, bits)
    bounds = [
        lambda body: "%x",
        lambda body: "%x",
        lambda body: body.op("andi", "%x", 2**kept - 1),
        lambda body: body.op("shrsi", "%x", kept),
        lambda body: body.op("subi", body.op("shrui", "%x", kept), 1),
    ]
    divisors = [rng.choice([3, 7, 10, 14, 2 ** (bits - 1), 2**kept + 1]), rng.randrange(1, 2**kept)]
    return divisions(type_name, [*divisors, -rng.choice(divisors)], rng.choice(bounds))


def random_small_values(rng):
    """Products and quotients of 64 bits whose operands just fit 32, or just do not."""
    body = Body("i64")

    def small():
        source, spare = rng.choice(["%x", "%x", "%c"]), 64 - rng.choice([8, 15, 16, 17, 31, 32, 33])
        if source == "%c":
            return body.op("addi", body.op("remui", source, 2 ** (64 - spare) - 1), counter)
        return body.op(rng.choice(["shrui", "shrsi"]), source, spare)

    counter, rows = body.emit("arith.index_cast %i : index to i64"), 12
    for row in range(rows):
        divisor = small()
        divisor = body.op(*rng.choice([("maxsi", divisor, 1), ("minsi", divisor, -1)]))
        body.store(body.op(rng.choice([*DIVISIONS, "muli", "muli", "muli"]), small(), divisor), row)
    return table_kernel(body, [*edges(64, []), *(rng.getrandbits(64) for _ in range(8))], rows, "%x")


def shift_step(body, rng, state, hazard):
    """A step of a CRC or of a shift register, in one of the ways that C has for it."""
    polynomial, top = rng.getrandbits(body.bits), body.bits - 1
    left = rng.random() < 0.5
    moved = body.op("shli" if left else rng.choice(["shrui", "shrsi"]), state, 1)
    # With a second bit, the step is not affine.
    tested = (2**top if left else 1) | (4 if hazard else 0)
    way = rng.randrange(5)
    if way < 2:
        bit = body.op("andi", body.op("shrui", state, top) if left else state, 5 if hazard else 1)
        term = body.op("muli", bit, polynomial) if way else body.op("andi", body.op("subi", 0, bit), polynomial)
        return body.op("xori", moved, term)
    if way == 2:
        condition = body.test(rng.choice(["slt", "sge", "sgt", "sle", "ult"]), state, rng.choice([0, -1]))
    else:
        condition = body.test(rng.choice(["eq", "ne"]), body.op("andi", state, tested), rng.choice([0, tested]))
    if way < 4:
        return body.op("select", condition, body.op("xori", moved, polynomial), moved)
    name, kind = f"%side{len(body.lines)}", body.type
    return body.emit(
        f"scf.if {condition} -> {kind} {{ {name} = arith.{'addi' if hazard else 'xori'} {moved}, "
        f"{body.value(polynomial)} : {kind}\n scf.yield {name} : {kind} }} else {{ scf.yield {moved} : {kind} }}"
    )


def mix_step(body, rng, state, hazard):
    amount = rng.randrange(1, body.bits)
    if rng.random() < 0.5:
        return body.op("addi" if hazard else "xori", state, body.op(rng.choice(["shli", "shrui"]), state, amount))
    # A rotation, unless the halves overlap.
    low = body.op("shrui", state, body.bits - amount - hazard)
    return body.op(rng.choice(["ori", "addi"]), body.op("shli", state, amount), low)


def random_network(rng):
    body = Body(rng.choice(["i5", "i8", "i16", "i32", "i64"]))
    state = early = body.op("xori", "%c", "%x")
    for _ in range(rng.randrange(4, 12)):
        state = rng.choice([shift_step, shift_step, mix_step])(body, rng, state, rng.random() < 0.08)
        early = rng.choice([early, state])
    body.store(state, 0)
    body.store(early, 1)
    return table_kernel(body, [rng.getrandbits(body.bits) for _ in range(24)], 2, state)


def random_chain(rng):
    body = Body(rng.choice(["i8", "i32", "i64", "index"]))
    name, total, early = rng.choice([*ASSOCIATIVE, "addi", "addi"]), "%c", "%x"
    for _ in range(rng.randrange(3, 10)):
        term = body.op(rng.choice(["shrui", "shli"]), rng.choice(["%x", "%x", "%first"]), rng.randrange(8))
        step = rng.choice([name, name, "subi"] if name == "addi" else [name] * 9 + ["subi"])
        operands = rng.sample([total, term], 2)
        changed = body.op(step, *operands)
        if rng.random() < 0.25:
            changed = body.op("select", body.test("slt", term, "%x"), *rng.sample([changed, total], 2))
        total = changed
        early = total if rng.random() < 0.1 else early
    body.store(total, 0)
    body.store(early, 1)
    return table_kernel(body, [rng.getrandbits(body.bits) for _ in range(24)], 2, total)


def random_integers(seed):
    return [random_divisions, random_network, random_chain, random_small_values][seed % 4](random.Random(seed))
