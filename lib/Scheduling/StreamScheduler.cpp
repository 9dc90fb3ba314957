//===- StreamScheduler.cpp - Schedules the streams of a module ------------===//

#include "Scheduling/StreamScheduler.h"
#include "Scheduling/BlockPlacement.h"
#include "Scheduling/Graph/StreamGraph.h"

using namespace mlir;
using namespace takt;

LogicalResult takt::scheduleStreams(ModuleContext &context) {
  FailureOr<StreamGraph> joint =
      buildStreamGraph(context.target, context.calls, context.memories);
  if (failed(joint) || joint->streams.empty())
    return joint;
  for (StreamGraph::Stream stream : joint->streams)
    if (stream.branchesAt)
      emitWarning(stream.branchesAt->getLoc())
          << "the stream '" << stream.function.getName()
          << "' is not a chain: this could run beside an earlier operation, "
             "but a stream's operations run one after the other";

  int64_t bound = leastDegeneracy(*joint);
  SolvedBlock &block = context.streams.emplace(SolvedBlock{
      std::make_shared<BlockGraph>(std::move(joint->graph)), RegionPlan()});
  context.solver.solve(block, 1);
  if (!block.result.schedule)
    return reportFailure(block, context.solver.options);

  ProgramSchedule planned;
  placeBlock(block, context.target, planned);
  const Problem &problem = block.graph->problem;
  for (auto [chain, stream] : llvm::zip_equal(problem.chains, joint->streams)) {
    StreamSummary summary =
        summarizeStream(problem, chain, *block.result.schedule);
    BodySchedule &body = planned.planBody(stream.function);
    body.length = summary.length;
    body.bound = stream.leastSpan;
    body.degeneracy = summary.degeneracy;
    body.status = toString(block.result.objective == bound ? Status::Optimal
                                                           : Status::Feasible);
  }
  planned.write();
  return success();
}
