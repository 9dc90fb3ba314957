//===- PartialSums.cpp - Splits a reduction among accumulators ------------===//

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

/// More would cost more to add up afterwards than they save.
static constexpr int64_t mostAccumulators = 32;

static bool isFloatReduction(Operation *op) {
  return llvm::is_contained({"arith.addf", "arith.mulf"}, meaningName(op));
}

bool takt::lacksReassoc(Operation *op) {
  auto flags =
      dyn_cast_or_null<arith::FastMathFlagsAttr>(meaningDetail(op, "fastmath"));
  return isFloatReduction(op) &&
         !(flags &&
           bitEnumContainsAll(flags.getValue(), arith::FastMathFlags::reassoc));
}

/// Operations that give the same result for an operand that comes twice.
static bool isIdempotent(Operation *op) {
  return llvm::is_contained({"arith.andi", "arith.ori", "arith.minsi",
                             "arith.minui", "arith.maxsi", "arith.maxui"},
                            meaningName(op));
}

static bool mayReorder(Operation *op) {
  return isa<IssueOp>(op) && op->getNumResults() == 1 &&
         op->getResult(0).getType().isIntOrIndexOrFloat() &&
         (isIdempotent(op) || (isFloatReduction(op) && !lacksReassoc(op)) ||
          llvm::is_contained({"arith.addi", "arith.muli", "arith.xori"},
                             meaningName(op)));
}

/// What a further accumulator starts with, beside one that starts with `init`.
static Value neutralFor(OpBuilder &builder, Operation *op, Value init) {
  if (isIdempotent(op))
    return init;
  Type type = init.getType();
  TypedAttr neutral = meaningName(op).starts_with("arith.mul")
                          ? builder.getOneAttr(type)
                          : builder.getZeroAttr(type);
  // Adding a plus zero would lose the sign of a minus zero.
  if (meaningName(op) == "arith.addf")
    neutral = builder.getFloatAttr(type, -0.0);
  return arith::ConstantOp::create(builder, op->getLoc(), neutral);
}

SmallVector<OpOperand *> takt::findFreeSteps(Value carried, Value next) {
  SmallVector<OpOperand *> steps;
  for (Value value = carried; value.hasOneUse();) {
    if (value == next)
      return steps;
    OpOperand &use = *value.use_begin();
    Operation *op = use.getOwner();
    if (op->getBlock() != carried.getParentBlock() || !mayReorder(op) ||
        (!steps.empty() &&
         meaningName(op) != meaningName(steps.front()->getOwner())))
      break;
    steps.push_back(&use);
    value = op->getResult(0);
  }
  return {};
}

/// The position at which the loop around `loop` only hands its value through.
static std::optional<unsigned> threadedAs(Operation *loop, unsigned index) {
  Operation *outer = loop->getParentOp();
  auto init = dyn_cast<BlockArgument>(
      cast<LoopLikeOpInterface>(loop).getInits()[index]);
  Value result = loop->getResult(index);
  if (!isFor(outer) || !init || init.getOwner() != loop->getBlock() ||
      init.getArgNumber() == 0 || !init.hasOneUse() || !result.hasOneUse() ||
      bodyOf(outer).getTerminator()->getOperand(init.getArgNumber() - 1) !=
          result)
    return std::nullopt;
  return init.getArgNumber() - 1;
}

static void addUp(OpBuilder &builder, Operation *model, Value total,
                  ValueRange others) {
  SmallVector<OpOperand *> uses(llvm::make_pointer_range(total.getUses()));
  SmallVector<Value> terms = {total};
  append_range(terms, others);
  for (size_t next = 0; next + 1 < terms.size(); next += 2) {
    Operation *sum = builder.clone(*model);
    sum->setOperands({terms[next], terms[next + 1]});
    terms.push_back(sum->getResult(0));
  }
  for (OpOperand *use : uses)
    use->set(terms.back());
}

/// Each step gets a ring of `depth` accumulators. Returns the new loop.
static Operation *split(Operation *loop, unsigned index,
                        ArrayRef<OpOperand *> steps, int64_t depth) {
  SmallVector<Operation *> nest = {loop};
  unsigned outerIndex = index;
  while (std::optional<unsigned> next = threadedAs(nest.back(), outerIndex)) {
    outerIndex = *next;
    nest.push_back(nest.back()->getParentOp());
  }
  Operation *model = steps.front()->getOwner();
  OpBuilder builder(nest.back());
  size_t added = steps.size() * depth - 1;
  SmallVector<Value> inits(
      added,
      neutralFor(
          builder, model,
          cast<LoopLikeOpInterface>(nest.back()).getInits()[outerIndex]));
  for (Operation *&level : reverse(nest)) {
    level = carryAlso(level, inits);
    inits = SmallVector<Value>(bodyOf(level).getArguments().take_back(added));
    if (&level != &nest.back()) {
      Operation *yield = level->getBlock()->getTerminator();
      yield->setOperands(yield->getNumOperands() - added, added,
                         level->getResults().take_back(added));
    }
  }

  Block &body = bodyOf(nest.front());
  SmallVector<unsigned> ring = {index};
  append_range(ring, llvm::seq<unsigned>(nest.front()->getNumResults() - added,
                                         nest.front()->getNumResults()));
  for (auto [place, carried] : enumerate(ring)) {
    OpOperand *step = steps[place / depth];
    if (place % depth == 0)
      step->set(body.getArgument(carried + 1));
    body.getTerminator()->setOperand(
        carried, (place + 1) % depth == 0
                     ? Value(step->getOwner()->getResult(0))
                     : body.getArgument(ring[place + 1] + 1));
    // A partial sum may overflow where the whole did not.
    if (!isFloatReduction(model))
      cast<IssueOp>(step->getOwner()).removeDetailsAttr();
  }
  builder.setInsertionPointAfter(nest.back());
  addUp(builder, model, nest.back()->getResult(outerIndex),
        nest.back()->getResults().take_back(added));
  return nest.front();
}

bool takt::splitSums(Operation *loop, const Target &target) {
  bool changed = false;
  for (unsigned index = 0, end = loop->getNumResults(); index < end; ++index) {
    SmallVector<OpOperand *> steps =
        findFreeSteps(bodyOf(loop).getArgument(index + 1),
                      bodyOf(loop).getTerminator()->getOperand(index));
    if (steps.empty())
      continue;
    // The steps alone keep their unit busy for this many cycles an iteration.
    Timing timing = target.timingOf(steps.front()->getOwner());
    int64_t count = std::ssize(steps);
    Time interval = ceilDiv(count * timing.duration,
                            target.countOf(timing.part).value_or(count));
    int64_t depth = std::min(ceilDiv(timing.completion(), interval),
                             mostAccumulators / count);
    if (count * depth <= 1)
      continue;
    loop = split(loop, index, steps, depth);
    changed = true;
  }
  return changed;
}
