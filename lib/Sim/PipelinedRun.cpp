//===- PipelinedRun.cpp - Runs the overlapped iterations of a nest --------===//

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Sim/TimedRun.h"

#include <deque>
#include <queue>

using namespace mlir;
using namespace takt;
using namespace takt::sim;

class TimedRun::Pipeline {
public:
  /// A flattened loop around the pipelined one.
  struct Level {
    Value counter;
    const Plan *plan;
    int64_t pitch, gap;
  };

  Pipeline(TimedRun &run, Block &body, const Plan &plan)
      : run(run), body(body), plan(plan),
        interval(*getNumber(body.getParentOp(), attr::ii)), origin(run.now),
        slot(run.now), id(++run.numRuns) {}

  FailureOr<Data> execute(ArrayRef<Level> levels, const Counter &counter,
                          ArrayRef<Datum> initial, const Scope &outer);
  FailureOr<Data> executeWhile(ArrayRef<Datum> initial, const Scope &outer);

private:
  /// A cycle, the iteration, and the step of the plan that is due in it.
  using Event = std::tuple<Time, uint64_t, size_t>;
  /// One iteration of a level. It lives while any within it is in flight.
  struct Row {
    Scope scope;
    std::shared_ptr<const Row> around = {};
  };
  using RowPointer = std::shared_ptr<const Row>;
  struct Iteration {
    Scope scope;
    RowPointer row;
    Time start;
  };

  Scope &scopeOf(uint64_t iteration) {
    return inFlight[iteration - numRetired].scope;
  }
  Found find(Value value, uint64_t iteration);
  LogicalResult runRows(ArrayRef<Level> levels, const Counter &counter,
                        const RowPointer &around);
  FailureOr<Counter> beginRow(const Level &level, Scope &scope);
  LogicalResult runInnermost(const Counter &counter, const RowPointer &row);
  LogicalResult checkEnd(Wide lastSlot);
  LogicalResult advanceTo(Time limit);
  void enqueue(uint64_t iteration, size_t step);
  LogicalResult retire();
  LogicalResult runLoadsUntil(Time time);
  LogicalResult runStep(const Step &step, uint64_t iteration);
  FailureOr<bool> isTaken(const Step &step, Operation *op, Lookup lookup,
                          Slot &result);
  LogicalResult select(const Step &step, Lookup lookup, Scope &scope);
  LogicalResult readTests();
  bool isCancelled(uint64_t iteration, size_t step) const;
  LogicalResult awaitTest(const Step &step, uint64_t iteration, Slot &result);

  TimedRun &run;
  Block &body;
  const Plan &plan;
  Time interval, origin;
  /// The cycle of the latest slot.
  Time slot;
  /// Loads of regions that would end after this are left out.
  Time loadsEnd = 0;
  uint64_t id;

  std::deque<Iteration> inFlight;
  uint64_t numRetired = 0;
  /// What the last retired iteration yielded, and what computed it.
  SmallVector<std::pair<Slot, Operation *>> yielded;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  uint64_t numLoads = 0;

  /// Null in a `for` loop.
  Value condition = conditionOf(body);
  /// How many tests are known to have passed, and whether the next has failed.
  uint64_t numPassed = 0;
  bool hasEnded = false;
};

TimedRun::Found TimedRun::Pipeline::find(Value value, uint64_t iteration) {
  bool carried = false;
  value = handedOver(value, body);
  while (std::optional<unsigned> index = carriedIndexOf(value, body)) {
    if (iteration-- == numRetired)
      return {&yielded[*index].first, yielded[*index].second, true};
    value = handedOver(yieldedValuesOf(body)[*index], body);
    carried = true;
  }
  bool inside =
      body.getParentOp()->isAncestor(value.getParentRegion()->getParentOp());
  return {scopeOf(iteration).find(value),
          inside ? value.getDefiningOp() : nullptr, carried};
}

/// The step `plan.steps.size()` stands for the end of the iteration.
void TimedRun::Pipeline::enqueue(uint64_t iteration, size_t step) {
  Time start = step < plan.steps.size() ? plan.steps[step].start : plan.length;
  events.emplace(inFlight[iteration - numRetired].start + start, iteration,
                 step);
}

