//===- RegionTable.h - What each region may run and load --------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_REGIONTABLE_H
#define TAKT_LIB_ANALYSIS_REGIONTABLE_H

#include "Model/Arithmetic.h"

namespace takt {

/// A region that some task lists. Configs are known by their *slots*, which are
/// their positions in `configs`.
struct RegionTable {
  size_t slotOf(ConfigId config) const {
    return llvm::lower_bound(configs, config) - configs.begin();
  }
  bool mayHold(ConfigId config) const {
    return llvm::binary_search(configs, config);
  }
  Time loadTime(size_t from, size_t to) const {
    return times[from * configs.size() + to];
  }
  /// The shortest load of a slot from any other; 0 if there is no other.
  Time cheapestInto(size_t to) const;

  /// Lowers each time to what a detour through the slots `via` may cost, where
  /// `join` gives the cost of two loads in a row.
  void allowDetours(llvm::ArrayRef<size_t> via,
                    llvm::function_ref<Time(Time, Time)> join);

  ResourceId resource = 0;
  /// The tasks that list it, and their configs, both in ascending order.
  std::vector<TaskId> tasks = {};
  llvm::SmallVector<ConfigId> configs = {};
  std::vector<Time> times = {};
  /// The position of the nearest earlier table that differs in name alone.
  std::optional<unsigned> twin = {};
};

/// In the order of the resources.
std::vector<RegionTable> findRegions(const Problem &problem);

/// For each resource, the most instances that loads hold at one time.
std::vector<int64_t> loadDemands(const Problem &problem);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_REGIONTABLE_H
