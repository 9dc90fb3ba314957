//===- PathDelays.cpp - The logic on the paths of one block ---------------===//

#include "Target/PathDelays.h"

#include "Dialect/Timelines.h"
#include "Model/Arithmetic.h"
#include "Target/Arrays.h"
#include "Target/Widths.h"

#include "mlir/Dialect/Utils/StaticValueUtils.h"
#include "mlir/IR/AffineMap.h"
#include "mlir/Interfaces/FunctionInterfaces.h"
#include "mlir/Interfaces/LoopLikeInterface.h"
#include "llvm/ADT/SetVector.h"

#include <numeric>

using namespace mlir;
using namespace takt;

/// So many free operations in a row are timed. Far fewer fill a cycle.
static constexpr unsigned freeDepth = 8;

Variation takt::variationOf(Value value) {
  Variation most = Variation::Fixed;
  llvm::SmallSetVector<Value, 8> parts;
  parts.insert(value);
  for (size_t next = 0; next < parts.size(); ++next) {
    Operation *maker = makerOf(parts[next]);
    auto argument = dyn_cast<BlockArgument>(parts[next]);
    if (classify(maker) == OpKind::Free)
      parts.insert_range(maker->getOperands());
    else if (argument && classify(maker) == OpKind::For &&
             argument.getArgNumber() == 0)
      most = Variation::Steps;
    else if (!isa<FunctionOpInterface>(maker))
      return Variation::Data;
  }
  return most;
}

static bool stepsWithCounters(Value value) {
  return variationOf(value) != Variation::Data;
}

PathDelays::PathDelays(Block &block, bool pipelined, const Target &target)
    : block(block), pipelined(pipelined), target(target),
      budget(target.delayBudget().value_or(never)),
      bitLogic(block, pipelined, target) {
  if (target.muxDelay)
    forEachInTimeline(block, pipelined, [&](Operation *op) {
      if (auto issue = dyn_cast<IssueOp>(op))
        ++users[issue.getUnit()];
    });
}

/// One level chooses among four inputs.
int64_t PathDelays::multiplexer(int64_t inputs) const {
  int64_t levels = (llvm::Log2_64_Ceil(std::max<int64_t>(inputs, 1)) + 1) / 2;
  return levels * target.muxDelay.value_or(0);
}

/// A balanced tree of the target's combinational adder.
int64_t PathDelays::adders(int64_t addends, int64_t bits) const {
  int64_t levels = llvm::Log2_64_Ceil(std::max<int64_t>(addends, 1));
  for (UnitOp unit : target.allUnits())
    if (unit.getLatency() == 0 &&
        llvm::any_of(
            unit.getOps().getAsValueRange<StringAttr>(),
            [](StringRef name) { return patternCovers(name, "arith.addi"); }))
      return levels * (unit.getDelay().value_or(0) +
                       bits * delayOf(unit, "delay_per_bit"));
  return levels * target.muxDelay.value_or(0);
}

int64_t PathDelays::unitInput(IssueOp op, const Timing &timing) {
  UnitOp unit = target.unitNamed(timing.part);
  if (!unit)
    return 0;
  std::optional<int64_t> count = target.countOf(timing.part);
  if (target.muxDelay && timing.latency == 0 && !count && isWire(op))
    return 0;
  int64_t delay = timing.delay;
  if (int64_t perBit = delayOf(unit, "delay_per_bit"))
    delay += perBit * realWidthOf(op);
  if (!target.muxDelay)
    return delay;
  // The optimiser's drafts are newer than the target's figures.
  int64_t sharers = std::max(users.lookup(timing.part), target.sharersOf(op));
  // Without a limit, logic is never shared, but other units are.
  if (count)
    return delay + multiplexer(ceilDiv(sharers, *count));
  return timing.latency ? delay + multiplexer(sharers) : delay;
}

PathDelays::Sides PathDelays::portSides(Operation *access) {
  Value memref = accessedMemRef(access);
  auto [entry, isNew] = ports.try_emplace(memref);
  if (!isNew)
    return entry->second;
  MemoryOp memory = target.memoryOf(memref);
  Sides sides = {delayOf(memory, "input_delay"),
                 delayOf(memory, "output_delay")};
  if (!target.muxDelay)
    return entry->second = sides;
  int64_t sharers = llvm::count_if(memref.getUsers(), isLoadOrStore);
  if (std::optional<int64_t> inAll = portsInAll(memref, target))
    sides.input += multiplexer(ceilDiv(sharers, *inAll));
  else
    sides = {multiplexer(2), 0};
  return entry->second = sides;
}

static AffineMap subscriptsOf(Operation *access) {
  AffineMap map = accessMap(access);
  return map ? map
             : AffineMap::getMultiDimIdentityMap(accessIndices(access).size(),
                                                 access->getContext());
}

