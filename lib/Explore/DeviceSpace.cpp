//===- DeviceSpace.cpp - The variants of a target -------------------------===//

#include "Explore/DeviceSpace.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"

#include <cmath>

using namespace mlir;
using namespace takt;

/// Each run is chosen by a look at every device, which must stay quick.
static constexpr double mostDevices = 50'000;

static Time quickestLoadOf(TargetOp target) {
  Time quickest = never;
  for (Operation &part : *target.getBody())
    for (StringRef name : {"load", "load_from"})
      if (Attribute times = part.getAttr(name))
        times.walk([&](Attribute time) {
          lowerTo(quickest, getWholeNumber(time).value_or(never));
        });
  return quickest;
}

DeviceSpace::DeviceSpace(ModuleOp module, const Target &target,
                         const CallGraph &calls, const ExploreOptions &options)
    : options(options), base(targetOf(module)),
      regions(base.getOps<RegionOp>()),
      fixedArea(memoryArea(module, calls, /*countsAllocations=*/false)),
      inSoftware(never),
      quickestLoad(options.loadTime.value_or(quickestLoadOf(base))) {
  for (ProcessorOp processor : base.getOps<ProcessorOp>())
    inSoftware = processor.getLatency();
  llvm::StringSet<> used = unitsIssuedOn(module);
  // Combinational logic is built where it is needed, unless it has a count.
  for (UnitOp unit : base.getOps<UnitOp>())
    if (used.contains(unit.getName()) &&
        (unit.getCount() || unit.getRegionAttr() ||
         (unit.getLatency() > 0 && areaOf(unit) > 0)))
      units.push_back({unit, unit.getName().str(), areaOf(unit),
                       double(unit.getFeed().value_or(1))});
  findDemands(module, target, calls);
  listChoices(module);
  narrowChoices();
  listDevices();
}

void DeviceSpace::findDemands(ModuleOp module, const Target &target,
                              const CallGraph &calls) {
  for (func::FuncOp function :
       entriesOf(module, calls, options.inputs.function)) {
    Demand rough = roughDemand(function, calls);
    if (std::optional<Demand> traced =
            leastDemand(function, target, calls, inSoftware)) {
      if (traced->isWhole)
        rough = *traced;
      rough.chain = traced->chain;
      least.push_back(std::move(*traced));
    }
    for (Varied &unit : units)
      unit.operations += rough.operations.lookup(unit.name);
    likely.push_back(std::move(rough));
  }
}

/// 1, 2, 3, 4, 6, 8, 12, ...: each at most half as large again as the last.
static int64_t nextCount(int64_t count) {
  return count + std::max<int64_t>(1, llvm::bit_floor(uint64_t(count)) / 2);
}

void DeviceSpace::listChoices(ModuleOp module) {
  // What others hold along with their own unit cannot be in a region.
  llvm::StringSet<> held;
  module.walk([&](Operation *op) {
    held.insert_range(getStrings(op->getDiscardableAttr(attr::uses)));
    if (op->getParentOp() == base)
      held.insert_range(getStrings(op->getAttr("uses")));
  });
  for (Varied &unit : units) {
    unit.choices = {1};
    if (options.mostRegions > 0 &&
        (unit.op.getRegionAttr() ||
         (options.loadTime && unit.op.getLatency() > 0 &&
          !unit.op.getTransfer() && !held.contains(unit.name))))
      unit.choices.push_back(Device::inRegions);
    for (int64_t count = 2; count < options.mostInstances;
         count = nextCount(count))
      unit.choices.push_back(count);
    if (options.mostInstances > 1)
      unit.choices.push_back(options.mostInstances);
  }
}

/// Takes choices from the units with the least work to each instance, until
/// the devices can be listed.
void DeviceSpace::narrowChoices() {
  auto size = [&] {
    auto product = double(std::max<int64_t>(options.mostRegions, 1));
    for (const Varied &unit : units)
      product *= double(unit.choices.size());
    return product;
  };
  auto needForLast = [](const Varied &unit) {
    return std::tuple(unit.choices.size() == 1, unit.choices.size() == 2,
                      unit.operations / double(unit.choices.back() + 1));
  };
  if (size() > mostDevices)
    notes.emplace_back("There are too many devices to list, so the units with "
                       "the least work are varied less.");
  while (size() > mostDevices)
    llvm::min_element(units, [&](const Varied &a, const Varied &b) {
      return needForLast(a) < needForLast(b);
    })->choices.pop_back();
}

