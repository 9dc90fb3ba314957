//===- RegionTable.cpp - What each region may run and load ----------------===//

#include "Analysis/RegionTable.h"

using namespace llvm;
using namespace takt;

Time RegionTable::cheapestInto(size_t to) const {
  Time least = configs.size() > 1 ? never : 0;
  for (size_t from = 0; from < configs.size(); ++from)
    if (from != to)
      lowerTo(least, loadTime(from, to));
  return least;
}

void RegionTable::allowDetours(ArrayRef<size_t> via,
                               function_ref<Time(Time, Time)> join) {
  // Trying all detours takes cubic time. With more, only the last load counts.
  constexpr size_t mostTried = 100;
  size_t count = configs.size();
  if (via.size() > mostTried) {
    for (size_t to = 0; to < count; ++to) {
      Time least = cheapestInto(to);
      for (size_t from = 0; from < count; ++from)
        lowerTo(times[from * count + to], least);
    }
    return;
  }
  for (size_t middle : via)
    for (size_t from = 0; from < count; ++from)
      for (size_t to = 0; to < count; ++to)
        lowerTo(times[from * count + to],
                join(loadTime(from, middle), loadTime(middle, to)));
}

static bool areAlike(const Problem &problem, const RegionTable &first,
                     const RegionTable &second) {
  return first.tasks == second.tasks && first.times == second.times &&
         std::ranges::is_permutation(
             *problem.resources[first.resource].loadUses,
             *problem.resources[second.resource].loadUses, [](Use a, Use b) {
               return a.resource == b.resource && a.count == b.count;
             });
}

std::vector<RegionTable> takt::findRegions(const Problem &problem) {
  std::map<ResourceId, std::vector<TaskId>> tasksOf;
  for (auto [id, task] : enumerate(problem.tasks))
    for (ResourceId region : task.regions)
      tasksOf[region].push_back(id);
  std::vector<RegionTable> tables;
  for (auto &[resource, tasks] : tasksOf) {
    RegionTable table = {resource, std::move(tasks)};
    for (TaskId task : table.tasks)
      if (std::optional<ConfigId> config = problem.tasks[task].config)
        table.configs.push_back(*config);
    sort(table.configs);
    table.configs.erase(unique(table.configs), table.configs.end());
    for (ConfigId from : table.configs)
      for (ConfigId to : table.configs)
        table.times.push_back(problem.resources[resource].changeover(from, to));
    for (unsigned index = tables.size(); index-- > 0 && !table.twin;)
      if (areAlike(problem, tables[index], table))
        table.twin = index;
    tables.push_back(std::move(table));
  }
  return tables;
}

std::vector<int64_t> takt::loadDemands(const Problem &problem) {
  std::vector<int64_t> demands(problem.resources.size());
  for (const Resource &resource : problem.resources)
    if (resource.isRegion())
      for (const Use &use : *resource.loadUses)
        demands[use.resource] += use.count;
  return demands;
}
