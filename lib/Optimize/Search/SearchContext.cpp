//===- SearchContext.cpp - What the searches of a function share ----------===//

#include "Optimize/Search/SearchContext.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/Partition.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/LoadCosts.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wide/Partitions.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

#include <map>

using namespace mlir;
using namespace takt;

double takt::unitBoundOf(ArrayRef<Operation *> roots, const Target &target) {
  ResourceUsage work(target, /*countsPorts=*/false);
  for (Operation *root : roots) {
    Sizes sizes(root);
    for (Operation *loop : innermostLoops(root))
      work.add(loop, sizes.runsOf(&bodyOf(loop).front()));
  }
  return work.bound();
}

double takt::iterationsIn(Operation *root) {
  Sizes sizes(root);
  double iterations = 0;
  for (Operation *loop : innermostLoops(root))
    iterations += sizes.runsOf(&bodyOf(loop).front());
  return iterations;
}

double takt::workOf(Operation *root, const Target &target) {
  return std::max(unitBoundOf(root, target),
                  iterationsIn(root) / double(Partition::mostPartsWithPorts));
}

SearchContext::SearchContext(func::FuncOp function, CostModel &costs,
                             const SolveOptions &limits,
                             bool partitionsArguments)
    : target(costs.target), budget(limits, countOperations(function)),
      partitionsArguments(partitionsArguments), function(function),
      costs(costs) {
  measureFunction();
  noteAllocations();
}

void SearchContext::measureFunction() {
  // The loops share one allowance, so that the result stays compact.
  constexpr int64_t allowance = 600, least = 40, most = 160;
  int64_t loops = std::max<int64_t>(1, std::ssize(innermostLoops(function)));
  largestBody = std::clamp(allowance / loops, least, most);
  functionBound = unitBoundOf(function.getOperation(), target);
}

double SearchContext::shareOfBound(Operation *op) const {
  return functionBound / std::max(Sizes(function).runsOf(op), 1e-9);
}

bool SearchContext::matters(Operation *op, double cycles) const {
  constexpr double leastShare = 0.02;
  return cycles > leastShare * shareOfBound(op);
}

std::vector<double> SearchContext::cyclesOf(const Draft &draft,
                                            ArrayRef<Sizes> sizes) {
  budget.spendTrial();
  if (hasRequests)
    settlePartitions(draft.holder(), target);
  return costs.cyclesOf(draft, sizes);
}

double SearchContext::cyclesOf(const Draft &draft) {
  SmallVector<Sizes, 3> sizes = {Sizes(draft.holder())};
  if (sizes.front().needsCounter)
    for (double progress : {1.0 / 6, 5.0 / 6}) {
      sizes.push_back(Sizes(sizes.front()));
      sizes.back().progress = progress;
    }
  return llvm::sum_of(cyclesOf(draft, sizes)) / double(sizes.size());
}

void SearchContext::noteAllocations() { usersArrays = allocationsIn(function); }

int64_t SearchContext::spareAt(Operation *op) const {
  int64_t spare = target.spareBytes();
  for (; op != function; op = op->getParentOp())
    for (auto buffer : op->getBlock()->getOps<memref::AllocOp>())
      if (!usersArrays.contains(buffer) && buffer.getType().hasStaticShape() &&
          buffer->isBeforeInBlock(op) &&
          any_of(buffer->getUsers(), [&](Operation *user) {
            return isa<memref::DeallocOp>(user) &&
                   user->getBlock() == op->getBlock() &&
                   op->isBeforeInBlock(user);
          }))
        spare -= bytesOf(buffer.getType());
  return std::max<int64_t>(spare, 0);
}

void SearchContext::clearGaps(Block &block) const {
  SmallVector<Operation *> buffers;
  int64_t bytes = 0;
  block.walk([&](memref::AllocOp buffer) {
    if (usersArrays.contains(buffer) || !buffer.getType().hasStaticShape())
      return;
    bytes += bytesOf(buffer.getType());
    if (buffer->getBlock() == &block && any_of(buffer->getUsers(), isWidened))
      buffers.push_back(buffer);
  });
  if (buffers.empty() || isConstrained(block) ||
      bytes > spareAt(block.getParentOp()))
    return;
  for (Operation *buffer : llvm::reverse(buffers)) {
    buffer->moveBefore(&block.front());
    for (Operation *user : buffer->getUsers())
      if (isa<memref::DeallocOp>(user) && user->getBlock() == &block)
        user->moveBefore(block.getTerminator());
  }
}

void SearchContext::saveLoads(Operation *root, Notes &notes) const {
  if (!target.hasRegion())
    return;
  root->walk([&](Block *block) {
    Operation *holder = block->getParentOp();
    if (groupByUnit(*block, target, analyzedMemories(), usersArrays))
      notes.push_back({holder->getLoc(),
                       "reordered this block, so that neighbours share a "
                       "load of the region"});
    // The outermost loops of a draft may yet share loads with their neighbours.
    if (holder != function && !isLoop(holder))
      return;
    std::map<Operation *, Sizes> sizes;
    auto runsOf = [&](Operation *op, Operation *around) {
      return sizes.try_emplace(around, around).first->second.runsOf(op);
    };
    for (Operation *op : moveToProcessor(*block, target, runsOf))
      notes.push_back({op->getLoc(), "moved '" + displayName(op).str() +
                                         "' to the processor, which takes "
                                         "less time than loading its unit"});
  });
}

void SearchContext::cleanUp(Draft &draft, bool isPartOfNest) const {
  Operation *holder = draft.holder();
  promoteCells(holder, /*evenIfUnset=*/isPartOfNest);
  composeMaps(holder);
  hoistInvariants(holder, /*onlyFree=*/true);
  simplify(holder, memories(), /*keepsLoops=*/isPartOfNest);
  saveLoads(holder, draft.notes);
  markLoops(holder);
}
