//===- Sequence.cpp - The controller of a sequential block ----------------===//

#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "RTL/Segment.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
/// Asks for the load of a region, and takes no time.
class LoadRequest final : public Step {
public:
  explicit LoadRequest(Net request) : request(std::move(request)) {}
  void enter(Procedure &code) override { code.assign(request, yes); }
  void resume(Procedure &) override {}

private:
  Net request;
};

/// Segments and pauses in turn.
class Sequence final : public Step {
public:
  Sequence(Block &block, Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override;
  void finish() override {
    for (StepPointer &step : steps)
      step->finish();
  }

private:
  void addStretch(ArrayRef<Operation *> ops, Time end, Operation *pause);
  void addPause(ArrayRef<Operation *> group);
  Net requestNextLoad();

  Block &block;
  Circuit &circuit;
  std::vector<StepPointer> steps;
  /// The block's count at the last pause.
  Time reached = 0;
  /// The loads of regions that are still to come, by their starts.
  std::deque<Operation *> loads;
  /// For each region, whether this block asks for a prefetch in this cycle.
  std::map<unsigned, Net> prefetching;
};

class Iteration final : public Step {
public:
  Iteration(Block &block, Circuit &circuit)
      : body(block, circuit), go(circuit.go),
        idle(body.mayBeInstant
                 ? circuit.flag(hintFor(block.getParentOp()) + "_idle")
                 : no) {
    mayBeInstant = false;
  }
  void enter(Procedure &code) override {
    body.enter(code);
    code.when(body.mayBeInstant ? go : no, [&] {
      code.assign(idle, yes);
      code.assign(go, no);
    });
  }
  void resume(Procedure &code) override {
    body.resume(code);
    code.when(idle, [&] {
      code.assign(idle, no);
      code.assign(go, yes);
    });
  }
  void finish() override { body.finish(); }

private:
  Sequence body;
  Net go, idle;
};
} // namespace

static Time startOf(Operation *op) {
  return OpSchedule::of(op).start.value_or(0);
}

Net Sequence::requestNextLoad() {
  Operation *load = loads.front();
  loads.pop_front();
  Net request = buildLoadRequest(load, circuit);
  Net &any = prefetching.try_emplace(*circuit.plan.target.regionOf(load), no)
                 .first->second;
  any = any | request;
  return request;
}

/// Adds all up to the count `end`, at which `pause` begins unless it is null.
void Sequence::addStretch(ArrayRef<Operation *> ops, Time end,
                          Operation *pause) {
  auto isNext = [&](Time latest) {
    return !loads.empty() && startOf(loads.front()) <= latest &&
           (!pause || startOf(loads.front()) < end ||
            loads.front()->isBeforeInBlock(pause));
  };
  while (isNext(reached))
    steps.push_back(std::make_unique<LoadRequest>(requestNextLoad()));
  std::unique_ptr<Segment> segment;
  if (end > reached)
    segment = std::make_unique<Segment>(circuit, hintFor(block.getParentOp()),
                                        reached, end);
  while (segment && isNext(end - 1)) {
    Time start = startOf(loads.front());
    segment->loads.emplace_back(start, requestNextLoad());
  }
  for (Operation *op : ops)
    if (startOf(op) < reached ||
        startOf(op) + circuit.plan.target.timingOf(op).completion() > end)
      circuit.plan.refuse(
          op, "an operation that overlaps a loop, a branch or a call");
    else if (classify(op) == OpKind::Load || classify(op) == OpKind::Store)
      buildAccess(op, *segment, circuit);
    else
      buildIssue(op, *segment, circuit);
  if (segment)
    steps.push_back(std::move(segment));
  while (isNext(end))
    steps.push_back(std::make_unique<LoadRequest>(requestNextLoad()));
  raiseTo(reached, end);
}

void Sequence::addPause(ArrayRef<Operation *> group) {
  std::vector<StepPointer> members;
  Net isReady = yes;
  for (Operation *op : group) {
    if (classify(op) == OpKind::Call)
      members.push_back(buildCall(op, circuit));
    else if (BodySchedule::of(op).interval || isFlattened(op))
      members.push_back(buildPipeline(op, circuit));
    else
      members.push_back(buildControl(op, circuit));
    for (StringRef name : OpSchedule::of(op).awaits)
      if (auto asked = prefetching.find(*circuit.plan.target.findRegion(name));
          asked != prefetching.end())
        isReady = isReady & ~asked->second &
                  circuit.response(circuit.plan.regions[asked->first], "ready")
                      .bits(1);
  }
  steps.push_back(
      members.size() == 1 && isReady == yes
          ? std::move(members.front())
          : buildGroup(group, std::move(members), isReady, circuit));
}

Sequence::Sequence(Block &block, Circuit &circuit)
    : block(block), circuit(circuit) {
  const Target &target = circuit.plan.target;
  Time length = 0;
  std::vector<Operation *> timed;
  for (Operation &op : block.without_terminator()) {
    OpKind kind = classify(&op);
    if (!isPrefetch(&op) && kind != OpKind::Lag)
      raiseTo(length, startOf(&op) + target.timingOf(&op).completion());
    if (kind == OpKind::Free || kind == OpKind::Lag)
      continue;
    if (!OpSchedule::of(&op).start)
      circuit.plan.refuse(
          &op, "an operation without a 'takt.start'; schedule it first");
    else if (kind == OpKind::Reconfigure)
      loads.push_back(&op);
    else
      timed.push_back(&op);
  }
  std::ranges::stable_sort(loads, {}, startOf);
  for (ArrayRef<Operation *> left = timed;;) {
    ArrayRef<Operation *> ops =
        left.take_until([&](Operation *op) { return target.pausesBlock(op); });
    left = left.drop_front(ops.size());
    if (left.empty()) {
      addStretch(ops, length, nullptr);
      break;
    }
    addStretch(ops, startOf(left.front()), left.front());
    size_t size = 1 + left.drop_front().take_while(joinsGroup).size();
    addPause(left.take_front(size));
    left = left.drop_front(size);
  }
  mayBeInstant = llvm::all_of(steps, std::mem_fn(&Step::mayBeInstant));
}

void Sequence::enter(Procedure &code) {
  for (StepPointer &step : steps) {
    code.when(step == steps.front() ? yes : circuit.go,
              [&] { step->enter(code); });
    if (!step->mayBeInstant)
      break;
  }
}

void Sequence::resume(Procedure &code) {
  for (StepPointer &step : steps) {
    // The token reaches only a step that is idle. So no step need wait for the
    // logic of those before it to go on with its own work.
    Net arrives = code.evaluate(circuit.go);
    code.assign(circuit.go, no);
    step->resume(code);
    Net ends = code.evaluate(circuit.go);
    code.assign(circuit.go, arrives);
    code.when(circuit.go, [&] { step->enter(code); });
    code.assign(circuit.go, circuit.go | ends);
  }
}

StepPointer rtl::buildBlock(Block &block, Circuit &circuit) {
  return std::make_unique<Sequence>(block, circuit);
}

StepPointer rtl::buildIteration(Block &block, Circuit &circuit) {
  return std::make_unique<Iteration>(block, circuit);
}
