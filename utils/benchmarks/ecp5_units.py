"""The units of the ECP5 targets: what each runs, and on which operations it is measured."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Unit:
    name: str
    ops: str
    types: str
    # Operations in MLIR, on %a, %b and %c, of which the measured unit has all.
    samples: tuple[str, ...]
    # Where the search starts at 10 ns. With 0, the unit is combinational.
    guess: int
    is_iterative: bool = False
    is_logarithmic: bool = False
    # A unit whose delay grows with its width is measured at these too, besides 32 bits.
    other_widths: tuple[int, ...] = ()

    def by_width(self) -> dict[int, "Unit"]:
        return {32: self} | {
            bits: Unit(f"{self.name}{bits}", self.ops, "", (self.samples[0].replace("i32", f"i{bits}"),), 0)
            for bits in self.other_widths
        }


def unit(name: str, ops: str, types: str, kind: str, guess: int, only: str = "") -> Unit:
    """It is measured on the type `kind`, with all its operations or `only` those."""
    samples = []
    for op in (only or ops).split():
        count = 3 if op in ("math.fma", "math.clampf") else 1 if op.startswith("math.") else 2
        operands = ", ".join(("%a", "%b", "%c")[:count]) if op != "math.clampf" else "%a to [%b, %c]"
        predicate = {"arith.cmpf": "ole, ", "arith.cmpi": "slt, "}.get(op, "")
        samples.append(f"{op} {predicate}{operands} : {kind}")
    return Unit(name, ops, types, tuple(samples), guess)


def iterative(pipelined: Unit) -> Unit:
    return replace(pipelined, is_iterative=True)


def widening(combinational: Unit) -> Unit:
    return replace(combinational, other_widths=(8, 64))


def casts(name: str, ops: str, types: str, pair: str, guess: int) -> Unit:
    return Unit(name, ops, types, tuple(f"{op} %a : {pair}" for op in ops.split()), guess)


SUMS = "arith.addf arith.subf"
TESTS = "arith.cmpf math.isnan math.isinf math.isfinite math.isnormal"
EXTREMES = "arith.minimumf arith.maximumf arith.minnumf arith.maxnumf"
ROUNDING = "math.floor math.ceil math.trunc math.round math.roundeven"
TO_FLOAT, TO_INTEGER = "arith.sitofp arith.uitofp", "arith.fptosi arith.fptoui"
QUOTIENTS = "arith.divsi arith.divui arith.remsi arith.remui arith.ceildivsi arith.ceildivui arith.floordivsi"
NARROW = "i1 i8 i16 i32"

SINGLE = [
    unit("fadd", SUMS, "f32", "f32", 6),
    unit("fmul", "arith.mulf", "f32", "f32", 4),
    unit("fdiv", "arith.divf", "f32", "f32", 14),
    unit("fsqrt", "math.sqrt", "f32", "f32", 13),
    unit("fcmp", TESTS, "f32", "f32", 2),
    unit("fminmax", f"{EXTREMES} math.clampf", "f32", "f32", 3),
    unit("fround", ROUNDING, "f32", "f32", 3),
    unit("fma", "math.fma", "f32", "f32", 9),
    iterative(unit("frsqrt", "math.rsqrt", "f32", "f32", 32)),
]
LOGARITHMIC = [
    replace(one, is_logarithmic=True)
    for one in (
        unit("fadd", SUMS, "f32", "f32", 8),
        unit("fmul", "arith.mulf", "f32", "f32", 2),
        unit("fdiv", "arith.divf", "f32", "f32", 2),
        unit("fsqrt", "math.sqrt math.rsqrt", "f32", "f32", 1),
        unit("fcmp", TESTS, "f32", "f32", 2),
        unit("fminmax", f"{EXTREMES} math.clampf", "f32", "f32", 3),
        unit("fma", "math.fma", "f32", "f32", 9),
        unit("fexp", "math.exp math.exp2", "f32", "f32", 9),
        unit("flog", "math.log math.log2 math.log10", "f32", "f32", 9),
    )
]
OTHER_FLOATS = [
    unit("dadd", SUMS, "", "f64", 7),
    unit("dmul", "arith.mulf", "", "f64", 7),
    iterative(unit("ddiv", "arith.divf", "", "f64", 36)),
    iterative(unit("dsqrt", "math.sqrt", "", "f64", 36)),
    unit("dcmp", f"{TESTS} {EXTREMES} math.clampf", "", "f64", 3),
    unit("dround", ROUNDING, "", "f64", 4),
    unit("dfma", "math.fma", "", "f64", 13),
    iterative(unit("drsqrt", "math.rsqrt", "", "f64", 120)),
]


def conversions(is_logarithmic: bool) -> list[Unit]:
    """Each is measured at its widest. With logarithms, the tables of f32 take longer than the bits of f64."""
    wide, more = ("f32", 4) if is_logarithmic else ("f64", 0)
    resize = ("arith.extf %a : f32 to f64", "arith.truncf %b : f64 to f32")
    return [
        replace(one, is_logarithmic=is_logarithmic)
        for one in (
            casts("itof", TO_FLOAT, "", f"i64 to {wide}", 5 + more),
            casts("ftoi", TO_INTEGER, "", f"{wide} to i64", 4 + more),
            Unit("ftof", "arith.extf arith.truncf", "", resize, 4 + more),
        )
    ]


INTEGERS = [
    # A combinational unit is not shared, so it is measured on its slowest operation alone.
    unit("logic", "arith.andi arith.ori arith.xori", "", "i32", 0, "arith.xori"),
    Unit("select", "arith.select", "", ("arith.select %c, %a, %b : i32",), 0),
    widening(unit("add", "arith.addi arith.subi arith.addui_extended", "", "i32", 0, "arith.subi")),
    widening(unit("icmp", "arith.cmpi", "", "i32", 0)),
    widening(unit("minmax", "arith.minsi arith.minui arith.maxsi arith.maxui math.absi", "", "i32", 0, "arith.minsi")),
    widening(unit("shift", "arith.shli arith.shrsi arith.shrui", "", "i32", 0, "arith.shrsi")),
    unit("imul", "arith.muli", NARROW, "i32", 3),
    unit("imul64", "arith.muli", "", "i64", 4),
    iterative(unit("idiv", QUOTIENTS, NARROW, "i32", 22)),
    iterative(unit("idiv64", QUOTIENTS, "", "i64", 72)),
    unit("imulx", "arith.mulsi_extended arith.mului_extended", "", "i64", 6),
    unit("count", "math.ctlz math.cttz math.ctpop", "", "i64", 3),
]

TARGETS = {
    "ecp5": [*SINGLE, *OTHER_FLOATS, *conversions(False), *INTEGERS],
    "ecp5-hsla": [*LOGARITHMIC, *OTHER_FLOATS, *conversions(True), *INTEGERS],
}
