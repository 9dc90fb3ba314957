//===- Optimize.cpp - Folds through wires, and drops dead bits ------------===//

#include "Netlist/Optimize.h"

#include "llvm/ADT/SmallVectorExtras.h"

using namespace takt;
using namespace takt::netlist;

namespace {
/// From `begin` up to, but without, `end`.
struct BitRun {
  bool isEmpty() const { return begin >= end; }
  unsigned size() const { return end - begin; }
  bool operator==(const BitRun &) const = default;

  unsigned begin = 0, end = 0;
};

class Narrower {
public:
  explicit Narrower(Module &module)
      : module(module), needs(module.numCells()), rebuilt(module.numCells()) {}
  void run(llvm::MutableArrayRef<Net> roots);

private:
  void need(const Net &net, BitRun bits);
  Net piece(const Net &net, BitRun bits) const;
  llvm::SmallVector<Net> piecesFor(const Cell &cell, BitRun bits) const;
  Net withWidth(Cell &cell, unsigned width);
  Net rebuildWire(Cell &cell, BitRun bits);
  Net rebuild(Cell &cell, BitRun bits);

  Module &module;
  /// Both by the number of a cell. It is rebuilt with just the bits needed.
  std::vector<BitRun> needs;
  std::vector<Net> rebuilt;
  std::vector<Cell *> unvisited;
};
} // namespace

/// The bits that `cell` has to compute, if these are wanted.
static BitRun computedFor(const Cell &cell, BitRun wanted) {
  switch (cell.op) {
  case Op::Wire:
    if (cell.operands.empty() || cell.naming == Cell::Naming::Fixed)
      return {0, cell.width};
    return wanted;
  case Op::Register:
  case Op::Not:
  case Op::And:
  case Op::Or:
  case Op::Xor:
  case Op::Mux:
  case Op::Concat:
  case Op::Slice:
  case Op::SignExtend:
    return wanted;
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Shl:
    return {0, wanted.end};
  default:
    return {0, cell.width};
  }
}

/// The bits of each operand that it needs for those.
static llvm::SmallVector<BitRun, 3> operandBitsFor(const Cell &cell,
                                                   BitRun bits) {
  llvm::SmallVector<BitRun, 3> all;
  unsigned above = cell.width;
  for (auto [number, operand] : llvm::enumerate(cell.operands)) {
    unsigned width = operand.width();
    bool isControl =
        cell.op == Op::Mux
            ? number == 0
            : number > 0 && (cell.op == Op::Register || cell.op == Op::Shl);
    if (cell.op == Op::Slice) {
      all.push_back({cell.low + bits.begin, cell.low + bits.end});
    } else if (cell.op == Op::SignExtend) {
      all.push_back(
          {std::min(bits.begin, width - 1), std::min(bits.end, width)});
    } else if (cell.op == Op::Concat) {
      unsigned below = above - width;
      all.push_back({std::clamp(bits.begin, below, above) - below,
                     std::clamp(bits.end, below, above) - below});
      above = below;
    } else {
      all.push_back(isControl || bits.size() == cell.width ? BitRun{0, width}
                                                           : bits);
    }
  }
  return all;
}

void Narrower::need(const Net &net, BitRun bits) {
  if (net.isConstant() || bits.isEmpty())
    return;
  BitRun &known = needs[net.cell()->number];
  if (!known.isEmpty())
    bits = {std::min(bits.begin, known.begin), std::max(bits.end, known.end)};
  bits = computedFor(*net.cell(), bits);
  if (std::exchange(known, bits) != bits)
    unvisited.push_back(net.cell());
}

Net Narrower::piece(const Net &net, BitRun bits) const {
  if (bits.isEmpty())
    return {};
  if (net.isConstant())
    return net.slice(bits.begin, bits.size());
  unsigned number = net.cell()->number;
  return rebuilt[number].slice(bits.begin - needs[number].begin, bits.size());
}

llvm::SmallVector<Net> Narrower::piecesFor(const Cell &cell,
                                           BitRun bits) const {
  llvm::SmallVector<Net> pieces;
  for (auto [operand, own] :
       llvm::zip_equal(cell.operands, operandBitsFor(cell, bits)))
    pieces.push_back(piece(operand, own));
  return pieces;
}

