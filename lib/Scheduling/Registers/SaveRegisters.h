//===- SaveRegisters.h - Fewer registers in the same cycles -----*- C++ -*-===//
//
// This runs once, when a module is wholly scheduled, so the trials of the
// planner and the optimiser do not pay for it. It changes only `takt.start`.
// Intervals, lengths, gaps, early starts and loads stay, and thus all cycles.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_REGISTERS_SAVEREGISTERS_H
#define TAKT_LIB_SCHEDULING_REGISTERS_SAVEREGISTERS_H

#include "Scheduling/FunctionScheduler.h"
#include "Scheduling/Registers/Retiming.h"

namespace takt {

/// Moves operations of all functions but the streams, in the IR and in the
/// outcomes. Fails only on a fault of its own, which the verifier has caught.
mlir::LogicalResult saveRegisters(ModuleContext &context);

/// The values that the hardware of a scheduled block may have to keep.
std::vector<WaitingValue> findWaitingValues(const SolvedBlock &block,
                                            const Target &target);

/// How far each task of a scheduled block may move without any effect on what
/// has been written about the block and about those around it.
std::vector<Leeway> findLeeway(const SolvedBlock &block, const Target &target,
                               const Memories &memories);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGISTERS_SAVEREGISTERS_H
