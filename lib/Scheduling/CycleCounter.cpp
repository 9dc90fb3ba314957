//===- CycleCounter.cpp - How long scheduled code runs --------------------===//

#include "Scheduling/CycleCounter.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Target/TimingCache.h"

#include "llvm/Support/SaveAndRestore.h"

#include <variant>

using namespace mlir;
using namespace takt;

/// The iterations that an estimate looks at, by how many sampled loops lie
/// around. Their product bounds its time; deeper loops get one.
static constexpr std::array<int64_t, 4> samplesAtDepth = {32, 16, 3, 2};
/// An estimate follows calls no deeper, so that the stack stays small.
static constexpr unsigned deepestCall = 8;

Time takt::blockLength(Block &block, const Target &target,
                       const ProgramSchedule &schedule) {
  bool pipelined = schedule.bodyOf(block.getParentOp()).interval.has_value();
  Time length = 0;
  TimingCache timings(target);
  forEachInTimeline(block, pipelined, [&](Operation *op) {
    if (std::optional<Time> start = schedule.of(op).start;
        start && !isa<ReconfigureOp>(op))
      raiseTo(length, *start + timings.timingOf(op).completion());
    // In a pipeline, loads belong to no one iteration. A prefetch ends with a
    // pause.
    if (target.hasRegion() && !pipelined)
      for (const LoadSchedule &load : schedule.loadsBefore(op))
        if (load.placement.start && !load.isPrefetch)
          raiseTo(length,
                  *load.placement.start + target.timingOf(load).completion());
  });
  return length;
}

Time takt::combineBlocks(Operation *holder, Time first, Time second) {
  return classify(holder) == OpKind::While ? first + second
                                           : std::max(first, second);
}

namespace {
struct Request {
  Time start, cycles;
  unsigned region;
  SmallVector<StringRef> loaders;
};

/// What the schedule says of a function, loop, branch or call.
struct Node {
  struct Body {
    Time length = 0;
    SmallVector<const Node *, 2> nested;
  };

  /// From the start of an iteration that takes `cycles` by itself to the next.
  Wide strideAfter(Time cycles) const;
  /// What such an iteration takes if it is the last.
  Time tailOf(Time cycles) const { return cycles ? cycles : depth; }

  Operation *op;
  OpKind kind;
  std::optional<Time> stated, early;
  bool isBeside = false;
  Time start = 0;
  /// The prefetches since the pause before it, and the regions that it awaits.
  SmallVector<Request, 0> requests;
  SmallVector<unsigned, 1> awaited;
  SmallVector<Body, 1> bodies;
  /// For a pipeline, the `takt.ii` of its innermost loop. `depth` is the least
  /// that an iteration takes: in a pipeline, the `takt.length` if it has any.
  Time interval = 0, depth = 0;
  std::optional<int64_t> gap;
  int64_t pitch = 1;
  /// Whether a bound or a condition within depends on the loop's counter.
  bool counterSteers = false;
};

/// One question. It is exact unless there is something to `assume`.
class Count {
public:
  Count(const Target &target, const CallGraph &calls,
        const ProgramSchedule &schedule, int64_t steps,
        function_ref<int64_t(Value)> assume = nullptr)
      : target(target), calls(calls), schedule(schedule), stepsLeft(steps),
        assume(assume), tables(target) {
    values.assume = assume;
    values.read = tables;
  }

  Node &nodeOf(Operation *op);
  std::optional<Time> count(const Node &node);
  std::optional<Time> countBody(const Node::Body &body);

  /// What an iteration or a call takes if it has nothing to wait for.
  Time leastCycles = 1;

private:
  void addNested(Block &block, Node::Body &body);
  std::optional<Time> countLoop(const Node &loop);
  std::optional<Time> countEach(const Node &loop, const LoopRange &range);
  std::optional<Time> countBranch(const Node &branch);
  std::optional<Time> countWhile(const Node &loop);
  std::optional<Time> countCall(Operation *call);
  std::optional<Time> inRange(Wide cycles) const;

  const Target &target;
  const CallGraph &calls;
  const ProgramSchedule &schedule;
  int64_t stepsLeft;
  function_ref<int64_t(Value)> assume;
  ConstantTables tables;
  ConstantValues values;
  std::map<Operation *, Node> nodes;
  DenseMap<Operation *, std::optional<Time>> callees;
  unsigned sampledAround = 0, callsAround = 0;
};
} // namespace

