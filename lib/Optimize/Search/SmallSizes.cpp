//===- SmallSizes.cpp - Keeps the written form where sizes are small ------===//

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Optimize/Legality.h"
#include "Optimize/Search/Strategies.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

/// The trip counts at which the two forms are compared. Zero is left out: it
/// would put a test before every flattened nest, for a call that computes
/// nothing.
static constexpr std::array<int64_t, 14> probes = {
    1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, assumedSize};
/// With more lengths than this, only one or all are small at a time.
static constexpr size_t mostCombined = 2;

using Point = SmallVector<unsigned>;

/// Each point holds a position in `probes` for each length.
static std::vector<Point> pointsFor(size_t lengths) {
  constexpr unsigned last = probes.size() - 1;
  std::vector<Point> points;
  for (unsigned small = 0; small <= last; ++small) {
    for (size_t which = 0; which < lengths; ++which)
      for (unsigned other = lengths == mostCombined ? 0 : last; other <= last;
           ++other) {
        points.emplace_back(lengths, other);
        points.back()[which] = small;
      }
    points.emplace_back(lengths, small);
  }
  llvm::sort(points);
  points.erase(llvm::unique(points), points.end());
  return points;
}

namespace {
/// The distance between the bounds of a loop, with its outer counters at zero.
struct Length {
  int64_t at(const Sizes &sizes) const;

  AffineMap map;
  SmallVector<Value> symbols;
  /// An unknown that moves it, and by how much for each step.
  Value unknown = {};
  int64_t slope = 0;
  /// Whether computing it before the nest may divide by zero where the nest
  /// would not have.
  bool mayTrap = false;
};
} // namespace

int64_t Length::at(const Sizes &sizes) const {
  auto assume = [&](Value value) { return sizes.assume(value); };
  ConstantValues values;
  values.assume = assume;
  auto inputs = llvm::map_to_vector(symbols, [&](Value symbol) {
    return values.valueOf(symbol).value_or(0);
  });
  auto results = evaluateAffine(map.getResults(), 0, inputs);
  return results ? results->front() : 0;
}

static Length lengthOf(AffineForOp loop, Operation *nest) {
  Length length;
  auto convert = [&](AffineBound bound) {
    auto inputs = llvm::map_to_vector(bound.getOperands(), [&](Value input) {
      if (!isTopLevelValue(input))
        return getAffineConstantExpr(0, loop.getContext());
      if (!is_contained(length.symbols, input))
        length.symbols.push_back(input);
      return getAffineSymbolExpr(find(length.symbols, input) -
                                     length.symbols.begin(),
                                 loop.getContext());
    });
    AffineMap map = bound.getMap();
    return map.getResults().back().replaceDimsAndSymbols(
        ArrayRef(inputs).take_front(map.getNumDims()),
        ArrayRef(inputs).drop_front(map.getNumDims()));
  };
  AffineExpr high = convert(loop.getUpperBound());
  AffineExpr distance = high - convert(loop.getLowerBound());
  length.map = AffineMap::get(0, length.symbols.size(), distance);
  length.mayTrap = loop.getOperation() != nest && dividesByUnknown(distance);
  return length;
}

/// The lengths in `nest` that can be tested for free, each with an unknown of
/// its own. One that changes from run to run of the nest is taken to be
/// typical.
static SmallVector<Length> findLengths(Operation *nest) {
  SmallVector<Length> all, lengths;
  nest->walk([&](AffineForOp loop) { all.push_back(lengthOf(loop, nest)); });
  std::ranges::stable_sort(
      all, {}, [](const Length &one) { return one.symbols.size(); });
  Sizes sizes(nest);
  for (Length &length : all)
    for (auto &[value, size] : sizes.unknowns) {
      int64_t before = length.at(sizes);
      if (!llvm::isInt<32>(before))
        break;
      ++size;
      length.slope = int64_t(Wide(length.at(sizes)) - before);
      --size;
      length.unknown = value;
      if (length.slope != 0 && none_of(lengths, [&](const Length &other) {
            return other.unknown == length.unknown;
          })) {
        lengths.push_back(length);
        break;
      }
    }
  return lengths;
}

/// For each length, the least probe from which on the draft is never slower.
static Point findThresholds(const Draft &draft, Operation *loop,
                            ArrayRef<Length> lengths, SearchContext &search) {
  Draft written(loop);
  std::vector<Point> points = pointsFor(lengths.size());
  auto cyclesOf = [&](const Draft &form) {
    std::vector<Sizes> sizes(points.size(), Sizes(form.holder()));
    for (auto [point, size] : llvm::zip_equal(points, sizes))
      for (auto [length, probe] : zip_equal(lengths, point)) {
        int64_t moved = size.assume(length.unknown) +
                        (probes[probe] - length.at(size)) / length.slope;
        size.unknowns[length.unknown] = moved;
      }
    return search.cyclesOf(form, sizes);
  };
  std::vector<double> before = cyclesOf(written), after = cyclesOf(draft);
  Point thresholds(lengths.size(), 0);
  // Rule out each losing point by its smallest size, the largest such first.
  for (unsigned least = probes.size(); least-- > 0;)
    for (auto [point, old, now] : llvm::zip_equal(points, before, after))
      if (now > old && *min_element(point) == least &&
          std::ranges::equal(point, thresholds, std::greater_equal<>()))
        thresholds[min_element(point) - point.begin()] = least + 1;
  return thresholds;
}

bool takt::excludeSmallSizes(Draft &draft, Guard &guard,
                             SearchContext &search) {
  Operation *loop = draft.originals().front();
  SmallVector<Length> lengths = findLengths(loop);
  if (lengths.empty())
    return true;
  Point thresholds = findThresholds(draft, loop, lengths, search);
  if (is_contained(thresholds, probes.size()))
    return false;

  for (auto [length, threshold] : zip_equal(lengths, thresholds)) {
    if (threshold == 0)
      continue;
    if (length.mayTrap)
      return false;
    guard.require(length.map.getResult(0) - probes[threshold], length.symbols);
  }
  if (guard.isEmpty())
    return true;
  draft.notes.push_back(
      {loop->getLoc(),
       llvm::formatv("kept the written form for trip counts below {0}, where "
                     "it is faster; the cycles above are for about {1}",
                     probes[*max_element(thresholds)], assumedSize)});
  return true;
}
