"""The units of the ECP5 targets: what each runs, and on which operations it is measured."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Unit:
    name: str
    ops: str
    types: str
    # Operations in MLIR, on %a, %b and %c, of which the measured unit has all.
    samples: tuple[str, ...]
    is_combinational: bool = False
    is_iterative: bool = False
    is_logarithmic: bool = False
    # A unit whose delay grows with its width is measured at these too, besides 32 bits.
    other_widths: tuple[int, ...] = ()

    def by_width(self) -> dict[int, "Unit"]:
        return {32: self} | {
            bits: Unit(f"{self.name}{bits}", self.ops, "", (self.samples[0].replace("i32", f"i{bits}"),), True)
            for bits in self.other_widths
        }


def unit(name: str, ops: str, types: str, kind: str, only: str = "") -> Unit:
    """It is measured on the type `kind`, with all its operations or `only` those."""
    samples = []
    for op in (only or ops).split():
        count = 3 if op in ("math.fma", "math.clampf") else 1 if op.startswith("math.") else 2
        operands = ", ".join(("%a", "%b", "%c")[:count]) if op != "math.clampf" else "%a to [%b, %c]"
        predicate = {"arith.cmpf": "ole, ", "arith.cmpi": "slt, "}.get(op, "")
        samples.append(f"{op} {predicate}{operands} : {kind}")
    return Unit(name, ops, types, tuple(samples))


def iterative(pipelined: Unit) -> Unit:
    return replace(pipelined, is_iterative=True)


def widening(logic: Unit) -> Unit:
    return replace(logic, is_combinational=True, other_widths=(8, 64))


def casts(name: str, ops: str, types: str, pair: str) -> Unit:
    return Unit(name, ops, types, tuple(f"{op} %a : {pair}" for op in ops.split()))


SUMS = "arith.addf arith.subf"
TESTS = "arith.cmpf math.isnan math.isinf math.isfinite math.isnormal"
EXTREMES = "arith.minimumf arith.maximumf arith.minnumf arith.maxnumf"
ROUNDING = "math.floor math.ceil math.trunc math.round math.roundeven"
TO_FLOAT, TO_INTEGER = "arith.sitofp arith.uitofp", "arith.fptosi arith.fptoui"
QUOTIENTS = "arith.divsi arith.divui arith.remsi arith.remui arith.ceildivsi arith.ceildivui arith.floordivsi"
NARROW = "i1 i8 i16 i32"

SINGLE = [
    unit("fadd", SUMS, "f32", "f32"),
    unit("fmul", "arith.mulf", "f32", "f32"),
    unit("fdiv", "arith.divf", "f32", "f32"),
    unit("fsqrt", "math.sqrt", "f32", "f32"),
    unit("fcmp", TESTS, "f32", "f32"),
    unit("fminmax", f"{EXTREMES} math.clampf", "f32", "f32"),
    unit("fround", ROUNDING, "f32", "f32"),
    unit("fma", "math.fma", "f32", "f32"),
    iterative(unit("frsqrt", "math.rsqrt", "f32", "f32")),
]
LOGARITHMIC = [
    replace(one, is_logarithmic=True)
    for one in (
        unit("fadd", SUMS, "f32", "f32"),
        unit("fmul", "arith.mulf", "f32", "f32"),
        unit("fdiv", "arith.divf", "f32", "f32"),
        unit("fsqrt", "math.sqrt math.rsqrt", "f32", "f32"),
        unit("fcmp", TESTS, "f32", "f32"),
        unit("fminmax", f"{EXTREMES} math.clampf", "f32", "f32"),
        unit("fma", "math.fma", "f32", "f32"),
        unit("fexp", "math.exp math.exp2", "f32", "f32"),
        unit("flog", "math.log math.log2 math.log10", "f32", "f32"),
    )
]
OTHER_FLOATS = [
    unit("dadd", SUMS, "", "f64"),
    unit("dmul", "arith.mulf", "", "f64"),
    iterative(unit("ddiv", "arith.divf", "", "f64")),
    iterative(unit("dsqrt", "math.sqrt", "", "f64")),
    unit("dcmp", f"{TESTS} {EXTREMES} math.clampf", "", "f64"),
    unit("dround", ROUNDING, "", "f64"),
    unit("dfma", "math.fma", "", "f64"),
    iterative(unit("drsqrt", "math.rsqrt", "", "f64")),
]


def conversions(is_logarithmic: bool) -> list[Unit]:
    """Each is measured at its widest. With logarithms, the tables of f32 take longer than the bits of f64."""
    wide = "f32" if is_logarithmic else "f64"
    resize = ("arith.extf %a : f32 to f64", "arith.truncf %b : f64 to f32")
    return [
        replace(one, is_logarithmic=is_logarithmic)
        for one in (
            casts("itof", TO_FLOAT, "", f"i64 to {wide}"),
            casts("ftoi", TO_INTEGER, "", f"{wide} to i64"),
            Unit("ftof", "arith.extf arith.truncf", "", resize),
        )
    ]


INTEGERS = [
    # A combinational unit is not shared, so it is measured on its slowest operation alone.
    Unit("logic", "arith.andi arith.ori arith.xori", "", ("arith.xori %a, %b : i32",), is_combinational=True),
    Unit("select", "arith.select", "", ("arith.select %c, %a, %b : i32",), is_combinational=True),
    widening(unit("add", "arith.addi arith.subi arith.addui_extended", "", "i32", "arith.subi")),
    widening(unit("icmp", "arith.cmpi", "", "i32")),
    widening(unit("minmax", "arith.minsi arith.minui arith.maxsi arith.maxui math.absi", "", "i32", "arith.minsi")),
    widening(unit("shift", "arith.shli arith.shrsi arith.shrui", "", "i32", "arith.shrsi")),
    unit("imul", "arith.muli", NARROW, "i32"),
    unit("imul64", "arith.muli", "", "i64"),
    iterative(unit("idiv", QUOTIENTS, NARROW, "i32")),
    iterative(unit("idiv64", QUOTIENTS, "", "i64")),
    unit("imulx", "arith.mulsi_extended arith.mului_extended", "", "i64"),
    unit("count", "math.ctlz math.cttz math.ctpop", "", "i64"),
]

TARGETS = {
    "ecp5": [*SINGLE, *OTHER_FLOATS, *conversions(False), *INTEGERS],
    "ecp5-hsla": [*LOGARITHMIC, *OTHER_FLOATS, *conversions(True), *INTEGERS],
}
