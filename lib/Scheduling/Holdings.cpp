//===- Holdings.cpp - The instances that a scheduled loop holds -----------===//

#include "Scheduling/Holdings.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"

using namespace mlir;
using namespace takt;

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
    if (std::optional<int64_t> index = getNumber(op, attr::instance))
      hold({timing.part.str(),
            timing.part.empty() && !isa<ReconfigureOp>(op)
                ? memories.bankOf(accessedMemRef(op))
                : 0,
            *index},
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
            ? target->numPorts()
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

static void writeInstance(Operation *op, bool isOwn,
                          const HeldInstance &instance) {
  if (isOwn)
    return setNumber(op, attr::instance, instance.index);
  NamedAttrList holds(op->getAttrOfType<DictionaryAttr>(attr::holds));
  holds.set(instance.part, makeNumber(op->getContext(), instance.index));
  op->setDiscardableAttr(attr::holds, holds.getDictionary(op->getContext()));
}

void Holdings::avoid(const Obstacles &obstacles, Time wait) {
  std::map<HeldInstance, Usage> renumbered;
  std::optional<Renumbering> renumbering = renumber(obstacles, wait);
  for (const auto &[before, after] : *renumbering) {
    Usage &usage = renumbered[after] = std::move(usages.at(before));
    if (after != before)
      for (auto [op, isOwn] : usage.holders)
        writeInstance(op, isOwn, after);
  }
  usages = std::move(renumbered);
}
