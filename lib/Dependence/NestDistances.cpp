//===- NestDistances.cpp - How far apart a pipeline's accesses are --------===//
//
// A source and a sink that are `r` rows apart have at least this many slots
// between them, by either of two counts:
//
//   r * gap   + (slots left in the source's row) + (r - 1) * (least slots of a
//               row) + (position of the sink in its row)
//   r * pitch + (position of the sink) - (position of the source)
//
// Each term has an affine lower bound, so isl can find the least sum over all
// pairs that touch one place.
//
//===----------------------------------------------------------------------===//

#include "Dependence/NestDistances.h"

#include "Dependence/AccessFacts.h"
#include "Dialect/Nests.h"
#include "Dialect/OpKinds.h"
#include "Model/Arithmetic.h"

#include <isl/ilp.h>
#include <isl/lp.h>
#include <numeric>

using namespace mlir;
using namespace takt;

/// A skewed nest of three loops takes a few thousand of isl's steps.
static constexpr uint64_t stepsPerQuestion = 40'000;
/// In questions. It keeps a nest to a fraction of a second.
static constexpr int64_t totalCredit = 300;
/// A question that runs out of steps costs as much as this many plain ones.
static constexpr int64_t priceOfFailure = 50;
/// Deeper nests make each of isl's steps too dear.
static constexpr size_t mostLevels = 8;
/// Longer rows count as this long, which is safe, and cannot overflow.
static constexpr int64_t longestRow = int64_t(1) << 24;

using IslPiece = IslHandle<isl_aff, isl_aff_copy, isl_aff_free>;

/// The least value of `function` at rational points, rounded up.
static IslValue relaxedMinimum(IslSet set, IslFunction function) {
  set = isl_set_align_params(set.take(), isl_pw_aff_get_space(function.get()));
  function =
      isl_pw_aff_align_params(function.take(), isl_set_get_space(set.get()));
  if (!set || !function)
    return nullptr;
  struct Search {
    IslSet set;
    IslValue least;
    IslPiece piece = {};
  } search = {set, isl_val_infty(isl_set_get_ctx(set.get()))};
  auto visitPiece = [](isl_set *where, isl_aff *piece, void *user) {
    auto visitPart = [](isl_basic_set *part, void *shared) {
      auto &[whole, least, objective] = *static_cast<Search *>(shared);
      IslValue value = isl_basic_set_min_lp_val(part, objective.get());
      isl_basic_set_free(part);
      // "Not a number" means that the part is empty.
      if (isl_val_is_nan(value.get()) != isl_bool_true)
        least = isl_val_min(least.take(), value.take());
      return isl_stat_non_null(least.get());
    };
    auto &state = *static_cast<Search *>(user);
    state.piece = piece;
    IslSet parts = IslSet(where) & state.set;
    return isl_set_foreach_basic_set(parts.get(), visitPart, user);
  };
  if (isl_pw_aff_foreach_piece(function.get(), visitPiece, &search) < 0)
    return nullptr;
  return isl_val_ceil(search.least.take());
}

/// A lower bound on `function`, if one is found. It is exact unless the
/// function has several pieces, which would make that dear, and the set has no
/// strides, without which it makes little difference.
static std::optional<int64_t> minimumOn(const IslSet &set, IslFunction function,
                                        const IslContext &context) {
  if (!set || !function)
    return std::nullopt;
  bool relaxes = isl_pw_aff_n_piece(function.get()) > 1 &&
                 countQuotients(isl_map_from_range(set.copy())) == 0;
  IslValue least = relaxes ? relaxedMinimum(set, std::move(function))
                           : isl_pw_aff_min_val(isl_pw_aff_intersect_domain(
                                 function.take(), set.copy()));
  return context.ranOut() ? std::nullopt : toInteger(least);
}

/// The whole steps in a distance between two values of a counter.
static IslFunction stepsIn(IslFunction distance, std::optional<int64_t> step) {
  if (!distance || !step)
    return nullptr;
  if (*step == 1)
    return distance;
  isl_val *divisor =
      isl_val_int_from_si(isl_pw_aff_get_ctx(distance.get()), *step);
  return isl_pw_aff_floor(isl_pw_aff_scale_down_val(distance.take(), divisor));
}

