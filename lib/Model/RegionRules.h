//===- RegionRules.h - The verifier's rules for regions ---------*- C++ -*-===//

#ifndef TAKT_LIB_MODEL_REGIONRULES_H
#define TAKT_LIB_MODEL_REGIONRULES_H

#include "takt/Model/Schedule.h"

namespace takt {

/// Verifies a schedule for a problem with regions. It has an entry for each
/// task, and an interval that is in range.
llvm::Error verifyWithRegions(const Problem &problem, const Schedule &schedule);

} // namespace takt

#endif // TAKT_LIB_MODEL_REGIONRULES_H
