//===- BindPorts.cpp - Gives each access its port in each part ------------===//

#include "Scheduling/Graph/PortPlan.h"
#include "Scheduling/Graph/Ports.h"

#include <map>

using namespace mlir;
using namespace takt;

/// `takt.instance` is the port in the last part, and in all that `takt.ports`
/// does not reach.
static void bindAccess(OpSchedule &access,
                       const std::map<int64_t, int64_t> &portByPart) {
  access.instance.reset();
  access.ports.clear();
  if (portByPart.empty())
    return;
  int64_t usual = portByPart.rbegin()->second;
  access.instance = usual;
  for (auto [part, port] : portByPart)
    if (port != usual) {
      access.ports.resize(part, usual);
      access.ports.push_back(port);
    }
}

static void bindBank(const PortPlan::Bank &bank, const BlockGraph &graph,
                     const Schedule &schedule, ProgramSchedule &planned) {
  MemoryOp kind = bank.kind;
  std::vector<std::map<int64_t, int64_t>> chosen(bank.claims.size());
  for (const PortPlan::Pool &pool : bank.pools) {
    // One-way ports are held for one cycle. In each, loads take them from the
    // first on and stores from the last, so that they meet as late as can be.
    std::map<std::pair<Time, bool>, int64_t> taken;
    for (unsigned number : pool.claims) {
      const PortPlan::Claim &claim = bank.claims[number];
      int64_t port = schedule.instanceOf(claim.task, pool.resource).value_or(0);
      if (hasOneWayPorts(kind)) {
        port = taken[{
            PortPlan::slotOf(schedule.starts[claim.task], schedule.interval),
            claim.writes}]++;
        port = claim.writes ? kind.getPorts() - 1 - port : port;
      }
      for (int64_t part : pool.parts)
        chosen[number][part] = port;
    }
  }
  for (auto [claim, portByPart] : llvm::zip_equal(bank.claims, chosen)) {
    if (!claim.follows)
      bindAccess(planned.plan(graph.ops[claim.task]), portByPart);
    for (TaskId follower : claim.followers)
      bindAccess(planned.plan(graph.ops[follower]), portByPart);
  }
}

void takt::bindPorts(const BlockGraph &graph, const Schedule &schedule,
                     ProgramSchedule &planned) {
  if (graph.ports)
    for (const PortPlan::Bank &bank : graph.ports->banks)
      bindBank(bank, graph, schedule, planned);
}
