//===- Order.cpp - Orders a block so that its nests can overlap -----------===//

#include "Optimize/Fusion/Steps.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;

namespace takt::fusion {

static bool dependsOnAny(Stages &stages, Operation *op,
                         ArrayRef<Operation *> earlier) {
  return earlier.size() > mostNeighbors ||
         llvm::any_of(earlier, [&](Operation *other) {
           return stages.dependsOn(stages.of(op), stages.of(other));
         });
}

/// Moves ahead of `first` what needs nothing that lies between.
static void hoistScalars(Stages &stages, Operation *first, Operation *last) {
  llvm::SetVector<Operation *> passed;
  for (Operation *next, *op = first; op != last; op = next) {
    next = op->getNextNode();
    if (isa<memref::DeallocOp>(op)) {
      op->moveAfter(last);
      continue;
    }
    // In a region, the order of the work decides how often it is loaded.
    bool stays = op->getNumRegions() > 0 ||
                 (isa<IssueOp>(op) && stages.target.hasRegion()) ||
                 llvm::any_of(op->getOperands(), [&](Value operand) {
                   return passed.contains(operand.getDefiningOp());
                 });
    if (!stays &&
        (isa<memref::AllocOp, memref::AllocaOp>(op) || isHarmless(op) ||
         !dependsOnAny(stages, op, passed.getArrayRef())))
      op->moveBefore(first);
    else
      passed.insert(op);
  }
}

void closeGaps(Stages &stages) {
  SmallVector<Operation *> loops = loopsIn(stages.block);
  if (loops.size() < 2)
    return;
  hoistScalars(stages, loops.front(), loops.back());
  // What is left uses the loop before it, and may wait for one that does not.
  for (auto [before, loop] : llvm::zip(loops, llvm::drop_begin(loops))) {
    SmallVector<Operation *> passed;
    for (Operation *op = before; op != loop; op = op->getNextNode())
      passed.push_back(op);
    if (passed.size() > 1 && !stages.target.hasRegion() &&
        !dependsOnAny(stages, loop, passed))
      loop->moveAfter(before);
  }
  stages.forgetAll();
}

/// `run` is a sequence of loops with nothing between them.
static void gatherRun(Stages &stages, ArrayRef<Operation *> run,
                      const FusionPolicy &policy) {
  SmallVector<Operation *> order;
  for (Operation *loop : run) {
    auto needed = llvm::find_if(llvm::reverse(order), [&](Operation *earlier) {
      return dependsOnAny(stages, loop, earlier);
    });
    order.insert(needed == order.rend() ? order.end() : needed.base(), loop);
  }
  if (llvm::equal(order, run) ||
      !policy.accepts({FusionKind::Order, run, order}))
    return;
  for (auto [before, loop] : llvm::zip(order, llvm::drop_begin(order)))
    loop->moveAfter(before);
  stages.notes.push_back({run.front()->getLoc(),
                          "reordered the nests from here on, so that "
                          "independent chains of them run side by side"});
}

void gatherChains(Stages &stages, const FusionPolicy &policy) {
  std::vector<SmallVector<Operation *>> runs;
  for (Operation *loop : loopsIn(stages.block)) {
    if (runs.empty() || runs.back().back() != loop->getPrevNode() ||
        runs.back().size() == mostNeighbors)
      runs.emplace_back();
    runs.back().push_back(loop);
  }
  for (ArrayRef<Operation *> run : runs)
    gatherRun(stages, run, policy);
}

} // namespace takt::fusion
