//===- Holdings.cpp - The instances that a scheduled loop holds -----------===//

#include "Scheduling/Nests/Holdings.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Target/Arrays.h"

using namespace mlir;
using namespace takt;

/// An access may take another port in each part of its array.
static std::set<int64_t> instancesOf(Operation *op) {
  std::set<int64_t> instances;
  if (std::optional<int64_t> index = getNumber(op, attr::instance))
    instances.insert(*index);
  if (auto ports = op->getAttrOfType<DenseI64ArrayAttr>(attr::ports))
    instances.insert(ports.asArrayRef().begin(), ports.asArrayRef().end());
  return instances;
}

Holdings::Holdings(Operation *loop, const Target &target,
                   const Memories &memories)
    : target(&target) {
  loop->walk([&](Operation *op) {
    Timing timing = target.timingOf(op);
    if (timing.duration == 0)
      return;
    Time start = getNumber(op, attr::start).value_or(0);
    auto hold = [&](const HeldInstance &instance, bool isOwn) {
      Usage &usage =
          usages.try_emplace(instance, Usage{start, 0, {}}).first->second;
      lowerTo(usage.first, start);
      raiseTo(usage.end, start + timing.duration);
      usage.holders.emplace_back(op, isOwn);
    };
    bool takesPort = timing.part.empty() && !isa<ReconfigureOp>(op);
    for (int64_t index : instancesOf(op))
      hold(takesPort
               ? HeldInstance{"", memories.bankOf(accessedMemRef(op)), index,
                              target.memoryOf(accessedMemRef(op))
                                  .getName()
                                  .str()}
               : HeldInstance{timing.part.str(), 0, index},
           true);
    auto holds = op->getAttrOfType<DictionaryAttr>(attr::holds);
    for (StringRef extra : timing.extras)
      hold({extra.str(), 0,
            holds ? getWholeNumber(holds.get(extra)).value_or(0) : 0},
           false);
  });
}

void Holdings::takeIn(Obstacles &obstacles) const {
  for (const HeldInstance &instance : llvm::make_first_range(usages))
    obstacles.taken.insert(instance);
}

void Holdings::drainIn(Obstacles &obstacles) const {
  for (const auto &[instance, usage] : usages)
    obstacles.draining[instance] = usage.end;
}

static bool isFreeAt(const Obstacles &obstacles, const HeldInstance &instance,
                     Time cycle) {
  auto draining = obstacles.draining.find(instance);
  return !obstacles.taken.contains(instance) &&
         (draining == obstacles.draining.end() || draining->second <= cycle);
}

Operation *Holdings::findClash(const Obstacles &obstacles, Time wait) const {
  for (const auto &[instance, usage] : usages)
    if (!isFreeAt(obstacles, instance, wait + usage.first))
      return usage.holders.front().first;
  return nullptr;
}

/// Ports that only read or only write are not exchanged.
static int64_t alikePorts(const HeldInstance &port, const Target &target) {
  MemoryOp kind = target.memoryNamed(
      StringAttr::get(target.memoryNamed({}).getContext(), port.memory));
  return hasOneWayPorts(kind) ? 0 : kind.getPorts();
}

/// What is free for an early use is free for a later one too. So if the
/// earliest chooses first, any choice will do, and it keeps its own if it can.
std::optional<Holdings::Renumbering>
Holdings::renumber(const Obstacles &obstacles, Time wait) const {
  SmallVector<std::pair<Time, HeldInstance>> order;
  for (const auto &[instance, usage] : usages)
    order.emplace_back(wait + usage.first, instance);
  llvm::sort(order);
  Renumbering renumbering;
  std::set<HeldInstance> chosen;
  for (const auto &[cycle, instance] : order) {
    int64_t count =
        instance.part.empty()
            ? alikePorts(instance, *target)
            : target->countOf(instance.part).value_or(limits::capacity);
    // The instance of a unit in a region is that region, and cannot change.
    if (!target->regionsOf(instance.part).empty())
      count = 0;
    HeldInstance choice = instance;
    for (int64_t next = 0;
         chosen.contains(choice) || !isFreeAt(obstacles, choice, cycle);
         choice.index = next++)
      if (next == count)
        return std::nullopt;
    chosen.insert(choice);
    renumbering[instance] = choice;
  }
  return renumbering;
}

bool Holdings::canAvoid(const Obstacles &obstacles, Time wait) const {
  return renumber(obstacles, wait).has_value();
}

/// `changes` has the new number of each instance that `op` gives up.
static void renumberOwn(Operation *op,
                        const std::map<int64_t, int64_t> &changes) {
  auto changed = [&](int64_t index) {
    return changes.contains(index) ? changes.at(index) : index;
  };
  if (std::optional<int64_t> index = getNumber(op, attr::instance))
    setNumber(op, attr::instance, changed(*index));
  if (auto ports = op->getAttrOfType<DenseI64ArrayAttr>(attr::ports))
    op->setDiscardableAttr(
        attr::ports, DenseI64ArrayAttr::get(
                         op->getContext(),
                         llvm::map_to_vector(ports.asArrayRef(), changed)));
}

static void writeExtra(Operation *op, const HeldInstance &instance) {
  NamedAttrList holds(op->getAttrOfType<DictionaryAttr>(attr::holds));
  holds.set(instance.part, makeNumber(op->getContext(), instance.index));
  op->setDiscardableAttr(attr::holds, holds.getDictionary(op->getContext()));
}

void Holdings::avoid(const Obstacles &obstacles, Time wait) {
  std::map<HeldInstance, Usage> renumbered;
  DenseMap<Operation *, std::map<int64_t, int64_t>> ownChanges;
  std::optional<Renumbering> renumbering = renumber(obstacles, wait);
  for (const auto &[before, after] : *renumbering) {
    Usage &usage = renumbered[after] = std::move(usages.at(before));
    if (after == before)
      continue;
    for (auto [op, isOwn] : usage.holders) {
      if (isOwn)
        ownChanges[op][before.index] = after.index;
      else
        writeExtra(op, after);
    }
  }
  for (const auto &[op, changes] : ownChanges)
    renumberOwn(op, changes);
  usages = std::move(renumbered);
}