namespace {
/// One loop of a pipeline. All lengths are in slots, and are lower bounds.
struct Level {
  Operation *loop;
  BodySchedule scheduled;
  /// Its iterations before and after an instance; null if not affine.
  IslFunction before = {}, after = {};
  /// Of one iteration: its own slots, those from its start to the next one's,
  /// and those from its last slot to the next one's.
  int64_t body = 1, stride = 1, growth = 1;
  /// The loop within it may have no iteration.
  bool mayBeEmpty = false;
  /// `body` and `stride` are exact.
  bool isUniform = true;
  /// All its iterations have one shape, though only the run may tell which.
  bool isRigid = true;
};

/// The loops of a pipeline, the outermost first.
struct Levels {
  /// Without `waits`, the pitches and gaps of the inner loops do not count.
  Levels(Operation *root, const ProgramSchedule &schedule, Polyhedra &nest,
         IslContext &context, bool waits);

  /// The slots before an instance, or after it, within one run of level `from`.
  IslFunction slotsBefore(size_t from) const {
    return sumFrom(from, &Level::before, &Level::stride);
  }
  IslFunction slotsAfter(size_t from) const {
    return sumFrom(from, &Level::after, &Level::growth);
  }

  SmallVector<Level, 4> levels;
  IslSpace space;

private:
  IslFunction sumFrom(size_t from, IslFunction Level::*iterations,
                      int64_t Level::*slots) const;
  void measure(Level &level, const Level &inner, const IslSet &parameters);

  Polyhedra &nest;
  IslContext &context;
  bool waits;
};
} // namespace

Levels::Levels(Operation *root, const ProgramSchedule &schedule,
               Polyhedra &nest, IslContext &context, bool waits)
    : nest(nest), context(context), waits(waits) {
  for (Operation *loop = root;
       levels.empty() || !levels.back().scheduled.interval;
       loop = innerLoopOf(loop))
    levels.push_back({loop, schedule.bodyOf(loop)});
  if (levels.size() > mostLevels)
    return;
  context.allow(stepsPerQuestion);
  Operation *instance = &levels.back().loop->getRegion(0).front().back();
  space = nest.spaceOf(instance);
  for (auto [depth, level] : llvm::enumerate(levels)) {
    IslFunction counter = coordinateOn(space, depth);
    std::optional<int64_t> step = constantStepOf(level.loop);
    level.before =
        stepsIn(counter - nest.lowerBound(level.loop, instance), step);
    level.after = stepsIn(nest.upperBound(level.loop, instance) - counter -
                              constantOn(space, 1),
                          step);
  }
  // Sizes at which nothing runs need no care.
  IslSet parameters = isl_set_params(nest.domainOf(instance).take());
  parameters = std::move(parameters) & nest.parametersAt(root);
  for (size_t depth = levels.size() - 1; depth > 0; --depth)
    measure(levels[depth - 1], levels[depth], parameters);
}

void Levels::measure(Level &level, const Level &inner,
                     const IslSet &parameters) {
  Operation *loop = inner.loop;
  std::optional<int64_t> least;
  bool isConstant = true;
  if (std::optional<LoopRange> range = ConstantValues().rangeOf(loop)) {
    least = range->count;
  } else {
    context.allow(stepsPerQuestion);
    IslSet runs =
        isl_set_intersect_params(nest.domainOf(loop).take(), parameters.copy());
    IslFunction one = constantOn(nest.spaceOf(loop), 1);
    IslFunction low = nest.lowerBound(loop, loop);
    IslFunction trips =
        stepsIn(nest.upperBound(loop, loop) - low - one, constantStepOf(loop)) +
        one;
    least = minimumOn(runs, trips, context);
    isConstant = least > 0 && minimumOn(runs, trips * -1, context) == -*least;
  }
  Region &nestBody = levels.front().loop->getRegion(0);
  level.isRigid =
      inner.isRigid &&
      llvm::none_of(loop->getOperands().drop_back(loop->getNumResults()),
                    [&](Value bound) {
                      return nestBody.isAncestor(bound.getParentRegion());
                    });
  level.mayBeEmpty = least.value_or(0) < 1;
  level.isUniform = false;
  if (level.mayBeEmpty)
    return;

  // The outermost loop's own wait is what is being asked for.
  bool counts = waits && &level != &levels.front();
  int64_t gap = counts ? *level.scheduled.gap : 0;
  int64_t pitch = counts ? *level.scheduled.pitch : 1;
  Wide body = Wide(*least - 1) * inner.stride + inner.body;
  Wide stride = std::max<Wide>(pitch, body + gap);
  level.isUniform = inner.isUniform && isConstant && stride <= longestRow;
  level.body = int64_t(std::min<Wide>(body, longestRow));
  level.stride = int64_t(std::min<Wide>(stride, longestRow));
  level.growth =
      level.isUniform ? level.stride : std::min(level.body + gap, longestRow);
}

