//===- CostModel.h - Prices code by scheduling it ---------------*- C++ -*-===//
//
// The optimiser calls the scheduler only through this class.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_COSTMODEL_H
#define TAKT_LIB_OPTIMIZE_SEARCH_COSTMODEL_H

#include "Optimize/Draft.h"
#include "Optimize/Loops.h"
#include "Optimize/Search/Sizes.h"
#include "Scheduling/FunctionScheduler.h"
#include "Scheduling/LoweredModule.h"

namespace takt {

/// A small part of the limits of the pass, or all that the real run gets.
enum class Effort : uint8_t { Quick, Full };

/// What a function comes to once it is scheduled.
struct Cost {
  int64_t lateWork = 0;
  /// An estimate takes the longer side of each branch on data.
  double cycles = endless;
  /// The same if the branches in loops avoid the sides that hold calls.
  double cyclesIfCallsAreRare = endless;
  bool isExact = false;
  /// Every block is solved as well as it can be.
  bool isProved = false;
};

/// One version of a function with its schedule, kept outside of the module.
struct Form {
  mlir::OwningOpRef<mlir::func::FuncOp> function;
  Cost cost;
  /// What the scheduler tells the function's callers.
  FunctionOutcome outcome;
  Notes notes = {};
  /// Whether it differs from the function as written, but for `takt.unroll`.
  bool isChanged = false;
};

class CostModel {
public:
  CostModel(mlir::ModuleOp module, LoweredModule &lowered,
            const SolveOptions &limits, bool pipelineByDefault);

  /// Leaves the function scheduled. Its callees must be so already.
  Cost price(mlir::func::FuncOp function, Effort effort);
  /// For each of `sizes`, how long the draft runs.
  std::vector<double> cyclesOf(const Draft &draft, llvm::ArrayRef<Sizes> sizes);

  /// A copy of `function`, which has just been priced at `cost`.
  Form save(mlir::func::FuncOp function, const Cost &cost) const;
  /// Gives `function` the body, attributes and schedule of `form`.
  void install(mlir::func::FuncOp function, const Form &form);

  /// The analyses know calls by their address, so they must be made anew when
  /// calls have been replaced or copied.
  void reanalyze();
  const Memories &memoriesOf(mlir::func::FuncOp function) const {
    return lowered.memories.at(function);
  }

  const Target &target;

private:
  double estimate(mlir::Operation *op, const Sizes &sizes) const;
  double estimateWithoutCalls(mlir::func::FuncOp function, const Sizes &sizes,
                              double withCalls) const;

  mlir::ModuleOp module;
  LoweredModule &lowered;
  BlockSolver quickSolver, fullSolver;
  ModuleContext trials;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_COSTMODEL_H
