//===- Stages.cpp - What the operations of a block touch ------------------===//

#include "Optimize/Fusion/Stages.h"

#include "Dependence/ViewPlaces.h"
#include "Dialect/Nests.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Wrapping.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

bool contains(const Box &outer, const Box &inner) {
  return llvm::all_of_zip(outer, inner, [](Interval one, Interval other) {
    return one.first <= other.first && other.last <= one.last;
  });
}

bool areDisjoint(const Box &one, const Box &other) {
  return !llvm::all_of_zip(one, other, [](Interval a, Interval b) {
    return a.first <= b.last && b.first <= a.last;
  });
}

Box Touch::hull() const {
  Box box;
  for (auto [axis, size] :
       llvm::enumerate(cast<MemRefType>(array.getType()).getShape())) {
    Interval whole = {0, ShapedType::isDynamic(size)
                             ? std::numeric_limits<int64_t>::max() - 1
                             : size - 1};
    if (auto range = subscripts ? rangeOf((*subscripts)[axis]) : std::nullopt)
      whole = {std::max(whole.first, range->first),
               std::min(whole.last, range->last)};
    box.push_back(whole);
  }
  return box;
}

//===----------------------------------------------------------------------===//
// One stage
//===----------------------------------------------------------------------===//

bool Stage::owns(Value value) const { return op->isAncestor(makerOf(value)); }

SmallVector<Operation *> Stage::loopsAround(Operation *inner) const {
  SmallVector<Operation *> around;
  while (inner != op) {
    inner = inner->getParentOp();
    if (isLoop(inner))
      around.push_back(inner);
  }
  return around;
}

SmallVector<Value> Stage::countersFixedBy(const Touch &touch) const {
  SmallVector<Value> counters;
  for (Sum sum : touch.subscripts.value_or(Sums())) {
    llvm::erase_if(sum.terms, [&](auto term) { return !owns(term.first); });
    if (spreadOf(sum) != Spread::Repeating)
      llvm::append_range(counters, llvm::make_first_range(sum.terms));
  }
  return counters;
}

bool Stage::isOneToOne(const Touch &touch) const {
  SmallVector<Value> fixed = countersFixedBy(touch);
  return touch.subscripts &&
         llvm::all_of(loopsAround(touch.op), [&](Operation *loop) {
           return isFor(loop) && llvm::is_contained(fixed, counterOf(loop));
         });
}

bool Stage::fillsHull(const Touch &touch) const {
  if (!touch.subscripts)
    return false;
  for (Operation *inner = touch.op; inner != op;) {
    inner = inner->getParentOp();
    if (!isa<AffineForOp>(inner) || !rangeOf(counterOf(inner)))
      return false;
  }
  DenseSet<Value> seen;
  return llvm::all_of(*touch.subscripts, [&](const Sum &sum) {
    return spreadOf(sum) == Spread::Dense &&
           llvm::all_of(sum.terms, [&](auto term) {
             return owns(term.first) && seen.insert(term.first).second;
           });
  });
}

/// Permissions and hints do not count, since they can be given again.
static bool bearsDirective(Operation *op) {
  return llvm::any_of(op->getDiscardableAttrs(), [](NamedAttribute attribute) {
    StringRef name = attribute.getName();
    return name.starts_with("takt.") &&
           !llvm::is_contained<StringRef>(
               {attr::flatten, attr::overlap, attr::tripCount, attr::typical},
               name);
  });
}

bool isLocal(Value array) {
  Operation *maker = array.getDefiningOp();
  return isa_and_nonnull<memref::AllocOp, memref::AllocaOp>(maker) &&
         !bearsDirective(maker) &&
         cast<MemRefType>(array.getType()).getLayout().isIdentity();
}

bool isPrivate(Value array) {
  return isLocal(array) && llvm::all_of(array.getUses(), [](OpOperand &use) {
           Operation *user = use.getOwner();
           return isLoad(user) || isa<memref::DeallocOp>(user) ||
                  (isStore(user) && use.getOperandNumber() != 0);
         });
}

