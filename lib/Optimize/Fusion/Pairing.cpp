//===- Pairing.cpp - Which loops two nests can share ----------------------===//

#include "Optimize/Fusion/Pairing.h"

#include "Optimize/Loops.h"

using namespace mlir;
using namespace mlir::affine;

namespace takt::fusion {

/// Pairs the loops that step through an axis alike, in the producer's order.
static Pairing matchCounters(const Stage &producer, const Touch &store,
                             const Stage &consumer, const Touch &load) {
  Pairing pairing;
  for (AffineForOp first : producer.loops) {
    const auto *second = llvm::find_if(consumer.loops, [&](AffineForOp loop) {
      return !llvm::is_contained(
                 map_range(pairing, std::mem_fn(&SharedLoop::second)), loop) &&
             llvm::any_of(
                 zip_equal(*store.subscripts, *load.subscripts),
                 [&](auto sums) {
                   int64_t step = std::get<0>(sums).factorOf(counterOf(first));
                   return step != 0 &&
                          step == std::get<1>(sums).factorOf(counterOf(loop));
                 });
    });
    if (second != consumer.loops.end())
      pairing.push_back({first, *second});
  }
  return pairing;
}

/// The counter of `shared.first` less that of `shared.second`, wherever `early`
/// and `late` touch one element.
static std::optional<int64_t>
distanceIn(const SharedLoop &shared, const Pairing &pairing,
           const Stage &producer, const Touch &early, const Touch &late) {
  if (early.array != late.array || !early.subscripts || !late.subscripts)
    return std::nullopt;
  for (auto [own, other] :
       llvm::zip_equal(*early.subscripts, *late.subscripts)) {
    int64_t step = own.factorOf(counterOf(shared.first));
    Sum gap = other, counters = own;
    bool haveSameRanges = true;
    for (const SharedLoop &loop : pairing) {
      Value first = counterOf(loop.first), second = counterOf(loop.second);
      gap.add({{{first, 1}, {second, -1}}}, other.factorOf(second));
      haveSameRanges &=
          own.factorOf(first) == 0 || rangeOf(first) == rangeOf(second);
    }
    gap.add(own, -1);
    llvm::erase_if(counters.terms,
                   [&](auto term) { return !producer.owns(term.first); });
    if (step == 0 || !gap.terms.empty())
      continue;
    if (counters.terms.size() == 1 && gap.constant % step == 0)
      return gap.constant / step;
    if (gap.constant == 0 && haveSameRanges &&
        spreadOf(counters) != Spread::Repeating)
      return 0;
  }
  return std::nullopt;
}

static bool areShifted(AffineBound one, AffineBound other, int64_t shift) {
  std::optional<Sums> first = sumsOf(one.getMap(), one.getOperands());
  std::optional<Sums> second = sumsOf(other.getMap(), other.getOperands());
  // A bound that is not known might wrap once it is shifted.
  if (!first || !second || first->size() != 1 || second->size() != 1 ||
      (shift != 0 && !first->front().terms.empty()))
    return false;
  second->front().constant += shift;
  return first == second;
}

/// Finds the least shift at which no dependence runs backwards in this loop.
static bool chooseShift(SharedLoop &shared, const Pairing &pairing,
                        const Stages &stages, const Stage &producer,
                        const Stage &consumer) {
  SmallVector<int64_t> distances;
  for (const Touch &early : producer.touches)
    for (const Touch &late : consumer.touches) {
      if (!stages.conflict(early, late))
        continue;
      auto distance = distanceIn(shared, pairing, producer, early, late);
      if (!distance)
        return false;
      distances.push_back(*distance);
    }
  AffineForOp first = shared.first, second = shared.second;
  shared.shift = *llvm::max_element(distances);
  shared.isInStep = llvm::all_equal(distances);
  shared.coincides =
      areShifted(first.getLowerBound(), second.getLowerBound(), shared.shift) &&
      areShifted(first.getUpperBound(), second.getUpperBound(), shared.shift);
  return shared.coincides ||
         (rangeOf(counterOf(first)) && rangeOf(counterOf(second)));
}

/// Whether `outer` may become the outermost loops of `stage`. They may if the
/// loops that carry dependences keep their order.
static bool canLead(const Stages &stages, const Stage &stage,
                    SmallVector<AffineForOp> outer) {
  for (AffineForOp loop : stage.loops)
    if (!llvm::is_contained(outer, loop))
      outer.push_back(loop);
  if (outer == stage.loops)
    return true;
  auto carries = [&](AffineForOp loop) {
    return !stages.isParallel(stage, loop);
  };
  return llvm::equal(llvm::make_filter_range(outer, carries),
                     llvm::make_filter_range(stage.loops, carries));
}

Pairing pairLoops(const Stages &stages, const Stage &producer,
                  const Stage &consumer) {
  Pairing matched;
  for (const Touch &store : producer.touches)
    for (const Touch &load : consumer.touches)
      if (matched.empty() && store.writes && !load.writes &&
          store.array == load.array && store.subscripts && load.subscripts &&
          stages.conflict(store, load))
        matched = matchCounters(producer, store, consumer, load);
  Pairing pairing;
  SmallVector<AffineForOp> firsts, seconds;
  for (SharedLoop shared : matched)
    if (chooseShift(shared, matched, stages, producer, consumer)) {
      pairing.push_back(shared);
      firsts.push_back(shared.first);
      seconds.push_back(shared.second);
    }
  if (pairing.empty() || !canLead(stages, producer, firsts) ||
      !canLead(stages, consumer, seconds))
    return {};
  return pairing;
}

} // namespace takt::fusion
