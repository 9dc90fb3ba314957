//===- Validate.cpp - Checks that a problem is well formed ----------------===//

#include "Model/Arithmetic.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/FormatVariadic.h"

#include <set>

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;

namespace {
/// Keeps the first fault, so that each rule reads as one statement.
class Validator {
public:
  explicit Validator(const Problem &problem) : problem(problem) {}
  Error run();

private:
  bool require(bool holds, const Twine &text);
  void requireRange(StringRef field, std::optional<int64_t> value, int64_t low,
                    int64_t high = limits::time);
  template <typename T>
  void checkEach(Part kind, const std::vector<T> &items);
  void check(const Resource &resource);
  void check(const Task &task);
  void check(const Lag &lag);
  void check(const Chain &chain);
  void checkCounts();
  void checkConfigsInUse();
  void checkChainsTogether();
  void checkTotals();
  std::string subject() const;

  const Problem &problem;
  Part part = Part::Whole;
  size_t index = 0;
  std::unique_ptr<ProblemError> fault;
};
} // namespace

std::string Validator::subject() const {
  switch (part) {
  case Part::Whole:
    return "";
  case Part::Task:
    return "task '" + problem.tasks[index].name + "': ";
  case Part::Lag:
    return "lag " + std::to_string(index) + ": ";
  case Part::Resource:
    return "resource '" + problem.resources[index].name + "': ";
  case Part::Chain:
    return "chain '" + problem.chains[index].name + "': ";
  }
  llvm_unreachable("covered switch");
}

bool Validator::require(bool holds, const Twine &text) {
  if (!holds && !fault)
    fault = std::make_unique<ProblemError>(part, index, subject() + text);
  return holds;
}

void Validator::requireRange(StringRef field, std::optional<int64_t> value,
                             int64_t low, int64_t high) {
  if (value && (*value < low || *value > high))
    require(false, formatv("'{0}' is {1}, but must be at {2} {3}", field,
                           *value, *value < low ? "least" : "most",
                           *value < low ? low : high));
}

template <typename T>
void Validator::checkEach(Part kind, const std::vector<T> &items) {
  part = kind;
  DenseSet<StringRef> names;
  for (index = 0; index < items.size() && !fault; ++index) {
    if constexpr (!std::is_same_v<T, Lag>)
      require(names.insert(items[index].name).second, "the name is used twice");
    check(items[index]);
  }
}

void Validator::check(const Resource &resource) {
  requireRange("capacity", resource.capacity, 1, limits::capacity);
  if (!resource.changeovers)
    return;
  require(resource.capacity == 1, "a changeover needs capacity 1");
  for (auto [configs, cycles] : *resource.changeovers) {
    require(std::max(configs.first, configs.second) < problem.configs.size(),
            "a changeover names no config of the problem");
    require(configs.first != configs.second || cycles == 0,
            "a changeover from a config to itself must be 0");
    requireRange("changeover", cycles, 0);
  }
}

void Validator::check(const Task &task) {
  requireRange("duration", task.duration, 0);
  requireRange("latency", task.latency, 0);
  requireRange("release", task.release, 0);
  requireRange("deadline", task.deadline, -limits::time);
  requireRange("due", task.due, -limits::time);
  requireRange("weight", task.weight, 0);
  SmallDenseSet<ResourceId> seen;
  bool reconfigurable = false;
  for (const Use &use : task.uses) {
    if (!require(use.resource < problem.resources.size(),
                 "it uses no resource of the problem"))
      return;
    require(seen.insert(use.resource).second, "it lists a resource twice");
    requireRange("uses", use.count, 1, limits::capacity);
    reconfigurable |= problem.resources[use.resource].changeovers.has_value();
  }
  if (!task.config)
    return;
  require(*task.config < problem.configs.size(),
          "it names no config of the problem");
  require(reconfigurable || task.duration == 0,
          "it has a 'config', but uses no resource with a 'changeover'");
}

void Validator::check(const Lag &lag) {
  if (!require(std::max(lag.from, lag.to) < problem.tasks.size(),
               "it names no task of the problem"))
    return;
  requireRange("min", lag.min, -limits::time);
  requireRange("max", lag.max, -limits::time);
  requireRange("distance", lag.distance, 0);
  requireRange("transfer", lag.transfer, 0);
  require(lag.min || lag.max, "it has neither 'min' nor 'max'");
  require(lag.distance == 0 || problem.objective == Objective::Interval,
          "'distance' needs the objective 'interval'");
  if (lag.transfer == 0)
    return;
  require(lag.min.has_value(), "'transfer' needs a 'min' to add to");
  int64_t sharedPairs = 0;
  for (const Use &use : problem.tasks[lag.from].held())
    sharedPairs += use.count * problem.tasks[lag.to].demand(use.resource);
  require(sharedPairs == 1, "'transfer' needs two tasks that hold exactly one "
                            "common resource, with one instance each");
}

