//===- TargetOps.cpp - Checks the description of a device -----------------===//

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "Model/Spelling.h"

#include "llvm/ADT/MapVector.h"

using namespace mlir;
using namespace takt;

using Parts = llvm::MapVector<StringRef, Operation *>;

LogicalResult UnitOp::verify() {
  auto error = [&] {
    return mlir::emitError(getLoc()) << "unit '" << getName() << "': ";
  };
  for (Attribute type :
       getTypesAttr() ? getTypesAttr().getValue() : ArrayRef<Attribute>()) {
    auto word = dyn_cast<StringAttr>(type);
    if (!isa<TypeAttr>(type) &&
        !(word && (word == "integer" || word == "float")))
      return error() << "'types' takes types such as f32, \"integer\" or "
                        "\"float\", but not "
                     << type;
  }
  for (StringRef name : getStrings(getOps())) {
    auto [dialect, mnemonic] = name.split('.');
    if (mnemonic.empty())
      return error() << "'" << name
                     << "' lacks its dialect, as in 'arith.addf'";
    // Other dialects may not be loaded yet, and so cannot be checked.
    if (mnemonic == "*" || !is_contained({"arith", "math"}, dialect) ||
        RegisteredOperationName::lookup(name, getContext()))
      continue;
    SmallVector<StringRef> known;
    for (RegisteredOperationName one : getContext()->getRegisteredOperations())
      known.push_back(one.getStringRef());
    return error() << unknownName("operation", name, known);
  }
  if (getFeed().value_or(1) > std::max<int64_t>(getLatency(), 1))
    return error() << "'feed' must not exceed 'latency'";
  if (getRegion() && getCount().value_or(1) != 1)
    return error() << "a region holds one instance of a unit";
  if (getLoad() && !getRegion())
    return error() << "'load' needs a 'region'";
  if (getTransfer().value_or(0) > 0 && !getCount())
    return error() << "'transfer' needs a 'count'";
  return success();
}

/// A misspelt attribute would otherwise be kept, and ignored.
static LogicalResult checkAttributeNames(Operation *op) {
  for (NamedAttribute attribute : op->getDiscardableAttrs()) {
    if (attribute.getName().strref().contains('.'))
      continue;
    SmallVector<StringRef> known;
    for (StringAttr name : op->getRegisteredInfo()->getAttributeNames())
      known.push_back(name);
    return emitError(op->getLoc())
           << unknownName("attribute", attribute.getName(), known);
  }
  return success();
}

bool takt::canBeHeld(Operation *part) {
  if (auto memory = dyn_cast<MemoryOp>(part))
    return memory.getShared();
  if (auto unit = dyn_cast<UnitOp>(part))
    return unit.getCount() && !unit.getRegion();
  return isa<ResourceOp, ProcessorOp>(part);
}

static LogicalResult checkReference(Operation *op, StringRef kind,
                                    StringRef name, const Parts &parts,
                                    function_ref<bool(Operation *)> fits) {
  SmallVector<StringRef> known;
  for (auto [candidate, part] : parts)
    if (part != op && fits(part))
      known.push_back(candidate);
  if (is_contained(known, name))
    return success();
  return emitError(op->getLoc()) << unknownName(kind, name, known);
}

static LogicalResult checkReferences(Operation *op, const Parts &parts) {
  for (StringRef name : getStrings(op->getAttr("uses")))
    if (failed(checkReference(op, "resource", name, parts, canBeHeld)))
      return failure();
  if (auto unit = dyn_cast<UnitOp>(op); unit && unit.getRegion())
    return checkReference(op, "region", *unit.getRegion(), parts,
                          llvm::IsaPred<RegionOp>);
  if (isa<RoutineOp>(op) &&
      none_of(make_second_range(parts), llvm::IsaPred<ProcessorOp>))
    return emitError(op->getLoc()) << "a routine needs a 'takt.processor'";
  return success();
}

LogicalResult TargetOp::verifyRegions() {
  if (failed(checkAttributeNames(*this)))
    return failure();
  if (getClockPeriod() == 0)
    return mlir::emitError(getLoc()) << "'clock_period' must be above zero";
  Parts parts;
  DenseSet<OperationName> single;
  for (Operation &op : *getBody()) {
    bool onlyOne = isa<MemoryOp, ProcessorOp, RegionOp>(op);
    if (!onlyOne && !isa<UnitOp, ResourceOp, RoutineOp>(op))
      return mlir::emitError(op.getLoc())
             << "'" << op.getName() << "' is no part of a target";
    if (failed(checkAttributeNames(&op)))
      return failure();
    if (onlyOne && !single.insert(op.getName()).second)
      return mlir::emitError(op.getLoc())
             << "a target with more than one " << op.getName().stripDialect()
             << " is not supported";
    StringRef name = op.getAttrOfType<StringAttr>("name");
    if (name.empty())
      return mlir::emitError(op.getLoc()) << "a part needs a name";
    if (!parts.insert({name, &op}).second)
      return mlir::emitError(op.getLoc())
             << "the target already has a part '" << name << "'";
  }
  return success(all_of(*getBody(), [&](Operation &op) {
    return succeeded(checkReferences(&op, parts));
  }));
}
