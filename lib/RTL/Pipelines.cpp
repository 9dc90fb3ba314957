//===- Pipelines.cpp - Controllers of pipelined loops and nests -----------===//

#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "RTL/Counter.h"
#include "RTL/Stages.h"
#include "RTL/Steps.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
/// A pipelined `for` loop, with the flattened loops around it. docs/ir.md
/// defines slots and rows.
class PipelinedNest final : public Step {
public:
  PipelinedNest(ArrayRef<Operation *> loops, Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override;
  Net endsWithin(Time cycles) override {
    drainWarned = cycles;
    return draining;
  }

private:
  struct Level {
    Level(Operation *loop, Circuit &circuit, Stages &stages)
        : counter(loop, circuit, [&stages](const Signal &variable) {
            return stages.keepFromStart(variable);
          }) {}

    Counter counter;
    /// Whether the loop has iterations in the present row around it.
    Net isLive = yes;
    /// The cycles from a row's last slot to the next row, and from its first.
    Time gap = 0, pitch = 0;
    /// Counts the pitch down. Empty if the gap is never shorter.
    Net pitchLeft = {};
  };

  void beginRow(Procedure &code, size_t level);
  Net mayBeginRow(size_t level) const;
  void goOn(Procedure &code, size_t numLevels);
  void requestLoads(Procedure &code);
  void restartAge(Procedure &code) const {
    code.assign(age, zeros(age.width()));
    code.assign(drains, stages.length == 1 ? yes : no);
  }
  /// Whether `age` has reached `cycles`. It asks the register, and so need not
  /// wait for the increment.
  Net hasAge(Time cycles) const {
    return ~ltu(circuit.previous(age), cycles - 1);
  }

  Circuit &circuit;
  Stages stages;
  std::deque<Level> levels;
  /// `age` counts the cycles since the last slot.
  /// `drains` says a cycle ahead that it reaches the length.
  Net busy, age, drains, draining;
  Time drainWarned = 0;
  std::vector<std::pair<Operation *, Net>> loads;
};

class PipelinedWhile final : public Step {
public:
  PipelinedWhile(Operation *loop, Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override;

private:
  void endIfFailed(Procedure &code, Time time);

  Operation *loop;
  Circuit &circuit;
  Stages stages;
  Holders results;
  Net busy, isFirst;
  /// When the test of an iteration has completed, and the iteration before too.
  Time tested = 1, drained;
};
} // namespace

PipelinedNest::PipelinedNest(ArrayRef<Operation *> loops, Circuit &circuit)
    : circuit(circuit), stages(loops.back()->getRegion(0).front(), circuit),
      busy(circuit.flag(stages.hint + "_busy")),
      draining(circuit.temporary(stages.hint + "_draining", 1)) {
  age = circuit.variable(stages.hint + "_age",
                         bitsFor(std::max(stages.length, stages.interval)),
                         Purpose::Control);
  drains = circuit.variable(stages.hint + "_drains", 1, Purpose::Control);
  for (Operation *loop : loops) {
    Level &level = levels.emplace_back(loop, circuit, stages);
    if (loop != loops.front() &&
        (level.counter.mayBeEmpty || levels.end()[-2].isLive != yes))
      level.isLive =
          circuit.variable(hintFor(loop) + "_live", 1, Purpose::Control);
    level.gap = Time(std::min<Wide>(
        Wide(BodySchedule::of(loop).gap.value_or(0) + 1) * stages.interval,
        never));
    level.pitch = Time(std::min<Wide>(
        Wide(BodySchedule::of(loop).pitch.value_or(0)) * stages.interval,
        never));
    if (level.pitch > level.gap)
      level.pitchLeft = circuit.variable(
          hintFor(loop) + "_pitch", bitsFor(level.pitch), Purpose::Control);
  }
  checkCarriedArrays(loops.back(), circuit);
  stages.build();
  if (stages.carried.size() == loops.front()->getNumResults())
    circuit.readFrom(loops.front()->getResults(), stages.carried);
  for (ReconfigureOp load : stages.body.getOps<ReconfigureOp>())
    loads.emplace_back(load, buildLoadRequest(load, circuit));
  mayBeInstant = levels.front().counter.mayBeEmpty;
}

/// Takes a slot for the iteration that this level's counter names.
void PipelinedNest::beginRow(Procedure &code, size_t level) {
  if (level + 1 == levels.size())
    return stages.startIteration(code);
  if (const Level &own = levels[level]; !own.pitchLeft.isEmpty())
    code.assign(own.pitchLeft,
                netlist::constant(own.pitchLeft.width(), own.pitch));
  Level &inner = levels[level + 1];
  code.when(
      inner.counter.begin(code),
      [&] {
        if (inner.isLive != yes)
          code.assign(inner.isLive, yes);
        beginRow(code, level + 1);
      },
      [&] {
        for (const Level &deeper : llvm::drop_begin(levels, level + 1))
          code.assign(deeper.isLive, no);
      });
}

Net PipelinedNest::mayBeginRow(size_t level) const {
  Net isSlot = stages.wasInPhase(stages.interval - 1);
  if (level + 1 == levels.size())
    return isSlot;
  const Level &own = levels[level];
  Net hasWaited = own.gap > stages.length      ? no
                  : own.gap == stages.interval ? yes
                                               : hasAge(own.gap);
  if (!own.pitchLeft.isEmpty())
    hasWaited = hasWaited & ~(circuit.previous(own.pitchLeft) >> 1).any();
  const Net &hasSlots = levels[level + 1].isLive;
  return (isSlot & (~hasSlots | hasWaited)) |
         (hasSlots & circuit.previous(drains));
}

/// Goes on with the innermost of the first levels that has iterations left.
void PipelinedNest::goOn(Procedure &code, size_t numLevels) {
  Net isEmpty = circuit.previous(drains);
  if (numLevels == 0)
    return code.when(
        isEmpty,
        [&] {
          code.assign(busy, no);
          stages.clear(code);
          code.assign(circuit.go, yes);
        },
        [&] {
          code.assign(draining,
                      hasAge(std::max<Time>(stages.length - drainWarned, 1)));
        });
  Level &level = levels[numLevels - 1];
  code.when(
      level.isLive & level.counter.hasMore,
      [&] {
        code.when(mayBeginRow(numLevels - 1), [&] {
          code.when(numLevels < levels.size() ? isEmpty : no,
                    [&] { stages.clear(code); });
          restartAge(code);
          level.counter.advance(code);
          beginRow(code, numLevels - 1);
        });
      },
      [&] { goOn(code, numLevels - 1); });
}

/// A load repeats in each interval in which it ends before the loop does.
void PipelinedNest::requestLoads(Procedure &code) {
  for (const auto &load : loads) {
    Time spare =
        stages.length - circuit.plan.target.timingOf(load.first).latency;
    Net endsInTime =
        levels.back().counter.hasMore | (spare < 0 ? no : ltu(age, spare + 1));
    code.assign(
        load.second,
        busy & stages.isInPhase(OpSchedule::of(load.first).start.value_or(0)) &
            endsInTime);
  }
}

void PipelinedNest::enter(Procedure &code) {
  Counter &outermost = levels.front().counter;
  code.comment(formatted("Begin {0}, a pipeline with an II of {1}",
                         describe(outermost.loop), stages.interval));
  stages.initialize(code, outermost.loop->getOperands().take_back(
                              outermost.loop->getNumResults()));
  code.when(outermost.begin(code), [&] {
    code.assign(circuit.go, no);
    code.assign(busy, yes);
    restartAge(code);
    stages.clear(code);
    beginRow(code, 0);
    requestLoads(code);
  });
}

void PipelinedNest::resume(Procedure &code) {
  code.when(busy, [&] {
    stages.advance(code);
    code.assign(age, age + 1);
    code.assign(drains, eq(age, stages.length - 1));
    for (const Level &level : levels)
      if (const Net &left = level.pitchLeft; !left.isEmpty())
        code.when(left.any(), [&] { code.assign(left, left - 1); });
    goOn(code, levels.size());
    requestLoads(code);
  });
}

PipelinedWhile::PipelinedWhile(Operation *loop, Circuit &circuit)
    : loop(loop), circuit(circuit), stages(loop->getRegion(0).front(), circuit),
      busy(circuit.flag(stages.hint + "_busy")),
      isFirst(circuit.variable(stages.hint + "_first", 1, Purpose::Control)) {
  checkCarriedArrays(loop, circuit);
  stages.build();
  results =
      circuit.holdInVariables(loop->getResults(), stages.hint + "_result");
  forEachInTimeline(stages.body, true, [&](Operation *op) {
    if (isa<ReconfigureOp>(op))
      circuit.plan.refuse(op, "a load in a pipelined 'while' loop");
    if (std::optional<Time> start = OpSchedule::of(op).start;
        start && !followsTest(op, stages.body))
      raiseTo(tested, *start + circuit.plan.target.timingOf(op).completion());
  });
  drained = std::max(tested, stages.length - stages.interval);
  mayBeInstant = false;
}

void PipelinedWhile::enter(Procedure &code) {
  code.comment(formatted("Begin {0}, a pipeline with an II of {1}",
                         describe(loop), stages.interval));
  stages.initialize(code, loop->getOperands());
  code.assign(circuit.go, no);
  code.assign(busy, yes);
  code.assign(isFirst, yes);
  stages.clear(code);
  stages.startIteration(code);
}

void PipelinedWhile::endIfFailed(Procedure &code, Time time) {
  Site site(circuit, code, &stages, time);
  code.when(~site.bits(conditionOf(stages.body)), [&] {
    circuit.assign(
        code, results,
        llvm::map_to_vector(stages.body.back().getOperands().drop_front(),
                            [&](Value value) { return site.read(value); }));
    code.assign(busy, no);
    stages.clear(code);
    code.assign(circuit.go, yes);
  });
}

/// Iterations start until the one whose test has failed is at its end. Those
/// behind it have no effect.
void PipelinedWhile::resume(Procedure &code) {
  code.when(busy, [&] {
    stages.advance(code);
    code.when(stages.isInPhase(0), [&] { stages.startIteration(code); });
    // The first has no iteration before it to wait for.
    code.when(tested < drained ? isFirst & stages.arrivesAt(tested) : no, [&] {
      code.assign(isFirst, no);
      endIfFailed(code, tested);
    });
    code.when(stages.arrivesAt(drained), [&] { endIfFailed(code, drained); });
  });
}

StepPointer rtl::buildPipeline(Operation *loop, Circuit &circuit) {
  if (isPipelinedWhile(loop))
    return std::make_unique<PipelinedWhile>(loop, circuit);
  SmallVector<Operation *> loops = {loop};
  while (isFlattened(loops.back()) && !whyNotPerfect(loops.back()))
    loops.push_back(innerLoopOf(loops.back()));
  if (pipelinedLoopOf(loop) == loops.back())
    return std::make_unique<PipelinedNest>(loops, circuit);
  circuit.plan.refuse(
      loop, "a flattened loop that is not perfectly nested around a pipeline");
  return buildControl(loop, circuit);
}
