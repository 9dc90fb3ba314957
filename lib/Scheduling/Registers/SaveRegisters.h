//===- SaveRegisters.h - Fewer registers in the same cycles -----*- C++ -*-===//
//
// This runs on the final plan of a function, so the trials of the planner and
// the optimiser do not pay for it. It changes only starts. Intervals, lengths,
// gaps, early starts and loads stay, and thus all cycles.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_REGISTERS_SAVEREGISTERS_H
#define TAKT_LIB_SCHEDULING_REGISTERS_SAVEREGISTERS_H

#include "Scheduling/Registers/Retiming.h"
#include "Scheduling/SchedulePlan.h"

namespace takt {

/// Moves operations, in the plan's schedule and in its blocks. Fails only on a
/// fault of its own, which the verifier has caught.
mlir::LogicalResult saveRegisters(SchedulePlan &plan, const Target &target,
                                  const Memories &memories);

/// The values that the hardware of a scheduled block may have to keep.
std::vector<WaitingValue> findWaitingValues(const SolvedBlock &block,
                                            const ProgramSchedule &planned,
                                            const Target &target);

/// How far each task of a scheduled block may move without any effect on what
/// has been planned for the block and about the nest around it. With
/// `mindsOtherLoops`, that holds for the overlap with its neighbours too.
std::vector<Slack> findSlack(const SolvedBlock &block,
                             const ProgramSchedule &planned,
                             const Target &target, const Memories &memories,
                             bool mindsOtherLoops);

/// Gives `block` other starts on the same instances, in `planned` too.
void moveTasks(SolvedBlock &block, Schedule moved, ProgramSchedule &planned);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGISTERS_SAVEREGISTERS_H
