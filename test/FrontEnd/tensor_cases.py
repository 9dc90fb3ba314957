"""TOSA on signed, unsigned and quantized bytes. The references compute in signless integers of 32 bits."""

import math

from cases import affine_map, draw_number, nested, shaped, signed

# Each type, and whether it is unsigned.
BYTES = {"i8": False, "ui8": True, "!quant.uniform<i8:f32, 0.5:-3>": False, "!quant.uniform<u8:f32, 0.25:128>": True}


def tensor(shape, element):
    return shaped("tensor", shape, element)


def constant(name, shape, element, numbers):
    kind = tensor(shape, element)
    return f'{name} = "tosa.const"() {{values = dense<{nested(numbers, shape)}> : {kind}}} : () -> {kind}'


def signless(case, name, shape, element, numbers=None):
    memref = case.memory(f"{name}_in", shape, element, numbers)
    case.add(f"{name} = bufferization.to_tensor {name}_in restrict : {memref} to {tensor(shape, element)}")


def retype(new, old, shape, source, result):
    cast = "quant.scast" if "quant" in source + result else "tensor.bitcast"
    return f"{new} = {cast} {old} : {tensor(shape, source)} to {tensor(shape, result)}"


def bytes_of(case, name, shape, element):
    """Defines `name`, with the elements `element` in the subject and i32 in the reference."""
    signless(case, f"{name}_raw", shape, "i8")
    extend = "extui" if BYTES[element] else "extsi"
    case.add(
        retype(name, f"{name}_raw", shape, "i8", element),
        f"{name} = arith.{extend} {name}_raw : {tensor(shape, 'i8')} to {tensor(shape, 'i32')}",
    )


def draw_byte(chooser, element):
    return draw_number(chooser, "i8") % 256 if BYTES[element] else draw_number(chooser, "i8")


def zero_point(case, name, element):
    """Returns its value and its type."""
    value = draw_byte(case.chooser, element)
    storage = "ui8" if BYTES[element] else "i8"
    case.add(constant(name, [1], storage, [value]), f"{name} = arith.constant {value} : i32")
    return value, tensor([1], storage)


def finish(case, shape, element):
    """Returns the checksum of %result."""
    name = "%result"
    if element in BYTES:
        narrow = f"%bytes = arith.trunci %result : {tensor(shape, 'i32')} to {tensor(shape, 'i8')}"
        case.add(retype("%bytes", name, shape, element, "i8"), narrow)
        name, element = "%bytes", "i8"
    memref = shaped("memref", shape, element)
    case.add(f"%stored = bufferization.to_buffer {name} read_only : {tensor(shape, element)} to {memref}")
    case.return_checksum("%stored", shape, element)


def order(case):
    """A chain of operations that compare or move elements."""
    chooser = case.chooser
    element, shape = chooser.choice(list(BYTES)), [1, chooser.randint(2, 3), chooser.randint(2, 4), 2]
    bytes_of(case, "%v0", shape, element)
    steps = chooser.randint(1, 3)
    for step in range(steps):
        old, new, other = f"%v{step}", "%result" if step == steps - 1 else f"%v{step + 1}", f"%w{step}"
        bytes_of(case, other, shape, element)
        before, axis = tensor(shape, "$T"), chooser.randint(1, 3)
        name = chooser.choice(["maximum", "minimum", "clamp", "reduce_max", "reduce_min", "greater", "pool", "reverse"])
        if name == "clamp":
            low, high = sorted(draw_byte(chooser, element) for _ in range(2))
            text = f"{new} = tosa.clamp {old} {{min_val = {low} : $S, max_val = {high} : $S}} : ({before})"
        elif name == "greater":
            test = tensor(shape, "i1")
            name = chooser.choice([name, "greater_equal"])
            text = f"""{new}_is = tosa.{name} {old}, {other} : ({before}, {before}) -> {test}
{new} = tosa.select {new}_is, {other}, {old} : ({test}, {before}, {before})"""
        elif name == "pool":
            text = f"""{new} = tosa.max_pool2d {old} {{kernel = array<i64: 2, 2>, stride = array<i64: 1, 1>,
pad = array<i64: 1, 0, 0, 1>}} : ({before})"""
        elif name.startswith("re"):
            text = f"{new} = tosa.{name} {old} {{axis = {axis} : i32}} : ({before})"
            shape = shape if name == "reverse" else [*shape[:axis], 1, *shape[axis + 1 :]]
        else:
            text = f"{new} = tosa.{name} {old}, {other} : ({before}, {before})"
        text += f" -> {tensor(shape, '$T')}"
        storage = "ui8" if BYTES[element] else "i8"
        case.add(text.replace("$T", element).replace("$S", storage), text.replace("$T", "i32").replace("$S", "i32"))
    finish(case, shape, element)


