//===- Statements.cpp - Cuts straight-line code into statements -----------===//

#include "Optimize/Loops.h"
#include "Optimize/Polyhedral/Nest.h"

#include "llvm/ADT/IntEqClasses.h"

#include <bitset>

using namespace mlir;
using namespace takt;

std::vector<SmallVector<unsigned>>
takt::orderedComponents(ArrayRef<unsigned> nodes,
                        ArrayRef<std::pair<unsigned, unsigned>> edges) {
  std::array<std::bitset<mostStatements>, mostStatements> sources;
  for (auto [from, to] : edges)
    sources[to].set(from);
  for (unsigned via : nodes) {
    sources[via].set(via);
    for (unsigned node : nodes)
      if (sources[node][via])
        sources[node] |= sources[via];
  }
  std::vector<SmallVector<unsigned>> components;
  SmallVector<unsigned> left(nodes);
  while (!left.empty()) {
    unsigned first = *find_if(left, [&](unsigned node) {
      return all_of(left, [&](unsigned other) {
        return !sources[node][other] || sources[other][node];
      });
    });
    auto isMember = [&](unsigned node) { return sources[first][node]; };
    components.push_back(llvm::filter_to_vector(left, isMember));
    erase_if(left, isMember);
  }
  return components;
}

using Slice = SetVector<Operation *>;

/// `root`, and all of its run that it needs.
static Slice sliceOf(Operation *root) {
  Slice slice;
  slice.insert(root);
  for (size_t next = 0; next < slice.size(); ++next)
    slice[next]->walk([&](Operation *op) {
      for (Value input : op->getOperands())
        if (Operation *source = input.getDefiningOp();
            source && source->getBlock() == root->getBlock())
          slice.insert(source);
    });
  return slice;
}

static bool conflict(Operation *first, Operation *second,
                     const Memories &memories) {
  for (Operation *a : accessesIn(first))
    for (Operation *b : accessesIn(second))
      if ((isStore(a) || isStore(b)) &&
          aliasingOf(a, b, memories) != Aliasing::Never)
        return true;
  return false;
}

/// Joins the slices whose accesses are so interleaved that neither can go
/// first.
static std::vector<Slice> joinEntangled(const std::vector<Slice> &slices,
                                        const Memories &memories) {
  SmallVector<std::pair<unsigned, unsigned>> edges;
  for (auto [from, first] : llvm::enumerate(slices))
    for (auto [to, second] : llvm::enumerate(slices))
      if (from != to && any_of(first, [&](Operation *a) {
            return any_of(second, [&](Operation *b) {
              return a != b && a->isBeforeInBlock(b) &&
                     conflict(a, b, memories);
            });
          }))
        edges.emplace_back(from, to);
  std::vector<Slice> joined;
  for (ArrayRef<unsigned> component : orderedComponents(
           llvm::to_vector(llvm::seq<unsigned>(slices.size())), edges)) {
    joined.emplace_back();
    for (unsigned member : component)
      joined.back().insert_range(slices[member]);
  }
  return joined;
}

/// A load or a free operation can be done twice, but no other is worth that.
static bool shareWork(const Slice &first, const Slice &second) {
  return any_of(first, [&](Operation *op) {
    return !isLoad(op) && classify(op) != OpKind::Free && second.contains(op);
  });
}

static Statement makeStatement(const Slice &slice) {
  Statement statement;
  statement.ops.assign(slice.begin(), slice.end());
  llvm::sort(statement.ops,
             [](Operation *a, Operation *b) { return a->isBeforeInBlock(b); });
  return statement;
}

std::vector<Statement> takt::formStatements(ArrayRef<Operation *> run,
                                            const Cells &cells,
                                            Granularity granularity,
                                            const Memories &memories) {
  std::vector<Statement> statements;
  std::vector<Slice> slices;
  for (Operation *op : run) {
    if (!holdsStore(op))
      continue;
    Cell cell = isStore(op) ? cells.cells.lookup(accessedMemRef(op)) : Cell();
    if (!cell.isHoisted) {
      slices.push_back(sliceOf(op));
      continue;
    }
    statements.push_back(makeStatement(sliceOf(op)));
    statements.back().loops = cell.loops;
    statements.back().isHoisted = true;
  }

  llvm::IntEqClasses groups(slices.size());
  for (auto [index, slice] : llvm::enumerate(slices))
    for (auto [other, earlier] : enumerate(ArrayRef(slices).take_front(index)))
      if (granularity == Granularity::Runs || slices.size() > mostStatements ||
          shareWork(slice, earlier) ||
          (granularity == Granularity::Units &&
           cells.phases.lookup(slice[0]) == cells.phases.lookup(earlier[0])))
        groups.join(index, other);
  groups.compress();
  std::vector<Slice> grouped(groups.getNumClasses());
  for (auto [index, slice] : llvm::enumerate(slices))
    grouped[groups[index]].insert_range(slice);
  for (const Slice &slice : joinEntangled(grouped, memories))
    statements.push_back(makeStatement(slice));
  return statements;
}
