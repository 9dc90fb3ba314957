//===- VerifySchedule.cpp - Checks a stored schedule ----------------------===//

#include "Scheduling/Verify/VerifySchedule.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Scheduling/CycleCounter.h"
#include "Scheduling/Graph/Ports.h"
#include "Scheduling/Graph/StreamGraph.h"
#include "Scheduling/Nests/Flattening.h"
#include "Scheduling/Nests/Overlap.h"
#include "Scheduling/Nests/SequentialLoops.h"
#include "Scheduling/Verify/VerifyRegion.h"
#include "Target/TimingCache.h"
#include "takt/Model/Schedule.h"

#include "mlir/IR/Threading.h"

using namespace mlir;
using namespace takt;

namespace {
class FunctionVerifier {
public:
  FunctionVerifier(const Target &target, const CallGraph &calls,
                   const Memories &memories, const GraphsByBlock &kept)
      : target(target), memories(memories), kept(kept), counter(target, calls) {
  }

  /// Checks all that `holder` nests, its own blocks, and its summary.
  LogicalResult verify(Operation *holder);

private:
  LogicalResult verifyBlock(Block &block, Time interval, int64_t &lateWork);
  LogicalResult verifySummary(Operation *holder, Time length, int64_t lateWork);

  const Target &target;
  const Memories &memories;
  const GraphsByBlock &kept;
  CycleCounter counter;
};
} // namespace

static LogicalResult lacks(Operation *op, StringRef attribute) {
  return emitError(op->getLoc())
         << "'" << displayName(op) << "' has no '" << attribute << "'";
}

static unsigned asIndex(int64_t instance) {
  return instance < 0 ? ~0U : std::min<int64_t>(instance, ~0U);
}

static LogicalResult readPlacement(const BlockGraph &graph,
                                   const Target &target, TimingCache &timings,
                                   TaskId task, Schedule &schedule) {
  Operation *op = graph.ops[task];
  OpSchedule stored = OpSchedule::of(op);
  std::optional<Time> start = stored.start;
  if (!start)
    return lacks(op, attr::start);
  schedule.starts[task] = *start;
  if (isa<ReconfigureOp>(op) && schedule.interval &&
      (*start >= schedule.interval || op->getBlock() != graph.block))
    return emitError(op->getLoc())
           << "a load in a pipeline must start within the interval, and "
              "outside of any branch";

  if (isPrefetch(op))
    return success();
  ArrayRef<StringRef> extras = timings.timingOf(op).extras;
  ArrayRef<Use> held = graph.problem.tasks[task].held();
  std::optional<int64_t> instance =
      hasSplitPorts(graph, task) ? std::nullopt : stored.instance;
  if (instance.has_value() != (held.size() > extras.size()))
    return instance ? emitError(op->getLoc())
                          << "'takt.instance' on an operation without a unit"
                    : lacks(op, attr::instance);
  if (instance)
    schedule.instances[task].push_back(
        {held.front().resource, asIndex(*instance)});
  for (StringRef extra : extras) {
    std::optional<int64_t> index = stored.instanceHeld(extra);
    if (!index && target.countOf(extra) != 1)
      return emitError(op->getLoc())
             << "'takt.holds' names no instance of '" << extra << "'";
    schedule.instances[task].push_back(
        {graph.partResources.at(extra), asIndex(index.value_or(0))});
  }
  return success();
}

/// Markers have no attribute, and start as soon as their lags allow. A lag
/// between two of them comes after all lags into the first.
static void placeMarkers(const BlockGraph &graph, Schedule &schedule) {
  for (const Lag &lag : graph.problem.lags)
    if (!graph.ops[lag.to] && lag.min && lag.from != lag.to)
      raiseTo(schedule.starts[lag.to], schedule.starts[lag.from] + *lag.min);
}

static LogicalResult reportFault(const BlockGraph &graph,
                                 const ProblemError &fault) {
  Location location = graph.block->getParentOp()->getLoc();
  std::optional<TaskId> other = fault.otherTask;
  if (fault.part == ProblemError::Part::Task)
    location = graph.locationOf(fault.index);
  if (fault.part == ProblemError::Part::Lag) {
    if (graph.causes[fault.index].kind == Cause::MaxII)
      return emitError(location) << "the interval exceeds 'takt.max_ii'";
    if (graph.causes[fault.index].kind == Cause::MinII)
      return emitError(location) << "the interval is less than 'takt.min_ii'";
    location = graph.locationOf(graph.problem.lags[fault.index].to);
    other = graph.problem.lags[fault.index].from;
  }
  InFlightDiagnostic error = emitError(location) << fault.text;
  if (other)
    error.attachNote(graph.locationOf(*other))
        << "'" << graph.problem.tasks[*other].name << "' is here";
  return error;
}

/// The schedule that the attributes give, if it is valid.
static FailureOr<Schedule> readSchedule(const BlockGraph &graph,
                                        const Target &target, Time interval,
                                        bool isValidated = false) {
  Schedule schedule(graph.ops.size(), interval);
  TimingCache timings(target);
  for (auto [task, op] : enumerate(graph.ops))
    if (op && failed(readPlacement(graph, target, timings, task, schedule)))
      return failure();
  placeMarkers(graph, schedule);

  llvm::Error error =
      isValidated ? llvm::Error::success() : graph.problem.validate();
  if (!error)
    error = takt::verify(graph.problem, schedule);
  if (!error)
    return schedule;
  handleAllErrors(std::move(error), [&](const ProblemError &fault) {
    (void)reportFault(graph, fault);
  });
  return failure();
}

