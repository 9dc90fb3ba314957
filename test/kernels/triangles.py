"""Seeded random columns of triangles, and factorisations with small changes.

The hazards are what would make joining a pivot, reversing a loop or filling a buffer early wrong: a
subscript that is off by one, a second name for an array, a load after a store, a loop that ends before
it begins, and an iteration that needs the one before.
"""

from generator import Writer
from nests import Nest

SIDE = 24
VECTOR = f"memref<{SIDE}xi32>"
MATRIX = f"memref<{SIDE}x{SIDE}xi32>"
# Counters keep this far from both ends of an array, so that subscripts may be off.
MARGIN = 4


def bound(expression, *counters):
    """`expression` names the counters without their percent signs, and the size as `n`."""
    operands = ", ".join(f"%{counter}" for counter in counters)
    return f"affine_map<({', '.join(counters)})[n] -> ({expression})>({operands})[%last]"


class TriangleGenerator(Writer):
    def __init__(self, seed):
        super().__init__(f"triangle {seed}")
        self.hazards = self.random.choice([0, 0.1, 0.25])
        self.size = self.random.choice([0, MARGIN + 1, MARGIN + 2, SIDE - MARGIN])
        self.end = "n" if self.chance(0.3) else str(SIDE - MARGIN)
        self.names = ["%x"]

    def hazard(self):
        return self.chance(self.hazards)

    def near(self, counter):
        return f"{counter} {self.random.choice('+-')} 1" if self.hazard() else counter

    def element(self, array, *counters):
        name = self.random.choice(self.names) if array == "%x" else array
        subscripts = ", ".join(self.near(f"%{counter}") for counter in counters)
        return f"{name}[{subscripts}] : {MATRIX if len(counters) == 2 else VECTOR}"

    def load(self, *place):
        return self.define(f"affine.load {self.element(*place)}")

    def store(self, value, *place):
        self.lines.append(f"affine.store {value}, {self.element(*place)}")

    def mix(self, first, second):
        return self.define(f"arith.{self.random.choice(['muli', 'addi', 'subi', 'xori'])} {first}, {second} : i32")

    def open(self, counter, low, high, *outer):
        self.lines.append(f"affine.for %{counter} = {bound(low, *outer)} to {bound(high, *outer)} {{")

    def disturb(self, value, counter):
        """May read and write the vector in between."""
        if self.hazard():
            value = self.mix(value, self.load("%x", counter))
        if self.hazard():
            self.store(value, self.random.choice(["%x", "%y"]), counter)
        return value

    def substitution(self):
        """Returns the kernel's result."""
        if self.chance(0.3):
            self.lines.append("affine.for %round = 0 to 2 {")
            self.columns()
            self.lines.append("}")
            return "%seed"
        return self.columns()

    def columns(self):
        carries = self.chance(0.4)
        header = f"affine.for %k = {MARGIN} to {bound(self.end)}"
        self.lines.append(f"%sum = {header} iter_args(%s = %seed) -> i32 {{" if carries else f"{header} {{")
        self.disturb("%seed", "k")
        old = self.load("%x", "k")
        pivot = self.mix(self.mix(old, self.load("%a", "k", "k")), "%s" if carries else "%seed")
        self.store(pivot, self.random.choice(["%x", "%x", "%y"]), "k")
        pivot = self.disturb(pivot, "k")
        if self.chance(0.5):
            self.open("i", "k + 2" if self.hazard() else "k + 1", self.near(self.end), "k")
        else:
            self.open("i", self.near(str(MARGIN)), "k", "k")
        factor = self.random.choice([pivot, pivot, old]) if self.chance(0.6) else self.load("%x", "k")
        factor = self.disturb(factor, "i")
        new = self.mix(self.load("%x", "i"), self.mix(self.load("%a", "i", "k"), factor))
        self.store(new, "%x", "i")
        self.disturb(self.mix(new, factor), "i")
        self.lines.append("}")
        if self.chance(0.3):
            self.store(self.mix(pivot, self.load("%x", "k")), "%y", "k")
        self.lines += [f"affine.yield {pivot} : i32"] * carries + ["}"]
        return "%sum" if carries else "%seed"

    def factorization(self):
        """LU or Cholesky, by columns."""
        is_symmetric = self.chance(0.5)
        self.open("k", MARGIN, self.end)
        self.open("i", self.near("k + 1"), self.near(self.end), "k")
        self.store(self.mix(self.load("%a", "i", "k"), self.load("%a", "k", "k")), "%a", "i", "k")
        self.lines.append("}")
        self.open("i", "k + 1", self.end, "k")
        self.open("j", "k + 1", "i + 1" if is_symmetric else self.end, "k", "i")
        other = self.load("%a", *("jk" if is_symmetric else "kj"))
        product = self.define(f"arith.muli {self.load('%a', 'i', 'k')}, {other} : i32")
        self.store(self.mix(self.load("%a", "i", "j"), product), "%a", "i", "j")
        self.lines += ["}"] * 3
        return "%seed"

    def kernel(self, is_factorization):
        self.lines.append("%last = arith.index_cast %n : i32 to index")
        if self.chance(2 * self.hazards):
            which = self.define("arith.cmpi slt, %seed, %n : i32")
            self.names.append(self.define(f"arith.select {which}, %x, %y : {VECTOR}"))
        result = self.factorization() if is_factorization else self.substitution()
        arguments = f"%n: i32, %a: {MATRIX}, %x: {VECTOR}, %y: {VECTOR}, %seed: i32"
        body = "".join(f"  {line}\n" for line in [*self.lines, f"return {result} : i32"])
        return Nest(f"func.func @kernel({arguments}) -> i32 {{\n{body}}}\n", {0: self.size}, None, is_exact=True)


def is_factorization(seed):
    return seed % 8 == 0


def random_triangle(seed):
    return TriangleGenerator(seed).kernel(is_factorization(seed))
