//===- DeviceSpace.h - The variants of a target -----------------*- C++ -*-===//

#ifndef TAKT_LIB_EXPLORE_DEVICESPACE_H
#define TAKT_LIB_EXPLORE_DEVICESPACE_H

#include "Explore/AreaModel.h"
#include "Explore/Demand.h"

namespace takt {

struct Device {
  /// Two values of `counts` that are no number of instances.
  static constexpr int64_t inRegions = 0, unlimited = INT64_MAX;

  bool operator==(const Device &) const = default;
  /// Whether both have the same units in as many regions.
  bool hasRegionsOf(const Device &other) const {
    return numRegions == other.numRegions &&
           std::ranges::equal(
               counts, other.counts, [](int64_t ours, int64_t theirs) {
                 return (ours == inRegions) == (theirs == inRegions);
               });
  }

  /// For each unit that is varied.
  llvm::SmallVector<int64_t> counts;
  int64_t numRegions = 0;
};

/// Varies the units that a lowered module uses: how many there are of each, and
/// which of them share how many regions.
class DeviceSpace {
public:
  DeviceSpace(mlir::ModuleOp module, const Target &target,
              const CallGraph &calls, const ExploreOptions &options);

  /// The names of the units that are varied.
  llvm::StringSet<> variedUnits() const;
  /// The description and the target file of the device with this number.
  Point describe(size_t number) const;

  /// No schedule on `device` takes less area, or fewer cycles.
  double leastArea(const Device &device) const;
  Time leastCycles(const Device &device) const;

  /// Guesses, for the order of the search: the cycles on `device`, and the most
  /// that it saves over `other` unless it may save loads too.
  double guessCycles(const Device &device) const;
  std::optional<double> guessSaving(const Device &device,
                                    const Device &other) const;
  /// The least that one of its instances saves over a device without it.
  double guessLeastSaving(const Device &device) const;

  /// The first is the target as it is written.
  std::vector<Device> devices;
  std::vector<std::string> notes;

private:
  struct Varied {
    UnitOp op;
    std::string name;
    double area, feed;
    /// About how many it runs.
    double operations = 0;
    /// Its values of `Device::counts`, the most needed first.
    llvm::SmallVector<int64_t> choices = {};
  };

  void findDemands(mlir::ModuleOp module, const Target &target,
                   const CallGraph &calls);
  void listChoices(mlir::ModuleOp module);
  void narrowChoices();
  void listDevices();
  double cyclesFor(const Demand &demand, const Device &device) const;
  mlir::OwningOpRef<TargetOp> build(const Device &device) const;
  mlir::Attribute buildRegions(TargetOp variant, int64_t count) const;

  const ExploreOptions &options;
  TargetOp base;
  llvm::SmallVector<RegionOp> regions;
  std::vector<Varied> units;
  /// Of each function that is run. `least` lacks those that were not traced.
  std::vector<Demand> least, likely;
  double fixedArea;
  /// The cycles of an operation on the processor, and of the quickest load.
  Time inSoftware, quickestLoad;
};

} // namespace takt

#endif // TAKT_LIB_EXPLORE_DEVICESPACE_H
