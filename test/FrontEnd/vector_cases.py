"""Reductions, contractions and masked accesses of vectors."""

import math

from cases import affine_map, is_float, shaped, width_of

ELEMENTS = ["i1", "i8", "i16", "i32", "i64", "index", "index", "f32", "f32", "f64"]
INTEGER_KINDS = {"add": "addi", "mul": "muli", "and": "andi", "or": "ori", "xor": "xori"}
INTEGER_KINDS |= {name: name for name in ["minsi", "minui", "maxsi", "maxui"]}
FLOAT_KINDS = {"add": "addf", "mul": "mulf"} | {name: name for name in ["minnumf", "maxnumf", "minimumf", "maximumf"]}


def draw_kind(chooser, element):
    """The name in `vector`, and that in `arith`."""
    kinds = FLOAT_KINDS if is_float(element) else INTEGER_KINDS
    kind = chooser.choice(["add", *kinds])
    return kind, kinds[kind]


def type_of(shape, element):
    return shaped("vector", shape, element) if shape else element


def operand(case, name, shape, element, numbers=None):
    """Defines the memref `name`_in, and the vector or scalar `name` that it holds."""
    memref = case.memory(f"{name}_in", shape, element, numbers)
    if not shape:
        case.add(f"{name} = memref.load {name}_in[] : {memref}")
        return element
    # Lane by lane, since a vector of i1 is packed in a processor's memory.
    lanes = [f"{name}_{lane}" for lane in range(math.prod(shape))]
    for lane, value in enumerate(lanes):
        case.add(f"{value} = affine.load {name}_in[{position(lane, shape)}] : {memref}")
    case.add(f"{name} = vector.from_elements {', '.join(lanes)} : {type_of(shape, element)}")
    return type_of(shape, element)


