//===- Forward.cpp - Replaces loads by what was stored there --------------===//

#include "Optimize/Fusion/Steps.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Interfaces/ViewLikeInterface.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

/// A pad has two, and a concatenation one for each part.
static constexpr size_t mostSources = 4;
/// Keeps chains of producers from growing a body without end.
static constexpr int64_t largestCopy = 24, largestProducer = 200;

namespace {
/// A perfect nest that gives each element of `box` a value, and does no more.
struct Source {
  const Stage *stage;
  const Touch *store;
  Box box;
  /// It only fills or copies, and so may be repeated.
  bool isFree;
};

/// Where a load finds its value: in the first source that has the element.
struct Route {
  const Touch *load;
  SmallVector<Source, 2> sources;
};
} // namespace

/// The axis whose subscript tells `counter`.
static std::optional<size_t> axisOf(const Touch &store, Value counter) {
  for (auto [axis, sum] : llvm::enumerate(*store.subscripts))
    if (sum.terms.size() == 1 && sum.factorOf(counter) != 0)
      return axis;
  return std::nullopt;
}

static std::optional<Source> asSource(const Stages &stages, const Stage &stage,
                                      Value array) {
  auto isStoring = [](const Touch &touch) { return touch.writes; };
  if (!stage.isPerfect() || llvm::count_if(stage.touches, isStoring) != 1)
    return std::nullopt;
  const Touch *store = &*llvm::find_if(stage.touches, isStoring);
  if (store->array != array || !stage.fillsHull(*store))
    return std::nullopt;
  for (AffineForOp loop : stage.loops) {
    Value counter = loop.getInductionVar();
    if (!axisOf(*store, counter) &&
        llvm::any_of(counter.getUses(), [&](OpOperand &use) {
          return use.getOwner() != store->op || use.getOperandNumber() == 0;
        }))
      return std::nullopt;
  }
  bool isFree = countOperations(stage.loops.back()) <= largestCopy &&
                !stage.op->walk([](IssueOp) { return WalkResult::interrupt(); })
                     .wasInterrupted();
  for (const Touch &load : stage.touches) {
    if (load.writes)
      continue;
    if (stages.mayChange(stage, load))
      return std::nullopt;
    // The copy may be there to spare a slow or a shared memory. One from a view
    // spares its quotients.
    isFree &=
        load.subscripts && isLocal(array) &&
        !isa_and_nonnull<ViewLikeOpInterface>(load.array.getDefiningOp()) &&
        stages.target.memoryOf(load.array) == stages.target.memoryOf(array) &&
        !stages.target.markOf(load.array, attr::bank);
  }
  return Source{&stage, store, store->hull(), isFree};
}

/// Whether `load` is the only reason for the work of `source`, and asks for no
/// element twice.
static bool isOnlyUse(const Stage &stage, const Touch &load,
                      const Source &source) {
  return isPrivate(load.array) &&
         llvm::count_if(load.array.getUsers(), isLoad) == 1 &&
         stage.isOneToOne(load) &&
         countOperations(source.stage->op) <= largestProducer;
}

/// Sees only the sources that cut a slab off `rest`, or take all of it.
static bool covers(ArrayRef<Source> sources, Box rest) {
  for (const Source &source : sources) {
    if (contains(source.box, rest))
      return true;
    for (auto [axis, part] : llvm::enumerate(source.box)) {
      Box slab = rest;
      slab[axis] = part;
      if (!contains(source.box, slab))
        continue;
      if (part.first <= rest[axis].first)
        rest[axis].first = std::max(rest[axis].first, part.last + 1);
      else if (part.last >= rest[axis].last)
        rest[axis].last = std::min(rest[axis].last, part.first - 1);
    }
  }
  return false;
}

/// Whether a subscript that is in bounds has not wrapped on its way there, and
/// so may stand for a counter in a dividend.
static bool isWhole(const Sum &sum) {
  return rangeOf(sum) ||
         (sum.terms.size() == 1 && std::abs(sum.terms.front().second) == 1);
}

