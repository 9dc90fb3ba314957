//===- Ports.cpp - Makes resources of the ports of each part --------------===//

#include "Scheduling/Graph/Ports.h"

#include "Dialect/Attributes.h"
#include "Scheduling/Graph/PortPlan.h"

#include <map>

using namespace mlir;
using namespace takt;

/// The tasks that could be the first to start in any schedule, if their ports
/// were free. So a bundle loses nothing by starting with its earliest member.
static std::vector<bool> findUnhindered(const BlockGraph &graph,
                                        const Target &target) {
  std::vector<bool> unhindered(graph.ops.size()), passesOn(graph.ops.size());
  std::vector<SmallVector<TaskId, 2>> sources(graph.ops.size());
  for (auto [task, op] : enumerate(graph.ops))
    unhindered[task] =
        op && !hasTimingConstraint(op) &&
        graph.problem.tasks[task].release <= target.controlCycles;
  for (const Lag &lag : graph.problem.lags) {
    if (lag.max)
      unhindered[lag.from] = false;
    if (lag.max || lag.min != 0 || lag.transfer || lag.distance ||
        lag.from >= lag.to)
      unhindered[lag.to] = false;
    sources[lag.to].push_back(lag.from);
  }
  for (auto [task, op] : enumerate(graph.ops)) {
    if (!unhindered[task])
      continue;
    Timing timing = target.timingOf(op);
    unhindered[task] =
        all_of(sources[task], [&](TaskId source) { return passesOn[source]; });
    passesOn[task] = unhindered[task] && timing.extras.empty() &&
                     (timing.duration == 0 ||
                      (!timing.part.empty() && !target.countOf(timing.part)));
  }
  return unhindered;
}

static void formBundles(PortPlan::Bank &bank,
                        const std::vector<bool> &unhindered,
                        BlockGraph &graph) {
  std::vector<SmallVector<PortPlan::Claim *>> bundles;
  for (PortPlan::Claim &claim : bank.claims) {
    if (claim.writes || claim.reach.parts.size() < 2 || !unhindered[claim.task])
      continue;
    auto bundle = find_if(bundles, [&](ArrayRef<PortPlan::Claim *> members) {
      return all_of(members, [&](const PortPlan::Claim *member) {
        return member->reach.parts == claim.reach.parts &&
               member->reach.avoids(claim.reach);
      });
    });
    if (bundle == bundles.end()) {
      bundles.push_back({&claim});
      continue;
    }
    bundle->push_back(&claim);
    bundle->front()->followers.push_back(claim.task);
    claim.follows = true;
    graph.problem.lags.push_back({bundle->front()->task, claim.task, 0, 0});
    graph.causes.push_back({Cause::Memory});
  }
}

std::set<int64_t> PortPlan::Bank::parts() const {
  std::set<int64_t> touched;
  for (const Claim &claim : claims) {
    touched.insert(claim.reach.parts.begin(), claim.reach.parts.end());
    if (claim.reach.isAnywhere)
      touched.insert(otherParts);
  }
  return touched;
}

static void formPools(PortPlan::Bank &bank) {
  std::set<int64_t> parts = bank.parts();
  std::map<int64_t, std::vector<unsigned>> claimsOf;
  for (auto [number, claim] : llvm::enumerate(bank.claims)) {
    auto enter = [&](int64_t part) { claimsOf[part].push_back(number); };
    if (claim.follows)
      continue;
    if (claim.reach.isAnywhere)
      llvm::for_each(parts, enter);
    else
      llvm::for_each(claim.reach.parts, enter);
  }
  std::map<std::vector<unsigned>, size_t> poolOf;
  for (int64_t part : parts) {
    std::vector<unsigned> &claims = claimsOf[part];
    auto [entry, isNew] = poolOf.try_emplace(claims, bank.pools.size());
    if (isNew)
      bank.pools.push_back({{}, std::move(claims)});
    bank.pools[entry->second].parts.push_back(part);
  }
}

