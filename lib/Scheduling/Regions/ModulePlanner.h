//===- ModulePlanner.h - Picks a variant for each function ------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_MODULEPLANNER_H
#define TAKT_LIB_SCHEDULING_REGIONS_MODULEPLANNER_H

#include "Scheduling/Regions/VariantPlanner.h"
#include "Scheduling/SchedulePlan.h"

#include <map>

namespace takt {

/// A function has one schedule, however many calls there are. With one call,
/// the caller picks its variant. With more, it is pinned to the variant for
/// which the functions that nothing calls take the fewest cycles in all.
class ModulePlanner {
public:
  explicit ModulePlanner(ModuleContext &context);

  /// For all functions but the streams. `complete` reports what has failed.
  void chooseVariants();
  /// Fills the plan of a function whose callees are stored.
  mlir::LogicalResult complete(SchedulePlan &whole);

private:
  struct Entry {
    std::optional<VariantPlanner> planner;
    /// One for each call.
    llvm::SmallVector<mlir::Operation *> callers;
    /// Its place in an order that has callees first.
    size_t rank = 0;
    unsigned variant = 0;
    bool isStale = false, hasFailed = false;
  };

  mlir::LogicalResult plan(mlir::Operation *function);
  std::optional<RunCost> replanCallers(mlir::Operation *callee);
  void pin(mlir::Operation *callee);
  void pinCallees();

  ModuleContext &context;
  std::vector<mlir::Operation *> order;
  std::map<mlir::Operation *, Entry> entries;
  bool isConstrained = false;
  int64_t replansLeft;
};

/// Fills `plan` with the cheapest variant of its root, whatever lies around
/// that. Unless it is a trial, later callers will count on that variant.
mlir::LogicalResult planAloneWithRegions(SchedulePlan &plan,
                                         const Memories &memories,
                                         ModuleContext &context, bool isTrial);

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_MODULEPLANNER_H
