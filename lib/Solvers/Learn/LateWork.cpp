//===- LateWork.cpp - The sum of weighted late work -----------------------===//

#include "Solvers/Learn/Encoding.h"

using namespace llvm;
using namespace takt;
using namespace takt::learn;

namespace {
/// A task whose late work grows by `weight` with each cycle that it starts
/// after `onTime`, for `duration` cycles.
struct Term {
  View start;
  Time onTime;
  Time duration;
  int64_t weight;

  Time lateCycles(Time at) const {
    return std::clamp<Time>(at - onTime, 0, duration);
  }
};

/// Keeps the objective at or above the sum. It speaks of the starts themselves,
/// so no variable stands between a conflict and its causes.
class LateWorkSum final : public Propagator {
public:
  LateWorkSum(std::vector<Term> terms, View objective)
      : terms(std::move(terms)), objective(objective) {}
  bool propagate(Trail &trail, int64_t &work) override;

private:
  void explain(Trail &trail, const Term *except, int64_t spare,
               int64_t &work) const;

  std::vector<Term> terms;
  View objective;
};
} // namespace

/// Adds premises for the late work so far, of which `spare` is not needed.
void LateWorkSum::explain(Trail &trail, const Term *except, int64_t spare,
                          int64_t &work) const {
  work += 2 * std::ssize(terms);
  for (const Term &term : terms) {
    Time cycles = term.lateCycles(trail.lower(term.start));
    Time certain = term.lateCycles(trail.rootLower(term.start));
    if (&term == except || cycles == certain)
      continue;
    if ((cycles - certain) * term.weight <= spare)
      spare -= (cycles - certain) * term.weight;
    else
      trail.addPremise(atLeast(term.start, term.onTime + cycles));
  }
}

bool LateWorkSum::propagate(Trail &trail, int64_t &work) {
  work += 3 * std::ssize(terms);
  int64_t sum = 0, most = trail.upper(objective);
  for (const Term &term : terms)
    sum += term.weight * term.lateCycles(trail.lower(term.start));
  Lit capped = atMost(objective, most);
  if (sum > most) {
    explain(trail, nullptr, sum - most - 1, work);
    trail.addPremise(capped);
    return trail.fail();
  }
  // Only the bound of the whole search is worth an event.
  if (trail.level() == 0)
    trail.raise(atLeast(objective, sum), {});

  for (const Term &term : terms) {
    Time cycles = term.lateCycles(trail.lower(term.start));
    if (term.weight * (term.lateCycles(trail.upper(term.start)) - cycles) <=
        most - sum)
      continue;
    explain(trail, &term, term.weight - 1 - (most - sum) % term.weight, work);
    Time allowed = cycles + (most - sum) / term.weight;
    if (!trail.imply(atMost(term.start, term.onTime + allowed),
                     trail.takePremises(), capped))
      return false;
  }
  return true;
}

void Encoding::addLateWork(int64_t bound, int64_t worstValue) {
  std::vector<Term> terms;
  std::vector<View> views;
  int64_t allLate = 0;
  for (auto [task, start] : zip_equal(network.problem.tasks, starts)) {
    if (task.lateWork(never) == 0)
      continue;
    terms.push_back(
        {start, *task.due - task.latency, task.duration, task.weight});
    views.push_back(start);
    allLate += task.lateWork(never);
    engine.brancher.addStart(start);
  }

  objective = engine.addVariable(bound, std::min(allLate, worstValue));
  views.push_back(negated(objective));
  engine.addPropagator(
      std::make_unique<LateWorkSum>(std::move(terms), objective), views,
      Propagator::Role::Required);
}
