//===- Target.cpp - What a device makes of each operation -----------------===//

#include "Target/Target.h"

#include "Dialect/Attributes.h"
#include "Dialect/Effects.h"
#include "Dialect/ProgramSchedule.h"
#include "Model/Arithmetic.h"
#include "Target/Steering.h"

#include "mlir/IR/Builders.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Interfaces/FunctionInterfaces.h"
#include "llvm/ADT/TypeSwitch.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace takt;

std::string takt::formatNanoseconds(int64_t picoseconds) {
  std::string digits = llvm::formatv("{0:F3}", double(picoseconds) / 1000);
  return StringRef(digits).rtrim('0').rtrim('.').str() + " ns";
}

bool takt::runsInSoftware(Operation *op) {
  Attribute mark = op->getDiscardableAttr(attr::software);
  return mark && mark != BoolAttr::get(op->getContext(), false);
}

/// MLIR takes some divisions for harmless, although they may divide by zero.
static bool mayTrap(Operation *op) {
  if (!llvm::is_contained({"arith.remsi", "arith.remui", "arith.floordivsi"},
                          op->getName().getStringRef()))
    return !isSpeculatable(op);
  APInt divisor;
  return !matchPattern(op->getOperand(1), m_ConstantInt(&divisor)) ||
         divisor.isZero() || divisor.isAllOnes();
}

IssueOp takt::issueOn(Operation *op, StringRef unit, Attribute details) {
  OpBuilder builder(op);
  bool ordered = !isMemoryEffectFree(op);
  auto issued = IssueOp::create(
      builder, op->getLoc(), op->getResultTypes(), op->getName().getStringRef(),
      op->getOperands(), unit, details, !ordered && mayTrap(op), ordered);
  issued->setDiscardableAttrs(op->getDiscardableAttrDictionary());
  op->replaceAllUsesWith(issued);
  op->erase();
  return issued;
}

Target::Target(TargetOp op) : op(op) {
  for (Operation &part : *op.getBody()) {
    parts[part.getAttrOfType<StringAttr>("name").getValue()] = &part;
    llvm::TypeSwitch<Operation *>(&part)
        .Case([&](UnitOp unit) { units.push_back(unit); })
        .Case([&](MemoryOp found) {
          hasSeveralMemories = bool(memory);
          memory = memory ? memory : found;
        })
        .Case([&](ProcessorOp found) { processor = found; })
        .Case([&](RegionOp found) { regions.push_back(found); });
  }
  for (UnitOp unit : units)
    for (StringRef region : unit.getRegionNames())
      unitRegions[unit.getName()].push_back(*findRegion(region));
  op->getParentOp()->walk<WalkOrder::PreOrder>([&](Operation *global) {
    if (global->getName().getStringRef() == "memref.global")
      globals[{global->getParentOp(), SymbolTable::getSymbolName(global)}] =
          global;
    return isa<FunctionOpInterface>(global) ? WalkResult::skip()
                                            : WalkResult::advance();
  });
  op->getParentOp()->walk<WalkOrder::PreOrder>([&](FunctionOpInterface callee) {
    if (auto routine =
            dyn_cast_or_null<RoutineOp>(parts.lookup(callee.getName()));
        routine && callee.isExternal())
      routines[callee.getName()] = routine;
    return WalkResult::skip();
  });
  readTimingModel();
}

static std::pair<Attribute, Attribute> functionAndUnitOf(IssueOp issue) {
  auto function = issue->getParentOfType<FunctionOpInterface>();
  return {function ? function.getNameAttr() : nullptr, issue.getUnitAttr()};
}

void Target::readTimingModel() {
  controlCycles =
      getWholeNumber(op->getDiscardableAttr("control_cycles")).value_or(0);
  muxDelay = getPicoseconds(op->getDiscardableAttr("mux_delay"));
  lutInputs = getWholeNumber(op->getDiscardableAttr("lut_inputs")).value_or(0);
  timesWholePaths = muxDelay.has_value();
  for (Operation &part : *op.getBody())
    for (StringRef name : {"input_delay", "output_delay", "delay_per_bit"})
      timesWholePaths |= delayOf(&part, name) > 0;
  if (muxDelay)
    op->getParentOp()->walk(
        [&](IssueOp issue) { ++sharers[functionAndUnitOf(issue)]; });
}

int64_t Target::sharersOf(IssueOp issue) const {
  return sharers.lookup(functionAndUnitOf(issue));
}

Time Target::steeringOf(Operation *timed) const {
  return controlCycles && Steering(timed, *this).atEnd ? controlCycles : 0;
}

