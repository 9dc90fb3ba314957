//===- SequentialLoops.cpp - Why a loop is no pipeline --------------------===//

#include "Scheduling/Nests/SequentialLoops.h"

#include "Dialect/Effects.h"
#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Solvers/Registry.h"

using namespace mlir;
using namespace takt;

static constexpr StringLiteral whileReloads =
    "it is a 'while' loop that reloads a region";

static std::optional<std::string> obstacleIn(Operation *op, Block &body,
                                             const Target &target) {
  if (target.pausesBlock(op) && !isPredicable(op)) {
    std::string reason =
        "it contains '" + op->getName().getStringRef().str() + "'";
    if (classify(op) == OpKind::Call)
      reason += " of @" + calleeNameOf(op).str() +
                ", which is neither inlined nor in the 'calls' of a unit";
    return reason;
  }
  if (op->hasAttr(attr::due))
    return "it has a 'takt.due'";
  // A predicated branch has no start of its own that a constraint could bind.
  if (isPredicable(op) && hasTimingLimit(op))
    return "it has a branch with a timing constraint";
  if (isa<ReconfigureOp>(op) && conditionOf(body))
    return whileReloads.str();
  // These count from the start of their own block, which a pipeline lacks.
  if ((op->hasAttr(attr::release) || op->hasAttr(attr::deadline)) &&
      followsTest(op, body))
    return "its second block has a 'takt.release' or a 'takt.deadline'";
  return std::nullopt;
}

std::optional<std::string> takt::whyNotPipelined(Operation *loop,
                                                 const Target &target) {
  if (!isLoop(loop))
    return "only 'for' and 'while' loops can be";
  Block &body = loop->getRegion(0).front();
  std::optional<std::string> reason;
  forEachInTimeline(body, true, [&](Operation *op) {
    // A load is the result of scheduling, and so the weakest of reasons.
    if (reason && isa<ReconfigureOp>(op))
      return;
    if (std::optional<std::string> found = obstacleIn(op, body, target))
      reason = std::move(found);
  });
  return reason;
}

static std::optional<std::string>
whySolverCannotPipeline(const ModuleContext &context) {
  Solver solver = context.solver.options.solver;
  if (llvm::is_contained(entryOf(solver).objectives, Objective::Interval))
    return std::nullopt;
  return "solver '" + toString(solver).str() + "' runs loops sequentially";
}

Pipelining takt::choosePipelining(Operation *op, const ModuleContext &context,
                                  bool byDefault, bool reloadsInWhile) {
  auto wish = op->getAttrOfType<BoolAttr>(attr::pipeline);
  if (!isLoop(op) || !(wish ? wish.getValue() : byDefault))
    return {};
  std::optional<std::string> reason = whyNotPipelined(op, context.target);
  if (!reason && reloadsInWhile)
    reason = whileReloads.str();
  if (reason && !wish)
    return {};
  if (!reason)
    reason = whySolverCannotPipeline(context);
  if (reason)
    return {false, "this loop is not pipelined: " + *reason};
  return {true};
}

std::optional<std::string> takt::whySequential(Operation *op,
                                               const ModuleContext &context) {
  if (!isLoop(op) || BodySchedule::of(op).interval || isFlattened(op))
    return std::nullopt;
  if (isRefused(op, attr::pipeline))
    return "'takt.pipeline' is false";
  if (!context.pipelineByDefault && !isMarked(op, attr::pipeline))
    return "the option 'pipeline' is false";
  if (std::optional<std::string> reason = whyNotPipelined(op, context.target))
    return reason;
  return whySolverCannotPipeline(context).value_or(
      "with the loads of the regions, the function is better off without");
}

void takt::explainSequentialLoops(const ModuleContext &context) {
  for (func::FuncOp function : context.calls.functions)
    function->walk<WalkOrder::PreOrder>([&](Operation *op) {
      if (std::optional<std::string> reason = whySequential(op, context))
        emitRemark(op->getLoc()) << "this loop is not pipelined: " << *reason;
    });
}
