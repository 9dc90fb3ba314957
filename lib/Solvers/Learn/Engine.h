//===- Engine.h - Search with conflict learning -----------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_ENGINE_H
#define TAKT_LIB_SOLVERS_LEARN_ENGINE_H

#include "Model/Budget.h"
#include "Solvers/Learn/Analyzer.h"
#include "Solvers/Learn/Propagator.h"
#include "Solvers/Learn/Style.h"

#include <memory>

namespace takt::learn {

/// Lazy clause generation over integer bounds. It knows nothing of scheduling.
/// All constraints are added before the first search.
class Engine {
public:
  enum class Outcome : uint8_t {
    /// The lower bounds form a solution, until the next call.
    Solved,
    /// No solution satisfies the assumption.
    Refuted,
    /// The conflicts or the budget ran out.
    Paused,
  };

  View addVariable(Time low, Time high) {
    inconsistent |= low > high;
    return trail.addVariable(low, std::max(low, high));
  }
  /// A Boolean that the search must decide.
  Lit addChoice(bool preferred, double activity = 0);
  /// `condition -> to >= from + weight`.
  void addEdge(View from, View to, Time weight, Lit condition = always) {
    differences.add(from, to, weight, condition);
  }
  void addClause(llvm::ArrayRef<Lit> lits);
  /// Runs `propagator` whenever a lower bound of one of `views` goes up.
  void addPropagator(std::unique_ptr<Propagator> propagator,
                     llvm::ArrayRef<View> views, Propagator::Role role);

  /// Makes `lit` true for good. Returns false once nothing is feasible.
  bool impose(Lit lit, Budget &budget);

  /// Restarts and searches under `assumption`. Each of `hints` is decided
  /// first, unless it has become false.
  Outcome search(Lit assumption, llvm::ArrayRef<Lit> hints, int64_t conflicts,
                 Budget &budget);

  size_t numEdges() const { return differences.size(); }

  Style style = steadyStyle;
  Trail trail;
  Brancher brancher{trail};
  uint64_t numDecisions = 0;
  uint64_t numConflicts = 0;

private:
  struct Global {
    std::unique_ptr<Propagator> propagator;
    Propagator::Role role;
    bool queued = true;
    /// Runs since it last deduced anything, and wake-ups to sleep through.
    unsigned idleRuns = 0;
    unsigned naps = 0;
  };

  bool propagate(Budget &budget);
  bool propagateEvents(int64_t &work);
  bool runGlobal(Global &global, int64_t &work);
  bool restart(Budget &budget);
  bool learn(Budget &budget);
  void backtrack(uint32_t level);
  std::optional<Lit> nextDecision(llvm::ArrayRef<Lit> hints, Budget &budget);

  Clauses clauses{trail};
  Differences differences{trail};
  Analyzer analyzer{trail, clauses, differences, brancher};
  std::vector<Global> globals;
  std::vector<llvm::SmallVector<unsigned, 4>> subscribers;
  /// The globals that are due, by role.
  std::array<std::vector<unsigned>, 2> queues;
  /// How many hints were used up at each level.
  std::vector<size_t> hintsUsed;
  EventId propagated = 0;
  size_t clauseLimit = 0;
  bool indexed = false;
  bool inconsistent = false;
};

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_ENGINE_H
