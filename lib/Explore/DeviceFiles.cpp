//===- DeviceFiles.cpp - Writes the target file of a device ---------------===//

#include "Explore/DeviceSpace.h"

#include "Dialect/Attributes.h"
#include "takt/Report/Report.h"

#include "mlir/IR/Builders.h"

using namespace mlir;
using namespace takt;

/// `stem`, with a number if a part of `target` has that name.
static StringAttr freshName(TargetOp target, StringRef stem) {
  for (unsigned number = 1;; ++number) {
    auto name = StringAttr::get(
        target.getContext(),
        number == 1 ? stem.str() : stem.str() + "-" + llvm::utostr(number));
    if (llvm::none_of(*target.getBody(), [&](Operation &part) {
          return part.getAttr("name") == name;
        }))
      return name;
  }
}

template <typename Part>
static Part addPart(TargetOp target, StringRef stem) {
  OperationState state(target.getLoc(), Part::getOperationName());
  state.addAttribute("name", freshName(target, stem));
  return cast<Part>(OpBuilder::atBlockBegin(target.getBody()).create(state));
}

/// Leaves `variant` with `count` regions: the first of its own, and then copies
/// of the last. Returns the `region` of a unit that may be in any of them.
Attribute DeviceSpace::buildRegions(TargetOp variant, int64_t count) const {
  Builder builder(variant.getContext());
  SmallVector<RegionOp> kept(variant.getOps<RegionOp>());
  while (std::ssize(kept) > count)
    kept.pop_back_val().erase();
  if (count == 0)
    return nullptr;
  if (kept.empty()) {
    kept.push_back(addPart<RegionOp>(variant, "region"));
    kept.back().setLoadAttr(
        makeNumber(builder.getContext(), *options.loadTime));
  }
  // A chip has one configuration port, however many regions it is cut into.
  if (std::ssize(kept) < count && getStrings(kept.back().getUsesAttr()).empty())
    kept.back().setUsesAttr(builder.getArrayAttr(
        addPart<ResourceOp>(variant, "configuration-port").getNameAttr()));
  while (std::ssize(kept) < count) {
    StringAttr name = freshName(variant, "region");
    OpBuilder after(builder.getContext());
    after.setInsertionPointAfter(kept.back());
    kept.push_back(cast<RegionOp>(after.clone(*kept.back())));
    kept.back().setNameAttr(name);
  }
  SmallVector<Attribute> names;
  for (RegionOp region : kept)
    names.push_back(region.getNameAttr());
  return count == 1 ? names.front() : builder.getArrayAttr(names);
}

OwningOpRef<TargetOp> DeviceSpace::build(const Device &device) const {
  TargetOp variant = TargetOp(base).clone();
  Attribute anyRegion = buildRegions(variant, device.numRegions);
  llvm::StringMap<int64_t> counts;
  for (auto [unit, count] : llvm::zip_equal(units, device.counts))
    counts[unit.name] = count;
  for (UnitOp unit : variant.getOps<UnitOp>()) {
    if (!counts.contains(unit.getName()) && !unit.getRegionAttr())
      continue;
    // A unit of a region that the kernel does not use becomes static, since the
    // region may be gone. It is not built, and takes no area.
    int64_t count = counts.try_emplace(unit.getName(), 1).first->second;
    if (count == Device::inRegions) {
      unit.removeCountAttr();
      unit->setAttr(unit.getRegionAttrName(), anyRegion);
    } else {
      unit.setCountAttr(makeNumber(unit.getContext(), count));
      unit.removeRegionAttr();
      unit.removeLoadAttr();
      unit->removeAttr("load_from");
    }
  }
  // A static unit is never replaced.
  for (UnitOp unit : variant.getOps<UnitOp>())
    if (DictionaryAttr pairs = unit.getLoadFrom())
      unit->setAttr(
          "load_from",
          DictionaryAttr::get(unit.getContext(),
                              llvm::filter_to_vector(
                                  pairs.getValue(), [&](NamedAttribute pair) {
                                    return counts.at(pair.getName()) ==
                                           Device::inRegions;
                                  })));
  return variant;
}

Point DeviceSpace::describe(size_t number) const {
  const Device &device = devices[number];
  SmallVector<std::string> parts, sharing;
  for (auto [unit, count] : llvm::zip_equal(units, device.counts))
    if (count == Device::inRegions)
      sharing.push_back(unit.name);
    else
      parts.push_back(
          (count == Device::unlimited ? "any" : std::to_string(count)) + " " +
          unit.name);
  if (!sharing.empty())
    parts.push_back(llvm::join(sharing, " | ") + " in " +
                    countOf(device.numRegions, "region"));
  Point point;
  point.device = llvm::join(parts, ", ");
  point.hasRegions = !sharing.empty();
  if (number == 0)
    point.device += parts.empty() ? "as written" : " (as written)";
  OwningOpRef<TargetOp> variant =
      number == 0 ? OwningOpRef<TargetOp>(TargetOp(base).clone())
                  : build(device);
  llvm::raw_string_ostream os(point.target);
  variant.get()->print(os, OpPrintingFlags().assumeVerified().useLocalScope());
  os << '\n';
  return point;
}
