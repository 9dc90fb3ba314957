//===- AreaModel.cpp - What a scheduled kernel takes of a chip ------------===//

#include "Explore/AreaModel.h"

#include "Dialect/Attributes.h"
#include "Dialect/Capacity.h"
#include "Dialect/Nests.h"
#include "Dialect/Partition.h"
#include "Dialect/ProgramSchedule.h"
#include "Explore/Demand.h"
#include "Model/Arithmetic.h"
#include "RTL/Design.h"
#include "Target/Reservations.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

#include <cmath>

using namespace mlir;
using namespace takt;

double Area::total() const {
  constexpr double thousand = 1000;
  return std::round((units + regions + memories + registers + multiplexers) *
                    thousand) /
         thousand;
}

double takt::areaOf(Operation *part) {
  return getArea(part->getAttr("area")).value_or(0);
}

llvm::StringSet<> takt::unitsIssuedOn(ModuleOp module) {
  llvm::StringSet<> names;
  module.walk([&](IssueOp issue) { names.insert(issue.getUnit()); });
  return names;
}

//===----------------------------------------------------------------------===//
// Memories
//===----------------------------------------------------------------------===//

namespace {
/// The memrefs that exist at one place of the program.
class Storage {
public:
  explicit Storage(const Target &target) : target(&target) {}

  /// `key` tells it from other memrefs, and `marks` are its attributes, or
  /// null. A `sign` of -1 frees it.
  void add(const void *key, Type type, DictionaryAttr marks, int sign = 1);

  /// Of the blocks of memory and the registers that hold them.
  double area = 0;

private:
  const Target *target;
  /// By memory and part.
  DenseMap<std::pair<const void *, int64_t>, double> bitsHeld;
};
} // namespace

void Storage::add(const void *key, Type type, DictionaryAttr marks, int sign) {
  // The data bits of a block RAM, on Virtex-II and on the 7 series alike.
  constexpr double bitsPerBlock = 2048 * 8;
  // The flip-flops that take the area of one, by the weights of xc7z020.
  constexpr double flipFlopsPerBlock = 400;
  auto memref = dyn_cast<BaseMemRefType>(type);
  if (!memref)
    return;
  auto mark = [&](StringRef name) {
    return marks ? marks.get(name) : Attribute();
  };
  MemoryOp kind = target->memoryNamed(mark(attr::memory));
  if (kind.getShared())
    key = kind.getOperation();
  else if (Attribute bank = mark(attr::bank))
    key = bank.getAsOpaquePointer();
  auto bits = double(bitsOf(memref.getElementType()));
  auto hold = [&](int64_t part, double elements) {
    double &held = bitsHeld[{key, part}];
    double before = std::ceil(held / bitsPerBlock);
    held += sign * bits * elements;
    area += (std::ceil(held / bitsPerBlock) - before) * areaOf(kind);
  };
  std::optional<Partition> partition =
      Partition::of(mark(attr::partition), type);
  if (!partition || kind.getShared()) {
    double elements = 1;
    for (int64_t size :
         memref.hasRank() ? memref.getShape() : ArrayRef<int64_t>())
      elements *= ShapedType::isDynamic(size) ? 1 : double(size);
    return hold(0, elements);
  }
  for (int64_t part : llvm::seq(partition->numParts())) {
    auto elements = double(partition->elementsIn(part));
    if (partition->isRegister(part))
      area += sign * bits * elements / flipFlopsPerBlock * areaOf(kind);
    else
      hold(part, elements);
  }
}

/// Returns `storage` as it is when `function` has allocated the most.
static Storage atFullest(func::FuncOp function, Storage storage) {
  Storage fullest = storage;
  DenseSet<Operation *> live;
  auto add = [&](Operation *allocation, int sign) {
    storage.add(allocation, allocation->getResult(0).getType(),
                allocation->getDiscardableAttrDictionary(), sign);
  };
  function.walk([&](Operation *op) {
    if (isa<memref::AllocOp, memref::AllocaOp>(op)) {
      live.insert(op);
      add(op, 1);
    } else if (auto release = dyn_cast<memref::DeallocOp>(op)) {
      Operation *allocation = release.getMemref().getDefiningOp();
      if (live.contains(allocation) &&
          allocation->getBlock() == op->getBlock() && live.erase(allocation))
        add(allocation, -1);
    }
    if (storage.area > fullest.area)
      fullest = storage;
  });
  return fullest;
}

