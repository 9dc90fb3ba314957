//===- NamedOps.cpp - Finds operations by their takt.id -------------------===//

#include "Scheduling/Graph/NamedOps.h"

#include "Dialect/Attributes.h"
#include "Model/Spelling.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

using namespace mlir;
using namespace takt;

LogicalResult NamedOps::index(Block *block) {
  auto [table, isNew] = tables.try_emplace(block);
  if (!isNew)
    return success();
  for (Operation &op : *block) {
    std::optional<StringRef> id = getString(&op, attr::id);
    if (!id || table->second.insert({*id, &op}).second)
      continue;
    InFlightDiagnostic error = emitError(op.getLoc())
                               << "the takt.id '" << *id
                               << "' is used twice in one block";
    error.attachNote(table->second[*id]->getLoc()) << "first used here";
    return error;
  }
  return success();
}

Operation *NamedOps::lookup(LagOp lag, StringRef name) {
  const auto &table = tables[lag->getBlock()];
  if (Operation *op = table.lookup(name))
    return op;
  InFlightDiagnostic error =
      emitError(lag.getLoc())
      << unknownName("takt.id", name, to_vector(make_first_range(table)));
  lag->getParentOfType<FunctionOpInterface>().walk([&](Operation *op) {
    if (getString(op, attr::id) == name)
      error.attachNote(op->getLoc())
          << "this one is in another block, and a lag stays within its own";
  });
  return nullptr;
}

FailureOr<std::pair<Operation *, Operation *>> NamedOps::resolve(LagOp lag) {
  if (failed(index(lag->getBlock())))
    return failure();
  Operation *from = lookup(lag, lag.getFrom());
  Operation *to = from ? lookup(lag, lag.getTo()) : nullptr;
  if (!to)
    return failure();
  return std::pair(from, to);
}
