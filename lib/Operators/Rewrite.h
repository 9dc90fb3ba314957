//===- Rewrite.h - Builds logic again, in another form ----------*- C++ -*-===//

#ifndef TAKT_LIB_OPERATORS_REWRITE_H
#define TAKT_LIB_OPERATORS_REWRITE_H

#include "Netlist/Delay.h"
#include "Operators/Datapath.h"

namespace takt::operators {

/// Cuts `whole` into parts as wide as `models`, the highest first.
Nets splitLike(const Net &whole, llvm::ArrayRef<Net> models);

/// What `cell` computes, on other operands and under the same name.
Net copyOf(const netlist::Cell &cell, llvm::ArrayRef<Net> operands);

/// Null unless `cell` stands for one.
const netlist::Recurrence *recurrenceOf(const netlist::Cell &cell);
/// The logic of `count` steps from `state` on.
Net applySteps(const netlist::Recurrence &recurrence, Net state,
               unsigned count);
/// The same results, with logic for each step of each recurrence.
Nets unrollRecurrences(netlist::Module &module, llvm::ArrayRef<Net> results);

/// The same results, with two halves for each sum, comparison or shift that
/// takes longer than `limit`, so that a register can lie between them.
Nets halveSlowCells(const netlist::Delays &delays, llvm::ArrayRef<Net> results,
                    netlist::Picoseconds limit);

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_REWRITE_H
