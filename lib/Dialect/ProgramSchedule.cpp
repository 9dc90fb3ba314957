//===- ProgramSchedule.cpp - The schedule of some IR, as a value ----------===//

#include "Dialect/ProgramSchedule.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/OpKinds.h"

#include "mlir/IR/Builders.h"

using namespace mlir;
using namespace takt;

static constexpr std::pair<StringLiteral,
                           std::optional<int64_t> BodySchedule::*>
    bodyNumbers[] = {{attr::length, &BodySchedule::length},
                     {attr::bound, &BodySchedule::bound},
                     {attr::cycles, &BodySchedule::cycles},
                     {attr::lateWork, &BodySchedule::lateWork},
                     {attr::ii, &BodySchedule::interval},
                     {attr::iiBound, &BodySchedule::intervalBound},
                     {attr::pitch, &BodySchedule::pitch},
                     {attr::gap, &BodySchedule::gap},
                     {attr::early, &BodySchedule::early},
                     {attr::degeneracy, &BodySchedule::degeneracy}};

//===----------------------------------------------------------------------===//
// Reading
//===----------------------------------------------------------------------===//

OpSchedule OpSchedule::of(Operation *op) {
  OpSchedule read;
  for (NamedAttribute attribute : op->getRawDictionaryAttrs()) {
    StringRef name = attribute.getName();
    Attribute value = attribute.getValue();
    if (name == attr::start)
      read.start = getWholeNumber(value);
    else if (name == attr::instance)
      read.instance = getWholeNumber(value);
    else if (name == attr::ports)
      read.ports.assign(cast<DenseI64ArrayAttr>(value).asArrayRef());
    else if (name == attr::awaits)
      read.awaits = getStrings(value);
    else if (name == attr::holds)
      for (NamedAttribute held : cast<DictionaryAttr>(value))
        if (std::optional<int64_t> index = getWholeNumber(held.getValue()))
          read.holds.emplace_back(held.getName(), *index);
  }
  return read;
}

std::optional<int64_t> OpSchedule::instanceHeld(StringRef resource) const {
  for (auto [name, index] : holds)
    if (name == resource)
      return index;
  return std::nullopt;
}

static void readLoaded(Attribute value, BodySchedule &body) {
  if (auto unit = dyn_cast<StringAttr>(value))
    return body.loaded.push_back({StringRef(), unit.getValue()});
  for (NamedAttribute entry : cast<DictionaryAttr>(value))
    body.loaded.emplace_back(entry.getName(),
                             cast<StringAttr>(entry.getValue()));
}

BodySchedule BodySchedule::of(Operation *holder) {
  BodySchedule read;
  for (NamedAttribute attribute : holder->getRawDictionaryAttrs()) {
    StringRef name = attribute.getName();
    for (auto [number, field] : bodyNumbers)
      if (name == number)
        read.*field = getWholeNumber(attribute.getValue());
    if (name == attr::status)
      read.status = cast<StringAttr>(attribute.getValue()).getValue();
    else if (name == attr::beside)
      read.isBeside = true;
    else if (name == attr::loaded)
      readLoaded(attribute.getValue(), read);
  }
  return read;
}

bool takt::isPrefetch(Operation *op) {
  return isa<ReconfigureOp>(op) && op->getDiscardableAttr(attr::prefetch);
}

LoadSchedule LoadSchedule::of(ReconfigureOp load) {
  return {load.getLoc(),
          load.getUnit(),
          getString(load, attr::region),
          getString(load, attr::replaces),
          takt::isPrefetch(load),
          OpSchedule::of(load)};
}

const ProgramSchedule &ProgramSchedule::stored() {
  static const ProgramSchedule empty;
  return empty;
}

OpSchedule ProgramSchedule::of(Operation *op) const {
  const auto *planned = ops.find(op);
  return planned == ops.end() ? OpSchedule::of(op) : planned->second;
}

BodySchedule ProgramSchedule::bodyOf(Operation *holder) const {
  const auto *planned = bodies.find(holder);
  return planned == bodies.end() ? BodySchedule::of(holder) : planned->second;
}

SmallVector<LoadSchedule, 0> ProgramSchedule::loadsBefore(Operation *op) const {
  if (const auto *planned = loads.find(op); planned != loads.end())
    return planned->second;
  SmallVector<LoadSchedule, 0> read;
  if (isa<ReconfigureOp>(op))
    return read;
  while (auto load = dyn_cast_or_null<ReconfigureOp>(op = op->getPrevNode()))
    read.push_back(LoadSchedule::of(load));
  std::ranges::reverse(read);
  return read;
}

