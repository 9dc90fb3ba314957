//===- Hardware.h - Units, ports and regions over time ----------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_HARDWARE_H
#define TAKT_LIB_SIM_HARDWARE_H

#include "Sim/Machine.h"
#include "Sim/Waveform.h"
#include "Target/PathDelays.h"
#include "Target/Target.h"

namespace takt::sim {

/// An operation with all that is fixed about it.
struct Step {
  mlir::Operation *op;
  OpKind kind;
  Timing timing;
  Time start;
  std::optional<int64_t> instance;
  /// Its place in the program's order.
  int64_t position;
  PathDelays::Sides delays = {};
  /// Those of its block. Null if the target has no delays for free logic.
  PathDelays *paths = nullptr;
};

/// Checks that each operation finds what it holds free, its unit loaded, and
/// its place in memory at rest. Operations must come in the order of time,
/// except that loops which overlap come one after the other: the later one must
/// find free whatever the earlier one ever uses.
class Hardware {
public:
  Hardware(const Target &target, Machine &machine, Waveform *waveform)
      : target(target), machine(machine), waveform(waveform),
        regions(target.numRegions()) {}

  /// Puts the units of a function's `takt.loaded` into their regions.
  void preload(mlir::Operation *function);
  /// Loads those of them that a run has replaced. Returns the cycles for that.
  Time reload(mlir::Operation *function);
  /// The cycle in which the prefetches that `pause` awaits have all ended.
  Time await(mlir::Operation *pause);
  /// `order` gives the `run` and the `position` of the step.
  mlir::LogicalResult start(const Step &step, llvm::ArrayRef<Datum> inputs,
                            Time now, Access order);
  /// Gives up the results in flight, which a `while` loop began in vain.
  void abandonResults(Time now);
  void showResults(const Step &step, llvm::ArrayRef<Datum> results, Time now);

private:
  /// Until when an instance of a unit, port or resource is taken, and by what.
  struct Reservation {
    Time busyUntil = 0;
    mlir::Operation *holder = nullptr;
  };
  /// A part of the target may have the same name as the ports of a bank.
  enum class Owner : uint8_t { Part, Bank };

  struct RegionState {
    /// The unit in it, its load, and its last result in flight.
    llvm::StringRef loaded;
    Reservation loading, draining;
    /// Its load is a prefetch that no pause has awaited yet.
    bool isRequested = false;
  };

  void showLoaded(unsigned region, Time now, bool isLoaded);
  mlir::LogicalResult startLoad(const Step &step, unsigned region, Time now);
  mlir::LogicalResult hold(const Step &step, Owner owner, llvm::StringRef name,
                           std::optional<int64_t> count,
                           std::optional<int64_t> instance, Time now);
  mlir::LogicalResult holdAll(const Step &step, Time now);
  mlir::LogicalResult holdPort(const Step &step, const Buffer &buffer,
                               int64_t address, Time now);
  mlir::LogicalResult startEffect(const Step &step,
                                  llvm::ArrayRef<Datum> inputs, Time now,
                                  Access order);
  mlir::LogicalResult useRegion(const Step &step, Time now);
  mlir::LogicalResult follow(const Access &earlier, const Access &access,
                             Time now);
  mlir::LogicalResult touch(Buffer &buffer, std::optional<int64_t> address,
                            bool writes, const Access &access, Time now);

  const Target &target;
  Machine &machine;
  Waveform *waveform;
  llvm::StringMap<llvm::SmallDenseMap<int64_t, Reservation, 2>>
      partReservations, bankReservations;
  std::vector<RegionState> regions;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_HARDWARE_H
