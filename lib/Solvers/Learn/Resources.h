//===- Resources.h - Propagators for resources ------------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_RESOURCES_H
#define TAKT_LIB_SOLVERS_LEARN_RESOURCES_H

#include "Solvers/Learn/Activities.h"
#include "Solvers/Learn/Propagator.h"

#include <memory>

namespace takt::learn {

/// For activities of duration 1 and demand 1: an interval that they fill keeps
/// all others out. Raises earliest starts only, in near-linear time.
std::unique_ptr<Propagator> makeHallIntervals(Activities activities,
                                              int64_t capacity);

/// Keeps activities clear of the times that others hold in any case. Narrows
/// windows from both sides.
std::unique_ptr<Propagator> makeTimeTable(Activities activities,
                                          int64_t capacity);

/// Weighs the work that must fall into an interval against its room. Raises
/// earliest starts only, in quadratic time, and is no full check by itself.
std::unique_ptr<Propagator> makeEdgeFinder(Activities activities,
                                           int64_t capacity);

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_RESOURCES_H
