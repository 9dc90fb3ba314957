//===- Slack.cpp - How far the operations of a scheduled block may move ---===//

#include "Dialect/Nests.h"
#include "Dialect/Timelines.h"
#include "Scheduling/Graph/Ports.h"
#include "Scheduling/Nests/Footprint.h"
#include "Scheduling/Registers/SaveRegisters.h"
#include "Target/Arrays.h"
#include "Target/Reservations.h"

using namespace mlir;
using namespace takt;

namespace {
/// Something that a pipeline may have to leave before another can come to it.
struct Shared {
  enum Kind : uint8_t { Part, Bank, Read, Written };

  Kind kind;
  unsigned number = 0;
  StringRef name = {};

  std::weak_ordering operator<=>(const Shared &) const = default;
};

/// The first cycle of an iteration that needs something, and the one after the
/// last.
using Needs = std::map<Shared, std::pair<Time, Time>>;

class SlackFinder {
public:
  SlackFinder(const SolvedBlock &block, const ProgramSchedule &planned,
              const Target &target, const Memories &memories)
      : graph(*block.graph), schedule(*block.result.schedule), planned(planned),
        target(target), memories(memories) {}

  std::vector<Slack> run(bool mindsOtherLoops);

private:
  void pin(TaskId task) {
    slack[task] = {schedule.starts[task], schedule.starts[task]};
  }
  void keepWindowsAndLength();
  bool mustStay(TaskId task) const;
  void keepLoads();
  SmallVector<std::pair<Shared, Time>> sharedBy(Operation *op) const;
  Needs needsOf(Operation *loop) const;
  void keepClearOf(const Needs &others, Time wait, bool othersFollow);
  void keepRowsApart(Operation *loop);
  void keepEarlyStarts(Operation *nest);

  const BlockGraph &graph;
  const Schedule &schedule;
  const ProgramSchedule &planned;
  const Target &target;
  const Memories &memories;
  std::vector<Slack> slack;
};
} // namespace

void SlackFinder::keepWindowsAndLength() {
  ArrayRef<Task> tasks = graph.problem.tasks;
  std::pair<Time, TaskId> last = {0, 0};
  for (auto [id, op] : enumerate(graph.ops))
    if (op)
      raiseTo(last, {schedule.starts[id] + tasks[id].latency, id});
  for (auto [task, start] : llvm::zip_equal(tasks, schedule.starts)) {
    Time end = std::min(
        {last.first, task.deadline.value_or(never), task.due.value_or(never)});
    slack.push_back({task.lateWork(start) > 0 ? start : task.release,
                     std::max(start, end - task.latency)});
  }
  pin(last.second);
}

bool SlackFinder::mustStay(TaskId task) const {
  Operation *op = graph.ops[task];
  // Such a marker stands for a load.
  if (!op)
    return graph.problem.tasks[task].duration > 0;
  if (!graph.isPipelined() && target.pausesBlock(op))
    return true;
  // The end of the test decides when a `while` loop ends.
  if (graph.isPipelined() && conditionOf(*graph.block) &&
      !followsTest(op, *graph.block))
    return true;
  // These ports were handed out by the cycle.
  return hasSplitPorts(graph, task) &&
         hasOneWayPorts(target.memoryOf(accessedMemRef(op)));
}

/// Loads and prefetches were placed around the users of the regions, and around
/// those who hold what a load needs.
void SlackFinder::keepLoads() {
  bool hasLoads = planned.hasLoads(*graph.block);
  for (auto [id, task, op] : enumerate(graph.problem.tasks, graph.ops)) {
    if (task.config || !task.regions.empty())
      pin(id);
    if (!op || !hasLoads)
      continue;
    Timing timing = target.timingOf(op);
    for (unsigned region = 0; region < target.numRegions(); ++region)
      if (timing.inRegion || holdsLoader(timing, region, target))
        pin(id);
  }
}

