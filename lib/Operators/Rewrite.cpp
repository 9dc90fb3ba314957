//===- Rewrite.cpp - Builds logic again, in another form ------------------===//

#include "Operators/Rewrite.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVectorExtras.h"

#include <algorithm>

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;
using llvm::ArrayRef;

Nets operators::splitLike(const Net &whole, ArrayRef<Net> models) {
  Nets parts;
  unsigned low = whole.width();
  for (const Net &model : models)
    parts.push_back(whole.slice(low -= model.width(), model.width()));
  return parts;
}

static Net nameLike(const Net &net, const Cell &model) {
  if (Cell *cell = net.cell(); cell && cell->isLogic() && cell->name.empty()) {
    cell->name = model.name;
    cell->naming = std::min(model.naming, Cell::Naming::Signal);
  }
  return net;
}

Net operators::copyOf(const Cell &cell, ArrayRef<Net> operands) {
  if (cell.op == Op::Call)
    return nameLike(cell.module->call(cell.function, cell.width, operands),
                    cell);
  return nameLike(
      cell.op == Op::Wire ? operands.front() : foldLike(cell, operands), cell);
}

/// `cells` are those behind `results`. `replace` gives an empty net for one
/// that keeps its form.
static Nets
rewriteCells(ArrayRef<Cell *> cells, ArrayRef<Net> results,
             llvm::function_ref<Net(const Cell &, ArrayRef<Net>)> replace) {
  llvm::DenseMap<const Cell *, Net> copies(cells.size());
  auto copied = [&](const Net &net) {
    return net.isConstant() ? net : copies.at(net.cell());
  };
  for (Cell *cell : cells) {
    Nets operands = llvm::map_to_vector<4>(cell->operands, copied);
    Net copy = replace(*cell, operands);
    if (copy.isEmpty())
      copy = operands == cell->operands ? Net(cell) : copyOf(*cell, operands);
    copies[cell] = copy;
  }
  return llvm::map_to_vector<4>(results, copied);
}

const Recurrence *operators::recurrenceOf(const Cell &cell) {
  if (cell.op != Op::Call)
    return nullptr;
  auto found = cell.module->recurrences.find(cell.function);
  return found == cell.module->recurrences.end() ? nullptr : &found->second;
}

Net operators::applySteps(const Recurrence &recurrence, Net state,
                          unsigned count) {
  const Cell *any = recurrence.state.cell();
  std::vector<Cell *> cells = any->module->cellsBehind(recurrence.next);
  for (unsigned done = 0; done < count; ++done)
    state = concat(rewriteCells(cells, recurrence.next,
                                [&](const Cell &cell, ArrayRef<Net>) {
                                  return &cell == any ? state : Net();
                                }));
  return state;
}

Nets operators::unrollRecurrences(Module &module, ArrayRef<Net> results) {
  return rewriteCells(module.cellsBehind(results), results,
                      [](const Cell &cell, ArrayRef<Net> operands) {
                        const Recurrence *own = recurrenceOf(cell);
                        return own ? applySteps(*own, operands[0], own->steps)
                                   : Net();
                      });
}

/// The carry out of the `low` bits enters the others as a further bit below.
static Net halveChain(Op op, const Net &a, const Net &b, unsigned low) {
  unsigned high = a.width() - low;
  bool compares = op == Op::LtU || op == Op::LtS;
  Net lower =
      compares ? ltu(a.low(low), b.low(low))
               : apply(op, a.low(low).zext(low + 1), b.low(low).zext(low + 1));
  Net upper = apply(op, concat({a.high(high), op == Op::Add ? yes : no}),
                    concat({b.high(high), lower.high(1)}));
  return compares ? upper : concat({upper.high(high), lower.low(low)});
}

static Net halve(const Cell &cell, ArrayRef<Net> operands,
                 const Delays &delays) {
  const Net &a = operands.front(), &b = operands.back();
  ActiveBits bits = delays.activeBitsOf(cell.operands.back());
  if (llvm::is_contained({Op::Shl, Op::ShrU, Op::ShrS}, cell.op)) {
    unsigned end = std::min(bits.end, llvm::Log2_32_Ceil(cell.width) + 1);
    unsigned low = (bits.begin + end) / 2;
    if (low <= bits.begin)
      return {};
    return apply(cell.op, apply(cell.op, a, b >> low << low), b.low(low));
  }
  if (!llvm::is_contained({Op::Add, Op::Sub, Op::LtU, Op::LtS}, cell.op))
    return {};
  unsigned end = std::max(bits.end, delays.activeBitsOf(cell.operands[0]).end);
  unsigned low = (bits.begin + end) / 2;
  return low > bits.begin ? halveChain(cell.op, a, b, low) : Net();
}

Nets operators::halveSlowCells(const Delays &delays, ArrayRef<Net> results,
                               Picoseconds limit) {
  return rewriteCells(
      delays.cells, results, [&](const Cell &cell, ArrayRef<Net> operands) {
        return delays.of(cell) > limit
                   ? nameLike(halve(cell, operands, delays), cell)
                   : Net();
      });
}
