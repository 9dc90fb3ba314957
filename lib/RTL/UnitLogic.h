//===- UnitLogic.h - What a unit computes, before its stages ----*- C++ -*-===//

#ifndef TAKT_LIB_RTL_UNITLOGIC_H
#define TAKT_LIB_RTL_UNITLOGIC_H

#include "RTL/Design.h"
#include "RTL/Expr.h"
#include "Target/Target.h"

namespace takt::rtl {

/// The results of the kind that `op` names.
llvm::SmallVector<Net> computeKinds(const Unit &unit, const Target &target,
                                    Module &module);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_UNITLOGIC_H
