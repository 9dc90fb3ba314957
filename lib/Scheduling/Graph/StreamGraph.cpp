//===- StreamGraph.cpp - The streams of a module as one problem -----------===//

#include "Scheduling/Graph/StreamGraph.h"
#include "Dialect/Attributes.h"
#include "Dialect/ProgramSchedule.h"
#include "Model/Arithmetic.h"
#include "Target/Arrays.h"

using namespace mlir;
using namespace takt;

namespace {
class StreamJoiner {
public:
  StreamJoiner(const Target &target, StreamGraph &joint)
      : target(target), joint(joint), graph(joint.graph) {}
  LogicalResult add(func::FuncOp function, const Memories &memories);

private:
  LogicalResult checkBody(func::FuncOp function);
  void addTasks(func::FuncOp function, const BlockGraph &own);
  void addLags(const BlockGraph &own, TaskId first);
  void keepPeriodsApart(const Chain &chain, const Memories &memories);

  const Target &target;
  StreamGraph &joint;
  BlockGraph &graph;
  /// The ports of the named banks, which streams share.
  llvm::StringMap<std::optional<ResourceId>> banks;
};
} // namespace

/// Streams know only memories in one piece, whose ports are all alike.
static StringRef whyNoStreamAccess(Operation *op, const Target &target) {
  if (classify(op) != OpKind::Load && classify(op) != OpKind::Store)
    return "";
  if (!OpSchedule::of(op).ports.empty() ||
      any_of(Arrays(accessedMemRef(op)).all, [&](Value array) {
        return bool(target.markOf(array, attr::partition));
      }))
    return "a stream takes no 'takt.partition'";
  if (hasOneWayPorts(target.memoryOf(accessedMemRef(op))))
    return "a stream cannot use a memory with 'read_only' or 'write_only' "
           "ports";
  return "";
}

LogicalResult StreamJoiner::checkBody(func::FuncOp function) {
  auto noteBank = [&](Attribute bank) {
    if (bank)
      banks.try_emplace(cast<StringAttr>(bank).str() + ".port");
  };
  for (unsigned argument = 0; argument < function.getNumArguments(); ++argument)
    noteBank(function.getArgAttr(argument, attr::bank));
  for (Operation &op : function.front()) {
    noteBank(op.getDiscardableAttr(attr::bank));
    StringRef reason;
    if (target.pausesBlock(&op))
      reason = "a stream is a chain of operations, without loops, branches or "
               "calls; unroll or inline it";
    else if (target.timingOf(&op).inRegion)
      reason = "a stream cannot use a reconfigurable unit";
    else if (op.hasAttr(attr::due))
      reason = "a stream takes no 'takt.due'";
    else if (op.getName().getStringRef() == "memref.get_global")
      reason = "a stream has only memory of its own; pass this as an argument";
    else
      reason = whyNoStreamAccess(&op, target);
    if (!reason.empty())
      return emitError(op.getLoc())
             << "cannot schedule '" << displayName(&op) << "': " << reason;
  }
  return success();
}

void StreamJoiner::addTasks(func::FuncOp function, const BlockGraph &own) {
  std::vector<std::optional<ResourceId>> resources(
      own.problem.resources.size());
  for (const auto &[part, id] : own.partResources) {
    resources[id] = graph.resourceFor(part, target);
    if (!target.countOf(part))
      graph.problem.resources[*resources[id]].capacity = limits::capacity;
  }
  for (auto [shared, ports] :
       llvm::zip_equal(resources, own.problem.resources)) {
    auto bank = banks.find(ports.name);
    if (!shared && bank == banks.end())
      shared = graph.addResource((function.getName() + "." + ports.name).str(),
                                 ports.capacity);
    else if (!shared)
      shared = bank->second =
          bank->second ? *bank->second
                       : graph.addResource(ports.name, ports.capacity);
  }

  Chain &chain = graph.problem.chains.emplace_back(
      Chain{function.getName().str(), *getNumber(function, attr::period)});
  for (auto [op, task] : llvm::zip_equal(own.ops, own.problem.tasks)) {
    if (!op)
      break;
    chain.tasks.push_back(graph.addTask(chain.name + "." + task.name, op));
    Task &added = graph.problem.tasks.back();
    std::string name = std::move(added.name);
    added = task;
    added.name = std::move(name);
    for (Use &use : added.uses)
      use.resource = *resources[use.resource];
  }
}

/// The order of the chain says all but what the user asks, and transfers. Those
/// are paid whichever instances the tasks get.
void StreamJoiner::addLags(const BlockGraph &own, TaskId first) {
  for (auto [lag, cause] : llvm::zip_equal(own.problem.lags, own.causes)) {
    if (cause.kind != Cause::UserLag && !lag.transfer &&
        lag.min <= own.problem.tasks[lag.from].latency)
      continue;
    graph.problem.lags.push_back(
        {first + lag.from, first + lag.to,
         lag.transfer ? *lag.min + lag.transfer : lag.min, lag.max});
    graph.causes.push_back(cause);
  }
}