IslFunction Levels::sumFrom(size_t from, IslFunction Level::*iterations,
                            int64_t Level::*slots) const {
  IslFunction sum = constantOn(space, 0);
  for (const Level &level : drop_begin(levels, from))
    if (level.*iterations)
      sum = sum + level.*iterations * level.*slots;
  return sum;
}

namespace {
/// The separations between the accesses of one pipeline, or of two.
class Questions {
public:
  Questions(ArrayRef<Operation *> roots, ArrayRef<Separation> separations,
            const Memories &memories);

  /// Begins a question. A point is an instance of the source followed by one of
  /// the sink. Null in doubt.
  IslSet pairsOf(const Separation &separation);

  IslContext context;
  Polyhedra nest;
  /// Those that subscripts can settle; of equal ones only the strictest.
  SmallVector<Separation> open;
  /// The strictest of those whose accesses may meet anywhere.
  int64_t anywhere = 0;

private:
  /// What is asked of a source or a sink again and again.
  struct Party {
    /// Null unless it is a load or a store.
    Value memref;
    std::vector<int64_t> guards;
    /// As written, and behind views.
    std::array<std::optional<Address>, 2> addresses;
  };

  Party &partyOf(Operation *op);
  const Address &addressOf(Operation *op, Aliasing aliasing);
  std::vector<int64_t> keyOf(const Separation &separation,
                             const Address &source, const Address &sink);
  Aliasing aliasingOf(const Separation &separation);

  const Memories &memories;
  Operation *carrier;
  Subscripts subscripts;
  DenseMap<std::pair<Value, Value>, Aliasing> aliasings;
  DenseMap<Operation *, std::unique_ptr<Party>> parties;
  IslSet parameters;
  int64_t creditLeft = totalCredit;
};
} // namespace

Questions::Party &Questions::partyOf(Operation *op) {
  std::unique_ptr<Party> &party = parties[op];
  if (!party) {
    party = std::make_unique<Party>();
    if (isLoadOrStore(op))
      party->memref = accessedMemRef(op);
    subscripts.appendGuards(op, party->guards);
  }
  return *party;
}

const Address &Questions::addressOf(Operation *op, Aliasing aliasing) {
  static const Address unknown;
  if (aliasing == Aliasing::Anywhere)
    return unknown;
  bool behindViews = aliasing == Aliasing::BehindViews;
  std::optional<Address> &address = partyOf(op).addresses[behindViews];
  if (!address)
    address = subscripts.subscriptsOf(op, behindViews);
  return *address;
}

/// Equal for separations whose accesses collide at the same instances.
std::vector<int64_t> Questions::keyOf(const Separation &separation,
                                      const Address &source,
                                      const Address &sink) {
  auto number = [](const void *pointer) {
    return int64_t(reinterpret_cast<intptr_t>(pointer));
  };
  std::vector<int64_t> key = partyOf(separation.source).guards;
  llvm::append_range(key, partyOf(separation.sink).guards);
  for (auto [a, b] : zip_equal(source.subscripts, sink.subscripts)) {
    if (a.wraps || b.wraps)
      return {number(separation.source), number(separation.sink)};
    appendTerms(a, key);
    appendTerms(b, key);
    key.push_back(a.constant - b.constant);
  }
  return key;
}

Aliasing Questions::aliasingOf(const Separation &separation) {
  auto [source, sink, least] = separation;
  std::pair<Value, Value> memrefs(partyOf(source).memref, partyOf(sink).memref);
  if (!memrefs.first || !memrefs.second)
    return Aliasing::Anywhere;
  auto [entry, isNew] = aliasings.try_emplace(memrefs);
  if (isNew)
    entry->second = carrier
                        ? takt::aliasingOf(source, sink, memories,
                                           [&](Value memref) {
                                             return subscripts.isSteady(memref);
                                           })
                        : aliasingIn(nest, source, sink, memories);
  return entry->second;
}

