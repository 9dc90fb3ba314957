//===- LowerPass.cpp - Binds operations to the units of a target ----------===//

#include "Dialect/Attributes.h"
#include "FrontEnd/Approximations.h"
#include "FrontEnd/FrontEnd.h"
#include "Optimize/IndexUnits.h"
#include "Passes/InstallTarget.h"
#include "Passes/Lift.h"
#include "Target/Arrays.h"
#include "Target/Cores.h"
#include "Target/IdleParts.h"
#include "Target/Target.h"
#include "takt/Transforms/Passes.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/Builders.h"
#include "mlir/Interfaces/FunctionInterfaces.h"
#include "llvm/ADT/StringSwitch.h"

namespace takt {
#define GEN_PASS_DEF_TAKTLOWERTOUNITS
#include "takt/Transforms/Passes.h.inc"
} // namespace takt

using namespace mlir;
using namespace takt;

namespace {
class Lowering {
public:
  explicit Lowering(TargetOp targetOp) : target(targetOp) {}

  /// Reports the first operation of each kind that cannot be scheduled.
  LogicalResult run(ModuleOp module);

private:
  WalkResult visit(Operation *op);
  Attribute detailsOf(Operation *op);
  void refuse(Operation *op, const Twine &reason);

  Target target;
  DenseMap<OperationName, DictionaryAttr> defaultProperties;
  DenseSet<OperationName> warned, refused;
};

struct LowerPass : takt::impl::TaktLowerToUnitsBase<LowerPass> {
  using Base::Base;

  void getDependentDialects(DialectRegistry &registry) const override {
    Base::getDependentDialects(registry);
    registry
        .insert<arith::ArithDialect, memref::MemRefDialect, scf::SCFDialect>();
  }
  void runOnOperation() override;
  LogicalResult overrideClock(TargetOp targetOp);
};
} // namespace

/// The passes that lower `op`: upstream's, where they leave nothing behind.
static StringRef passesFor(Operation *op) {
  constexpr StringLiteral ours = "--takt-front-end";
  auto hasType = [&](auto isKind) {
    return any_of(op->getOperandTypes(), isKind) ||
           any_of(op->getResultTypes(), isKind);
  };
  auto isDynamic = [](Type type) {
    return isa<MemRefType>(type) && !cast<MemRefType>(type).hasStaticShape();
  };
  if (hasType(llvm::IsaPred<TensorType>))
    return ours;
  bool reduces = op->getNumResults() > 0;
  return llvm::StringSwitch<StringRef>(op->getName().getStringRef())
      .StartsWith("linalg.", hasType(isDynamic)
                                 ? "--convert-linalg-to-loops"
                                 : "--convert-linalg-to-affine-loops")
      .Case("scf.forall", "--scf-forall-to-for")
      .Case("scf.parallel",
            reduces ? StringRef(ours) : "--scf-parallel-for-to-nested-fors")
      .Case("affine.parallel",
            reduces ? StringRef(ours)
                    : "--lower-affine and --scf-parallel-for-to-nested-fors")
      .Cases({"cf.br", "cf.cond_br", "cf.switch"}, "--lift-cf-to-scf")
      .Case("memref.reshape", "--memref-expand")
      .Default(ours);
}

/// What would turn `op` into operations that can be scheduled.
static std::string remedyFor(Operation *op) {
  if (isFrontEndOp(op))
    return ("use optimize=true, or run " + passesFor(op) + " first").str();
  if (op->getName().getStringRef() == "func.call_indirect")
    return "run --canonicalize first, if the callee is known";
  return "";
}

void Lowering::refuse(Operation *op, const Twine &reason) {
  if (!refused.insert(op->getName()).second)
    return;
  InFlightDiagnostic error = emitError(op->getLoc())
                             << "cannot schedule '" << op->getName() << "'";
  if (std::string remedy = remedyFor(op); !remedy.empty())
    error << "; " << remedy;
  else
    error << ": " << reason;
}

