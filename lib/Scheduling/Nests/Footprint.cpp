//===- Footprint.cpp - What scheduled code reads and writes ---------------===//

#include "Scheduling/Nests/Footprint.h"

#include "Dependence/AccessFacts.h"
#include "Dependence/IndexExprs.h"
#include "Dependence/ViewPlaces.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Graph/SideEffects.h"

using namespace mlir;
using namespace takt;

/// Past this many pairs in one memory, all of them count as one collision.
static constexpr size_t mostPairs = 1 << 16;

SmallVector<TimedAccess, 1>
takt::timedAccessesOf(Operation *op, const ProgramSchedule &schedule,
                      const Target &target, const Memories &memories) {
  bool isAccess = isLoadOrStore(op);
  if (!isAccess && !target.hasSideEffects(op))
    return {};
  Time start = schedule.startOf(op);
  bool writes = classify(op) != OpKind::Load;
  Time over = start + (writes ? target.timingOf(op).completion() : 1);
  if (isAccess)
    return {TimedAccess{op, memories.memoryOf(accessedMemRef(op)), writes,
                        start, over}};
  SmallVector<TimedAccess, 1> accesses;
  for (unsigned memory : memoriesWrittenBy(op, memories))
    accesses.push_back({op, memory, writes, start, over});
  return accesses;
}

Footprint::Footprint(Operation *loop, const ProgramSchedule &schedule,
                     const Target &target, const Memories &memories)
    : memories(&memories) {
  loop->walk([&](Operation *op) {
    for (const TimedAccess &access :
         timedAccessesOf(op, schedule, target, memories)) {
      OfMemory &same = byMemory[access.memory];
      (access.writes ? same.writes : same.reads).push_back(access);
    }
  });
}

static ValueBounds boundsOfAxis(const Place &place, unsigned axis,
                                IndexExprs &indices) {
  return boundsOver(
             place.map.getResult(axis), place.map.getNumDims(),
             [&](unsigned at) { return indices.boundsOf(place.operands[at]); })
      .value_or(ValueBounds());
}

/// Whether no run of one touches an element that a run of the other does.
static bool stayApart(Operation *first, Operation *second,
                      const Memories &memories, IndexExprs &indices) {
  if (!isLoadOrStore(first) || !isLoadOrStore(second))
    return false;
  Aliasing aliasing = aliasingOf(first, second, memories);
  if (aliasing == Aliasing::Never || aliasing == Aliasing::Anywhere)
    return aliasing == Aliasing::Never;
  Place one = placeOf(first, aliasing == Aliasing::BehindViews);
  Place other = placeOf(second, aliasing == Aliasing::BehindViews);
  unsigned rank = one.map.getNumResults();
  return rank == other.map.getNumResults() &&
         llvm::any_of(llvm::seq(rank), [&](unsigned axis) {
           ValueBounds own = boundsOfAxis(one, axis, indices);
           ValueBounds theirs = boundsOfAxis(other, axis, indices);
           return own.high < theirs.low || theirs.high < own.low;
         });
}

bool Footprint::interferesWith(const Footprint &other) const {
  constexpr size_t mostPairsApart = 1 << 10;
  IndexExprs indices;
  auto meet = [&](ArrayRef<TimedAccess> own, ArrayRef<TimedAccess> theirs) {
    return own.size() * theirs.size() > mostPairsApart ||
           llvm::any_of(own, [&](const TimedAccess &first) {
             return llvm::any_of(theirs, [&](const TimedAccess &second) {
               return !stayApart(first.op, second.op, *memories, indices);
             });
           });
  };
  return llvm::any_of(byMemory, [&](const auto &entry) {
    auto shared = other.byMemory.find(entry.first);
    return shared != other.byMemory.end() &&
           (meet(entry.second.writes, shared->second.reads) ||
            meet(entry.second.writes, shared->second.writes) ||
            meet(entry.second.reads, shared->second.writes));
  });
}

SmallVector<Separation> Footprint::separationsTo(const Footprint &later,
                                                 Time cycles) const {
  SmallVector<Separation> separations;
  auto add = [&](TimedAccess source, TimedAccess sink) {
    if (source.over - sink.start > cycles)
      separations.push_back(
          {source.op, sink.op, ceilDiv(source.over - sink.start, cycles)});
  };
  auto addAll = [&](ArrayRef<TimedAccess> sources,
                    ArrayRef<TimedAccess> sinks) {
    if (sources.size() * sinks.size() > mostPairs) {
      // What holds the access stands for anywhere in the memory.
      TimedAccess last = std::ranges::max(sources, {}, &TimedAccess::over);
      last.op = last.op->getParentOp();
      return add(last, std::ranges::min(sinks, {}, &TimedAccess::start));
    }
    for (TimedAccess source : sources)
      for (TimedAccess sink : sinks)
        add(source, sink);
  };
  for (const auto &[memory, own] : byMemory)
    if (auto other = later.byMemory.find(memory);
        other != later.byMemory.end()) {
      addAll(own.writes, other->second.reads);
      addAll(own.writes, other->second.writes);
      addAll(own.reads, other->second.writes);
    }
  return separations;
}
