//===- Effects.cpp - What a side effect acts on ---------------------------===//

#include "Dialect/Effects.h"

#include "Dialect/OpKinds.h"

using namespace mlir;
using namespace takt;

static bool isPlainValue(Type type) {
  return type.isIntOrIndexOrFloat() ||
         isa<VectorType, TensorType, ComplexType>(type);
}

bool takt::isHandle(Type type) {
  return !is_contained({"builtin", "llvm", "ptr"},
                       type.getDialect().getNamespace()) ||
         isa<OpaqueType>(type);
}

/// A memref that holds other objects leads to more than itself.
static bool isObject(Type type) {
  auto memref = dyn_cast<BaseMemRefType>(type);
  return memref ? isPlainValue(memref.getElementType()) : isHandle(type);
}

Reach takt::reachOf(Operation *op) {
  if (classify(op) == OpKind::Call ||
      !all_of(op->getResultTypes(), isPlainValue) ||
      !all_of(op->getOperandTypes(),
              [](Type type) { return isPlainValue(type) || isObject(type); }))
    return Reach::World;
  if (any_of(op->getOperandTypes(), isObject))
    return Reach::Operands;
  return runsOnCore(op) ? Reach::Core : Reach::World;
}

bool takt::runsOnCore(Operation *op) {
  auto issue = dyn_cast<IssueOp>(op);
  return issue && issue.getMeaning() == "func.call";
}

StringRef takt::calleeNameOf(Operation *op) {
  Attribute callee;
  if (classify(op) == OpKind::Call)
    callee = op->getAttr("callee");
  else if (runsOnCore(op))
    if (auto details = dyn_cast_or_null<DictionaryAttr>(
            cast<IssueOp>(op).getDetailsAttr()))
      callee = details.get("callee");
  auto symbol = dyn_cast_or_null<FlatSymbolRefAttr>(callee);
  return symbol ? symbol.getValue() : "";
}

bool takt::isPureOnCore(Operation *call) {
  return call->getNumOperands() > 0 && call->getNumResults() > 0 &&
         all_of(call->getOperandTypes(), isPlainValue) &&
         all_of(call->getResultTypes(), isPlainValue);
}
