//===- Windows.cpp - Keeps rows of images in line buffers -----------------===//

#include "Optimize/Windows/Windows.h"

#include "Dependence/AccessFacts.h"
#include "Optimize/Guard.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/ResourceUsage.h"
#include "Optimize/Windows/Scan.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace takt;

static constexpr int64_t mostScanLanes = 16;

namespace {
class ChainFinder {
public:
  ChainFinder(func::FuncOp function, const Memories &analyzed,
              const Target &target, int64_t fixedLanes, Notes &notes,
              function_ref<bool(Draft &, const Scan &)> accept)
      : function(function), analyzed(analyzed), target(target),
        fixedLanes(fixedLanes), notes(notes), accept(accept) {}

  void visit(Block &block);

  /// Erased last, since they may lie in a block that is being visited.
  SmallVector<Value> vanished;

private:
  size_t scanLongest(ArrayRef<Filter> filters);
  bool tryScan(ArrayRef<Operation *> nests, int64_t lanes);

  func::FuncOp function;
  const Memories &analyzed;
  const Target &target;
  int64_t fixedLanes;
  Notes &notes;
  function_ref<bool(Draft &, const Scan &)> accept;
  /// As the function is now, once that has been asked for.
  std::optional<Memories> memories;
  /// The nests that some scan was offered for.
  DenseSet<Operation *> offered;
};
} // namespace

static bool mayPrecedeFilters(Operation *op) {
  return isHarmless(op) ||
         isa<memref::AllocOp, memref::AllocaOp, memref::GetGlobalOp>(op);
}

static bool followsFilter(Operation *nest, Operation *previous) {
  Operation *op = nest->getPrevNode();
  while (op != previous &&
         (mayPrecedeFilters(op) || isa<memref::DeallocOp>(op)))
    op = op->getPrevNode();
  return op == previous;
}

static bool sharesArray(Operation *nest, ArrayRef<Operation *> others) {
  return any_of(accessesIn(nest), [&](Operation *access) {
    return any_of(accessedMemRef(access).getUsers(), [&](Operation *user) {
      return is_contained(others,
                          nest->getBlock()->findAncestorOpInBlock(*user));
    });
  });
}

/// How many copies of a scan of one lane the units and ports keep busy.
static int64_t lanesThatFit(const Draft &draft, const Scan &scan,
                            const Target &target) {
  constexpr int64_t mostOperations = 1024, leastTrips = 8;
  ResourceUsage usage(target, /*countsPorts=*/true);
  // Each lane brings its own line buffers.
  DenseSet<Value> lineBuffers = allocationsIn(draft.holder());
  int64_t operations = 0;
  for (Operation *loop : innermostLoops(draft.holder()))
    loop->walk([&](Operation *op) {
      ++operations;
      if (op->getNumRegions() == 0 &&
          !(isLoadOrStore(op) && lineBuffers.contains(accessedMemRef(op))))
        usage.add(op, 1);
    });
  int64_t lanes = mostScanLanes;
  while (lanes > 1 && (double(lanes) * usage.bound() > 1 ||
                       lanes * operations > mostOperations ||
                       lanes * leastTrips > scan.size[1]))
    lanes /= 2;
  return lanes;
}

bool ChainFinder::tryScan(ArrayRef<Operation *> nests, int64_t lanes) {
  if (!memories)
    memories = analyzed.refreshed(function);
  Draft draft(nests);
  std::optional<Scan> scan = Scan::plan(draft, *memories, lanes);
  if (!scan)
    return false;
  if (int64_t bytes = scan->bytesAdded - scan->bytesFreed;
      bytes > target.spareBytes()) {
    if (nests.size() == 1 && offered.insert(nests[0]).second)
      notes.push_back({nests[0]->getLoc(),
                       "line buffers for this nest would take " +
                           std::to_string(bytes) +
                           " bytes, which is more than the target's 'spare'",
                       Note::Obstacle});
    return false;
  }
  offered.insert_range(nests);
  scan->write(draft);
  if (int64_t more = fixedLanes == 0 && lanes == 1
                         ? lanesThatFit(draft, *scan, target)
                         : 1;
      more > 1) {
    // Its accesses would count as uses of the arrays.
    draft = Draft::emptyBefore(nests.front());
    return tryScan(nests, more);
  }
  if (!accept(draft, *scan))
    return false;
  if (Guard guard(draft); !guard.excludeWrapping() || !guard.isEmpty())
    return false;
  draft.commit(notes);
  append_range(vanished, scan->vanished);
  memories.reset();
  return true;
}