/// Each with the cycles for which `op` needs it.
SmallVector<std::pair<Shared, Time>>
SlackFinder::sharedBy(Operation *op) const {
  SmallVector<std::pair<Shared, Time>> shared;
  for (const Reservation &held : reservationsOf(op, planned, target))
    shared.emplace_back(
        held.part.empty()
            ? Shared{Shared::Bank, memories.bankOf(accessedMemRef(op))}
            : Shared{Shared::Part, 0, held.part},
        held.end - held.start);
  for (const TimedAccess &access :
       timedAccessesOf(op, planned, target, memories))
    shared.emplace_back(
        Shared{access.writes ? Shared::Written : Shared::Read, access.memory},
        access.over - access.start);
  return shared;
}

/// By what they are in the way of: a write hinders reads and writes, and a read
/// hinders only writes.
Needs SlackFinder::needsOf(Operation *loop) const {
  Needs needs;
  loop->walk([&](Operation *op) {
    Time start = planned.startOf(op);
    for (auto [shared, cycles] : sharedBy(op)) {
      SmallVector<Shared::Kind, 2> hindered = {
          shared.kind == Shared::Read ? Shared::Written : shared.kind};
      if (shared.kind == Shared::Written)
        hindered.push_back(Shared::Read);
      for (Shared::Kind kind : hindered) {
        auto &[first, end] =
            needs.try_emplace({kind, shared.number, shared.name}, start, start)
                .first->second;
        lowerTo(first, start);
        raiseTo(end, start + cycles);
      }
    }
  });
  return needs;
}

/// For an iteration that begins `wait` cycles after or before one of this
/// block. An operation may come closer to it only while the two cannot collide
/// at all.
void SlackFinder::keepClearOf(const Needs &others, Time wait,
                              bool othersFollow) {
  for (auto [op, start, own] :
       llvm::zip_equal(graph.ops, schedule.starts, slack)) {
    if (!op)
      continue;
    for (auto [shared, cycles] : sharedBy(op)) {
      auto other = others.find(shared);
      if (other == others.end())
        continue;
      auto [first, end] = other->second;
      if (othersFollow)
        lowerTo(own.latest, std::max(start, wait + first - cycles));
      else
        raiseTo(own.earliest, std::min(start, end - wait));
    }
  }
}

/// The gap and the pitch of a flattened nest rest on the cycles between its
/// accesses. So the writes stay, and the reads keep clear of them.
void SlackFinder::keepRowsApart(Operation *loop) {
  Needs writes = needsOf(loop);
  std::erase_if(
      writes, [](const auto &need) { return need.first.kind != Shared::Read; });
  for (bool othersFollow : {false, true})
    keepClearOf(writes, schedule.interval, othersFollow);
  for (auto [task, op] : enumerate(graph.ops))
    if (op && (classify(op) == OpKind::Store || target.hasSideEffects(op)))
      pin(task);
}

void SlackFinder::keepEarlyStarts(Operation *nest) {
  auto keepApart = [&](Operation *first, Operation *second) {
    if (Time early = planned.bodyOf(second).early.value_or(0))
      keepClearOf(needsOf(first == nest ? second : first),
                  *planned.bodyOf(planned.pipelinedLoopOf(first)).length -
                      early,
                  /*othersFollow=*/first == nest);
  };
  Operation *before = nest->getPrevNode(), *after = nest->getNextNode();
  while (before && isPlainFree(before))
    before = before->getPrevNode();
  while (after && isPlainFree(after))
    after = after->getNextNode();
  if (before)
    keepApart(before, nest);
  if (after)
    keepApart(nest, after);
}

std::vector<Slack> SlackFinder::run(bool mindsOtherLoops) {
  keepWindowsAndLength();
  for (TaskId task = 0; task < slack.size(); ++task)
    if (mustStay(task))
      pin(task);
  if (target.hasRegion())
    keepLoads();
  if (!graph.isPipelined())
    return std::move(slack);
  Operation *loop = graph.block->getParentOp(), *nest = loop;
  while (planned.bodyOf(nest->getParentOp()).isFlattened())
    nest = nest->getParentOp();
  if (nest != loop)
    keepRowsApart(loop);
  if (mindsOtherLoops)
    keepEarlyStarts(nest);
  return std::move(slack);
}

std::vector<Slack> takt::findSlack(const SolvedBlock &block,
                                   const ProgramSchedule &planned,
                                   const Target &target,
                                   const Memories &memories,
                                   bool mindsOtherLoops) {
  return SlackFinder(block, planned, target, memories).run(mindsOtherLoops);
}
