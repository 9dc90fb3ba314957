//===- Approximations.cpp - Sums and products for exp, log and kin --------===//

#include "FrontEnd/Approximations.h"

#include "Dialect/Attributes.h"
#include "Target/Target.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "mlir/Dialect/Math/Transforms/Passes.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/Transforms/GreedyPatternRewriteDriver.h"

#include <numbers>

using namespace mlir;
using namespace takt;

static bool isTranscendental(Operation *op) {
  return isa<math::AcosOp, math::AcoshOp, math::AsinOp, math::AsinhOp,
             math::AtanOp, math::AtanhOp, math::Atan2Op, math::CbrtOp,
             math::CosOp, math::CoshOp, math::ErfOp, math::ErfcOp, math::ExpOp,
             math::Exp2Op, math::ExpM1Op, math::LogOp, math::Log10Op,
             math::Log1pOp, math::Log2Op, math::PowFOp, math::SinOp,
             math::SincosOp, math::SinhOp, math::TanOp, math::TanhOp>(op) &&
         isa<FloatType>(op->getResult(0).getType());
}

/// Few targets have a fused unit, and all have these two.
static LogicalResult splitFma(math::FmaOp op, PatternRewriter &rewriter) {
  rewriter.replaceOpWithNewOp<arith::AddFOp>(
      op, arith::MulFOp::create(rewriter, op.getLoc(), op.getA(), op.getB()),
      op.getC());
  return success();
}

static LogicalResult splitSinCos(math::SincosOp op, PatternRewriter &rewriter) {
  Value sine = math::SinOp::create(rewriter, op.getLoc(), op.getOperand());
  Value cosine = math::CosOp::create(rewriter, op.getLoc(), op.getOperand());
  rewriter.replaceOp(op, {sine, cosine});
  return success();
}

static LogicalResult scaleLog(math::Log10Op op, PatternRewriter &rewriter) {
  Value factor = arith::ConstantOp::create(
      rewriter, op.getLoc(),
      rewriter.getFloatAttr(op.getType(), std::numbers::log10e));
  rewriter.replaceOpWithNewOp<arith::MulFOp>(
      op, math::LogOp::create(rewriter, op.getLoc(), op.getOperand()), factor);
  return success();
}

/// A function without a symbol table, whose body computes what `op` does.
static OwningOpRef<func::FuncOp> approximationOf(Operation *op) {
  MLIRContext *context = op->getContext();
  OwningOpRef<func::FuncOp> function = func::FuncOp::create(
      op->getLoc(), "approximation",
      FunctionType::get(context, op->getOperandTypes(), op->getResultTypes()));
  auto builder = OpBuilder::atBlockEnd(function->addEntryBlock());
  Operation *copy = builder.clone(*op);
  copy->setOperands(function->getArguments());
  func::ReturnOp::create(builder, op->getLoc(), copy->getResults());

  RewritePatternSet patterns(context);
  auto allButRoots = [](StringRef name) { return !name.ends_with("rsqrt"); };
  populateMathF32ExpansionPatterns(patterns, allButRoots);
  populateMathPolynomialApproximationPatterns(patterns, allButRoots);
  math::populateExpansionPatterns(patterns, {"acosh", "asinh", "atanh", "cosh",
                                             "exp2", "powf", "sinh", "tan"});
  patterns.add(splitFma).add(splitSinCos).add(scaleLog);
  std::ignore = applyPatternsGreedily(*function, std::move(patterns));
  return function;
}

/// Empty if the target runs all of `steps` in its fabric.
static std::string whyNotApproximated(Block &steps, const Target &target) {
  if (target.isLogarithmic())
    return "the approximations need IEEE numbers";
  for (Operation &step : steps) {
    if (isTranscendental(&step))
      return "MLIR has no approximation for its type";
    StringRef name = step.getName().getStringRef();
    if (classify(&step) != OpKind::Other)
      continue;
    if (std::optional<StringRef> unit = target.findUnit(name, &step);
        !unit || target.isProcessor(*unit) || !target.fitsClock(*unit))
      return "that needs a unit for '" + name.str() + "'";
  }
  return "";
}

static bool wantsApproximation(Operation *op, const Target &target, bool all) {
  if (!isTranscendental(op) || runsInSoftware(op))
    return false;
  if (std::optional<StringRef> name =
          target.findUnit(op->getName().getStringRef(), op))
    if (UnitOp unit = target.unitNamed(*name); unit && unit.getModule())
      return false;
  return all ||
         arith::bitEnumContainsAll(cast<arith::ArithFastMathInterface>(op)
                                       .getFastMathFlagsAttr()
                                       .getValue(),
                                   arith::FastMathFlags::afn);
}

static void replaceBy(Block &steps, Operation *op) {
  OpBuilder builder(op);
  IRMapping values;
  values.map(steps.getArguments(), op->getOperands());
  for (Operation &step : steps.without_terminator())
    builder.clone(step, values)->setLoc(op->getLoc());
  for (auto [result, value] :
       llvm::zip_equal(op->getResults(), steps.back().getOperands()))
    result.replaceAllUsesWith(values.lookup(value));
  op->erase();
}

void takt::approximateMath(ModuleOp module, const Target &target, bool all) {
  struct Approximation {
    OwningOpRef<func::FuncOp> function;
    std::string whyNot;
  };
  DenseMap<std::pair<OperationName, Type>, Approximation> known;
  module.walk([&](Operation *op) {
    if (!wantsApproximation(op, target, all))
      return;
    auto [entry, isNew] =
        known.try_emplace({op->getName(), op->getResult(0).getType()});
    auto &[function, whyNot] = entry->second;
    if (isNew) {
      function = approximationOf(op);
      whyNot = whyNotApproximated(function->front(), target);
    }
    bool isConstrained = hasTimingConstraint(op);
    if (whyNot.empty() && !isConstrained)
      return replaceBy(function->front(), op);
    // `afn` only permits, but the option asks.
    if (all && (isNew || isConstrained))
      emitWarning(op->getLoc())
          << "this '" << op->getName() << "' is not approximated: "
          << (whyNot.empty() ? "it has a name or a timing constraint" : whyNot);
  });
}
