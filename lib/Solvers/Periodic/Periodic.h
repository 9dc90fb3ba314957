//===- Periodic.h - Chains with harmonic periods ----------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_PERIODIC_PERIODIC_H
#define TAKT_LIB_SOLVERS_PERIODIC_PERIODIC_H

#include "Solvers/Job.h"

namespace takt {

inline constexpr Methods usualPeriodicMethods = {
    Method::Johnson, Method::Offsets, Method::Packing, Method::Incremental};

/// It takes neither changeovers, nor transfers, nor lags between chains.
Refusal whyPeriodicRefuses(const Problem &problem, Methods methods);

/// A reason why no schedule exists, if counting finds one.
std::optional<Conflict> findOverload(const Problem &problem);

/// The degeneracy if no chain ever waits.
int64_t degeneracyBound(const Problem &problem);

/// Minimises the degeneracy with the methods of Grus, Hanen and Hanzálek, and
/// with our own. They are heuristics, and stop when they make no more progress.
void runPeriodic(const Problem &problem, Methods methods, Incumbent &incumbent,
                 Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_PERIODIC_PERIODIC_H
