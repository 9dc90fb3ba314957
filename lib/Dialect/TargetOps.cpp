//===- TargetOps.cpp - Checks the description of a device -----------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Capacity.h"
#include "Dialect/OpKinds.h"
#include "Model/Spelling.h"

#include "mlir/IR/OpImplementation.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Regex.h"

using namespace mlir;
using namespace takt;

using Parts = llvm::MapVector<StringRef, Operation *>;

/// The same limit as on the numbers in Takt.td.
static constexpr int64_t largestNumber = 1'000'000'000;

SmallVector<StringRef> UnitOp::getRegionNames() {
  Attribute names = getRegionAttr();
  if (auto one = dyn_cast_or_null<StringAttr>(names))
    return {one.getValue()};
  return getStrings(names);
}

SmallVector<StringRef> UnitOp::getCalls() {
  return getStrings((*this)->getDiscardableAttr("calls"));
}

ParseResult UnitOp::parse(OpAsmParser &parser, OperationState &result) {
  auto &properties = result.getOrAddProperties<Properties>();
  if (parser.parseAttribute(properties.name, parser.getBuilder().getNoneType()))
    return failure();
  SMLoc location = parser.getCurrentLocation();
  if (parser.parseOptionalAttrDict(result.attributes))
    return failure();
  if (result.attributes.get("calls") && !result.attributes.get("ops"))
    properties.ops = parser.getBuilder().getArrayAttr({});
  return verifyInherentAttrs(result.name, result.attributes, [&] {
    return parser.emitError(location) << "'" << getOperationName() << "' op ";
  });
}

void UnitOp::print(OpAsmPrinter &printer) {
  SmallVector<StringRef> elided = {"name"};
  if (getOps().empty() && (*this)->hasAttr("calls"))
    elided.push_back("ops");
  printer << ' ';
  printer.printAttributeWithoutType(getNameAttr());
  printer.printOptionalAttrDict((*this)->getAttrDictionary().getValue(),
                                elided);
}

static InFlightDiagnostic unitError(UnitOp unit) {
  return emitError(unit.getLoc()) << "unit '" << unit.getName() << "': ";
}

static LogicalResult checkLoading(UnitOp unit) {
  SmallVector<StringRef> regions = unit.getRegionNames();
  int64_t instances = std::ssize(regions);
  for (StringRef name : {"load", "load_from"})
    if (unit->getAttr(name) && regions.empty())
      return unitError(unit) << "'" << name << "' needs a 'region'";
  for (StringRef name : regions)
    if (count(regions, name) > 1)
      return unitError(unit) << "it lists the region '" << name << "' twice";
  if (instances > 0 && unit.getCount().value_or(instances) != instances)
    return unitError(unit) << "a region holds one instance of a unit";
  if (instances > 1 && unit.getTransfer().value_or(0) > 0)
    return unitError(unit) << "a 'transfer' between regions is not supported";
  DictionaryAttr pairs = unit.getLoadFrom();
  if (unit->hasAttr("load_from") &&
      !(pairs && llvm::all_of(pairs, [](NamedAttribute pair) {
          return isWholeNumber(pair.getValue(), 1, largestNumber);
        })))
    return unitError(unit) << "'load_from' takes a whole number from 1 to 10^9 "
                              "for each unit, as in {add = 200}";
  return success();
}

LogicalResult UnitOp::verify() {
  auto error = [&] { return unitError(*this); };
  for (Attribute type :
       getTypesAttr() ? getTypesAttr().getValue() : ArrayRef<Attribute>()) {
    auto word = dyn_cast<StringAttr>(type);
    if (!isa<TypeAttr>(type) &&
        !(word && (word == "integer" || word == "float")))
      return error() << "'types' takes types such as f32, \"integer\" or "
                        "\"float\", but not "
                     << type;
  }
  if ((*this)->hasAttr("module") &&
      !(getModule() &&
        llvm::Regex("^[A-Za-z_][A-Za-z0-9_]*$").match(getModule())))
    return error() << "'module' must be a string with a SystemVerilog "
                      "identifier";
  if (Attribute calls = (*this)->getDiscardableAttr("calls");
      calls &&
      !(isa<ArrayAttr>(calls) &&
        llvm::all_of(cast<ArrayAttr>(calls), llvm::IsaPred<StringAttr>)))
    return error() << "'calls' takes the names of declarations, as in [\"f\"]";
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
  if (failed(checkLoading(*this)))
    return failure();
  if (getTransfer().value_or(0) > 0 && !getCount())
    return error() << "'transfer' needs a 'count'";
  return success();
}

/// The attributes in nanoseconds that are no arguments of `op`.
static SmallVector<StringRef> delayNamesOf(Operation *op) {
  if (isa<TargetOp>(op))
    return {"mux_delay"};
  if (isa<UnitOp>(op))
    return {"output_delay", "delay_per_bit"};
  if (isa<MemoryOp>(op))
    return {"input_delay", "output_delay"};
  return {};
}

/// A misspelt attribute would otherwise be kept, and ignored.
static LogicalResult checkAttributeNames(Operation *op) {
  SmallVector<StringRef> known;
  for (StringAttr name : op->getRegisteredInfo()->getAttributeNames())
    known.push_back(name);
  if (isa<UnitOp, MemoryOp, RegionOp>(op))
    known.push_back("area");
  if (isa<TargetOp>(op))
    known.append({"capacity", "register_area", "clock_uncertainty", "numbers"});
  if (isa<UnitOp>(op))
    known.append({"load_from", "calls", "module"});
  if (isa<MemoryOp>(op))
    known.append({"spare", "read_only", "write_only"});
  append_range(known, delayNamesOf(op));
  if (isa<TargetOp>(op))
    known.append({"control_cycles", "lut_inputs"});
  for (NamedAttribute attribute : op->getDiscardableAttrs())
    if (StringRef name = attribute.getName();
        !name.contains('.') && !is_contained(known, name))
      return emitError(op->getLoc()) << unknownName("attribute", name, known);
  return success();
}