Wide Node::strideAfter(Time cycles) const {
  if (!interval)
    return std::max(cycles, depth);
  if (!gap || cycles == 0)
    return interval;
  Time lastIssue = cycles - depth;
  Wide slots = std::max(1 + *gap, pitch - lastIssue / interval);
  return lastIssue + std::min<Wide>(slots * interval, depth);
}

bool takt::steersControl(Value counter, bool withPredicates,
                         const ProgramSchedule &schedule) {
  SetVector<Operation *> reached(llvm::from_range, counter.getUsers());
  for (size_t next = 0; next < reached.size(); ++next) {
    Operation *op = reached[next];
    OpKind kind = classify(op);
    if (kind == OpKind::For ||
        (kind == OpKind::Branch &&
         (withPredicates || !schedule.bodyOf(op->getParentOp()).interval)))
      return true;
    if (kind == OpKind::Free || kind == OpKind::Issue ||
        (kind == OpKind::Load && globalBehind(accessedMemRef(op))))
      reached.insert_range(op->getUsers());
  }
  return false;
}

void Count::addNested(Block &block, Node::Body &body) {
  SmallVector<std::pair<Time, std::variant<Operation *, Request>>, 0> events;
  for (Operation &op : block) {
    if (target.hasRegion())
      for (const LoadSchedule &load : schedule.loadsBefore(&op)) {
        if (!load.isPrefetch)
          continue;
        Time start = load.placement.start.value_or(0);
        unsigned region = *target.regionOf(load);
        events.emplace_back(start, Request{start, target.timingOf(load).latency,
                                           region, target.loaders(region)});
      }
    if (target.pausesBlock(&op))
      events.emplace_back(schedule.startOf(&op), &op);
  }
  stable_sort(events, llvm::less_first());
  SmallVector<Request, 0> requests;
  for (auto &[start, event] : events) {
    if (auto *request = std::get_if<Request>(&event)) {
      requests.push_back(std::move(*request));
      continue;
    }
    Operation *op = std::get<Operation *>(event);
    Node &nested = nodeOf(op);
    nested.start = start;
    nested.requests = std::exchange(requests, {});
    for (StringRef region : schedule.of(op).awaits)
      nested.awaited.push_back(*target.findRegion(region));
    body.nested.push_back(&nested);
  }
}

Node &Count::nodeOf(Operation *op) {
  auto [entry, isNew] = nodes.try_emplace(op);
  Node &node = entry->second;
  if (!isNew)
    return node;
  node.op = op;
  node.kind = classify(op);
  BodySchedule own = schedule.bodyOf(op);
  node.stated = own.cycles;
  node.early = own.early;
  node.isBeside = own.isBeside;
  Operation *pipelined =
      schedule.isPipelinedWhile(op) ? op : schedule.pipelinedLoopOf(op);
  if (pipelined) {
    BodySchedule innermost = schedule.bodyOf(pipelined);
    node.interval = *innermost.interval;
    node.depth = innermost.length.value_or(0);
    node.gap = own.gap;
    node.pitch = own.pitch.value_or(1);
  }
  raiseTo(node.depth, leastCycles);
  if (assume && node.kind == OpKind::For && pipelined != op)
    node.counterSteers = steersControl(op->getRegion(0).getArgument(0),
                                       /*withPredicates=*/false, schedule);
  std::optional<Time> length =
      op->getNumRegions() == 1 ? own.length : std::nullopt;
  for (Region &region : op->getRegions()) {
    Node::Body &body = node.bodies.emplace_back();
    if (region.empty())
      continue;
    body.length =
        length ? *length : blockLength(region.front(), target, schedule);
    if (pipelined != op)
      addNested(region.front(), body);
  }
  return node;
}

std::optional<Time> Count::inRange(Wide cycles) const {
  if (cycles >= never && !assume)
    return std::nullopt;
  return Time(std::min<Wide>(cycles, never));
}