def position(lane, shape):
    return ", ".join(str(lane // math.prod(shape[axis + 1 :]) % size) for axis, size in enumerate(shape))


def store_result(shape, element):
    """Lines that put %result into %acc_in."""
    memref = shaped("memref", shape, element)
    if not shape:
        return f"memref.store %result, %acc_in[] : {memref}"
    return "\n".join(
        f"""%out{lane} = vector.extract %result[{position(lane, shape)}] : {element} from {type_of(shape, element)}
affine.store %out{lane}, %acc_in[{position(lane, shape)}] : {memref}"""
        for lane in range(math.prod(shape))
    )


def masked(text, shape, result):
    return f"vector.mask %mask {{ {text} }} : {type_of(shape, 'i1')} -> {result}"


def conversion(source, result):
    if "index" in (source, result):
        return "index_cast"
    if width_of(source) < width_of(result):
        return "extf" if is_float(source) else "extsi"
    return "truncf" if is_float(source) else "trunci"


def accumulate(case, text, space, inputs, kept, element, combine):
    """Adds the operation `text`, with or without a mask, and a linalg.generic as its reference.

    `space` is the shape of its iterations. `inputs` has the dimensions and the element type of %a and maybe %b,
    and `kept` the dimensions of %acc.
    """
    has_mask = case.chooser.random() < 0.5
    shape = [space[axis] for axis in kept]
    operand(case, "%mask", space, "i1", None if has_mask else [-1] * math.prod(space))
    if has_mask:
        text = masked(text, space, type_of(shape, element))
    body, factors = [], []
    for name, (_, own) in zip("xy", inputs, strict=False):
        factors.append(f"%{name}" if own == element else f"%{name}_wide")
        if own != element:
            body.append(f"%{name}_wide = arith.{conversion(own, element)} %{name} : {own} to {element}")
    if len(factors) == 2:
        body.append(f"%product = arith.mul{'f' if is_float(element) else 'i'} {', '.join(factors)} : {element}")
    every = [*inputs, (range(len(space)), "i1")]
    maps = ", ".join(affine_map(len(space), axes) for axes, _ in [*every, (kept, element)])
    memrefs = ", ".join(shaped("memref", [space[axis] for axis in axes], own) for axes, own in every)
    arguments = ", ".join(f"%{name}: {own}" for name, (_, own) in zip("xy", inputs, strict=False))
    reference = f"""linalg.generic {{indexing_maps = [{maps}], iterator_types = {iterators(space, kept)}}}
ins({", ".join(["%a_in", "%b_in"][: len(inputs)])}, %mask_in : {memrefs})
outs(%acc_in : {shaped("memref", shape, element)}) {{
^bb0({arguments}, %on: i1, %old: {element}):
{chr(10).join(body)}
%new = arith.{combine} %old, {"%product" if len(factors) == 2 else factors[0]} : {element}
%chosen = arith.select %on, %new, %old : {element}
linalg.yield %chosen : {element}
}}"""
    case.add(f"%result = {text}\n{store_result(shape, element)}", reference)
    case.return_checksum("%acc_in", shape, element)


def iterators(space, kept):
    return "[" + ", ".join('"parallel"' if axis in kept else '"reduction"' for axis in range(len(space))) + "]"


def contraction(case):
    chooser = case.chooser
    element = chooser.choice(ELEMENTS)
    others = [own for own in ELEMENTS if is_float(own) == is_float(element)]
    # A dimension is reduced, or a batch, or belongs to one factor.
    roles = ["ab", *chooser.choices(["ab", "abc", "ac", "bc", "ac", "bc"], k=chooser.randint(0, 3))]
    chooser.shuffle(roles)
    space = [chooser.randint(1, 3) for _ in roles]
    axes = {name: [axis for axis, role in enumerate(roles) if name in role] for name in "abc"}
    for order in axes.values():
        chooser.shuffle(order)
    factor = chooser.choice([element, chooser.choice(others)])
    inputs = [(axes[name], factor) for name in "ab"]
    left, right, result = (
        operand(case, name, [space[axis] for axis in order], own)
        for name, (order, own) in zip(["%a", "%b", "%acc"], [*inputs, (axes["c"], element)], strict=True)
    )
    kind, combine = draw_kind(chooser, element)
    maps = ", ".join(affine_map(len(space), order) for order in axes.values())
    text = f"""vector.contract {{indexing_maps = [{maps}], iterator_types = {iterators(space, axes["c"])},
kind = #vector.kind<{kind}>}} %a, %b, %acc : {left}, {right} into {result}"""
    accumulate(case, text, space, inputs, axes["c"], element, combine)


def multi_reduction(case):
    chooser = case.chooser
    element, space = chooser.choice(ELEMENTS), [chooser.randint(1, 3) for _ in range(chooser.randint(1, 3))]
    reduced = sorted(chooser.sample(range(len(space)), chooser.randint(1, len(space))))
    kept = [axis for axis in range(len(space)) if axis not in reduced]
    source, result = operand(case, "%a", space, element), operand(case, "%acc", [space[at] for at in kept], element)
    kind, combine = draw_kind(chooser, element)
    text = f"vector.multi_reduction <{kind}>, %a, %acc {reduced} : {source} to {result}"
    accumulate(case, text, space, [(range(len(space)), element)], kept, element, combine)


def outer_product(case):
    chooser = case.chooser
    element, space = chooser.choice(ELEMENTS), [chooser.randint(1, 3) for _ in range(chooser.randint(1, 2))]
    left, right = operand(case, "%a", space[:1], element), operand(case, "%b", space[1:], element)
    operand(case, "%acc", space, element)
    kind, combine = draw_kind(chooser, element)
    text = f"vector.outerproduct %a, %b, %acc {{kind = #vector.kind<{kind}>}} : {left}, {right}"
    kept = list(range(len(space)))
    accumulate(case, text, space, [(kept[:1], element), (kept[1:], element)], kept, element, combine)


def reduction(case):
    chooser = case.chooser
    element, size = chooser.choice(ELEMENTS), chooser.randint(1, 5)
    source = operand(case, "%a", [size], element)
    operand(case, "%acc", [], element)
    kind, combine = draw_kind(chooser, element)
    if chooser.random() < 0.5:
        text = f"vector.reduction <{kind}>, %a, %acc : {source} into {element}"
        accumulate(case, text, [size], [([0], element)], [], element, combine)
        return
    # Without an accumulator, no lane at all gives the identity. LLVM has other identities for floats.
    case.scalar("%count", "index", chooser.randint(1 if is_float(element) else -1, size + 1))
    case.add(f"%mask = vector.create_mask %count : {type_of([size], 'i1')}")
    text = f"vector.reduction <{kind}>, %a : {source} into {element}"
    subject = f"%result = {masked(text, [size], element)}"
    words = type_of([size], "i64")
    in_words = f"""%words = arith.index_cast %a : {source} to {words}
%word = {masked(f"vector.reduction <{kind}>, %words : {words} into i64", [size], "i64")}
%result = arith.index_cast %word : i64 to index"""
    case.add(subject, in_words if element == "index" else subject)
    case.add(store_result([], element))
    case.return_checksum("%acc_in", [], element)


def scan(case):
    chooser = case.chooser
    element, shape = chooser.choice(ELEMENTS), [chooser.randint(1, 3) for _ in range(chooser.randint(2, 3))]
    axis = chooser.randrange(len(shape))
    source = operand(case, "%acc", shape, element)
    initial = operand(case, "%first", shape[:axis] + shape[axis + 1 :], element)
    kind, combine = draw_kind(chooser, element)
    inclusive = chooser.random() < 0.5
    memref, counters = shaped("memref", shape, element), [f"%i{at}" for at in range(len(shape))]
    others = [at for at in range(len(shape)) if at != axis]
    row = [shape[at] for at in others]
    loops = "\n".join(f"affine.for %i{at} = 0 to {shape[at]} {{" for at in others)
    first = f"%acc_in[{', '.join(counters).replace(f'%i{axis}', '0')}] : {memref}"
    if not inclusive:
        first = f"%first_in[{', '.join(counters[at] for at in others)}] : {shaped('memref', row, element)}"
    reference = f"""{loops}
%start = affine.load {first}
affine.for %i{axis} = {int(inclusive)} to {shape[axis]} iter_args(%old = %start) -> {element} {{
%x = affine.load %acc_in[{", ".join(counters)}] : {memref}
%new = arith.{combine} %old, %x : {element}
affine.store {"%new" if inclusive else "%old"}, %acc_in[{", ".join(counters)}] : {memref}
affine.yield %new : {element}
{"}" * len(shape)}"""
    attributes = f"{{inclusive = {str(inclusive).lower()}, reduction_dim = {axis} : i64}}"
    text = f"%result, %rest = vector.scan <{kind}>, %acc, %first {attributes} : {source}, {initial}"
    case.add(f"{text}\n{store_result(shape, element)}", reference)
    case.return_checksum("%acc_in", shape, element)


def transfer(case):
    """Reads and writes that may be masked, transposed, and partly out of bounds."""
    chooser = case.chooser
    element, shape = chooser.choice(ELEMENTS[1:]), [chooser.randint(1, 3) for _ in range(chooser.randint(1, 2))]
    memref, vector = case.memory("%from", [4, 4], element), type_of(shape, element)
    case.memory("%to", [4, 4], element)
    operand(case, "%padding", [], element)
    for name, text in [
        ("%from", "vector.transfer_read {place}, %padding {map} : " + f"{memref}, {vector}"),
        ("%to", "vector.transfer_write %moved, {place} {map} : " + f"{vector}, {memref}"),
    ]:
        for axis in range(2):
            case.scalar(f"{name}{axis}", "index", chooser.randint(0, 3))
        axes = chooser.sample(range(2), len(shape))
        line = text.format(place=f"{name}[{name}0, {name}1]", map=f"{{permutation_map = {affine_map(2, axes)}}}")
        if chooser.random() < 0.6:
            walked = [size for _, size in sorted(zip(axes, shape, strict=True))]
            mask = operand(case, f"{name}_mask", walked, "i1")
            line = f"vector.mask {name}_mask {{ {line} }} : {mask}" + (f" -> {vector}" if name == "%from" else "")
        case.add(f"%moved = {line}" if name == "%from" else line)
    case.return_checksum("%to", [4, 4], element)


def gather(case):
    chooser = case.chooser
    element, size = chooser.choice(ELEMENTS[1:]), chooser.randint(1, 4)
    memref, vector = case.memory("%table", [8], element), operand(case, "%other", [size], element)
    offsets = operand(
        case, "%offsets", [size], chooser.choice(["i8", "i32", "index"]), chooser.sample(range(-2, 3), size)
    )
    mask = operand(case, "%mask", [size], "i1")
    case.add(f"""%two = arith.constant 2 : index
%five = arith.constant 5 : index
%got = vector.gather %table[%two] [%offsets], %mask, %other : {memref}, {offsets}, {mask}, {vector} into {vector}
vector.scatter %table[%five] [%offsets], %mask, %got : {memref}, {offsets}, {mask}, {vector}
vector.maskedstore %table[%two], %mask, %other : {memref}, {mask}, {vector}""")
    case.return_checksum("%table", [8], element)


GENERATORS = [contraction, contraction, contraction, multi_reduction, outer_product, reduction, reduction]
GENERATORS += [scan, transfer, gather]
