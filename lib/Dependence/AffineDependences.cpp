//===- AffineDependences.cpp - Asks MLIR's affine analysis ----------------===//

#include "Dependence/AffineDependences.h"

#include "Dialect/OpKinds.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/Analysis/AffineAnalysis.h"
#include "mlir/Dialect/Affine/Analysis/AffineStructures.h"
#include "mlir/Dialect/Affine/Analysis/Utils.h"
#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// An induction variable, a value of the whole function, or an affine function
/// of those. The analysis would take anything else for a fixed symbol.
static bool isPlain(Value value, unsigned depth = 0) {
  constexpr unsigned deepest = 8;
  Operation *op = value.getDefiningOp();
  if (auto apply = dyn_cast_or_null<AffineApplyOp>(op))
    return depth < deepest && apply.getMap().getResult(0).isPureAffine() &&
           llvm::all_of(
               op->getOperands(),
               [&](Value input) { return isPlain(input, depth + 1); });
  return isAffineForInductionVar(value) || isTopLevelValue(value) ||
         (op && op->hasTrait<OpTrait::ConstantLike>());
}

static bool arePlain(ValueRange operands, ArrayRef<AffineExpr> exprs) {
  return llvm::all_of(operands, [](Value value) { return isPlain(value); }) &&
         all_of(exprs, [](AffineExpr expr) { return expr.isPureAffine(); });
}

static bool isUnderstood(Operation *access) {
  AffineMap map = accessMap(access);
  if (!map || !arePlain(accessIndices(access), map.getResults()))
    return false;
  for (Region *region = access->getParentRegion(); region;
       region = region->getParentRegion()) {
    Operation *parent = region->getParentOp();
    // The analysis applies a condition to its `else` side as well.
    if (auto branch = dyn_cast<AffineIfOp>(parent);
        branch && (region == &branch.getElseRegion() ||
                   !arePlain(branch.getOperands(),
                             branch.getIntegerSet().getConstraints())))
      return false;
    if (auto loop = dyn_cast<AffineForOp>(parent);
        loop && !(arePlain(loop.getLowerBoundOperands(),
                           loop.getLowerBoundMap().getResults()) &&
                  arePlain(loop.getUpperBoundOperands(),
                           loop.getUpperBoundMap().getResults())))
      return false;
  }
  return true;
}

bool AffineDependences::canAsk(Operation *first, Operation *second) {
  if (questionsLeft == 0 || !isUnderstood(first) || !isUnderstood(second) ||
      accessedMemRef(first) != accessedMemRef(second))
    return false;
  --questionsLeft;
  return true;
}

bool AffineDependences::areApart(Operation *first, Operation *second) {
  // Across blocks, it reports no dependence unless `first` dominates.
  return first->getBlock() == second->getBlock() && canAsk(first, second) &&
         noDependence(checkMemrefAccessDependence(MemRefAccess(first),
                                                  MemRefAccess(second),
                                                  getNestingDepth(first) + 1));
}

std::optional<int64_t> AffineDependences::leastDistance(Operation *loop,
                                                        Operation *earlier,
                                                        Operation *later) {
  auto affineLoop = dyn_cast<AffineForOp>(loop);
  if (!affineLoop || !canAsk(earlier, later) ||
      !affineLoop.isDefinedOutsideOfLoop(accessedMemRef(earlier)))
    return 1;
  FlatAffineValueConstraints constraints;
  SmallVector<DependenceComponent, 2> components;
  DependenceResult result = checkMemrefAccessDependence(
      MemRefAccess(earlier), MemRefAccess(later), getNestingDepth(loop) + 1,
      &constraints, &components);
  if (noDependence(result))
    return std::nullopt;
  if (!hasDependence(result) || components.empty() ||
      components.back().op != loop)
    return 1;
  // Components count steps of the induction variable, not iterations.
  return std::max<int64_t>(
      1, ceilDiv(components.back().lb.value_or(1), affineLoop.getStepAsInt()));
}
