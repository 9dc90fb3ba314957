//===- Generators.h - The random problems of the papers ---------*- C++ -*-===//
//
// The same seed gives the same problem on every machine. Counts must not be
// negative, and there must be at least one processor.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_GENERATORS_GENERATORS_H
#define TAKT_GENERATORS_GENERATORS_H

#include "takt/Model/Problem.h"

namespace takt {

/// Šůcha and Hanzálek: precedence delays and relative deadlines on dedicated
/// processors. Some have no schedule.
struct DelayFamily {
  int64_t tasks = 12;
  int64_t processors = 1;
  /// Edges; below zero, the paper's 3/2 and 1/2 for each task.
  int64_t forward = -1;
  int64_t backward = -1;
};
Problem generate(const DelayFamily &family, uint64_t seed);

/// Hanen, Munier Kordon and Pedersen: precedence on parallel processors. A
/// task's tail is part of its latency.
struct ParallelFamily {
  int64_t tasks = 50;
  int64_t processors = 2;
  int64_t longest = 5;
  /// The largest release and tail.
  int64_t delta = 0;
  /// The chance of each arc, in percent.
  int64_t density = 20;
};
Problem generate(const ParallelFamily &family, uint64_t seed);

/// Manaa, Chu and Yalaoui: tasks on the first, the second or both processors.
struct TwoProcessorFamily {
  int64_t first = 10;
  int64_t second = 10;
  int64_t both = 10;
  /// The spread of the releases, in percent of the work.
  int64_t spread = 50;
};
Problem generate(const TwoProcessorFamily &family, uint64_t seed);

/// Abasian et al.: weighted late work with communication delays.
struct LateWorkFamily {
  int64_t tasks = 16;
  int64_t processors = 2;
  /// The share of pairs that are ordered, in percent.
  int64_t strength = 40;
  /// Durations and transfers take ten values, from these on.
  int64_t duration = 11;
  int64_t transfer = 11;
};
Problem generate(const LateWorkFamily &family, uint64_t seed);

/// Operations on pipelined units that are loaded into like regions, through one
/// port. Each waits for one or two earlier ones.
struct RegionFamily {
  int64_t tasks = 30;
  /// At least one of each.
  int64_t regions = 2;
  int64_t configs = 4;
  /// The cycles of a load.
  int64_t load = 20'000;
  /// How many tasks back an operand may come from, at least 1. Fewer make the
  /// graph deeper.
  int64_t reach = 10;
  /// Above zero, the problem is a loop with this many carried lags.
  int64_t carried = 0;
};
Problem generate(const RegionFamily &family, uint64_t seed);

/// Grus, Hanen and Hanzálek, set GEN: chains between any resources. A schedule
/// of degeneracy 0 exists.
struct ChainFamily {
  /// In percent, of each resource.
  int64_t utilization = 90;
  /// Zero for a random one of the paper's values.
  int64_t resources = 0;
  int64_t periods = 0;
};
Problem generate(const ChainFamily &family, uint64_t seed);

/// The same paper's sets TOP and THEORY: messages over the links of a network.
/// Every link has a schedule.
struct NetworkFamily {
  enum class Shape : uint8_t { Star, Triangle, Bridge, Line, Tree };
  Shape shape = Shape::Star;
  /// Fills the links up with messages between neighbours.
  bool full = false;
  /// All messages come from one endpoint.
  bool scatter = false;
};
Problem generate(const NetworkFamily &family, uint64_t seed);

} // namespace takt

#endif // TAKT_GENERATORS_GENERATORS_H
