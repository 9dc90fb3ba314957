//===- Cores.cpp - Binds calls to units -----------------------------------===//

#include "Target/Cores.h"

#include "Dialect/Effects.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

using namespace mlir;
using namespace takt;

/// Null unless the callee is a declaration.
static FunctionOpInterface declarationOf(Operation *call) {
  auto callee = SymbolTable::lookupNearestSymbolFrom<FunctionOpInterface>(
      call, StringAttr::get(call->getContext(), calleeNameOf(call)));
  return callee && callee.isExternal() ? callee : nullptr;
}

/// The unit for a call that is not lowered yet.
static std::optional<StringRef> coreFor(Operation *op, const Target &target) {
  if (classify(op) != OpKind::Call)
    return std::nullopt;
  std::optional<StringRef> unit = target.findUnit("func.call", op);
  return unit && declarationOf(op) ? unit : std::nullopt;
}

void takt::bindCalls(ModuleOp module, const Target &target) {
  module.walk([&](Operation *op) {
    std::optional<StringRef> unit = coreFor(op, target);
    if (!unit)
      return;
    IssueOp issue = issueOn(op, *unit, op->getPropertiesAsAttribute());
    // Nothing says that a core copes with operands that it was never to get.
    issue.setGuarded(isPureOnCore(issue));
    issue.setOrdered(!isPureOnCore(issue));
  });
}

LogicalResult takt::checkCall(Operation *op, const Target &target) {
  if (std::optional<StringRef> unit = coreFor(op, target))
    return emitError(op->getLoc())
           << "this call runs on the unit '" << *unit
           << "', and is not lowered; run --takt-lower-to-units first";
  if (!runsOnCore(op))
    return success();
  FunctionOpInterface callee = declarationOf(op);
  if (!callee || !equal(callee.getArgumentTypes(), op->getOperandTypes()) ||
      !equal(callee.getResultTypes(), op->getResultTypes()))
    return emitError(op->getLoc()) << "there is no declaration '"
                                   << calleeNameOf(op) << "' with these types";
  auto issue = cast<IssueOp>(op);
  if (!issue.getOrdered() && !(isPureOnCore(op) && issue.getGuarded()))
    return emitError(op->getLoc())
           << "this call must be marked '"
           << (isPureOnCore(op) ? "guarded" : "ordered") << "'";
  return success();
}