/// `index` in terms of `iteration`, if it is a counter or a constant.
static AffineExpr bySteps(Value index, AffineExpr iteration) {
  if (std::optional<int64_t> constant = getConstantIntValue(index))
    return getAffineConstantExpr(*constant, index.getContext());
  auto loop = dyn_cast<LoopLikeOpInterface>(makerOf(index));
  if (!loop || loop.getSingleInductionVar() != index ||
      !loop.getSingleLowerBound())
    return iteration;
  std::optional<int64_t> step = getConstantIntValue(*loop.getSingleStep()),
                         low = getConstantIntValue(*loop.getSingleLowerBound());
  return step && low ? iteration * *step + *low : iteration;
}

/// Among how many parts a load chooses its result.
static int64_t partsToChooseFrom(Operation *load, const Target &target) {
  Arrays arrays(accessedMemRef(load));
  std::optional<Partition> partition = partitionOf(arrays.all.front(), target);
  if (!partition || !arrays.keepSubscripts)
    return partition ? partition->numParts() : 1;
  AffineMap map = subscriptsOf(load);
  SmallVector<AffineExpr> values;
  for (auto [place, index] : llvm::enumerate(accessIndices(load)))
    values.push_back(bySteps(index, getAffineDimExpr(place, map.getContext())));
  int64_t parts = 1;
  for (auto [expr, cut] : llvm::zip(map.getResults(), partition->cuts)) {
    AffineExpr subscript = expr.replaceDimsAndSymbols(
        values, ArrayRef(values).drop_front(map.getNumDims()));
    AffineExpr run =
        simplifyAffineExpr(subscript.floorDiv(cut.run), values.size(), 0);
    if (isa<AffineConstantExpr>(
            simplifyAffineExpr(run % cut.slices, values.size(), 0)))
      continue;
    // `4 * i + 1` reaches every fourth slice.
    if (auto sum = dyn_cast<AffineBinaryOpExpr>(run);
        sum && run.getKind() == AffineExprKind::Add &&
        isa<AffineConstantExpr>(sum.getRHS()))
      run = sum.getLHS();
    parts *= cut.slices / std::gcd(run.getLargestKnownDivisor(), cut.slices);
  }
  return parts;
}

PathDelays::Sides PathDelays::of(Operation *op, const Timing &timing) {
  if (!target.timesWholePaths)
    return {bitLogic.delayOf(op, timing.delay), 0};
  Sides sides;
  if (auto issue = dyn_cast<IssueOp>(op)) {
    sides = {unitInput(issue, timing), timing.outputDelay};
  } else if (isLoadOrStore(op)) {
    sides = portSides(op);
    if (op->getNumResults() == 0)
      sides.output = 0;
    else if (target.muxDelay)
      sides.output += multiplexer(partsToChooseFrom(op, target));
  }
  if (timing.latency == 0)
    sides = {bitLogic.delayOf(op, sides.input + sides.output), 0};
  return {std::min(sides.input, budget), std::min(sides.output, budget)};
}

/// How many terms hardware adds for `expr`. Those that step are one register,
/// and set `hasSteps` instead.
static int64_t countAddends(AffineExpr expr, unsigned numDims,
                            ValueRange operands, bool &hasSteps) {
  auto count = [&](AffineExpr part, bool &steps) {
    return countAddends(part, numDims, operands, steps);
  };
  if (auto binary = dyn_cast<AffineBinaryOpExpr>(expr)) {
    if (expr.getKind() == AffineExprKind::Add)
      return count(binary.getLHS(), hasSteps) +
             count(binary.getRHS(), hasSteps);
    auto factor = dyn_cast<AffineConstantExpr>(binary.getRHS());
    bool scales = factor && expr.getKind() == AffineExprKind::Mul;
    return count(binary.getLHS(), hasSteps) *
           (scales ? llvm::popcount(llvm::AbsoluteValue(factor.getValue()))
                   : 1);
  }
  if (auto constant = dyn_cast<AffineConstantExpr>(expr)) {
    hasSteps |= constant.getValue() != 0;
    return 0;
  }
  auto dim = dyn_cast<AffineDimExpr>(expr);
  bool steps = stepsWithCounters(
      operands[dim ? dim.getPosition()
                   : numDims + cast<AffineSymbolExpr>(expr).getPosition()]);
  hasSteps |= steps;
  return !steps;
}

