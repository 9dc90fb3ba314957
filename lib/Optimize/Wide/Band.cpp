//===- Band.cpp - A rectangular nest of independent sums ------------------===//

#include "Optimize/Wide/Band.h"

#include "Dependence/AccessFacts.h"
#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/Utils.h"
#include "mlir/Transforms/RegionUtils.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// All pairs of a store and an access go through isl.
static constexpr size_t mostBandAccesses = 400, mostBandStores = 32;
static constexpr size_t mostAxes = 8;
/// Products of trip counts and subscripts must not overflow.
static constexpr int64_t mostAxisTrips = int64_t(1) << 30;

namespace {
class BandBuilder {
public:
  BandBuilder(ArrayRef<Operation *> chain, const Memories &memories)
      : chain(chain), memories(memories) {}

  bool splitLevels();
  void findSumsInMemory();
  bool checkDependences();
  void findNeeds();

  Band band;

private:
  bool addAxis(Operation *op);
  bool areApartAcrossLanes(const IslMap &pairs) const;
  AxisSet needsOf(Value value, ArrayRef<Operation *> phase) const;

  ArrayRef<Operation *> chain;
  const Memories &memories;
  /// The accesses to places that the band stores to.
  DenseSet<Operation *> written;
};
} // namespace

std::optional<unsigned> Band::axisOf(Value value) const {
  for (auto [number, axis] : enumerate(axes))
    if (axis.loop.getInductionVar() == value)
      return number;
  return std::nullopt;
}

bool Band::isStatic() const {
  return all_of(axes, [](const Axis &axis) { return axis.isStatic; });
}

bool Band::mayReorderSums() const {
  return none_of(accumulators,
                 [](const Accumulator &sum) { return sum.steps.empty(); });
}

static bool isPlainScalar(Type type) {
  return type.isSignlessIntOrIndexOrFloat();
}

bool BandBuilder::addAxis(Operation *op) {
  auto loop = dyn_cast<AffineForOp>(op);
  auto root = cast<LoopLikeOpInterface>(chain.front());
  if (!loop || loop.getLowerBoundMap().getNumResults() > 1 ||
      op->hasAttr(attr::unroll) || op->hasAttr(attr::minII) ||
      op->hasAttr(attr::maxII) ||
      !all_of(op->getResultTypes(), isPlainScalar) ||
      !llvm::all_of(loop.getControlOperands(), [&](Value input) {
        return root.isDefinedOutsideOfLoop(input);
      }))
    return false;
  bool isStatic = loop.hasConstantBounds();
  if (isStatic ? !llvm::isInt<32>(loop.getConstantLowerBound()) ||
                     !llvm::isInt<32>(loop.getConstantUpperBound()) ||
                     !llvm::isInt<32>(loop.getStepAsInt())
               : loop.getStepAsInt() != 1)
    return false;
  bool isNormal = loop.getStepAsInt() == 1 && loop.hasConstantLowerBound() &&
                  loop.getConstantLowerBound() == 0;
  if (!isNormal) {
    if (failed(normalizeAffineFor(loop)))
      return false;
    composeMaps(loop);
    eraseDeadCode(loop, /*keepsLoops=*/true);
  }
  isStatic = loop.hasConstantUpperBound();
  int64_t trips = isStatic ? loop.getConstantUpperBound() : 1;
  band.axes.push_back({loop, trips, isStatic});
  return trips >= 1 && trips <= mostAxisTrips;
}

/// Whether `outer` only hands its values to `inner`, and takes them back.
static bool threadsThrough(AffineForOp outer, AffineForOp inner) {
  auto isUsedOnce = [](Value value) { return value.hasOneUse(); };
  return llvm::equal(outer.getRegionIterArgs(), inner.getInits()) &&
         llvm::equal(outer.getYieldedValues(), inner.getResults()) &&
         all_of(outer.getRegionIterArgs(), isUsedOnce);
}

/// The reduction is the loops that carry values.
bool BandBuilder::splitLevels() {
  if (!all_of(chain, [&](Operation *loop) { return addAxis(loop); }))
    return false;
  band.numParallel =
      find_if(chain,
              [](Operation *loop) { return loop->getNumResults() > 0; }) -
      chain.begin();
  for (auto [level, loop] : enumerate(chain)) {
    bool isParallel = level < band.numParallel;
    Operation *inner = level + 1 < chain.size() ? chain[level + 1] : nullptr;
    if (!isParallel && inner &&
        !threadsThrough(band.axes[level].loop, band.axes[level + 1].loop))
      return false;
    bool isBehind = isParallel && !inner;
    for (Operation &op : bodyOf(loop).without_terminator()) {
      if (&op == inner)
        isBehind = true;
      else if (!all_of(op.getResultTypes(), isPlainScalar) ||
               (isBehind ? level + 1 != band.numParallel : holdsStore(&op)))
        return false;
      else
        (isBehind     ? band.epilogue
         : isParallel ? band.prologue
                      : band.body)
            .push_back(&op);
    }
  }
  if (band.numParallel == chain.size())
    return true;
  AffineForOp outer = band.axes[band.numParallel].loop,
              inner = band.axes.back().loop;
  for (auto [init, carried, next, result] :
       zip_equal(outer.getInits(), inner.getRegionIterArgs(),
                 inner.getYieldedValues(), outer.getResults()))
    band.accumulators.push_back({init, carried, next, result});
  return true;
}

