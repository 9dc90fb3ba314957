//===- SmallArrays.cpp - Keeps the elements of small arrays in registers --===//
//
// Scalar replacement: each element gets a memref of its own, a cell, and
// `promoteCells` then carries its value through loops and branches.
//
//===----------------------------------------------------------------------===//

#include "Dependence/AccessFacts.h"
#include "Dependence/ConstantValues.h"
#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IntegerSet.h"
#include "llvm/ADT/MapVector.h"

#include <map>

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// The accesses that name one element, in the order of the program.
using Element = SmallVector<Operation *, 2>;

/// Sorts the accesses of one memref by their subscripts, if those stay the same
/// in a scope.
class FixedElements {
public:
  explicit FixedElements(Operation *scope) : scope(scope) {}

  /// Fails if a subscript changes in the scope.
  bool add(Operation *access);
  /// Whether no two of the elements can be the same one.
  bool areDistinct() const { return bases.size() <= 1; }

  std::vector<Element> elements;

private:
  std::optional<SmallVector<AffineExpr>> subscriptsOf(Operation *access);

  Operation *scope;
  /// The values that the subscripts have as symbols.
  SmallVector<Value> symbols;
  /// Each subscript lies a constant away from one of these.
  std::vector<SmallVector<AffineExpr>> bases;
  /// By these constants, followed by the number of the base.
  std::map<SmallVector<int64_t>, size_t> numbers;
};
} // namespace

static bool isMadeOutside(Value value, Operation *scope) {
  return !scope->isAncestor(value.getParentRegion()->getParentOp());
}

std::optional<SmallVector<AffineExpr>>
FixedElements::subscriptsOf(Operation *access) {
  MLIRContext *context = access->getContext();
  SmallVector<AffineExpr> inputs;
  for (Value index : accessIndices(access)) {
    if (std::optional<int64_t> known = ConstantValues().valueOf(index)) {
      inputs.push_back(getAffineConstantExpr(*known, context));
      continue;
    }
    if (!isMadeOutside(index, scope))
      return std::nullopt;
    if (!is_contained(symbols, index))
      symbols.push_back(index);
    inputs.push_back(
        getAffineSymbolExpr(find(symbols, index) - symbols.begin(), context));
  }
  AffineMap map = accessMap(access);
  if (!map)
    return inputs;
  return llvm::map_to_vector(map.getResults(), [&](AffineExpr subscript) {
    return subscript.replaceDimsAndSymbols(
        ArrayRef(inputs).take_front(map.getNumDims()),
        ArrayRef(inputs).drop_front(map.getNumDims()));
  });
}

bool FixedElements::add(Operation *access) {
  constexpr size_t mostBases = 16;
  std::optional<SmallVector<AffineExpr>> subscripts = subscriptsOf(access);
  if (!subscripts || any_of(*subscripts, dividesByUnknown))
    return false;
  for (size_t base = 0; base < mostBases; ++base) {
    if (base == bases.size())
      bases.push_back(*subscripts);
    SmallVector<int64_t> key;
    for (auto [own, other] : zip_equal(*subscripts, bases[base]))
      if (auto offset = dyn_cast<AffineConstantExpr>(
              simplifyAffineExpr(own - other, 0, symbols.size())))
        key.push_back(offset.getValue());
    if (key.size() < subscripts->size())
      continue;
    key.push_back(int64_t(base));
    auto [entry, isNew] = numbers.try_emplace(key, elements.size());
    if (isNew)
      elements.emplace_back();
    elements[entry->second].push_back(access);
    return true;
  }
  return false;
}

/// Whether the constant subscripts of `access` lie within its array. A view
/// does not count, since it may itself lie out of bounds.
static bool isSurelyInBounds(Operation *access) {
  Value memref = accessedMemRef(access);
  std::optional<SmallVector<int64_t>> place = constantSubscriptsOf(access);
  return place &&
         isa<func::FuncOp, memref::AllocOp, memref::AllocaOp,
             memref::GetGlobalOp>(makerOf(memref)) &&
         all_of(
             zip_equal(*place, cast<MemRefType>(memref.getType()).getShape()),
             [](auto both) {
               auto [subscript, size] = both;
               return subscript >= 0 && subscript < size;
             });
}

static bool hasIteration(Operation *loop) {
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  return range && range->count > 0;
}

/// Whether `access` runs in each run of the body of `scope`.
static bool surelyRunsIn(Operation *access, Operation *scope) {
  for (Operation *op = access->getParentOp(); op != scope;
       op = op->getParentOp())
    if (!isFor(op) || !hasIteration(op))
      return false;
  return true;
}

