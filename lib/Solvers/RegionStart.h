//===- RegionStart.h - First schedules for regions --------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_REGIONSTART_H
#define TAKT_LIB_SOLVERS_REGIONSTART_H

#include "Solvers/Minimize.h"

namespace takt {

/// For an analysed network with regions that does not repeat: hands in what
/// `list` finds. Before an exact solver, it also lets that one improve the
/// schedule within its phases.
void startWithRegions(const Network &network, Incumbent &incumbent,
                      const SolveOptions &options, Budget &budget);

/// A schedule with a short interval for a loop with regions, if it finds one.
/// It stops once that meets `bound`, and notes who found it in `credits`.
std::optional<Schedule> startLoopWithRegions(const Network &network, Time bound,
                                             const SolveOptions &options,
                                             Credits &credits, Budget &budget);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_REGIONSTART_H
