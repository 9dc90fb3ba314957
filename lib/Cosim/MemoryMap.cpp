//===- MemoryMap.cpp - Where the arrays of a run lie ----------------------===//

#include "Cosim/MemoryMap.h"

#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::rtl;
using namespace takt::sim;

const View *cosim::viewOf(const Array &array, const Run &run) {
  if (array.global)
    return run.machine.globals.lookup(array.global).view.get();
  auto argument = dyn_cast<BlockArgument>(array.origin);
  return argument
             ? run.calls.front().arguments[argument.getArgNumber()].view.get()
             : nullptr;
}

/// Where only the run knows, no part is larger than the whole.
int64_t MemoryMap::wordsInPart(const Array &array) const {
  const View *view = viewOf(array, recording.start);
  return array.beats *
         array.partSize.value_or(view ? std::ssize(view->buffer->bytes) /
                                            view->elementBytes()
                                      : recording.largest.lookup(array.origin));
}

MemoryMap::MemoryMap(const Design &design, const Recording &recording)
    : design(design), recording(recording) {
  // Arrays whose base we choose go behind the others.
  for (bool isMovable : {false, true})
    for (const Array &array : design.arrays) {
      if (array.baseInput.has_value() != isMovable)
        continue;
      int64_t &base = bases[&array];
      if (isMovable)
        for (const Array::Part &part : array.parts)
          raiseTo(base, sizes[part.memory] - part.base);
      for (const Array::Part &part : array.parts)
        raiseTo(sizes[part.memory],
                base + part.base + wordsInPart(array) * array.copies);
    }
  for (const Memory &memory : design.memories)
    sizes[&memory] =
        memory.isRegister
            ? 1
            : std::max<int64_t>(memory.words.value_or(sizes[&memory]), 1);
}

void MemoryMap::forEachElement(
    const Array &array, const View &view,
    llvm::function_ref<void(int64_t, const Words &)> visit,
    int64_t copy) const {
  int64_t shift = bases.lookup(&array) + copy * wordsInPart(array), number = 0;
  view.forEachAddress([&](int64_t address) {
    auto [part, word] = array.locate(view.layout ? number++
                                                 : (address - view.byteShift) /
                                                       view.elementBytes());
    const Memory *memory = array.parts[part].memory;
    visit(address, memory->isRegister ? Words{memory, 0, 1, memory->wordBits}
                                      : Words{memory, word + shift, array.beats,
                                              array.beatBits});
  });
}

bool MemoryMap::belongsTo(const View &view, const Array &array) const {
  Origin origin = recording.origins.lookup(view.buffer.get());
  return origin.value == array.origin && origin.global == array.global;
}

std::vector<APInt> MemoryMap::imageOf(const Memory &memory) const {
  std::vector<APInt> image(sizes.lookup(&memory), APInt(memory.wordBits, 0));
  for (const Array &array : design.arrays) {
    const View *view = viewOf(array, recording.start);
    if (!view ||
        !llvm::is_contained(
            llvm::map_range(array.parts, std::mem_fn(&Array::Part::memory)),
            &memory))
      continue;
    forEachElement(array, *view, [&](int64_t address, const Words &words) {
      for (unsigned beat = 0; beat < words.count; ++beat)
        if (words.memory == &memory &&
            size_t(words.first + beat) < image.size())
          image[words.first + beat] = words.slice(view->read(address), beat)
                                          .zextOrTrunc(memory.wordBits);
    });
  }
  return image;
}

APInt MemoryMap::valueOf(const ValuePort &port, const Datum &datum) {
  if (port.piece == ValuePort::Piece::Scalar)
    return datum.bits.zextOrTrunc(port.field.width);
  int64_t value = datum.view->offset;
  if (port.piece == ValuePort::Piece::Size)
    value = datum.view->sizes[port.axis];
  else if (port.piece == ValuePort::Piece::Stride)
    value = datum.view->strides[port.axis];
  return APInt(64, value).sextOrTrunc(port.field.width);
}
