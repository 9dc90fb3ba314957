//===- Problem.cpp - The scheduling problem -------------------------------===//

#include "takt/Model/Problem.h"

#include "Model/Arithmetic.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace takt;

int64_t Task::demand(ResourceId resource) const {
  for (const Use &use : held())
    if (use.resource == resource)
      return use.count;
  return 0;
}

Time Resource::changeover(ConfigId from, ConfigId to) const {
  if (from == to || !changeovers)
    return 0;
  auto entry = changeovers->find({from, to});
  return entry == changeovers->end() ? 0 : entry->second;
}

ArrayRef<StringRef> takt::objectiveNames() {
  static constexpr StringRef names[] = {"makespan", "interval", "late-work",
                                        "degeneracy-sum", "degeneracy-max"};
  return names;
}

StringRef takt::toString(Objective objective) {
  return objectiveNames()[static_cast<size_t>(objective)];
}

bool Problem::hasRegions() const {
  return any_of(resources,
                [](const Resource &resource) { return resource.isRegion(); });
}

int64_t Problem::degeneracy(const Chain &chain, Time span) const {
  Wide window = Wide(alpha.numerator) * chain.period;
  Wide scaled = Wide(span) * alpha.denominator;
  return int64_t(std::min<Wide>((scaled + window - 1) / window - 1, never));
}

ResourceId Problem::transferResource(const Lag &lag) const {
  return find_if(tasks[lag.from].held(),
                 [&](const Use &use) {
                   return tasks[lag.to].demand(use.resource) > 0;
                 })
      ->resource;
}

std::optional<Time> Problem::exclusionGap(TaskId first, TaskId second) const {
  const Task &before = tasks[first];
  const Task &after = tasks[second];
  std::optional<Time> gap;
  for (const Use &use : before.held()) {
    const Resource &resource = resources[use.resource];
    int64_t demand = after.demand(use.resource);
    if (demand == 0 || use.count + demand <= resource.capacity)
      continue;
    gap = std::max(gap.value_or(0), before.duration);
    if (resource.changeovers && before.config && after.config &&
        before.config != after.config)
      gap = std::max(*gap, before.drain() + resource.changeover(*before.config,
                                                                *after.config));
  }
  return gap;
}

char ProblemError::ID;

void ProblemError::log(raw_ostream &os) const { os << text; }

std::error_code ProblemError::convertToErrorCode() const {
  return std::make_error_code(std::errc::invalid_argument);
}
