//===- Binding.h - Gives tasks the instances that they hold -----*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_BINDING_H
#define TAKT_LIB_ANALYSIS_BINDING_H

#include "takt/Model/Schedule.h"

namespace takt {

/// Names the instances of every resource for which `schedule` names none, with
/// as few as the starts allow. Starts that overload a resource lead to
/// instances that do not exist, for the verifier to reject. It does the same
/// for the loads, and sorts them.
void bindInstances(const Problem &problem, Schedule &schedule);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_BINDING_H
