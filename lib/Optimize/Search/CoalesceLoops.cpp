//===- CoalesceLoops.cpp - Decides which nests to coalesce ----------------===//
//
// The new loops are `while` loops. Each gets as its `takt.trip_count` what the
// nest it replaces comes to at the assumed sizes, so the two can be compared.
//
//===----------------------------------------------------------------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"
#include "Optimize/Coalesce/Coalesce.h"
#include "Optimize/Search/Strategies.h"

#include "mlir/Dialect/Arith/IR/Arith.h"

#include <cmath>
#include <functional>

using namespace mlir;
using namespace takt;

namespace {
/// A new form of the loop.
struct WhileForm {
  Draft draft;
  /// Sets its trip counts, for a branch that is costly in this share of the
  /// iterations, at random.
  std::function<void(double share)> expect;
  std::string note;
  double cycles = endless;
};

class LoopCoalescer {
public:
  LoopCoalescer(Operation *loop, SearchContext &search)
      : loop(loop), search(search), sizes(loop), tables(search.target),
        branches(findCostlyBranches(loop, search.target)) {}

  void run(Notes &notes);

private:
  std::optional<LoopRange> rangeOf(Operation *op,
                                   std::optional<int64_t> counter = {});
  double slotsOf(Operation *inner, int64_t least);
  std::optional<double> knownShare();
  double priceWritten(bool isCostly);
  std::optional<WhileForm> coalesce(Operation *inner, unsigned delay);
  std::optional<WhileForm> split(unsigned lead);
  double price(WhileForm &form, double at);
  void tryEach(ArrayRef<unsigned> choices,
               function_ref<std::optional<WhileForm>(unsigned)> make);
  double writtenAt(double at) const { return std::lerp(cheap, costly, at); }

  Operation *loop;
  SearchContext &search;
  Sizes sizes;
  ConstantTables tables;
  SmallVector<CostlyBranch> branches;
  LoopRange range = {};
  /// The cycles as written, if no iteration or each takes a costly side.
  double cheap = 0, costly = 0;
  /// The share of the iterations that are expected to.
  double share = 1;
  std::optional<WhileForm> best;
};
} // namespace

/// A costly side is assumed to run once in so many iterations.
static constexpr int64_t assumedRarity = 16;

/// Of `loop` or of the loop in it, at this value of the counter of `loop`.
std::optional<LoopRange>
LoopCoalescer::rangeOf(Operation *op, std::optional<int64_t> counter) {
  auto assume = [&](Value value) { return sizes.assume(value); };
  ConstantValues values;
  values.assume = assume;
  values.read = tables;
  if (counter)
    values.known[counterOf(loop)] = *counter;
  return values.rangeOf(op);
}

/// The iterations of `inner` in all rows, if a row has `least` or more. It
/// looks at the rows that the estimate of the written form does.
double LoopCoalescer::slotsOf(Operation *inner, int64_t least) {
  constexpr int64_t mostSamples = 31;
  LoopRange rows = rangeOf(loop).value_or(range);
  auto slotsAt = [&](Wide trip) {
    std::optional<LoopRange> row =
        rangeOf(inner, int64_t(rows.first + trip * rows.step));
    return double(std::max(row ? row->count : assumedSize, least));
  };
  int64_t others = rows.count - 1, samples = std::min(others, mostSamples);
  double sum = rows.count > 0 ? slotsAt(others) : 0;
  for (int64_t sample = 0; sample < samples; ++sample)
    sum += slotsAt((2 * Wide(sample) + 1) * others / (2 * Wide(samples))) *
           double(others) / double(samples);
  return sum;
}

/// Where the conditions follow from the counter and from constant tables.
std::optional<double> LoopCoalescer::knownShare() {
  constexpr int64_t mostTrips = 1024;
  int64_t trips = std::min(range.count, mostTrips), taken = 0;
  ConstantValues values;
  values.read = tables;
  for (int64_t trip = 0; trip < trips; ++trip) {
    values.known[counterOf(loop)] =
        int64_t(range.first + Wide(trip) * range.step);
    bool isCostly = false;
    for (CostlyBranch one : branches) {
      std::optional<unsigned> side = values.takenRegion(one.branch);
      if (!side)
        return std::nullopt;
      isCostly |= (*side == 0) == one.isThenCostly;
    }
    taken += isCostly;
  }
  return double(taken) / double(trips);
}

double LoopCoalescer::priceWritten(bool isCostly) {
  Draft draft(loop);
  // A pipeline takes as long whichever side runs, and an estimate takes the
  // longer side of any other loop's branch.
  if (!isCostly)
    for (CostlyBranch one :
         findCostlyBranches(&draft.body().front(), search.target)) {
      OpBuilder builder(one.branch);
      one.branch.getConditionMutable().assign(
          arith::ConstantOp::create(builder, one.branch.getLoc(),
                                    builder.getBoolAttr(!one.isThenCostly)));
    }
  return search.cyclesOf(draft);
}

static void setTrips(Operation *loop, double trips) {
  constexpr double most = 1e9;
  setNumber(loop, attr::tripCount, std::llround(std::clamp(trips, 0.0, most)));
}

