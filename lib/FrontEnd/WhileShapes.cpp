//===- WhileShapes.cpp - Counts the while loops that C front ends write ---===//

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "FrontEnd/FrontEnd.h"
#include "FrontEnd/Induction.h"
#include "FrontEnd/Lowerings.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/Matchers.h"
#include "mlir/IR/PatternMatch.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// The narrow value of which `wide` is an extension, or null.
static Value beforeExtension(Value wide) {
  Operation *op = wide.getDefiningOp();
  return isa_and_nonnull<arith::ExtSIOp, arith::ExtUIOp>(op) ? op->getOperand(0)
                                                             : Value();
}

/// C adds a `char` or a `short` as an `int`, and cuts the sum.
static void narrowIncrement(arith::TruncIOp cut) {
  auto sum = cut.getIn().getDefiningOp<arith::AddIOp>();
  Value narrow = sum ? beforeExtension(sum.getLhs()) : Value();
  APInt step;
  if (!narrow || narrow.getType() != cut.getType() ||
      !matchPattern(sum.getRhs(), m_ConstantInt(&step)))
    return;
  ImplicitLocOpBuilder builder(sum.getLoc(), cut);
  Value amount = arith::ConstantIntOp::create(
      builder, cut.getType(), step.trunc(widthOf(cut.getType())));
  cut.replaceAllUsesWith(
      arith::AddIOp::create(builder, narrow, amount).getResult());
}

/// It also compares them as an `int`.
static void narrowTest(arith::CmpIOp test) {
  Value narrow = beforeExtension(test.getLhs());
  APInt bound;
  if (!narrow || !matchPattern(test.getRhs(), m_ConstantInt(&bound)))
    return;
  unsigned bits = widthOf(narrow.getType());
  bool isSigned = isa<arith::ExtSIOp>(test.getLhs().getDefiningOp());
  if (isSigned ? !bound.isSignedIntN(bits) : !bound.isIntN(bits))
    return;
  std::string name = stringifyEnum(test.getPredicate()).str();
  if (!isSigned && name.front() == 's')
    name.front() = 'u';
  ImplicitLocOpBuilder builder(test.getLoc(), test);
  test.setPredicate(
      arith::symbolizeCmpIPredicate(name).value_or(test.getPredicate()));
  test->setOperands(
      {narrow, arith::ConstantIntOp::create(builder, narrow.getType(),
                                            bound.trunc(bits))});
}

/// Tests `!(i >= n)` and `(int)(i < n) != 0` become `i < n`.
static void unwrapTest(scf::ConditionOp end) {
  Value goesOn = end.getCondition();
  Operation *op = goesOn.getDefiningOp();
  if (auto negation = dyn_cast_or_null<arith::XOrIOp>(op)) {
    auto test = negation.getLhs().getDefiningOp<arith::CmpIOp>();
    if (!test || !matchPattern(negation.getRhs(), m_One()))
      return;
    ImplicitLocOpBuilder builder(test.getLoc(), negation);
    negation.replaceAllUsesWith(
        arith::CmpIOp::create(builder,
                              arith::invertPredicate(test.getPredicate()),
                              test.getLhs(), test.getRhs())
            .getResult());
  } else if (auto test = dyn_cast_or_null<arith::CmpIOp>(op)) {
    Value truth = beforeExtension(test.getLhs());
    if (truth && truth.getType().isInteger(1) &&
        test.getPredicate() == arith::CmpIPredicate::ne &&
        matchPattern(test.getRhs(), m_Zero()))
      goesOn.replaceAllUsesWith(truth);
  }
}

