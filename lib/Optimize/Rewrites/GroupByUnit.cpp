//===- GroupByUnit.cpp - Lets neighbours share a load of a region ---------===//

#include "Dialect/Nests.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/LoadCosts.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace takt;

/// Every pair is compared, so a larger block keeps its order. The scheduler
/// groups straight-line code by itself.
static constexpr size_t largestBlock = 400;

namespace {
struct Node {
  Operation *op;
  SmallVector<StringRef, 2> units = {};
  /// Each memory that it touches, and whether it writes to that.
  std::map<unsigned, bool> memories = {};
  /// The bytes of one of the optimiser's buffers; negative where it is freed.
  int64_t bytes = 0;
  bool isBarrier = false;
  SmallVector<unsigned> predecessors = {};
};

/// List scheduling that keeps to the loaded unit for as long as it can.
class Grouper {
public:
  Grouper(Block &block, const Target &target, const Memories &memories,
          const DenseSet<Value> &usersArrays);

  /// Empty if the buffers do not fit.
  SmallVector<unsigned> orderFrom(StringRef unit) const;
  double cyclesOf(ArrayRef<unsigned> order) const;

  std::vector<Node> nodes;

private:
  Node describe(Operation *op, const Memories &memories) const;
  std::optional<SmallVector<unsigned>>
  stepTo(unsigned index, const BitVector &done, int64_t bytesLeft) const;

  const Target &target;
  const DenseSet<Value> &usersArrays;
  bool repeats;
};
} // namespace

Node Grouper::describe(Operation *op, const Memories &memories) const {
  Node node = {op, unitsOf(op, target)};
  Value buffer = isa<memref::AllocOp>(op)     ? op->getResult(0)
                 : isa<memref::DeallocOp>(op) ? op->getOperand(0)
                                              : Value();
  if (buffer && buffer.getDefiningOp<memref::AllocOp>() &&
      !usersArrays.contains(buffer)) {
    node.bytes = bytesOf(cast<MemRefType>(buffer.getType())) *
                 (op->getNumResults() ? 1 : -1);
    node.memories[memories.memoryOf(buffer)] = true;
    return node;
  }
  node.isBarrier = findBarrier(op);
  for (Operation *access : accessesIn(op))
    node.memories[memories.memoryOf(accessedMemRef(access))] |= isStore(access);
  return node;
}

static bool mustFollow(const Node &later, const Node &earlier) {
  return later.isBarrier || earlier.isBarrier ||
         any_of(earlier.op->getUsers(),
                [&](Operation *user) { return later.op->isAncestor(user); }) ||
         llvm::any_of(later.memories, [&](auto touched) {
           auto other = earlier.memories.find(touched.first);
           return other != earlier.memories.end() &&
                  (touched.second || other->second);
         });
}

Grouper::Grouper(Block &block, const Target &target, const Memories &memories,
                 const DenseSet<Value> &usersArrays)
    : target(target), usersArrays(usersArrays),
      repeats(isLoop(block.getParentOp())) {
  for (Operation &op : block.without_terminator()) {
    Node node = describe(&op, memories);
    for (auto [index, earlier] : llvm::enumerate(nodes))
      if (mustFollow(node, earlier))
        node.predecessors.push_back(index);
    nodes.push_back(std::move(node));
  }
}

/// The buffers that a node still needs, and then the node, if it can come next.
std::optional<SmallVector<unsigned>> Grouper::stepTo(unsigned index,
                                                     const BitVector &done,
                                                     int64_t bytesLeft) const {
  auto isDone = [&](unsigned other) { return done[other]; };
  SmallVector<unsigned> step;
  for (unsigned before : nodes[index].predecessors) {
    if (done[before])
      continue;
    if (nodes[before].bytes <= 0 || !all_of(nodes[before].predecessors, isDone))
      return std::nullopt;
    bytesLeft -= nodes[before].bytes;
    step.push_back(before);
  }
  step.push_back(index);
  return bytesLeft >= 0 ? std::optional(step) : std::nullopt;
}

SmallVector<unsigned> Grouper::orderFrom(StringRef unit) const {
  SmallVector<unsigned> order;
  BitVector done(nodes.size());
  int64_t bytesLeft = target.spareBytes();
  while (order.size() < nodes.size()) {
    std::optional<SmallVector<unsigned>> best;
    for (auto [index, node] : llvm::enumerate(nodes)) {
      bool needsLoad = !node.units.empty() && node.units.front() != unit;
      if (done[index] || node.bytes > 0 || (best && needsLoad))
        continue;
      if (auto step = stepTo(index, done, bytesLeft)) {
        best = std::move(step);
        if (!needsLoad)
          break;
      }
    }
    if (!best)
      return {};
    for (unsigned index : *best) {
      order.push_back(index);
      done.set(index);
      bytesLeft -= nodes[index].bytes;
      unit = nodes[index].units.empty() ? unit : nodes[index].units.back();
    }
  }
  return order;
}

double Grouper::cyclesOf(ArrayRef<unsigned> order) const {
  SmallVector<StringRef> units;
  for (unsigned index : order)
    append_range(units, nodes[index].units);
  return loadCycles(units, repeats, target);
}

bool takt::groupByUnit(Block &block, const Target &target,
                       const Memories &memories,
                       const DenseSet<Value> &usersArrays) {
  if (isConstrained(block) || llvm::hasNItemsOrMore(block, largestBlock))
    return false;
  SmallVector<StringRef> written;
  for (Operation &op : block)
    append_range(written, unitsOf(&op, target));
  SetVector<StringRef> units(llvm::from_range, written);
  if (units.size() < 2)
    return false;

  Grouper grouper(block, target, memoriesAround(block, memories), usersArrays);
  double least = loadCycles(written, isLoop(block.getParentOp()), target);
  SmallVector<unsigned> best;
  for (StringRef first : units)
    if (SmallVector<unsigned> order = grouper.orderFrom(first);
        !order.empty() && grouper.cyclesOf(order) < least) {
      least = grouper.cyclesOf(order);
      best = std::move(order);
    }
  for (unsigned index : best)
    grouper.nodes[index].op->moveBefore(block.getTerminator());
  return !best.empty();
}