bool takt::patternCovers(StringRef pattern, StringRef name) {
  return pattern.consume_back("*") ? name.starts_with(pattern)
                                   : name == pattern;
}

static bool typeMatches(Type type, ArrayAttr patterns) {
  if (!patterns || type.isInteger(1))
    return type.isIntOrIndexOrFloat();
  return llvm::any_of(patterns, [&](Attribute pattern) {
    if (auto word = dyn_cast<StringAttr>(pattern))
      return word == "float" ? isa<FloatType>(type) : type.isIntOrIndex();
    return cast<TypeAttr>(pattern).getValue() == type;
  });
}

static bool typesMatch(Operation *op, ArrayAttr patterns) {
  auto matches = [&](Type type) { return typeMatches(type, patterns); };
  return all_of(op->getOperandTypes(), matches) &&
         all_of(op->getResultTypes(), matches);
}

std::optional<StringRef> Target::findUnit(StringRef opName,
                                          Operation *typed) const {
  if (opName == "func.call") {
    for (UnitOp unit : units)
      if (is_contained(unit.getCalls(), calleeNameOf(typed)))
        return unit.getName();
    return std::nullopt;
  }
  auto nameMatches = [&](StringRef pattern) {
    return patternCovers(pattern, opName);
  };
  for (UnitOp unit : units)
    if (any_of(unit.getOps().getAsValueRange<StringAttr>(), nameMatches) &&
        typesMatch(typed, unit.getTypesAttr()) && !runsInSoftware(typed))
      return unit.getName();
  if (processor && (nameMatches("arith.*") || nameMatches("math.*")) &&
      typesMatch(typed, nullptr))
    return ProcessorOp(processor).getName();
  return std::nullopt;
}

bool Target::isProcessor(StringRef part) const {
  return isa_and_nonnull<ProcessorOp>(parts.lookup(part));
}

bool Target::isRoutineCall(Operation *call) const {
  return classify(call) == OpKind::Call &&
         routines.contains(calleeNameOf(call));
}

bool Target::hasSideEffects(Operation *effect) const {
  auto issue = dyn_cast<IssueOp>(effect);
  return issue ? issue.getOrdered() : isRoutineCall(effect);
}

bool Target::pausesBlock(Operation *nested) const {
  return nested->getNumRegions() > 0 ||
         (classify(nested) == OpKind::Call && !isRoutineCall(nested));
}

std::optional<int64_t> Target::countOf(StringRef part) const {
  return llvm::TypeSwitch<Operation *, std::optional<int64_t>>(parts.at(part))
      .Case([&](UnitOp unit) {
        return unit.getRegion() ? std::ssize(regionsOf(part)) : unit.getCount();
      })
      .Case([](MemoryOp ram) { return ram.getPorts(); })
      .Case([](ResourceOp resource) { return resource.getCount().value_or(1); })
      .Default([](Operation *) { return 1; });
}

std::optional<int64_t> Target::delayBudget() const {
  if (!clockPeriod())
    return std::nullopt;
  return *clockPeriod() - TargetOp(op).getClockUncertainty().value_or(0);
}

int64_t Target::spareBytes() const {
  constexpr int64_t unlessGiven = 16'384;
  return memory ? MemoryOp(memory).getSpare().value_or(unlessGiven) : 0;
}

std::optional<unsigned> Target::findRegion(StringRef name) const {
  const RegionOp *found = find(regions, parts.lookup(name));
  if (found == regions.end())
    return std::nullopt;
  return found - regions.begin();
}

ArrayRef<unsigned> Target::regionsOf(StringRef unit) const {
  auto found = unitRegions.find(unit);
  return found == unitRegions.end() ? ArrayRef<unsigned>() : found->second;
}

std::optional<unsigned> Target::regionOf(Operation *user) const {
  auto load = dyn_cast<ReconfigureOp>(user);
  return load ? regionOf(LoadSchedule::of(load))
              : regionOf(user, OpSchedule::of(user));
}

std::optional<unsigned> Target::regionOf(const LoadSchedule &load) const {
  return load.region ? findRegion(*load.region) : regionsOf(load.unit).front();
}

std::optional<unsigned> Target::regionOf(Operation *user,
                                         const OpSchedule &placement) const {
  auto issue = dyn_cast<IssueOp>(user);
  if (!issue)
    return std::nullopt;
  ArrayRef<unsigned> places = regionsOf(issue.getUnit());
  uint64_t instance = placement.instance.value_or(0);
  return instance < places.size() ? std::optional(places[instance])
                                  : std::nullopt;
}