bool eraseIfUnused(Value array) {
  if (!isLocal(array) || !llvm::all_of(array.getUsers(), [](Operation *user) {
        return isa<memref::DeallocOp>(user) &&
               !isConstrained(*user->getBlock());
      }))
    return false;
  for (Operation *user : llvm::to_vector(array.getUsers()))
    user->erase();
  array.getDefiningOp()->erase();
  return true;
}

AffineForOp openLoopLike(AffineForOp loop, OpBuilder &builder,
                         IRMapping &mapping, ValueRange inits) {
  auto copy =
      AffineForOp::create(builder, loop.getLoc(), loop.getLowerBoundOperands(),
                          loop.getLowerBoundMap(), loop.getUpperBoundOperands(),
                          loop.getUpperBoundMap(), 1, inits);
  copy->setDiscardableAttrs(loop->getDiscardableAttrDictionary());
  mapping.map(loop.getInductionVar(), copy.getInductionVar());
  builder.setInsertionPointToStart(copy.getBody());
  return copy;
}

AffineIfOp branchOn(ArrayRef<Sum> conditions, TypeRange results,
                    OpBuilder &builder, Location location) {
  SmallVector<Value> operands;
  AffineMap map = mapOf(conditions, operands, builder.getContext());
  auto set = IntegerSet::get(map.getNumDims(), 0, map.getResults(),
                             SmallVector<bool>(conditions.size(), false));
  return AffineIfOp::create(builder, location, results, set, operands,
                            /*withElseRegion=*/!results.empty());
}

static std::optional<Sums> subscriptsIn(const Stage &stage, Operation *access) {
  Place place = placeOf(access, /*behindViews=*/false);
  std::optional<Sums> sums = sumsOf(place.map, place.operands);
  auto isKnown = [&](auto term) {
    return stage.owns(term.first) ? isAffineForInductionVar(term.first)
                                  : isValidDim(term.first);
  };
  if (!sums || stage.owns(place.memref) ||
      !llvm::all_of(*sums, [&](const Sum &sum) {
        return llvm::all_of(sum.terms, isKnown);
      }))
    return std::nullopt;
  return sums;
}

static void findOuterLoops(Stage &stage) {
  for (auto loop = dyn_cast<AffineForOp>(stage.op); loop;) {
    if (loop.getNumResults() > 0 || loop.getStepAsInt() != 1 ||
        llvm::any_of(loop->getOperands(),
                     [&](Value bound) { return stage.owns(bound); }))
      break;
    stage.loops.push_back(loop);
    if (!llvm::hasNItems(*loop.getBody(), 2))
      break;
    loop = dyn_cast<AffineForOp>(loop.getBody()->front());
  }
  stage.hasInnerLoop = !stage.loops.empty() && holdsLoop(stage.loops.back());
}

/// Whether simplifying the maps of `op` as whole numbers could change a value.
/// No guard protects the nests here.
static bool mayWrapInQuotient(Operation *op) {
  constexpr size_t mostApplies = 64;
  llvm::SetVector<Operation *> chain;
  chain.insert(op);
  for (size_t at = 0; at < chain.size(); ++at)
    for (auto [map, operands] : mapsOf(chain[at])) {
      if (at == mostApplies ||
          (at == 0 ? WrapAnalysis().dividendMayWrap(map, operands)
                   : WrapAnalysis().resultMayWrap(map, operands)))
        return true;
      for (Value operand : operands)
        if (auto apply = operand.getDefiningOp<AffineApplyOp>())
          chain.insert(apply);
    }
  return false;
}

Stage Stages::analyze(Operation *op) const {
  Stage stage = {op};
  stage.isOpaque = !isa<memref::AllocOp, memref::AllocaOp>(op) &&
                   (findBarrier(op) || op->hasTrait<OpTrait::IsTerminator>());
  stage.isFixed = stage.isOpaque;
  op->walk([&](Operation *inner) {
    stage.isFixed |= bearsDirective(inner) || mayWrapInQuotient(inner) ||
                     llvm::any_of(inner->getResults(), isMemRefValue);
    if (!isLoadOrStore(inner))
      return;
    Value array = accessedMemRef(inner);
    stage.touches.push_back(
        {inner, array, isStore(inner),
         memories.mayFold(array) ? std::nullopt : subscriptsIn(stage, inner)});
  });
  // Touches are compared in pairs.
  constexpr size_t mostTouches = 128;
  if (stage.touches.size() > mostTouches)
    stage.isFixed = stage.isOpaque = true;
  if (!stage.isFixed)
    findOuterLoops(stage);
  return stage;
}