std::optional<Time> Count::countBody(const Node::Body &body) {
  if (--stepsLeft < 0)
    return std::nullopt;
  // The ends of all so far, of the last loop, and of the rest of its lane.
  Wide end = 0, lastEnd = 0, laneEnd = 0, groupStart = 0;
  // From the start of the block: when each region and each loader is free.
  SmallVector<Wide, 4> ready(target.numRegions());
  llvm::SmallDenseMap<StringRef, Wide, 2> freeAt;
  for (const Node *nested : body.nested) {
    for (const Request &request : nested->requests) {
      Wide begin = end + request.start;
      for (StringRef loader : request.loaders)
        raiseTo(begin, freeAt[loader]);
      ready[request.region] = begin + request.cycles;
      for (StringRef loader : request.loaders)
        freeAt[loader] = ready[request.region];
    }
    std::optional<Time> cycles =
        nested->stated ? nested->stated : count(*nested);
    if (!cycles)
      return std::nullopt;
    if (!nested->early && !nested->isBeside)
      groupStart = end;
    Wide start = nested->early ? std::max(lastEnd - *nested->early, laneEnd)
                               : groupStart;
    laneEnd = nested->early ? std::max(laneEnd, lastEnd) : start;
    lastEnd = start + *cycles;
    raiseTo(end, lastEnd);
    for (unsigned region : nested->awaited)
      raiseTo(end, ready[region] - nested->start);
  }
  return inRange(end + body.length);
}

/// Looks at the last iteration, and at all others or an even spread of them.
std::optional<Time> Count::countEach(const Node &loop, const LoopRange &range) {
  int64_t others = range.count - 1, samples = others;
  if (assume && sampledAround >= samplesAtDepth.size())
    samples = 0;
  else if (assume)
    lowerTo(samples, samplesAtDepth[sampledAround] - 1);
  if (samples > stepsLeft)
    return std::nullopt;
  llvm::SaveAndRestore nesting(sampledAround, sampledAround + 1);
  Value counter = loop.op->getRegion(0).getArgument(0);
  auto countAt = [&](Wide trip) {
    values.known[counter] = int64_t(range.first + trip * range.step);
    return countBody(loop.bodies.front());
  };
  std::optional<Time> last = countAt(samples ? others : others / 2);
  std::optional<Time> cycles = last;
  Wide sum = 0;
  for (int64_t sample = 0; sample < samples && cycles; ++sample) {
    cycles = countAt((2 * Wide(sample) + 1) * others / (2 * Wide(samples)));
    sum += loop.strideAfter(cycles.value_or(0));
  }
  values.known.erase(counter);
  if (!cycles)
    return std::nullopt;
  if (samples == 0)
    sum = loop.strideAfter(*last) * others;
  else if (samples < others)
    sum = std::min<Wide>(sum, never) * others / samples;
  return inRange(sum + loop.tailOf(*last));
}

std::optional<Time> Count::countLoop(const Node &loop) {
  std::optional<LoopRange> range = values.saturatedRangeOf(loop.op);
  if (!range)
    return std::nullopt;
  if (range->count == 0)
    return 0;
  // An exact count finds out by trying: a branch's sides may take equally long.
  if (!loop.counterSteers)
    if (std::optional<Time> each = countBody(loop.bodies.front()))
      return inRange((range->count - 1) * loop.strideAfter(*each) +
                     loop.tailOf(*each));
  if (assume && !loop.counterSteers)
    return std::nullopt;
  return countEach(loop, *range);
}

std::optional<Time> Count::countBranch(const Node &branch) {
  values.assume = nullptr;
  std::optional<unsigned> taken = values.takenRegion(branch.op);
  values.assume = assume;
  // A test of the assumed sizes, such as the optimiser's, is taken at its word.
  if (!taken && assume && branch.op->getName().getStringRef() == "affine.if" &&
      values.takenRegion(branch.op) == 0U)
    taken = 0;
  if (taken)
    return countBody(branch.bodies[*taken]);
  std::optional<Time> longest;
  for (const Node::Body &side : branch.bodies) {
    std::optional<Time> cycles = countBody(side);
    if (!cycles || (!assume && longest && cycles != longest))
      return std::nullopt;
    longest = std::max(longest, cycles);
  }
  return longest;
}

std::optional<Time> Count::countWhile(const Node &loop) {
  if (!assume)
    return std::nullopt;
  int64_t trips = assumedTripsOfWhile(loop.op);
  if (loop.interval) {
    // The last test may end before the iteration in front of it.
    Time test = leastCycles;
    loop.op->getRegion(0).walk([&](Operation *op) {
      raiseTo(test, schedule.startOf(op) + target.timingOf(op).completion());
    });
    if (trips == 0)
      return test;
    return inRange(Wide(trips - 1) * loop.interval +
                   std::max(loop.interval + test, loop.depth));
  }
  std::optional<Time> test = countBody(loop.bodies.front());
  std::optional<Time> body = countBody(loop.bodies.back());
  if (!test || !body)
    return std::nullopt;
  return inRange(loop.strideAfter(*test + *body) * trips + *test);
}