/// A stream may be some periods late, and still be under way when it starts
/// again. But it must be done with a memory that it writes before it comes back
/// to that.
void StreamJoiner::keepPeriodsApart(const Chain &chain,
                                    const Memories &memories) {
  constexpr unsigned world = ~0U;
  struct Span {
    TaskId first, last;
    bool written;
  };
  std::map<unsigned, Span> spans;
  for (TaskId task : chain.tasks) {
    Operation *op = graph.ops[task];
    bool effect = target.hasSideEffects(op),
         writes = effect || classify(op) == OpKind::Store;
    auto touch = [&](unsigned memory) {
      Span &span =
          spans.try_emplace(memory, Span{task, task, false}).first->second;
      span = {span.first, task, span.written || writes};
    };
    if (effect)
      touch(world);
    for (Value operand : op->getOperands())
      if (isa<BaseMemRefType>(operand.getType()) &&
          (writes || classify(op) == OpKind::Load))
        touch(memories.memoryOf(operand));
  }
  for (auto [first, last, written] : llvm::make_second_range(spans)) {
    Time most = chain.period - graph.problem.tasks[last].latency;
    if (!written || (first == last && most >= 0))
      continue;
    graph.problem.lags.push_back({first, last, {}, most});
    graph.causes.push_back({Cause::NextPeriod});
  }
}

static StreamGraph::Stream analyzeStream(func::FuncOp function,
                                         const BlockGraph &own) {
  // For each task: its least start, and how many that take time lead up to it.
  std::vector<Time> heads(own.ops.size());
  std::vector<size_t> depths(own.ops.size());
  std::vector<SmallVector<const Lag *, 2>> into(own.ops.size());
  for (const Lag &lag : own.problem.lags)
    if (lag.from < lag.to && lag.min)
      into[lag.to].push_back(&lag);
  StreamGraph::Stream stream = {function, 0, nullptr};
  size_t timed = 0;
  for (auto [id, op, task] : llvm::enumerate(own.ops, own.problem.tasks)) {
    if (!op)
      break;
    for (const Lag *lag : into[id]) {
      raiseTo(heads[id], heads[lag->from] + *lag->min);
      raiseTo(depths[id], depths[lag->from]);
    }
    raiseTo(stream.leastSpan, heads[id] + task.latency);
    if (task.duration > 0 && ++depths[id] < ++timed && !stream.branchesAt)
      stream.branchesAt = op;
  }
  return stream;
}

LogicalResult StreamJoiner::add(func::FuncOp function,
                                const Memories &memories) {
  if (failed(checkBody(function)))
    return failure();
  FailureOr<BlockGraph> own =
      buildBlockGraph(function.front(), false, target, memories);
  if (failed(own))
    return failure();
  StreamGraph::Stream stream = analyzeStream(function, *own);
  if (stream.leastSpan == 0)
    return emitError(function.getLoc())
           << "a stream needs an operation that takes time";
  TaskId first = graph.ops.size();
  graph.block = graph.block ? graph.block : &function.front();
  joint.streams.push_back(stream);
  addTasks(function, *own);
  addLags(*own, first);
  keepPeriodsApart(graph.problem.chains.back(), memories);
  return success();
}

FailureOr<StreamGraph>
takt::buildStreamGraph(const Target &target, const CallGraph &calls,
                       const Memories::ByFunction &memories) {
  StreamGraph joint;
  StreamJoiner joiner(target, joint);
  for (func::FuncOp function : calls.functions)
    if (isStream(function) &&
        failed(joiner.add(function, memories.at(function))))
      return failure();
  if (joint.streams.empty())
    return joint;

  auto setting = [&](StringRef name) {
    Operation *holder = joint.streams.front().function;
    while (holder->getParentOp() && !holder->hasAttr(name))
      holder = holder->getParentOp();
    return holder->getDiscardableAttr(name);
  };
  auto objective = cast_or_null<StringAttr>(setting(attr::objective));
  Problem &problem = joint.graph.problem;
  problem.objective =
      objective && objective == toString(Objective::DegeneracyMax)
          ? Objective::DegeneracyMax
          : Objective::DegeneracySum;
  problem.alpha = {getPicoseconds(setting(attr::alpha)).value_or(1000), 1000};
  LogicalResult valid = success();
  llvm::handleAllErrors(problem.validate(), [&](const ProblemError &fault) {
    size_t stream = fault.part == ProblemError::Part::Chain ? fault.index : 0;
    valid = emitError(joint.streams[stream].function.getLoc()) << fault.text;
  });
  if (failed(valid))
    return failure();
  return joint;
}

StreamSummary takt::summarizeStream(const Problem &problem, const Chain &chain,
                                    const Schedule &schedule) {
  Time length = schedule.starts[chain.tasks.back()] +
                problem.tasks[chain.tasks.back()].latency;
  Time span = length - schedule.starts[chain.tasks.front()];
  return {length, span, problem.degeneracy(chain, span)};
}

int64_t takt::leastDegeneracy(const StreamGraph &streams) {
  const Problem &problem = streams.graph.problem;
  int64_t value = 0;
  for (auto [chain, stream] :
       llvm::zip_equal(problem.chains, streams.streams)) {
    int64_t own = problem.degeneracy(chain, stream.leastSpan);
    value = problem.objective == Objective::DegeneracyMax ? std::max(value, own)
                                                          : value + own;
  }
  return value;
}
