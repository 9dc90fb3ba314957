//===- Area.cpp - Estimates what a module takes of an FPGA ----------------===//

#include "Netlist/Area.h"

#include "Netlist/Delay.h"
#include "Netlist/Gates.h"
#include "Netlist/SourceLines.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

using namespace takt;
using namespace takt::netlist;
using llvm::ArrayRef;

namespace {
/// Turns the cells of a module into gates.
class BitBlaster {
public:
  BitBlaster(Module &module, const FixedInputs &fixed, int64_t blockRamBits)
      : module(module), fixed(fixed), blockRamBits(blockRamBits),
        cells(module.liveCells()), lines(sourceLinesOf(module, cells)),
        values(module.numCells()) {}
  ModuleArea run();

private:
  Bits bitsOf(const Net &net) const;
  Bits sum(Bits a, Bits b, bool subtracts, bool onlyCarry = false);
  Bits product(const Cell &cell, const Bits &a, const Bits &b);
  Bits shift(Op op, Bits value, const Bits &amount);
  Bit equal(const Bits &a, const Bits &b);
  Bits join(const Cell &root);
  Bits table(const Cell &cell, const Bits &address);
  Bits arithmetic(const Cell &cell, Bits a, Bits b);
  Bits sources(const Cell &cell);
  Gates::Drive driveOf(const Cell &reg, ArrayRef<Bit> next, unsigned bit) const;
  Bits blast(const Cell &cell);
  void findPatterns();
  void blastAll();

  Module &module;
  const FixedInputs &fixed;
  int64_t blockRamBits;
  std::vector<Cell *> cells;
  /// Both by the number of a cell.
  std::vector<unsigned> lines;
  std::vector<Bits> values;
  /// The lookups that a register follows, which block RAM can make.
  llvm::DenseSet<const Cell *> clockedLookups;
  /// Those that only another OR reads. They have no gates of their own.
  llvm::DenseSet<const Cell *> innerOrs;
  Gates gates;
};
} // namespace

/// Two bits share a cell, and one more cell starts the chain.
static int64_t lutsOfChain(unsigned bits) {
  return int64_t(llvm::alignTo(bits, 2)) + 2;
}

Resources netlist::areaOfProduct(unsigned aBits, unsigned bBits,
                                 unsigned width) {
  unsigned tile = DelayModel().dspBits;
  Resources area;
  for (unsigned a = 0; a < aBits; a += tile)
    for (unsigned b = 0; b < bBits && a + b < width; b += tile) {
      auto [narrow, wide] = std::minmax<unsigned>(
          {std::min(aBits - a, tile), std::min(bBits - b, tile)});
      if (narrow > 1)
        ++area.dsps;
      else
        area.luts += wide;
      if (a + b > 0)
        area.luts += lutsOfChain(std::min(narrow + wide, width - a - b));
    }
  return area;
}

static Bits joined(Bits low, const Bits &high) {
  llvm::append_range(low, high);
  return low;
}

/// The bits outside of which all are zero.
static ActiveBits activeBitsIn(const Bits &bits) {
  ActiveBits active = {0, unsigned(bits.size())};
  while (active.end > 0 && bits[active.end - 1] == lowBit)
    --active.end;
  while (active.begin < active.end && bits[active.begin] == lowBit)
    ++active.begin;
  return active;
}

Bits BitBlaster::bitsOf(const Net &net) const {
  if (!net.isConstant())
    return values[net.cell()->number];
  Bits bits(net.width());
  for (auto [place, bit] : llvm::enumerate(bits))
    bit = net.constant()[place];
  return bits;
}

