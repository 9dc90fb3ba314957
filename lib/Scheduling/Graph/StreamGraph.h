//===- StreamGraph.h - The streams of a module as one problem ---*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_GRAPH_STREAMGRAPH_H
#define TAKT_LIB_SCHEDULING_GRAPH_STREAMGRAPH_H

#include "Scheduling/Graph/BlockGraph.h"
#include "takt/Model/Schedule.h"

namespace takt {

/// Each stream is a chain of its operations in the order of the program.
struct StreamGraph {
  struct Stream {
    mlir::func::FuncOp function;
    /// The span that its dependences alone need.
    Time leastSpan;
    /// The first operation that the program would let run beside an earlier
    /// one.
    mlir::Operation *branchesAt;
  };

  BlockGraph graph;
  /// One for each chain.
  std::vector<Stream> streams;
};

/// Reports an error for what a stream cannot contain.
mlir::FailureOr<StreamGraph>
buildStreamGraph(const Target &target, const CallGraph &calls,
                 const Memories::ByFunction &memories);

/// The latest completion, the span and the degeneracy of one chain.
struct StreamSummary {
  Time length;
  Time span;
  int64_t degeneracy;
};
StreamSummary summarizeStream(const Problem &problem, const Chain &chain,
                              const Schedule &schedule);

/// The objective if each stream took its least span.
int64_t leastDegeneracy(const StreamGraph &streams);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_GRAPH_STREAMGRAPH_H
