//===- Search.cpp - Branch and bound for two processors -------------------===//
//
// A schedule is a row of *blocks*, each closed by a task that needs both
// processors, a *wide* task. Those come in the order of release (property 1),
// and so do the tasks of each processor within a block (property 2).
//
//===----------------------------------------------------------------------===//

#include "Solvers/TwoProcessor/Shop.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace takt;
using namespace takt::twoproc;

namespace {
class BlockSearch {
public:
  BlockSearch(const SolverJob &job, const Shop &shop, Time enough, Time &limit,
              function_ref<void(ArrayRef<Pick>)> found)
      : job(job), shop(shop), enough(enough), limit(limit), found(found),
        done(shop.items[0].size() + shop.items[1].size()) {}

  void openBlock(unsigned wide, Time now);
  bool gaveUp = false;

private:
  struct Block {
    /// The wide task that will close it.
    unsigned wide;
    /// Where it begins, in time and in `order`.
    Time begin;
    size_t first;
    Free free;
    /// The first place in each processor's list that may still join.
    std::array<unsigned, 2> next;
    /// The processor has had its last task of this block.
    std::array<bool, 2> closed;
  };

  unsigned bit(Pick pick) const {
    return pick.second + (pick.first ? shop.items[0].size() : 0);
  }
  const Item &item(Pick pick) const {
    return shop.items[pick.first][pick.second];
  }
  bool isOver() {
    gaveUp |= job.budget.exhausted();
    return gaveUp || limit <= enough;
  }
  Time wideStart(const Block &block) const {
    return std::max(
        {block.free[0], block.free[1], shop.items[both][block.wide].release});
  }

  Time bound(const Block &block, unsigned processor) const;
  bool leavesRoom(const Block &block, unsigned processor) const;
  bool wideCouldGoSooner(const Block &block) const;
  bool wasReached(unsigned wide, Time now);
  void finish(Time now);
  void grow(Block block);
  void closeBlock(const Block &block);

  const SolverJob &job;
  const Shop &shop;
  Time enough;
  Time &limit;
  function_ref<void(ArrayRef<Pick>)> found;

  BitVector done;
  std::vector<Pick> order;
  /// The earliest time at which each set of tasks has been completed.
  DenseMap<std::pair<unsigned, BitVector>, Time> reached;
  unsigned depth = 0;
};
} // namespace

/// A lower bound on the makespan from the work that one processor has left. The
/// tasks that the block has skipped run after its wide task, and that starts
/// only when both processors are free.
Time BlockSearch::bound(const Block &block, unsigned processor) const {
  ArrayRef<Item> own = shop.items[processor], wide = shop.items[both];
  job.budget.spend(2 * int64_t(own.size() + wide.size()));
  unsigned next = block.closed[processor] ? own.size() : block.next[processor];
  Time start = wideStart(block), end = 0, work = 0, workAfterStart = 0;
  size_t ownLeft = own.size(), wideLeft = wide.size();
  // From the last release back: all later work comes after each release.
  while (ownLeft > 0 || wideLeft > block.wide) {
    bool takeWide = wideLeft > block.wide &&
                    (ownLeft == 0 ||
                     wide[wideLeft - 1].release >= own[ownLeft - 1].release);
    const Item &last = takeWide ? wide[--wideLeft] : own[--ownLeft];
    if (!takeWide && done[bit({processor, ownLeft})])
      continue;
    work += last.duration;
    raiseTo(end, std::max(last.release, block.free[processor]) + work);
    if (takeWide || ownLeft < next || last.release >= start)
      workAfterStart += last.duration;
  }
  return std::max(end, start + workAfterStart);
}

/// Whether another task would fit in without delaying the wide one.
bool BlockSearch::leavesRoom(const Block &block, unsigned processor) const {
  Time start = wideStart(block);
  for (auto [place, other] : enumerate(shop.items[processor]))
    if (!done[bit({processor, place})] &&
        other.endFrom(block.free[processor]) <= start)
      return true;
  return false;
}

