//===- Gates.cpp - Logic on single bits, and its packing into LUTs --------===//

#include "Netlist/Gates.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

#include <cmath>

using namespace takt;
using namespace takt::netlist;
using llvm::ArrayRef;

Bit Gates::add(Gate gate) {
  gate.line = line;
  gates.push_back(gate);
  return 2 * (gates.size() - 1);
}

Bit Gates::intern(Gate gate) {
  auto [a, b, c] = gate.inputs;
  auto [entry, isNew] = known.try_emplace(
      {uint64_t(a) << 32 | b, uint64_t(c) << 8 | uint8_t(gate.kind)});
  return isNew ? entry->second = add(gate) : entry->second;
}

Bit Gates::both(Bit a, Bit b) {
  if (a > b)
    std::swap(a, b);
  if (a == lowBit || a == (b ^ 1))
    return lowBit;
  return a == highBit || a == b ? b : intern({Kind::And, {a, b}});
}

Bit Gates::any(Bits terms) {
  std::erase(terms, lowBit);
  for (size_t next = 0; next + 1 < terms.size(); next += 2)
    terms.push_back(either(terms[next], terms[next + 1]));
  return terms.empty() ? lowBit : terms.back();
}

Bit Gates::differ(Bit a, Bit b) {
  Bit inverts = (a ^ b) & 1;
  Bit first = std::min(a, b) & ~1U, second = std::max(a, b) & ~1U;
  if (first == second)
    return inverts;
  return (first == lowBit ? second : intern({Kind::Xor, {first, second}})) ^
         inverts;
}

/// A constant arm stays an arm, since it may become the reset of a flip-flop.
Bit Gates::choose(Bit condition, Bit then, Bit otherwise) {
  if (condition & 1)
    return choose(condition ^ 1, otherwise, then);
  if (condition == lowBit || then == otherwise)
    return otherwise;
  if (isFixed(then) && isFixed(otherwise))
    return condition ^ otherwise;
  // Two choices of one value join their conditions, which all bits then share.
  for (auto [taken, value, rest] : {std::tuple(condition, then, otherwise),
                                    {condition ^ 1, otherwise, then}}) {
    if (rest % 2 != 0 || gates[rest / 2].kind != Kind::Mux)
      continue;
    auto [inner, first, second] = gates[rest / 2].inputs;
    if (first == value)
      return choose(either(taken, inner), value, second);
    if (second == value)
      return choose(either(taken, inner ^ 1), value, first);
  }
  return intern({Kind::Mux, {condition, then, otherwise}});
}

Bit Gates::flipFlop(Drive drive) {
  auto [next, enable, reset, resetsHigh] = drive;
  if (enable == lowBit)
    return resetsHigh;
  if (isFixed(next) && (reset == lowBit || next == Bit(resetsHigh)))
    return next;
  return intern(
      {resetsHigh ? Kind::FlipFlopSet : Kind::FlipFlop, {next, enable, reset}});
}

void Gates::close(Bit source, Drive drive) {
  Gate &gate = gates[source / 2];
  if (isFixed(drive.next) &&
      (drive.reset == lowBit || drive.next == Bit(drive.resetsHigh)))
    return;
  gate.kind = drive.resetsHigh ? Kind::FlipFlopSet : Kind::FlipFlop;
  gate.inputs = {drive.next, drive.enable, drive.reset};
}

Bits Gates::block(uintptr_t function, Bits inputs, unsigned width,
                  Resources cost) {
  auto [entry, isNew] = knownBlocks.try_emplace({function, width, inputs});
  if (!isNew)
    return entry->second;
  Bit whole = add({Kind::Block, {Bit(blocks.size())}});
  blocks.push_back({std::move(inputs), cost});
  while (entry->second.size() < width)
    entry->second.push_back(add({Kind::BlockOutput, {whole}}));
  return entry->second;
}

ArrayRef<Bit> Gates::inputsOf(const Gate &gate) const {
  if (gate.kind == Kind::Block)
    return blocks[gate.inputs[0]].inputs;
  return gate.inputs;
}

/// Zero for a gate that no kept bit needs.
std::vector<unsigned> Gates::countReaders() const {
  std::vector<unsigned> readers(gates.size());
  for (Bits open = kept; !open.empty();) {
    unsigned number = open.back() / 2;
    open.pop_back();
    if (number > 0 && readers[number]++ == 0)
      llvm::append_range(open, inputsOf(gates[number]));
  }
  return readers;
}

