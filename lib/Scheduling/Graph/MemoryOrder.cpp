//===- MemoryOrder.cpp - Dependences through memory and side effects ------===//
//
// Accesses whose subscripts differ only in constants form a *family*, within
// which a lookup tells what collides. Across families each pair is tested, up
// to a limit; past it, a marker stands for the older accesses together.
//
//===----------------------------------------------------------------------===//

#include "Dependence/AccessFacts.h"
#include "Dependence/Lanes.h"
#include "Dependence/WhileDistances.h"
#include "Dialect/Timelines.h"
#include "Scheduling/Graph/BlockGraph.h"
#include "Scheduling/Graph/SideEffects.h"

using namespace mlir;
using namespace takt;

namespace {
using Key = SmallVector<int64_t, 2>;

struct Access {
  TaskId task;
  bool writes;
  /// How much later a colliding access may start.
  Time gap;
  unsigned family;
  Key offsets;
  /// A load or a store; anything else touches all of the memory.
  bool hasPlace;
};

/// The reads, or the writes, that later accesses may have to follow.
struct Pending {
  struct Family {
    std::map<Key, SmallVector<const Access *, 1>> places;
    size_t size = 0;
  };
  std::map<unsigned, Family> families;
  size_t size = 0;
  std::optional<TaskId> marker;
};

/// Orders the accesses to one memory between two pauses.
class Orderer {
public:
  Orderer(BlockGraph &graph, AccessFacts &facts, Cause cause)
      : graph(graph), facts(facts), cause(cause) {}

  void orderWithin(ArrayRef<Access> accesses);
  void orderAcross(ArrayRef<Access> accesses);

private:
  bool areExclusive(const Access &first, const Access &second) const;
  bool mayMeet(const Access &first, const Access &second);
  void follow(Pending &pending, const Access &access);
  void followOthers(Pending &pending, const Access &access, bool byMarker);
  std::optional<int64_t> leastDistance(const Access &earlier,
                                       const Access &later);

  BlockGraph &graph;
  AccessFacts &facts;
  Cause cause;
};
} // namespace

/// Whether they lie on the two sides of one predicated branch.
bool Orderer::areExclusive(const Access &first, const Access &second) const {
  Operation *other = graph.ops[second.task];
  for (Operation *op = graph.ops[first.task];
       op->getParentOp() != graph.block->getParentOp(); op = op->getParentOp())
    if (op->getParentOp()->isAncestor(other))
      return !op->getParentRegion()->isAncestor(other->getParentRegion());
  return false;
}

bool Orderer::mayMeet(const Access &first, const Access &second) {
  return !areExclusive(first, second) &&
         (!first.hasPlace || !second.hasPlace ||
          facts.mayMeet(graph.ops[first.task], graph.ops[second.task],
                        /*thorough=*/true));
}

void Orderer::followOthers(Pending &pending, const Access &access,
                           bool byMarker) {
  if (byMarker) {
    TaskId marker = graph.addTask("earlier accesses");
    if (pending.marker)
      graph.addLag(*pending.marker, marker, 0, cause);
    pending.marker = marker;
  }
  for (auto &[number, family] : pending.families) {
    if (number == access.family)
      continue;
    for (const auto &accesses : make_second_range(family.places))
      for (const Access *earlier : accesses)
        if (byMarker || mayMeet(*earlier, access))
          graph.addLag(earlier->task, byMarker ? *pending.marker : access.task,
                       earlier->gap, cause);
    pending.size -= byMarker ? family.size : 0;
  }
  if (byMarker)
    std::erase_if(pending.families, [&](const auto &entry) {
      return entry.first != access.family;
    });
  if (pending.marker)
    graph.addLag(*pending.marker, access.task, 0, cause);
}

void Orderer::follow(Pending &pending, const Access &access) {
  // Tests of pairs for each access; few enough to keep large blocks
  // near-linear.
  constexpr size_t largeBlock = 3000, testsIfSmall = 256, testsIfLarge = 16;
  size_t mostTests =
      graph.taskOf.size() < largeBlock ? testsIfSmall : testsIfLarge;
  auto own = pending.families.find(access.family);
  size_t ownSize = own == pending.families.end() ? 0 : own->second.size;
  followOthers(pending, access, pending.size - ownSize > mostTests);
  if (ownSize == 0)
    return;

  Pending::Family &family = own->second;
  auto place = family.places.find(access.offsets);
  if (place == family.places.end())
    return;
  // What comes after this write also comes after all that it follows. But the
  // other side of its branch does not come after it.
  Block *side = graph.ops[access.task]->getBlock();
  erase_if(place->second, [&](const Access *earlier) {
    if (areExclusive(*earlier, access))
      return false;
    graph.addLag(earlier->task, access.task, earlier->gap, cause);
    bool covered =
        access.writes && side->findAncestorOpInBlock(*graph.ops[earlier->task]);
    family.size -= covered;
    pending.size -= covered;
    return covered;
  });
  if (place->second.empty())
    family.places.erase(place);
  if (family.size == 0)
    pending.families.erase(own);
}

void Orderer::orderWithin(ArrayRef<Access> accesses) {
  Pending reads, writes;
  for (const Access &access : accesses) {
    follow(writes, access);
    if (access.writes)
      follow(reads, access);
    Pending &own = access.writes ? writes : reads;
    Pending::Family &family = own.families[access.family];
    family.places[access.offsets].push_back(&access);
    ++family.size;
    ++own.size;
  }
}

