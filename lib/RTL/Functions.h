//===- Functions.h - Modules for functions, and what they share -*- C++ -*-===//

#ifndef TAKT_LIB_RTL_FUNCTIONS_H
#define TAKT_LIB_RTL_FUNCTIONS_H

#include "RTL/Circuit.h"

namespace takt::rtl {

void buildTop(Plan &plan);
/// Builds the module, unless an earlier call has.
const CalleeModule &buildCallee(Plan &plan, mlir::FunctionOpInterface function,
                                const std::vector<ArraySet> &arguments);
/// Instantiates the modules that the function calls, and merges their requests.
void connectCallees(Circuit &circuit);

// These put into the top module what its links lead to. They return the
// condition under which the design must wait.
void addMemories(Circuit &top);
Net addUnits(Circuit &top);
Net addRegions(Circuit &top);

/// Declares the signals of a link: as ports of the module, or else within it.
void declareLink(const Link &link, bool asPorts, Module &module);
/// Counts down the link's `cycles`, and returns whether they are over.
Net addTimer(const Link &link, const Net &starts, Module &module);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_FUNCTIONS_H
