//===- Infeasible.cpp - Says why a block has no schedule ------------------===//

#include "Scheduling/BlockSolver.h"
#include "takt/Report/Report.h"
#include "takt/Solvers/Explain.h"

using namespace mlir;
using namespace takt;

static StringRef reasonFor(Cause cause) {
  switch (cause.kind) {
  case Cause::Operand:
    return ", since it needs that result";
  case Cause::Memory:
    return ", since they may touch the same place";
  case Cause::SideEffect:
    return ", since side effects keep their order";
  case Cause::Pause:
    return ", since a loop, branch or call pauses the block";
  case Cause::Clock:
    return ", since the path between them is too slow for one cycle";
  case Cause::Control:
    return ", since the controller needs that result ahead of time";
  case Cause::SharedLogic:
    return ", since shared logic chains only in the order of the target";
  case Cause::Reconfiguration:
    return ", since the region must be loaded in between";
  case Cause::NextPeriod:
    return ", since the next period uses the same memory";
  case Cause::UserLag:
  case Cause::MaxII:
  case Cause::MinII:
    return "";
  }
  llvm_unreachable("covered switch");
}

static Location locationOf(const BlockGraph &graph, LagId lag) {
  Operation *source = graph.causes[lag].source;
  return source ? source->getLoc()
                : graph.locationOf(graph.problem.lags[lag].to);
}

static std::string explainLag(const BlockGraph &graph, LagId lag) {
  if (graph.causes[lag].kind == Cause::MaxII)
    return "'takt.max_ii' allows an interval of at most " +
           std::to_string(*graph.problem.lags[lag].max);
  if (graph.causes[lag].kind == Cause::MinII)
    return "'takt.min_ii' asks for an interval of at least " +
           std::to_string(*graph.problem.lags[lag].min);
  return describeLag(graph.problem, lag) + reasonFor(graph.causes[lag]).str();
}

/// The error itself stands at a constraint that the user wrote.
static InFlightDiagnostic beginError(const BlockGraph &graph,
                                     const Conflict &conflict,
                                     std::optional<LagId> &headline) {
  constexpr StringLiteral lead = "no schedule meets the constraints";
  if (!conflict.reason.empty())
    return emitError(graph.locationOf(conflict.tasks.back()))
           << lead << ": " << conflict.reason;
  for (LagId lag : conflict.lags)
    if (graph.causes[lag].source && (!headline || graph.problem.lags[lag].max))
      headline = lag;
  if (headline && graph.problem.lags[*headline].max)
    return emitError(locationOf(graph, *headline))
           << lead << ": " << explainLag(graph, *headline);
  headline.reset();
  for (TaskId task : llvm::reverse(conflict.tasks))
    if (const Task &late = graph.problem.tasks[task]; late.deadline)
      return emitError(graph.locationOf(task))
             << lead << ": '" << late.name << "' must complete by "
             << *late.deadline;
  return emitError(graph.block->getParentOp()->getLoc()) << lead;
}

/// Only what the user can edit: constraints, and the counts of the target.
static bool isEditable(const BlockGraph &graph, const Mend &mend) {
  switch (mend.kind) {
  case Mend::Kind::RaiseMax:
  case Mend::Kind::LowerMin:
    return graph.causes[mend.index].source != nullptr;
  case Mend::Kind::RaiseDeadline:
  case Mend::Kind::LowerRelease:
  case Mend::Kind::RaiseCapacity:
    return true;
  }
  llvm_unreachable("covered switch");
}

static void noteMend(InFlightDiagnostic &error, const BlockGraph &graph,
                     const Mend &mend) {
  Location location = graph.block->getParentOp()->getLoc();
  StringRef subject;
  if (mend.part() == ProblemError::Part::Task)
    location = graph.locationOf(mend.index);
  if (mend.part() == ProblemError::Part::Lag) {
    location = locationOf(graph, mend.index);
    if (graph.causes[mend.index].kind == Cause::MaxII)
      subject = "'takt.max_ii'";
    if (graph.causes[mend.index].kind == Cause::MinII)
      subject = "'takt.min_ii'";
  }
  error.attachNote(location) << describeMend(graph.problem, mend, subject);
}

/// What the block took as given, and so may be the thing to change.
static void notePremises(InFlightDiagnostic &error, const BlockGraph &graph,
                         const Conflict &conflict) {
  SetVector<Operation *> nested;
  for (LagId id : conflict.lags) {
    const Lag &lag = graph.problem.lags[id];
    if (graph.causes[id].kind == Cause::Reconfiguration)
      for (Operation *op : {graph.ops[lag.from], graph.ops[lag.to]})
        if (op && (op->getNumRegions() > 0 || isa<func::CallOp>(op)))
          nested.insert(op);
    if (graph.causes[id].kind != Cause::NextPeriod)
      continue;
    Time busy = 0;
    for (TaskId task = lag.from; task <= lag.to; ++task)
      busy += graph.problem.tasks[task].latency;
    error.attachNote(graph.ops[lag.from]->getParentOp()->getLoc())
        << "this stream needs a 'takt.period' of at least " << busy;
  }
  for (Operation *op : nested)
    error.attachNote(op->getLoc())
        << "letting this begin or end with other units loaded was tried, and "
           "did not help";
}

LogicalResult takt::reportFailure(const SolvedBlock &block,
                                  const SolveOptions &options) {
  constexpr size_t mostNotes = 24;
  const BlockGraph &graph = *block.graph;
  const Conflict &conflict = block.result.conflict;
  Location place = graph.block->getParentOp()->getLoc();
  if (block.refusal)
    return emitError(place) << *block.refusal;
  if (!block.isInfeasible && block.result.status == Status::Infeasible)
    return emitError(place)
           << "found no schedule in which the loads of the region get what "
              "they hold; one may exist with another order of units";
  if (!block.isInfeasible)
    return emitError(place)
           << "found neither a schedule nor a proof that none exists; raise "
              "'effort' or 'time-limit', or use solver=auto";

  std::optional<LagId> headline;
  InFlightDiagnostic error = beginError(graph, conflict, headline);
  for (TaskId task : ArrayRef(conflict.tasks).take_front(mostNotes))
    if (graph.ops[task] || !graph.problem.tasks[task].regions.empty())
      error.attachNote(graph.locationOf(task))
          << describeTask(graph.problem, task, conflict);
  for (LagId lag : ArrayRef(conflict.lags).take_front(mostNotes))
    if (lag != headline)
      error.attachNote(locationOf(graph, lag)) << explainLag(graph, lag);
  if (std::max(conflict.tasks.size(), conflict.lags.size()) > mostNotes)
    error.attachNote(place)
        << "the conflict has " << conflict.tasks.size() << " operations and "
        << conflict.lags.size() << " lags in all; dump-problems lists them";
  if (!conflict.minimal && conflict.reason.empty())
    error.attachNote(place) << "the limit came first, so this conflict may not "
                               "be minimal";
  notePremises(error, graph, conflict);
  for (const Mend &mend :
       findMends(graph.problem, conflict, options,
                 [&](const Mend &one) { return isEditable(graph, one); }))
    noteMend(error, graph, mend);
  return error;
}