/// The operation's properties, without those that have their default value.
Attribute Lowering::detailsOf(Operation *op) {
  Attribute properties = op->getPropertiesAsAttribute();
  auto table = dyn_cast_or_null<DictionaryAttr>(properties);
  if (!table)
    return properties;
  auto [defaults, isNew] = defaultProperties.try_emplace(op->getName());
  if (isNew) {
    OwningOpRef<Operation *> blank =
        Operation::create(OperationState(op->getLoc(), op->getName()));
    defaults->second = dyn_cast_or_null<DictionaryAttr>(
        blank.get()->getPropertiesAsAttribute());
  }
  NamedAttrList details;
  for (NamedAttribute property : table)
    if (!defaults->second ||
        defaults->second.get(property.getName()) != property.getValue())
      details.push_back(property);
  return details.empty() ? nullptr : details.getDictionary(op->getContext());
}

WalkResult Lowering::visit(Operation *op) {
  for (Region &region : op->getRegions())
    if (llvm::hasNItemsOrMore(region, 2)) {
      refuse(region.front().getTerminator(), "its region has several blocks");
      return WalkResult::skip();
    }
  if (op->getName().getStringRef() == "func.func" ||
      classify(op) != OpKind::Other)
    return WalkResult::advance();

  if (failed(checkSoftware(op, target))) {
    refused.insert(op->getName());
    return WalkResult::skip();
  }
  std::optional<StringRef> unit;
  if (op->getNumRegions() == 0 && !op->hasTrait<OpTrait::IsTerminator>())
    unit = target.findUnit(op->getName().getStringRef(), op);
  if (!unit) {
    refuse(op, op->getNumRegions()
                   ? Twine("its control flow is not known")
                   : "target '" + target.name() +
                         "' has no unit for it with these types");
    return WalkResult::skip();
  }
  if (target.isProcessor(*unit) && !runsInSoftware(op) &&
      warned.insert(op->getName()).second)
    emitWarning(op->getLoc())
        << "target '" << target.name() << "' has no unit for this '"
        << op->getName() << "'; it runs on the processor '" << *unit << "'";
  issueOn(op, *unit, detailsOf(op));
  return WalkResult::skip();
}

LogicalResult Lowering::run(ModuleOp module) {
  bindCalls(module, target);
  module.walk<WalkOrder::PreOrder>([&](FunctionOpInterface function) {
    auto lower = [&] {
      function->walk<WalkOrder::PreOrder>(
          [&](Operation *op) { return visit(op); });
    };
    if (function.isExternal())
      return WalkResult::skip();
    lower();
    if (refused.empty() && failed(issueIndexArithmetic(function, target)))
      lower();
    return WalkResult::skip();
  });
  return success(refused.empty());
}

LogicalResult LowerPass::overrideClock(TargetOp targetOp) {
  if (clockPeriod.empty())
    return success();
  double nanoseconds = 0;
  StringRef(clockPeriod).getAsDouble(nanoseconds);
  Attribute period = Builder(&getContext()).getF64FloatAttr(nanoseconds);
  if (getPicoseconds(period).value_or(0) == 0)
    return emitError(getOperation().getLoc())
           << "clock-period must be a number of nanoseconds above zero, but is "
              "'"
           << clockPeriod << "'";
  targetOp.setClockPeriodAttr(period);
  // All of a period that the user gives is for logic, on every target.
  targetOp->removeDiscardableAttr("clock_uncertainty");
  return success();
}

void LowerPass::runOnOperation() {
  ModuleOp module = getOperation();
  FailureOr<TargetOp> targetOp = installTarget(module, target);
  if (failed(targetOp) || failed(overrideClock(*targetOp)) ||
      failed(reportIdleParts(*targetOp, module)) || failed(liftIssues(module)))
    return signalPassFailure();
  eraseSchedule(module);
  restoreLags(module);
  Target device(*targetOp);
  approximateMath(module, device, module->hasAttr(attr::approximateMath));
  passMemoriesToCallees(module, device);
  if (failed(Lowering(*targetOp).run(module)) ||
      failed(Target::ofLowered(module)))
    signalPassFailure();
}
