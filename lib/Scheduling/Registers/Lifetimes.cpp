//===- Lifetimes.cpp - The registers in which values wait -----------------===//

#include "Scheduling/Registers/Lifetimes.h"

#include "llvm/ADT/STLExtras.h"

using namespace takt;

Lifetimes::Lifetimes(llvm::ArrayRef<WaitingValue> values,
                     const Schedule &schedule, Time horizon)
    : values(values), interval(schedule.interval), horizon(horizon),
      lifetimes(values.size()), spans(1), results(schedule.starts.size()),
      operands(schedule.starts.size()) {
  std::map<std::optional<Instance>, unsigned> roots;
  for (auto [number, value, lifetime] : llvm::enumerate(values, lifetimes)) {
    lifetime.ready = value.delay;
    lifetime.uses.insert(value.neededUntil);
    for (auto [user, delay] : value.uses) {
      operands[user].emplace_back(number, delay);
      lifetime.uses.insert(schedule.starts[user] + delay);
    }
    std::optional<Instance> instance;
    if (value.producer) {
      results[*value.producer].push_back(number);
      lifetime.ready += schedule.starts[*value.producer];
      if (!schedule.instances[*value.producer].empty())
        instance = schedule.instances[*value.producer].front();
    }
    if (interval)
      continue;
    auto [entry, isNew] = roots.try_emplace(instance, spans.size());
    if (isNew)
      spans.emplace_back();
    lifetime.root = entry->second;
  }
  for (unsigned value = 0; value < values.size(); ++value)
    charge(value, 1);
}

/// Returns the node, which is new if `node` was 0. Both ranges are half open.
unsigned Lifetimes::addBits(unsigned node, Cycles span, Cycles wait,
                            int64_t bits) {
  if (wait.second <= span.first || span.second <= wait.first)
    return node;
  if (node == 0) {
    node = spans.size();
    spans.emplace_back();
  }
  if (wait.first <= span.first && span.second <= wait.second) {
    spans[node].throughout += bits;
    spans[node].most += bits;
    return node;
  }
  Time middle = span.first + (span.second - span.first) / 2;
  unsigned low =
      addBits(spans[node].halves[0], {span.first, middle}, wait, bits);
  unsigned high =
      addBits(spans[node].halves[1], {middle, span.second}, wait, bits);
  int64_t throughout = spans[node].throughout;
  spans[node] = {throughout,
                 throughout + std::max(spans[low].most, spans[high].most),
                 {low, high}};
  return node;
}

void Lifetimes::charge(unsigned value, int sign) {
  const Lifetime &lifetime = lifetimes[value];
  Time cycles = lifetime.lastUse() - lifetime.ready;
  if (cycles <= 0)
    return;
  int64_t bits = sign * values[value].bits;
  total.waiting += Wide(bits) * cycles;
  if (interval) {
    total.registerBits += Wide(bits) * ceilDiv(cycles, interval);
    return;
  }
  total.registerBits -= spans[lifetime.root].most;
  addBits(lifetime.root, {0, horizon}, {lifetime.ready, lifetime.lastUse()},
          bits);
  total.registerBits += spans[lifetime.root].most;
}

void Lifetimes::move(TaskId task, Time from, Time to) {
  for (unsigned value : results[task]) {
    charge(value, -1);
    lifetimes[value].ready += to - from;
    charge(value, 1);
  }
  for (auto [value, delay] : operands[task]) {
    std::multiset<Time> &uses = lifetimes[value].uses;
    bool mayBeLast = std::max(from, to) + delay >= lifetimes[value].lastUse();
    if (mayBeLast)
      charge(value, -1);
    auto use = uses.extract(uses.find(from + delay));
    use.value() = to + delay;
    uses.insert(std::move(use));
    if (mayBeLast)
      charge(value, 1);
  }
}

bool Lifetimes::resultWaits(TaskId task) const {
  return llvm::any_of(results[task], [&](unsigned value) {
    return lifetimes[value].lastUse() > lifetimes[value].ready;
  });
}

bool Lifetimes::operandWaits(TaskId task) const {
  return llvm::any_of(
      llvm::make_first_range(operands[task]), [&](unsigned value) {
        return lifetimes[value].lastUse() > lifetimes[value].ready;
      });
}

llvm::SmallVector<TaskId> Lifetimes::producersOf(TaskId task) const {
  llvm::SmallVector<TaskId> tasks;
  for (unsigned value : llvm::make_first_range(operands[task]))
    if (values[value].producer)
      tasks.push_back(*values[value].producer);
  return tasks;
}

llvm::SmallVector<TaskId> Lifetimes::usersOf(TaskId task) const {
  llvm::SmallVector<TaskId> tasks;
  for (unsigned value : results[task])
    llvm::append_range(tasks, llvm::make_first_range(values[value].uses));
  return tasks;
}
