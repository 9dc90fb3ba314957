//===- Bits.cpp - Shifters, as levels of multiplexers ---------------------===//

#include "Operators/Bits.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/bit.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;

/// Whether `number` needs more than `count` bits.
static Net exceedsBits(const Net &number, unsigned count) {
  return number.high(number.width() - std::min(count, number.width())).any();
}

// In both shifters the longest step comes first. The many bits that it loses
// are then gathered while the other steps run.
Shifted operators::shiftRightSticky(const Net &value, const Net &amount,
                                    const llvm::Twine &name) {
  unsigned levels =
      std::min<unsigned>(llvm::bit_width(value.width()), amount.width());
  Net losesAll = exceedsBits(amount, levels).named(name + "_far");
  Shifted result = {value, no};
  for (unsigned level : llvm::reverse(llvm::seq(levels))) {
    unsigned step = 1U << level;
    Net shifts = amount.bit(level) | losesAll;
    result.sticky = result.sticky | (shifts & result.bits.low(step).any());
    result.bits = mux(shifts, result.bits >> step, result.bits)
                      .named(name + "_by" + llvm::Twine(step));
  }
  result.sticky.named(name + "_sticky");
  return result;
}

Shifted operators::normalize(const Net &value, unsigned reach, unsigned kept,
                             const llvm::Twine &name, const Net &limit) {
  unsigned levels = llvm::bit_width(reach);
  auto beginsWithZeros = [](const Net &bits, unsigned count) {
    return ~bits.high(std::min(count, bits.width())).any();
  };
  Shifted result = {highBits(value, std::max(value.width(), kept)), no};
  Net hasRoom = beginsWithZeros(result.bits, (1U << levels) / 2);
  // Whether the count so far is below the same bits of the limit.
  Net isFree = limit.isEmpty() ? yes : exceedsBits(limit, levels);
  for (unsigned level : llvm::reverse(llvm::seq(levels))) {
    unsigned step = 1U << level;
    Net isAllowed = level < limit.width() ? limit.bit(level) : no;
    Net shifts = (hasRoom & (isFree | isAllowed))
                     .named(name + "_shifts" + llvm::Twine(step));
    isFree = isFree | (isAllowed & ~hasRoom);
    result.count = concat({result.count, shifts});

    // Both outcomes are tested ahead, which keeps the tests off the long path.
    Net stays = result.bits, moves = stays << step;
    auto choose = [&](auto part) {
      return mux(shifts, part(moves), part(stays));
    };
    hasRoom =
        choose([&](const Net &x) { return beginsWithZeros(x, step / 2); });
    unsigned needed = std::min(kept + step - 1, stays.width());
    result.sticky = result.sticky | choose([&](const Net &x) {
                      return x.low(x.width() - needed).any();
                    });
    result.bits = choose([&](const Net &x) {
                    return x.high(needed);
                  }).named(name + "_by" + llvm::Twine(step));
  }
  Net lost = result.bits.low(result.bits.width() - kept);
  return {result.bits.high(kept),
          (result.sticky | lost.any()).named(name + "_sticky"),
          result.count.named(name + "_count")};
}

Net operators::addWithCarry(const Net &a, const Net &b, const Net &carry) {
  if (carry.isZero())
    return a + b;
  return (concat({a, yes}) + concat({b, carry})).high(a.width());
}

Net operators::highBits(const Net &value, unsigned count) {
  return count <= value.width() ? value.high(count)
                                : concat({value, zeros(count - value.width())});
}
