"""Every scalar operation, with the types and the operands on which it is tried."""

import itertools
import platform
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from edge_values import FLOATS, decode, floats, integers, is_signalling, signed, ties, width

INTEGERS = ["i1", "i8", "i17", "i32", "i64", "i128", "index"]
NARROW = ["f16", "bf16", "f32", "f64"]
# Compiled code has both of the wider formats only on x86.
REALS = list(FLOATS) if platform.machine() == "x86_64" else NARROW
PREDICATES = "false oeq ogt oge olt ole one ord ueq ugt uge ult ule une uno true"
LIBRARY = """acos acosh asin asinh atan atanh cbrt cos cosh erf erfc exp exp2 expm1 log log10 log1p log2 sin sinh sqrt
    tan tanh"""


@dataclass
class Group:
    """Operations that run on the same rows of operands, %x0, %x1 and %x2."""

    kinds: list[str]
    rows: list[tuple[int, ...]]
    uses_libm: bool = False
    # The text of each, and the types of its results.
    operations: list[tuple[str, list[str]]] = field(default_factory=list)

    def add(self, dialect, names, results=None, suffix=""):
        operands = ", ".join(f"%x{index}" for index in range(len(self.kinds)))
        for name in names.split():
            self.operations.append(
                (f"{dialect}.{name} {operands} : {self.kinds[0]}{suffix}", results or self.kinds[:1])
            )
        return self

    def write(self, text, result):
        self.operations.append((text, [result]))
        return self

    def cast(self, name, result):
        return self.add("arith", name, [result], f" to {result}")


def group(*kinds, where: Callable[..., bool] = lambda *_: True, many=True, uses_libm=False):
    """All combinations of edge values, except those on which MLIR defines no result."""
    values = [floats(kind, many) if kind in FLOATS else integers(kind) for kind in kinds]
    return Group(list(kinds), [row for row in itertools.product(*values) if where(*row)], uses_libm)


def integer_groups(kind):
    least, minus_one = 2 ** (width(kind) - 1), 2 ** width(kind) - 1
    pairs = group(kind, kind).add("arith", "addi subi muli andi ori xori minsi minui maxsi maxui")
    for predicate in ["eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge"]:
        pairs.write(f"arith.cmpi {predicate}, %x0, %x1 : {kind}", "i1")
    yield pairs.add("arith", "mulsi_extended mului_extended", [kind, kind])
    yield group(kind, kind, where=lambda _, y: y < width(kind)).add("arith", "shli shrsi shrui")
    yield group(kind, kind, where=lambda _, y: y != 0).add("arith", "divui ceildivui remui")
    divisions = group(kind, kind, where=lambda x, y: y != 0 and (x, y) != (least, minus_one))
    divisions.add("arith", "divsi ceildivsi remsi")
    # MLIR 22 expands this with a -1 of only 64 bits.
    if width(kind) <= 64:
        divisions.add("arith", "floordivsi")
    yield divisions
    yield group("i1", kind, kind).write(f"arith.select %x0, %x1, %x2 : {kind}", kind)
    single = group(kind)
    if kind == "index":
        for other in INTEGERS[:-1]:
            single.cast("index_cast index_castui", other)
        yield single
        return
    pairs.add("arith", "addui_extended", [kind, "i1"], ", i1")
    yield group(kind, kind, where=lambda x, y: x != 0 or signed(y, kind) >= 0).add("math", "ipowi")
    single.add("math", "absi ctlz cttz ctpop").cast("index_cast index_castui", "index")
    for other in INTEGERS[:-1]:
        if other != kind:
            single.cast("extsi extui" if width(other) > width(kind) else "trunci", other)
    for real in REALS:
        single.cast("sitofp uitofp", real)
    yield single


def float_groups(kind):
    def quiet(*operands):
        return not any(is_signalling(bits, kind) for bits in operands)

    single = group(kind).add("arith", "negf").add("math", "absf floor ceil trunc round roundeven")
    single.add("math", "isnan isinf isfinite isnormal", ["i1"]).cast("bitcast", f"i{width(kind)}")
    for other in REALS:
        # The runner's library rounds to bf16 correctly only from f32.
        if other == "bf16" and kind != "f32":
            continue
        if width(other) != width(kind):
            single.cast("extf" if width(other) > width(kind) else "truncf", other)
        if width(other) < width(kind):
            single.rows += [(bits,) for bits in ties(kind, other)]
    yield single
    yield group(kind, kind).add("arith", "addf subf mulf divf")
    pairs = group(kind, kind, many=False).add("arith", "remf").add("math", "copysign")
    for predicate in PREDICATES.split():
        pairs.write(f"arith.cmpf {predicate}, %x0, %x1 : {kind}", "i1")
    yield pairs
    # Of two zeros these may give either, and the C library's versions do not pass over a signalling NaN.
    unlike = group(kind, kind, where=lambda x, y: quiet(x, y) and (x == y or decode(x, kind) != decode(y, kind)))
    yield unlike.add("arith", "minnumf maxnumf")
    # LLVM 22 cannot compile these for the widest formats.
    if kind in NARROW:
        yield group(kind, kind).add("arith", "minimumf maximumf")
        yield group(kind, kind, kind, many=False).write(f"math.clampf %x0 to [%x1, %x2] : {kind}", kind)
    # Compiled code rounds a sum in bf16 twice, which loses the least subnormal.
    yield group(kind, kind, kind, many=False, where=lambda *x: kind != "bf16" or x[2] % 2**15 != 1).add("math", "fma")
    yield group(kind, "i32").add("math", "fpowi", suffix=", i32")
    if width(kind) >= 32:
        # For the least exponent, compiled code multiplies in another order.
        yield group(kind, "i64", where=lambda _, y: y != 2**63).add("math", "fpowi", suffix=", i64")
    if kind in NARROW:
        yield group(kind).add("math", "rsqrt").add("math", "sincos", [kind, kind])
        yield group(kind, uses_libm=True).add("math", LIBRARY)
        # C leaves open what a signalling NaN does to pow(1, y) and pow(x, 0).
        yield group(kind, kind, where=quiet, uses_libm=True).add("math", "atan2 powf")


def to_integer(real, kind, name, low, high):
    def fits(bits):
        value = decode(bits, real)
        return isinstance(value, Fraction) and low <= int(value) < high

    return group(real, where=fits).cast(name, kind)


def affine_group():
    # Compiled code negates some operands, which the extremes do not survive.
    pairs = group("index", "index", where=lambda x, y: abs(signed(x, "index")) < 2**62 and 0 < y < 2**62)
    for result in ["d0 * 3 + s0", "d0 * s0", "d0 mod s0", "d0 floordiv s0", "d0 ceildiv s0"]:
        pairs.write(f"affine.apply affine_map<(d0)[s0] -> ({result})>(%x0)[%x1]", "index")
    for name in ["min", "max"]:
        pairs.write(f"affine.{name} affine_map<(d0)[s0] -> (d0, s0, 5)>(%x0)[%x1]", "index")
    return pairs


def all_groups():
    for kind in INTEGERS:
        yield from integer_groups(kind)
    for real in REALS:
        yield from float_groups(real)
        for kind in ["i8", "i32", "i64"]:
            yield to_integer(real, kind, "fptosi", -(2 ** (width(kind) - 1)), 2 ** (width(kind) - 1))
            yield to_integer(real, kind, "fptoui", 0, 2 ** width(kind))
    yield affine_group()