static LogicalResult verifyStreams(const StreamGraph &joint,
                                   const Target &target) {
  if (joint.streams.empty())
    return success();
  const Problem &problem = joint.graph.problem;
  FailureOr<Schedule> schedule = readSchedule(joint.graph, target, 0);
  if (failed(schedule))
    return failure();
  StringRef status =
      toString(evaluate(problem, *schedule) == leastDegeneracy(joint)
                   ? Status::Optimal
                   : Status::Feasible);
  for (auto [chain, stream] : llvm::zip_equal(problem.chains, joint.streams)) {
    Operation *function = stream.function;
    StreamSummary summary = summarizeStream(problem, chain, *schedule);
    BodySchedule body = BodySchedule::of(function);
    for (auto [name, stated, value] :
         {std::tuple(attr::length, body.length, summary.length),
          {attr::bound, body.bound, stream.leastSpan},
          {attr::degeneracy, body.degeneracy, summary.degeneracy}})
      if (stated != value)
        return emitError(function->getLoc())
               << "'" << name << "' must be " << value;
    if (body.status != status)
      return emitError(function->getLoc())
             << "'takt.status' must be \"" << status << '"';
  }
  return success();
}

LogicalResult FunctionVerifier::verifyBlock(Block &block, Time interval,
                                            int64_t &lateWork) {
  auto verifyAgainst = [&](const BlockGraph &graph, bool isValidated) {
    FailureOr<Schedule> schedule =
        readSchedule(graph, target, interval, isValidated);
    if (succeeded(schedule) && graph.problem.objective == Objective::LateWork)
      lateWork += evaluate(graph.problem, *schedule);
    return LogicalResult(schedule);
  };
  if (std::shared_ptr<const BlockGraph> known = kept.lookup(&block))
    return verifyAgainst(*known, /*isValidated=*/true);
  FailureOr<BlockGraph> graph =
      buildBlockGraph(block, interval > 0, target, memories);
  if (failed(graph) || failed(verifyPorts(*graph, interval)))
    return failure();
  // A loop that overlaps others takes further instances of such a unit.
  for (const auto &[part, resource] : graph->partResources)
    if (!target.countOf(part))
      graph->problem.resources[resource].capacity = limits::capacity;
  return verifyAgainst(*graph, /*isValidated=*/false);
}

LogicalResult FunctionVerifier::verifySummary(Operation *holder, Time length,
                                              int64_t lateWork) {
  BodySchedule body = BodySchedule::of(holder);
  if (!body.length || !body.bound || !body.status)
    return lacks(holder, !body.length  ? attr::length
                         : !body.bound ? attr::bound
                                       : attr::status);
  auto mismatch = [&](StringRef name) {
    return emitError(holder->getLoc())
           << "'" << name << "' is " << holder->getAttr(name) << ", but ";
  };
  if (body.length != length)
    return mismatch(attr::length) << "the latest completion is at " << length;
  if (body.lateWork.value_or(0) != lateWork)
    return emitError(holder->getLoc())
           << "'takt.late_work' must be " << lateWork;
  if (body.bound > length)
    return mismatch(attr::bound) << "the length is only " << length;
  if (body.intervalBound > body.interval)
    return mismatch(attr::iiBound) << "the interval is less";

  if (body.status == toString(Status::Optimal)) {
    if (body.bound != length || body.intervalBound != body.interval)
      return mismatch(attr::status) << "the bounds do not prove that";
  } else if (body.status != toString(Status::Feasible)) {
    return mismatch(attr::status) << "must be \"optimal\" or \"feasible\"";
  }

  if (failed(counter.checkStatedCycles(holder)))
    return failure();
  return counter.checkInterval(holder);
}

LogicalResult FunctionVerifier::verify(Operation *holder) {
  Time interval = BodySchedule::of(holder).interval.value_or(0);
  if (interval) {
    std::optional<std::string> reason = whyNotPipelined(holder, target);
    if (isRefused(holder, attr::pipeline))
      reason = "'takt.pipeline' is false";
    if (reason)
      return emitError(holder->getLoc())
             << "this loop cannot have a 'takt.ii': " << *reason;
  }
  Time length = 0;
  int64_t lateWork = 0;
  for (Region &region : timelinesOf(holder))
    for (Block &block : region) {
      for (Operation &nested : block)
        if (!interval && nested.getNumRegions() > 0 && failed(verify(&nested)))
          return failure();
      if (failed(verifyBlock(block, interval, lateWork)) ||
          failed(verifyOverlaps(block, target, memories)))
        return failure();
      length = combineBlocks(holder, length, blockLength(block, target));
    }
  if (isFlattened(holder) && failed(verifyFlattened(holder, target, memories)))
    return failure();
  return verifySummary(holder, length, lateWork);
}

LogicalResult takt::verifySchedule(MLIRContext *context,
                                   const LoweredModule &lowered,
                                   const GraphsByBlock &kept) {
  const auto &[target, calls, memories] = lowered;
  std::atomic<bool> anyFailed = false;
  parallelForEach(context, calls.functions, [&](func::FuncOp function) {
    if (!isStream(function) &&
        failed(FunctionVerifier(target, calls, memories.at(function), kept)
                   .verify(function)))
      anyFailed = true;
  });
  FailureOr<StreamGraph> streams = buildStreamGraph(target, calls, memories);
  return failure(anyFailed || failed(streams) ||
                 failed(verifyStreams(*streams, target)) ||
                 failed(verifyRegion(target, calls)));
}
