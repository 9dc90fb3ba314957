"""What must hold of a kernel that the optimiser has rewritten, beyond what takt-sim checks."""

import math
import random
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "test" / "Sim"))

from check_with_runner import harness, run_compiled, signature, split  # noqa: E402

DEFAULT_SPARE = 16384


def spare_of(target):
    built_in = ROOT / "targets" / f"{target}.mlir"
    stated = re.search(r"\bspare = (\d+)", (built_in if built_in.exists() else Path(target)).read_text())
    return int(stated[1]) if stated else DEFAULT_SPARE


def bytes_of(kind):
    if "?" in kind:
        return math.inf
    shape, element = split(kind)
    return math.prod(shape) * (8 if element == "index" else math.ceil(int(re.search(r"\d+", element)[0]) / 8))


def most_buffer_bytes(scheduled, original):
    """The most that is in the optimiser's buffers at once. The generators free nothing, and define callees first."""
    has_own = "memref.alloc(" in original
    peaks = {}
    for name, body in re.findall(r"func\.func (?:private )?@(\w+)(.*?)(?=func\.func |\Z)", scheduled, re.DOTALL):
        live, peaks[name] = {}, 0
        for found in re.finditer(r"(%\w+) = memref\.alloc\(.*: (memref<.*>)|dealloc (%\w+)|call @(\w+)", body):
            made, kind, freed, callee = found.groups()
            if made:
                # Names repeat in neighbouring regions.
                fate = re.search(rf"(dealloc ){made}\b|{made} = ", body[found.end() :])
                if not has_own or (fate and fate[1]):
                    live[made] = bytes_of(kind)
            live.pop(freed, None)
            peaks[name] = max(peaks[name], sum(live.values()) + peaks.get(callee, 0))
    return max(peaks.values())


def can_compile(nest):
    return nest.is_exact and nest.dynamic_length is None and "%n: index" not in nest.text


def compiled_bits(lifted, nest, seed, llvm):
    """All that `lifted` leaves behind under mlir-runner. It is a form of the nest, printed in local scope."""
    source = re.sub(r"\Amodule .*", "", lifted.strip()).removesuffix("}")
    name, kinds, results = signature(nest.text)
    chooser = random.Random(seed)
    values = [
        [chooser.randint(32, 128) / 64 if element == "f32" else chooser.randint(0, 15) for _ in range(math.prod(shape))]
        for shape, element in ((shape or [], element) for shape, element in map(split, kinds))
    ]
    for number, size in nest.sizes.items():
        values[number] = [size]
    words = run_compiled(source + harness(name, kinds, values, results), llvm)
    elements = [split(kind)[1] for kind, given in zip(kinds, values, strict=True) for _ in given] + results
    # The bits of a NaN depend on the order of operands.
    infinity = 0x7F800000
    return [
        "nan" if element == "f32" and word & 0x7FFFFFFF > infinity else word
        for word, element in zip(words, elements, strict=True)
    ]
