//===- GraphBuilder.cpp - Tasks, operands and constraints of a block ------===//

#include "Dialect/Attributes.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Graph/BlockGraph.h"
#include "Scheduling/Graph/ClockLimits.h"
#include "Scheduling/Graph/NamedOps.h"
#include "Scheduling/Graph/OpNames.h"
#include "Scheduling/Graph/Origins.h"
#include "Scheduling/Graph/PortGroups.h"
#include "Scheduling/Graph/Ports.h"
#include "Target/Steering.h"
#include "Target/TimingCache.h"

using namespace mlir;
using namespace takt;

namespace {
class GraphBuilder {
public:
  GraphBuilder(Block &block, bool pipelined, const Target &target,
               const Memories &memories)
      : target(target), memories(memories), pipelined(pipelined) {
    graph.block = &block;
    if (pipelined)
      graph.problem.objective = Objective::Interval;
  }

  FailureOr<BlockGraph> build();

private:
  /// A value of the iteration `distance` before.
  struct Carried {
    Value value;
    TaskId user;
    int64_t distance;
  };

  SmallVector<Value> inputsOf(Operation *op) const;
  bool isIterArg(Value value) const;
  bool waitsForTest(Operation *op) const;
  std::optional<TaskId> producerOf(Value value) const;
  void reserve();
  void visit(Operation *op);
  TaskId addTask(Operation *op, const Timing &timing);
  ResourceId portsOf(Value memref);
  void addInput(Value value, TaskId user, int64_t distance = 0);
  Time transferFor(Value value, TaskId user);
  void addValueLag(Value value, TaskId to, Time least, int64_t distance);
  void addCarried(const Carried &use);
  void orderAroundPauses(TaskId task);
  LogicalResult addUserLag(LagOp lag);
  void addSteering();
  Time controlBefore(TaskId task) const;
  void addIntervalLimits();
  void finishResources();

  const Target &target;
  const Memories &memories;
  bool pipelined;
  BlockGraph graph;
  NamedOps names;
  TimingCache knownTimings{target};
  /// For each task but the markers.
  std::vector<const Timing *> timings;
  std::optional<PortGroups> portGroups;
  DenseMap<std::tuple<unsigned, unsigned, Operation *>, ResourceId>
      bankResources;
  OpNames taskNames;
  DenseMap<std::pair<Value, StringRef>, bool> origins;
  std::vector<Carried> carried;
  std::vector<DataEdge> edges;
  bool hasPaths = target.delayBudget() || target.muxDelay;
  SmallVector<LagOp> userLags;
  /// The last operation that paused the block.
  std::optional<TaskId> lastPause;
};
} // namespace

/// All that must be known before `op` starts.
SmallVector<Value> GraphBuilder::inputsOf(Operation *op) const {
  SmallVector<Value> inputs(op->getOperands());
  if (!pipelined)
    return inputs;
  for (Region &side : op->getRegions())
    if (!side.empty())
      append_range(inputs, side.front().getTerminator()->getOperands());
  if (!canSpeculate(op))
    for (Operation *branch = op->getParentOp();
         branch != graph.block->getParentOp(); branch = branch->getParentOp())
      append_range(inputs, branch->getOperands());
  if (waitsForTest(op) && followsTest(op, *graph.block))
    inputs.push_back(conditionOf(*graph.block));
  for (Value &input : inputs)
    input = handedOver(input, *graph.block);
  return inputs;
}

bool GraphBuilder::isIterArg(Value value) const {
  return pipelined && carriedIndexOf(value, *graph.block);
}

/// Whether `op` must know that its pipelined `while` loop goes on.
bool GraphBuilder::waitsForTest(Operation *op) const {
  return pipelined && conditionOf(*graph.block) &&
         !mayRunAhead(op, target.timingOf(op).duration);
}

std::optional<TaskId> GraphBuilder::producerOf(Value value) const {
  auto entry = graph.taskOf.find(value.getDefiningOp());
  return entry == graph.taskOf.end() ? std::nullopt
                                     : std::optional(entry->second);
}

ResourceId GraphBuilder::portsOf(Value memref) {
  unsigned bank = memories.bankOf(memref);
  if (!portGroups)
    portGroups.emplace(*graph.block, pipelined, memories);
  auto [entry, isNew] = bankResources.try_emplace(
      {bank, portGroups->groupOf(memref), target.memoryOf(memref)});
  if (isNew)
    entry->second = graph.addResource(memories.bankName(bank).str() + ".port",
                                      target.memoryOf(memref).getPorts());
  return entry->second;
}

/// How long `task` waits for the controller, at the start and after a pause.
Time GraphBuilder::controlBefore(TaskId task) const {
  return timings[task]->duration > 0 && !isa<ReconfigureOp>(graph.ops[task])
             ? target.controlCycles
             : 0;
}

