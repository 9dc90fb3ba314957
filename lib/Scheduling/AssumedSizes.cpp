//===- AssumedSizes.cpp - Values for what only the run knows --------------===//

#include "Scheduling/AssumedSizes.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Interfaces/FunctionInterfaces.h"
#include "llvm/ADT/SetVector.h"

#include <cmath>

using namespace mlir;
using namespace takt;

std::optional<int64_t> takt::typicalValueOf(Value value) {
  if (Operation *op = value.getDefiningOp())
    return getNumber(op, attr::typical);
  auto function = dyn_cast<FunctionOpInterface>(makerOf(value));
  if (!function)
    return std::nullopt;
  return getWholeNumber(function.getArgAttr(
      cast<BlockArgument>(value).getArgNumber(), attr::typical));
}

int64_t takt::assumedTripsOfWhile(Operation *loop) {
  return getNumber(loop, attr::tripCount).value_or(assumedWhileTrips);
}

static int64_t counterAfter(int quarters, std::optional<LoopRange> range) {
  if (!range)
    return 0;
  return int64_t(range->first +
                 Wide(range->count) * quarters / 4 * range->step);
}

namespace {
/// Chooses the values of one function.
class SizeChooser {
public:
  SizeChooser(Operation *function, ConstantTables &tables,
              AssumedSizes::Values &values);
  void run();

private:
  void addUnknowns(Operation *loop, ValueRange operands, int64_t first);
  std::optional<LoopRange> rangeOf(Operation *loop, int quarters,
                                   DenseMap<Value, int64_t> &counters);
  /// Once the loops around have run so many quarters of their iterations.
  int64_t tripsOf(Operation *loop, int quarters = 2);
  double errorOf(Operation *loop);
  double errorAround(Value unknown);
  int64_t solve(Operation *loop, Value unknown);

  ConstantTables &tables;
  AssumedSizes::Values &values;
  llvm::MapVector<Operation *, SetVector<Value>> unknownsOf;
  DenseMap<Value, SmallVector<Operation *>> loopsOf;
};
} // namespace

/// An unknown keeps the greatest `first` of all its uses.
void SizeChooser::addUnknowns(Operation *loop, ValueRange operands,
                              int64_t first) {
  auto record = [&](Value value) {
    SetVector<Value> &unknowns = unknownsOf[loop];
    if (loopCountedBy(value)) {
      // The loop is as long as those around let it be.
      if (auto outer = unknownsOf.find(makerOf(value));
          outer != unknownsOf.end())
        unknowns.insert_range(outer->second);
    } else if (std::optional<int64_t> typical = typicalValueOf(value)) {
      values[value] = *typical;
    } else {
      raiseTo(values[value], first);
      unknowns.insert(value);
    }
    return int64_t(1);
  };
  ConstantValues bounds;
  bounds.assume = record;
  bounds.read = tables;
  for (Value operand : operands)
    bounds.valueOf(operand);
}

SizeChooser::SizeChooser(Operation *function, ConstantTables &tables,
                         AssumedSizes::Values &values)
    : tables(tables), values(values) {
  function->walk<WalkOrder::PreOrder>([&](Operation *loop) {
    if (auto affineLoop = dyn_cast<affine::AffineForOp>(loop)) {
      addUnknowns(loop, affineLoop.getLowerBoundOperands(), 0);
      addUnknowns(loop, affineLoop.getUpperBoundOperands(), assumedSize);
    } else if (classify(loop) == OpKind::For) {
      addUnknowns(loop, loop->getOperand(0), 0);
      addUnknowns(loop, loop->getOperand(1), assumedSize);
      addUnknowns(loop, loop->getOperand(2), 1);
    }
  });
  // So many loops speak for an unknown. This keeps the choice near-linear.
  constexpr size_t mostLoops = 32;
  for (auto &[loop, unknowns] : unknownsOf)
    for (Value unknown : unknowns)
      if (loopsOf[unknown].size() < mostLoops)
        loopsOf[unknown].push_back(loop);
}

std::optional<LoopRange>
SizeChooser::rangeOf(Operation *loop, int quarters,
                     DenseMap<Value, int64_t> &counters) {
  auto assume = [&](Value value) -> int64_t {
    if (!loopCountedBy(value))
      return values.lookup(value);
    if (!counters.contains(value)) {
      int64_t reached =
          counterAfter(quarters, rangeOf(makerOf(value), quarters, counters));
      counters[value] = reached;
    }
    return counters.at(value);
  };
  ConstantValues bounds;
  bounds.assume = assume;
  bounds.read = tables;
  return bounds.saturatedRangeOf(loop);
}

