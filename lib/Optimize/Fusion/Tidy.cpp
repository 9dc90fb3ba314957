//===- Tidy.cpp - Clears away what hides producers from consumers ---------===//

#include "Dependence/ViewPlaces.h"
#include "Dialect/Nests.h"
#include "Optimize/Fusion/Steps.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/Matchers.h"
#include "mlir/IR/PatternMatch.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

static void eraseTrueAssertions(Block &block) {
  ConstrainedBlocks constrained;
  block.walk([&](Operation *op) {
    if (isAssertion(op) && matchPattern(op->getOperand(0), m_One()) &&
        !constrained.contains(op->getBlock()))
      op->erase();
  });
}

static void unwrapSingleIterations(Operation *root) {
  Block *block = root->getBlock();
  root->walk([&](AffineForOp loop) {
    std::optional<Interval> range = rangeOf(loop.getInductionVar());
    if (!range || range->size() != 1)
      return;
    IRRewriter rewriter(loop.getContext());
    rewriter.setInsertionPointToStart(block);
    SmallVector<Value> arguments = {
        arith::ConstantIndexOp::create(rewriter, loop.getLoc(), range->first)};
    llvm::append_range(arguments, loop.getInits());
    Operation *yield = loop.getBody()->getTerminator();
    rewriter.inlineBlockBefore(loop.getBody(), loop, arguments);
    rewriter.replaceOp(loop, yield->getOperands());
    yield->erase();
  });
}

/// Subscripts of a collapsed view need quotients in its source, but those of an
/// expanded one do not. So the array gets the collapsed shape.
static void allocateCollapsed(memref::CollapseShapeOp view) {
  auto old = view.getSrc().getDefiningOp<memref::AllocOp>();
  auto longAxes = [](MemRefType type) {
    return type.getRank() - llvm::count(type.getShape(), 1);
  };
  if (!old || !isLocal(old) || !old.getType().hasStaticShape() ||
      old->getBlock() != view->getBlock() ||
      longAxes(view.getType()) == longAxes(old.getType()) ||
      llvm::none_of(view->getUsers(), isLoadOrStore) ||
      !llvm::all_of(old->getUsers(), [](Operation *user) {
        return isLoadOrStore(user) ||
               isa<memref::DeallocOp, memref::CollapseShapeOp,
                   memref::ExpandShapeOp>(user);
      }))
    return;
  OpBuilder builder(old);
  Value array = memref::AllocOp::create(builder, old.getLoc(), view.getType(),
                                        old.getAlignmentAttr());
  Value expanded =
      memref::ExpandShapeOp::create(builder, old.getLoc(), old.getType(), array,
                                    view.getReassociationIndices());
  view.replaceAllUsesWith(array);
  view.erase();
  for (OpOperand &use : llvm::make_early_inc_range(old->getUses()))
    use.set(isa<memref::DeallocOp>(use.getOwner()) ? array : expanded);
  old.erase();
}

static void indexBehindViews(Operation *access) {
  if (!accessMap(access) ||
      sourceBehind(accessedMemRef(access)) == accessedMemRef(access))
    return;
  Place place = placeOf(access, /*behindViews=*/true);
  std::optional<Sums> sums = sumsOf(place.map, place.operands);
  if (!sums)
    return;
  SmallVector<Value> operands;
  AffineMap map = mapOf(*sums, operands, access->getContext());
  if (!llvm::all_of(operands, [](Value value) { return isValidDim(value); }))
    return;
  operands.insert(operands.begin(), place.memref);
  unsigned first = isStore(access) ? 1 : 0;
  access->setOperands(first, access->getNumOperands() - first, operands);
  access->setAttr("map", AffineMapAttr::get(map));
}

/// The value of every element of a constant global, or null.
static TypedAttr onlyValueOf(Value array, SymbolTableCollection &symbols) {
  auto get = array.getDefiningOp<memref::GetGlobalOp>();
  auto global = get ? symbols.lookupNearestSymbolFrom<memref::GlobalOp>(
                          get, get.getNameAttr())
                    : nullptr;
  auto values = dyn_cast_or_null<DenseElementsAttr>(
      global ? global.getConstantInitValue() : nullptr);
  if (!values || !values.isSplat() || !values.getElementType().isIntOrFloat())
    return nullptr;
  auto value = values.getSplatValue<TypedAttr>();
  return arith::ConstantOp::isBuildableWith(value, value.getType()) ? value
                                                                    : nullptr;
}

/// What follows from constants alone is computed once, before all loops.
static void foldConstants(Stages &stages) {
  SymbolTableCollection symbols;
  DenseSet<Value> derived;
  SmallVector<Operation *> nests = llvm::filter_to_vector(
      loopsIn(stages.block), [&](auto *op) { return !stages.of(op).isFixed; });
  for (Operation *nest : nests)
    nest->walk([&](Operation *op) {
      OpBuilder builder(nest);
      if (isLoad(op)) {
        if (TypedAttr value = onlyValueOf(accessedMemRef(op), symbols)) {
          Value constant =
              arith::ConstantOp::create(builder, op->getLoc(), value);
          derived.insert(constant);
          op->getResult(0).replaceAllUsesWith(constant);
          op->erase();
        }
        return;
      }
      auto isSettled = [&](Value value) {
        return derived.contains(value) ||
               (matchPattern(value, m_Constant()) &&
                !nest->isAncestor(value.getDefiningOp()));
      };
      if (isa<IssueOp>(op) && isHarmless(op) &&
          llvm::all_of(op->getOperands(), isSettled)) {
        op->moveBefore(nest);
        derived.insert_range(op->getResults());
      }
    });
}

void tidy(Stages &stages) {
  eraseTrueAssertions(stages.block);
  for (auto view :
       llvm::to_vector(stages.block.getOps<memref::CollapseShapeOp>()))
    allocateCollapsed(view);
  stages.forgetAll();
  stages.learnArrays();
  for (Operation *op : stages.all()) {
    if (stages.of(op).isFixed)
      continue;
    for (const Touch &touch : stages.of(op).touches)
      indexBehindViews(touch.op);
    stages.forget(op);
    unwrapSingleIterations(op);
  }
  for (Operation *op : stages.all())
    if (op->getNumRegions() > 0 && !stages.of(op).isFixed)
      simplify(op, stages.memories);
  stages.forgetAll();
  foldConstants(stages);
  for (Operation &op : llvm::make_early_inc_range(llvm::reverse(stages.block)))
    if (op.getNumRegions() == 0 && isPlainFree(&op) && isOpTriviallyDead(&op))
      op.erase();
  stages.forgetAll();
}

} // namespace takt::fusion