/// Polygeist puts the body into the first block, under the loop's condition.
/// This moves it to the second.
static void moveBodyBehindTest(scf::WhileOp loop) {
  scf::ConditionOp end = loop.getConditionOp();
  auto branch = dyn_cast_or_null<scf::IfOp>(end->getPrevNode());
  if (!branch || branch.getCondition() != end.getCondition() ||
      (branch.elseBlock() && !branch.elseBlock()->without_terminator().empty()))
    return;
  Block &before = *loop.getBeforeBody(), &after = *loop.getAfterBody();
  // The second block gets all values of the first, and the results stay.
  SmallVector<Value> passed, inBody;
  for (Value value : end.getArgs()) {
    bool isOwn = value.getDefiningOp() == branch;
    unsigned at = isOwn ? cast<OpResult>(value).getResultNumber() : 0;
    passed.push_back(isOwn ? branch.elseYield().getOperand(at) : value);
    inBody.push_back(isOwn ? branch.thenYield().getOperand(at) : value);
  }
  for (auto [argument, value] : llvm::zip_equal(after.getArguments(), inBody))
    argument.replaceAllUsesWith(value);
  Block &body = *branch.thenBlock();
  after.getOperations().splice(after.begin(), body.getOperations(),
                               body.begin(), std::prev(body.end()));
  end.getArgsMutable().assign(passed);
  branch.erase();
  auto pass = [&](Value value) {
    auto isInBody = [&](OpOperand &use) {
      return loop.getAfter().isAncestor(use.getOwner()->getParentRegion());
    };
    if (none_of(value.getUses(), isInBody))
      return;
    end.getArgsMutable().append(value);
    value.replaceUsesWithIf(after.addArgument(value.getType(), value.getLoc()),
                            isInBody);
  };
  llvm::for_each(before.getArguments(), pass);
  for (Operation &op : make_early_inc_range(before)) {
    if (op.hasTrait<OpTrait::ConstantLike>())
      op.moveBefore(loop);
    else
      llvm::for_each(op.getResults(), pass);
  }
}

static bool isLocalScalar(Value cell) {
  auto allocation = cell.getDefiningOp<memref::AllocaOp>();
  return allocation && allocation.getType().hasStaticShape() &&
         allocation.getType().getNumElements() == 1 &&
         llvm::all_of(cell.getUsers(), [&](Operation *user) {
           return isLoadOrStore(user) && accessedMemRef(user) == cell;
         });
}

static SmallVector<Operation *> accessesToCellIn(Operation *root, Value cell,
                                                 OpKind kind) {
  return llvm::filter_to_vector(cell.getUsers(), [&](Operation *user) {
    return classify(user) == kind && root->isAncestor(user);
  });
}

/// What `cell` holds when `op` starts, if one store surely tells; else null.
static Value storedBefore(Operation *op, Value cell) {
  while (op != cell.getDefiningOp()) {
    Operation *previous = op->getPrevNode();
    op = previous ? previous : op->getParentOp();
    if (!previous && isa<scf::ExecuteRegionOp, scf::IfOp>(op))
      continue;
    SmallVector<Operation *> stores = accessesToCellIn(op, cell, OpKind::Store);
    if (!stores.empty() || op->getParentRegion()->getBlocks().size() > 1)
      return is_contained(stores, op) ? op->getOperand(0) : Value();
  }
  return nullptr;
}

/// A counter or a bound may be a variable in memory. The loop then carries its
/// value too, and no longer loads it. The stores stay.
static void carryCell(scf::WhileOp loop, Value cell) {
  Block &body = *loop.getAfterBody();
  SmallVector<Operation *> stores = accessesToCellIn(loop, cell, OpKind::Store);
  Value start = storedBefore(loop, cell);
  if (!start || stores.size() > 1 ||
      (!stores.empty() && stores.front()->getBlock() != &body))
    return;
  Value inTest = start, inBody = start;
  if (!stores.empty()) {
    loop.getInitsMutable().append(start);
    inTest = loop.getBeforeBody()->addArgument(start.getType(), cell.getLoc());
    loop.getConditionOp().getArgsMutable().append(inTest);
    inBody = body.addArgument(start.getType(), cell.getLoc());
    loop.getYieldOp().getResultsMutable().append(stores.front()->getOperand(0));
  }
  for (Operation *load : accessesToCellIn(loop, cell, OpKind::Load)) {
    Operation *holder = body.findAncestorOpInBlock(*load);
    Value value = holder ? inBody : inTest;
    if (holder && !stores.empty() && stores.front()->isBeforeInBlock(holder))
      value = stores.front()->getOperand(0);
    load->getResult(0).replaceAllUsesWith(value);
    load->erase();
  }
}

