//===- ModuleContext.cpp - What the functions of a module share -----------===//

#include "Scheduling/ModuleContext.h"

#include "Dialect/Attributes.h"

#include "mlir/IR/Threading.h"

using namespace mlir;
using namespace takt;

/// A whole wave runs even after a failure, so that the errors do not depend on
/// the threads.
LogicalResult
takt::forEachWave(const CallGraph &calls,
                  function_ref<LogicalResult(Operation *)> visit) {
  for (const std::vector<func::FuncOp> &wave : calls.waves) {
    std::atomic<bool> anyFailed = false;
    if (!wave.empty())
      parallelForEach(wave.front()->getContext(), wave,
                      [&](func::FuncOp function) {
                        if (!isStream(function) && failed(visit(function)))
                          anyFailed = true;
                      });
    if (anyFailed)
      return failure();
  }
  return success();
}
