//===- ExhaustiveRegions.h - The reference for regions ----------*- C++ -*-===//

#ifndef TAKT_TEST_UNIT_EXHAUSTIVEREGIONS_H
#define TAKT_TEST_UNIT_EXHAUSTIVEREGIONS_H

#include "takt/Model/Schedule.h"

namespace takt::test {

/// The best schedule at `interval` with a value below `limit`, over every
/// region for each task and every order of the tasks and loads in each region.
std::optional<Schedule> exhaustiveOverRegions(const Problem &problem,
                                              Time interval, int64_t limit);

} // namespace takt::test

#endif // TAKT_TEST_UNIT_EXHAUSTIVEREGIONS_H