/// Lets the accesses of `element` use a new cell, which starts with `first`.
static Value moveToCell(OpBuilder &builder, const Element &element,
                        Value first) {
  Location location = element.front()->getLoc();
  Type type = cast<MemRefType>(accessedMemRef(element.front()).getType())
                  .getElementType();
  if (!first)
    first =
        arith::ConstantOp::create(builder, location, builder.getZeroAttr(type));
  Value cell =
      memref::AllocaOp::create(builder, location, MemRefType::get({}, type));
  memref::StoreOp::create(builder, location, first, cell);
  for (Operation *access : element) {
    OpBuilder there(access);
    replaceAccess(there, access, cell, {});
  }
  return cell;
}

/// The operands of the subscripts of `access`, for use in front of `scope`.
static SmallVector<Value> indicesBefore(OpBuilder &builder, Operation *access,
                                        Operation *scope) {
  return llvm::map_to_vector(accessIndices(access), [&](Value index) -> Value {
    if (isMadeOutside(index, scope))
      return index;
    return arith::ConstantIndexOp::create(builder, access->getLoc(),
                                          *ConstantValues().valueOf(index));
  });
}

/// Loads `element` at `before`, and stores it at `after` if it is written.
static void cacheElement(const Element &element, Operation *scope,
                         OpBuilder &before, OpBuilder &after) {
  Operation *access = element.front();
  Location location = access->getLoc();
  Value memref = accessedMemRef(access);
  AffineMap map = accessMap(access);
  SmallVector<Value> indices = indicesBefore(before, access, scope);
  bool isWritten = any_of(element, isStore);
  Value first =
      map ? Value(AffineLoadOp::create(before, location, memref, map, indices))
          : memref::LoadOp::create(before, location, memref, indices);
  Value cell = moveToCell(before, element, first);
  if (!isWritten)
    return;
  Value last = memref::LoadOp::create(after, location, cell);
  if (map)
    AffineStoreOp::create(after, location, last, memref, map, indices);
  else
    memref::StoreOp::create(after, location, last, memref, indices);
}

/// Puts `loop` into a branch that is taken if it has an iteration.
static void runOnlyIfNotEmpty(AffineForOp loop) {
  OpBuilder builder(loop);
  Location location = loop.getLoc();
  SmallVector<Value> bounds;
  for (AffineBound bound : {loop.getLowerBound(), loop.getUpperBound()})
    bounds.push_back(AffineApplyOp::create(builder, location, bound.getMap(),
                                           bound.getOperands()));
  AffineExpr trips = builder.getAffineDimExpr(1) - builder.getAffineDimExpr(0);
  SmallVector<Value> results =
      writeIf(builder, location, IntegerSet::get(2, 0, trips - 1, false),
              bounds, loop.getInits(), [&] {
                loop->moveBefore(builder.getBlock(), builder.getBlock()->end());
                return SmallVector<Value>(loop.getResults());
              });
  for (auto [old, now] : zip_equal(loop.getResults(), results))
    old.replaceAllUsesExcept(now, loop->getNextNode());
}

namespace {
/// Moves elements into cells for one run of a loop, or of a draft.
class ElementCache {
public:
  ElementCache(Operation *scope, const Memories &memories,
               const DenseSet<Value> &privateArrays)
      : scope(scope), memories(memories), privateArrays(privateArrays) {
    // Only the cells of the scopes around this one are newer than `memories`.
    for (Operation *access : accessesIn(scope))
      if (Value memref = accessedMemRef(access); memories.knows(memref))
        (isMadeOutside(memref, scope) ? accesses[memref] : others)
            .push_back(access);
  }

  bool run();

private:
  void choose(Value memref, ArrayRef<Operation *> own);
  bool meetsOthers(ArrayRef<Operation *> own) const;
  bool mayLoadAhead(const Element &element) const;

  Operation *scope;
  const Memories &memories;
  const DenseSet<Value> &privateArrays;
  llvm::MapVector<Value, SmallVector<Operation *>> accesses;
  /// Those of views that are made in the scope.
  SmallVector<Operation *> others;
  std::vector<Element> cached, dissolved;
};
} // namespace