static std::optional<Route> findRoute(Stages &stages, const Stage &stage,
                                      const Touch &load,
                                      ArrayRef<const Stage *> before,
                                      bool alsoWork) {
  if (load.writes || !load.subscripts ||
      !llvm::all_of(*load.subscripts, isWhole) ||
      !stages.readsOldValue(stage, load))
    return std::nullopt;
  Route route = {&load, {}};
  for (auto [passed, earlier] : llvm::enumerate(before)) {
    if (!stages.mayChange(*earlier, load))
      continue;
    std::optional<Source> source = asSource(stages, *earlier, load.array);
    if (!source || route.sources.size() == mostSources ||
        !(source->isFree || (alsoWork && isOnlyUse(stage, load, *source))))
      return std::nullopt;
    for (const Touch &input : earlier->touches)
      if (!input.writes &&
          (stages.mayChange(stage, input) ||
           llvm::any_of(before.take_front(passed), [&](const Stage *between) {
             return stages.mayChange(*between, input);
           })))
        return std::nullopt;
    route.sources.push_back(*source);
    if (covers(route.sources, load.hull()))
      return route;
  }
  return std::nullopt;
}

static Value computeElement(const Source &source, const Touch &load,
                            OpBuilder &builder) {
  IRMapping mapping;
  for (AffineForOp loop : source.stage->loops) {
    Value counter = loop.getInductionVar();
    std::optional<size_t> axis = axisOf(*source.store, counter);
    if (!axis)
      continue;
    // The factor is 1 or -1, since the store fills its hull.
    const Sum &stored = (*source.store->subscripts)[*axis];
    Sum inverse = {{}, -stored.constant * stored.factorOf(counter)};
    inverse.add((*load.subscripts)[*axis], stored.factorOf(counter));
    mapping.map(counter, valueOf(inverse, builder, load.op->getLoc()));
  }
  for (Operation &op : source.stage->body().without_terminator())
    if (&op != source.store->op)
      builder.clone(op, mapping);
  return mapping.lookupOrDefault(source.store->op->getOperand(0));
}

static Value follow(ArrayRef<Source> sources, const Touch &load,
                    OpBuilder &builder) {
  SmallVector<Sum> conditions;
  for (auto [subscript, read, written] :
       llvm::zip_equal(*load.subscripts, load.hull(), sources.front().box)) {
    if (read.first < written.first)
      conditions.emplace_back(Sum{{}, -written.first}).add(subscript, 1);
    if (read.last > written.last)
      conditions.emplace_back(Sum{{}, written.last}).add(subscript, -1);
  }
  if (sources.size() == 1 || conditions.empty())
    return computeElement(sources.front(), load, builder);
  Location location = load.op->getLoc();
  AffineIfOp branch =
      branchOn(conditions, load.op->getResultTypes(), builder, location);
  OpBuilder inside = OpBuilder::atBlockEnd(branch.getThenBlock());
  AffineYieldOp::create(inside, location,
                        computeElement(sources.front(), load, inside));
  OpBuilder outside = OpBuilder::atBlockEnd(branch.getElseBlock());
  AffineYieldOp::create(outside, location,
                        follow(sources.drop_front(), load, outside));
  return branch.getResult(0);
}

static void forwardInto(Stages &stages, Operation *op, bool alsoWork,
                        DenseSet<Operation *> &noted) {
  const Stage &stage = stages.of(op);
  if (stage.isFixed || stage.touches.empty())
    return;
  SmallVector<const Stage *> before = stages.before(op);
  std::vector<Route> routes;
  for (const Touch &load : stage.touches)
    // A choice costs logic, and is worth that only if the array can go.
    if (auto route = findRoute(stages, stage, load, before, alsoWork);
        route && (route->sources.size() == 1 || isPrivate(load.array)))
      routes.push_back(std::move(*route));
  if (routes.empty())
    return;
  bool isLoneLoad = routes.front().load->op == op;
  for (const Route &route : routes) {
    Operation *load = route.load->op;
    OpBuilder builder(load);
    load->getResult(0).replaceAllUsesWith(
        follow(route.sources, *route.load, builder));
    load->erase();
    for (const Source &source : route.sources)
      if (noted.insert(source.stage->op).second)
        stages.notes.push_back(
            {source.stage->op->getLoc(),
             source.isFree ? "forwarded this fill or copy to its readers"
                           : "moved the work of this nest to its reader"});
  }
  stages.forget(op);
  if (!isLoneLoad)
    simplify(op, stages.memories);
}

void forwardProducers(Stages &stages, bool alsoWork) {
  DenseSet<Operation *> noted;
  for (Operation *op : stages.all())
    forwardInto(stages, op, alsoWork, noted);
  stages.forgetAll();
}

} // namespace takt::fusion