std::optional<int64_t> Orderer::leastDistance(const Access &earlier,
                                              const Access &later) {
  if (!earlier.hasPlace || !later.hasPlace)
    return facts.repeats() ? std::optional(1) : std::nullopt;
  Operation *source = graph.ops[earlier.task], *sink = graph.ops[later.task];
  if (!conditionOf(*graph.block))
    return facts.leastDistance(source, sink);
  std::optional<int64_t> distance =
      Subscripts::areComparable(facts.addressOf(source), facts.addressOf(sink))
          ? leastDistanceInWhile(*graph.block, source, sink)
          : 1;
  Operation *loop = graph.block->getParentOp();
  if (!distance)
    return std::nullopt;
  return std::max({*distance, promisedDistance(source, loop),
                   promisedDistance(sink, loop)});
}

void Orderer::orderAcross(ArrayRef<Access> accesses) {
  // Past this many pairs, one iteration's accesses all precede the next's.
  constexpr size_t mostPairs = 1 << 20;
  // A shorter distance is always safe, and this one never binds in practice.
  constexpr int64_t farthest = 1 << 16;
  SmallVector<const Access *> all, writes;
  for (const Access &access : accesses) {
    all.push_back(&access);
    if (access.writes)
      writes.push_back(&access);
  }
  if (all.size() * writes.size() > mostPairs) {
    TaskId marker = graph.addTask("all accesses");
    for (const Access &access : accesses) {
      graph.addLag(access.task, marker, access.gap, cause);
      graph.addLag(marker, access.task, 0, cause, 1);
    }
    return;
  }
  for (const Access *earlier : all)
    for (const Access *later : earlier->writes ? all : writes) {
      // Their order within one iteration says more.
      if (earlier < later && earlier->family == later->family &&
          earlier->offsets == later->offsets && !areExclusive(*earlier, *later))
        continue;
      if (std::optional<int64_t> distance = leastDistance(*earlier, *later))
        graph.addLag(earlier->task, later->task, earlier->gap, cause,
                     std::min(*distance, farthest));
    }
}

/// The loop of a pipeline, if it has a counter.
static Operation *countedLoopOf(const BlockGraph &graph) {
  return graph.isPipelined() && !conditionOf(*graph.block)
             ? graph.block->getParentOp()
             : nullptr;
}

namespace {
/// Sorts the accesses of a block by memory.
class Collector {
public:
  Collector(BlockGraph &graph, const Target &target, const Memories &memories)
      : graph(graph), target(target), memories(memories),
        facts(memories, countedLoopOf(graph)) {}

  void run();

private:
  void add(unsigned memory, TaskId task, bool writes, const Address &address);
  void addAccess(TaskId task, bool writes);
  void addSideEffect(TaskId task);
  void flush();

  BlockGraph &graph;
  const Target &target;
  const Memories &memories;
  EffectContacts sideEffects{graph, memories};
  AccessFacts facts;
  Subscripts subscripts{countedLoopOf(graph)};
  std::map<std::pair<const void *, std::vector<int64_t>>, unsigned> families;
  std::map<unsigned, std::vector<Access>> byMemory;
};
} // namespace

void Collector::add(unsigned memory, TaskId task, bool writes,
                    const Address &address) {
  std::vector<int64_t> terms;
  Key offsets;
  for (const LinearForm &subscript : address.subscripts) {
    appendTerms(subscript, terms);
    offsets.push_back(subscript.constant);
  }
  unsigned family = families.try_emplace({address.base, terms}, families.size())
                        .first->second;
  bool hasPlace = isLoadOrStore(graph.ops[task]);
  byMemory[memory].push_back({task, writes,
                              writes ? graph.problem.tasks[task].latency : 1,
                              family, std::move(offsets), hasPlace});
}

void Collector::addAccess(TaskId task, bool writes) {
  // `facts` keeps half a kilobyte for each access that it is asked about. In a
  // block this large, it hears only of those that are tested in pairs.
  constexpr size_t hugeBlock = 50'000;
  Operation *op = graph.ops[task];
  Value memref = accessedMemRef(op);
  unsigned memory = memories.memoryOf(memref);
  if (graph.taskOf.size() < hugeBlock)
    add(memory, task, writes, facts.addressOf(op));
  else
    add(memory, task, writes,
        memories.mayFold(memref) ? Address() : subscripts.addressOf(op));
}

void Collector::addSideEffect(TaskId task) {
  for (auto [memory, writes, gap] : sideEffects.contactsOf(task)) {
    add(memory, task, writes, {});
    byMemory[memory].back().gap = gap;
  }
}

void Collector::flush() {
  for (const auto &[memory, accesses] : byMemory) {
    if (llvm::none_of(accesses, std::mem_fn(&Access::writes)))
      continue;
    Orderer orderer(
        graph, facts,
        {memory >= worldMemory ? Cause::SideEffect : Cause::Memory});
    if (!graph.isPipelined()) {
      orderer.orderWithin(accesses);
      continue;
    }
    SmallVector<Operation *> ops;
    for (const Access &access : accesses)
      ops.push_back(graph.ops[access.task]);
    for (ArrayRef<unsigned> members :
         findLanes(ops, graph.block->getParentOp(), memories)) {
      SmallVector<Access, 4> lane;
      for (unsigned member : members)
        lane.push_back(accesses[member]);
      orderer.orderWithin(lane);
      orderer.orderAcross(lane);
    }
  }
  byMemory.clear();
}

void Collector::run() {
  for (TaskId task = 0, end = graph.ops.size(); task < end; ++task) {
    Operation *op = graph.ops[task];
    OpKind kind = classify(op);
    if (kind == OpKind::Load || kind == OpKind::Store)
      addAccess(task, kind == OpKind::Store);
    else if (target.hasSideEffects(op))
      addSideEffect(task);
    else if (target.pausesBlock(op) && !graph.isPipelined())
      flush();
  }
  flush();
}

void takt::addMemoryOrder(BlockGraph &graph, const Target &target,
                          const Memories &memories) {
  Collector(graph, target, memories).run();
}
