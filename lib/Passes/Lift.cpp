//===- Lift.cpp - Goes back to upstream dialects --------------------------===//

#include "Passes/Lift.h"

#include "Dialect/Attributes.h"
#include "Dialect/ProgramSchedule.h"
#include "Scheduling/Graph/NamedOps.h"
#include "takt/Transforms/Passes.h"

#include "mlir/IR/Builders.h"

namespace takt {
#define GEN_PASS_DEF_TAKTLIFT
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

LogicalResult takt::liftIssues(ModuleOp module) {
  WalkResult walk = module.walk([](IssueOp issue) {
    FailureOr<Operation *> meaning = issue.createMeaning();
    if (failed(meaning))
      return WalkResult::interrupt();
    OpBuilder(issue).insert(*meaning);
    (*meaning)->setDiscardableAttrs(issue->getDiscardableAttrDictionary());
    (*meaning)->setDiscardableAttr(attr::unit, issue.getUnitAttr());
    issue->replaceAllUsesWith(*meaning);
    issue.erase();
    return WalkResult::advance();
  });
  return failure(walk.wasInterrupted());
}

void takt::restoreLags(ModuleOp module) {
  module.walk([](Operation *op) {
    auto lags = cast_or_null<ArrayAttr>(op->getDiscardableAttr(attr::lags));
    if (!lags)
      return;
    op->removeDiscardableAttr(attr::lags);
    OpBuilder builder(op);
    for (auto lag : lags.getAsRange<DictionaryAttr>()) {
      auto limit = [&](StringRef name) {
        std::optional<int64_t> value = getWholeNumber(lag.get(name));
        return value ? builder.getI64IntegerAttr(*value) : nullptr;
      };
      LagOp::create(builder, op->getLoc(),
                    op->getAttrOfType<StringAttr>(attr::id),
                    lag.getAs<StringAttr>("to"), limit("min"), limit("max"));
    }
  });
}

static void appendEntry(Operation *op, StringRef name,
                        const NamedAttrList &entry) {
  SmallVector<Attribute> entries;
  if (auto known = op->getAttrOfType<ArrayAttr>(name))
    append_range(entries, known);
  entries.push_back(entry.getDictionary(op->getContext()));
  op->setDiscardableAttr(name, ArrayAttr::get(op->getContext(), entries));
}

static LogicalResult liftLag(LagOp lag, NamedOps &names) {
  FailureOr<std::pair<Operation *, Operation *>> ends = names.resolve(lag);
  if (failed(ends))
    return failure();
  NamedAttrList entry;
  entry.set("to", lag.getToAttr());
  if (lag.getMinAttr())
    entry.set("min", lag.getMinAttr());
  if (lag.getMaxAttr())
    entry.set("max", lag.getMaxAttr());
  appendEntry(ends->first, attr::lags, entry);
  lag.erase();
  return success();
}

static void liftLoad(ReconfigureOp load) {
  NamedAttrList entry;
  entry.set("unit", load.getUnitAttr());
  entry.set("region", makeNumber(load.getContext(),
                                 load->getParentRegion()->getRegionNumber()));
  LoadSchedule stored = LoadSchedule::of(load);
  if (std::optional<Time> start = stored.placement.start)
    entry.set("start", makeNumber(load.getContext(), *start));
  // Here "region" already means that of the operation around the load.
  for (auto [key, name] :
       {std::pair("into", stored.region), {"replaces", stored.replaces}})
    if (name)
      entry.set(key, StringAttr::get(load.getContext(), *name));
  if (stored.isPrefetch)
    entry.set("prefetch", UnitAttr::get(load.getContext()));
  appendEntry(load->getParentOp(), attr::loads, entry);
  load.erase();
}

namespace {
struct LiftPass : takt::impl::TaktLiftBase<LiftPass> {
  void runOnOperation() override {
    ModuleOp module = getOperation();
    if (failed(liftIssues(module)))
      return signalPassFailure();
    NamedOps names;
    if (module.walk([&](LagOp lag) { return WalkResult(liftLag(lag, names)); })
            .wasInterrupted())
      return signalPassFailure();
    module.walk(liftLoad);
    module.walk([](TargetOp target) {
      target->getParentOp()->setDiscardableAttr(attr::target,
                                                target.getNameAttr());
      target.erase();
    });
  }
};
} // namespace
