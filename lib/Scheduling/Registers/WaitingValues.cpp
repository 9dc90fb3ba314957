//===- WaitingValues.cpp - The values that a block has to keep ------------===//
//
// A free operation is wiring: its result is never kept, and its operands wait
// for its users instead. Values from outside of the block cost it nothing.
//
//===----------------------------------------------------------------------===//

#include "Dependence/ConstantValues.h"
#include "Scheduling/Registers/SaveRegisters.h"

using namespace mlir;
using namespace takt;

/// The search behind one operand. It keeps a long chain of wiring linear.
static constexpr size_t mostSources = 32;

namespace {
class ValueFinder {
public:
  ValueFinder(const SolvedBlock &block, const ProgramSchedule &planned,
              const Target &target);
  std::vector<WaitingValue> run();

private:
  /// A task, in the iteration that many before.
  using Source = std::pair<TaskId, int64_t>;

  bool isWiring(TaskId task) const {
    return classify(graph.ops[task]) == OpKind::Free;
  }
  SmallVector<Source> throughWiring(ArrayRef<Source> direct) const;
  Time neededUntil(Operation *op) const;
  void addCounter(Operation *loop, std::vector<WaitingValue> &values) const;

  const BlockGraph &graph;
  const Schedule &schedule;
  const ProgramSchedule &planned;
  const Target &target;
  Time length;
  /// For each task, where its operands and its conditions come from.
  std::vector<SmallVector<Source, 2>> sources;
};
} // namespace

ValueFinder::ValueFinder(const SolvedBlock &block,
                         const ProgramSchedule &planned, const Target &target)
    : graph(*block.graph), schedule(*block.result.schedule), planned(planned),
      target(target), length(makespan(graph.problem, schedule)),
      sources(graph.ops.size()) {
  for (auto [lag, cause] : llvm::zip_equal(graph.problem.lags, graph.causes))
    if (cause.kind == Cause::Operand)
      sources[lag.to].emplace_back(lag.from, lag.distance);
}

SmallVector<ValueFinder::Source>
ValueFinder::throughWiring(ArrayRef<Source> direct) const {
  SmallVector<Source> found(direct);
  for (size_t next = 0; next < found.size(); ++next)
    if (auto [task, distance] = found[next]; isWiring(task))
      for (auto [source, further] : sources[task])
        if (found.size() < direct.size() + mostSources)
          found.emplace_back(source, distance + further);
  llvm::erase_if(found, [&](Source source) { return isWiring(source.first); });
  return found;
}

/// In a sequential block: a value must outlast each pause that uses it, and a
/// result of the block must last to its end.
Time ValueFinder::neededUntil(Operation *op) const {
  Time until = 0;
  for (Operation *nested : op->getUsers()) {
    Operation *user = graph.block->findAncestorOpInBlock(*nested);
    if (user == &graph.block->back())
      raiseTo(until, length);
    else if (auto task = graph.taskOf.find(user);
             task != graph.taskOf.end() && target.pausesBlock(user))
      raiseTo(until, schedule.starts[task->second] + 1);
  }
  return until;
}

static int64_t bitsOfCounter(Operation *loop) {
  int64_t bits = bitsOf(loop->getRegion(0).getArgument(0).getType());
  if (std::optional<LoopRange> range = ConstantValues().rangeOf(loop))
    lowerTo(bits, llvm::bit_width(uint64_t(range->count)));
  return bits;
}

/// A counter stays valid to the end of the first interval.
void ValueFinder::addCounter(Operation *loop,
                             std::vector<WaitingValue> &values) const {
  WaitingValue counter = {{}, schedule.interval - 1, bitsOfCounter(loop)};
  SetVector<Operation *> users(llvm::from_range,
                               loop->getRegion(0).getArgument(0).getUsers());
  for (size_t next = 0; next < users.size(); ++next) {
    Operation *user = users[next];
    if (classify(user) == OpKind::Free)
      users.insert_range(user->getUsers());
    else if (auto task = graph.taskOf.find(user); task != graph.taskOf.end())
      counter.uses.emplace_back(task->second, 0);
  }
  values.push_back(std::move(counter));
}

std::vector<WaitingValue> ValueFinder::run() {
  std::vector<WaitingValue> values(graph.ops.size());
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!op)
      continue;
    if (Time until = graph.isPipelined() ? 0 : neededUntil(op))
      for (Source source : throughWiring({Source(task, 0)}))
        raiseTo(values[source.first].neededUntil, until);
    if (isWiring(task))
      continue;
    for (auto [source, distance] : throughWiring(sources[task]))
      values[source].uses.emplace_back(task, distance * schedule.interval);
    // The results of a pause have registers of their own.
    if (!graph.isPipelined() && target.pausesBlock(op))
      continue;
    values[task].producer = task;
    values[task].delay = target.timingOf(op).latency;
    for (Type type : op->getResultTypes())
      values[task].bits += bitsOf(type);
  }
  Operation *loop = graph.block->getParentOp();
  if (graph.isPipelined() && classify(loop) == OpKind::For) {
    addCounter(loop, values);
    while (planned.bodyOf(loop = loop->getParentOp()).isFlattened())
      addCounter(loop, values);
  }
  std::erase_if(values, [](const WaitingValue &value) {
    return value.bits == 0 || (value.uses.empty() && value.neededUntil == 0);
  });
  return values;
}

std::vector<WaitingValue>
takt::findWaitingValues(const SolvedBlock &block,
                        const ProgramSchedule &planned, const Target &target) {
  return ValueFinder(block, planned, target).run();
}
