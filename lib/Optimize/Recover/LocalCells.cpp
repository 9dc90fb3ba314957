//===- LocalCells.cpp - Takes a cell out of memory for one nest -----------===//
//
// All iterations that use one element as a scalar depend on each other. Once it
// is a value, only those do that really hand it on.
//
//===----------------------------------------------------------------------===//

#include "Dependence/ConstantValues.h"
#include "Dependence/IndexExprs.h"
#include "Optimize/Loops.h"
#include "Optimize/Recover/Recover.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace takt;

static bool isFixedIn(Operation *nest, Operation *access) {
  auto isOutside = [&](Value value) {
    return !nest->isAncestor(makerOf(value));
  };
  return isOutside(accessedMemRef(access)) &&
         llvm::all_of(accessIndices(access), isOutside);
}

/// The accesses of `nest` to the fixed element of `store`. Empty if any other
/// may touch it.
static SmallVector<Operation *>
accessesToCell(Operation *nest, Operation *store, const Memories &memories) {
  IslContext context;
  Polyhedra polyhedra(context, nest);
  AccessFacts facts(memories, nullptr);
  SmallVector<Operation *> own;
  for (Operation *other : accessesIn(nest)) {
    Aliasing aliasing = aliasingIn(polyhedra, store, other, memories);
    if (aliasing == Aliasing::Never)
      continue;
    context.allow(stepsPerRewrite);
    if (isFixedIn(nest, other) && facts.alwaysMeet(store, other))
      own.push_back(other);
    else if (aliasing == Aliasing::Anywhere ||
             !isProvedEmpty(collisionsIn(polyhedra, store, other, aliasing)))
      return {};
  }
  return own;
}

static bool isWithinStaticShape(Operation *access) {
  auto type = cast<MemRefType>(accessedMemRef(access).getType());
  std::optional<SmallVector<int64_t>> place = constantSubscriptsOf(access);
  Operation *maker = accessedMemRef(access).getDefiningOp();
  // A view may lie out of bounds where the program does not use it.
  return place && (!maker || maker->getNumOperands() == 0) &&
         llvm::all_of(zip_equal(*place, type.getShape()), [](auto axis) {
           auto [subscript, size] = axis;
           return subscript >= 0 && subscript < size;
         });
}

static bool surelyIterates(Operation *op) {
  std::optional<LoopRange> range =
      isFor(op) ? ConstantValues().rangeOf(op) : std::nullopt;
  return range && range->count > 0;
}

static bool runsInEachIteration(Operation *access, Operation *nest) {
  for (Operation *op = access->getParentOp(); op != nest;
       op = op->getParentOp())
    if (!surelyIterates(op))
      return false;
  return true;
}

/// A nest cannot be reordered if a branch around a loop has results.
static bool isUnderTestOfSizes(Operation *access, Operation *nest) {
  for (Operation *op = access; op != nest; op = op->getParentOp())
    if (isa<affine::AffineIfOp>(op) && holdsLoop(op))
      return true;
  return false;
}

/// A single loop gains only if the cell may be the flag that ends it.
static bool mayPin(Operation *nest, Operation *store) {
  Type type = store->getOperand(0).getType();
  if (holdsLoop(nest))
    return type.isSignlessIntOrIndexOrFloat();
  return type.isSignlessIntOrIndexOrFloat() &&
         isa<scf::IfOp>(store->getParentOp());
}

/// Null if that cannot be tested.
static Value writeIsNotEmpty(OpBuilder &builder, Operation *nest,
                             const Target &target) {
  if (nest->hasAttr("unsignedCmp"))
    return nullptr;
  auto [first, end] = writeBoundsOf(builder, nest);
  return bindToUnit(arith::CmpIOp::create(builder, nest->getLoc(),
                                          arith::CmpIPredicate::slt, first,
                                          end),
                    target);
}

/// Copies the cell in before the nest and out after it, both only `when` that
/// holds, if there is one.
static void moveIntoLocal(Operation *nest, Operation *store,
                          ArrayRef<Operation *> accesses, Value when) {
  ImplicitLocOpBuilder builder(store->getLoc(), nest);
  Type type = store->getOperand(0).getType();
  Value local = memref::AllocaOp::create(builder, MemRefType::get({}, type));
  auto enterBranch = [&] {
    if (when)
      builder.setInsertionPointToStart(
          scf::IfOp::create(builder, when, /*withElseRegion=*/false)
              .thenBlock());
  };
  memref::StoreOp::create(
      builder, arith::ConstantOp::create(builder, builder.getZeroAttr(type)),
      local);
  enterBranch();
  Operation *load = *llvm::find_if(accesses, isLoad);
  memref::StoreOp::create(builder, builder.clone(*load)->getResult(0), local);

  builder.setInsertionPointAfter(nest);
  enterBranch();
  Value last = memref::LoadOp::create(builder, local);
  builder.clone(*store)->setOperand(0, last);
  for (Operation *access : accesses) {
    builder.setInsertionPoint(access);
    replaceAccess(builder, access, local, {});
  }
}

static bool localize(Operation *nest, Operation *store,
                     ArrayRef<Operation *> accesses, const Target &target) {
  auto global =
      cast_or_null<memref::GlobalOp>(target.globalOf(accessedMemRef(store)));
  if (none_of(accesses, isLoad) || (global && global.getConstant()) ||
      llvm::any_of(accesses,
                   [&](Operation *op) { return isUnderTestOfSizes(op, nest); }))
    return false;
  Value when;
  if (!isWithinStaticShape(store)) {
    // The element need exist only if the program touches it.
    if (none_of(accesses,
                [&](Operation *op) { return runsInEachIteration(op, nest); }))
      return false;
    OpBuilder builder(nest);
    if (!surelyIterates(nest)) {
      when = writeIsNotEmpty(builder, nest, target);
      if (!when)
        return false;
    }
  }
  moveIntoLocal(nest, store, accesses, when);
  return true;
}

void takt::localizeCells(func::FuncOp function, const Memories &analyzed,
                         const Target &target, Notes &notes) {
  // Each store is compared with all accesses. Many are an array, not scalars.
  constexpr size_t mostStores = 16;
  bool changed = false;
  for (Operation *nest : freeNestsIn(function)) {
    SmallVector<Operation *> stores = accessesIn(nest);
    erase_if(stores, [&](Operation *op) {
      return !isStore(op) || !isFixedIn(nest, op) || !mayPin(nest, op);
    });
    while (!stores.empty() && stores.size() <= mostStores) {
      Operation *store = stores.pop_back_val();
      Location location = store->getLoc();
      SmallVector<Operation *> accesses =
          accessesToCell(nest, store, analyzed.refreshed(function));
      erase_if(stores,
               [&](Operation *op) { return llvm::is_contained(accesses, op); });
      if (!localize(nest, store, accesses, target))
        continue;
      changed = true;
      notes.push_back({location, "kept this element in a register during " +
                                     nameLoop(nest->getLoc()) +
                                     ", and stored its last value"});
    }
  }
  if (changed)
    promoteCells(function);
}
