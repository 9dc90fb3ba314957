//===- Propagator.h - The interface of global constraints -------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_PROPAGATOR_H
#define TAKT_LIB_SOLVERS_LEARN_PROPAGATOR_H

#include "Solvers/Learn/Trail.h"

namespace takt::learn {

/// Runs when clauses and edges are at a fixed point, and explains each of its
/// deductions to the trail.
class Propagator {
public:
  enum class Role : uint8_t {
    /// It rejects assignments that nothing else would.
    Required,
    /// It only prunes, and is run less often while it finds nothing.
    Redundant,
  };

  virtual ~Propagator() = default;

  /// Returns false after a failure. Adds the steps that it took to `work`.
  virtual bool propagate(Trail &trail, int64_t &work) = 0;
};

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_PROPAGATOR_H
