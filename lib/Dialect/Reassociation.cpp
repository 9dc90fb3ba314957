//===- Reassociation.cpp - Lets all float sums be reordered ---------------===//

#include "Dialect/Reassociation.h"

#include "takt/Dialect/Takt.h"

#include "mlir/Dialect/Arith/IR/Arith.h"

using namespace mlir;
using namespace takt;

void takt::markSumsReassociable(ModuleOp module) {
  MLIRContext *context = module.getContext();
  context->getOrLoadDialect<arith::ArithDialect>();
  auto withReassoc = [&](Attribute flags) {
    auto own = dyn_cast_or_null<arith::FastMathFlagsAttr>(flags);
    return arith::FastMathFlagsAttr::get(
        context, (own ? own.getValue() : arith::FastMathFlags::none) |
                     arith::FastMathFlags::reassoc);
  };
  module.walk([&](Operation *op) {
    auto issue = dyn_cast<IssueOp>(op);
    StringRef name = issue ? issue.getMeaning() : op->getName().getStringRef();
    if (name != "arith.addf" && name != "arith.subf")
      return;
    if (!issue)
      return op->setAttr("fastmath", withReassoc(op->getAttr("fastmath")));
    NamedAttrList details(
        dyn_cast_or_null<DictionaryAttr>(issue.getDetailsAttr()));
    details.set("fastmath", withReassoc(details.get("fastmath")));
    issue.setDetailsAttr(details.getDictionary(context));
  });
  module->setDiscardableAttr(attr::reassociated, UnitAttr::get(context));
}