def cast(case):
    chooser = case.chooser
    element, other = chooser.choice(["i8", "ui8", "ui8"]), chooser.choice(["f32", "i16", "i32"])
    if other != "f32" or chooser.random() < 0.5:
        bytes_of(case, "%a", [6], element)
        text = f"%result = tosa.cast %a : (tensor<6x$T>) -> tensor<6x{other}>"
        case.add(text.replace("$T", element), text.replace("$T", "i32"))
        finish(case, [6], other)
        return
    signless(case, "%a", [6], "f32", [chooser.randint(-600, 1200) / 4 for _ in range(6)])
    low, high = (0, 255) if BYTES[element] else (-128, 127)
    reference = f"""%whole = tosa.cast %a : (tensor<6xf32>) -> tensor<6xi32>
%result = tosa.clamp %whole {{min_val = {low} : i32, max_val = {high} : i32}} : (tensor<6xi32>) -> tensor<6xi32>"""
    case.add(f"%result = tosa.cast %a : (tensor<6xf32>) -> tensor<6x{element}>", reference)
    finish(case, [6], element)


def product(case):
    element = case.chooser.choice(["i8", "ui8"])
    bytes_of(case, "%a", [4], element)
    bytes_of(case, "%b", [4], element)
    case.add(constant("%shift", [1], "i8", [0]))
    text = "%result = tosa.mul %a, %b, %shift : (tensor<4x$T>, tensor<4x$T>, tensor<1xi8>) -> tensor<4xi32>"
    case.add(text.replace("$T", element), text.replace("$T", "i32"))
    finish(case, [4], "i32")


def rescale(case):
    chooser = case.chooser
    # At most one side may be unsigned.
    sides = [chooser.choice(list(BYTES)), chooser.choice([own for own, unsigned in BYTES.items() if not unsigned])]
    chooser.shuffle(sides)
    source, result = sides
    bytes_of(case, "%a", [6], source)
    before, after = (draw_byte(chooser, element) for element in sides)
    factor, shift = chooser.randint(1 << 29, (1 << 31) - 1), chooser.randint(29, 32)
    low, high = (0, 255) if BYTES[result] else (-128, 127)
    text = f"""{constant("%factor", [1], "i32", [factor])}
{constant("%shift", [1], "i8", [shift])}
{constant("%before", [1], "i8", [signed(before, 8)])}
{constant("%after", [1], "i8", [signed(after, 8)])}
%result = tosa.rescale %a, %factor, %shift, %before, %after {{scale32 = true, per_channel = false,
rounding_mode = SINGLE_ROUND, input_unsigned = {str(BYTES[source]).lower()},
output_unsigned = {str(BYTES[result]).lower()}}}
: (tensor<6x{source}>, tensor<1xi32>, tensor<1xi8>, tensor<1xi8>, tensor<1xi8>) -> tensor<6x{result}>"""
    steps = [("subi", before), ("muli", factor), ("addi", 1 << (shift - 1)), ("shrsi", shift), ("addi", after)]
    steps += [("maxsi", low), ("minsi", high)]
    reference = ["%s0 = arith.extsi %a : tensor<6xi32> to tensor<6xi64>"]
    for number, (name, amount) in enumerate(steps):
        reference.append(f"%k{number} = arith.constant dense<{amount}> : tensor<6xi64>")
        reference.append(f"%s{number + 1} = arith.{name} %s{number}, %k{number} : tensor<6xi64>")
    reference.append(f"%result = arith.trunci %s{len(steps)} : tensor<6xi64> to tensor<6xi32>")
    case.add(text, "\n".join(reference))
    finish(case, [6], result)


def sum_of_products(maps, rank, shapes):
    """%sums: for each iteration, adds (%a - %a_zero) * (%w - %w_zero) to %bias."""
    source, weights, result = (tensor(shape, "i32") for shape in shapes)
    kinds = ", ".join(['"reduction"'] * rank)
    return f"""%empty = tensor.empty() : {result}
%biased = linalg.broadcast ins(%bias : {tensor(shapes[2][3:], "i32")}) outs(%empty : {result}) dimensions = [0, 1, 2]
%sums = linalg.generic {{indexing_maps = [{", ".join(affine_map(rank, own) for own in maps)}],
iterator_types = [{kinds}]}} ins(%a, %w : {source}, {weights}) outs(%biased : {result}) {{
^bb0(%x: i32, %y: i32, %old: i32):
%left = arith.subi %x, %a_zero : i32
%right = arith.subi %y, %w_zero : i32
%product = arith.muli %left, %right : i32
%new = arith.addi %old, %product : i32
linalg.yield %new : i32
}} -> {result}"""


