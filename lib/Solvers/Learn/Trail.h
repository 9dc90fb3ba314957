//===- Trail.h - Bounds, and how they came about ----------------*- C++ -*-===//
//
// The engine knows only integer variables. A *view* is a variable or its
// negation, and a *literal* is a lower bound on a view. Literals are plain
// values that are never allocated, so cost does not depend on domain sizes.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SOLVERS_LEARN_TRAIL_H
#define TAKT_LIB_SOLVERS_LEARN_TRAIL_H

#include "Model/Arithmetic.h"

namespace takt::learn {

/// Even numbers are variables; each is followed by its negation.
using View = uint32_t;

constexpr View negated(View view) { return view ^ 1; }
constexpr unsigned variableOf(View view) { return view >> 1; }

/// `view >= bound`.
struct Lit {
  Time bound;
  View view;

  constexpr Lit operator~() const { return {1 - bound, negated(view)}; }
  bool operator==(const Lit &) const = default;
};

constexpr Lit atLeast(View view, Time bound) { return {bound, view}; }
constexpr Lit atMost(View view, Time bound) { return {-bound, negated(view)}; }

/// View 0 is the constant zero.
inline constexpr Lit always = atLeast(0, 0);

struct Reason {
  enum Kind : uint8_t { Decision, Clause, Edge, RefutedEdge, Stored };

  uint32_t kind : 3 = Decision;
  uint32_t index : 29 = 0;
};

using EventId = int32_t;
inline constexpr EventId noEvent = -1;

/// A lower bound went up.
struct Event {
  Time bound;
  Time previousBound;
  View view;
  /// The event before it on the same view.
  EventId previous;
  Reason reason;
  uint32_t level;
  /// The length of the run of edges that led here, and a view on that run.
  uint32_t depth;
  View landmark;
};

class Trail {
public:
  /// Literals kept for as long as the current decision stands.
  struct Premises {
    uint32_t begin = 0;
    uint32_t end = 0;
  };
  struct Failure {
    Lit lit;
    Reason reason;
  };

  Trail() { addVariable(0, 0); }

  View addVariable(Time low, Time high);
  size_t numViews() const { return bounds.size(); }

  Time lower(View view) const { return bounds[view]; }
  Time upper(View view) const { return -bounds[negated(view)]; }
  bool isFixed(View view) const { return lower(view) == upper(view); }
  bool isTrue(Lit lit) const { return lower(lit.view) >= lit.bound; }
  bool isFalse(Lit lit) const { return upper(lit.view) < lit.bound; }
  Time rootLower(View view) const { return rootBounds[view]; }
  bool isRootTrue(Lit lit) const { return rootLower(lit.view) >= lit.bound; }

  /// Makes `lit` true, or records the failure and returns false.
  bool raise(Lit lit, Reason reason) {
    if (isTrue(lit))
      return true;
    if (isFalse(lit)) {
      failure = {lit, reason};
      return false;
    }
    events.push_back({lit.bound, bounds[lit.view], lit.view, latest[lit.view],
                      reason, level(), 0, lit.view});
    bounds[lit.view] = lit.bound;
    latest[lit.view] = EventId(events.size() - 1);
    return true;
  }

  /// A propagator explains itself by `addPremise` calls, then `takePremises`.
  void addPremise(Lit lit) {
    if (!isRootTrue(lit))
      premises.push_back(lit);
  }
  Premises takePremises() {
    return {std::exchange(premisesTaken, premises.size()), premisesTaken};
  }
  /// Deduces `lit` from shared premises and one of its own.
  bool imply(Lit lit, Premises shared, Lit own) {
    stored.push_back({shared, own});
    return raise(lit, {Reason::Stored, uint32_t(stored.size() - 1)});
  }
  /// The premises added last cannot all hold.
  bool fail() { return imply(~always, takePremises(), always); }

  template <typename Visit>
  void explainStored(uint32_t index, Visit visit) const {
    const auto &[shared, own] = stored[index];
    for (uint32_t at = shared.begin; at < shared.end; ++at)
      visit(premises[at]);
    visit(own);
  }

  /// The event that made `lit` true, or `noEvent` if it holds at the root.
  EventId eventOf(Lit lit) const {
    if (isRootTrue(lit))
      return noEvent;
    EventId id = latest[lit.view];
    while (events[id].previousBound >= lit.bound)
      id = events[id].previous;
    return id;
  }
  /// The last event on `view` before the event `before`.
  EventId eventBefore(View view, EventId before) const {
    EventId id = latest[view];
    while (id >= before)
      id = events[id].previous;
    return id;
  }
  Time lowerBefore(View view, EventId before) const {
    EventId id = eventBefore(view, before);
    return id == noEvent ? rootLower(view) : events[id].bound;
  }
  EventId size() const { return EventId(events.size()); }

  uint32_t level() const { return levels.size(); }
  void openLevel() {
    levels.push_back({size(), uint32_t(stored.size()), premisesTaken});
  }
  /// The first event that `backtrack(level)` undoes.
  EventId levelEnd(uint32_t level) const { return levels[level].events; }
  void backtrack(uint32_t level);
  /// Makes the bounds of level 0 permanent and forgets their history.
  void settleRoot();

  std::vector<Event> events;
  Failure failure = {};

private:
  struct Level {
    EventId events;
    uint32_t stored;
    uint32_t premises;
  };

  std::vector<Time> bounds;
  std::vector<Time> rootBounds;
  std::vector<EventId> latest;
  std::vector<Level> levels;
  std::vector<Lit> premises;
  uint32_t premisesTaken = 0;
  std::vector<std::pair<Premises, Lit>> stored;
};

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_TRAIL_H
