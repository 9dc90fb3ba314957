//===- CallGraph.cpp - Functions in the order of their calls --------------===//

#include "Dependence/CallGraph.h"
#include "Dialect/Attributes.h"

using namespace mlir;
using namespace takt;

using func::FuncOp;

/// Follows calls among the functions that no wave took, until one comes again.
static LogicalResult reportRecursion(const CallGraph &graph,
                                     DenseMap<FuncOp, unsigned> &waiting) {
  FuncOp function = *llvm::find_if(
      graph.functions, [&](FuncOp one) { return waiting[one] > 0; });
  Operation *call = nullptr;
  for (DenseSet<FuncOp> seen; seen.insert(function).second;
       function = graph.calleeOf(call))
    function.walk([&](func::CallOp candidate) {
      if (waiting.lookup(graph.calleeOf(candidate)) > 0)
        call = candidate;
    });
  return emitError(call->getLoc())
         << "cannot schedule this call to '" << function.getName()
         << "': hardware has no stack for recursion";
}

FailureOr<CallGraph> CallGraph::build(ModuleOp module) {
  CallGraph graph;
  SymbolTableCollection symbols;
  DenseMap<FuncOp, SmallVector<FuncOp>> callers;
  DenseMap<FuncOp, unsigned> waiting;
  std::vector<FuncOp> wave;
  module.walk([&](FuncOp function) {
    if (function.isExternal())
      return;
    graph.functions.push_back(function);
    function.walk([&](func::CallOp call) {
      auto callee =
          symbols.lookupNearestSymbolFrom<FuncOp>(call, call.getCalleeAttr());
      if (callee.isExternal())
        return;
      graph.callees[call] = callee;
      callers[callee].push_back(function);
      ++waiting[function];
    });
    if (waiting[function] == 0)
      wave.push_back(function);
  });

  for (FuncOp function : graph.functions)
    if (isStream(function) && callers.contains(function))
      return emitError(callers[function].front().getLoc())
             << "this calls the stream '" << function.getName()
             << "', which only its period starts";

  size_t placed = 0;
  while (!wave.empty()) {
    placed += wave.size();
    graph.waves.push_back(std::exchange(wave, {}));
    for (FuncOp callee : graph.waves.back())
      for (FuncOp caller : callers[callee])
        if (--waiting[caller] == 0)
          wave.push_back(caller);
  }
  if (placed < graph.functions.size())
    return reportRecursion(graph, waiting);
  return graph;
}
