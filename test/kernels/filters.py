"""Random chains of image filters, with what makes line buffers hard.

Filters work in place, cover part of an image, reuse each other's arrays, or have their results read elsewhere. Images
may be smaller than a window. Each access is in bounds, and each division is by a value that is known not to be zero.
"""

import random
from dataclasses import dataclass

BORDERS = ["skip", "skip", "pad", "pad-by-compare", "clamp", "mirror"]


@dataclass
class Image:
    name: str
    size: tuple[int, int]
    is_local: bool


def plus(term, offset):
    return f"{term} {'-+'[offset >= 0]} {abs(offset)}"


class ChainWriter:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.layout = self.random.choice(["plain"] * 4 + ["channels-first", "channels-last", "flat", "transposed"])
        self.channels = self.random.choice([1, 2, 3, 5]) if "channels" in self.layout else 0
        self.is_float = self.chance(0.15)
        self.element = "f32" if self.is_float else "i32"
        # A loop around all filters counts channels, or else time steps.
        self.around = (self.channels or 2) * self.chance(0.25)
        self.lines, self.images, self.early, self.count = [], [], [], 0

    def chance(self, share):
        return self.random.random() < share

    def name(self):
        self.count += 1
        return f"%v{self.count}"

    def value(self, text):
        name = self.name()
        self.lines.append(f"{name} = {text}")
        return name

    def constant(self, number):
        return self.value(f"arith.constant {float(number) if self.is_float else number} : {self.element}")

    def arrange(self, row, column, channel, flat):
        return {
            "channels-first": [channel, row, column],
            "channels-last": [row, column, channel],
            "flat": [flat],
            "transposed": [column, row],
        }.get(self.layout, [row, column])

    def type_of(self, image):
        shape = self.arrange(*image.size, self.channels, image.size[0] * image.size[1])
        return f"memref<{'x'.join(map(str, shape))}x{self.element}>"

    def place(self, image, row, column):
        subscripts = self.arrange(row, column, "%c", f"({row}) * {image.size[1]} + {column}")
        return f"{image.name}[{', '.join(subscripts)}] : {self.type_of(image)}"

    def new_image(self, size, is_local):
        image = Image(f"%image{len(self.images)}", size, is_local)
        self.images.append(image)
        if is_local:
            lines = self.lines if self.chance(0.5) and not self.around else self.early
            lines.append(f"{image.name} = memref.alloc() : {self.type_of(image)}")
        return image

    def combine(self, first, second):
        names = ["addf", "subf", "mulf"] if self.is_float else ["addi", "subi", "xori"]
        if not self.is_float:
            # So that the order of the pixels shows.
            first = self.value(f"arith.muli {first}, {self.constant(3)} : i32")
        return self.value(f"arith.{self.random.choice(names)} {first}, {second} : {self.element}")

    def branch(self, head, dialect, write_then, write_else):
        name = self.name()
        self.lines.append(f"{name} = {head} -> ({self.element}) {{")
        for write, end in [(write_then, "} else {"), (write_else, "}")]:
            result = write()
            self.lines += [f"{dialect}.yield {result} : {self.element}", end]
        return name

    def index(self, expression, operands):
        return self.value(
            f"affine.apply affine_map<({operands.replace('%', '')}) -> ({expression.replace('%', '')})>({operands})"
        )

    def turned_back(self, index, length, border):
        zero, last, twice = (self.value(f"arith.constant {n} : index") for n in (0, length - 1, 2 * length - 2))
        if border == "mirror":
            index = self.value(f"arith.maxsi {index}, {self.value(f'arith.subi {zero}, {index} : index')} : index")
            index = self.value(f"arith.minsi {index}, {self.value(f'arith.subi {twice}, {index} : index')} : index")
        return self.value(f"arith.minsi {self.value(f'arith.maxsi {index}, {zero} : index')}, {last} : index")

    def pixel(self, image, at, operands, border):
        def load():
            return self.value(f"affine.load {self.place(image, *at)}")

        if border == "skip":
            return load()
        if border == "pad":
            inside = ", ".join(
                f"{one} >= 0, {length - 1} - ({one}) >= 0" for one, length in zip(at, image.size, strict=True)
            )
            head = f"affine.if affine_set<({operands}) : ({inside})>".replace("%", "") + f"({operands})"
            return self.branch(head, "affine", load, lambda: self.constant(7))
        indices = [self.index(one, operands) for one in at]
        if border == "pad-by-compare":
            limits = [self.value(f"arith.constant {length} : index") for length in image.size]
            tests = [
                self.value(f"arith.cmpi ult, {one}, {limit} : index")
                for one, limit in zip(indices, limits, strict=True)
            ]
            inside = self.value(f"arith.andi {', '.join(tests)} : i1")
            return self.branch(f"scf.if {inside}", "scf", load, lambda: self.constant(0))
        indices = [self.turned_back(one, length, border) for one, length in zip(indices, image.size, strict=True)]
        return self.value(f"memref.load {self.place(image, *indices)}")

    def window(self, image, corner, shape, border):
        """As loops, or as some of its pixels."""
        if self.chance(0.5):
            every = [(row, column) for row in range(shape[0]) for column in range(shape[1])]
            total = self.constant(1)
            for offset in self.random.sample(every, min(len(every), self.random.randint(2, 5))):
                at = [plus(one, by) for one, by in zip(corner, offset, strict=True)]
                total = self.combine(total, self.pixel(image, at, "%y, %x", border))
            return total
        first, total, row = self.constant(0), self.name(), self.name()
        self.lines += [
            f"{total} = affine.for %r = 0 to {shape[0]} iter_args(%above = {first}) -> {self.element} {{",
            f"{row} = affine.for %s = 0 to {shape[1]} iter_args(%left = %above) -> {self.element} {{",
        ]
        pixel = self.pixel(image, [f"{corner[0]} + %r", f"{corner[1]} + %s"], "%y, %x, %r, %s", border)
        if self.chance(0.5):
            channel = "%c" if self.channels and self.chance(0.7) else "0"
            weight = self.value(f"affine.load %weights[{channel}, %r, %s] : memref<5x5x5x{self.element}>")
            pixel = self.combine(pixel, weight)
        for result in [self.combine("%left", pixel), row]:
            self.lines += [f"affine.yield {result} : {self.element}", "}"]
        return total

    def open_nest(self, size):
        """Returns the number of loops, and the numbers of their iterations."""
        loops, numbers = [], []
        for counter, count in zip(["%y", "%x"], size, strict=True):
            first = self.random.choice([0, 0, 1, -2])
            step = 2 if self.chance(0.05) else 1
            loops.append(f"affine.for {counter} = {first} to {first + count * step} step {step} {{")
            numbers.append(f"({plus(counter, -first)}) floordiv {step}")
        if self.channels and not self.around:
            loops.insert(2 * (self.layout == "channels-last"), f"affine.for %c = 0 to {self.channels} {{")
        self.lines += loops
        return len(loops), numbers

    def fill(self, image):
        depth, at = self.open_nest(image.size)
        self.lines += [f"affine.store {self.constant(5)}, {self.place(image, *at)}", *"}" * depth]

    def choose_target(self, size, is_last):
        """An image that is at least so large, and whether all of it holds values."""
        old = [image for image in self.images if image.size[0] >= size[0] and image.size[1] >= size[1]]
        if old and self.chance(0.25):
            return self.random.choice(old), True
        margin = self.random.choice([0, 0, 0, 1, 2])
        image = self.new_image((size[0] + margin, size[1] + margin), not is_last and self.chance(0.7))
        is_filled = self.chance(0.9 if margin and image.is_local else 0.1)
        if is_filled:
            self.fill(image)
        return image, is_filled or not image.is_local

    def store(self, result, place, numbers, is_set):
        kind = self.random.choice(["plain"] * 4 + ["either"] + ["add", "sometimes"] * is_set)
        if kind == "add":
            result = self.combine(self.value(f"affine.load {place}"), result)
        if kind in ("plain", "add"):
            self.lines.append(f"affine.store {result}, {place}")
            return
        if self.is_float or self.chance(0.5):
            head = f"affine.if affine_set<(y, x) : ({' + '.join(numbers).replace('%', '')} - 2 >= 0)>(%y, %x)"
            self.lines.append(f"{head} {{")
        else:
            low = self.value(f"arith.andi {result}, {self.constant(3)} : i32")
            self.lines.append(f"scf.if {self.value(f'arith.cmpi ne, {low}, {self.constant(0)} : i32')} {{")
            result = self.value(f"arith.divui {result}, {low} : i32")
        self.lines.append(f"affine.store {result}, {place}")
        if kind == "either":
            self.lines.append("} else {")
            self.lines.append(f"affine.store {self.constant(9)}, {place}")
        self.lines.append("}")

    def filter(self, source, is_last):
        border = self.random.choice(BORDERS[:4] if self.layout == "flat" else BORDERS)
        shape = [self.random.choice([1, 2, 3, 3, 3, 5]) for _ in range(2)] if self.chance(0.8) else [1, 1]
        strides = [self.random.choice([1, 2, 2, 3]) for _ in range(2)] if self.chance(0.15) else [1, 1]
        if border == "skip":
            shape = list(map(min, shape, source.size))
        reach = [0, 0] if border == "skip" else [length // 2 for length in shape]
        spans = [length - (wide if border == "skip" else 1) for length, wide in zip(source.size, shape, strict=True)]
        size = [span // stride + 1 for span, stride in zip(spans, strides, strict=True)]
        others = [image for image in self.images if image.size[0] >= size[0] and image.size[1] >= size[1]]
        target, is_set = self.choose_target(size, is_last)

        depth, numbers = self.open_nest(size)
        corner = [plus(f"({one}) * {stride}", -by) for one, stride, by in zip(numbers, strides, reach, strict=True)]
        result = self.window(source, corner, shape, border)

        def somewhere_in(image):
            return [
                plus(one, self.random.randint(0, has - needs))
                for one, has, needs in zip(numbers, image.size, size, strict=True)
            ]

        while self.chance(0.3):
            other = self.random.choice(others)
            result = self.combine(result, self.value(f"affine.load {self.place(other, *somewhere_in(other))}"))
        self.store(result, self.place(target, *somewhere_in(target)), numbers, is_set)
        self.lines += "}" * depth
        return target

    def peek(self):
        """Reads a pixel outside of all filters."""
        image = self.random.choice(self.images)
        place = self.place(image, *(str(self.random.randrange(length)) for length in image.size)).replace("%c", "0")
        seen = self.value(f"affine.load {place}")
        self.lines.append(f"affine.store {seen}, %weights[0, 0, 0] : memref<5x5x5x{self.element}>")

    def kernel(self):
        size = (self.random.choice([1, 2, 5, 7, 9, 12]), self.random.choice([2, 3, 8, 11, 16]))
        source = self.new_image(size, is_local=False)
        for _ in range(self.random.randint(0, 1)):
            self.new_image(size, is_local=False)
        stages = self.random.randint(1, 4)
        for stage in range(stages):
            source = self.filter(source if self.chance(0.8) else self.random.choice(self.images), stage == stages - 1)
            if self.chance(0.1):
                self.peek()
        body = [f"affine.for %c = 0 to {self.around} {{", *self.lines, "}"] if self.around else self.lines
        body += [f"memref.dealloc {image.name} : {self.type_of(image)}" for image in self.images if image.is_local]
        arguments = [image for image in self.images if not image.is_local]
        return self.functions(arguments, "\n".join([*self.early, *body]))

    def functions(self, arguments, body):
        """A caller may pass one array twice."""
        names = ["%weights", *(image.name for image in arguments)]
        types = [f"memref<5x5x5x{self.element}>", *map(self.type_of, arguments)]
        parameters = ", ".join(f"{name}: {type}" for name, type in zip(names, types, strict=True))
        if self.chance(0.9):
            return f"func.func @kernel({parameters}) {{\n{body}\nreturn\n}}\n"
        passed = [
            names[types.index(type)] if self.chance(0.5) else name for name, type in zip(names, types, strict=True)
        ]
        call = f"func.call @filters({', '.join(passed)}) : ({', '.join(types)}) -> ()"
        return (
            f"func.func private @filters({parameters}) {{\n{body}\nreturn\n}}\n"
            f"func.func @kernel({parameters}) {{\n{call}\nreturn\n}}\n"
        )


def random_chain(seed):
    return ChainWriter(seed).kernel()