/// A choice of a constant or of the old value takes no LUT for each bit, since
/// a flip-flop has a reset and an enable.
void Gates::useControlInputs(unsigned flipFlop, ArrayRef<unsigned> readers) {
  Gate own = gates[flipFlop];
  auto &[next, enable, reset] = own.inputs;
  line = own.line;
  while (next % 2 == 0 && gates[next / 2].kind == Kind::Mux &&
         readers[next / 2] == 1) {
    auto [condition, then, otherwise] = gates[next / 2].inputs;
    if (isFixed(otherwise) || otherwise == 2 * flipFlop) {
      std::swap(then, otherwise);
      condition ^= 1;
    }
    Kind wanted = then == highBit ? Kind::FlipFlopSet : Kind::FlipFlop;
    if (then == 2 * flipFlop) {
      enable = both(enable, condition ^ 1);
    } else if (isFixed(then) && (reset == lowBit || own.kind == wanted)) {
      own.kind = wanted;
      reset = either(reset, both(enable, condition));
    } else {
      break;
    }
    next = otherwise;
  }
  gates[flipFlop] = own;
}

/// The inputs of the LUT that computes a gate.
struct Gates::Cut {
  ArrayRef<unsigned> leaves() const { return {numbers.data(), size}; }
  /// False if they are too many.
  bool take(ArrayRef<unsigned> more) {
    for (unsigned number : more) {
      if (number == 0 || llvm::is_contained(leaves(), number))
        continue;
      if (size == numbers.size())
        return false;
      numbers[size++] = number;
    }
    return true;
  }

  std::array<unsigned, 4> numbers = {};
  unsigned size = 0;
  /// The LUTs behind it, each shared among its readers: the area flow.
  float flow = 0;
};

/// Each gate takes in those of its inputs that give the least area flow.
std::vector<Gates::Cut> Gates::chooseCuts(ArrayRef<unsigned> readers) const {
  std::vector<Cut> cuts(gates.size());
  for (auto [number, gate] : llvm::enumerate(gates)) {
    if (!gate.isLogic() || readers[number] == 0)
      continue;
    unsigned mayTakeIn = 0;
    for (auto [place, input] : llvm::enumerate(gate.inputs))
      mayTakeIn |= unsigned(gates[input / 2].isLogic()) << place;
    Cut best = {.flow = INFINITY};
    for (unsigned taken = 0; taken <= mayTakeIn; ++taken) {
      Cut cut;
      bool fits = (taken & ~mayTakeIn) == 0;
      for (auto [place, input] : llvm::enumerate(gate.inputs))
        fits = fits && (taken >> place & 1 ? cut.take(cuts[input / 2].leaves())
                                           : cut.take(input / 2));
      for (unsigned leaf : cut.leaves())
        cut.flow += cuts[leaf].flow;
      if (fits &&
          std::pair(cut.flow, cut.size) < std::pair(best.flow, best.size))
        best = cut;
    }
    best.flow = (best.flow + 1) / float(readers[number]);
    cuts[number] = best;
  }
  return cuts;
}

ResourcesByLine Gates::count() {
  std::vector<unsigned> readers = countReaders();
  for (auto [number, count] : llvm::enumerate(readers))
    if (count > 0 && gates[number].isFlipFlop())
      useControlInputs(number, readers);
  std::vector<Cut> cuts = chooseCuts(countReaders());

  ResourcesByLine found;
  llvm::DenseSet<std::tuple<Bit, Bit, Bit, unsigned>> flipFlops;
  std::vector<bool> isSeen(2 * gates.size());
  for (Bits open = kept; !open.empty();) {
    Bit bit = open.back();
    open.pop_back();
    const Gate &gate = gates[bit / 2];
    // A LUT gives either polarity; all else needs an inverter.
    if (gate.isLogic())
      bit &= ~1U;
    if (isFixed(bit) || isSeen[bit])
      continue;
    isSeen[bit] = true;
    Resources &own = found[gate.line];
    if (bit & 1) {
      ++own.luts;
      open.push_back(bit ^ 1);
    } else if (gate.isLogic()) {
      ++own.luts;
      for (unsigned leaf : cuts[bit / 2].leaves())
        open.push_back(2 * leaf);
    } else {
      auto [next, enable, reset] = gate.inputs;
      if (gate.kind == Kind::Block)
        own += blocks[next].cost;
      if (gate.isFlipFlop())
        own.flipFlops +=
            flipFlops.insert({next, enable, reset, unsigned(gate.kind)}).second;
      llvm::append_range(open, inputsOf(gate));
    }
  }
  return found;
}
