//===- PipelinedRun.cpp - Runs the overlapped iterations of a loop --------===//

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Sim/TimedRun.h"

#include <deque>
#include <queue>

using namespace mlir;
using namespace takt;
using namespace takt::sim;

class TimedRun::Pipeline {
public:
  Pipeline(TimedRun &run, Block &body, const Plan &plan, const Counter &counter,
           const Scope &outer)
      : run(run), body(body), plan(plan), counter(counter), outer(outer),
        interval(*getNumber(body.getParentOp(), attr::ii)), origin(run.now),
        id(++run.numRuns) {}

  FailureOr<Data> execute(ArrayRef<Datum> initial);

private:
  /// A cycle, the iteration, and the step of the plan that is due in it.
  using Event = std::tuple<Time, uint64_t, size_t>;

  Scope &scopeOf(uint64_t iteration) {
    return inFlight[iteration - numRetired];
  }
  Found find(Value value, uint64_t iteration);
  void launch();
  void enqueue(uint64_t iteration, size_t step);
  LogicalResult retire();
  LogicalResult runLoadsUntil(Time time, Time end);
  LogicalResult runStep(const Step &step, uint64_t iteration);
  FailureOr<bool> isTaken(const Step &step, Operation *op, Lookup lookup,
                          Slot &result);
  LogicalResult select(const Step &step, Lookup lookup, Scope &scope);

  TimedRun &run;
  Block &body;
  const Plan &plan;
  const Counter &counter;
  const Scope &outer;
  Time interval, origin;
  uint64_t id;

  std::deque<Scope> inFlight;
  uint64_t numRetired = 0, numLaunched = 0;
  /// What the last retired iteration yielded, and what computed it.
  SmallVector<std::pair<Slot, Operation *>> yielded;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  uint64_t numLoads = 0;
};

TimedRun::Found TimedRun::Pipeline::find(Value value, uint64_t iteration) {
  bool carried = false;
  for (BlockArgument argument;
       (argument = dyn_cast<BlockArgument>(value)) &&
       argument.getOwner() == &body && argument.getArgNumber() > 0;
       --iteration) {
    unsigned index = argument.getArgNumber() - 1;
    if (iteration == numRetired)
      return {&yielded[index].first, yielded[index].second, true};
    value = body.back().getOperand(index);
    carried = true;
  }
  bool inside = body.getParent()->isAncestor(value.getParentRegion());
  return {scopeOf(iteration).find(value),
          inside ? value.getDefiningOp() : nullptr, carried};
}

/// The step `plan.steps.size()` stands for the end of the iteration.
void TimedRun::Pipeline::enqueue(uint64_t iteration, size_t step) {
  Time start = step < plan.steps.size() ? plan.steps[step].start : plan.length;
  events.emplace(origin + Time(iteration) * interval + start, iteration, step);
}

void TimedRun::Pipeline::launch() {
  inFlight.push_back({&outer});
  inFlight.back().define(body.getArgument(0), counter.at(numLaunched));
  enqueue(numLaunched++, 0);
}

LogicalResult TimedRun::Pipeline::retire() {
  SmallVector<std::pair<Slot, Operation *>> next;
  for (Value value : body.back().getOperands()) {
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

LogicalResult TimedRun::Pipeline::runLoadsUntil(Time time, Time end) {
  for (size_t count = plan.loads.size(); count > 0; ++numLoads) {
    const Step &load = plan.loads[numLoads % count];
    Time start = origin + Time(numLoads / count) * interval + load.start;
    if (start > time)
      break;
    run.now = start;
    if (failed(run.machine.tick(load.op)) ||
        (start + load.timing.latency <= end &&
         failed(run.hardware.start(load, {}, start, {}))))
      return failure();
  }
  return success();
}

/// Whether all the branches around `op` go its way.
FailureOr<bool> TimedRun::Pipeline::isTaken(const Step &step, Operation *op,
                                            Lookup lookup, Slot &result) {
  if (op->getBlock() == &body)
    return true;
  Operation *branch = op->getParentOp();
  FailureOr<bool> reached = isTaken(step, branch, lookup, result);
  if (failed(reached) || !*reached)
    return reached;
  FailureOr<Data> condition =
      run.fetch(step, branch->getOperands(), lookup, result);
  if (failed(condition))
    return failure();
  FailureOr<unsigned> taken = run.chooseRegion(branch, *condition);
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
  if (none_of(*data, std::mem_fn(&Datum::poison)))
    taken = evaluateBranch(step.op, integersOf(*data));
  data = Data(step.op->getNumResults(), {.poison = true});
  if (taken && !data->empty())
    data =
        run.fetch(step, step.op->getRegion(*taken).front().back().getOperands(),
                  lookup, result);
  return failed(data) ? failure() : run.deliver(step, *data, result, scope);
}

LogicalResult TimedRun::Pipeline::runStep(const Step &step,
                                          uint64_t iteration) {
  auto lookup = [&](Value value) { return find(value, iteration); };
  Scope &scope = scopeOf(iteration);
  if (step.kind == OpKind::Branch)
    return select(step, lookup, scope);
  Slot result;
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

FailureOr<Data> TimedRun::Pipeline::execute(ArrayRef<Datum> initial) {
  if (counter.count == 0)
    return Data(initial);
  Wide end = origin + Wide(counter.count - 1) * interval + plan.length;
  if (end > never)
    return run.machine.fail(body.getParentOp(),
                            "the run takes more than 2^61 cycles");
  for (const Datum &datum : initial)
    yielded.emplace_back(Slot{datum}, nullptr);

  while (numRetired < counter.count) {
    if (numLaunched < counter.count &&
        (events.empty() ||
         origin + Time(numLaunched) * interval <= std::get<0>(events.top()))) {
      launch();
      continue;
    }
    auto [time, iteration, step] = events.top();
    events.pop();
    if (failed(runLoadsUntil(time, Time(end))))
      return failure();
    run.now = time;
    if (failed(step < plan.steps.size() ? runStep(plan.steps[step], iteration)
                                        : retire()))
      return failure();
    if (step < plan.steps.size())
      enqueue(iteration, step + 1);
  }
  return Data(
      map_range(yielded, [](auto &entry) { return entry.first.datum; }));
}

FailureOr<Data> TimedRun::runLoop(Operation *loop, const Counter &counter,
                                  Data carried, const Scope &scope) {
  if (!loop->hasAttr(attr::ii))
    return Interpreter::runLoop(loop, counter, std::move(carried), scope);
  Block &body = loop->getRegion(0).front();
  const Plan *plan = planOf(body);
  if (!plan)
    return failure();
  return Pipeline(*this, body, *plan, counter, scope).execute(carried);
}
