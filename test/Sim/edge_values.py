"""The values at which scalar operations tend to go wrong. Every value is a bit pattern."""

import functools
import math
import random
from fractions import Fraction

# The bits of the exponent and of the fraction.
FLOATS = {"f16": (5, 10), "bf16": (8, 7), "f32": (8, 23), "f64": (11, 52), "f80": (15, 63), "f128": (15, 112)}


def width(kind):
    return 64 if kind == "index" else int(kind.lstrip("bfi"))


def signed(bits, kind):
    return bits - (bits >> (width(kind) - 1) << width(kind))


def pack(kind, exponent, fraction):
    """A positive float from its fields. Only f80 stores its leading bit."""
    if kind == "f80":
        return exponent << 64 | (exponent > 0) << 63 | fraction
    return exponent << FLOATS[kind][1] | fraction


@functools.cache
def decode(bits, kind):
    """An exact fraction, an infinity or a NaN."""
    exponent_bits, fraction_bits = FLOATS[kind]
    top = 2**exponent_bits - 1
    sign = -1 if signed(bits, kind) < 0 else 1
    exponent, fraction = bits >> (width(kind) - 1 - exponent_bits) & top, bits % 2**fraction_bits
    if exponent == top:
        return math.nan if fraction else sign * math.inf
    return sign * ((exponent > 0) + Fraction(fraction, 2**fraction_bits)) * Fraction(2) ** (max(exponent, 1) - top // 2)


def is_nan(bits, kind):
    value = decode(bits, kind)
    return isinstance(value, float) and math.isnan(value)


def is_signalling(bits, kind):
    return is_nan(bits, kind) and not bits >> (FLOATS[kind][1] - 1) & 1


def floats(kind, many):
    """Zeros, subnormals, extremes, infinities and NaNs; with `many`, ties and the limits of integers too."""
    exponent_bits, fraction_bits = FLOATS[kind]
    top, half, full = 2**exponent_bits - 1, 2 ** (fraction_bits - 1), 2**fraction_bits - 1
    one = top // 2
    fields = [(0, 0), (0, 1), (one, 0), (one, 1), (one + 1, half), (top - 1, full), (top, 0), (top, half)]
    if many:
        chooser = random.Random(kind)
        fields += [(0, full), (1, 0), (one - 1, 0), (one - 1, full), (one, half), (one + 1, half // 2), (top, 1)]
        fields += [(one + power, 0) for power in (7, 31, 63, fraction_bits) if one + power < top]
        fields += [(one + fraction_bits - 1, 1)]
        fields += [(one + power, chooser.randint(0, full)) for power in (-9, -2, 0, 3, 6)]
    return [sign << (width(kind) - 1) | pack(kind, *field) for field in fields for sign in (0, 1)]


def ties(source, target):
    """Values of `source` at and beside the middle of two neighbours in `target`."""
    one = 2 ** (FLOATS[source][0] - 1) - 1
    middle = 2 ** max(FLOATS[source][1] - FLOATS[target][1] - 1, 1)
    return [pack(source, one, odd * middle + step) for odd in (1, 3) for step in (-1, 0, 1)]


def integers(kind):
    """Small numbers, the extremes, shifts near the width, and the first that floats cannot hold."""
    bits = width(kind)
    sizes = [0, 1, 2, 3, 7, bits - 1, 2 ** (bits - 1) - 1, 2 ** (bits - 1), random.Random(kind).getrandbits(bits)]
    sizes += [2**power + 1 for power in (11, 24, 53) if power < bits]
    return sorted({sign * size % 2**bits for size in sizes for sign in (1, -1)})
