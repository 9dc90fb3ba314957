//===- EarlyWindows.cpp - How long a task ever needs to wait --------------===//
//
// Sort the tasks of each pool by their heads, and cut the list into groups.
// Take an optimal schedule, and keep its instances, and its order on each
// instance within each group. Forget all other orders, and start every task as
// early as the heads, the lags and the kept orders allow. No task starts later
// than before, so the deadlines hold and the objective is no worse.
//
// A task's *wait*, from its head to its new start, builds up along a path that
// visits no task twice. A lag, minimal or maximal, adds at most its transfer,
// since the heads meet all lags. A kept order from `a` to `b` adds at most
// `hold(a) + head(a) - head(b)`, and `head(b)` is at least the first head of
// the group. The sum of all those terms, W, thus bounds every wait.
//
// If each group begins at least W after the heads and holds of the one before,
// tasks of different groups cannot meet. The new schedule is then valid. So
// groups are joined until that is true.
//
//===----------------------------------------------------------------------===//

#include "Analysis/EarlyWindows.h"

using namespace llvm;
using namespace takt;

/// One pool's part of W, if groups begin at gaps of at least `wait`.
static Wide waitsOn(const Network &network, const Pool &pool, Time wait) {
  const Resource &resource = network.problem.resources[pool.resource];
  std::vector<Holder> holders = pool.holders;
  std::ranges::sort(holders, {},
                    [&](Holder holder) { return network.head[holder.task]; });
  Wide sum = 0;
  Time groupBegin = 0, free = -never;
  for (Holder holder : holders) {
    const Task &task = network.task(holder.task);
    Time head = network.head[holder.task], hold = task.duration;
    if (task.config)
      for (ConfigId next : pool.configs)
        raiseTo(hold, task.drain() + resource.changeover(*task.config, next));
    if (head >= free + wait)
      groupBegin = head;
    sum += hold + head - groupBegin;
    raiseTo(free, head + hold);
  }
  return sum;
}

Time takt::longestUsefulWait(const Network &network) {
  Wide transfers = 0;
  for (const Lag &lag : network.problem.lags)
    transfers += lag.transfer;
  for (Time wait = 0;;) {
    Wide sum = transfers;
    for (const Pool &pool : network.pools)
      sum += waitsOn(network, pool, wait);
    if (sum >= network.horizon)
      return network.horizon;
    if (!raiseTo(wait, Time(sum)))
      return wait;
  }
}