TaskId GraphBuilder::addTask(Operation *op, const Timing &timing) {
  TaskId id = graph.addTask(taskNames.next(op), op);
  timings.push_back(&timing);

  Task &task = graph.problem.tasks[id];
  task.duration = timing.duration;
  task.latency = pipelined && isa<ReconfigureOp>(op) ? 0 : timing.completion();
  task.release = getNumber(op, attr::release).value_or(0);
  raiseTo(task.release, controlBefore(id));
  task.deadline = getNumber(op, attr::deadline);
  task.due = getNumber(op, attr::due);
  task.weight = getNumber(op, attr::weight).value_or(1);
  if (task.due && !pipelined)
    graph.problem.objective = Objective::LateWork;

  OpKind kind = classify(op);
  if (!timing.part.empty())
    task.uses.push_back({graph.resourceFor(timing.part, target)});
  else if (kind == OpKind::Load || kind == OpKind::Store)
    task.uses.push_back({portsOf(accessedMemRef(op))});
  for (StringRef extra : timing.extras)
    task.uses.push_back({graph.resourceFor(extra, target)});
  return id;
}

/// What a value costs that is handed on, from an instance that its user cannot
/// know.
Time GraphBuilder::transferFor(Value value, TaskId user) {
  const Timing &timing = *timings[user];
  if (timing.transfer == 0 || target.countOf(timing.part) == 1)
    return 0;
  auto [entry, isNew] = origins.try_emplace({value, timing.part});
  if (isNew)
    entry->second = mayComeFrom(value, timing.part, target, memories.isCalled);
  return entry->second ? timing.transfer : 0;
}

void GraphBuilder::addValueLag(Value value, TaskId to, Time least,
                               int64_t distance) {
  TaskId from = *producerOf(value);
  if (target.pausesBlock(graph.ops[from]) || isCast(graph.ops[from]))
    least += transferFor(value, to);
  graph.addLag(from, to, least, {Cause::Operand}, distance);
  const Timing &source = *timings[from];
  if (source.transfer == 0 || source.part != timings[to]->part || from == to ||
      source.inRegion)
    return;
  Lag &lag = graph.problem.lags.back();
  // The model prices a transfer only between tasks that share nothing else.
  if (none_of(source.extras, [&](StringRef extra) {
        return is_contained(timings[to]->extras, extra);
      }))
    lag.transfer = source.transfer;
  else
    lag.min = least + source.transfer;
}

void GraphBuilder::addInput(Value value, TaskId user, int64_t distance) {
  auto arrives = [&](Value outer) {
    raiseTo(graph.problem.tasks[user].release, transferFor(outer, user));
  };
  if (hasPaths)
    edges.push_back({user, value, value});
  for (; isIterArg(value); ++distance) {
    unsigned index = *carriedIndexOf(value, *graph.block);
    arrives(initialValuesOf(*graph.block)[index]);
    // Arguments that only pass each other on keep their initial values.
    if (distance > graph.block->getNumArguments() + 1)
      return;
    value = handedOver(yieldedValuesOf(*graph.block)[index], *graph.block);
  }
  if (hasPaths)
    edges.back() = {user, edges.back().value, value, distance};
  if (!producerOf(value))
    arrives(value);
  if (distance > 0)
    carried.push_back({value, user, distance});
  else if (std::optional<TaskId> producer = producerOf(value))
    addValueLag(value, user, timings[*producer]->latency, 0);
}

/// A carried value passes through a register, so the logic behind it must have
/// completed, even behind operations that cost nothing.
void GraphBuilder::addCarried(const Carried &use) {
  std::optional<TaskId> direct = producerOf(use.value);
  if (!direct)
    return;
  addValueLag(use.value, use.user, timings[*direct]->completion(),
              use.distance);
  SetVector<TaskId> behind;
  behind.insert(*direct);
  for (size_t next = 0; next < behind.size(); ++next) {
    TaskId task = behind[next];
    if (timings[task]->duration == 0) {
      for (Value input : inputsOf(graph.ops[task]))
        if (std::optional<TaskId> producer = producerOf(input))
          behind.insert(*producer);
    } else if (next > 0 && timings[task]->latency == 0) {
      graph.addLag(task, use.user, 1, {Cause::Operand}, use.distance);
    }
  }
}

void GraphBuilder::orderAroundPauses(TaskId task) {
  if (pipelined || isa<ReconfigureOp>(graph.ops[task]))
    return;
  if (lastPause)
    graph.addLag(*lastPause, task, controlBefore(task), {Cause::Pause});
  if (!target.pausesBlock(graph.ops[task]))
    return;
  for (TaskId before = lastPause ? *lastPause + 1 : 0; before < task; ++before)
    if (!isa<ReconfigureOp>(graph.ops[before]))
      graph.addLag(before, task, timings[before]->completion(), {Cause::Pause});
  lastPause = task;
}

