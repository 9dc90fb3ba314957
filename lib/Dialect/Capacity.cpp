//===- Capacity.cpp - What a target says that its device holds ------------===//

#include "Dialect/Capacity.h"

#include "Model/Spelling.h"

using namespace mlir;
using namespace takt;

Capacity Capacity::of(TargetOp target) {
  auto entries = target->getAttrOfType<DictionaryAttr>("capacity");
  if (!entries)
    return {};
  auto number = [&](StringRef name) {
    return getWholeNumber(entries.get(name));
  };
  return {number("luts"), number("flip_flops"), number("dsps"),
          number("block_rams"), number("block_ram_bits")};
}

LogicalResult takt::checkCapacity(TargetOp target) {
  constexpr int64_t most = 1'000'000'000;
  const StringRef known[] = {"luts", "flip_flops", "dsps", "block_rams",
                             "block_ram_bits"};
  Attribute capacity = target->getDiscardableAttr("capacity");
  if (!capacity)
    return success();
  auto entries = dyn_cast<DictionaryAttr>(capacity);
  if (!entries)
    return emitError(target.getLoc())
           << "'capacity' takes a number for each resource, as in "
              "{luts = 53200, dsps = 220}, but is "
           << capacity;
  for (NamedAttribute entry : entries) {
    StringRef name = entry.getName();
    if (!is_contained(known, name))
      return emitError(target.getLoc())
             << "'capacity': " << unknownName("entry", name, known);
    int64_t least = name == "block_ram_bits" ? 1 : 0;
    if (!isWholeNumber(entry.getValue(), least, most))
      return emitError(target.getLoc())
             << "'capacity': '" << name << "' must be a whole number from "
             << least << " to 10^9, but is " << entry.getValue();
  }
  return success();
}
