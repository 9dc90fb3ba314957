//===- Delay.cpp - Estimates how long logic takes -------------------------===//

#include "Netlist/Delay.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

#include <algorithm>

using namespace takt;
using namespace takt::netlist;

bool netlist::isWiring(const Cell &cell) {
  return llvm::is_contained({Op::Not, Op::Concat, Op::Slice, Op::SignExtend},
                            cell.op) ||
         (cell.op == Op::Wire && !cell.operands.empty());
}

ActiveBits netlist::plainlyActiveBits(const Net &net) {
  if (net.isZero())
    return {};
  if (net.isConstant())
    return {net.constant().countr_zero(), net.constant().getActiveBits()};
  if (net.op() != Op::Concat)
    return {0, net.width()};
  const Net &high = net.operand(0), &low = net.cell()->operands.back();
  return {low.isConstant() ? low.constant().countr_zero() : 0,
          net.width() -
              (high.isConstant() ? high.constant().countl_zero() : 0)};
}

ActiveBits Delays::activeBitsOf(const Net &net) const {
  ActiveBits bits = plainlyActiveBits(net);
  if (!net.isConstant())
    bits.end = std::min(bits.end, facts[net.cell()->number].bits);
  return {std::min(bits.begin, bits.end), bits.end};
}

unsigned Delays::countBits(const Cell &cell) const {
  if (cell.operands.empty() || cell.op == Op::Register)
    return cell.width;
  unsigned first = activeBitsOf(cell.operands.front()).end;
  unsigned last = activeBitsOf(cell.operands.back()).end;
  switch (cell.op) {
  case Op::Wire:
  case Op::ShrU:
    return first;
  case Op::And:
    return std::min(first, last);
  case Op::Or:
  case Op::Xor:
    return std::max(first, last);
  case Op::Add:
    return std::min(std::max(first, last) + 1, cell.width);
  case Op::Mul:
    return std::min(first + last, cell.width);
  case Op::Mux:
    return std::max(activeBitsOf(cell.operands[1]).end, last);
  case Op::Slice:
    return std::clamp(first, cell.low, cell.low + cell.width) - cell.low;
  case Op::Concat:
    return cell.width - cell.operands.front().width() + first;
  default:
    return cell.width;
  }
}

static Picoseconds doublings(uint64_t count) {
  return llvm::Log2_64_Ceil(std::max<uint64_t>(count, 1));
}

/// A chain of a few bits is built from LUTs.
Picoseconds Delays::carryChain(unsigned bits) const {
  return std::min(model.lut * bits / 2,
                  model.carryEnds + model.carryPerBit * bits);
}

Picoseconds Delays::product(const Cell &cell) const {
  unsigned a = activeBitsOf(cell.operands[0]).size();
  unsigned b = activeBitsOf(cell.operands[1]).size();
  if (std::min(a, b) <= 1)
    return model.lut / 2;
  unsigned rows = llvm::divideCeil(a, model.dspBits) +
                  llvm::divideCeil(b, model.dspBits) - 1;
  return model.dsp + 2 * model.blockRouting +
         doublings(rows) * carryChain(std::min(a + b, cell.width));
}

Picoseconds Delays::estimate(const Cell &cell) const {
  if (!cell.isLogic() || isWiring(cell) || cell.op == Op::Call)
    return 0;
  ActiveBits a = activeBitsOf(cell.operands.front());
  ActiveBits b = activeBitsOf(cell.operands.back());
  unsigned own = facts[cell.number].bits, wider = std::max(a.end, b.end);
  Picoseconds gate = model.lut / 2, choice = model.lut * 3 / 4;
  Picoseconds selection = model.fanout * doublings(own);
  switch (cell.op) {
  case Op::And:
  case Op::Or:
  case Op::Xor:
    return gate;
  case Op::Mux:
    return choice + selection;
  case Op::Add:
    return carryChain(own - std::min(own, std::max(a.begin, b.begin)));
  case Op::Sub:
    return carryChain(own - b.begin);
  case Op::LtU:
  case Op::LtS:
    return carryChain(wider - b.begin + 1);
  case Op::Eq:
    return gate * (doublings(wider) + !cell.operands.back().isConstant());
  case Op::Shl:
  case Op::ShrU:
  case Op::ShrS: {
    // Higher bits of the amount only clear the result, all in one level.
    Picoseconds levels = doublings(cell.width) + 1 - b.begin;
    return selection + choice * std::min<Picoseconds>(
                                    b.size(), std::max<Picoseconds>(levels, 1));
  }
  case Op::Mul:
    return product(cell);
  case Op::Lookup:
    // A LUT takes four bits of the address, and each further one a choice.
    return facts[cell.number].isInBlockRam
               ? model.blockRouting
               : model.lut + selection + choice * (std::max(a.size(), 4U) - 4);
  default:
    // A division: a subtraction and a choice for each bit.
    return a.end * (carryChain(wider) + choice + selection);
  }
}

/// Only the condition of a choice fans out. A choice of a constant is a gate.
Picoseconds Delays::from(const Cell &cell, unsigned operand) const {
  if (cell.op != Op::Mux || operand == 0)
    return of(cell);
  return cell.operands[3 - operand].isConstant() ? model.lut / 3
                                                 : model.lut * 3 / 4;
}

Delays::Delays(const Module &module, llvm::ArrayRef<Net> nets,
               const DelayModel &model)
    : model(model), cells(module.cellsBehind(nets)), facts(module.numCells()) {
  for (const Memory &memory : module.memories)
    for (const Memory::Port &port : memory.ports)
      if (!port.readData.isEmpty())
        facts[port.readData.cell()->number].isInBlockRam =
            model.isBlockRam(memory);
  auto registers = llvm::make_filter_range(
      cells, [](const Cell *cell) { return cell->op == Op::Register; });
  for (const Cell *reg : registers) {
    const Net &next = reg->operands.front();
    const Net &word = next.op() == Op::Slice ? next.operand(0) : next;
    if (word.op() == Op::Lookup && model.isBlockRam(*word.cell()->memory))
      facts[reg->number].isInBlockRam =
          facts[word.cell()->number].isInBlockRam = true;
  }
  for (const Cell *cell : cells) {
    Facts &own = facts[cell->number];
    own.bits = countBits(*cell);
    own.delay = estimate(*cell);
    if (cell->op == Op::Input)
      own.arrival = model.input;
    else if (cell->op == Op::Register || cell->operands.empty())
      own.arrival = own.isInBlockRam
                        ? model.ramClockToOutput + model.blockRouting
                        : model.clockToOutput;
    else
      for (const Net &operand : cell->operands)
        own.arrival = std::max(own.arrival, arrivalOf(operand) + own.delay);
    latest = std::max(latest, own.arrival);
  }
}
