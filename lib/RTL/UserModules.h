//===- UserModules.h - How operations reach a user's module -----*- C++ -*-===//

#ifndef TAKT_LIB_RTL_USERMODULES_H
#define TAKT_LIB_RTL_USERMODULES_H

#include "RTL/Plan.h"

namespace takt::rtl {

/// The module that the target names for the unit of `op`; empty if none.
llvm::StringRef userModuleOf(mlir::Operation *op, const Target &target);

/// The value of `op` for an operation on such a unit: its place among the
/// target's `ops` and then `calls`, which no kernel changes. Refuses what the
/// module could not tell from an earlier operation.
int64_t codeInUserModule(mlir::Operation *op, const Unit &unit, Plan &plan);

/// `op` and `predicate`, as far as the target's list calls for them.
std::vector<Field> selectorsOfUserModule(const Unit &unit,
                                         const Target &target);

/// MLIR's number for the predicate of a comparison, and else 0.
int64_t predicateOf(mlir::Operation *op);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_USERMODULES_H
