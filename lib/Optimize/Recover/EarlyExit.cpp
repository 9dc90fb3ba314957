//===- EarlyExit.cpp - Ends a loop that has nothing left to do ------------===//

#include "Dependence/IndexExprs.h"
#include "Dependence/Polyhedra.h"
#include "Dialect/Attributes.h"
#include "Evaluate/Evaluate.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Recover/IdleIterations.h"
#include "Optimize/Recover/Recover.h"
#include "Optimize/Rewrites/Edits.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// A `while` loop steps its counter once more, and that must not wrap.
static bool canStepPastEnd(Operation *loop) {
  std::optional<int64_t> step = constantStepOf(loop);
  unsigned bits = bitWidthOf(counterOf(loop).getType());
  return step && bits <= 64 && !loop->hasAttr("unsignedCmp") &&
         IndexExprs().boundsOf(counterOf(loop)).high <=
             llvm::maxIntN(bits) - *step;
}

bool takt::fallsIdle(Operation *loop) {
  if (loop->getNumResults() == 0 ||
      llvm::any_of(ArrayRef<StringRef>{attr::unroll, attr::maxII, attr::minII},
                   [&](StringRef name) { return loop->hasAttr(name); }) ||
      !canStepPastEnd(loop))
    return false;
  std::optional<IdleTest> idle = writeIdleTest(loop);
  if (!idle)
    return false;
  for (Operation *op : reverse(idle->added))
    op->erase();
  return !isConstrained(bodyOf(loop)) && !isConstrained(*loop->getBlock());
}

/// The counter of a `while` loop is no affine dimension. Fails if a loop or a
/// branch needs it as one.
static bool dropAffineUses(Operation *loop) {
  WalkResult walk = loop->walk([](Operation *op) {
    bool isValid = llvm::all_of(mapsOf(op), [](const auto &use) {
      return llvm::all_of(use.second,
                          [](Value input) { return isValidDim(input); });
    });
    if (isValid || classify(op) == OpKind::Free)
      return WalkResult::advance();
    if (!isLoadOrStore(op))
      return WalkResult::interrupt();
    OpBuilder builder(op);
    replaceAccess(builder, op, accessedMemRef(op), subscriptsOf(builder, op));
    return WalkResult::advance();
  });
  return !walk.wasInterrupted();
}

/// Null if the target cannot add it.
static Value writeNextCounter(ImplicitLocOpBuilder &builder, Value counter,
                              int64_t step, const Target &target) {
  Type type = counter.getType();
  if (type.isIndex())
    return AffineApplyOp::create(builder, builder.getAffineDimExpr(0) + step,
                                 counter);
  return bindToUnit(
      arith::AddIOp::create(builder, counter,
                            arith::ConstantIntOp::create(builder, type, step),
                            arith::IntegerOverflowFlags::nsw),
      target);
}

/// The first block of the loop. Its last argument is the oldest of the flags.
static bool writeExitTest(ImplicitLocOpBuilder &builder, Value end,
                          bool whenIdle, const Target &target) {
  Block &block = *builder.getInsertionBlock();
  Value inRange =
      bindToUnit(arith::CmpIOp::create(builder, arith::CmpIPredicate::slt,
                                       block.getArgument(0), end),
                 target);
  if (!inRange)
    return false;
  Value flag = block.getArguments().back();
  Value goesOn = bindToUnit(
      whenIdle ? Value(arith::CmpIOp::create(builder, arith::CmpIPredicate::ugt,
                                             inRange, flag))
               : Value(arith::AndIOp::create(builder, inRange, flag)),
      target);
  if (goesOn)
    scf::ConditionOp::create(builder, goesOn, block.getArguments());
  return bool(goesOn);
}

Operation *takt::exitWhenIdle(Operation *loop, unsigned delay,
                              const Target &target) {
  std::optional<IdleTest> idle = writeIdleTest(loop);
  std::optional<int64_t> step = constantStepOf(loop);
  if (!idle || !step)
    return nullptr;
  ImplicitLocOpBuilder builder(loop->getLoc(), loop);
  auto [first, end] = writeBoundsOf(builder, loop);
  // The counter, what the loop carried, and the flags of earlier iterations.
  SmallVector<Value> inits = {first};
  llvm::append_range(inits,
                     loop->getOperands().take_back(loop->getNumResults()));
  inits.append(delay,
               arith::ConstantIntOp::create(builder, !idle->whenIdle, 1));
  auto types = llvm::to_vector(ValueRange(inits).getTypes());
  auto exiting = scf::WhileOp::create(builder, types, inits);
  builder.createBlock(&exiting.getBefore(), {}, types,
                      SmallVector<Location>(types.size(), loop->getLoc()));
  if (!writeExitTest(builder, end, idle->whenIdle, target))
    return nullptr;

  exiting.getAfter().takeBody(loop->getRegion(0));
  Block &body = *exiting.getAfterBody();
  Operation *yield = body.getTerminator();
  builder.setInsertionPoint(yield);
  SmallVector<Value> next = {
      writeNextCounter(builder, body.getArgument(0), *step, target)};
  if (!next.front())
    return nullptr;
  llvm::append_range(next, yield->getOperands());
  for (Value flag = idle->test; next.size() < inits.size();
       flag = body.addArgument(flag.getType(), loop->getLoc()))
    next.push_back(flag);
  scf::YieldOp::create(builder, yield->getLoc(), next);
  yield->erase();
  loop->replaceAllUsesWith(exiting.getResults().drop_front().drop_back(delay));
  for (NamedAttribute attribute : loop->getDiscardableAttrs())
    if (!llvm::is_contained<StringRef>({attr::flatten, attr::overlap},
                                       attribute.getName()))
      exiting->setDiscardableAttr(attribute.getName(), attribute.getValue());
  loop->erase();
  return dropAffineUses(exiting) ? exiting.getOperation() : nullptr;
}

void takt::forEachIdlingLoop(func::FuncOp function,
                             function_ref<void(Operation *)> replace) {
  auto visit = [&](auto &self, Block &block) -> void {
    for (Operation *loop : loopsIn(block))
      if (fallsIdle(loop))
        replace(loop);
    for (Operation &op : block)
      for (Region &region : op.getRegions())
        for (Block &inner : region)
          self(self, inner);
  };
  visit(visit, function.front());
}
