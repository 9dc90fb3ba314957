//===- ReservationTable.h - The instances that a loop holds -----*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_NESTS_RESERVATIONTABLE_H
#define TAKT_LIB_SCHEDULING_NESTS_RESERVATIONTABLE_H

#include "Dependence/Memories.h"
#include "Dialect/ProgramSchedule.h"
#include "Target/Target.h"

#include <map>
#include <set>

namespace takt {

/// One instance of a part of the target, or one port of a bank in all of the
/// bank's parts.
struct HeldInstance {
  /// Empty for a port.
  std::string part;
  unsigned bank;
  int64_t index;
  /// For a port, its kind of memory.
  std::string memory = {};

  auto operator<=>(const HeldInstance &) const = default;
};

/// What a loop must keep clear of.
struct Obstacles {
  /// The instances of other lanes.
  std::set<HeldInstance> taken;
  /// Those of the pipeline before it, with the cycle from which each is free.
  /// It counts from that pipeline's last slot.
  std::map<HeldInstance, Time> draining;
};

/// The units, ports and resources that a scheduled loop holds anywhere.
class ReservationTable {
public:
  ReservationTable(mlir::Operation *loop, const ProgramSchedule &schedule,
                   const Target &target, const Memories &memories);

  void takeIn(Obstacles &obstacles) const;
  void drainIn(Obstacles &obstacles) const;

  /// An operation that meets an obstacle if the loop starts `wait` cycles after
  /// the last slot before it; null if there is none.
  mlir::Operation *findClash(const Obstacles &obstacles, Time wait) const;
  /// Whether other instances would avoid that.
  bool canAvoid(const Obstacles &obstacles, Time wait) const;
  /// Gives the loop those instances, here and in `schedule`.
  void avoid(const Obstacles &obstacles, Time wait, ProgramSchedule &schedule);

private:
  struct Usage {
    /// In an iteration: the first start, and the cycle after the last use.
    Time first, end;
    /// Each with whether the instance is its own unit or port.
    llvm::SmallVector<std::pair<mlir::Operation *, bool>, 2> holders;
  };
  using Renumbering = std::map<HeldInstance, HeldInstance>;

  std::optional<Renumbering> renumber(const Obstacles &obstacles,
                                      Time wait) const;

  const Target *target;
  std::map<HeldInstance, Usage> usages;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_NESTS_RESERVATIONTABLE_H