Net Narrower::withWidth(Cell &cell, unsigned width) {
  if (width == cell.width)
    return &cell;
  Cell *narrow = module.add(cell);
  narrow->width = width;
  narrow->rank = cell.rank;
  return narrow;
}

/// Logic takes over the name of what it stands for.
static Net inherit(const Net &net, const Cell &before) {
  Cell *cell = net.cell();
  if (!cell || !cell->isLogic())
    return net;
  if (before.isLogic())
    cell->rank = std::min(cell->rank, before.rank);
  if (cell->name.empty() || cell->naming < before.naming) {
    cell->name = before.name;
    cell->naming = std::max(cell->naming, before.naming);
  }
  if (cell->comment.empty())
    cell->comment = before.comment;
  return net;
}

Net Narrower::rebuildWire(Cell &cell, BitRun bits) {
  Net value = piece(cell.operands.front(), bits);
  if (cell.naming != Cell::Naming::Fixed &&
      (cell.comment.empty() || value.isConstant()))
    return inherit(value, cell);
  Net wire = withWidth(cell, bits.size());
  module.drive(wire, value);
  return wire;
}

Net Narrower::rebuild(Cell &cell, BitRun bits) {
  if (cell.operands.empty() || cell.op == Op::Register)
    return withWidth(cell, bits.size());
  if (cell.op == Op::Wire)
    return rebuildWire(cell, bits);
  llvm::SmallVector<Net> operands = piecesFor(cell, bits);
  switch (cell.op) {
  case Op::Slice:
    return inherit(operands.front(), cell);
  case Op::SignExtend:
    return inherit(operands.front().sext(bits.size()), cell);
  case Op::Concat:
    return inherit(concat(operands), cell);
  case Op::Call:
    return inherit(module.call(cell.function, cell.width, operands), cell);
  default:
    return inherit(
        foldLike({.op = cell.op, .width = bits.size(), .memory = cell.memory},
                 operands),
        cell);
  }
}

void Narrower::run(llvm::MutableArrayRef<Net> roots) {
  std::vector<Cell *> order = module.cellsBehind(roots);
  for (const Net &net : roots)
    need(net, {0, net.width()});
  while (!unvisited.empty()) {
    Cell &cell = *unvisited.back();
    unvisited.pop_back();
    for (auto [operand, bits] : llvm::zip_equal(
             cell.operands, operandBitsFor(cell, needs[cell.number])))
      need(operand, bits);
  }
  std::erase_if(order,
                [&](Cell *cell) { return needs[cell->number].isEmpty(); });
  for (Cell *cell : order)
    rebuilt[cell->number] = rebuild(*cell, needs[cell->number]);
  for (Cell *cell : order)
    if (BitRun bits = needs[cell->number]; cell->op == Op::Register) {
      Cell &reg = *rebuilt[cell->number].cell();
      reg.operands = piecesFor(*cell, bits);
      if (!reg.reset.isEmpty())
        reg.reset = piece(reg.reset, bits);
    }
  for (Net &net : roots)
    net = piece(net, {0, net.width()});
}

void netlist::narrow(Module &module, llvm::MutableArrayRef<Net> roots) {
  // What the first round folds leaves more bits without a reader.
  for (int round = 0; round < 2; ++round)
    Narrower(module).run(roots);
}

static void dropUnreadInputs(Module &module) {
  size_t numKept = module.kept.size();
  llvm::append_range(module.kept, std::exchange(module.mentioned, {}));
  // An input that is a root itself is not visited.
  for (Net &net : llvm::drop_begin(module.kept, numKept))
    net = module.wire("", net);
  for (Cell *cell : module.liveCells())
    if (cell->op == Op::Input)
      cell->naming = Cell::Naming::Fixed;
  module.kept.resize(numKept);
  std::erase_if(module.ports, [](const Net &port) {
    return port.cell()->naming != Cell::Naming::Fixed;
  });
}

void netlist::optimize(Module &module) {
  for (const Net &net : module.kept)
    net.cell()->naming = Cell::Naming::Fixed;
  dropUnreadInputs(module);
  std::vector<Net> roots;
  module.forEachRoot([&](Net &net) { roots.push_back(net); });
  narrow(module, roots);
  auto next = roots.begin();
  module.forEachRoot([&](Net &net) { net = *next++; });
}
