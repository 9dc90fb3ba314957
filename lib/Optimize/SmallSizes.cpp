//===- SmallSizes.cpp - Keeps the written form where sizes are small ------===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Loops.h"
#include "Optimize/Strategies.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/IntegerSet.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// The sizes at which the two forms are compared. Zero is left out: it would
/// put a test before every flattened nest, for a call that computes nothing.
static constexpr std::array<int64_t, 13> probes = {
    1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, Sizes::typical};
/// With more unknowns than this, only one or all are small at a time.
static constexpr size_t mostCombined = 2;

using Point = SmallVector<unsigned>;

/// Each point holds a position in `probes` for each unknown.
static std::vector<Point> pointsFor(size_t unknowns) {
  constexpr unsigned last = probes.size() - 1;
  std::vector<Point> points;
  for (unsigned small = 0; small <= last; ++small) {
    for (size_t which = 0; which < unknowns; ++which)
      for (unsigned other = unknowns == mostCombined ? 0 : last; other <= last;
           ++other) {
        points.emplace_back(unknowns, other);
        points.back()[which] = small;
      }
    points.emplace_back(unknowns, small);
  }
  llvm::sort(points);
  points.erase(llvm::unique(points), points.end());
  return points;
}

/// For each unknown, the least probe from which on the draft is never slower.
static Point findThresholds(const Draft &draft, Operation *loop,
                            ArrayRef<Value> unknowns, Workshop &workshop) {
  Draft written(loop);
  std::vector<Point> points = pointsFor(unknowns.size());
  auto cyclesOf = [&](const Draft &form) {
    std::vector<Sizes> sizes(points.size(), Sizes(form.holder()));
    for (auto [point, size] : llvm::zip_equal(points, sizes))
      for (auto [unknown, probe] : zip_equal(unknowns, point))
        size.unknowns[unknown] = probes[probe];
    return workshop.cyclesOf(form, sizes);
  };
  std::vector<double> before = cyclesOf(written), after = cyclesOf(draft);
  Point thresholds(unknowns.size(), 0);
  // Rule out each losing point by its smallest size, the largest such first.
  for (unsigned least = probes.size(); least-- > 0;)
    for (auto [point, old, now] : llvm::zip_equal(points, before, after))
      if (now > old && *min_element(point) == least &&
          std::ranges::equal(point, thresholds, std::greater_equal<>()))
        thresholds[min_element(point) - point.begin()] = least + 1;
  return thresholds;
}

static void wrap(Draft &draft, Operation *loop, IntegerSet condition,
                 ValueRange operands) {
  Operation *yield = draft.body().getTerminator();
  auto builder = OpBuilder::atBlockBegin(&draft.body());
  auto branch = AffineIfOp::create(builder, loop->getLoc(),
                                   loop->getResultTypes(), condition, operands,
                                   /*withElseRegion=*/true);
  for (Block *side : {branch.getThenBlock(), branch.getElseBlock()})
    side->clear();
  Block *fast = branch.getThenBlock();
  fast->getOperations().splice(fast->end(), draft.body().getOperations(),
                               ++branch->getIterator(), yield->getIterator());
  builder.setInsertionPointToEnd(fast);
  AffineYieldOp::create(builder, loop->getLoc(), yield->getOperands());
  builder.setInsertionPointToEnd(branch.getElseBlock());
  AffineYieldOp::create(builder, loop->getLoc(),
                        builder.clone(*loop)->getResults());
  yield->setOperands(branch.getResults());
}

bool takt::guardSmallSizes(Draft &draft, Operation *loop, Workshop &workshop) {
  // A size that changes from one run of the loop to the next cannot be tested
  // for free, and so is taken to be typical.
  SmallVector<Value> unknowns;
  Sizes sizes(loop);
  for (Value size : make_first_range(sizes.unknowns))
    if (isTopLevelValue(size) && bitWidthOf(size.getType()) <= 64)
      unknowns.push_back(size);
  if (unknowns.empty())
    return true;
  Point thresholds = findThresholds(draft, loop, unknowns, workshop);
  if (is_contained(thresholds, probes.size()))
    return false;

  OpBuilder builder(loop->getContext());
  SmallVector<Value> operands;
  SmallVector<AffineExpr> constraints;
  for (auto [size, threshold] : zip_equal(unknowns, thresholds)) {
    if (threshold == 0)
      continue;
    constraints.push_back(builder.getAffineSymbolExpr(operands.size()) -
                          probes[threshold]);
    builder.setInsertionPointAfterValue(size);
    operands.push_back(size.getType().isIndex()
                           ? size
                           : arith::IndexCastOp::create(builder, size.getLoc(),
                                                        builder.getIndexType(),
                                                        size));
  }
  if (operands.empty())
    return true;
  wrap(draft, loop,
       IntegerSet::get(0, operands.size(), constraints,
                       SmallVector<bool>(constraints.size(), false)),
       operands);
  draft.notes.push_back(
      {loop->getLoc(),
       llvm::formatv("kept the written form for sizes below {0}, where it is "
                     "faster; the cycles above take each size to be {1}",
                     probes[*max_element(thresholds)], Sizes::typical)});
  return true;
}
