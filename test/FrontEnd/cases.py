"""What the generators of check_front_end.py share."""

import math
from dataclasses import dataclass, field


def width_of(element):
    return 64 if element == "index" else int(element[1:])


def is_float(element):
    return element[0] == "f"


def signed(value, width):
    half = 1 << (width - 1)
    return (value + half) % (2 * half) - half


def shaped(container, shape, element):
    return f"{container}<{''.join(f'{size}x' for size in shape)}{element}>"


def affine_map(rank, results):
    """Each of `results` is the number of a dimension, or an expression."""
    dimensions = ", ".join(f"d{axis}" for axis in range(rank))
    listed = ", ".join(f"d{result}" if isinstance(result, int) else result for result in results)
    return f"affine_map<({dimensions}) -> ({listed})>"


def nested(numbers, shape):
    if not shape:
        return str(numbers[0])
    row = len(numbers) // shape[0]
    return f"[{', '.join(nested(numbers[at : at + row], shape[1:]) for at in range(0, len(numbers), row))}]"


def draw_number(chooser, element):
    """Floats are small and whole, so that their sums are exact in any order."""
    if is_float(element):
        return float(chooser.choice([-3, -2, -1, 1, 2, 3]))
    width = width_of(element)
    near = chooser.choice([0, 0, 1 << (width - 1), chooser.getrandbits(width)])
    return signed(near + chooser.randint(-3, 3), width)


def to_word(name, element):
    """Lines that put the bits of the scalar `name` into an i64, `name`_word."""
    if element == "index":
        return f"{name}_word = arith.index_cast {name} : index to i64"
    bits = f"i{width_of(element)}"
    return f"""{name}_bits = arith.bitcast {name} : {element} to {bits}
{name}_word = arith.{"bitcast" if bits == "i64" else "extsi"} {name}_bits : {bits} to i64"""


def mix(name, old, element):
    """Lines that take the scalar `name` into the checksum `old`, which gives `name`_sum."""
    return f"""{to_word(name, element)}
{name}_scaled = arith.muli {old}, %prime : i64
{name}_sum = arith.addi {name}_scaled, {name}_word : i64"""


@dataclass
class Case:
    """A function that returns a checksum: as Takt gets it, and as upstream's passes do."""

    name: str
    chooser: object
    globals: list = field(default_factory=list)
    subject: list = field(default_factory=list)
    reference: list = field(default_factory=list)

    def add(self, subject, reference=None):
        """A reference is given where upstream cannot lower the subject, or shares its lowering with Takt."""
        self.subject.append(subject)
        self.reference.append(subject if reference is None else reference)

    def memory(self, name, shape, element, numbers=None):
        """Defines the memref `name`. No pass knows what it holds, since it is a global that may change."""
        numbers = numbers or [draw_number(self.chooser, element) for _ in range(math.prod(shape))]
        kind, symbol = shaped("memref", shape, element), f"@{self.name}_{name[1:]}"
        self.globals.append(f"memref.global {symbol} : {kind} = dense<{nested(numbers, shape)}>")
        self.add(f"{name} = memref.get_global {symbol} : {kind}")
        return kind

    def scalar(self, name, element, number):
        kind = self.memory(f"{name}_cell", [], element, [number])
        self.add(f"{name} = memref.load {name}_cell[] : {kind}")

    def return_checksum(self, name, shape, element):
        """Of the memref `name`."""
        counters = [f"%at{axis}" for axis in range(len(shape))]
        self.add("%total = memref.alloca() : memref<i64>\naffine.store %prime, %total[] : memref<i64>")
        for counter, size in zip(counters, shape, strict=True):
            self.add(f"affine.for {counter} = 0 to {size} {{")
        self.add(f"""%element = affine.load {name}[{", ".join(counters)}] : {shaped("memref", shape, element)}
%so_far = affine.load %total[] : memref<i64>
{mix("%element", "%so_far", element)}
affine.store %element_sum, %total[] : memref<i64>
{"}" * len(shape)}
%checksum = affine.load %total[] : memref<i64>
return %checksum : i64""")

    def text(self, lines):
        head = [f"func.func @{self.name}() -> i64 {{", "%prime = arith.constant 1000003 : i64"]
        return "\n".join([*self.globals, *head, *lines, "}\n"])