int64_t SizeChooser::tripsOf(Operation *loop, int quarters) {
  DenseMap<Value, int64_t> counters;
  return rangeOf(loop, quarters, counters).value_or(LoopRange{}).count;
}

static int64_t wantedTrips(Operation *loop) {
  return getNumber(loop, attr::tripCount).value_or(assumedSize);
}

/// How far the loop is from what it should be; 0 if that is plausible.
double SizeChooser::errorOf(Operation *loop) {
  // What the user says outweighs any number of guesses.
  constexpr double weightOfHint = 1000;
  int64_t trips = tripsOf(loop);
  double error = std::abs(std::log1p(trips) - std::log1p(wantedTrips(loop)));
  if (loop->hasAttr(attr::tripCount))
    return weightOfHint * error;
  // Two unknowns that cancel may leave an iteration or two: `hi - lo + 1`.
  int64_t least = unknownsOf[loop].size() > 1 ? 3 : 1;
  return std::max({trips, tripsOf(loop, 1), tripsOf(loop, 3)}) < least ? error
                                                                       : 0;
}

double SizeChooser::errorAround(Value unknown) {
  double sum = 0;
  for (Operation *loop : loopsOf[unknown])
    sum += errorOf(loop);
  return sum;
}

/// The value of `unknown` that brings the loop closest to its wanted trips: by
/// doubling steps in each direction, and then by bisection.
int64_t SizeChooser::solve(Operation *loop, Value unknown) {
  constexpr int64_t farthest = int64_t(1) << 48;
  int64_t start = values[unknown], wanted = wantedTrips(loop);
  bool isShort = tripsOf(loop) < wanted;
  // The miss, the distance from the start, and the value.
  std::tuple<int64_t, int64_t, int64_t> best = {never, 0, start};
  auto reaches = [&](int64_t offset) {
    values[unknown] = start + offset;
    int64_t trips = tripsOf(loop);
    best = std::min(
        best, {std::abs(trips - wanted), std::abs(offset), start + offset});
    return isShort ? trips >= wanted : trips <= wanted;
  };
  for (int64_t far : {1, -1}) {
    int64_t near = 0;
    while (std::abs(far) < farthest && !reaches(far))
      near = std::exchange(far, 2 * far);
    while (std::abs(far) < farthest && std::abs(far - near) > 1) {
      int64_t middle = std::midpoint(near, far);
      (reaches(middle) ? far : near) = middle;
    }
  }
  values[unknown] = start;
  return std::get<2>(best);
}

void SizeChooser::run() {
  auto loops = to_vector(make_first_range(unknownsOf));
  std::ranges::stable_partition(
      loops, [](Operation *loop) { return loop->hasAttr(attr::tripCount); });
  for (Operation *loop : loops) {
    if (errorOf(loop) == 0)
      continue;
    // The gain, whether the value is a likely size, and the move.
    std::pair<double, bool> most = {0, true};
    std::optional<std::pair<Value, int64_t>> best;
    for (Value unknown : unknownsOf[loop]) {
      if (!is_contained(loopsOf[unknown], loop))
        continue;
      double before = errorAround(unknown);
      int64_t moved = solve(loop, unknown);
      int64_t start = std::exchange(values[unknown], moved);
      // The rest of an unrolled loop is short whatever the size.
      bool isRest = !loop->hasAttr(attr::tripCount) &&
                    loopsOf[unknown].size() > 1 &&
                    2 * tripsOf(loop) < assumedSize;
      std::pair gain = {before - errorAround(unknown), moved >= 0};
      values[unknown] = start;
      if (!isRest && gain > most) {
        most = gain;
        best = {unknown, moved};
      }
    }
    if (best)
      values[best->first] = best->second;
  }
}

const AssumedSizes::Values &AssumedSizes::valuesIn(Operation *function) {
  auto [entry, isNew] = byFunction.try_emplace(function);
  if (isNew)
    SizeChooser(function, tables, entry->second).run();
  return entry->second;
}

int64_t AssumedSizes::operator()(Value value) {
  if (loopCountedBy(value)) {
    if (auto known = counters.find(value); known != counters.end())
      return known->second;
    ConstantValues bounds;
    bounds.assume = *this;
    bounds.read = tables;
    int64_t halfway = counterAfter(2, bounds.saturatedRangeOf(makerOf(value)));
    return counters[value] = halfway;
  }
  if (std::optional<int64_t> typical = typicalValueOf(value))
    return *typical;
  const Values &values =
      valuesIn(value.getParentRegion()->getParentOfType<FunctionOpInterface>());
  return values.contains(value) ? values.lookup(value) : assumedSize;
}
