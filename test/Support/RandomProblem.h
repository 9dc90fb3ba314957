//===- RandomProblem.h - Small problems that mix every feature --*- C++ -*-===//

#ifndef TAKT_TEST_UNIT_RANDOMPROBLEM_H
#define TAKT_TEST_UNIT_RANDOMPROBLEM_H

#include "takt/Model/Problem.h"

namespace takt::test {

/// A valid problem of up to `mostTasks` tasks. Each seed also picks which
/// features appear, so that some problems are plain and some have everything.
Problem randomProblem(uint64_t seed, Objective objective, int mostTasks);

/// The same with two or three regions, most of whose loads share a port.
Problem randomRegionProblem(uint64_t seed, Objective objective, int mostTasks);

/// The problem as a file, for the message of a failed test.
std::string show(const Problem &problem);

} // namespace takt::test

#endif // TAKT_TEST_UNIT_RANDOMPROBLEM_H