int64_t PathDelays::addressLogic(Operation *access) {
  auto type = cast<MemRefType>(accessedMemRef(access).getType());
  AffineMap map = subscriptsOf(access);
  bool hasSteps = false;
  int64_t addends = 0;
  uint64_t stride = 1;
  bool hasRunTimeStride = false;
  for (int64_t axis = type.getRank(); axis-- > 0;) {
    int64_t terms = countAddends(map.getResult(axis), map.getNumDims(),
                                 accessIndices(access), hasSteps);
    // The target gives no delay for this multiplier, so it gets a whole cycle.
    if (terms > 0 && hasRunTimeStride)
      return budget;
    addends += terms * llvm::popcount(stride);
    hasRunTimeStride |= type.isDynamicDim(axis);
    stride *= std::max<int64_t>(type.getDimSize(axis), 1);
  }
  int64_t bits = type.hasStaticShape() ? llvm::Log2_64_Ceil(stride) : 32;
  return adders(addends + hasSteps, bits);
}

/// Of a free operation or a predicated branch.
int64_t PathDelays::ownLogic(Operation *op) {
  if (isPredicable(op))
    return multiplexer(op->getNumRegions());
  StringRef name = op->getName().getStringRef();
  int64_t bits = 0;
  for (Value operand : op->getOperands())
    raiseTo(bits, realWidthOf(operand));
  if (name == "affine.linearize_index")
    return stepsWithCounters(op->getResult(0))
               ? 0
               : adders(op->getNumOperands(), bits);
  if (!llvm::is_contained({"affine.apply", "affine.min", "affine.max"}, name))
    return 0;
  AffineMap map = op->getAttrOfType<AffineMapAttr>("map").getValue();
  int64_t sums = 0;
  for (AffineExpr expr : map.getResults()) {
    bool hasSteps = false;
    int64_t addends =
        countAddends(expr, map.getNumDims(), op->getOperands(), hasSteps);
    raiseTo(sums, adders(addends + hasSteps, bits));
  }
  return sums + adders(map.getNumResults(), bits) +
         multiplexer(map.getNumResults());
}

/// With `isCarried`, the value is already that of an iteration before.
int64_t PathDelays::logicBehind(Value value, bool isCarried, unsigned depth) {
  if (pipelined) {
    value = handedOver(value, block);
    if (std::optional<unsigned> index = carriedIndexOf(value, block))
      return isCarried
                 ? 0
                 : multiplexer(2) + logicBehind(yieldedValuesOf(block)[*index],
                                                /*isCarried=*/true, depth);
  }
  Operation *op = value.getDefiningOp();
  if (!op || depth == 0 || op->getNumOperands() + op->getNumRegions() == 0 ||
      !(classify(op) == OpKind::Free || (pipelined && isPredicable(op))) ||
      !block.getParentOp()->isProperAncestor(op))
    return 0;
  std::pair key(value, 2 * depth + isCarried);
  if (auto known = knownLogic.find(key); known != knownLogic.end())
    return known->second;
  int64_t slowest = 0;
  for (Value operand : op->getOperands())
    raiseTo(slowest, logicBehind(operand, isCarried, depth - 1));
  unsigned number = cast<OpResult>(value).getResultNumber();
  for (Region &side : op->getRegions())
    raiseTo(slowest, logicBehind(side.front().back().getOperand(number),
                                 isCarried, depth - 1));
  return knownLogic[key] = std::min(budget, slowest + ownLogic(op));
}

int64_t PathDelays::before(Operation *op, int64_t input, Value value) {
  if (int64_t saved = bitLogic.savedBy(op, value, input))
    return -saved;
  if (!target.muxDelay || classify(op) == OpKind::Free ||
      target.pausesBlock(op))
    return 0;
  if (pipelined)
    value = handedOver(value, block);
  int64_t logic = logicBehind(value, /*isCarried=*/false, freeDepth);
  auto isValue = [&](Value index) {
    return value == (pipelined ? handedOver(index, block) : index);
  };
  if (isLoadOrStore(op) && llvm::any_of(accessIndices(op), isValue) &&
      !stepsWithCounters(value))
    logic += addressLogic(op);
  return std::min(logic, budget - input);
}

unsigned PathDelays::rankOf(const Timing &timing) const {
  if (!target.muxDelay || timing.latency > 0 || timing.part.empty())
    return 0;
  UnitOp unit = target.unitNamed(timing.part);
  return unit && target.countOf(timing.part)
             ? llvm::find(target.allUnits(), unit) - target.allUnits().begin() +
                   1
             : 0;
}

int64_t PathDelays::intoBranch(Operation *op) const {
  return pipelined && isPredicable(op) && op->getNumResults() > 0
             ? std::min(budget, multiplexer(op->getNumRegions()))
             : 0;
}

int64_t PathDelays::intoCarried(Operation *op, int64_t own) const {
  return pipelined && target.muxDelay &&
                 llvm::is_contained(op->getUsers(), block.getTerminator())
             ? std::min(budget, own + multiplexer(2) / 2)
             : 0;
}