def convolution(case):
    chooser = case.chooser
    name, element = chooser.choice(["conv2d", "depthwise_conv2d", "transpose_conv2d"]), chooser.choice(list(BYTES))
    small, kernel, stride = ([chooser.randint(1, 3) for _ in range(2)] for _ in range(3))
    large = [(size - 1) * step + taps for size, step, taps in zip(small, stride, kernel, strict=True)]
    inputs, outputs = chooser.randint(1, 2), chooser.randint(1, 2)
    # The iterators: batch, row and column of the small image, of the kernel, output and input channel.
    rows, columns = f"d1 * {stride[0]} + d3", f"d2 * {stride[1]} + d4"
    attributes, tail = "pad = array<i64: 0, 0, 0, 0>, dilation = array<i64: 1, 1>", None
    if name == "conv2d":
        shapes = [[1, *large, inputs], [outputs, *kernel, inputs], [1, *small, outputs]]
        maps = [[0, rows, columns, 6], [5, 3, 4, 6], [0, 1, 2, 5]]
    elif name == "depthwise_conv2d":
        shapes = [[1, *large, inputs], [*kernel, inputs, outputs], [1, *small, inputs * outputs]]
        maps = [[0, rows, columns, 6], [3, 4, 6, 5], [0, 1, 2, f"d6 * {outputs} + d5"]]
    else:
        pads = [chooser.randint(-min(kernel[at // 2] - 1, (large[at // 2] - 1) // 2), 2) for at in range(4)]
        attributes = f"out_pad = array<i64: {', '.join(map(str, pads))}>"
        # The reference has a margin of 2, and cuts the result out.
        shapes = [[1, *small, inputs], [outputs, *kernel, inputs], [1, large[0] + 4, large[1] + 4, outputs]]
        maps = [[0, 1, 2, 6], [5, 3, 4, 6], [0, f"{rows} + 2", f"{columns} + 2", 5]]
        tail = [0, 2 - pads[0], 2 - pads[2], 0], [1, large[0] + sum(pads[:2]), large[1] + sum(pads[2:]), outputs]
    offsets, shape = tail or ([0] * 4, shapes[2])
    bytes_of(case, "%a", shapes[0], element)
    bytes_of(case, "%w", shapes[1], element)
    signless(case, "%bias", shape[3:], "i32", [chooser.randint(-99, 99) for _ in range(math.prod(shape[3:]))])
    zeros = ", ".join(zero_point(case, own, element)[1] for own in ["%a_zero", "%w_zero"])
    result = tensor(shape, "i32")
    text = f"""%result = tosa.{name} %a, %w, %bias, %a_zero, %w_zero {{acc_type = i32, {attributes},
stride = array<i64: {stride[0]}, {stride[1]}>}}
: ({tensor(shapes[0], element)}, {tensor(shapes[1], element)}, {tensor(shape[3:], "i32")}, {zeros}) -> {result}"""
    reference = f"""{sum_of_products(maps, 7, shapes)}
%result = tensor.extract_slice %sums{offsets} {shape} [1, 1, 1, 1] : {tensor(shapes[2], "i32")} to {result}"""
    case.add(text, reference)
    finish(case, shape, "i32")


def slices(case):
    """Values of tensors stay as they are, whichever of them share a buffer."""
    chooser = case.chooser
    kind = tensor([6], "i32")
    signless(case, "%t0", [6], "i32")
    steps = chooser.randint(2, 5)
    for step in range(1, steps + 1):
        first, second = (f"%t{chooser.randrange(step)}" for _ in range(2))
        size = chooser.randint(1, 3)
        source, target = (f"[{chooser.randint(0, 1)}] [{size}] [{chooser.randint(1, 2)}]" for _ in range(2))
        part = tensor([size], "i32")
        case.add(f"""%part{step} = tensor.extract_slice {first}{source} : {kind} to {part}
%square{step} = linalg.mul ins(%part{step}, %part{step} : {part}, {part}) outs(%part{step} : {part}) -> {part}
%t{step} = tensor.insert_slice %square{step} into {second}{target} : {part} into {kind}""")
    case.add(f"%result = arith.subi %t{steps}, %t{chooser.randrange(steps)} : {kind}")
    finish(case, [6], "i32")


GENERATORS = [order, order, cast, product, rescale, convolution, convolution, slices]