/// Whether the order of `own` and the accesses of another memref matters.
bool ElementCache::meetsOthers(ArrayRef<Operation *> own) const {
  bool isWritten = any_of(own, isStore);
  auto meets = [&](ArrayRef<Operation *> group) {
    return (isWritten || any_of(group, isStore)) &&
           aliasingOf(own.front(), group.front(), memories) != Aliasing::Never;
  };
  return any_of(others, meets) ||
         any_of(make_second_range(accesses), [&](ArrayRef<Operation *> group) {
           return group.front() != own.front() && meets(group);
         });
}

bool ElementCache::mayLoadAhead(const Element &element) const {
  auto loop = dyn_cast<AffineForOp>(scope);
  bool runsOrIsTested = !isFor(scope) || hasIteration(scope) ||
                        (loop && loop.getLowerBoundMap().getNumResults() == 1 &&
                         loop.getUpperBoundMap().getNumResults() == 1);
  return isSurelyInBounds(element.front()) ||
         (runsOrIsTested && any_of(element, [&](Operation *access) {
            return surelyRunsIn(access, scope);
          }));
}

void ElementCache::choose(Value memref, ArrayRef<Operation *> own) {
  if (!cast<MemRefType>(memref.getType())
           .getElementType()
           .isSignlessIntOrIndexOrFloat())
    return;
  FixedElements fixed(scope);
  bool isWritten = any_of(own, isStore), isWhole = true;
  for (Operation *access : own)
    isWhole &= fixed.add(access);
  if (fixed.elements.empty() || std::ssize(fixed.elements) > mostRegisters ||
      meetsOthers(own) ||
      (isWritten &&
       (!isWhole || !fixed.areDistinct() || memories.mayFold(memref))))
    return;
  // Without a loop, only what is accessed twice can gain.
  for (Element &element : fixed.elements)
    if (isWhole && privateArrays.contains(memref))
      dissolved.push_back(std::move(element));
    else if ((isFor(scope) || element.size() > 1) && mayLoadAhead(element))
      cached.push_back(std::move(element));
}

bool ElementCache::run() {
  for (auto &[memref, own] : accesses)
    choose(memref, own);
  if (isFor(scope) && !hasIteration(scope) &&
      !all_of(cached, [](const Element &element) {
        return isSurelyInBounds(element.front());
      }))
    runOnlyIfNotEmpty(cast<AffineForOp>(scope));
  OpBuilder before(isFor(scope) ? scope : &bodyOf(scope).front());
  OpBuilder after(isFor(scope) ? scope->getNextNode() : &bodyOf(scope).back());
  // The first operation may be an access, which is about to be replaced.
  Operation *mark = arith::ConstantIndexOp::create(before, scope->getLoc(), 0);
  before.setInsertionPoint(mark);
  for (const Element &element : cached)
    cacheElement(element, scope, before, after);
  for (const Element &element : dissolved)
    moveToCell(before, element, nullptr);
  mark->erase();
  return !cached.empty() || !dissolved.empty();
}

bool takt::keepArraysInRegisters(Draft &draft, const Memories &analyzed,
                                 const DenseSet<Value> &privateArrays) {
  // A shorter inner loop would not earn back the loads in front of it.
  constexpr int64_t leastInnerTrips = 8;
  Operation *holder = draft.holder();
  Memories memories = memoriesAround(draft.body(), analyzed);
  SmallVector<Operation *> loops;
  holder->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (isFor(op))
      loops.push_back(op);
  });
  bool isOneLoop =
      llvm::hasSingleElement(loopsIn(draft.body())) &&
      accessesIn(loops.front()).size() == accessesIn(holder).size();
  Operation *whole = isOneLoop ? loopsIn(draft.body()).front() : holder;
  bool kept = ElementCache(whole, memories, privateArrays).run();
  for (Operation *loop : loops)
    if (std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
        loop != whole && (!range || range->count >= leastInnerTrips))
      kept |= ElementCache(loop, memories, {}).run();
  promoteCells(holder);
  return kept;
}

/// Whether `op` allocates an array that is only loaded, stored and freed, and
/// that the user has not placed or timed.
static bool isPlainArray(Operation *op) {
  if (!isa<memref::AllocOp, memref::AllocaOp>(op) || op->getNumOperands() > 0 ||
      op->hasAttr(attr::bank) || op->hasAttr(attr::memory) || isConstraint(op))
    return false;
  auto type = cast<MemRefType>(op->getResult(0).getType());
  return type.getLayout().isIdentity() &&
         type.getElementType().isSignlessIntOrIndexOrFloat() &&
         all_of(op->getUsers(), [](Operation *user) {
           return (isLoadOrStore(user) || isa<memref::DeallocOp>(user)) &&
                  !isConstraint(user);
         });
}

