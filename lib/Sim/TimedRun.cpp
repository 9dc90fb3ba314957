//===- TimedRun.cpp - Runs a function as it is scheduled ------------------===//

#include "Sim/TimedRun.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

/// A loop, branch or call pauses its block: all before it must have completed,
/// and nothing after it may start earlier. `steps` are in program order.
LogicalResult TimedRun::checkPauses(ArrayRef<Step> steps) {
  const Step *slowest = nullptr, *pause = nullptr;
  auto end = [](const Step &step) {
    return step.start + step.timing.completion();
  };
  for (const Step &step : steps) {
    if (step.kind == OpKind::Reconfigure || step.kind == OpKind::Free)
      continue;
    if (pause && step.start < pause->start)
      return machine.fail(step.op,
                          "this starts before the loop, branch or call "
                          "that it follows",
                          pause->op);
    if (target.pausesBlock(step.op)) {
      if (slowest && end(*slowest) > step.start)
        return machine.fail(step.op,
                            "this starts before an earlier operation "
                            "has completed",
                            slowest->op);
      pause = &step;
    }
    if (!slowest || end(step) > end(*slowest))
      slowest = &step;
  }
  return success();
}

LogicalResult TimedRun::checkControl(ArrayRef<Step> steps, bool pipelined) {
  Time resumed = 0;
  for (const Step &step : steps) {
    if (!pipelined && target.pausesBlock(step.op))
      resumed = step.start;
    else if (step.timing.duration > 0 && step.kind != OpKind::Reconfigure &&
             step.start < resumed + target.controlCycles)
      return machine.fail(step.op,
                          "this starts in a cycle that the controller takes");
  }
  return success();
}

LogicalResult TimedRun::steer(Operation *op, ValueRange values, Lookup lookup) {
  if (target.controlCycles == 0)
    return success();
  for (Value value : values)
    if (Found found = lookup(value); found.slot && now < found.slot->steady)
      return machine.fail(op,
                          "the controller needs an operand " +
                              Twine(found.slot->steady - now) +
                              " cycles before it can have it",
                          found.producer);
  return success();
}

LogicalResult TimedRun::planOverlap(Operation *loop, Plan &plan) {
  Operation *before = loop->getPrevNode();
  while (before && isPlainFree(before))
    before = before->getPrevNode();
  if (!before || !isLoop(before) ||
      getNumber(before, attr::start) != getNumber(loop, attr::start))
    return machine.fail(loop, "this overlaps, but does not directly follow a "
                              "loop with the same 'takt.start'");
  if (before->hasAttr(attr::awaits))
    return machine.fail(loop, "this overlaps a loop that awaits a region",
                        before);
  // Until its last slot, a loop cannot tell when it will end.
  Operation *pipelined = pipelinedLoopOf(before);
  if (Time early = getNumber(loop, attr::early).value_or(0);
      early > 0 && (!pipelined || early >= getNumber(pipelined, attr::length)))
    return machine.fail(
        loop, "this starts before the drain of the loop that it follows",
        before);
  plan.overlapped.insert(before);
  return success();
}

