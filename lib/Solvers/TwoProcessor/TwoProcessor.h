//===- TwoProcessor.h - One or both of two processors -----------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_TWOPROCESSOR_TWOPROCESSOR_H
#define TAKT_LIB_SOLVERS_TWOPROCESSOR_TWOPROCESSOR_H

#include "Solvers/Job.h"

namespace takt {

/// Whether the tasks are independent, compete for two resources of capacity 1
/// at most, and have releases but no deadlines.
bool isTwoProcessorProblem(const Network &network);
Refusal whyTwoProcessorRefuses(const Problem &problem, Methods methods);

/// Minimises the makespan with the bounds, heuristics and search of Manaa, Chu
/// and Yalaoui. The search decides which tasks run between each two that need
/// both processors. If it is cut short, the bound is that of the preemptive
/// schedule, or the optimum of the tasks that are released last.
void runTwoProcessor(const SolverJob &job);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_TWOPROCESSOR_TWOPROCESSOR_H
