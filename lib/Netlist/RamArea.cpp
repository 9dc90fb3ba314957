//===- RamArea.cpp - Chooses what a memory is built from ------------------===//

#include "Netlist/RamArea.h"

#include <cmath>

using namespace takt;
using namespace takt::netlist;

RamShape RamShape::of(const Memory &memory) {
  RamShape shape = {memory.words, memory.width, memory.ports.empty()};
  for (const Memory::Port &port : memory.ports)
    if (port.write.isEmpty())
      shape.reading += !port.readData.isEmpty();
    else
      ++(port.readData.isEmpty() ? shape.writing : shape.both);
  return shape;
}

namespace {
/// One way to build a memory. Its sizes can overflow a whole number.
struct RamChoice {
  double cost, luts, flipFlops = 0, blockRams = 0;
};
} // namespace

/// A LUT chooses between two inputs, and the multiplexers of a slice join LUTs
/// for nothing.
static double lutsToChoose(double inputs) {
  return inputs > 1 ? std::ceil(inputs / 2) : 0;
}

/// Adds the logic that joins `banks`, each of which holds a range of the words.
static RamChoice banked(const RamShape &shape, double banks, double cost) {
  auto reads = double(shape.reading + shape.both);
  double decoders = banks > 1 ? banks * double(shape.writing + shape.both) : 0;
  double bits = reads * double(shape.width);
  return {cost + (bits * (banks - 1) + decoders) / 2,
          bits * lutsToChoose(banks) + decoders};
}

static RamChoice inBlocks(const RamShape &shape, int64_t blockBits,
                          int64_t portWidth, int64_t copies) {
  constexpr double blockCost = 128;
  constexpr int64_t byte = 9;
  // Ports below a byte cannot reach the parity bits.
  int64_t usable = portWidth < byte ? blockBits / byte * 8 : blockBits;
  double banks = std::ceil(double(shape.words) /
                           double(std::max<int64_t>(usable / portWidth, 1)));
  // Banks may lie side by side in a word, as far as they are written apart.
  int64_t grain = shape.writing + shape.both ? std::min(portWidth, byte) : 1;
  double blocks = double(copies) *
                  std::ceil(banks * double(llvm::alignTo(shape.width, grain)) /
                            double(portWidth));
  RamChoice choice = banked(shape, banks, blocks * blockCost);
  choice.blockRams = blocks;
  choice.flipFlops =
      double(shape.reading + shape.both) * std::ceil(std::log2(banks));
  return choice;
}

/// A slice holds 16 words of 4 bits in four LUTs, and is written through two.
static RamChoice inSlices(const RamShape &shape) {
  constexpr double sliceCost = 4, sliceLuts = 6;
  auto reads = double(shape.reading + shape.both);
  double banks = std::ceil(double(shape.words) / 16);
  double slices = reads * banks * std::ceil(double(shape.width) / 4);
  RamChoice choice = banked(shape, banks, slices * sliceCost);
  choice.luts += slices * sliceLuts;
  choice.flipFlops = reads * double(shape.width);
  return choice;
}

static RamChoice inLogic(const RamShape &shape) {
  auto words = double(shape.words), width = double(shape.width);
  auto writes = double(shape.writing + shape.both);
  double outputs = double(shape.reading + shape.both) * width;
  if (writes == 0)
    return {words * width / 16, outputs * std::ceil(words / 16), outputs};
  return {words * width,
          outputs * (words - 1) * 3 / 4 +
              words * (writes + width * (writes - 1)),
          words * width + outputs};
}

Resources netlist::areaOfRam(const RamShape &shape, int64_t blockBits) {
  int64_t reads = shape.reading + shape.both;
  int64_t writes = shape.writing + shape.both;
  if (reads == 0)
    return {};
  RamChoice best = inLogic(shape);
  auto consider = [&](const RamChoice &choice) {
    if (choice.cost < best.cost)
      best = choice;
  };
  if (writes == 1)
    consider(inSlices(shape));
  // A block has two ports. Each copy takes all writes, and reads with the rest.
  if (writes < 2 || writes + shape.reading == 2)
    for (int64_t portWidth : {1, 2, 4, 9, 18})
      consider(inBlocks(shape, blockBits, portWidth,
                        writes == 0 ? (reads + 1) / 2
                                    : std::max<int64_t>(shape.reading, 1)));
  // With one port that only reads and one that only writes, it is twice as
  // wide.
  if (writes < 2)
    consider(inBlocks(shape, blockBits, 36, reads));
  auto whole = [](double count) {
    return int64_t(std::min(count, double(Resources::most)));
  };
  return {whole(best.luts), whole(best.flipFlops), 0, whole(best.blockRams)};
}