/// Property 3, in the form that holds inside a longer schedule: the wide task
/// can pass the last few tasks of each processor, and they end no later than it
/// did.
bool BlockSearch::wideCouldGoSooner(const Block &block) const {
  // For each prefix of each processor's tasks: its end, and the work after it.
  std::array<SmallVector<std::pair<Time, Time>, 16>, 2> cuts;
  for (auto &side : cuts)
    side.emplace_back(block.begin, 0);
  for (Pick pick : ArrayRef(order).drop_front(block.first)) {
    auto &side = cuts[pick.first];
    for (auto &cut : side)
      cut.second += item(pick).duration;
    side.emplace_back(item(pick).endFrom(side.back().first), 0);
  }
  job.budget.spend(int64_t(cuts[0].size() * cuts[1].size()));
  Time start = wideStart(block), release = shop.items[both][block.wide].release;
  for (auto [firstEnd, firstRest] : cuts[0])
    for (auto [secondEnd, secondRest] : cuts[1])
      if (Time sooner = std::max({release, firstEnd, secondEnd});
          sooner < start && sooner + std::max(firstRest, secondRest) <= start)
        return true;
  return false;
}

/// Whether the same tasks were completed as early before, so that this vertex
/// can do no better (property 4, where both processors are free at one time).
bool BlockSearch::wasReached(unsigned wide, Time now) {
  // The table is emptied at about 128 MB, with the overhead of its entries.
  constexpr size_t mostBits = size_t(1) << 30, bitsPerEntry = 1000;
  job.budget.spend(30 + done.size() / 16);
  if (reached.size() * (bitsPerEntry + done.size()) > mostBits)
    reached.clear();
  return !lowerTo(reached.try_emplace({wide, done}, never).first->second, now);
}

/// With no wide task left, the order of release is best.
void BlockSearch::finish(Time now) {
  size_t size = order.size();
  Free free = {now, now};
  for (unsigned processor : {0, 1})
    for (auto [place, last] : enumerate(shop.items[processor]))
      if (!done[bit({processor, place})]) {
        order.emplace_back(processor, place);
        free[processor] = last.endFrom(free[processor]);
      }
  job.budget.spend(done.size());
  if (lowerTo(limit, std::max(free[0], free[1])))
    found(order);
  order.resize(size);
}

void BlockSearch::openBlock(unsigned wide, Time now) {
  if (wide == shop.items[both].size())
    return finish(now);
  if (job.methods.has(Method::Symmetry) && wasReached(wide, now))
    return;
  // A wide task that is waiting loses nothing by going first.
  bool waits = job.methods.has(Method::Dominance) &&
               shop.items[both][wide].release <= now;
  grow({wide, now, order.size(), {now, now}, {0, 0}, {waits, waits}});
}

void BlockSearch::closeBlock(const Block &block) {
  if (job.methods.has(Method::Dominance) &&
      (leavesRoom(block, 0) || leavesRoom(block, 1) ||
       wideCouldGoSooner(block)))
    return;
  order.emplace_back(both, block.wide);
  openBlock(block.wide + 1,
            wideStart(block) + shop.items[both][block.wide].duration);
  order.pop_back();
}

/// Extends the processor that is free sooner, or closes it.
void BlockSearch::grow(Block block) {
  // The search recurses, and must not overflow the stack of a thread.
  constexpr unsigned deepest = 4000;
  ++job.incumbent.vertices;
  job.budget.spend(10);
  SaveAndRestore nesting(depth, depth + 1);
  gaveUp |= depth > deepest;
  if (isOver() || (job.methods.has(Method::Bounds) &&
                   std::max(bound(block, 0), bound(block, 1)) >= limit))
    return;
  if (block.closed[0] && block.closed[1])
    return closeBlock(block);

  unsigned side =
      block.closed[0] || (!block.closed[1] && block.free[1] < block.free[0]);
  Block closed = block;
  closed.closed[side] = true;
  bool closeFirst = block.free[side] >= wideStart(block);
  if (closeFirst)
    grow(closed);
  for (Pick pick = {side, block.next[side]};
       pick.second < shop.items[side].size() && !isOver(); ++pick.second) {
    if (done[bit(pick)])
      continue;
    Block longer = block;
    longer.free[side] = item(pick).endFrom(block.free[side]);
    longer.next[side] = pick.second + 1;
    done.set(bit(pick));
    order.push_back(pick);
    grow(longer);
    order.pop_back();
    done.reset(bit(pick));
  }
  if (!closeFirst)
    grow(closed);
}

bool twoproc::searchOrders(const SolverJob &job, const Shop &shop, Time enough,
                           Time &limit,
                           function_ref<void(ArrayRef<Pick>)> found) {
  BlockSearch search(job, shop, enough, limit, found);
  search.openBlock(0, 0);
  return !search.gaveUp;
}