/// Puts `loop` into the shape that `findInduction` knows. It may then pass more
/// values to its body than it has results, and must be counted or dropped.
static void normalizeWhile(scf::WhileOp loop) {
  SetVector<Value> cells;
  for (Operation &op : *loop.getBeforeBody())
    if (classify(&op) == OpKind::Load && isLocalScalar(accessedMemRef(&op)) &&
        loop.isDefinedOutsideOfLoop(accessedMemRef(&op)))
      cells.insert(accessedMemRef(&op));
  for (Value cell : cells)
    carryCell(loop, cell);
  unwrapTest(loop.getConditionOp());
  if (auto test =
          loop.getConditionOp().getCondition().getDefiningOp<arith::CmpIOp>();
      test && loop->isAncestor(test))
    narrowTest(test);
  loop.walk([](Operation *op) {
    if (auto sum = dyn_cast<arith::AddIOp>(op);
        sum && matchPattern(sum.getLhs(), m_Constant()))
      sum->setOperands({sum.getRhs(), sum.getLhs()});
    else if (auto cut = dyn_cast<arith::TruncIOp>(op))
      narrowIncrement(cut);
  });
  moveBodyBehindTest(loop);
  // A bound or a step may be carried, but never changed.
  for (auto [argument, init, next] :
       llvm::zip_equal(loop.getBeforeArguments(), loop.getInits(),
                       loop.getYieldOp().getOperands()))
    if (auto passed = dyn_cast<BlockArgument>(next);
        passed && passed.getOwner() == loop.getAfterBody() &&
        loop.getConditionOp().getArgs()[passed.getArgNumber()] == argument) {
      argument.replaceAllUsesWith(init);
      passed.replaceAllUsesWith(init);
    }
}

/// Drops what `loop` carries for nothing, which is mostly its old counter.
static void dropUnusedCarried(scf::ForOp loop) {
  eraseDeadOps(loop);
  llvm::BitVector unused(loop.getNumResults());
  for (auto [number, argument] : enumerate(loop.getRegionIterArgs()))
    unused[number] = argument.use_empty() && loop.getResult(number).use_empty();
  for (unsigned number = unused.size(); number-- > 0;)
    if (unused[number]) {
      loop.getBody()->getTerminator()->eraseOperand(number);
      loop.getBody()->eraseArgument(number + 1);
      loop.getInitArgsMutable().erase(number);
    }
  eraseDeadOps(loop);
  IRRewriter(loop).eraseOpResults(loop, unused);
}

/// Constraints speak of the operations of a block as they are.
static bool isPinned(scf::WhileOp loop) {
  auto hasConstraint = [](Operation *op) {
    return isa<LagOp>(op) || hasTimingConstraint(op) ||
           op->hasAttr(attr::distance);
  };
  return llvm::any_of(make_pointer_range(*loop->getBlock()), hasConstraint) ||
         loop->walk([&](Operation *op) {
               return WalkResult(failure(hasConstraint(op)));
             })
             .wasInterrupted();
}

/// Works on a copy, so that a loop that does not count stays as written.
static bool count(scf::WhileOp loop) {
  OpBuilder builder(loop);
  auto scope = scf::ExecuteRegionOp::create(builder, loop.getLoc(),
                                            loop.getResultTypes());
  Block *block = builder.createBlock(&scope.getRegion());
  auto copy = cast<scf::WhileOp>(builder.clone(*loop));
  auto yield = scf::YieldOp::create(builder, loop.getLoc(), copy.getResults());
  normalizeWhile(copy);
  scf::ForOp counted = makeForLoop(copy);
  if (counted) {
    counted->setDiscardableAttrs(loop->getDiscardableAttrDictionary());
    for (auto [result, value] :
         llvm::zip_equal(loop.getResults(), yield.getOperands()))
      result.replaceAllUsesWith(value);
    yield.erase();
    auto made = llvm::to_vector(make_pointer_range(*block));
    loop->getBlock()->getOperations().splice(loop->getIterator(),
                                             block->getOperations());
    loop.erase();
    for (Operation *op : reverse(made))
      if (op == counted)
        dropUnusedCarried(counted);
      else if (isOpTriviallyDead(op))
        op->erase();
  }
  scope.erase();
  return bool(counted);
}

/// Outer loops come first, since the bounds of inner ones use their counters.
void takt::countWhileLoops(Operation *root,
                           function_ref<void(Location)> counted) {
  for (Region &region : root->getRegions()) {
    for (scf::WhileOp loop : to_vector(region.getOps<scf::WhileOp>()))
      if (Location location = loop.getLoc(); !isPinned(loop) && count(loop))
        counted(location);
    for (Operation &nested : region.getOps())
      countWhileLoops(&nested, counted);
  }
}
