//===- WritePorts.cpp - Gives each access its port in each part -----------===//

#include "Dialect/Attributes.h"
#include "Scheduling/Graph/PortPlan.h"
#include "Scheduling/Graph/Ports.h"

#include <map>

using namespace mlir;
using namespace takt;

/// `takt.instance` is the port in the last part, and in all that `takt.ports`
/// does not reach.
static void writeAttributes(Operation *access,
                            const std::map<int64_t, int64_t> &portByPart) {
  access->removeDiscardableAttr(attr::instance);
  access->removeDiscardableAttr(attr::ports);
  if (portByPart.empty())
    return;
  int64_t usual = portByPart.rbegin()->second;
  setNumber(access, attr::instance, usual);
  SmallVector<int64_t> ports;
  for (auto [part, port] : portByPart)
    if (port != usual) {
      ports.resize(part, usual);
      ports.push_back(port);
    }
  if (!ports.empty())
    access->setDiscardableAttr(
        attr::ports, DenseI64ArrayAttr::get(access->getContext(), ports));
}

static void writeBank(const PortPlan::Bank &bank, const BlockGraph &graph,
                      const Schedule &schedule) {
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
      writeAttributes(graph.ops[claim.task], portByPart);
    for (TaskId follower : claim.followers)
      writeAttributes(graph.ops[follower], portByPart);
  }
}

void takt::writePorts(const BlockGraph &graph, const Schedule &schedule) {
  if (graph.ports)
    for (const PortPlan::Bank &bank : graph.ports->banks)
      writeBank(bank, graph, schedule);
}
