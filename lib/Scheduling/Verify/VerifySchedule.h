//===- VerifySchedule.h - Checks a stored schedule --------------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_VERIFY_VERIFYSCHEDULE_H
#define TAKT_LIB_SCHEDULING_VERIFY_VERIFYSCHEDULE_H

#include "Scheduling/Graph/BlockGraph.h"
#include "Scheduling/LoweredModule.h"

namespace takt {

using GraphsByBlock =
    llvm::DenseMap<mlir::Block *, std::shared_ptr<const BlockGraph>>;

/// Checks the stored schedule of a module against its IR and its target, and
/// reports what is wrong. The graphs of the sequential blocks in `kept` are not
/// built again, and their problems must be valid.
mlir::LogicalResult verifySchedule(mlir::MLIRContext *context,
                                   const LoweredModule &lowered,
                                   const GraphsByBlock &kept);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_VERIFY_VERIFYSCHEDULE_H
