//===- Overlap.cpp - Lets successive loops run at once --------------------===//

#include "Scheduling/Nests/Overlap.h"

#include "Dialect/Nests.h"
#include "Scheduling/Nests/Footprint.h"
#include "Scheduling/Nests/ReservationTable.h"

using namespace mlir;
using namespace takt;

/// Each loop is compared with all of its group; this keeps a block linear.
static constexpr size_t mostLoopsInGroup = 64;

namespace {
struct Member {
  Member(Operation *loop, const ProgramSchedule &schedule, const Target &target,
         const Memories &memories)
      : loop(loop), footprint(loop, schedule, target, memories),
        reserved(loop, schedule, target, memories) {}

  Operation *loop;
  Footprint footprint;
  ReservationTable reserved;
  /// Counts up within its group.
  unsigned lane = 0;
};
using Group = std::vector<Member>;
} // namespace

/// The loop in front of `loop`, if only plain free operations lie between.
static Operation *loopBefore(Operation *loop, const ProgramSchedule &schedule) {
  Operation *op = loop;
  do {
    if (!schedule.loadsBefore(op).empty())
      return nullptr;
    op = op->getPrevNode();
  } while (op && isPlainFree(op) && !hasTimingLimit(op));
  return op && isLoop(op) ? op : nullptr;
}

/// Whether all that the loop holds and touches shows in its own operations.
static bool isSelfContained(Operation *loop, const ProgramSchedule &schedule,
                            const Target &target) {
  return !loop->walk([&](Operation *op) {
                OpKind kind = classify(op);
                bool reachesOut =
                    (op != loop && !schedule.loadsBefore(op).empty()) ||
                    (kind == OpKind::Call && target.pausesBlock(op)) ||
                    (kind == OpKind::Free &&
                     hasEffect<MemoryEffects::Free>(op));
                return reachesOut ? WalkResult::interrupt()
                                  : WalkResult::advance();
              })
              .wasInterrupted();
}

/// Why `loop` cannot share a pause with the loop before it.
static std::optional<StringRef> whyNotJoined(Operation *loop,
                                             const ProgramSchedule &schedule,
                                             const Target &target) {
  Operation *before = loopBefore(loop, schedule);
  if (!isLoop(loop) || !before)
    return "it does not directly follow a loop";
  if (isRefused(loop, attr::overlap))
    return "'takt.overlap' is false";
  if (hasTimingLimit(loop) ||
      schedule.of(loop).start != schedule.of(before).start)
    return "it has a timing constraint, or a start of its own";
  if (!schedule.of(before).awaits.empty())
    return "the loop before it waits for a region";
  if (!isSelfContained(loop, schedule, target) ||
      !isSelfContained(before, schedule, target))
    return "one of the two calls a function, reloads the region or frees "
           "memory";
  return std::nullopt;
}

/// Whether a result of `members` is used before `loop` has ended.
static bool feeds(ArrayRef<Member> members, Operation *loop) {
  return any_of(members, [&](const Member &member) {
    return any_of(member.loop->getUsers(), [&](Operation *user) {
      return !loop->isBeforeInBlock(
          loop->getBlock()->findAncestorOpInBlock(*user));
    });
  });
}

static bool interferes(ArrayRef<Member> members, const Member &next) {
  return any_of(members, [&](const Member &member) {
    return member.footprint.interferesWith(next.footprint);
  });
}

static Obstacles takenBy(ArrayRef<Member> members) {
  Obstacles obstacles;
  for (const Member &member : members)
    member.reserved.takeIn(obstacles);
  return obstacles;
}

static ArrayRef<Member> lanesBefore(ArrayRef<Member> group, unsigned lane) {
  return group.take_while(
      [&](const Member &member) { return member.lane < lane; });
}

/// The cycles from the last slot of `before` to its end, if `next` may start
/// in them: both must be pipelines.
static Time drainBetween(const Member &before, const Member &next,
                         const ProgramSchedule &schedule) {
  Operation *pipelined = schedule.pipelinedLoopOf(before.loop);
  return pipelined && schedule.pipelinedLoopOf(next.loop)
             ? *schedule.bodyOf(pipelined).length
             : 0;
}

/// The cycles after the last slot of `before` for which memory holds `next` up.
static Time waitForMemory(const Member &before, const Member &next,
                          const ProgramSchedule &schedule,
                          const Memories &memories) {
  return waitBetweenPipelines(before.loop, next.loop,
                              before.footprint.separationsTo(next.footprint, 1),
                              memories, schedule);
}

//===----------------------------------------------------------------------===//
// Scheduling
//===----------------------------------------------------------------------===//

static bool canRunWith(ArrayRef<Member> others, const Member &next) {
  return !feeds(others, next.loop) && !interferes(others, next) &&
         next.reserved.canAvoid(takenBy(others), 0);
}

/// Sets the `takt.early` of a loop that continues a lane.
static void startEarly(Group &group, size_t index, ProgramSchedule &schedule,
                       const Memories &memories) {
  Member &next = group[index];
  const Member &before = group[index - 1];
  Obstacles obstacles;
  for (const Member &member : group)
    if (member.lane != next.lane)
      member.reserved.takeIn(obstacles);
  before.reserved.drainIn(obstacles);
  Time drain = drainBetween(before, next, schedule), wait = drain;
  if (drain > 1) {
    auto waits = llvm::seq(
        std::min(waitForMemory(before, next, schedule, memories), drain),
        drain);
    wait =
        drain - (waits.end() - llvm::partition_point(waits, [&](Time cycles) {
                   return !next.reserved.canAvoid(obstacles, cycles);
                 }));
  }
  if (wait < drain)
    next.reserved.avoid(obstacles, wait, schedule);
  // In a lone lane, waiting for the loop before is waiting for the group.
  if (wait < drain || group.back().lane > 0)
    schedule.planBody(next.loop).early = drain - wait;
}