const TimedRun::Plan *TimedRun::planOf(Block &block) {
  auto [entry, isNew] = plans.try_emplace(&block);
  Plan &plan = entry->second;
  if (!isNew)
    return &plan;
  Operation *holder = block.getParentOp();
  bool pipelined = holder->hasAttr(attr::ii), valid = true;
  PathDelays &paths = plan.paths.emplace(block, pipelined, target);
  forEachInTimeline(block, pipelined, [&](Operation *op) {
    OpKind kind = classify(op);
    if (kind == OpKind::Lag || kind == OpKind::Terminator)
      return;
    std::optional<Time> start = getNumber(op, attr::start);
    if (!start && kind != OpKind::Free)
      valid = succeeded(
          machine.fail(op, "this has no 'takt.start'; schedule it first"));
    if (pipelined && target.pausesBlock(op) && !isPredicable(op))
      valid = succeeded(machine.fail(op, "this cannot be in a pipeline"));
    if (joinsGroup(op) && failed(planOverlap(op, plan)))
      valid = false;
    Step step = {op,
                 kind,
                 target.timingOf(op),
                 start.value_or(0),
                 getNumber(op, attr::instance),
                 std::ssize(plan.steps)};
    step.delays = paths.of(op, step.timing);
    step.paths = target.muxDelay || target.lutInputs ? &paths : nullptr;
    if (pipelined && kind == OpKind::Reconfigure)
      return plan.loads.push_back(std::move(step));
    if (!op->hasAttr(attr::prefetch))
      raiseTo(plan.length, step.start + step.timing.completion());
    plan.steps.push_back(std::move(step));
  });
  if (!valid || (!pipelined && failed(checkPauses(plan.steps))) ||
      failed(checkControl(plan.steps, pipelined)))
    return nullptr;
  if (timelinesOf(holder).size() == 1 &&
      getNumber(holder, attr::length) != plan.length) {
    (void)machine.fail(holder, "'takt.length' is not the latest completion, " +
                                   Twine(plan.length));
    return nullptr;
  }
  for (std::vector<Step> *steps : {&plan.steps, &plan.loads})
    std::ranges::stable_sort(*steps, {}, &Step::start);
  return &plan;
}

FailureOr<Data> TimedRun::fetch(const Step &step, ValueRange values,
                                Lookup lookup, Slot &result) {
  Data data;
  for (Value value : values) {
    auto [slot, producer, carried] = lookup(value);
    if (!slot)
      return machine.fail(step.op, "an operand is used before it is computed",
                          producer);
    Time ready = carried ? slot->settled : slot->ready;
    if (Operation *maker = slot->datum.maker;
        step.timing.transfer && maker &&
        cast<IssueOp>(maker).getUnit() == step.timing.part &&
        getNumber(maker, attr::instance) != step.instance)
      raiseTo(ready, slot->datum.made + step.timing.transfer);
    if (now < ready)
      return machine.fail(step.op,
                          "an operand is used " + Twine(ready - now) +
                              " cycles too early",
                          producer);
    bool isChained = producer && now == slot->ready;
    int64_t arrival = isChained ? slot->arrival : 0;
    if (isChained)
      raiseTo(result.rank, slot->rank);
    if (step.paths)
      arrival += step.paths->before(step.op, step.delays.input, value);
    raiseTo(result.arrival, arrival);
    if (now < slot->settled)
      raiseTo(result.settled, slot->settled);
    if (step.kind == OpKind::Free)
      raiseTo(result.steady, slot->steady);
    data.push_back(slot->datum);
  }
  return data;
}

LogicalResult TimedRun::deliver(const Step &step, ArrayRef<Datum> results,
                                Slot result, Scope &scope) {
  result.arrival += step.delays.input;
  int64_t path =
      result.arrival + (step.paths ? step.paths->intoBranch(step.op) : 0);
  if (path > target.delayBudget().value_or(path))
    return machine.fail(step.op, "the path that ends here takes " +
                                     formatNanoseconds(path) +
                                     ", which exceeds the clock period");
  result.ready = now + step.timing.latency;
  if (unsigned rank = step.paths ? step.paths->rankOf(step.timing) : 0;
      rank > 0 && std::exchange(result.rank, rank) >= rank)
    return machine.fail(step.op, "shared logic chains only in the order of the "
                                 "target, or it could close a loop");
  if (step.timing.latency > 0) {
    result.arrival = step.delays.output;
    result.rank = 0;
  }
  Time done = now + std::max(step.timing.latency, step.timing.duration);
  raiseTo(result.settled, done);
  if (step.timing.duration > 0)
    result.steady = done + target.controlCycles;
  for (auto [value, datum] : zip_equal(step.op->getResults(), results)) {
    result.datum = datum;
    if (isa<IssueOp>(step.op)) {
      result.datum.maker = step.op;
      result.datum.made = result.ready;
    }
    scope.slots[value] = result;
  }
  return machine.tick(step.op);
}

