//===- Bypass.cpp - Forwards recent stores past a memory ------------------===//
//
// Where only the run knows whether a load hits a recent store, the pipeline
// must wait for that store. So the stores go through a short queue of
// registers. A load takes its value from there if it can, and else from the
// memory. A store leaves the queue after D iterations, unless a newer one has
// its place, and can be seen in it for D - 1 more. The memory then gets no
// other access to a place within D iterations of a store to it, which
// `takt.distance` tells the scheduler.
//
//===----------------------------------------------------------------------===//

#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace takt;

/// Each load and each store is compared with every entry of the queue.
static constexpr size_t mostBypassedAccesses = 8;

namespace {
/// A store in the queue, as scalar cells until `promoteCells`.
struct QueueEntry {
  Value isValid, value;
  SmallVector<Value, 2> keys;
};

class StoreQueue {
public:
  StoreQueue(Operation *loop, Value memref, int64_t distance)
      : loop(loop), memref(memref), distance(distance),
        builder(loop->getLoc(), loop) {}

  /// Returns the stores that now write the memory within the loop.
  SmallVector<Operation *> run();

private:
  Value get(Value cell) { return memref::LoadOp::create(builder, cell); }
  void set(Value cell, Value value) {
    memref::StoreOp::create(builder, value, cell);
  }
  Value flag(bool value) {
    return arith::ConstantIntOp::create(builder, value, 1);
  }
  void clear(Value cell);
  Value makeCell(Type type);
  QueueEntry makeEntry();
  SmallVector<Value> keysOf(Operation *access);
  Value matches(const QueueEntry &entry, ValueRange keys);
  void fill(const QueueEntry &entry, ValueRange keys, Value value);
  Value replaceLoad(Operation *load, ValueRange keys, size_t visible);
  Operation *writeBack(size_t place, size_t end);
  void shift();

  Operation *loop;
  Value memref;
  int64_t distance;
  ImplicitLocOpBuilder builder;
  /// The oldest first: for each of the last iterations and for this one, an
  /// entry for each store of the body.
  std::vector<QueueEntry> queue;
  size_t numStores = 0;
};
} // namespace

static SmallVector<Operation *> accessesTo(Value memref, Operation *loop) {
  return llvm::filter_to_vector(accessesIn(loop), [&](Operation *op) {
    return accessedMemRef(op) == memref;
  });
}

SmallVector<Value> takt::findBypasses(Operation *loop,
                                      const Memories &memories) {
  if (!isFor(loop) || holdsLoop(loop) || findBarrier(loop) ||
      isConstrained(bodyOf(loop)))
    return {};
  SmallVector<Operation *> accesses = accessesIn(loop);
  SetVector<Value> stored;
  for (Operation *store : make_filter_range(accesses, isStore))
    stored.insert(accessedMemRef(store));
  return llvm::filter_to_vector(stored, [&](Value memref) {
    auto type = cast<MemRefType>(memref.getType());
    SmallVector<Operation *> own = accessesTo(memref, loop);
    // Equal subscripts, and only those, must mean the same place.
    return own.size() <= mostBypassedAccesses && type.getRank() > 0 &&
           type.getElementType().isSignlessIntOrIndexOrFloat() &&
           !loop->isAncestor(makerOf(memref)) && !memories.mayFold(memref) &&
           all_of(accesses,
                  [&](Operation *other) {
                    return accessedMemRef(other) == memref ||
                           aliasingOf(own.front(), other, memories) ==
                               Aliasing::Never;
                  }) &&
           any_of(own, [&](Operation *store) {
             return isStore(store) && any_of(own, [&](Operation *load) {
                      return isLoad(load) &&
                             !whyAssumed(store, load, loop, memories).empty();
                    });
           });
  });
}

void StoreQueue::clear(Value cell) {
  set(cell,
      arith::ConstantOp::create(
          builder, builder.getZeroAttr(
                       cast<MemRefType>(cell.getType()).getElementType())));
}

Value StoreQueue::makeCell(Type type) {
  Value cell = memref::AllocaOp::create(builder, MemRefType::get({}, type));
  clear(cell);
  return cell;
}

/// A subscript in bounds fits a type that is quicker to compare.
static Type keyTypeFor(int64_t size, Builder &builder) {
  for (unsigned bits : {8, 16, 32})
    if (ShapedType::isStatic(size) && size <= int64_t(1) << bits)
      return builder.getIntegerType(bits);
  return builder.getI64Type();
}

QueueEntry StoreQueue::makeEntry() {
  auto type = cast<MemRefType>(memref.getType());
  QueueEntry entry = {
      makeCell(builder.getI1Type()), makeCell(type.getElementType()), {}};
  for (int64_t size : type.getShape())
    entry.keys.push_back(makeCell(keyTypeFor(size, builder)));
  return entry;
}

SmallVector<Value> StoreQueue::keysOf(Operation *access) {
  SmallVector<Value> keys;
  for (auto [subscript, size] :
       llvm::zip_equal(subscriptsOf(builder, access),
                       cast<MemRefType>(memref.getType()).getShape()))
    keys.push_back(arith::IndexCastUIOp::create(
        builder, keyTypeFor(size, builder), subscript));
  return keys;
}

Value StoreQueue::matches(const QueueEntry &entry, ValueRange keys) {
  Value all = get(entry.isValid);
  for (auto [cell, key] : zip_equal(entry.keys, keys))
    all = arith::AndIOp::create(builder, all,
                                arith::CmpIOp::create(builder,
                                                      arith::CmpIPredicate::eq,
                                                      get(cell), key));
  return all;
}