LogicalResult TimedRun::Pipeline::retire() {
  SmallVector<std::pair<Slot, Operation *>> next;
  for (Value value : yieldedValuesOf(body)) {
    Found found = find(value, numRetired);
    if (!found.slot || found.slot->datum.poison)
      return run.machine.fail(&body.back(), "a carried value is undefined");
    next.emplace_back(*found.slot, found.producer);
  }
  yielded = std::move(next);
  inFlight.pop_front();
  ++numRetired;
  return run.machine.tick(&body.back());
}

LogicalResult TimedRun::Pipeline::runLoadsUntil(Time time) {
  for (size_t count = plan.loads.size(); count > 0; ++numLoads) {
    const Step &load = plan.loads[numLoads % count];
    Time start = origin + Time(numLoads / count) * interval + load.start;
    if (start > time)
      break;
    run.now = start;
    if (failed(run.machine.tick(load.op)) ||
        (start + load.timing.latency <= loadsEnd &&
         failed(run.hardware.start(load, {}, start, {}))))
      return failure();
  }
  return success();
}

/// Whether all the branches around `op` go its way.
FailureOr<bool> TimedRun::Pipeline::isTaken(const Step &step, Operation *op,
                                            Lookup lookup, Slot &result) {
  Operation *branch = op->getParentOp();
  if (branch == body.getParentOp())
    return true;
  FailureOr<bool> reached = isTaken(step, branch, lookup, result);
  if (failed(reached) || !*reached || classify(branch) == OpKind::Scope)
    return reached;
  FailureOr<Data> choice =
      run.fetch(step, branch->getOperands(), lookup, result);
  if (failed(choice))
    return failure();
  FailureOr<unsigned> taken = run.chooseRegion(branch, *choice);
  if (failed(taken))
    return failure();
  return *taken == op->getParentRegion()->getRegionNumber();
}

/// A predicated branch is a multiplexer for its results.
LogicalResult TimedRun::Pipeline::select(const Step &step, Lookup lookup,
                                         Scope &scope) {
  Slot result;
  FailureOr<Data> data =
      run.fetch(step, step.op->getOperands(), lookup, result);
  if (failed(data))
    return failure();
  std::optional<unsigned> taken;
  if (step.kind == OpKind::Scope)
    taken = 0;
  else if (none_of(*data, std::mem_fn(&Datum::poison)))
    taken = evaluateBranch(step.op, integersOf(*data));
  data = Data(step.op->getNumResults(), {.poison = true});
  if (taken && !data->empty())
    data =
        run.fetch(step, step.op->getRegion(*taken).front().back().getOperands(),
                  lookup, result);
  return failed(data) ? failure() : run.deliver(step, *data, result, scope);
}

/// Takes note of the conditions of a `while` loop that are known by now.
LogicalResult TimedRun::Pipeline::readTests() {
  while (condition && !hasEnded && numPassed < numRetired + inFlight.size()) {
    Found found = find(condition, numPassed);
    if (!found.slot || run.now < found.slot->ready)
      break;
    if (found.slot->datum.poison)
      return run.machine.fail(&body.back(), "the condition is undefined");
    hasEnded = found.slot->datum.bits.isZero();
    numPassed += !hasEnded;
  }
  return success();
}

/// Whether the step is known to lie past the test that ends a `while` loop.
bool TimedRun::Pipeline::isCancelled(uint64_t iteration, size_t step) const {
  if (!hasEnded || iteration != numPassed)
    return hasEnded && iteration > numPassed;
  return step == plan.steps.size() || followsTest(plan.steps[step].op, body);
}

/// Fails if the step needs the last test before it, and that is still open.
LogicalResult TimedRun::Pipeline::awaitTest(const Step &step,
                                            uint64_t iteration, Slot &result) {
  if (!condition || mayRunAhead(step.op, step.timing.duration))
    return success();
  bool isEarlier = !followsTest(step.op, body);
  if (isEarlier && iteration == numRetired)
    return success();
  auto lookup = [&](Value value) {
    Found found = find(value, iteration - isEarlier);
    found.carried |= isEarlier;
    return found;
  };
  if (succeeded(run.fetch(step, condition, lookup, result)))
    return success();
  return run.machine.fail(
      step.op, "this starts before it is known that the loop goes on",
      lookup(condition).producer);
}