LogicalResult TimedRun::issue(const Step &step, Lookup lookup, Slot result,
                              Access order, Scope &scope) {
  FailureOr<Data> inputs = fetch(step, step.op->getOperands(), lookup, result);
  if (failed(inputs))
    return failure();
  bool poisoned = any_of(*inputs, std::mem_fn(&Datum::poison));
  if (poisoned && !canSpeculate(step.op))
    return machine.fail(step.op, "an operand is undefined");
  if (failed(hardware.start(step, *inputs, now, order)))
    return failure();
  if (step.kind == OpKind::Reconfigure)
    return success();

  FailureOr<Data> results = failure();
  if (!poisoned)
    results = machine.execute(step.op, *inputs);
  if (failed(results)) {
    // Under a predicate, this may be work for a branch that is not taken,
    // or for an iteration that never comes.
    Operation *holder = step.op->getParentOp();
    if (!poisoned && !(canSpeculate(step.op) &&
                       (isPredicable(holder) || isPipelinedWhile(holder))))
      return failure();
    results = Data(step.op->getNumResults(), {.poison = true});
  }
  if (isCast(step.op)) {
    results->front().maker = inputs->front().maker;
    results->front().made = inputs->front().made;
  }
  hardware.showResults(step, *results, now);
  return deliver(step, *results, std::move(result), scope);
}

/// Hardware does only so much in a cycle, so an iteration or a call takes one
/// even if all that it does is free.
void TimedRun::leaveCycle(Time begin) { raiseTo(now, begin + leastCycles); }

/// The loops of a group run in the order of the program, and the clock is set
/// back for each. What an earlier one has not yet finished with is then a
/// fault.
LogicalResult TimedRun::runPause(const Step &step, Lookup lookup, Group &group,
                                 Scope &scope) {
  if (std::optional<Time> early = getNumber(step.op, attr::early)) {
    now = std::max(group.lastEnd - *early, group.laneEnd);
    raiseTo(group.laneEnd, group.lastEnd);
  } else {
    group.laneEnd = now;
  }
  Time begin = now;
  Slot result;
  FailureOr<Data> data = fetch(step, step.op->getOperands(), lookup, result);
  // The initial values of a loop are only handed on.
  size_t handedOn = step.kind == OpKind::While ? step.op->getNumOperands()
                    : step.kind == OpKind::For ? step.op->getNumResults()
                                               : 0;
  if (failed(data) ||
      failed(
          steer(step.op, step.op->getOperands().drop_back(handedOn), lookup)))
    return failure();
  data = runOp(step.op, *data, scope);
  if (succeeded(data) && step.kind == OpKind::Call)
    leaveCycle(begin);
  group.lastEnd = now;
  raiseTo(group.end, std::max(now, hardware.await(step.op)));
  return failed(data) ? failure() : deliver(step, *data, {}, scope);
}

FailureOr<Data> TimedRun::runBlock(Block &block, Scope &scope) {
  const Plan *plan = planOf(block);
  if (!plan)
    return failure();
  auto lookup = [&](Value value) {
    return Found{scope.find(value), value.getParentBlock() == &block
                                        ? value.getDefiningOp()
                                        : nullptr};
  };
  uint64_t run = ++numRuns;
  // Starts count from this cycle. It moves on by the length of each pause.
  Time origin = now;
  Group group;
  for (const Step &step : plan->steps) {
    if (origin > never)
      return machine.fail(step.op, "the run takes more than 2^61 cycles");
    now = origin + step.start;
    if (step.timing.duration > 0 || !target.pausesBlock(step.op)) {
      if (failed(issue(step, lookup, {},
                       {.run = run, .position = step.position}, scope)))
        return failure();
      continue;
    }
    if (failed(runPause(step, lookup, group, scope)))
      return failure();
    if (!plan->overlapped.contains(step.op))
      origin = group.end - step.start;
  }
  now = origin + plan->length;
  Slot result;
  Operation *terminator = &block.back();
  if (terminator->getName().getStringRef() == "scf.condition" &&
      failed(steer(terminator, terminator->getOperand(0), lookup)))
    return failure();
  return fetch({terminator, OpKind::Terminator, {}, 0, {}, 0},
               terminator->getOperands(), lookup, result);
}