/// With `onlyCarry`, the result says whether `a` is less than `b`.
Bits BitBlaster::sum(Bits a, Bits b, bool subtracts, bool onlyCarry) {
  // A chain of up to so many bits is built from LUTs.
  constexpr unsigned mostLutBits = 4;
  unsigned begin = activeBitsIn(b).begin, end = a.size();
  if (activeBitsIn(b).size() == 0)
    return onlyCarry ? Bits{lowBit} : a;
  if (!subtracts &&
      (activeBitsIn(a).begin > begin || activeBitsIn(a).size() == 0))
    return sum(std::move(b), std::move(a), false);
  end = std::min(end, std::max(activeBitsIn(a).end, activeBitsIn(b).end) +
                          !onlyCarry);
  // Above the chain, a difference repeats its sign.
  auto extended = [&] {
    std::fill(a.begin() + end, a.end(), subtracts ? a[end - 1] : lowBit);
    return a;
  };
  Bit carry = subtracts;
  if (end - begin <= mostLutBits || llvm::all_of(joined(a, b), isFixed)) {
    for (unsigned place = begin; place < end; ++place) {
      Bit differs = gates.differ(a[place], b[place] ^ Bit(subtracts));
      Bit next = gates.choose(differs, carry, a[place]);
      a[place] = gates.differ(differs, std::exchange(carry, next));
    }
    return onlyCarry ? Bits{carry ^ 1} : extended();
  }
  // A further cell brings the carry out of the chain.
  Bits chain =
      gates.block(uintptr_t(subtracts ? Op::Sub : Op::Add), joined(a, b),
                  onlyCarry ? 1 : end - begin,
                  {.luts = lutsOfChain(end - begin) + (onlyCarry ? 2 : 0)});
  if (onlyCarry)
    return chain;
  llvm::copy(chain, a.begin() + begin);
  return extended();
}

Bits BitBlaster::product(const Cell &cell, const Bits &a, const Bits &b) {
  ActiveBits first = activeBitsIn(a), second = activeBitsIn(b);
  unsigned begin = first.begin + second.begin;
  unsigned end = std::min(first.end + second.end, cell.width);
  Bits bits(cell.width, lowBit);
  if (first.size() == 0 || second.size() == 0 || begin >= end)
    return bits;
  llvm::copy(
      gates.block(uintptr_t(Op::Mul), joined(a, b), end - begin,
                  areaOfProduct(first.size(), second.size(), end - begin)),
      bits.begin() + begin);
  return bits;
}

Bits BitBlaster::shift(Op op, Bits value, const Bits &amount) {
  size_t width = value.size();
  Bit fill = op == Op::ShrS ? value.back() : lowBit, isOut = lowBit;
  for (auto [level, shifts] : llvm::enumerate(amount)) {
    if (level >= llvm::Log2_64_Ceil(width)) {
      isOut = gates.either(isOut, shifts);
      continue;
    }
    Bits before = value;
    for (size_t place = 0, by = size_t(1) << level; place < width; ++place) {
      size_t from = op == Op::Shl ? place - by : place + by;
      value[place] = gates.choose(shifts, from < width ? before[from] : fill,
                                  before[place]);
    }
  }
  for (Bit &bit : value)
    bit = gates.choose(isOut, fill, bit);
  return value;
}

Bit BitBlaster::equal(const Bits &a, const Bits &b) {
  Bits terms;
  for (auto [left, right] : llvm::zip_equal(a, b))
    terms.push_back(gates.differ(left, right));
  return gates.any(std::move(terms)) ^ 1;
}

/// A tree of ORs, whose leaves may each choose a value or zero. Those that
/// choose the same bit share one input of the multiplexer.
Bits BitBlaster::join(const Cell &root) {
  std::vector<std::pair<Bit, Bits>> leaves;
  for (auto open = llvm::to_vector(llvm::reverse(root.operands));
       !open.empty();) {
    Net net = open.pop_back_val();
    if (innerOrs.contains(net.cell()))
      llvm::append_range(open, llvm::reverse(net.cell()->operands));
    else if (net.op() == Op::Mux && net.operand(2).isZero())
      leaves.emplace_back(bitsOf(net.operand(0))[0], bitsOf(net.operand(1)));
    else
      leaves.emplace_back(highBit, bitsOf(net));
  }
  Bits bits(root.width);
  for (auto [place, bit] : llvm::enumerate(bits)) {
    llvm::SmallMapVector<Bit, Bit, 8> conditions;
    for (const auto &[condition, value] : leaves)
      if (value[place] != lowBit)
        conditions[value[place]] =
            gates.either(conditions.lookup(value[place]), condition);
    Bits terms;
    for (auto [value, condition] : conditions)
      terms.push_back(gates.both(condition, value));
    bit = gates.any(std::move(terms));
  }
  return bits;
}