LogicalResult TimedRun::Pipeline::runStep(const Step &step,
                                          uint64_t iteration) {
  auto lookup = [&](Value value) { return find(value, iteration); };
  Scope &scope = scopeOf(iteration);
  if (isPredicable(step.op))
    return select(step, lookup, scope);
  Slot result;
  if (failed(awaitTest(step, iteration, result)))
    return failure();
  FailureOr<bool> taken = true;
  if (!canSpeculate(step.op))
    taken = isTaken(step, step.op, lookup, result);
  if (failed(taken))
    return failure();
  if (!*taken)
    return run.deliver(step, Data(step.op->getNumResults(), {.poison = true}),
                       result, scope);
  return run.issue(
      step, lookup, result,
      {.run = id,
       .position = int64_t(iteration * plan.steps.size()) + step.position},
      scope);
}

/// Runs all that is due before `limit`.
LogicalResult TimedRun::Pipeline::advanceTo(Time limit) {
  while (!events.empty() && std::get<0>(events.top()) < limit) {
    auto [time, iteration, step] = events.top();
    events.pop();
    if (failed(runLoadsUntil(time)))
      return failure();
    run.now = time;
    if (failed(readTests()))
      return failure();
    if (!isCancelled(iteration, step) &&
        failed(step < plan.steps.size() ? runStep(plan.steps[step], iteration)
                                        : retire()))
      return failure();
    if (step < plan.steps.size())
      enqueue(iteration, step + 1);
  }
  return success();
}

LogicalResult TimedRun::Pipeline::checkEnd(Wide lastSlot) {
  if (lastSlot + plan.length > never)
    return run.machine.fail(body.getParentOp(),
                            "the run takes more than 2^61 cycles");
  return success();
}

LogicalResult TimedRun::Pipeline::runInnermost(const Counter &counter,
                                               const RowPointer &row) {
  Wide lastSlot = slot + Wide(counter.count - 1) * interval;
  if (failed(checkEnd(lastSlot)))
    return failure();
  loadsEnd = Time(lastSlot) + plan.length;
  for (uint64_t iteration = 0; iteration < counter.count; ++iteration) {
    slot += iteration ? interval : 0;
    if (failed(advanceTo(slot)))
      return failure();
    inFlight.push_back({{&row->scope}, row, slot});
    inFlight.back().scope.define(body.getArgument(0), counter.at(iteration));
    enqueue(numRetired + inFlight.size() - 1, 0);
  }
  return success();
}

/// Runs the free operations of a row, and gives the counter of its loop.
FailureOr<Counter> TimedRun::Pipeline::beginRow(const Level &level,
                                                Scope &scope) {
  auto lookup = [&](Value value) { return Found{scope.find(value)}; };
  run.now = slot;
  const Step *inner = nullptr;
  for (const Step &step : level.plan->steps) {
    if (step.kind == OpKind::For)
      inner = &step;
    else if (failed(run.issue(step, lookup, {}, {}, scope)))
      return failure();
  }
  Slot result;
  FailureOr<Data> bounds = run.fetch(
      *inner, inner->op->getOperands().drop_back(inner->op->getNumResults()),
      lookup, result);
  if (failed(bounds) || failed(run.machine.tick(inner->op)))
    return failure();
  return run.makeCounter(inner->op, *bounds);
}

/// Issues one run of the first of `levels`, which has iterations, and leaves
/// `slot` at the last one.
LogicalResult TimedRun::Pipeline::runRows(ArrayRef<Level> levels,
                                          const Counter &counter,
                                          const RowPointer &around) {
  if (levels.empty())
    return runInnermost(counter, around);
  const Level &level = levels.front();
  Time wait = 0;
  for (uint64_t iteration = 0; iteration < counter.count; ++iteration) {
    if (failed(checkEnd(Wide(slot) + wait)))
      return failure();
    slot += wait;
    Time start = slot;
    auto row = std::make_shared<Row>(Scope{&around->scope}, around);
    row->scope.define(level.counter, counter.at(iteration));
    FailureOr<Counter> inner = beginRow(level, row->scope);
    if (failed(inner))
      return failure();
    wait = interval;
    if (inner->count == 0)
      continue;
    if (failed(runRows(levels.drop_front(), *inner, row)))
      return failure();
    Wide slots =
        std::max(1 + level.gap, level.pitch - (slot - start) / interval);
    Time drain = std::max(plan.length, run.leastCycles);
    wait = Time(std::min<Wide>(slots * interval, drain));
  }
  return success();
}

