//===- VerifyPorts.cpp - Checks the port of each access in each part ------===//

#include "Dialect/ProgramSchedule.h"
#include "Scheduling/Graph/PortPlan.h"
#include "Scheduling/Graph/Ports.h"

#include <map>

using namespace mlir;
using namespace takt;

static LogicalResult verifyPart(const PortPlan::Bank &bank, int64_t part,
                                const BlockGraph &graph, Time interval) {
  std::string name =
      part == PortPlan::otherParts
          ? "'" + bank.name + "'"
          : "part " + std::to_string(part) + " of '" + bank.name + "'";
  auto startOf = [&](const PortPlan::Claim &claim) {
    return OpSchedule::of(graph.ops[claim.task]).start.value_or(0);
  };
  std::map<std::pair<int64_t, Time>, SmallVector<const PortPlan::Claim *, 1>>
      holders;
  for (const PortPlan::Claim &claim : bank.claims) {
    if (!claim.reach.covers(part))
      continue;
    Operation *op = graph.ops[claim.task];
    std::optional<int64_t> port = portIn(op, part);
    if (!port || !PortRange(bank.kind, claim.writes).contains(*port))
      return emitError(op->getLoc())
             << "this names no port of " << name << " that can "
             << (claim.writes ? "write" : "read");
    for (Time cycle : llvm::seq(graph.problem.tasks[claim.task].duration)) {
      auto &others =
          holders[{*port, PortPlan::slotOf(startOf(claim) + cycle, interval)}];
      for (const PortPlan::Claim *other : others) {
        if (startOf(*other) == startOf(claim) &&
            other->reach.avoids(claim.reach))
          continue;
        InFlightDiagnostic error = emitError(op->getLoc())
                                   << "port " << *port << " of " << name
                                   << " may be used twice at once";
        error.attachNote(graph.locationOf(other->task)) << "the other use";
        return error;
      }
      others.push_back(&claim);
    }
  }
  return success();
}

LogicalResult takt::verifyPorts(BlockGraph &graph, Time interval) {
  for (auto [task, op] : enumerate(graph.ops))
    if (op && isLoadOrStore(op) && !hasSplitPorts(graph, task) &&
        !OpSchedule::of(op).ports.empty())
      return emitError(op->getLoc())
             << "'takt.ports' on an access to a memory without parts";
  if (!graph.ports)
    return success();
  const PortPlan &plan = *graph.ports;
  for (const PortPlan::Bank &bank : plan.banks) {
    std::set<int64_t> parts = bank.parts();
    for (const PortPlan::Claim &claim : bank.claims)
      for (int64_t part :
           llvm::seq(std::ssize(OpSchedule::of(graph.ops[claim.task]).ports)))
        parts.insert(part);
    for (int64_t part : parts)
      if (failed(verifyPart(bank, part, graph, interval)))
        return failure();
  }
  for (TaskId task : plan.tasks)
    llvm::erase_if(graph.problem.tasks[task].uses, [&](Use use) {
      return plan.resources.contains(use.resource);
    });
  auto eraseBundles = [&](auto &list) {
    list.erase(list.begin() + plan.firstLag, list.begin() + plan.endLag);
  };
  eraseBundles(graph.problem.lags);
  eraseBundles(graph.causes);
  return success();
}
