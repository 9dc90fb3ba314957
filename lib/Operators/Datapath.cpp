//===- Datapath.cpp - The logic of one unit, before its stages ------------===//

#include "Operators/Datapath.h"

#include "Netlist/Delay.h"
#include "Operators/Rewrite.h"

#include "llvm/ADT/STLExtras.h"

#include <algorithm>
#include <utility>

using namespace takt;
using namespace takt::operators;

namespace {
/// A number to be shifted left by `offset`.
struct Addend {
  unsigned end() const { return offset + bits.width(); }

  Net bits;
  unsigned offset;
};
} // namespace

/// The pieces of a factor that a DSP block takes. A rest of a few bits is not
/// worth one, so each of them is a piece, which only gates the other factor.
static llvm::SmallVector<Addend> piecesOf(const Net &factor) {
  constexpr unsigned mostGates = 2;
  llvm::SmallVector<Addend> pieces;
  auto [begin, end] = netlist::plainlyActiveBits(factor);
  while (begin < end) {
    unsigned count = end - begin <= mostGates
                         ? 1
                         : std::min(end - begin, netlist::DelayModel().dspBits);
    pieces.push_back({factor.slice(begin, count), begin});
    begin += count;
  }
  return pieces;
}

static Net tileOf(const Net &a, const Net &b) {
  if (a.width() == 1 || b.width() == 1) {
    unsigned width = std::max(a.width(), b.width());
    return a.sext(width) & b.sext(width);
  }
  unsigned width = a.width() + b.width();
  return a.zext(width) * b.zext(width);
}

/// `a` begins no higher than `b`. The bits below `b` need no adder.
static Addend sumOf(const Addend &a, const Addend &b) {
  unsigned below = b.offset - a.offset;
  if (a.end() <= b.offset)
    return {netlist::concat({b.bits, a.bits.zext(below)}), a.offset};
  unsigned width = std::max(a.end(), b.end()) - b.offset + 1;
  return {netlist::concat(
              {a.bits.high(a.end() - b.offset).zext(width) + b.bits.zext(width),
               a.bits.low(below)}),
          a.offset};
}

Net Datapath::multiply(const Net &a, const Net &b) {
  llvm::SmallVector<Addend> tiles, rows;
  for (const Addend &left : piecesOf(a))
    for (const Addend &right : piecesOf(b))
      if (Net tile = tileOf(left.bits, right.bits); !tile.isZero())
        tiles.push_back({tile, left.offset + right.offset});
  llvm::stable_sort(tiles, [](const Addend &x, const Addend &y) {
    return x.offset < y.offset;
  });
  // Tiles that do not overlap lie side by side in one row.
  for (const Addend &tile : tiles) {
    auto *row = llvm::find_if(
        rows, [&](const Addend &one) { return one.end() <= tile.offset; });
    if (row == rows.end())
      rows.push_back(tile);
    else
      *row = sumOf(*row, tile);
  }
  while (rows.size() > 1) {
    // The first row is the widest, so it is the one that waits.
    llvm::SmallVector<Addend> sums(rows.size() % 2, rows.front());
    for (size_t row = sums.size(); row < rows.size(); row += 2)
      sums.push_back(sumOf(rows[row], rows[row + 1]));
    rows = std::move(sums);
  }
  unsigned width = a.width() + b.width();
  return rows.empty() ? netlist::zeros(width)
                      : rows.front().bits.zext(width) << rows.front().offset;
}

Nets Datapath::iterate(Nets state, unsigned steps,
                       llvm::function_ref<Nets(const Nets &)> step) {
  Net first = netlist::concat(state);
  if (module.feed == 1 || steps < 2 || first.isConstant()) {
    for (unsigned done = 0; done < steps; ++done)
      state = step(state);
    return state;
  }
  // Steps that are alike then give the very same cells.
  Net any =
      module.signal("any_" + std::to_string(first.width()), first.width());
  // A recurrence within the step is unrolled.
  unsigned feed = std::exchange(module.feed, 1);
  Nets next = step(splitLike(any, state));
  module.feed = feed;
  auto known = llvm::find_if(module.recurrences, [&](const auto &entry) {
    return entry.second.next == next && entry.second.steps == steps;
  });
  if (known == module.recurrences.end())
    known = module.recurrences
                .try_emplace("loop" + std::to_string(module.recurrences.size()),
                             netlist::Recurrence{any, next, steps})
                .first;
  return splitLike(module.call(known->first(), first.width(), first), state);
}

Net Datapath::lookup(llvm::StringRef name, const Net &address, unsigned width,
                     std::function<llvm::APInt(int64_t)> contents) {
  return netlist::lookup(module.memories.emplace_back(netlist::Memory{
                             name.str(), width, int64_t(1) << address.width(),
                             std::move(contents)}),
                         address);
}

/// Each kind builds the hardware anew, for all kinds so far.
Nets Datapath::share(llvm::StringRef name, Nets operands,
                     llvm::function_ref<Nets(const Nets &)> build) {
  if (selected.isEmpty())
    return build(operands);
  Shared &all = shared[name];
  Nets &own = all.results.emplace_back();
  Nets results = build(operands);
  for (const Net &result : results)
    own.push_back(module.wire(name, result.width()));
  for (auto [operand, earlier] : llvm::zip(operands, all.operands)) {
    unsigned width = std::max(operand.width(), earlier.width());
    operand = mux(selected, operand.zext(width), earlier.zext(width));
  }
  if (!std::exchange(all.operands, operands).empty())
    results = build(operands);
  for (const Nets &wires : all.results)
    for (auto [wire, result] : llvm::zip_equal(wires, results))
      module.drive(wire, result.low(wire.width()));
  return own;
}
