//===- Legality.cpp - What rewrites must leave where it is ----------------===//

#include "Optimize/Legality.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Evaluate/IndexBases.h"
#include "Optimize/Loops.h"

#include "mlir/Interfaces/SideEffectInterfaces.h"

using namespace mlir;
using namespace takt;

/// A limit on an innermost loop's interval can follow its operations to new
/// loops, and a permission can be given again. Other directives cannot.
static bool hasDirective(Operation *loop) {
  for (StringRef name : {attr::pipeline, attr::flatten, attr::overlap})
    if (isRefused(loop, name))
      return true;
  return (loop->hasAttr(attr::maxII) || loop->hasAttr(attr::minII)) &&
         holdsLoop(loop);
}

bool takt::isConstraint(Operation *op) {
  return isa<LagOp>(op) || hasTimingConstraint(op) ||
         op->hasAttr(attr::distance);
}

bool ConstrainedBlocks::contains(Block *block) {
  if (auto entry = known.find(block); entry != known.end())
    return entry->second;
  Operation *holder = block->getParentOp();
  // A branch in a pipeline shares the timeline of its loop.
  bool inherits =
      isPredicable(holder)
          ? contains(holder->getBlock())
          : isFor(holder) && (hasDirective(holder) || isConstraint(holder));
  return known[block] =
             inherits || any_of(llvm::make_pointer_range(*block), isConstraint);
}

bool takt::isConstrained(Block &block) {
  return ConstrainedBlocks().contains(&block);
}

static bool isBarrier(Operation *op) {
  if (isConstraint(op) || op->hasAttr(attr::bank) ||
      op->hasAttr(attr::memory) || op->hasAttr(attr::partition))
    return true;
  auto isMemRef = llvm::IsaPred<BaseMemRefType>;
  switch (classify(op)) {
  case OpKind::For:
    return hasDirective(op);
  case OpKind::Issue:
    return cast<IssueOp>(op).getOrdered() ||
           any_of(op->getOperandTypes(), isMemRef);
  case OpKind::Load:
  case OpKind::Store:
    return isMemRef(
        cast<MemRefType>(accessedMemRef(op).getType()).getElementType());
  case OpKind::Free:
    return isAssertion(op) || hasEffect<MemoryEffects::Allocate>(op) ||
           hasEffect<MemoryEffects::Free>(op);
  case OpKind::Branch:
    return !isIfElse(op);
  default:
    return classify(op) != OpKind::Terminator;
  }
}

Operation *takt::findBarrier(Operation *loop) {
  Operation *barrier = nullptr;
  loop->walk<WalkOrder::PreOrder>([&](Operation *op) {
    barrier = isBarrier(op) ? op : nullptr;
    return WalkResult(failure(barrier));
  });
  return barrier;
}

Memories takt::memoriesAround(Block &block, const Memories &memories) {
  return memories.refreshed(block.getParent()->getParentOfType<func::FuncOp>());
}

bool takt::dividesByUnknown(AffineExpr expr) {
  auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
  if (!binary)
    return false;
  bool divides = expr.getKind() != AffineExprKind::Add &&
                 expr.getKind() != AffineExprKind::Mul;
  return (divides && !isa<AffineConstantExpr>(binary.getRHS())) ||
         dividesByUnknown(binary.getLHS()) || dividesByUnknown(binary.getRHS());
}

bool takt::isHarmless(Operation *op) {
  if (hasTimingConstraint(op))
    return false;
  if (isa<IssueOp>(op))
    return isPure(op);
  if (auto map = op->getAttrOfType<AffineMapAttr>("map");
      map && !all_of(map.getValue().getResults(),
                     [](AffineExpr expr) { return expr.isPureAffine(); }))
    return false;
  if (hasBasis(op) && any_of(basisExprsOf(op), dividesByUnknown))
    return false;
  // A view may lie out of bounds where the program would not have made it.
  return classify(op) == OpKind::Free && isPure(op) &&
         (op->getNumOperands() == 0 ||
          none_of(op->getResultTypes(), llvm::IsaPred<BaseMemRefType>));
}