/// Times the loops of a group whose lanes are final.
static void finish(Group group, ProgramSchedule &schedule,
                   const Memories &memories) {
  for (size_t index = 1; index < group.size(); ++index) {
    Operation *loop = group[index].loop;
    if (group[index].lane == group[index - 1].lane)
      startEarly(group, index, schedule, memories);
    else
      schedule.planBody(loop).isBeside = true;
  }
}

/// Finds `next` a lane, or else finishes `group` and leaves it empty.
static void chooseLane(Group &group, Member &next, ProgramSchedule &schedule,
                       const Memories &memories) {
  size_t laneBegin = lanesBefore(group, group.back().lane).size();
  // A new lane gains most. It may be worth cutting the last lane in two, so
  // that the new one need only get along with its end.
  size_t cut = 0;
  if (!canRunWith(group, next))
    for (cut = group.size(); cut > laneBegin + 1; --cut)
      if (!canRunWith(ArrayRef(group).drop_front(cut - 1), next))
        break;
  if (cut > 0 && cut < group.size()) {
    Group rest(std::make_move_iterator(group.begin() + cut),
               std::make_move_iterator(group.end()));
    group.erase(group.begin() + cut, group.end());
    finish(std::exchange(group, std::move(rest)), schedule, memories);
    for (Member &member : group)
      member.lane = 0;
    cut = 0;
  }
  next.lane = group.back().lane + (cut == 0);
  ArrayRef<Member> others = lanesBefore(group, next.lane);
  if (!feeds(group, next.loop) && canRunWith(others, next))
    return next.reserved.avoid(takenBy(others), 0, schedule);
  next.lane = 0;
  finish(std::exchange(group, {}), schedule, memories);
}

void takt::overlapLoops(Block &block, ProgramSchedule &schedule,
                        const Target &target, const Memories &memories) {
  Group group;
  for (Operation &op : block) {
    if (op.getNumRegions() == 0 || !isMarked(&op, attr::overlap) ||
        whyNotJoined(&op, schedule, target))
      continue;
    Operation *before = loopBefore(&op, schedule);
    if (group.empty() || group.back().loop != before) {
      finish(std::exchange(group, {}), schedule, memories);
      group.emplace_back(before, schedule, target, memories);
    }
    Member next(&op, schedule, target, memories);
    if (group.size() < mostLoopsInGroup)
      chooseLane(group, next, schedule, memories);
    else
      finish(std::exchange(group, {}), schedule, memories);
    group.push_back(std::move(next));
  }
  finish(std::move(group), schedule, memories);
}

//===----------------------------------------------------------------------===//
// Verification
//===----------------------------------------------------------------------===//

static InFlightDiagnostic refuse(Operation *loop) {
  return emitError(loop->getLoc())
         << "this loop cannot have "
         << (BodySchedule::of(loop).isBeside ? "'takt.beside'"
                                             : "this 'takt.early'")
         << ": ";
}

static LogicalResult verifyMember(const Group &group, const Member &next,
                                  const ProgramSchedule &schedule,
                                  const Memories &memories) {
  ArrayRef<Member> others = lanesBefore(group, next.lane);
  if (feeds(group, next.loop))
    return refuse(next.loop) << "it waits for a result of a loop before it";
  if (interferes(others, next))
    return refuse(next.loop) << "it shares a written memory or side effects "
                                "with a loop that runs beside it";
  Obstacles obstacles = takenBy(others);
  Time wait = 0;
  if (Time early = schedule.bodyOf(next.loop).early.value_or(0)) {
    Time drain = drainBetween(group.back(), next, schedule);
    if (early >= drain)
      return refuse(next.loop) << "only a pipeline starts early, and only "
                                  "after the last slot of another";
    wait = drain - early;
    if (Time least = waitForMemory(group.back(), next, schedule, memories);
        wait < least)
      return refuse(next.loop)
             << "a dependence allows at most " << drain - least;
    group.back().reserved.drainIn(obstacles);
  }
  Operation *clash = next.reserved.findClash(obstacles, wait);
  if (!clash)
    return success();
  InFlightDiagnostic error = refuse(next.loop)
                             << "it needs an instance that another loop holds";
  error.attachNote(clash->getLoc())
      << "'" << displayName(clash) << "' needs it";
  return error;
}

LogicalResult takt::verifyOverlaps(Block &block, const Target &target,
                                   const Memories &memories) {
  const ProgramSchedule &schedule = ProgramSchedule::stored();
  Group group;
  for (Operation &op : block) {
    if (op.getNumRegions() == 0 || !joinsGroup(&op))
      continue;
    if (std::optional<StringRef> reason = whyNotJoined(&op, schedule, target))
      return refuse(&op) << *reason;
    if (Operation *before = loopBefore(&op, schedule); !joinsGroup(before)) {
      group.clear();
      group.emplace_back(before, schedule, target, memories);
    }
    Member next(&op, schedule, target, memories);
    next.lane = group.back().lane + BodySchedule::of(&op).isBeside;
    if (failed(verifyMember(group, next, schedule, memories)))
      return failure();
    group.push_back(std::move(next));
  }
  return success();
}
