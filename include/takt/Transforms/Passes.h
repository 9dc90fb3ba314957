//===- Passes.h - The passes of Takt ----------------------------*- C++ -*-===//

#ifndef TAKT_TRANSFORMS_PASSES_H
#define TAKT_TRANSFORMS_PASSES_H

#include "mlir/Pass/Pass.h"

namespace takt {

#define GEN_PASS_DECL
#include "takt/Transforms/Passes.h.inc"

/// Lowers, schedules and verifies: the pipeline `takt-hls`.
void buildHLSPipeline(mlir::OpPassManager &pipeline,
                      const TaktLowerToUnitsOptions &lowering = {},
                      const TaktScheduleOptions &scheduling = {});

/// Registers the passes and the pipeline by name.
void registerPasses();

} // namespace takt

#endif // TAKT_TRANSFORMS_PASSES_H