//===----------------------------------------------------------------------===//
// The block
//===----------------------------------------------------------------------===//

Stages::Stages(Block &block, const Memories &analyzed, const Target &target,
               Notes &notes)
    : block(block), target(target), notes(notes),
      memories(memoriesAround(block, analyzed)), analyzed(analyzed) {}

const Stage &Stages::of(Operation *op) {
  auto entry = known.find(op);
  if (entry == known.end())
    entry = known.emplace(op, analyze(op)).first;
  return entry->second;
}

void Stages::erase(Operation *op) {
  forget(op);
  op->erase();
}

static bool isIdle(Operation *op) {
  return op->getNumRegions() == 0 && !op->hasTrait<OpTrait::IsTerminator>() &&
         (isa<memref::AllocOp, memref::AllocaOp>(op) || isMemoryEffectFree(op));
}

SmallVector<Operation *> Stages::all() {
  return llvm::filter_to_vector(llvm::make_pointer_range(block),
                                std::not_fn(isIdle));
}

SmallVector<const Stage *> Stages::neighbors(Operation *op, bool forward) {
  SmallVector<const Stage *> found;
  for (size_t steps = 0;
       found.size() < mostNeighbors && steps < 8 * mostNeighbors &&
       (op = forward ? op->getNextNode() : op->getPrevNode());
       ++steps)
    if (!isIdle(op))
      found.push_back(&of(op));
  return found;
}

SmallVector<const Stage *> Stages::before(Operation *op) {
  return neighbors(op, /*forward=*/false);
}

SmallVector<const Stage *> Stages::after(Operation *op) {
  return neighbors(op, /*forward=*/true);
}

bool Stages::mayAlias(Value one, Value other) const {
  return one == other || !memories.knows(one) || !memories.knows(other) ||
         memories.memoryOf(one) == memories.memoryOf(other);
}

bool Stages::conflict(const Touch &one, const Touch &other) const {
  return (one.writes || other.writes) && mayAlias(one.array, other.array) &&
         !(one.array == other.array && one.subscripts && other.subscripts &&
           areDisjoint(one.hull(), other.hull()));
}

bool Stages::dependsOn(const Stage &later, const Stage &earlier) const {
  if (later.isOpaque || earlier.isOpaque)
    return true;
  for (Operation *user : earlier.op->getUsers())
    if (later.op->isAncestor(user))
      return true;
  return llvm::any_of(later.touches, [&](const Touch &one) {
    return llvm::any_of(earlier.touches, [&](const Touch &other) {
      return conflict(one, other);
    });
  });
}

bool Stages::mayChange(const Stage &stage, const Touch &load) const {
  if (stage.isOpaque &&
      (!isPrivate(load.array) ||
       llvm::is_contained(stage.op->getOperands(), load.array)))
    return true;
  return llvm::any_of(stage.touches, [&](const Touch &other) {
    return other.writes && conflict(other, load);
  });
}

bool Stages::readsOldValue(const Stage &stage, const Touch &load) const {
  // The touches are in the order of the program.
  return llvm::all_of(stage.touches, [&](const Touch &store) {
    return !store.writes || !conflict(store, load) ||
           (store.array == load.array && store.subscripts == load.subscripts &&
            &load < &store && stage.isOneToOne(store) &&
            stage.loopsAround(store.op) == stage.loopsAround(load.op));
  });
}

bool Stages::isParallel(const Stage &stage, AffineForOp loop) const {
  for (const Touch &store : stage.touches)
    for (const Touch &other : stage.touches) {
      if (!store.writes || !conflict(store, other))
        continue;
      if (store.array != other.array || !store.subscripts || !other.subscripts)
        return false;
      Touch common = {store.op, store.array, true, Sums()};
      for (auto [one, two] :
           llvm::zip_equal(*store.subscripts, *other.subscripts))
        if (one == two)
          common.subscripts->push_back(one);
      if (!llvm::is_contained(stage.countersFixedBy(common),
                              loop.getInductionVar()))
        return false;
    }
  return true;
}

} // namespace takt::fusion
