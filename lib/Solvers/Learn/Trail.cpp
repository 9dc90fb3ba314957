//===- Trail.cpp - Bounds, and how they came about ------------------------===//

#include "Solvers/Learn/Trail.h"

using namespace takt;
using namespace takt::learn;

View Trail::addVariable(Time low, Time high) {
  View view = bounds.size();
  for (Time bound : {low, -high}) {
    bounds.push_back(bound);
    rootBounds.push_back(bound);
    latest.push_back(noEvent);
  }
  return view;
}

void Trail::backtrack(uint32_t level) {
  Level kept = levels[level];
  for (; size() > kept.events; events.pop_back()) {
    const Event &event = events.back();
    bounds[event.view] = event.previousBound;
    latest[event.view] = event.previous;
  }
  stored.resize(kept.stored);
  premises.resize(premisesTaken = kept.premises);
  levels.resize(level);
}

void Trail::settleRoot() {
  for (const Event &event : events) {
    rootBounds[event.view] = event.bound;
    latest[event.view] = noEvent;
  }
  events.clear();
  stored.clear();
  premises.resize(premisesTaken = 0);
}