Bits BitBlaster::table(const Cell &cell, const Bits &address) {
  RamShape shape = RamShape::of(*cell.memory);
  Resources area = areaOfRam(shape, blockRamBits);
  if (area.blockRams == 0 || !clockedLookups.contains(&cell)) {
    clockedLookups.erase(&cell);
    area = {.luts = shape.width * llvm::divideCeilSigned(shape.words, 16)};
  }
  return gates.block(uintptr_t(cell.memory), address, cell.width, area);
}

Bits BitBlaster::arithmetic(const Cell &cell, Bits a, Bits b) {
  switch (cell.op) {
  case Op::Add:
    // The printer writes this as a subtraction.
    if (const Net &step = cell.operands[1];
        step.isConstant() && step.constant().isNegative())
      return sum(a, bitsOf(-step), /*subtracts=*/true);
    return sum(a, b, /*subtracts=*/false);
  case Op::Sub:
    return sum(a, b, /*subtracts=*/true);
  case Op::LtS:
    // Equal bits at the top only repeat the signs.
    while (a.size() > 1 && a.back() == a.end()[-2] && b.back() == b.end()[-2]) {
      a.pop_back();
      b.pop_back();
    }
    std::swap(a.back(), b.back());
    [[fallthrough]];
  case Op::LtU:
    return sum(a, b, /*subtracts=*/true, /*onlyCarry=*/true);
  case Op::Eq:
    return {equal(a, b)};
  case Op::Mul:
    return product(cell, a, b);
  case Op::Shl:
  case Op::ShrU:
  case Op::ShrS:
    return shift(cell.op, a, b);
  case Op::Lookup:
    return table(cell, a);
  case Op::Call:
    return gates.block(uintptr_t(&cell), joined(a, b), cell.width, {});
  default: {
    // A division: a comparison, a subtraction and a choice for each bit.
    unsigned bits = activeBitsIn(a).end;
    return gates.block(uintptr_t(cell.op), joined(a, b), cell.width,
                       {.luts = bits * (2 * lutsOfChain(bits) + bits)});
  }
  }
}

Bits BitBlaster::sources(const Cell &cell) {
  auto given = cell.op == Op::Input ? fixed.find(cell.name) : fixed.end();
  Bits bits(cell.width);
  for (auto [place, bit] : llvm::enumerate(bits))
    bit = given == fixed.end() || given->second[place] == '?'
              ? gates.source()
              : Bit(given->second[place] == '1');
  return bits;
}

/// The lookup whose word this register holds, or null.
static const Cell *lookupBefore(const Cell &reg) {
  const Net &next = reg.operands.front();
  const Net &word = next.op() == Op::Slice ? next.operand(0) : next;
  return word.op() == Op::Lookup ? word.cell() : nullptr;
}

Gates::Drive BitBlaster::driveOf(const Cell &reg, ArrayRef<Bit> next,
                                 unsigned bit) const {
  auto flag = [&](const Net &net) {
    return net.isConstant() ? Bit(!net.isZero())
                            : values[net.cell()->number][0];
  };
  bool resets = !reg.reset.isEmpty();
  return {next[bit], flag(reg.operands[1]),
          resets ? flag(reg.operands[2]) : lowBit,
          resets && reg.reset.constant()[bit]};
}

Bits BitBlaster::blast(const Cell &cell) {
  if (cell.operands.empty())
    return sources(cell);
  Bits a = bitsOf(cell.operands.front()), b = bitsOf(cell.operands.back());
  auto each = [&](const auto &bitAt) {
    Bits bits(cell.width);
    for (auto [place, bit] : llvm::enumerate(bits))
      bit = bitAt(place);
    return bits;
  };
  switch (cell.op) {
  case Op::Wire:
  case Op::Variable:
    return a;
  case Op::Register:
    if (clockedLookups.contains(lookupBefore(cell)))
      return a;
    return each([&](size_t i) { return gates.flipFlop(driveOf(cell, a, i)); });
  case Op::Not:
    return each([&](size_t i) { return a[i] ^ 1; });
  case Op::And:
    return each([&](size_t i) { return gates.both(a[i], b[i]); });
  case Op::Or:
    return innerOrs.contains(&cell) ? a : join(cell);
  case Op::Xor:
    return each([&](size_t i) { return gates.differ(a[i], b[i]); });
  case Op::Mux:
    return each([&, then = bitsOf(cell.operands[1])](size_t i) {
      return gates.choose(a[0], then[i], b[i]);
    });
  case Op::Slice:
    return each([&](size_t i) { return a[cell.low + i]; });
  case Op::SignExtend:
    return each([&](size_t i) { return a[std::min(i, a.size() - 1)]; });
  case Op::Concat:
    for (const Net &part : llvm::drop_begin(llvm::reverse(cell.operands)))
      llvm::append_range(b, bitsOf(part));
    return b;
  default:
    return arithmetic(cell, std::move(a), std::move(b));
  }
}