SmallVector<StringRef> Target::loaders(unsigned region) const {
  SmallVector<StringRef> held =
      getStrings(RegionOp(regions[region]).getUsesAttr());
  sort(held);
  held.erase(llvm::unique(held), held.end());
  return held;
}

Time Target::loadTime(StringRef unit, unsigned region,
                      StringRef replaced) const {
  auto loaded = cast<UnitOp>(parts.at(unit));
  Time usual = loaded.getLoad().value_or(RegionOp(regions[region]).getLoad());
  DictionaryAttr pairs = loaded.getLoadFrom();
  if (!pairs)
    return usual;
  if (!replaced.empty())
    return getWholeNumber(pairs.get(replaced)).value_or(usual);
  Time most = 0;
  for (UnitOp other : units)
    if (other != loaded && is_contained(regionsOf(other.getName()), region))
      raiseTo(most, loadTime(unit, region, other.getName()));
  return most ? most : usual;
}

SmallVector<StringRef> Target::loadedAt(Operation *function) const {
  SmallVector<StringRef> contents(numRegions());
  for (auto [region, unit] : BodySchedule::of(function).loaded)
    contents[region.empty() ? regionsOf(unit).front() : *findRegion(region)] =
        unit;
  return contents;
}

Timing Target::unitTiming(StringRef part) const {
  Timing timing;
  timing.part = part;
  auto unit = dyn_cast<UnitOp>(parts.at(part));
  if (!unit) {
    timing.duration = timing.latency = ProcessorOp(processor).getLatency();
    return timing;
  }
  timing.extras = getStrings(unit.getUsesAttr());
  timing.duration = unit.getFeed().value_or(1);
  timing.latency = unit.getLatency();
  timing.delay = unit.getDelay().value_or(0);
  timing.outputDelay = delayOf(unit, "output_delay");
  timing.transfer = unit.getTransfer().value_or(0);
  timing.inRegion = unit.getRegion().has_value();
  return timing;
}

int64_t takt::bitsOf(Type type) {
  constexpr int64_t wordBits = 32;
  if (auto vector = dyn_cast<VectorType>(type))
    return vector.getNumElements() * bitsOf(vector.getElementType());
  if (auto complex = dyn_cast<ComplexType>(type))
    return 2 * bitsOf(complex.getElementType());
  return type.isIntOrFloat() ? type.getIntOrFloatBitWidth() : wordBits;
}

Timing Target::accessTiming(Operation *access) const {
  MemoryOp ram = memoryOf(accessedMemRef(access));
  Timing timing;
  if (ram.getShared())
    timing.part = ram.getName();
  int64_t bits = std::max<int64_t>(
      1,
      bitsOf(
          cast<MemRefType>(accessedMemRef(access).getType()).getElementType()));
  timing.duration = ceilDiv(bits, ram.getWidth().value_or(bits));
  timing.latency = timing.duration - 1 +
                   (access->getNumResults() ? ram.getRead() : ram.getWrite());
  return timing;
}

Timing Target::timingOf(const LoadSchedule &load) const {
  unsigned region = *regionOf(load);
  Timing timing;
  timing.extras = loaders(region);
  timing.duration = timing.latency =
      loadTime(load.unit, region, load.replaces.value_or(""));
  return timing;
}

Timing Target::timingOf(Operation *timed) const {
  Timing timing;
  OpKind kind = classify(timed);
  if (kind == OpKind::Issue) {
    timing = unitTiming(cast<IssueOp>(timed).getUnit());
  } else if (kind == OpKind::Load || kind == OpKind::Store) {
    timing = accessTiming(timed);
  } else if (kind == OpKind::Reconfigure) {
    timing = timingOf(LoadSchedule::of(cast<ReconfigureOp>(timed)));
  } else if (isRoutineCall(timed)) {
    RoutineOp routine = routines.at(calleeNameOf(timed));
    timing.part = ProcessorOp(processor).getName();
    timing.extras = getStrings(routine.getUsesAttr());
    timing.duration = timing.latency = routine.getLatency();
  }
  if (timing.duration > 0)
    timing.steering = steeringOf(timed);
  append_range(timing.extras,
               getStrings(timed->getDiscardableAttr(attr::uses)));
  // Naming a thing twice, or naming the unit itself, holds it once.
  sort(timing.extras);
  timing.extras.erase(llvm::unique(timing.extras), timing.extras.end());
  llvm::erase(timing.extras, timing.part);
  return timing;
}