static SmallVector<Operation *> smallArraysIn(Operation *root) {
  SmallVector<Operation *> arrays;
  root->walk([&](Operation *op) {
    if (isPlainArray(op) &&
        cast<MemRefType>(op->getResult(0).getType()).getNumElements() <=
            mostRegisters)
      arrays.push_back(op);
  });
  return arrays;
}

DenseSet<Value> takt::arraysPrivateTo(ArrayRef<Operation *> ops) {
  Block *block = ops.front()->getBlock();
  DenseSet<Value> seen, arrays;
  auto isInside = [&](Operation *user) {
    return isa<memref::DeallocOp>(user) ||
           is_contained(ops, block->findAncestorOpInBlock(*user));
  };
  for (Operation *op : ops)
    for (Operation *access : accessesIn(op))
      if (Value array = accessedMemRef(access);
          seen.insert(array).second && array.getParentBlock() == block &&
          isPlainArray(makerOf(array)) && all_of(array.getUsers(), isInside))
        arrays.insert(array);
  return arrays;
}

void takt::hoistSmallArrays(Operation *root) {
  ConstrainedBlocks constrained;
  for (Operation *array : smallArraysIn(root)) {
    Operation *nest = nullptr;
    for (Operation *op = array; !constrained.contains(op->getBlock());) {
      op = op->getParentOp();
      if (!isFor(op) && !isIfElse(op))
        break;
      if (isFor(op) && holdsLoop(op))
        nest = op;
    }
    if (!nest)
      continue;
    array->moveBefore(nest);
    auto frees = llvm::filter_to_vector(array->getUsers(),
                                        llvm::IsaPred<memref::DeallocOp>);
    if (!frees.empty())
      frees.pop_back_val()->moveAfter(nest);
    for (Operation *free : frees)
      free->erase();
  }
}

/// Whether `loop` is small, and does nothing but fill or copy arrays.
static bool onlyMovesData(Operation *loop) {
  return isFor(loop) && !findBarrier(loop) &&
         !loop->walk([](IssueOp) { return WalkResult::interrupt(); })
              .wasInterrupted() &&
         unrolledSizeOf(loop).value_or(largestUnrolled) <= 2 * mostRegisters;
}

/// Unrolls the loops that are all that keeps `array` from constant subscripts.
/// They stay if no other access would gain from registers.
static void unrollCopies(Operation *array, const Target &target) {
  llvm::SetVector<Operation *> loops;
  bool hasFixedLoad = false;
  auto isInnerCounter = [&](Value index) {
    Operation *loop = loopCountedBy(index);
    return loop && array->getBlock()->findAncestorOpInBlock(*loop);
  };
  for (Operation *user : array->getUsers()) {
    if (!isLoadOrStore(user) || isSurelyInBounds(user))
      hasFixedLoad |= isLoad(user);
    else if (accessMap(user) &&
             llvm::all_of(accessIndices(user), isInnerCounter))
      loops.insert(array->getBlock()->findAncestorOpInBlock(*user));
    else
      return;
  }
  if (!hasFixedLoad || loops.empty() || isConstrained(*array->getBlock()) ||
      !all_of(loops, onlyMovesData))
    return;
  for (Operation *loop : loops)
    unrollWhole(loop, target);
}

bool takt::promoteArrays(Operation *root, const Target &target) {
  bool promoted = false;
  for (Operation *array : smallArraysIn(root)) {
    if (cast<MemRefType>(array->getResult(0).getType()).getNumElements() < 2)
      continue;
    unrollCopies(array, target);
    auto accesses = llvm::filter_to_vector(array->getUsers(), isLoadOrStore);
    ConstrainedBlocks constrained;
    if (!all_of(accesses, [&](Operation *access) {
          return isSurelyInBounds(access) &&
                 canCarryTo(access, array->getBlock(), constrained) &&
                 !constrained.contains(array->getBlock());
        }))
      continue;
    // An inner loop may carry the elements already. The nest flattens only if
    // the loops around it carry them in the same order.
    FixedElements fixed(array);
    for (Operation *access : accessesIn(array->getParentOp()))
      if (accessedMemRef(access) == array->getResult(0))
        fixed.add(access);
    OpBuilder builder(array);
    for (const Element &element : fixed.elements)
      moveToCell(builder, element, nullptr);
    for (Operation *free : llvm::to_vector(array->getUsers()))
      free->erase();
    array->erase();
    promoted = true;
  }
  if (promoted)
    promoteCells(root);
  return promoted;
}