void GraphBuilder::visit(Operation *op) {
  OpKind kind = classify(op);
  if (kind == OpKind::Lag)
    userLags.push_back(cast<LagOp>(op));
  if (kind == OpKind::Lag || kind == OpKind::Terminator)
    return;
  SmallVector<Value> inputs = inputsOf(op);
  if (kind == OpKind::Free && !hasTimingConstraint(op) &&
      !OpSchedule::of(op).start && none_of(inputs, [&](Value input) {
        return isIterArg(input) || producerOf(input);
      }))
    return;
  // A prefetch runs in real time, of which the block's count knows nothing.
  static const Timing timeless;
  TaskId task =
      addTask(op, isPrefetch(op) ? timeless : knownTimings.timingOf(op));
  llvm::SmallDenseSet<Value> seen;
  for (Value input : inputs)
    if (seen.insert(input).second)
      addInput(input, task);
  if (waitsForTest(op) && !followsTest(op, *graph.block))
    addInput(conditionOf(*graph.block), task, /*distance=*/1);
  orderAroundPauses(task);
}

LogicalResult GraphBuilder::addUserLag(LagOp lag) {
  FailureOr<std::pair<Operation *, Operation *>> ends = names.resolve(lag);
  if (failed(ends))
    return failure();
  Lag added = {graph.taskOf.at(ends->first), graph.taskOf.at(ends->second),
               getWholeNumber(lag.getMinAttr()),
               getWholeNumber(lag.getMaxAttr())};
  if (!added.min && !added.max)
    added.min = graph.problem.tasks[added.from].latency;
  graph.problem.lags.push_back(added);
  graph.causes.push_back({Cause::UserLag, lag});
  return success();
}

/// The controller reads only what has been in a register for some cycles. A
/// loop or a call may hand on a result that has only just come from a unit.
void GraphBuilder::addSteering() {
  if (pipelined || target.controlCycles == 0 || !lastPause)
    return;
  for (auto [task, op, timing] : enumerate(graph.ops, timings))
    if (timing->duration > 0 || (target.pausesBlock(op) && !isPredicable(op)))
      for (Operation *pause : Steering(op, target).pauses)
        graph.addLag(task, graph.taskOf.at(pause),
                     timing->completion() - timing->steering +
                         target.controlCycles,
                     {Cause::Control});
}

/// The gap from a task to its own next repetition is the interval.
void GraphBuilder::addIntervalLimits() {
  Operation *loop = graph.block->getParentOp();
  std::optional<Time> least = getNumber(loop, attr::minII),
                      most = getNumber(loop, attr::maxII);
  if (!least && !most)
    return;
  TaskId marker = graph.addTask("interval");
  if (least)
    graph.addLag(marker, marker, *least, {Cause::MinII, loop}, 1);
  if (most) {
    graph.problem.lags.push_back({marker, marker, {}, most, 1});
    graph.causes.push_back({Cause::MaxII, loop});
  }
}

/// A unit without a limit gets an instance for each of its operations.
void GraphBuilder::finishResources() {
  llvm::SmallDenseMap<const Timing *, int64_t, 16> counts;
  for (const Timing *timing : timings)
    ++counts[timing];
  for (auto [timing, count] : counts)
    if (!timing->part.empty() && !target.countOf(timing->part)) {
      int64_t &capacity =
          graph.problem.resources[graph.partResources.at(timing->part)]
              .capacity;
      capacity = std::min(capacity + count, limits::capacity);
    }
}

/// A vector that grows needs twice its memory for a moment, whereas room that
/// stays unused is never paged in.
void GraphBuilder::reserve() {
  // One lag for the value, and about as many again to keep accesses in order.
  constexpr size_t lagsPerOperand = 2;
  constexpr size_t tasksPerMarker = 8;
  size_t numOps = 0, numOperands = 0;
  for (Operation &op : *graph.block) {
    ++numOps;
    numOperands += op.getNumOperands();
  }
  graph.reserve(numOps + numOps / tasksPerMarker, lagsPerOperand * numOperands);
  taskNames.reserve(numOps);
}

FailureOr<BlockGraph> GraphBuilder::build() {
  reserve();
  bool namesAreUnique = true;
  forEachInTimeline(*graph.block, pipelined, [&](Operation *op) {
    if (op->getDiscardableAttr(attr::id))
      namesAreUnique &= succeeded(names.index(op->getBlock()));
    visit(op);
  });
  if (!namesAreUnique ||
      any_of(userLags, [&](LagOp lag) { return failed(addUserLag(lag)); }))
    return failure();
  for (const Carried &use : carried)
    addCarried(use);
  finishResources();
  addSteering();
  for (DataEdge &edge : edges)
    edge.source = producerOf(edge.original);
  addClockLimits(graph, timings, edges, target);
  edges = {};
  taskNames = {};
  addMemoryOrder(graph, target, memories);
  splitPorts(graph, target);
  if (pipelined)
    addIntervalLimits();
  return std::move(graph);
}

FailureOr<BlockGraph> takt::buildBlockGraph(Block &block, bool pipelined,
                                            const Target &target,
                                            const Memories &memories) {
  return GraphBuilder(block, pipelined, target, memories).build();
}