std::optional<WhileForm> LoopCoalescer::coalesce(Operation *inner,
                                                 unsigned delay) {
  Draft draft(loop);
  Operation *made = coalesceRows(&draft.body().front(), delay,
                                 search.analyzedMemories(), search.target);
  if (!made)
    return std::nullopt;
  // The loops around may change the bounds as they go on.
  double full = 0;
  for (double progress : {1.0 / 6, 5.0 / 6, 0.5}) {
    sizes.progress = progress;
    full += slotsOf(inner, delay + 1) / 3;
  }
  double empty =
      inner->getParentOp() == loop ? full : double(range.count) * (delay + 1);
  return WhileForm{
      std::move(draft),
      [=](double at) {
        setTrips(made, std::lerp(empty, full, at) + delay + (delay > 1));
      },
      "ran this loop and " + nameLoop(inner->getLoc()) + " as one pipeline"};
}

std::optional<WhileForm> LoopCoalescer::split(unsigned lead) {
  Draft draft(loop);
  std::optional<SplitLoops> made = splitRareBranches(
      &draft.body().front(), lead, search.analyzedMemories(), search.target);
  if (!made)
    return std::nullopt;
  auto expect = [loops = *made, trips = double(range.count)](double at) {
    double rounds = std::max(1.0, std::round(trips * at * (1 - at)));
    setTrips(loops.rounds, rounds);
    setTrips(loops.common, trips * (1 - at) / rounds);
    setTrips(loops.rare, trips * at / rounds);
  };
  return WhileForm{std::move(draft), expect,
                   "gave the iterations that take the costly side of the "
                   "branch at " +
                       nameLine(branches.front().branch.getLoc()) +
                       " a loop of their own"};
}

double LoopCoalescer::price(WhileForm &form, double at) {
  form.expect(at);
  return search.cyclesOf(form.draft);
}

/// `choices` run ever further ahead, which costs registers and empty slots.
void LoopCoalescer::tryEach(
    ArrayRef<unsigned> choices,
    function_ref<std::optional<WhileForm>(unsigned)> make) {
  // What a form may lose if the branch is always taken, or half of the time.
  constexpr double mostIfAlways = 1.1, mostIfHalf = 1.25;
  // The interval falls in steps, each of which may take several choices.
  constexpr unsigned mostMisses = 3;
  double least = endless;
  unsigned misses = 0;
  for (unsigned choice : choices) {
    std::optional<WhileForm> form = make(choice);
    if (!form || search.budget.exhausted())
      return;
    form->cycles = price(*form, share);
    misses = nearlyEqual * form->cycles < least ? 0 : misses + 1;
    least = std::min(least, form->cycles);
    if (misses == mostMisses)
      return;
    if (nearlyEqual * form->cycles < (best ? best->cycles : writtenAt(share)) &&
        (branches.empty() ||
         (price(*form, 1) <= mostIfAlways * costly &&
          price(*form, 0.5) <= mostIfHalf * writtenAt(0.5))))
      best = std::move(form);
  }
}

/// Whether the other searches cannot describe the nest, and so have left it to
/// drain.
static bool isIrregular(Operation *outer, Operation *inner) {
  auto isKnown = [](Value bound) {
    return ConstantValues().valueOf(bound).has_value();
  };
  return inner->getParentOp() != outer ||
         llvm::any_of(ArrayRef({outer, inner}), [&](Operation *loop) {
           return isa<scf::ForOp>(loop) &&
                  !llvm::all_of(loop->getOperands().take_front(3), isKnown);
         });
}

void LoopCoalescer::run(Notes &notes) {
  Operation *inner = findRowLoop(loop);
  if (inner && !isIrregular(loop, inner))
    inner = nullptr;
  if (!inner && branches.empty())
    return;
  range = rangeOf(loop).value_or(LoopRange{});
  if (range.count < 2 || !search.budget.beginNest())
    return;
  cheap = costly = priceWritten(/*isCostly=*/true);
  if (costly == endless || costly < 2 * double(range.count))
    return;
  std::optional<double> known = branches.empty() ? 1 : knownShare();
  // In a short loop, chance could make a rare branch a common one.
  if (!known && range.count < 4 * assumedRarity && !holdsLoop(loop))
    return;
  share = known.value_or(1.0 / assumedRarity);
  if (!branches.empty() && holdsLoop(loop))
    cheap = priceWritten(/*isCostly=*/false);
  if (inner)
    tryEach({0, 1, 2, 3, 4, 6},
            [&](unsigned delay) { return coalesce(inner, delay); });
  if (!branches.empty())
    tryEach({1, 2, 3, 4, 6, 9, 14}, [&](unsigned lead) { return split(lead); });
  if (!best)
    return;
  best->expect(share);
  if (!known)
    best->note += ", assuming that 1 iteration in " +
                  std::to_string(assumedRarity) + " takes the branch";
  best->draft.notes.push_back(
      {loop->getLoc(),
       best->note + ": " + describeGain(writtenAt(share), best->cycles)});
  best->draft.commit(notes);
}

void takt::coalesceLoops(func::FuncOp function, SearchContext &search,
                         Notes &notes) {
  SmallVector<Operation *> loops;
  function.walk([&](Operation *op) {
    if (isFor(op))
      loops.push_back(op);
  });
  // From the inside out, so that a loop is gone only after its turn.
  for (Operation *loop : loops)
    if (!search.budget.isCancelled())
      LoopCoalescer(loop, search).run(notes);
}