void DeviceSpace::listDevices() {
  Device written;
  for (Varied &unit : units)
    written.counts.push_back(
        unit.op.getRegionAttr()
            ? Device::inRegions
            : unit.op.getCount().value_or(Device::unlimited));
  if (is_contained(written.counts, Device::inRegions))
    written.numRegions = std::ssize(regions);
  devices = {written};

  std::vector<Device> partial = {Device()};
  for (const Varied &unit : units) {
    std::vector<Device> longer;
    for (const Device &device : partial)
      for (int64_t choice : unit.choices)
        longer.emplace_back(device).counts.push_back(choice);
    partial = std::move(longer);
  }
  for (Device &device : partial) {
    // A unit that has regions to itself may as well be static.
    int64_t sharing = llvm::count(device.counts, Device::inRegions);
    if (sharing == 1)
      continue;
    for (device.numRegions = sharing ? 1 : 0;
         device.numRegions <= (sharing ? options.mostRegions : 0);
         ++device.numRegions)
      if (device != written)
        devices.push_back(device);
  }
}

llvm::StringSet<> DeviceSpace::variedUnits() const {
  llvm::StringSet<> names;
  for (const Varied &unit : units)
    names.insert(unit.name);
  return names;
}

double DeviceSpace::leastArea(const Device &device) const {
  Area area = {.memories = fixedArea};
  double largest = 0;
  for (auto [unit, count] : llvm::zip_equal(units, device.counts))
    if (count == Device::inRegions)
      raiseTo(largest, unit.area);
    else if (count != Device::unlimited)
      area.units += unit.area * double(count);
  for (int64_t index = 0; index < device.numRegions; ++index)
    area.regions += std::max(
        largest,
        regions.empty()
            ? 0
            : areaOf(regions[std::min(index, std::ssize(regions) - 1)]));
  return area.total();
}

/// The largest of: the chain of results; the work of each static unit; that of
/// the regions together; and a load, if they cannot hold all their units. The
/// optimiser may give operations to the processor, so that helps with each.
double DeviceSpace::cyclesFor(const Demand &demand,
                              const Device &device) const {
  double softwareRate = 1 / double(inSoftware);
  double cycles = demand.chain, inRegions = 0, toDropAUnit = INFINITY;
  int64_t sharing = 0;
  for (auto [unit, count] : llvm::zip_equal(units, device.counts)) {
    double operations = demand.operations.lookup(unit.name);
    if (count != Device::inRegions) {
      raiseTo(cycles, operations / (double(count) / unit.feed + softwareRate));
    } else if (operations > 0) {
      ++sharing;
      inRegions += operations;
      lowerTo(toDropAUnit, operations * double(inSoftware));
    }
  }
  raiseTo(cycles, inRegions / (double(device.numRegions) + softwareRate));
  if (sharing > device.numRegions)
    raiseTo(cycles, std::min(double(quickestLoad), toDropAUnit));
  return cycles;
}

Time DeviceSpace::leastCycles(const Device &device) const {
  Time cycles = 0;
  for (const Demand &demand : least)
    cycles += Time(cyclesFor(demand, device));
  return cycles;
}

double DeviceSpace::guessCycles(const Device &device) const {
  double cycles = 1;
  for (const Demand &demand : likely)
    cycles += cyclesFor(demand, device);
  return cycles;
}

std::optional<double> DeviceSpace::guessSaving(const Device &device,
                                               const Device &other) const {
  if (other.numRegions > 0 && device.numRegions > other.numRegions)
    return std::nullopt;
  double saving = 0;
  for (auto [unit, count, otherCount] :
       llvm::zip_equal(units, device.counts, other.counts)) {
    if (otherCount == Device::inRegions && count != Device::inRegions)
      return std::nullopt;
    auto ours = double(count == Device::inRegions ? device.numRegions : count);
    auto theirs =
        double(otherCount == Device::inRegions ? other.numRegions : otherCount);
    if (ours > theirs)
      saving += unit.operations * unit.feed * (1 / theirs - 1 / ours);
  }
  return saving;
}

double DeviceSpace::guessLeastSaving(const Device &device) const {
  double saving = INFINITY;
  for (auto [unit, count] : llvm::zip_equal(units, device.counts))
    if (count > 1)
      lowerTo(saving,
              unit.operations * unit.feed / double(count) / double(count - 1));
  return saving;
}