/// `whole` is the bank's resource so far, and goes to the first pool.
static void addResources(PortPlan::Bank &bank, ResourceId whole,
                         BlockGraph &graph, PortPlan &plan) {
  for (PortPlan::Pool &pool : bank.pools) {
    std::string name = bank.name;
    bool isFirst = &pool == &bank.pools.front();
    if (!isFirst)
      name += pool.parts.front() == PortPlan::otherParts
                  ? ".rest"
                  : ".part" + std::to_string(pool.parts.front());
    pool.resource =
        isFirst ? whole
                : graph.addResource(name + ".port", bank.kind.getPorts());
    auto share = [&](ResourceId resource, std::optional<bool> writes) {
      plan.resources.insert(resource);
      for (unsigned number : pool.claims)
        if (PortPlan::Claim &claim = bank.claims[number];
            claim.writes == writes.value_or(claim.writes))
          graph.problem.tasks[claim.task].uses.push_back({resource});
    };
    share(pool.resource, std::nullopt);
    for (bool writes : {false, true})
      if (PortRange range(bank.kind, writes);
          range.end - range.begin < bank.kind.getPorts())
        share(graph.addResource(name + (writes ? ".write-port" : ".read-port"),
                                range.end - range.begin),
              writes);
  }
}

/// The banks of `graph` by their resource, if they need more than that.
static std::map<ResourceId, PortPlan::Bank>
findSplitBanks(const BlockGraph &graph, const Target &target) {
  std::map<ResourceId, PortPlan::Bank> banks;
  PartFinder finder(target);
  std::vector<TaskId> accesses;
  auto bankOf = [&](TaskId task) {
    return graph.problem.tasks[task].uses.front().resource;
  };
  for (auto [task, op] : enumerate(graph.ops)) {
    OpKind kind = op ? classify(op) : OpKind::Free;
    if (kind != OpKind::Load && kind != OpKind::Store)
      continue;
    Value memref = accessedMemRef(op);
    MemoryOp memory = target.memoryOf(memref);
    if (memory.getShared())
      continue;
    accesses.push_back(task);
    if (!hasOneWayPorts(memory) && finder.reachesAnywhere(memref))
      continue;
    StringRef name = graph.problem.resources[bankOf(task)].name;
    banks.try_emplace(bankOf(task),
                      PortPlan::Bank{memory, name.rsplit(".port").first.str()});
  }
  for (TaskId task : accesses)
    if (auto bank = banks.find(bankOf(task)); bank != banks.end())
      bank->second.claims.push_back({task,
                                     classify(graph.ops[task]) == OpKind::Store,
                                     finder.reachOf(graph.ops[task])});
  return banks;
}

void takt::splitPorts(BlockGraph &graph, const Target &target) {
  // Streams join their graphs by banks, and take each for one piece.
  if (isStream(graph.block->getParentOp()))
    return;
  std::map<ResourceId, PortPlan::Bank> banks = findSplitBanks(graph, target);
  if (banks.empty())
    return;
  auto plan = std::make_shared<PortPlan>();
  std::vector<bool> unhindered = findUnhindered(graph, target);
  plan->firstLag = graph.problem.lags.size();
  for (auto &[whole, bank] : banks) {
    for (const PortPlan::Claim &claim : bank.claims) {
      SmallVectorImpl<Use> &uses = graph.problem.tasks[claim.task].uses;
      uses.erase(uses.begin());
      plan->tasks.insert(claim.task);
    }
    // Outside of a pipeline, a lag could reach across a pause.
    if (graph.isPipelined())
      formBundles(bank, unhindered, graph);
    formPools(bank);
    addResources(bank, whole, graph, *plan);
    plan->banks.push_back(std::move(bank));
  }
  plan->endLag = graph.problem.lags.size();
  graph.ports = std::move(plan);
}

bool takt::hasSplitPorts(const BlockGraph &graph, TaskId task) {
  return graph.ports && graph.ports->tasks.contains(task);
}
