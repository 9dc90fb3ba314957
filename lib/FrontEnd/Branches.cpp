//===- Branches.cpp - From branches to structured control flow ------------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Conversion/ControlFlowToSCF/ControlFlowToSCF.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Pass/Pass.h"
#include "mlir/Transforms/Passes.h"
#include "mlir/Transforms/RegionUtils.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

static bool isOppositeOf(Operation *op, Value condition) {
  if (auto negation = dyn_cast_or_null<arith::XOrIOp>(op))
    return negation.getLhs() == condition &&
           matchPattern(negation.getRhs(), m_One());
  auto test = dyn_cast_or_null<arith::CmpIOp>(op);
  auto other = condition.getDefiningOp<arith::CmpIOp>();
  return test && other &&
         llvm::equal(test.getOperands(), other.getOperands()) &&
         test.getPredicate() == arith::invertPredicate(other.getPredicate());
}

/// A loop that leaves when its test holds has its body in an `else`, where
/// upstream does not look for it.
static void invertExitBranches(scf::WhileOp loop) {
  Value goesOn = loop.getConditionOp().getCondition();
  Operation *test = goesOn.getDefiningOp();
  for (scf::IfOp branch :
       to_vector(loop.getBeforeBody()->getOps<scf::IfOp>())) {
    if (!branch.elseBlock() || !isOppositeOf(test, branch.getCondition()))
      continue;
    if (test->getBlock() == branch->getBlock() && branch->isBeforeInBlock(test))
      test->moveBefore(branch);
    branch.getConditionMutable().assign(goesOn);
    Region body;
    body.takeBody(branch.getElseRegion());
    branch.getElseRegion().takeBody(branch.getThenRegion());
    branch.getThenRegion().takeBody(body);
  }
}

LogicalResult frontend::liftBranches(ModuleOp module, Ops ops) {
  for (Operation *function : functionsOf(ops)) {
    IRRewriter rewriter(function);
    std::ignore = eraseUnreachableBlocks(rewriter, function->getRegions());
    // C front ends keep counters in memory. Attributes on accesses need those.
    WalkResult marks = function->walk([](Operation *op) {
      return WalkResult(failure(KeptAttributes::isMarked(op)));
    });
    if (!marks.wasInterrupted() && failed(runPass(createMem2Reg(), function)))
      return failure();
    if (failed(runPass(createLiftControlFlowToSCFPass(), function)) ||
        failed(runPass(createCanonicalizerPass(), function)))
      return failure();
    function->walk(invertExitBranches);
    if (failed(runPass(createCanonicalizerPass(), function)))
      return failure();
    makeForLoops(function);
    // This drops the values that are carried for nothing.
    eraseDeadOps(function);
    SmallVector<Operation *> loops;
    function->walk([&](scf::ForOp loop) { loops.push_back(loop); });
    RewritePatternSet patterns(module.getContext());
    scf::ForOp::getCanonicalizationPatterns(patterns, module.getContext());
    rewriteOnly(loops, std::move(patterns));
    eraseDeadOps(function);
  }
  return success();
}