Questions::Questions(ArrayRef<Operation *> roots,
                     ArrayRef<Separation> separations, const Memories &memories)
    : nest(context, roots), memories(memories),
      carrier(roots.size() == 1 ? roots.front() : nullptr),
      subscripts(carrier) {
  std::map<std::vector<int64_t>, size_t> known;
  for (const Separation &separation : separations) {
    Aliasing aliasing = aliasingOf(separation);
    if (aliasing == Aliasing::Never)
      continue;
    const Address &source = addressOf(separation.source, aliasing);
    const Address &sink = addressOf(separation.sink, aliasing);
    // Two pipelines share only the values that are made before them.
    if (carrier ? !subscripts.leastDistance(source, sink)
                : Subscripts::areApart(source, sink))
      continue;
    if (aliasing == Aliasing::Anywhere) {
      raiseTo(anywhere, separation.least);
      continue;
    }
    auto [entry, isNew] =
        known.try_emplace(keyOf(separation, source, sink), open.size());
    if (isNew)
      open.push_back(separation);
    raiseTo(open[entry->second].least, separation.least);
  }
  context.allow(stepsPerQuestion);
  if (!open.empty())
    parameters = nest.parametersAt(roots.front());
  // The credit goes to those that would cost most without it.
  std::ranges::stable_sort(open, std::greater(), &Separation::least);
}

IslSet Questions::pairsOf(const Separation &separation) {
  creditLeft -= context.ranOut() ? priceOfFailure : 1;
  context.allow(stepsPerQuestion);
  if (creditLeft < 0)
    return nullptr;
  bool behindViews = aliasingOf(separation) == Aliasing::BehindViews;
  IslMap source = nest.accessOf(separation.source, behindViews);
  IslMap sink = nest.accessOf(separation.sink, behindViews);
  return isl_set_intersect_params(
      isl_set_flatten(isl_map_wrap(collisionsOf(source, sink).take())),
      parameters.copy());
}

/// A function of an instance, as one of a pair whose other half has `others`
/// coordinates.
static IslFunction ofSource(IslFunction function, size_t others) {
  return function ? isl_pw_aff_add_dims(function.take(), isl_dim_in, others)
                  : nullptr;
}

static IslFunction ofSink(IslFunction function, size_t others) {
  return function
             ? isl_pw_aff_insert_dims(function.take(), isl_dim_in, 0, others)
             : nullptr;
}

namespace {
/// Answers the questions about the rows of one loop.
class RowProver {
public:
  RowProver(Operation *loop, const ProgramSchedule &schedule,
            Questions &questions);

  /// Nothing if the rows need not wait.
  std::optional<RowWait> waitFor(const Separation &separation);

private:
  IslFunction advanceOf(const IslFunction &function) const {
    return ofSink(function, depth) - ofSource(function, depth);
  }
  std::optional<int64_t> leastFactor(const IslSet &pairs,
                                     const IslFunction &rest, int64_t slots);
  bool knowsPositions(const IslSet &pairs);

  Questions &questions;
  Levels nest;
  size_t depth;
  /// The rows that surely wait, and the other terms of the two counts.
  IslFunction waiting, besidesGaps, besidesPitches;
  IslSet laterRow;
};
} // namespace

RowProver::RowProver(Operation *loop, const ProgramSchedule &schedule,
                     Questions &questions)
    : questions(questions),
      nest(loop, schedule, questions.nest, questions.context, /*waits=*/true),
      depth(nest.levels.size()) {
  // An unsigned counter may wrap as a signed number.
  if (!nest.space || loop->hasAttr("unsignedCmp"))
    return;
  questions.context.allow(stepsPerQuestion);
  const Level &outer = nest.levels.front();
  IslFunction one = ofSource(constantOn(nest.space, 1), depth);
  IslFunction advance = advanceOf(coordinateOn(nest.space, 0));
  laterRow = one <= advance;
  std::optional<int64_t> step = constantStepOf(loop);
  IslFunction rows = step ? stepsIn(advance, step) : one;
  // An empty row takes one slot, and neither pitch nor gap.
  waiting = outer.mayBeEmpty ? one : rows;
  besidesGaps = ofSource(nest.slotsAfter(1), depth) + one +
                (rows - one) * outer.body + ofSink(nest.slotsBefore(1), depth);
  besidesPitches = advanceOf(nest.slotsBefore(1)) + rows - waiting;
}