/// Returns how many filters from the first on have become a scan.
size_t ChainFinder::scanLongest(ArrayRef<Filter> filters) {
  for (; any_of(filters, std::mem_fn(&Filter::mayHaveWindow));
       filters = filters.drop_back()) {
    SmallVector<Operation *> nests = llvm::map_to_vector(
        filters, [](const Filter &filter) { return filter.loops.front(); });
    ArrayRef<Operation *> all = nests;
    // One row of a larger nest is left to the search of that nest.
    if (all.size() == 1 ? !filters[0].axes[0] && isFor(all[0]->getParentOp())
                        : !sharesArray(all.front(), all.drop_front()) ||
                              !sharesArray(all.back(), all.drop_back()))
      continue;
    // What the later filters need must come before the scan.
    SmallVector<std::pair<Operation *, Operation *>> moved;
    for (Operation *op = all.front(); op != all.back();) {
      Operation *next = op->getNextNode();
      if (mayPrecedeFilters(op)) {
        moved.emplace_back(op, next);
        op->moveBefore(all.front());
      }
      op = next;
    }
    if (tryScan(nests, std::max<int64_t>(fixedLanes, 1)))
      return nests.size();
    for (auto [op, next] : reverse(moved))
      op->moveBefore(next);
  }
  return 0;
}

void ChainFinder::visit(Block &block) {
  constexpr size_t mostStages = 24;
  if (isConstrained(block))
    return;
  SmallVector<Operation *> holders;
  SmallVector<SmallVector<Filter, 0>> runs;
  for (Operation &op : block) {
    std::optional<Filter> filter = Filter::match(&op);
    if (!filter) {
      if (op.getNumRegions() > 0)
        holders.push_back(&op);
      continue;
    }
    if (runs.empty() || !followsFilter(&op, runs.back().back().loops.front()) ||
        filter->frameCounts() != runs.back().back().frameCounts())
      runs.emplace_back();
    runs.back().push_back(std::move(*filter));
  }
  for (ArrayRef<Filter> run : runs)
    while (!run.empty()) {
      size_t taken = scanLongest(run.take_front(mostStages));
      if (Operation *nest = run[0].loops.front();
          taken == 0 && !offered.contains(nest))
        holders.push_back(nest);
      for (const Filter &filter : run.take_front(std::max<size_t>(taken, 1)))
        offered.erase(filter.loops.front());
      run = run.drop_front(std::max<size_t>(taken, 1));
    }
  for (Operation *holder : holders)
    for (Region &region : holder->getRegions())
      for (Block &nested : region)
        visit(nested);
}

void takt::scanFilters(func::FuncOp function, const Memories &analyzed,
                       const Target &target, int64_t lanes, Notes &notes,
                       function_ref<bool(Draft &, const Scan &)> accept) {
  if (!target.hasMemory())
    return;
  ChainFinder finder(function, analyzed, target, lanes, notes, accept);
  finder.visit(function.front());
  for (Value array : finder.vanished) {
    for (Operation *release : llvm::to_vector(array.getUsers()))
      release->erase();
    array.getDefiningOp()->erase();
  }
}

template <bool joinsFilters, bool hasLanes = false>
static void scanAll(const RewriteJob &job) {
  scanFilters(job.function, job.analyzed, job.target,
              hasLanes ? std::clamp<int64_t>(job.factor, 1, mostScanLanes) : 1,
              job.notes, [](Draft &draft, const Scan &) {
                return joinsFilters || draft.originals().size() == 1;
              });
}

ArrayRef<NamedRewrite> takt::windowRewrites() {
  static constexpr NamedRewrite rewrites[] = {
      {"chain-filters", scanAll<true>},
      {"line-buffers", scanAll<false>},
      {"widen-filters", scanAll<true, true>}};
  return rewrites;
}
