//===- OperationBound.cpp - How long a run is at least --------------------===//

#include "Sim/OperationBound.h"

#include "Model/Arithmetic.h"
#include "Sim/Interpreter.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

namespace {
struct OperationCount {
  /// It saturates.
  void add(OperationCount other, uint64_t times = 1) {
    least =
        int64_t(std::min<Wide>(least + Wide(other.least) * times, INT64_MAX));
    isExact &= other.isExact;
  }

  int64_t least = 0;
  /// No loop or branch within was steered by a value that is not known.
  bool isExact = true;
};

/// Propagates constants through the program, and counts as `Machine::tick` is
/// called in a run in program order.
class OperationCounter final : Interpreter {
public:
  using Arguments = ArrayRef<std::optional<Datum>>;

  OperationCounter(Machine &machine, int64_t limit)
      : Interpreter(machine), limit(limit) {}
  OperationCount countCall(FunctionOpInterface function, Arguments arguments);

private:
  OperationCount countRegion(Region &region, Arguments arguments,
                             const Scope *parent);
  OperationCount countNested(Operation *op, Scope &scope);
  OperationCount countLoop(Operation *loop, const Scope &scope);
  OperationCount countBranch(Operation *branch, const Scope &scope);
  void fold(Operation *op, Scope &scope);
  /// Looking at single iterations and calls may take a fixed number of steps,
  /// and a small share of the operations that it finds.
  bool hasStepsLeft() const { return steps < 50'000 + found / 32; }

  int64_t limit, steps = 0, found = 0;
  unsigned nesting = 0;
  /// Of the regions that hold no loop, branch or call.
  DenseMap<Region *, int64_t> straightCounts;
  /// Of a call with no known arguments.
  DenseMap<Operation *, OperationCount> callCounts;
  DenseMap<Operation *, bool> isFoldable;
};
} // namespace

static std::optional<Data> knownValues(ValueRange values, const Scope &scope) {
  Data data;
  for (Value value : values) {
    const Slot *slot = scope.find(value);
    if (!slot)
      return std::nullopt;
    data.push_back(slot->datum);
  }
  return data;
}

/// Defines the results of `op` if they follow from its operands alone.
void OperationCounter::fold(Operation *op, Scope &scope) {
  std::optional<Data> inputs = knownValues(op->getOperands(), scope);
  if (!inputs || op->getNumResults() == 0)
    return;
  auto [entry, isNew] = isFoldable.try_emplace(op);
  if (isNew)
    entry->second =
        makeEvaluator(op, machine.numbers()) ||
        (classify(op) == OpKind::Free &&
         !isa<memref::AllocOp, memref::AllocaOp, memref::GetGlobalOp>(op));
  if (!entry->second)
    return;
  if (FailureOr<Data> results = machine.execute(op, *inputs);
      succeeded(results))
    scope.define(op->getResults(), *results);
}

OperationCount OperationCounter::countLoop(Operation *loop,
                                           const Scope &scope) {
  std::optional<Data> bounds =
      knownValues(loop->getOperands().drop_back(loop->getNumResults()), scope);
  FailureOr<Counter> counter = failure();
  if (bounds)
    counter = makeCounter(loop, *bounds);
  if (failed(counter))
    return {0, false};
  OperationCount any = countRegion(loop->getRegion(0), {}, &scope), all;
  all.add(any, counter->count);
  if (any.isExact || all.least > limit)
    return all;
  // The bounds within may depend on the induction variable.
  all = {};
  uint64_t iteration = 0;
  for (; iteration < counter->count && all.least <= limit && hasStepsLeft();
       ++iteration) {
    OperationCount one = countRegion(
        loop->getRegion(0), std::optional(counter->at(iteration)), &scope);
    found += std::min(one.least, limit - found);
    all.add(one);
  }
  if (iteration < counter->count)
    all.add(any, counter->count - iteration);
  return all;
}

OperationCount OperationCounter::countBranch(Operation *branch,
                                             const Scope &scope) {
  if (std::optional<Data> inputs = knownValues(branch->getOperands(), scope))
    if (FailureOr<unsigned> taken = chooseRegion(branch, *inputs);
        succeeded(taken))
      return countRegion(branch->getRegion(*taken), {}, &scope);
  OperationCount shortest = {INT64_MAX, false};
  for (Region &side : branch->getRegions())
    lowerTo(shortest.least, countRegion(side, {}, &scope).least);
  return shortest;
}

OperationCount OperationCounter::countCall(FunctionOpInterface function,
                                           Arguments arguments) {
  Region &body = function.getFunctionBody();
  // A recursive call finds the entry that is made here, and counts nothing.
  auto [entry, isNew] =
      callCounts.try_emplace(function, OperationCount{0, false});
  OperationCount any = entry->second;
  if (isNew) {
    any = countRegion(body, {}, nullptr);
    callCounts[function] = any;
  }
  if (any.isExact || any.least > limit || (nesting > 0 && !hasStepsLeft()) ||
      llvm::none_of(arguments, std::mem_fn(&std::optional<Datum>::has_value)))
    return any;
  return countRegion(body, arguments, nullptr);
}

/// What `op` runs within itself.
OperationCount OperationCounter::countNested(Operation *op, Scope &scope) {
  switch (classify(op)) {
  case OpKind::For:
    return countLoop(op, scope);
  case OpKind::Branch:
    return countBranch(op, scope);
  case OpKind::While:
  case OpKind::Scope:
    return countRegion(op->getRegion(0), {}, &scope);
  case OpKind::Call: {
    SmallVector<std::optional<Datum>> arguments(op->getNumOperands());
    for (auto [argument, operand] : zip_equal(arguments, op->getOperands()))
      if (const Slot *slot = scope.find(operand))
        argument = slot->datum;
    return countCall(
        machine.symbols.lookupNearestSymbolFrom<FunctionOpInterface>(
            op, op->getAttrOfType<SymbolRefAttr>("callee")),
        arguments);
  }
  default:
    fold(op, scope);
    return {};
  }
}

OperationCount OperationCounter::countRegion(Region &region,
                                             Arguments arguments,
                                             const Scope *parent) {
  // Each level takes a few frames of our own stack.
  constexpr unsigned deepest = 500;
  ++steps;
  if (!region.hasOneBlock() || nesting == deepest)
    return {};
  if (auto known = straightCounts.find(&region); known != straightCounts.end())
    return {known->second};
  llvm::SaveAndRestore deeper(nesting, nesting + 1);
  Scope scope = {parent};
  for (auto [value, argument] : zip(region.getArguments(), arguments))
    if (argument)
      scope.define(value, *argument);
  OperationCount count = {1};
  bool isStraight = true;
  for (Operation &op : region.front()) {
    if (&op == &region.front().back() || isa<LagOp, ReconfigureOp>(op))
      continue;
    ++steps;
    isStraight &= op.getNumRegions() == 0 && classify(&op) != OpKind::Call;
    count.add({1});
    count.add(countNested(&op, scope));
  }
  if (isStraight)
    straightCounts[&region] = count.least;
  return count;
}

int64_t sim::leastOperations(FunctionOpInterface function,
                             ArrayRef<std::optional<Datum>> arguments,
                             const Profile &profile,
                             const SimOptions &options) {
  Machine machine(profile, options);
  return OperationCounter(machine, std::max<int64_t>(options.mostOperations, 0))
      .countCall(function, arguments)
      .least;
}