/// The least `factor` that is proved to make `factor * waiting + rest` reach
/// `slots`.
std::optional<int64_t> RowProver::leastFactor(const IslSet &pairs,
                                              const IslFunction &rest,
                                              int64_t slots) {
  auto minimum = [&](IslFunction function) {
    return minimumOn(pairs, std::move(function), questions.context);
  };
  std::optional<int64_t> least = minimum(rest);
  if (!least || *least >= slots)
    return least ? std::optional(0) : std::nullopt;
  int64_t nearest = minimum(waiting).value_or(1);
  int64_t high = ceilDiv(slots - *least, nearest);
  // That is enough. It is too much only if far rows gave the least value, which
  // matters if that is far below zero, or if all rows pay for it.
  if (*least >= -1 && !nest.levels.front().isUniform)
    return high;
  IslSet near =
      pairs & (waiting <= ofSource(constantOn(nest.space, nearest), depth));
  int64_t low =
      ceilDiv(slots - minimumOn(near, rest, questions.context).value_or(*least),
              nearest);
  raiseTo(low, 1);
  for (int64_t probe = low; low < high; probe = std::midpoint(low, high)) {
    if (minimum(waiting * probe + rest) >= slots)
      high = probe;
    else
      low = probe + 1;
  }
  return high;
}

/// Whether the lower bounds on two positions also bound their difference.
bool RowProver::knowsPositions(const IslSet &pairs) {
  return all_of(drop_begin(nest.levels), [&](const Level &level) {
    return level.before &&
           (level.isUniform ||
            (level.isRigid && minimumOn(pairs, advanceOf(level.before),
                                        questions.context) >= 0));
  });
}

std::optional<RowWait> RowProver::waitFor(const Separation &separation) {
  RowWait wait = {separation.least - 1};
  if (!laterRow)
    return wait;
  IslSet pairs = questions.pairsOf(separation) & laterRow;
  if (isProvedEmpty(pairs))
    return std::nullopt;
  lowerTo(wait.gap,
          leastFactor(pairs, besidesGaps, separation.least).value_or(never));
  if (wait.gap == 0)
    return std::nullopt;
  // Among rows of one length, a pitch can do nothing that a gap cannot.
  if (!nest.levels.front().isUniform && knowsPositions(pairs))
    wait.pitch = leastFactor(pairs, besidesPitches, separation.least);
  return wait;
}

SmallVector<RowWait> takt::waitsBetweenRows(Operation *loop,
                                            ArrayRef<Separation> separations,
                                            const Memories &memories,
                                            const ProgramSchedule &schedule) {
  SmallVector<RowWait> waits;
  if (separations.empty())
    return waits;
  Questions questions(loop, separations, memories);
  if (questions.anywhere > 1)
    waits.push_back({questions.anywhere - 1});
  erase_if(questions.open, [&](const Separation &separation) {
    return separation.least <= std::max<int64_t>(questions.anywhere, 1);
  });
  if (questions.open.empty())
    return waits;
  RowProver prover(loop, schedule, questions);
  for (const Separation &separation : questions.open)
    if (std::optional<RowWait> wait = prover.waitFor(separation))
      waits.push_back(*wait);
  return waits;
}

/// The least cycles from one slot of a pipeline to the next.
static int64_t cyclesPerSlot(const Levels &nest) {
  const BodySchedule &pipeline = nest.levels.back().scheduled;
  return std::min(*pipeline.interval, *pipeline.length);
}

int64_t takt::waitBetweenPipelines(Operation *first, Operation *second,
                                   ArrayRef<Separation> separations,
                                   const Memories &memories,
                                   const ProgramSchedule &schedule) {
  Questions questions({first, second}, separations, memories);
  int64_t wait = std::max<int64_t>(questions.anywhere, 1);
  if (questions.open.empty())
    return wait;
  // A wait ends once its own pipeline is empty, so none can be counted on.
  Levels producer(first, schedule, questions.nest, questions.context,
                  /*waits=*/false);
  Levels consumer(second, schedule, questions.nest, questions.context,
                  /*waits=*/false);
  questions.context.allow(stepsPerQuestion);
  IslFunction between =
      ofSource(producer.slotsAfter(0) * cyclesPerSlot(producer),
               consumer.levels.size()) +
      ofSink(consumer.slotsBefore(0) * cyclesPerSlot(consumer),
             producer.levels.size());
  for (const Separation &separation : questions.open) {
    if (separation.least <= wait)
      break;
    IslSet pairs = between ? questions.pairsOf(separation) : nullptr;
    if (!isProvedEmpty(pairs))
      raiseTo(wait,
              separation.least -
                  minimumOn(pairs, between, questions.context).value_or(0));
  }
  return wait;
}