void Validator::check(const Chain &chain) {
  requireRange("period", chain.period, 1);
  require(!chain.tasks.empty(), "it has no tasks");
  for (TaskId task : chain.tasks)
    require(task < problem.tasks.size(), "it names no task of the problem");
}

void Validator::checkCounts() {
  auto requireAtMost = [&](size_t count, size_t most, StringRef what) {
    require(count <= most,
            Twine(count) + " " + what + " exceed the limit of " + Twine(most));
  };
  requireAtMost(problem.tasks.size(), limits::tasks, "tasks");
  requireAtMost(problem.lags.size(), limits::lags, "lags");
  requireAtMost(problem.configs.size(), limits::configs, "configs");
  require(problem.hasChains() || problem.chains.empty(),
          "'chains' needs a degeneracy objective");
  require(problem.alpha.numerator > 0 &&
              problem.alpha.numerator <= problem.alpha.denominator,
          "'alpha' must be above 0 and at most 1");
}

void Validator::checkConfigsInUse() {
  std::map<ResourceId, std::set<ConfigId>> inUse;
  for (const Task &task : problem.tasks)
    for (const Use &use : task.held())
      if (task.config)
        inUse[use.resource].insert(*task.config);
  part = Part::Resource;
  for (const auto &[resource, configs] : inUse) {
    index = resource;
    const std::optional<Changeovers> &table =
        problem.resources[resource].changeovers;
    if (!table)
      continue;
    for (ConfigId from : configs)
      for (ConfigId to : configs)
        require(from == to || table->contains({from, to}),
                "no changeover from '" + Twine(problem.configs[from]) +
                    "' to '" + problem.configs[to] + "'");
  }
}

void Validator::checkChainsTogether() {
  std::vector<unsigned> memberships(problem.tasks.size());
  std::map<Time, size_t> chainOfPeriod;
  for (auto [position, chain] : enumerate(problem.chains)) {
    chainOfPeriod.try_emplace(chain.period, position);
    for (TaskId task : chain.tasks)
      ++memberships[task];
  }
  part = Part::Task;
  for (index = 0; index < memberships.size(); ++index)
    require(memberships[index] == 1, "it must be in exactly one chain, once");
  part = Part::Chain;
  const Chain *shorter = nullptr;
  for (auto [period, position] : chainOfPeriod) {
    index = position;
    if (shorter && period % shorter->period != 0)
      require(false, formatv("periods must be harmonic, but {0} is no multiple "
                             "of the period {1} of chain '{2}'",
                             period, shorter->period, shorter->name));
    shorter = &problem.chains[position];
  }
}

/// Bounds every sum that a solver forms: paths, repetitions and energies.
void Validator::checkTotals() {
  Time longestChangeover = 0;
  for (const Resource &resource : problem.resources)
    if (resource.changeovers)
      for (Time cycles : make_second_range(*resource.changeovers))
        raiseTo(longestChangeover, cycles);

  // Doubles cannot overflow, and the limit leaves room for their rounding.
  double span = 1, lateWork = 0, repetitions = 1, held = 0;
  Time latest = 0;
  std::vector<int64_t> demand(problem.resources.size());
  for (const Task &task : problem.tasks) {
    span += double(task.drain() + (task.config ? longestChangeover : 0));
    lateWork += task.due ? double(task.weight) * double(task.duration) : 0;
    raiseTo(latest, task.release);
    for (const Use &use : task.held()) {
      demand[use.resource] += use.count;
      held += double(use.count);
    }
  }
  for (const Lag &lag : problem.lags) {
    span += double(std::abs(lag.min.value_or(0)) +
                   std::abs(lag.max.value_or(0)) + lag.transfer);
    repetitions += double(lag.distance);
  }
  for (const Chain &chain : problem.chains)
    span += double(chain.period) * double(chain.tasks.size() + 1);
  if (problem.objective == Objective::Interval)
    repetitions += double(problem.tasks.size() + 1);
  int64_t widest = 1;
  for (auto [resource, total] : zip_equal(problem.resources, demand))
    if (total > resource.capacity)
      raiseTo(widest, resource.capacity);

  part = Part::Whole;
  double total = (span + double(latest)) * repetitions * double(widest);
  require(std::max(total, lateWork) <= double(limits::total),
          "the times of this problem add up to more than the limit of 2^58");
  require(held <= double(limits::heldInstances),
          "the tasks hold more instances in all than the limit of " +
              Twine(limits::heldInstances));
}

Error Validator::run() {
  checkCounts();
  checkEach(Part::Resource, problem.resources);
  checkEach(Part::Task, problem.tasks);
  checkEach(Part::Lag, problem.lags);
  checkEach(Part::Chain, problem.chains);
  // These use ids as indices, so they run only once all ids are known valid.
  if (!fault) {
    checkConfigsInUse();
    if (problem.hasChains())
      checkChainsTogether();
    checkTotals();
  }
  return fault ? Error(std::move(fault)) : Error::success();
}

Error Problem::validate() const { return Validator(*this).run(); }
