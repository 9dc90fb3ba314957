//===- Analyzer.cpp - Learns a clause from a failure ----------------------===//

#include "Solvers/Learn/Analyzer.h"

using namespace takt;
using namespace takt::learn;

template <typename Visit>
void Analyzer::explain(Reason reason, Time bound, EventId at, Visit visit) {
  switch (reason.kind) {
  case Reason::Clause:
    return clauses.explain(reason.index, visit);
  case Reason::Edge:
    return differences.explain(reason.index, bound, visit);
  case Reason::RefutedEdge:
    return differences.explainRefuted(reason.index, at, visit);
  case Reason::Stored:
    return trail.explainStored(reason.index, visit);
  default:
    llvm_unreachable("a decision has no explanation");
  }
}

void Analyzer::setMark(EventId id, Mark mark, Time bound) {
  if (states[id].mark == Mark::None)
    marked.push_back(id);
  states[id] = {bound, mark};
}

void Analyzer::require(Lit lit) {
  steps += 10;
  EventId id = trail.eventOf(lit);
  if (id == noEvent)
    return;
  if (states[id].mark == Mark::InConflict) {
    raiseTo(states[id].bound, lit.bound);
    return;
  }
  setMark(id, Mark::InConflict, lit.bound);
  brancher.bump(lit);
  conflict.push_back(id);
  std::ranges::push_heap(conflict);
}

/// Replaces the latest event by its reason until it is alone on its level.
EventId Analyzer::resolve() {
  while (!conflict.empty()) {
    std::ranges::pop_heap(conflict);
    EventId id = conflict.back();
    conflict.pop_back();
    const Event &event = trail.events[id];
    if (conflict.empty() || trail.events[conflict.front()].level < event.level)
      return id;
    explain(event.reason, states[id].bound, id, [&](Lit lit) { require(lit); });
  }
  return noEvent;
}

/// Whether earlier events of the conflict imply `bound` for this one.
bool Analyzer::isImplied(EventId id, Time bound, unsigned depth) {
  // Bounds the recursion. Giving up only leaves one more literal in the clause.
  constexpr unsigned deepest = 30;
  const Event &event = trail.events[id];
  if (event.reason.kind == Reason::Decision || depth > deepest ||
      levelStamps[event.level] != stamp)
    return false;
  bool implied = true;
  explain(event.reason, bound, id, [&](Lit lit) {
    if (!implied)
      return;
    steps += 10;
    EventId cause = trail.eventOf(lit);
    if (cause == noEvent)
      return;
    State state = states[cause];
    if (state.mark == Mark::Essential) {
      implied = false;
    } else if (state.mark == Mark::None || state.bound < lit.bound) {
      implied = isImplied(cause, lit.bound, depth + 1);
      if (state.mark != Mark::InConflict)
        setMark(cause, implied ? Mark::Implied : Mark::Essential, lit.bound);
    }
  });
  return implied;
}

void Analyzer::writeLesson(EventId implicationPoint) {
  ++stamp;
  for (EventId id : conflict)
    levelStamps[trail.events[id].level] = stamp;
  std::erase_if(conflict,
                [&](EventId id) { return isImplied(id, states[id].bound, 0); });
  conflict.push_back(implicationPoint);
  std::ranges::sort(conflict, std::greater<>());

  ++stamp;
  for (EventId id : conflict) {
    const Event &event = trail.events[id];
    // A later event on the same view says more.
    if (std::exchange(viewStamps[event.view], stamp) == stamp)
      continue;
    if (lesson.clause.size() == 1)
      lesson.level = event.level;
    lesson.clause.push_back(~atLeast(event.view, states[id].bound));
    lesson.glue += std::exchange(levelStamps[event.level], stamp) != stamp;
  }
}

const Analyzer::Lesson &Analyzer::analyze(int64_t &work) {
  if (states.size() < trail.events.size())
    states.resize(2 * trail.events.size());
  if (levelStamps.size() <= trail.level())
    levelStamps.resize(2 * trail.level() + 1);
  viewStamps.resize(trail.numViews());
  lesson.clause.clear();
  lesson.level = lesson.glue = 0;

  auto [lit, reason] = trail.failure;
  // An edge need only explain the first value past the upper bound.
  if (reason.kind == Reason::Edge)
    lit.bound = trail.upper(lit.view) + 1;
  require(~lit);
  explain(reason, lit.bound, trail.size(), [&](Lit cause) { require(cause); });
  if (EventId point = resolve(); point != noEvent)
    writeLesson(point);

  for (EventId id : marked)
    states[id].mark = Mark::None;
  marked.clear();
  conflict.clear();
  work += std::exchange(steps, 0);
  return lesson;
}