/// The load that reads what `store` then overwrites.
static Operation *loadUpdatedBy(AffineStoreOp store) {
  for (Operation &op :
       llvm::make_range(store->getBlock()->begin(), store->getIterator()))
    if (auto load = dyn_cast<AffineLoadOp>(op);
        load && load.getMemRef() == store.getMemRef() &&
        load.getMap() == store.getMap() &&
        llvm::equal(load.getMapOperands(), store.getMapOperands()))
      return load;
  return nullptr;
}

/// If each store updates an element, the loops that its subscripts leave out
/// are a reduction. `checkDependences` sees that nothing else touches those.
void BandBuilder::findSumsInMemory() {
  if (band.reductions())
    return;
  SmallVector<Operation *> loads, stores;
  SmallVector<AxisSet> used;
  for (Operation *op : llvm::make_filter_range(band.epilogue, holdsStore)) {
    auto store = dyn_cast<AffineStoreOp>(op);
    Operation *load = store ? loadUpdatedBy(store) : nullptr;
    if (!load)
      return;
    used.push_back(0);
    for (Value input : store.getMapOperands()) {
      if (std::optional<unsigned> axis = band.axisOf(input))
        used.back() |= 1U << *axis;
      else if (band.root->isAncestor(makerOf(input)))
        return;
    }
    loads.push_back(load);
    stores.push_back(store);
  }
  if (used.empty() || !llvm::all_equal(used) || used.front() == band.all())
    return;
  band.sumsInMemory = true;
  Band written = band;
  std::ranges::stable_partition(band.axes, [&](const Axis &axis) {
    return used.front() >> *written.axisOf(axis.loop.getInductionVar()) & 1;
  });
  band.numParallel = llvm::popcount(used.front());
  band.body = band.prologue;
  for (Operation *op : band.epilogue)
    if (!is_contained(loads, op) && !is_contained(stores, op))
      band.body.push_back(op);
  band.prologue = loads;
  band.epilogue = stores;
  for (auto [load, store] : zip_equal(loads, stores))
    band.accumulators.push_back({load->getResult(0), load->getResult(0),
                                 store->getOperand(0), store->getOperand(0)});
}

/// Whether the instances of each pair are in one iteration of the parallel
/// axes.
bool BandBuilder::areApartAcrossLanes(const IslMap &pairs) const {
  for (const Axis &axis : ArrayRef(band.axes).take_front(band.numParallel)) {
    int level = find(chain, axis.loop.getOperation()) - chain.begin();
    if (level >= isl_map_dim(pairs.get(), isl_dim_out))
      return false;
    for (auto order : {isl_map_order_lt, isl_map_order_gt})
      if (!isProvedEmpty(IslMap(
              order(pairs.copy(), isl_dim_in, level, isl_dim_out, level))))
        return false;
  }
  return true;
}

bool BandBuilder::checkDependences() {
  SmallVector<Operation *> accesses = accessesIn(band.root);
  auto stores = llvm::filter_to_vector(accesses, isStore);
  if (accesses.size() > mostBandAccesses || stores.size() > mostBandStores)
    return false;
  IslContext context;
  Polyhedra nest(context, band.root);
  written.insert_range(stores);
  for (auto [number, store] : enumerate(stores))
    for (Operation *other : accesses) {
      Aliasing aliasing = aliasingIn(nest, store, other, memories);
      if (aliasing == Aliasing::Never)
        continue;
      context.allow(stepsPerRewrite);
      IslMap pairs = collisionsIn(nest, store, other, aliasing);
      if (isProvedEmpty(pairs))
        continue;
      if (!pairs || !areApartAcrossLanes(pairs) ||
          (band.sumsInMemory && other != store &&
           other != band.prologue[number]))
        return false;
      written.insert(other);
    }
  return true;
}

AxisSet BandBuilder::needsOf(Value value, ArrayRef<Operation *> phase) const {
  for (const Accumulator &sum : band.accumulators) {
    if (phase.data() == band.body.data() && value == sum.carried)
      return band.all() | Band::pinned;
    if (phase.data() == band.epilogue.data() && value == sum.result)
      return band.parallel() | Band::pinned;
  }
  std::optional<unsigned> axis = band.axisOf(value);
  return axis ? 1U << *axis : band.needs.lookup(value.getDefiningOp());
}

void BandBuilder::findNeeds() {
  for (const auto *phase : {&band.prologue, &band.body, &band.epilogue})
    for (Operation *op : *phase) {
      AxisSet needs = band.isStatic() || isHarmless(op) ? 0 : Band::pinned;
      op->walk([&](Operation *nested) {
        if (written.contains(nested))
          needs |= band.parallel() | Band::pinned;
        for (Value input : nested->getOperands())
          needs |= needsOf(input, *phase);
      });
      band.needs[op] = needs;
    }
}

std::optional<Band> Band::at(Operation *root, const Memories &memories) {
  SmallVector<Operation *> chain = chainOf(root);
  if (chain.empty() || chain.size() > mostAxes || findBarrier(root))
    return std::nullopt;
  BandBuilder builder(chain, memories);
  Band &band = builder.band;
  band.root = root;
  if (!builder.splitLevels())
    return std::nullopt;
  builder.findSumsInMemory();
  // "This is the last iteration" must be one conjunction.
  if (any_of(drop_begin(band.axes, band.numParallel),
             [](const Axis &axis) {
               return axis.loop.getUpperBoundMap().getNumResults() > 1;
             }) ||
      !builder.checkDependences())
    return std::nullopt;
  builder.findNeeds();
  for (Accumulator &sum : band.accumulators)
    sum.steps = findFreeSteps(sum.carried, sum.next);
  return std::move(band);
}