double takt::memoryArea(ModuleOp module, const CallGraph &calls,
                        bool countsAllocations) {
  Target target(targetOf(module));
  if (!target.hasMemory())
    return 0;
  Storage storage(target);
  module.walk([&](memref::GlobalOp global) {
    storage.add(global, global.getType(),
                global->getDiscardableAttrDictionary());
  });
  for (func::FuncOp function : entriesOf(module, calls))
    for (BlockArgument argument : function.getArguments())
      storage.add(argument.getAsOpaquePointer(), argument.getType(),
                  function.getArgAttrDict(argument.getArgNumber()));
  if (countsAllocations)
    for (func::FuncOp function : calls.functions)
      storage = atFullest(function, storage);
  return storage.area;
}

//===----------------------------------------------------------------------===//
// Units and regions
//===----------------------------------------------------------------------===//

/// The instances of a unit without a limit that `holder` needs. What runs in
/// turn shares them, and loops that overlap do not.
static int64_t instancesIn(Operation *holder, StringRef unit,
                           const Target &target,
                           DenseMap<Operation *, int64_t> &ofFunction,
                           const CallGraph &calls) {
  if (func::FuncOp callee = calls.calleeOf(holder))
    return ofFunction.lookup(callee);
  int64_t most = 0;
  for (Region &region : holder->getRegions()) {
    if (region.empty())
      continue;
    raiseTo(most,
            mostInUse(unit, region.front(), ProgramSchedule::stored(), target));
    if (BodySchedule::of(holder).interval)
      continue;
    int64_t group = 0;
    for (Operation &op : region.front())
      if (target.pausesBlock(&op)) {
        group = (joinsGroup(&op) ? group : 0) +
                instancesIn(&op, unit, target, ofFunction, calls);
        raiseTo(most, group);
      }
  }
  return most;
}

static int64_t instancesUsed(StringRef unit, const Target &target,
                             const CallGraph &calls) {
  DenseMap<Operation *, int64_t> ofFunction;
  int64_t most = 0, ofStreams = 0;
  for (const std::vector<func::FuncOp> &wave : calls.waves)
    for (func::FuncOp function : wave) {
      int64_t own = instancesIn(function, unit, target, ofFunction, calls);
      ofFunction[function] = own;
      raiseTo(most, isStream(function) ? ofStreams += own : own);
    }
  return most;
}

/// The stages of a unit are part of that unit's area. One bit of one input of a
/// multiplexer is half a LUT, which is also what the targets give a flip-flop.
static void measureDesigns(ModuleOp module, const Target &target,
                           const CallGraph &calls, Point &point) {
  double each = getArea(targetOf(module)->getAttr("register_area")).value_or(0);
  if (each == 0 && !Capacity::of(targetOf(module)).limitsAnything())
    return;
  rtl::UnitCache units;
  for (func::FuncOp function : entriesOf(module, calls)) {
    std::unique_ptr<rtl::Design> design =
        rtl::surveyDesign(function, target, units);
    if (!design)
      continue;
    point.area.registers +=
        each * double(design->registers.values + design->registers.control);
    point.area.multiplexers += each * double(design->estimate.multiplexerBits);
    if (point.excess.empty() && !design->excesses.empty())
      point.excess = design->excesses.front();
  }
}

void takt::measureArea(ModuleOp module, const Target &target,
                       const CallGraph &calls, const llvm::StringSet<> &built,
                       Point &point) {
  llvm::StringSet<> used = unitsIssuedOn(module);
  module.walk(
      [&](IssueOp issue) { used.insert_range(target.timingOf(issue).extras); });
  Area &area = point.area = {};
  llvm::StringMap<double> largest;
  for (UnitOp unit : targetOf(module).getOps<UnitOp>()) {
    if (!used.contains(unit.getName()) && !built.contains(unit.getName()))
      continue;
    for (StringRef region : unit.getRegionNames())
      raiseTo(largest[region], areaOf(unit));
    if (!unit.getRegionAttr())
      area.units += areaOf(unit) *
                    double(unit.getCount()
                               ? *unit.getCount()
                               : instancesUsed(unit.getName(), target, calls));
  }
  for (RegionOp region : targetOf(module).getOps<RegionOp>())
    if (largest.contains(region.getName()))
      area.regions += std::max(areaOf(region), largest[region.getName()]);
  area.memories = memoryArea(module, calls, /*countsAllocations=*/true);
  measureDesigns(module, target, calls, point);
}
