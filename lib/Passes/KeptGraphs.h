//===- KeptGraphs.h - Huge graphs, from one pass to the next ----*- C++ -*-===//

#ifndef TAKT_LIB_PASSES_KEPTGRAPHS_H
#define TAKT_LIB_PASSES_KEPTGRAPHS_H

#include "Scheduling/Verify/VerifySchedule.h"

namespace takt {

/// An analysis of a module that `--takt-schedule` fills, so that a
/// `--takt-verify` right after it need not build the same huge graphs again. It
/// has only graphs that writing the schedule into the IR leaves as they are.
/// MLIR drops it once any pass may have changed the module.
struct KeptGraphs {
  explicit KeptGraphs(mlir::Operation *) {}

  /// Those of sequential blocks, whose problems are valid.
  GraphsByBlock byBlock;
};

} // namespace takt

#endif // TAKT_LIB_PASSES_KEPTGRAPHS_H