static LogicalResult checkSizes(Operation *part) {
  for (StringRef name : {"area", "register_area"})
    if (Attribute area = part->getDiscardableAttr(name); area && !getArea(area))
      return emitError(part->getLoc())
             << "'" << name
             << "' must be a number that is not negative, but is " << area;
  for (StringRef name : {"spare", "control_cycles", "lut_inputs"})
    if (Attribute number = part->getDiscardableAttr(name);
        number && !isWholeNumber(number, 0, largestNumber))
      return emitError(part->getLoc())
             << "'" << name
             << "' must be a whole number from 0 to 10^9, but is " << number;
  for (StringRef name : delayNamesOf(part))
    if (Attribute delay = part->getDiscardableAttr(name);
        delay && !getPicoseconds(delay))
      return emitError(part->getLoc())
             << "'" << name << "' must be nanoseconds, from 0 to 10^9, but is "
             << delay;
  return success();
}

static LogicalResult checkMemory(MemoryOp memory) {
  auto error = [&] {
    return emitError(memory.getLoc())
           << "memory '" << memory.getName() << "': ";
  };
  for (StringRef name : {"read_only", "write_only"}) {
    Attribute ports = memory->getDiscardableAttr(name);
    if (ports && !isWholeNumber(ports, 0, memory.getPorts() - 1))
      return error() << "'" << name
                     << "' must be a whole number below 'ports', which counts "
                        "all ports, but is "
                     << ports;
  }
  int64_t oneWay = memory.getReadOnly() + memory.getWriteOnly();
  if (oneWay > memory.getPorts())
    return error() << "'read_only' and 'write_only' together exceed 'ports'";
  if (oneWay > 0 && (memory.getShared() || memory.getWidth()))
    return error() << "'read_only' and 'write_only' are not supported with "
                      "'shared' or 'width'";
  if (memory.getSpare() &&
      memory != *memory->getBlock()->getOps<MemoryOp>().begin())
    return error() << "only the first memory takes 'spare', since the "
                      "optimiser's buffers go there";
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

static LogicalResult checkRegionsOf(UnitOp unit, const Parts &parts) {
  SmallVector<StringRef> regions = unit.getRegionNames();
  for (StringRef name : regions)
    if (failed(checkReference(unit, "region", name, parts,
                              llvm::IsaPred<RegionOp>)))
      return failure();
  if (!unit.getLoadFrom())
    return success();
  for (NamedAttribute pair : unit.getLoadFrom()) {
    StringRef name = pair.getName();
    if (name == unit.getName())
      return unitError(unit) << "'load_from' names the unit itself";
    if (failed(
            checkReference(unit, "unit", name, parts, llvm::IsaPred<UnitOp>)))
      return failure();
    if (none_of(cast<UnitOp>(parts.lookup(name)).getRegionNames(),
                [&](StringRef other) { return is_contained(regions, other); }))
      return unitError(unit) << "'load_from' names '" << name
                             << "', which shares no region with it";
  }
  return success();
}

static LogicalResult checkReferences(Operation *op, const Parts &parts) {
  for (StringRef name : getStrings(op->getAttr("uses")))
    if (failed(checkReference(op, "resource", name, parts, canBeHeld)))
      return failure();
  if (auto unit = dyn_cast<UnitOp>(op))
    return checkRegionsOf(unit, parts);
  if (isa<RoutineOp>(op) &&
      none_of(make_second_range(parts), llvm::IsaPred<ProcessorOp>))
    return emitError(op->getLoc()) << "a routine needs a 'takt.processor'";
  return success();
}

LogicalResult TargetOp::verifyRegions() {
  if (failed(checkAttributeNames(*this)) || failed(checkSizes(*this)) ||
      failed(checkCapacity(*this)))
    return failure();
  if (getClockPeriod() == 0)
    return mlir::emitError(getLoc()) << "'clock_period' must be above zero";
  if ((*this)->hasAttr("clock_uncertainty") &&
      !(getClockUncertainty() && getClockUncertainty() < getClockPeriod()))
    return mlir::emitError(getLoc())
           << "'clock_uncertainty' must be nanoseconds, less than a "
              "'clock_period'";
  if (Attribute numbers = (*this)->getDiscardableAttr("numbers");
      numbers && !isLogarithmic() &&
      numbers != StringAttr::get(getContext(), "ieee"))
    return mlir::emitError(getLoc())
           << R"('numbers' must be "ieee" or "lns32", but is )" << numbers;
  Parts parts;
  bool hasProcessor = false;
  for (Operation &op : *getBody()) {
    if (!isa<UnitOp, MemoryOp, ResourceOp, ProcessorOp, RoutineOp, RegionOp>(
            op))
      return mlir::emitError(op.getLoc())
             << "'" << op.getName() << "' is no part of a target";
    if (failed(checkAttributeNames(&op)) || failed(checkSizes(&op)) ||
        (isa<MemoryOp>(op) && failed(checkMemory(cast<MemoryOp>(op)))))
      return failure();
    if (isa<ProcessorOp>(op) && std::exchange(hasProcessor, true))
      return mlir::emitError(op.getLoc())
             << "a target with more than one processor is not supported";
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