void BitBlaster::findPatterns() {
  std::vector<unsigned> uses(module.numCells());
  auto use = [&](const Net &net) {
    if (!net.isConstant())
      ++uses[net.cell()->number];
  };
  module.forEachRoot(use);
  for (const Cell *cell : cells)
    llvm::for_each(cell->operands, use);
  for (const Cell *cell : cells) {
    if (cell->op == Op::Register && lookupBefore(*cell))
      clockedLookups.insert(lookupBefore(*cell));
    for (const Net &operand : cell->operands)
      if (cell->op == Op::Or && operand.op() == Op::Or &&
          uses[operand.cell()->number] == 1)
        innerOrs.insert(operand.cell());
  }
}

/// A register comes after its operands wherever it can, so that constant and
/// equal bits merge along a whole pipeline. Cycles are cut at the controller's
/// registers first.
void BitBlaster::blastAll() {
  std::vector<unsigned> missing(module.numCells());
  std::vector<llvm::SmallVector<Cell *, 2>> readers(module.numCells());
  std::vector<Cell *> ready, registers, cut;
  for (Cell *cell : cells) {
    for (const Net &operand : cell->operands)
      if (!operand.isConstant()) {
        ++missing[cell->number];
        readers[operand.cell()->number].push_back(cell);
      }
    if (missing[cell->number] == 0)
      ready.push_back(cell);
    if (cell->op == Op::Register)
      registers.push_back(cell);
  }
  std::ranges::stable_sort(registers, {}, [](const Cell *reg) {
    return std::pair(reg->purpose != Purpose::Control, reg->rank);
  });
  for (auto next = registers.begin();
       !ready.empty() || next != registers.end();) {
    bool isCut = ready.empty();
    Cell *cell = isCut ? *next++ : ready.back();
    if (!isCut)
      ready.pop_back();
    if (!values[cell->number].empty())
      continue;
    gates.line = lines[cell->number];
    values[cell->number] = isCut ? sources(*cell) : blast(*cell);
    if (isCut)
      cut.push_back(cell);
    for (Cell *reader : readers[cell->number])
      if (--missing[reader->number] == 0)
        ready.push_back(reader);
  }
  for (const Cell *reg : cut) {
    Bits next = bitsOf(reg->operands.front());
    if (!clockedLookups.contains(lookupBefore(*reg)))
      for (auto [place, bit] : llvm::enumerate(values[reg->number]))
        gates.close(bit, driveOf(*reg, next, place));
    else
      llvm::for_each(next, [&](Bit bit) { gates.keep(bit); });
  }
}

ModuleArea BitBlaster::run() {
  findPatterns();
  blastAll();
  module.forEachRoot([&](Net &net) {
    for (Bit bit : bitsOf(net))
      gates.keep(bit);
  });
  ModuleArea area = {gates.count(), {}};
  for (const Memory &memory : module.memories)
    if (!memory.ports.empty())
      area.own[0] += areaOfRam(RamShape::of(memory), blockRamBits);
  for (const Instance &instance : module.instances) {
    FixedInputs &given = area.instanceInputs.emplace_back();
    for (const auto &[port, net] : instance.inputs)
      for (Bit bit : bitsOf(net))
        given[port] += isFixed(bit) ? char('0' + bit) : '?';
  }
  return area;
}

Resources ModuleArea::total() const {
  Resources all;
  for (const Resources &some : llvm::make_second_range(own))
    all += some;
  return all;
}

ModuleArea netlist::estimateArea(Module &module, const FixedInputs &fixed,
                                 int64_t blockRamBits) {
  return BitBlaster(module, fixed, blockRamBits).run();
}