bool ProgramSchedule::hasLoads(Block &block) const {
  return any_of(block, [&](Operation &op) {
    return isa<ReconfigureOp>(op) || loads.contains(&op);
  });
}

Operation *ProgramSchedule::pipelinedLoopOf(Operation *op) const {
  for (; op && classify(op) == OpKind::For; op = innerLoopOf(op))
    if (BodySchedule body = bodyOf(op); !body.isFlattened())
      return body.interval ? op : nullptr;
  return nullptr;
}

bool ProgramSchedule::isPipelinedWhile(Operation *op) const {
  return classify(op) == OpKind::While && bodyOf(op).interval;
}

//===----------------------------------------------------------------------===//
// Writing
//===----------------------------------------------------------------------===//

void ProgramSchedule::reserve(size_t numOps) {
  // Growing by less than that would take quadratic time over many blocks.
  if (numOps > ops.size())
    ops.reserve(ops.size() + numOps);
}

namespace {
/// MLIR interns each name, number and dictionary, and never frees one. So this
/// looks up the common ones once, and sets an operation's attributes at once.
class ScheduleWriter {
public:
  explicit ScheduleWriter(MLIRContext *context)
      : builder(context), startName(builder.getStringAttr(attr::start)),
        instanceName(builder.getStringAttr(attr::instance)) {}

  void write(Operation *op, const OpSchedule &schedule);
  void write(Operation *holder, const BodySchedule &body);
  void insertBefore(Operation *op, const LoadSchedule &load);

private:
  Attribute loadedAttr(const BodySchedule &body);

  OpBuilder builder;
  StringAttr startName, instanceName;
  llvm::SmallDenseMap<int64_t, Attribute> instances;
};
} // namespace

void ScheduleWriter::write(Operation *op, const OpSchedule &schedule) {
  NamedAttrList attributes(op->getRawDictionaryAttrs());
  if (schedule.instance) {
    Attribute &number = instances[*schedule.instance];
    if (!number)
      number = builder.getI64IntegerAttr(*schedule.instance);
    attributes.set(instanceName, number);
  }
  if (schedule.start)
    attributes.set(startName, builder.getI64IntegerAttr(*schedule.start));
  if (!schedule.ports.empty())
    attributes.set(attr::ports, builder.getDenseI64ArrayAttr(schedule.ports));
  if (!schedule.awaits.empty())
    attributes.set(attr::awaits, builder.getStrArrayAttr(schedule.awaits));
  if (!schedule.holds.empty()) {
    NamedAttrList holds;
    for (auto [resource, index] : schedule.holds)
      holds.set(resource, builder.getI64IntegerAttr(index));
    attributes.set(attr::holds, holds.getDictionary(op->getContext()));
  }
  op->setDiscardableAttrs(attributes.getDictionary(op->getContext()));
}

Attribute ScheduleWriter::loadedAttr(const BodySchedule &body) {
  NamedAttrList units;
  for (auto [region, unit] : body.loaded) {
    if (region.empty())
      return builder.getStringAttr(unit);
    units.set(region, builder.getStringAttr(unit));
  }
  return units.getDictionary(builder.getContext());
}

void ScheduleWriter::write(Operation *holder, const BodySchedule &body) {
  NamedAttrList attributes(holder->getRawDictionaryAttrs());
  for (auto [name, field] : bodyNumbers)
    if (body.*field)
      attributes.set(name, builder.getI64IntegerAttr(*(body.*field)));
  if (body.status)
    attributes.set(attr::status, builder.getStringAttr(*body.status));
  if (body.isBeside)
    attributes.set(attr::beside, builder.getUnitAttr());
  if (!body.loaded.empty())
    attributes.set(attr::loaded, loadedAttr(body));
  holder->setDiscardableAttrs(attributes.getDictionary(holder->getContext()));
}

void ScheduleWriter::insertBefore(Operation *op, const LoadSchedule &load) {
  builder.setInsertionPoint(op);
  auto created = ReconfigureOp::create(builder, load.location, load.unit);
  if (load.region)
    setString(created, attr::region, *load.region);
  if (load.replaces)
    setString(created, attr::replaces, *load.replaces);
  if (load.isPrefetch)
    created->setDiscardableAttr(attr::prefetch, builder.getUnitAttr());
  write(created, load.placement);
}

void ProgramSchedule::write() const {
  // Whatever is planned lies in a body that is.
  if (bodies.empty())
    return;
  ScheduleWriter writer(bodies.front().first->getContext());
  for (const auto &[op, schedule] : ops)
    writer.write(op, schedule);
  for (const auto &[holder, body] : bodies)
    writer.write(holder, body);
  for (const auto &[op, before] : loads)
    for (const LoadSchedule &load : before)
      writer.insertBefore(op, load);
}
