//===- UnrollWhole.cpp - Replaces small loops by their iterations ---------===//

#include "Dependence/ConstantValues.h"
#include "Dialect/Attributes.h"
#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/SmallLoops.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

static int64_t counterIn(const LoopRange &range, int64_t trip) {
  return int64_t(range.first + Wide(range.step) * trip);
}

/// Adds what `op` is unrolled into to `size`. Fails as `unrolledSizeOf` does.
static bool countUnrolled(Operation *op, ConstantValues &values,
                          int64_t &size) {
  // A long loop around others is better off as a part of a flattened nest.
  constexpr int64_t mostOuterTrips = 32;
  auto countBlock = [&](Block &block) {
    return llvm::all_of(block.without_terminator(), [&](Operation &nested) {
      return countUnrolled(&nested, values, size);
    });
  };
  if (!isFor(op)) {
    size += classify(op) != OpKind::Free;
    std::optional<unsigned> taken =
        isIfElse(op) ? values.takenRegion(op) : std::nullopt;
    return size <= largestUnrolled &&
           llvm::all_of(op->getRegions(), [&](Region &side) {
             return (taken && side.getRegionNumber() != *taken) ||
                    llvm::all_of(side, countBlock);
           });
  }
  std::optional<LoopRange> range = values.rangeOf(op);
  if (!range || range->count > (holdsLoop(op) ? mostOuterTrips : mostRegisters))
    return false;
  for (int64_t trip = 0; trip < range->count; ++trip) {
    values.known[counterOf(op)] = counterIn(*range, trip);
    int64_t before = size;
    if (!countBlock(bodyOf(op)))
      return false;
    // Iterations that cost nothing must come to an end too.
    size = std::max(size, before + 1);
    if (size > largestUnrolled)
      return false;
  }
  return true;
}

std::optional<int64_t> takt::unrolledSizeOf(Operation *loop) {
  auto findDirective = [](Operation *op) {
    return WalkResult(failure(op->hasAttr(attr::unroll) ||
                              op->hasAttr(attr::minII) ||
                              op->hasAttr(attr::maxII)));
  };
  ConstantValues values;
  int64_t size = 0;
  if (loop->walk(findDirective).wasInterrupted() ||
      !countUnrolled(loop, values, size))
    return std::nullopt;
  return size;
}

/// `room` is what the body of the loop around `holder` may still grow by.
static void collectSmallLoops(Operation *holder, unsigned depth, int64_t &room,
                              SmallVectorImpl<Operation *> &found) {
  for (Region &region : holder->getRegions())
    for (Operation &op : region.getOps()) {
      if (!isFor(&op)) {
        collectSmallLoops(&op, depth, room, found);
      } else if (std::optional<int64_t> size =
                     depth == 0 ? unrolledSizeOf(&op) : std::nullopt;
                 size && *size <= room) {
        room -= *size;
        found.push_back(&op);
      } else {
        int64_t own = largestUnrolled;
        collectSmallLoops(&op, depth - (depth > 0), own, found);
      }
    }
}

SmallVector<Operation *> takt::findSmallLoops(Operation *root, unsigned depth) {
  SmallVector<Operation *> found;
  int64_t room = largestUnrolled;
  collectSmallLoops(root, depth, room, found);
  return found;
}

static TypedAttr integerOf(Type type, int64_t value) {
  return IntegerAttr::get(type, APInt(bitWidthOf(type), value,
                                      /*isSigned=*/true,
                                      /*implicitTrunc=*/true));
}

/// The element of a constant global that `load` reads, or null.
static TypedAttr tableEntryOf(Operation *load, const Target &target) {
  Value table = accessedMemRef(load);
  Operation *global =
      globalBehind(table) == table ? target.globalOf(table) : nullptr;
  auto elements =
      global && global->hasAttr("constant")
          ? global->getAttrOfType<DenseElementsAttr>("initial_value")
          : nullptr;
  if (!elements || !elements.getElementType().isSignlessIntOrIndexOrFloat())
    return {};
  std::optional<SmallVector<int64_t>> subscripts = constantSubscriptsOf(load);
  if (!subscripts)
    return {};
  SmallVector<uint64_t> place(subscripts->begin(), subscripts->end());
  if (!ElementsAttr::isValidIndex(elements.getType(), place))
    return {};
  return cast<TypedAttr>(elements.getValues<Attribute>()[place]);
}

/// What the result of `op` is known to be, or null.
static Value foldedResultOf(Operation *op, const Target &target) {
  auto isConstant = [](Value value) {
    return matchPattern(value, m_Constant());
  };
  if (op->getNumResults() != 1 || op->getNumOperands() == 0)
    return {};
  if (isa<IssueOp>(op) && meaningName(op) == "arith.select")
    if (std::optional<int64_t> choice =
            ConstantValues().valueOf(op->getOperand(0)))
      return op->getOperand(*choice ? 1 : 2);
  Value result = op->getResult(0);
  TypedAttr constant;
  if (isLoad(op))
    constant = tableEntryOf(op, target);
  else if (result.getType().isSignlessIntOrIndex() &&
           llvm::all_of(op->getOperands(), isConstant))
    if (std::optional<int64_t> known = ConstantValues().valueOf(result))
      constant = integerOf(result.getType(), *known);
  OpBuilder builder(op);
  return constant ? arith::ConstantOp::create(builder, op->getLoc(), constant)
                  : Value();
}

/// Simplifies an operation of an iteration that has just been written.
static void expandCopy(Operation *op, const Target &target) {
  if (isFor(op))
    return unrollWhole(op, target);
  if (op->getNumRegions() == 0) {
    if (Value known = foldedResultOf(op, target)) {
      op->getResult(0).replaceAllUsesWith(known);
      op->erase();
    }
    return;
  }
  std::optional<unsigned> taken =
      isIfElse(op) ? ConstantValues().takenRegion(op) : std::nullopt;
  for (Region &side : op->getRegions())
    if (!taken || side.getRegionNumber() == *taken)
      for (Operation &nested : llvm::make_early_inc_range(side.getOps()))
        expandCopy(&nested, target);
  if (!taken)
    return;
  if (*taken < op->getNumRegions() && !op->getRegion(*taken).empty()) {
    Block &side = op->getRegion(*taken).front();
    op->replaceAllUsesWith(side.getTerminator()->getOperands());
    op->getBlock()->getOperations().splice(
        op->getIterator(), side.getOperations(), side.begin(), --side.end());
  }
  op->erase();
}

void takt::unrollWhole(Operation *loop, const Target &target) {
  std::optional<LoopRange> range = ConstantValues().rangeOf(loop);
  if (!range)
    return;
  Block &body = bodyOf(loop);
  SmallVector<Value> carried(cast<LoopLikeOpInterface>(loop).getInits());
  OpBuilder builder(loop);
  for (int64_t trip = 0; trip < range->count; ++trip) {
    IRMapping copy;
    copy.map(counterOf(loop),
             arith::ConstantOp::create(builder, loop->getLoc(),
                                       integerOf(counterOf(loop).getType(),
                                                 counterIn(*range, trip))));
    copy.map(body.getArguments().drop_front(), carried);
    // The copy of the terminator follows what folding makes of its operands.
    auto ops = llvm::map_to_vector(
        body, [&](Operation &op) { return builder.clone(op, copy); });
    for (Operation *op : ops)
      expandCopy(op, target);
    carried = ops.back()->getOperands();
    ops.back()->erase();
  }
  loop->replaceAllUsesWith(carried);
  loop->erase();
}