FailureOr<Data> TimedRun::Pipeline::execute(ArrayRef<Level> levels,
                                            const Counter &counter,
                                            ArrayRef<Datum> initial,
                                            const Scope &outer) {
  if (counter.count == 0)
    return Data(initial);
  for (const Datum &datum : initial)
    yielded.emplace_back(Slot{datum}, nullptr);
  if (failed(runRows(levels, counter, std::make_shared<Row>(Scope{&outer}))) ||
      failed(advanceTo(never + 1)))
    return failure();
  run.now = slot + plan.length;
  run.leaveCycle(slot);
  return Data(
      map_range(yielded, [](auto &entry) { return entry.first.datum; }));
}

/// Starts an iteration in every slot, until a test is known to have failed.
FailureOr<Data> TimedRun::Pipeline::executeWhile(ArrayRef<Datum> initial,
                                                 const Scope &outer) {
  for (const Datum &datum : initial)
    yielded.emplace_back(Slot{datum}, nullptr);
  for (; !hasEnded; slot += interval) {
    inFlight.push_back({{&outer}, nullptr, slot});
    enqueue(numRetired + inFlight.size() - 1, 0);
    if (failed(checkEnd(slot)) || failed(advanceTo(slot + interval)))
      return failure();
  }
  if (failed(advanceTo(never + 1)))
    return failure();
  // The loop waits for its last test, and for the iteration before that.
  Time last = inFlight.front().start;
  run.now = numPassed ? std::max(last, last - interval + plan.length) : last;
  for (const Step &step : plan.steps)
    if (!followsTest(step.op, body))
      raiseTo(run.now, last + step.start + step.timing.completion());
  run.leaveCycle(last);
  if (failed(run.steer(&body.back(), condition,
                       [&](Value value) { return find(value, numPassed); })))
    return failure();
  run.hardware.abandonResults(run.now);
  Data results;
  for (Value value : body.back().getOperands().drop_front()) {
    const Slot *found = find(value, numPassed).slot;
    if (!found || found->datum.poison)
      return run.machine.fail(&body.back(), "a result is undefined");
    results.push_back(found->datum);
  }
  return results;
}

FailureOr<Data> TimedRun::runWhile(Operation *loop, Data carried,
                                   const Scope &scope) {
  if (!isPipelinedWhile(loop))
    return Interpreter::runWhile(loop, std::move(carried), scope);
  Block &test = loop->getRegion(0).front();
  const Plan *plan = planOf(test);
  if (!plan)
    return failure();
  if (!plan->loads.empty())
    return machine.fail(loop,
                        "a pipelined 'while' loop cannot reload a region");
  return Pipeline(*this, test, *plan).executeWhile(carried, scope);
}

FailureOr<Data> TimedRun::runLoop(Operation *loop, const Counter &counter,
                                  Data carried, const Scope &scope) {
  if (!loop->hasAttr(attr::ii) && !isFlattened(loop))
    return Interpreter::runLoop(loop, counter, std::move(carried), scope);
  SmallVector<Pipeline::Level> levels;
  for (; isFlattened(loop); loop = innerLoopOf(loop)) {
    if (std::optional<StringRef> reason = whyNotPerfect(loop))
      return machine.fail(loop, "this loop cannot be flattened: " + *reason);
    Block &row = loop->getRegion(0).front();
    const Plan *plan = planOf(row);
    if (!plan)
      return failure();
    if (plan->length > 0)
      return machine.fail(loop,
                          "the body of a flattened loop must take no time");
    levels.push_back({row.getArgument(0), plan, *getNumber(loop, attr::pitch),
                      *getNumber(loop, attr::gap)});
  }
  Block &body = loop->getRegion(0).front();
  const Plan *plan = planOf(body);
  if (!plan)
    return failure();
  if (!loop->hasAttr(attr::ii) || (!levels.empty() && !plan->loads.empty()))
    return machine.fail(loop, "a flattened nest must end in a pipelined loop "
                              "that does not reload the region");
  return Pipeline(*this, body, *plan).execute(levels, counter, carried, scope);
}
