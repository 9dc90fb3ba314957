//===- Retiming.h - Moves tasks so that values wait less --------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGISTERS_RETIMING_H
#define TAKT_LIB_SCHEDULING_REGISTERS_RETIMING_H

#include "Scheduling/Registers/Lifetimes.h"

namespace takt {

/// The starts that a task may have, both included.
struct Slack {
  Time earliest, latest;
};

/// Looks for a schedule with fewer register bits, in which each task has the
/// same instances and starts within its `slack`. Nothing if it finds none.
///
/// It is a local search. A trial moves one task as late as it can go, then the
/// tasks that feed it, and so on, and keeps the best first part of these moves;
/// or does the same towards the start. The work is linear in the problem's
/// size, but for a logarithm.
///
/// It keeps lags and resources itself. The slack must contain the present
/// start and keep all else: releases, deadlines, the objective, and the order
/// in regions and in resources with changeovers.
std::optional<Schedule> retime(const Problem &problem, const Schedule &schedule,
                               llvm::ArrayRef<WaitingValue> values,
                               llvm::ArrayRef<Slack> slack);

/// Starts each task as late as the lags, its instances and its `slack` allow.
Schedule postpone(const Problem &problem, const Schedule &schedule,
                  llvm::ArrayRef<Slack> slack);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGISTERS_RETIMING_H