/// What the body of the callee takes.
std::optional<Time> Count::countCall(Operation *call) {
  func::FuncOp callee = calls.calleeOf(call);
  BodySchedule body = callee ? schedule.bodyOf(callee) : BodySchedule();
  if (body.cycles || !assume)
    return body.cycles;
  if (!body.length || callsAround == deepestCall)
    return 0;
  if (!callees.contains(callee)) {
    llvm::SaveAndRestore nesting(callsAround, callsAround + 1);
    std::optional<Time> cycles = count(nodeOf(callee));
    callees[callee] = cycles;
  }
  return callees[callee];
}

std::optional<Time> Count::count(const Node &node) {
  switch (node.kind) {
  case OpKind::For:
    return countLoop(node);
  case OpKind::Branch:
    return countBranch(node);
  case OpKind::While:
    return countWhile(node);
  case OpKind::Call:
    if (std::optional<Time> body = countCall(node.op))
      return std::max(*body, leastCycles);
    return std::nullopt;
  default:
    return countBody(node.bodies.front());
  }
}

std::optional<Time> CycleCounter::cyclesOf(Operation *op) {
  Count exact(target, calls, schedule, mostSteps);
  return exact.count(exact.nodeOf(op));
}

std::optional<double>
CycleCounter::estimate(Operation *op, function_ref<int64_t(Value)> assume) {
  Count rough(target, calls, schedule, never, assume);
  const Node &node = rough.nodeOf(op);
  return node.stated ? node.stated : rough.count(node);
}

LogicalResult CycleCounter::checkStatedCycles(Operation *holder) {
  std::optional<Time> stated = schedule.bodyOf(holder).cycles;
  std::optional<Time> cycles = stated ? cyclesOf(holder) : std::nullopt;
  if (cycles == stated)
    return success();
  Count former(target, calls, schedule, mostSteps);
  former.leastCycles = 0;
  if (former.count(former.nodeOf(holder)) != stated)
    return emitError(holder->getLoc())
           << "'takt.cycles' is " << holder->getAttr(attr::cycles)
           << ", but the run takes "
           << (cycles ? std::to_string(*cycles) : "no fixed time");
  emitWarning(holder->getLoc())
      << "'takt.cycles' is too low: earlier releases gave an empty iteration "
         "or call no cycle, so schedule it again";
  return success();
}

LogicalResult CycleCounter::checkInterval(Operation *loop) {
  std::optional<Time> least = getNumber(loop, attr::minII),
                      most = getNumber(loop, attr::maxII);
  if ((!least && !most) || schedule.bodyOf(loop).interval)
    return success();
  Count exact(target, calls, schedule, mostSteps);
  const Node &node = exact.nodeOf(loop);
  StringRef kind = node.gap ? "flattened" : "not pipelined";
  // Where the cycles vary, a block takes at least its own, and one for a call.
  auto isCall = [](const Node *nested) { return nested->kind == OpKind::Call; };
  Wide total = 0;
  bool isFixed = true;
  for (const Node::Body &body : node.bodies) {
    std::optional<Time> cycles = exact.countBody(body);
    isFixed &= cycles.has_value();
    total += cycles ? *cycles : body.length + count_if(body.nested, isCall);
  }
  total = isFixed && node.gap ? node.strideAfter(Time(total))
                              : std::max<Wide>(total, 1);
  if (most && !isFixed)
    return emitError(loop->getLoc())
           << "cannot meet 'takt.max_ii': the loop is " << kind
           << ", and its iterations take no fixed time";
  if (most && total > *most)
    return emitError(loop->getLoc())
           << "cannot meet 'takt.max_ii' of " << *most << ": the loop is "
           << kind << ", and an iteration takes " << Time(total) << " cycles";
  if (least && total < *least)
    return emitError(loop->getLoc())
           << "cannot meet 'takt.min_ii' of " << *least << ": the loop is "
           << kind << ", and an iteration " << (isFixed ? "takes" : "may take")
           << " only " << Time(total) << (total == 1 ? " cycle; " : " cycles; ")
           << (node.gap ? "set 'takt.flatten' to false, or slow down the "
                          "innermost loop"
                        : "a 'takt.release' in its body makes it longer");
  return success();
}
