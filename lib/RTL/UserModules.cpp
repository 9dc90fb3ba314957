//===- UserModules.cpp - How operations reach a user's module -------------===//

#include "RTL/UserModules.h"

#include "Dialect/Attributes.h"
#include "Dialect/Effects.h"
#include "Evaluate/Evaluate.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

StringRef rtl::userModuleOf(Operation *op, const Target &target) {
  auto issue = dyn_cast<IssueOp>(op);
  UnitOp unit = issue ? target.unitNamed(issue.getUnit()) : nullptr;
  return unit && unit.getModule() ? unit.getModule().getValue() : "";
}

static int64_t placeInList(Operation *op, UnitOp unit) {
  SmallVector<StringRef> patterns = getStrings(unit.getOps());
  if (SmallVector<StringRef> calls = unit.getCalls(); runsOnCore(op))
    return std::ssize(patterns) +
           (llvm::find(calls, calleeNameOf(op)) - calls.begin());
  return llvm::find_if(patterns,
                       [&](StringRef pattern) {
                         return patternCovers(pattern, meaningName(op));
                       }) -
         patterns.begin();
}

int64_t rtl::codeInUserModule(Operation *op, const Unit &unit, Plan &plan) {
  UnitOp listed = plan.target.unitNamed(unit.name);
  int64_t code = placeInList(op, listed);
  for (Operation *other : unit.kinds)
    if (placeInList(other, listed) == code &&
        (meaningName(other) != meaningName(op) ||
         other->getOperandTypes() != op->getOperandTypes() ||
         other->getResultTypes() != op->getResultTypes() ||
         meaningDetail(other, "roundingmode") !=
             meaningDetail(op, "roundingmode")))
      plan.refuse(op, "an operation that the module '" + unit.module +
                          "' cannot tell from " + describe(other) +
                          "; list each operation by name, and give each type "
                          "a unit of its own");
  return code;
}

std::vector<Field> rtl::selectorsOfUserModule(const Unit &unit,
                                              const Target &target) {
  UnitOp listed = target.unitNamed(unit.name);
  std::vector<Field> fields;
  if (size_t count = listed.getOps().size() + listed.getCalls().size();
      count > 1)
    fields.push_back({"op", bitsFor(count - 1)});
  if (llvm::any_of(getStrings(listed.getOps()), [](StringRef pattern) {
        return patternCovers(pattern, "arith.cmpf") ||
               patternCovers(pattern, "arith.cmpi");
      }))
    fields.push_back({"predicate", 4});
  return fields;
}

int64_t rtl::predicateOf(Operation *op) {
  auto predicate =
      dyn_cast_or_null<IntegerAttr>(meaningDetail(op, "predicate"));
  return predicate ? predicate.getValue().getSExtValue() : 0;
}
