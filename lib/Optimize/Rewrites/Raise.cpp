//===- Raise.cpp - Makes affine loops of scf ones -------------------------===//

#include "Dialect/Attributes.h"
#include "Evaluate/Evaluate.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Wrapping.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
using Sums = SmallVector<Subscripts::Sum, 2>;

/// Works out all bounds and subscripts first, and rewrites afterwards: once a
/// narrow counter is an index, it no longer shows that it cannot wrap.
class Raiser {
public:
  void plan(Operation *op);
  void apply();

private:
  struct Planned {
    Operation *op;
    /// The subscripts of an access, or the lower bounds of a loop.
    Sums first;
    Sums upper = {};
  };

  bool isUsable(Value value) const;
  bool appendSum(Value value, Sums &sums);
  bool appendBounds(Value value, StringRef extreme, Sums &sums);
  Value asIndex(Value value);
  AffineMap mapOf(const Sums &sums, SmallVector<Value> &operands,
                  MLIRContext *context);
  void raiseLoop(const Planned &planned);
  void raiseAccess(const Planned &planned);

  Subscripts subscripts{nullptr};
  ConstrainedBlocks constrained;
  std::vector<Planned> plans;
  /// Null for a counter whose loop is yet to be raised.
  DenseMap<Value, Value> indices;
};
} // namespace

bool Raiser::isUsable(Value value) const {
  if (indices.contains(value))
    return true;
  if (value.getType().isIndex())
    return isValidDim(value);
  return isTopLevelValue(value) && bitWidthOf(value.getType()) <= 64;
}

bool Raiser::appendSum(Value value, Sums &sums) {
  std::optional<Subscripts::Sum> sum = subscripts.sumOf(value);
  if (sum &&
      all_of(sum->terms, [&](auto term) { return isUsable(term.first); }))
    sums.push_back(*sum);
  else if (isUsable(value))
    sums.push_back({{{value, 1}}, 0});
  else
    return false;
  return true;
}

bool Raiser::appendBounds(Value value, StringRef extreme, Sums &sums) {
  // Tiled loops have two or three.
  constexpr size_t mostBounds = 4;
  Operation *op = value.getDefiningOp();
  if (appendSum(value, sums))
    return sums.size() <= mostBounds;
  return op && meaningName(op) == extreme &&
         appendBounds(op->getOperand(0), extreme, sums) &&
         appendBounds(op->getOperand(1), extreme, sums);
}

void Raiser::plan(Operation *op) {
  Planned planned = {op, {}};
  if (auto loop = dyn_cast<scf::ForOp>(op)) {
    if (loop.getUnsignedCmp() || !constantStepOf(loop) ||
        constrained.contains(loop.getBody()) ||
        bitWidthOf(loop.getInductionVar().getType()) > 64 ||
        !appendBounds(loop.getLowerBound(), "arith.maxsi", planned.first) ||
        !appendBounds(loop.getUpperBound(), "arith.minsi", planned.upper))
      return;
    indices[loop.getInductionVar()] = nullptr;
  } else if (!(isLoad(op) || isStore(op)) || accessMap(op) ||
             constrained.contains(op->getBlock()) ||
             !llvm::all_of(accessIndices(op), [&](Value index) {
               return appendSum(index, planned.first);
             })) {
    return;
  }
  plans.push_back(std::move(planned));
}

Value Raiser::asIndex(Value value) {
  Value &index = indices[value];
  if (index)
    return index;
  OpBuilder builder(value.getContext());
  builder.setInsertionPointAfterValue(value);
  index = value;
  if (!value.getType().isIndex())
    index = arith::IndexCastOp::create(builder, value.getLoc(),
                                       builder.getIndexType(), value);
  return index;
}

AffineMap Raiser::mapOf(const Sums &sums, SmallVector<Value> &operands,
                        MLIRContext *context) {
  SmallVector<AffineExpr> results;
  for (const Subscripts::Sum &sum : sums) {
    AffineExpr expr = getAffineConstantExpr(sum.constant, context);
    for (auto [value, factor] : sum.terms) {
      expr = expr + getAffineDimExpr(operands.size(), context) * factor;
      operands.push_back(asIndex(value));
    }
    results.push_back(expr);
  }
  AffineMap map = AffineMap::get(operands.size(), 0, results, context);
  canonicalizeIfReadable(map, operands);
  return map;
}

void Raiser::raiseLoop(const Planned &planned) {
  auto old = cast<scf::ForOp>(planned.op);
  SmallVector<Value> low, high;
  AffineMap lowMap = mapOf(planned.first, low, old.getContext());
  AffineMap highMap = mapOf(planned.upper, high, old.getContext());
  OpBuilder builder(old);
  auto loop = AffineForOp::create(builder, old.getLoc(), low, lowMap, high,
                                  highMap, *constantStepOf(old),
                                  old.getInitArgs(), [](auto &&...) {});
  loop->setDiscardableAttrs(old->getDiscardableAttrDictionary());
  Block *body = loop.getBody();
  SmallVector<Value> arguments(body->getArguments());
  indices[old.getInductionVar()] = arguments.front();
  builder.setInsertionPointToEnd(body);
  if (Type type = old.getInductionVar().getType(); !type.isIndex())
    arguments.front() = arith::IndexCastOp::create(builder, old.getLoc(), type,
                                                   arguments.front());
  Operation *yield = old.getBody()->getTerminator();
  Operation *end =
      AffineYieldOp::create(builder, yield->getLoc(), yield->getOperands());
  body->getOperations().splice(end->getIterator(),
                               old.getBody()->getOperations(),
                               old.getBody()->begin(), yield->getIterator());
  yield->dropAllReferences();
  for (auto [from, to] :
       llvm::zip_equal(old.getBody()->getArguments(), arguments))
    Value(from).replaceAllUsesWith(to);
  old->replaceAllUsesWith(loop);
  // A later bound may have been planned with one of the old results.
  for (auto [from, to] : llvm::zip_equal(old.getResults(), loop.getResults()))
    if (from.getType().isIntOrIndex())
      indices[from] = asIndex(to);
}

void Raiser::raiseAccess(const Planned &planned) {
  Operation *old = planned.op;
  SmallVector<Value> operands;
  AffineMap map = mapOf(planned.first, operands, old->getContext());
  OpBuilder builder(old);
  Operation *access =
      isLoad(old)
          ? AffineLoadOp::create(builder, old->getLoc(), accessedMemRef(old),
                                 map, operands)
                .getOperation()
          : AffineStoreOp::create(builder, old->getLoc(), old->getOperand(0),
                                  accessedMemRef(old), map, operands);
  access->setDiscardableAttrs(old->getDiscardableAttrDictionary());
  old->replaceAllUsesWith(access);
  if (isLoad(old) && old->getResult(0).getType().isIntOrIndex())
    indices[old->getResult(0)] = asIndex(access->getResult(0));
}

void Raiser::apply() {
  for (const Planned &planned : plans)
    isFor(planned.op) ? raiseLoop(planned) : raiseAccess(planned);
  for (const Planned &planned : plans)
    planned.op->erase();
}

void takt::raiseToAffine(Operation *root) {
  Raiser raiser;
  root->walk<WalkOrder::PreOrder>([&](Operation *op) { raiser.plan(op); });
  raiser.apply();
}
