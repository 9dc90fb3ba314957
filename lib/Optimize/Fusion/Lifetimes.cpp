//===- Lifetimes.cpp - Splits, shrinks and drops arrays -------------------===//

#include "Optimize/Fusion/Steps.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

static bool mayRead(const Stages &stages, const Stage &stage,
                    const Touch &store) {
  return (stage.isOpaque && !isPrivate(store.array)) ||
         llvm::any_of(stage.touches, [&](const Touch &load) {
           return !load.writes && stages.conflict(load, store);
         });
}

static bool overwrites(const Stage &stage, Value array, const Box &box) {
  return llvm::any_of(stage.touches, [&](const Touch &store) {
    return store.writes && store.array == array && stage.fillsHull(store) &&
           contains(store.hull(), box);
  });
}

/// Another array of the same kind, which lives to the end of the block.
static Value allocateLike(Value array, MemRefType type) {
  OpBuilder builder(array.getDefiningOp());
  Value own = builder.clone(*array.getDefiningOp())->getResult(0);
  own.setType(type);
  builder.setInsertionPoint(array.getParentBlock()->getTerminator());
  if (own.getDefiningOp<memref::AllocOp>())
    memref::DeallocOp::create(builder, own.getLoc(), own);
  return own;
}

static bool renameBefore(Stages &stages, const Stage &stage, Value array) {
  Touch whole = {nullptr, array, true, std::nullopt};
  if (array.getParentBlock() != &stages.block ||
      !overwrites(stage, array, whole.hull()) || mayRead(stages, stage, whole))
    return false;
  SmallVector<OpOperand *> earlier;
  for (OpOperand &use : array.getUses()) {
    Operation *user = use.getOwner();
    if (!stages.block.findAncestorOpInBlock(*user)->isBeforeInBlock(stage.op))
      continue;
    if (!isLoad(user) && !(isStore(user) && use.getOperandNumber() != 0))
      return false;
    earlier.push_back(&use);
  }
  if (earlier.empty())
    return false;
  Value own = allocateLike(array, cast<MemRefType>(array.getType()));
  for (OpOperand *use : earlier)
    use->set(own);
  return true;
}

bool renameArrays(Stages &stages, int64_t spareBytes) {
  bool changed = false;
  for (Operation *op : loopsIn(stages.block)) {
    const Stage &stage = stages.of(op);
    for (const Touch &touch : stage.touches)
      if (auto type = cast<MemRefType>(touch.array.getType());
          touch.writes && !stage.isFixed && isLocal(touch.array) &&
          type.hasStaticShape() && bytesOf(type) <= spareBytes &&
          renameBefore(stages, stage, touch.array)) {
        spareBytes -= bytesOf(type);
        changed = true;
      }
  }
  stages.forgetAll();
  if (changed)
    stages.learnArrays();
  return changed;
}

/// Whether what is loaded from `array` only ever goes back into it.
static bool feedsOnlyItself(Value array) {
  llvm::SetVector<Operation *> reached;
  reached.insert_range(llvm::make_filter_range(array.getUsers(), isLoad));
  for (size_t at = 0; at < reached.size(); ++at)
    for (OpOperand &use : reached[at]->getUses()) {
      Operation *user = use.getOwner();
      if (isHarmless(user))
        reached.insert(user);
      else if (!isStore(user) || accessedMemRef(user) != array ||
               use.getOperandNumber() != 0)
        return false;
    }
  return true;
}

static bool isDead(Stages &stages, const Stage &stage, const Touch &store) {
  bool isOwn = isPrivate(store.array);
  if (isOwn && feedsOnlyItself(store.array))
    return true;
  if (llvm::any_of(stage.touches, [&](const Touch &load) {
        return !load.writes && stages.conflict(load, store) &&
               !stages.readsOldValue(stage, load);
      }))
    return false;
  for (const Stage *later : stages.after(stage.op)) {
    if (mayRead(stages, *later, store))
      return false;
    if (overwrites(*later, store.array, store.hull()))
      return true;
    if (later->op == stages.block.getTerminator())
      return isOwn && makerOf(store.array)->getBlock() == &stages.block;
  }
  return false;
}

void eraseDeadStores(Stages &stages) {
  SmallVector<Operation *> ops = stages.all();
  llvm::SetVector<Value> arrays;
  for (Operation *op : llvm::reverse(ops)) {
    const Stage &stage = stages.of(op);
    if (stage.isFixed)
      continue;
    SmallVector<Operation *> dead;
    for (const Touch &touch : stage.touches) {
      if (isLocal(touch.array))
        arrays.insert(touch.array);
      if (touch.writes && isDead(stages, stage, touch))
        dead.push_back(touch.op);
    }
    if (dead.empty())
      continue;
    stages.forget(op);
    bool isGone = dead.front() == op;
    for (Operation *store : dead)
      store->erase();
    if (isGone)
      continue;
    eraseDeadCode(op);
    if (isOpTriviallyDead(op))
      op->erase();
  }
  for (Value array : arrays) {
    Note note = {array.getLoc(), "dropped this array"};
    if (eraseIfUnused(array))
      stages.notes.push_back(note);
  }
  stages.forgetAll();
}

/// Whether each iteration of an outer loop has a slice of its own on `axis`.
static bool isSliced(ArrayRef<const Touch *> touches, size_t axis,
                     Value counter) {
  const Sum &sum = (*touches.front()->subscripts)[axis];
  return sum.terms.size() == 1 && sum.factorOf(counter) != 0 &&
         llvm::all_of(touches, [&](const Touch *touch) {
           return (*touch->subscripts)[axis] == sum;
         });
}

Value shrinkArray(Stages &stages, Operation *nest, Value array) {
  const Stage &stage = stages.of(nest);
  auto type = cast<MemRefType>(array.getType());
  SmallVector<const Touch *> touches;
  for (const Touch &touch : stage.touches)
    if (touch.array == array)
      touches.push_back(&touch);
  if (touches.empty() || llvm::any_of(touches, [](const Touch *touch) {
        return !touch->subscripts || !accessMap(touch->op);
      }))
    return nullptr;
  // A slice must be finished before the next begins. So once a loop has no
  // axis, those in it do not count.
  llvm::SmallBitVector dropped(type.getRank());
  for (AffineForOp loop : stage.loops) {
    size_t before = dropped.count();
    for (size_t axis : llvm::seq<size_t>(type.getRank()))
      if (isSliced(touches, axis, loop.getInductionVar()))
        dropped.set(axis);
    if (dropped.count() == before)
      break;
  }
  if (dropped.none())
    return nullptr;
  SmallVector<int64_t> shape;
  for (auto [axis, size] : llvm::enumerate(type.getShape()))
    if (!dropped[axis])
      shape.push_back(size);
  Value slice =
      allocateLike(array, MemRefType::get(shape, type.getElementType(),
                                          MemRefLayoutAttrInterface(),
                                          type.getMemorySpace()));
  for (const Touch *touch : touches) {
    touch->op->replaceUsesOfWith(array, slice);
    touch->op->setAttr(
        "map", AffineMapAttr::get(accessMap(touch->op).dropResults(dropped)));
  }
  composeMaps(nest);
  stages.forget(nest);
  stages.learnArrays();
  return slice;
}

} // namespace takt::fusion