void StoreQueue::fill(const QueueEntry &entry, ValueRange keys, Value value) {
  set(entry.isValid, flag(true));
  set(entry.value, value);
  for (auto [cell, key] : zip_equal(entry.keys, keys))
    set(cell, key);
}

/// Gives what the newest of the first `visible` entries holds for its place.
/// Only if none has it does it read the memory.
Value StoreQueue::replaceLoad(Operation *load, ValueRange keys,
                              size_t visible) {
  SmallVector<Value> hits;
  Value any;
  for (const QueueEntry &entry : ArrayRef(queue).take_front(visible)) {
    hits.push_back(matches(entry, keys));
    any = any ? arith::OrIOp::create(builder, any, hits.back()) : hits.back();
  }
  auto branch = scf::IfOp::create(builder, load->getResultTypes(), any,
                                  /*withElseRegion=*/true);
  Value value = branch.getResult(0);
  for (auto [hit, entry] : drop_begin(zip(hits, queue)))
    value = arith::SelectOp::create(builder, hit, get(entry.value), value);
  load->getResult(0).replaceAllUsesWith(value);
  OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToEnd(branch.thenBlock());
  scf::YieldOp::create(builder, get(queue.front().value));
  builder.setInsertionPointToEnd(branch.elseBlock());
  builder.clone(*load);
  scf::YieldOp::create(builder, branch.elseBlock()->back().getResults());
  return value;
}

/// Stores an entry, unless a newer one before `end` has its place.
Operation *StoreQueue::writeBack(size_t place, size_t end) {
  const QueueEntry &entry = queue[place];
  auto keys =
      llvm::map_to_vector(entry.keys, [&](Value cell) { return get(cell); });
  Value isDue = get(entry.isValid);
  for (size_t newer = place + 1; newer < end; ++newer)
    isDue = arith::SelectOp::create(builder, matches(queue[newer], keys),
                                    flag(false), isDue);
  Value value = get(entry.value);
  OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(
      scf::IfOp::create(builder, isDue, /*withElseRegion=*/false).thenBlock());
  for (Value &key : keys)
    key = arith::IndexCastUIOp::create(builder, builder.getIndexType(), key);
  return memref::StoreOp::create(builder, value, memref, keys);
}

void StoreQueue::shift() {
  for (auto [older, newer] :
       llvm::zip(queue, llvm::drop_begin(queue, numStores))) {
    set(older.isValid, get(newer.isValid));
    set(older.value, get(newer.value));
    for (auto [to, from] : zip_equal(older.keys, newer.keys))
      set(to, get(from));
  }
}

/// Whether every iteration loads the place that the one store may then change.
static bool isUpdate(ArrayRef<Operation *> accesses, Operation *loop) {
  return accesses.size() == 2 && isLoad(accesses[0]) &&
         accesses[0]->getParentOp() == loop &&
         accessMap(accesses[0]) == accessMap(accesses[1]) &&
         llvm::equal(accessIndices(accesses[0]), accessIndices(accesses[1]));
}

SmallVector<Operation *> StoreQueue::run() {
  SmallVector<Operation *> accesses = accessesTo(memref, loop), stores;
  numStores = count_if(accesses, isStore);
  // An entry waits for `distance` iterations, and stays for one fewer.
  size_t due = (distance - 1) * numStores, next = due + distance * numStores;
  while (queue.size() < next + numStores)
    queue.push_back(makeEntry());
  builder.setInsertionPointToStart(&bodyOf(loop));
  for (const QueueEntry &entry : ArrayRef(queue).drop_front(next))
    for (Value cell : llvm::concat<const Value>(
             ArrayRef(entry.isValid), ArrayRef(entry.value), entry.keys))
      clear(cell);
  // An update always makes an entry, so that no test of an address waits for
  // data.
  bool updates = isUpdate(accesses, loop);
  for (Operation *access : accesses) {
    builder.setInsertionPoint(access);
    builder.setLoc(access->getLoc());
    if (isStore(access) && updates) {
      set(queue[next].value, access->getOperand(0));
    } else if (SmallVector<Value> keys = keysOf(access); isStore(access)) {
      fill(queue[next++], keys, access->getOperand(0));
    } else if (Value value = replaceLoad(access, keys, next); updates) {
      fill(queue[next], keys, value);
    }
  }
  builder.setInsertionPoint(bodyOf(loop).getTerminator());
  for (size_t place : llvm::seq(due, due + numStores))
    stores.push_back(writeBack(place, queue.size()));
  shift();
  builder.setInsertionPointAfter(loop);
  for (size_t place : llvm::seq(due, queue.size() - numStores))
    writeBack(place, 0);
  for (Operation *access : accesses)
    access->erase();
  return stores;
}

bool takt::bypassStores(Operation *loop, ArrayRef<Value> memrefs,
                        int64_t distance, const Target &target) {
  Operation *scope = loop->getParentOp();
  SmallVector<Operation *> stores;
  for (Value memref : memrefs)
    append_range(stores, StoreQueue(loop, memref, distance).run());
  promoteCells(scope);
  eraseDeadCode(scope);
  for (Operation *store : stores)
    setNumber(store, attr::distance, distance);
  return issueNewOps(scope, target);
}
