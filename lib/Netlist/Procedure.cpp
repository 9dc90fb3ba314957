//===- Procedure.cpp - Assignments that become multiplexers ---------------===//

#include "Netlist/Procedure.h"

#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace takt;
using namespace takt::netlist;

Net Procedure::variable(const llvm::Twine &hint, const Net &first) {
  Cell *made = module.wire(hint, first.width()).cell();
  made->op = Op::Variable;
  made->readsVariable = true;
  variables[made] = {first, first};
  return made;
}

Net Procedure::evaluate(const Net &net,
                        llvm::SmallDenseMap<Cell *, Net> &known) {
  Cell *cell = net.cell();
  if (!cell || !cell->readsVariable)
    return net;
  if (cell->op == Op::Variable)
    return variables[cell].now;
  if (auto found = known.find(cell); found != known.end())
    return found->second;
  Net value = foldLike(
      *cell, llvm::map_to_vector(cell->operands, [&](const Net &operand) {
        return evaluate(operand, known);
      }));
  return known[cell] = value.named(cell->name);
}

Net Procedure::evaluate(const Net &net) {
  llvm::SmallDenseMap<Cell *, Net> known;
  return evaluate(net, known);
}

void Procedure::assign(const Net &variable, const Net &value) {
  if (variable.op() != Op::Variable || variable.width() != value.width())
    llvm::reportFatalInternalError("netlist: a wrong assignment in " +
                                   llvm::Twine(module.name));
  Net before = std::exchange(variables[variable.cell()].now,
                             evaluate(value).named(variable.cell()->name));
  if (overwritten)
    overwritten->try_emplace(variable.cell(), std::move(before));
}

/// Returns what the side assigns, and leaves the variables as they were.
Procedure::Values Procedure::runSide(const Net &condition,
                                     llvm::function_ref<void()> side) {
  Values values;
  llvm::SaveAndRestore inner(overwritten, &values);
  // Within the side, a variable that decides on it is known.
  bool isNegated = condition.op() == Op::Not;
  if (const Net &tested = isNegated ? condition.operand(0) : condition;
      tested.op() == Op::Variable)
    assign(tested, isNegated ? no : yes);
  if (side)
    side();
  for (auto &[cell, value] : values)
    std::swap(variables[cell].now, value);
  return values;
}

void Procedure::when(const Net &condition, llvm::function_ref<void()> then,
                     llvm::function_ref<void()> otherwise) {
  Net holds = evaluate(condition);
  if (holds.isConstant()) {
    if (llvm::function_ref<void()> side = holds == yes ? then : otherwise)
      side();
    return;
  }
  module.mentioned.push_back(holds);
  llvm::SaveAndRestore inner(note, std::string());
  Values ifTrue = runSide(condition, then);
  Values ifFalse = runSide(~condition, otherwise);
  for (Cell *cell : llvm::make_first_range(ifFalse))
    ifTrue.try_emplace(cell, variables[cell].now);
  for (auto &[cell, value] : ifTrue) {
    size_t numCells = module.numCells();
    Net merged =
        mux(holds, value,
            ifFalse.try_emplace(cell, variables[cell].now).first->second);
    if (!merged.isConstant() && merged.cell()->number >= numCells)
      merged.cell()->comment = note;
    assign(cell, merged);
  }
}

void Procedure::finish() {
  for (auto &[cell, variable] : variables)
    module.drive(cell, variable.now);
  variables.clear();
}
