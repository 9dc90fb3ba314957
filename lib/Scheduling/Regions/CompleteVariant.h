//===- CompleteVariant.h - From a variant to a whole plan -------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_COMPLETEVARIANT_H
#define TAKT_LIB_SCHEDULING_REGIONS_COMPLETEVARIANT_H

#include "Scheduling/Regions/VariantPlanner.h"
#include "Scheduling/SchedulePlan.h"

namespace takt {

/// Fills `plan` as `variant` of the root of `planner` says, or without
/// pipelines if that is counted to be faster. If planning has failed, it gets
/// as far as the block at fault, and reports that.
mlir::LogicalResult completeVariant(const VariantPlanner &planner,
                                    unsigned variant, ModuleContext &context,
                                    SchedulePlan &plan);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_COMPLETEVARIANT_H
