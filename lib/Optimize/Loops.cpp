//===- Loops.cpp - The shape and size of loop nests -----------------------===//

#include "Optimize/Loops.h"

#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"
#include "Target/Target.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IntegerSet.h"
#include "mlir/Interfaces/SideEffectInterfaces.h"

using namespace mlir;
using namespace takt;

bool takt::holdsLoop(Operation *op) {
  return op
      ->walk([&](Operation *nested) {
        return WalkResult(failure(nested != op && isLoop(nested)));
      })
      .wasInterrupted();
}

bool takt::holdsStore(Operation *op) {
  return op
      ->walk([](Operation *nested) {
        return WalkResult(failure(isStore(nested)));
      })
      .wasInterrupted();
}

SmallVector<Operation *> takt::innermostLoops(Operation *root) {
  SmallVector<Operation *> loops;
  root->walk([&](Operation *op) {
    if (isFor(op) && !holdsLoop(op))
      loops.push_back(op);
  });
  return loops;
}

SmallVector<Operation *> takt::loopsIn(Block &block) {
  return llvm::filter_to_vector(llvm::make_pointer_range(block), isFor);
}

SmallVector<Operation *> takt::chainOf(Operation *loop) {
  SmallVector<Operation *> chain = {loop};
  while (holdsLoop(chain.back())) {
    Block &body = bodyOf(chain.back());
    SmallVector<Operation *> inner = loopsIn(body);
    if (inner.size() != 1 || any_of(body, [&](Operation &op) {
          return &op != inner.front() && (isLoop(&op) || holdsLoop(&op));
        }))
      return {};
    chain.push_back(inner.front());
  }
  return chain;
}

SmallVector<Operation *> takt::branchesInLoopAround(Operation *op) {
  SmallVector<Operation *> branches;
  while ((op = op->getParentOp())) {
    if (isLoop(op))
      return branches;
    if (classify(op) == OpKind::Branch)
      branches.push_back(op);
  }
  return {};
}

SmallVector<std::pair<AffineMap, ValueRange>, 2> takt::mapsOf(Operation *op) {
  using namespace mlir::affine;
  if (auto loop = dyn_cast<AffineForOp>(op))
    return {{loop.getLowerBoundMap(), loop.getLowerBoundOperands()},
            {loop.getUpperBoundMap(), loop.getUpperBoundOperands()}};
  if (auto branch = dyn_cast<AffineIfOp>(op)) {
    IntegerSet set = branch.getIntegerSet();
    return {{AffineMap::get(set.getNumDims(), set.getNumSymbols(),
                            set.getConstraints(), set.getContext()),
             op->getOperands()}};
  }
  if (!isa<AffineApplyOp, AffineMinOp, AffineMaxOp, AffineLoadOp,
           AffineStoreOp>(op))
    return {};
  AffineMap map = op->getAttrOfType<AffineMapAttr>("map").getValue();
  return {{map, op->getOperands().take_back(map.getNumInputs())}};
}

int64_t takt::bytesOf(MemRefType type) {
  // A buffer must hold any index, and so all of its 64 bits.
  Type element = type.getElementType();
  int64_t bits =
      element.isIndex() ? IndexType::kInternalStorageBitWidth : bitsOf(element);
  return type.getNumElements() * ceilDiv(bits, CHAR_BIT);
}

DenseSet<Value> takt::allocationsIn(Operation *root) {
  DenseSet<Value> arrays;
  root->walk([&](Operation *op) {
    if (hasEffect<MemoryEffects::Allocate>(op))
      arrays.insert_range(op->getResults());
  });
  return arrays;
}

int64_t takt::countOperations(Operation *root) {
  int64_t count = 0;
  root->walk([&](Operation *) { ++count; });
  return count;
}
