//===- VerifyRegion.h - Checks the regions on every path --------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_VERIFY_VERIFYREGION_H
#define TAKT_LIB_SCHEDULING_VERIFY_VERIFYREGION_H

#include "Dependence/CallGraph.h"
#include "Target/Target.h"

namespace takt {

/// Follows the contents of the regions through scheduled functions, from their
/// `takt.loaded` and `takt.reconfigure` alone. Reports the first operation that
/// may find the wrong unit, and the first load that comes at the wrong time.
mlir::LogicalResult verifyRegion(const Target &target, const CallGraph &calls);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_VERIFY_VERIFYREGION_H
