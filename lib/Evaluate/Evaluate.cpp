//===- Evaluate.cpp - Evaluates affine operations, and dispatches ---------===//

#include "Evaluate/Evaluate.h"

#include "Evaluate/IndexBases.h"
#include "Model/Arithmetic.h"
#include "takt/Dialect/Takt.h"

#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace takt;

unsigned takt::bitWidthOf(Type type) {
  if (type.isIndex())
    return IndexType::kInternalStorageBitWidth;
  return type.isIntOrFloat() ? type.getIntOrFloatBitWidth() : 0;
}

StringRef takt::meaningName(Operation *op) {
  auto issue = dyn_cast<IssueOp>(op);
  return issue ? issue.getMeaning() : op->getName().getStringRef();
}

Attribute takt::meaningDetail(Operation *op, StringRef name) {
  auto issue = dyn_cast<IssueOp>(op);
  if (!issue)
    return op->getAttr(name);
  auto details = dyn_cast_or_null<DictionaryAttr>(issue.getDetailsAttr());
  return details ? details.get(name) : nullptr;
}

static std::optional<int64_t> evaluateExpr(AffineExpr expr, unsigned numDims,
                                           ArrayRef<int64_t> operands) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return operands[dim.getPosition()];
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return operands[numDims + symbol.getPosition()];
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return constant.getValue();
  auto binary = cast<AffineBinaryOpExpr>(expr);
  std::optional<int64_t> lhs = evaluateExpr(binary.getLHS(), numDims, operands);
  std::optional<int64_t> rhs = evaluateExpr(binary.getRHS(), numDims, operands);
  if (!lhs || !rhs)
    return std::nullopt;
  if (expr.getKind() == AffineExprKind::Add)
    return int64_t(Wide(*lhs) + *rhs);
  if (expr.getKind() == AffineExprKind::Mul)
    return int64_t(Wide(*lhs) * *rhs);
  if (*rhs <= 0)
    return std::nullopt;
  if (expr.getKind() == AffineExprKind::Mod)
    return residue(*lhs, *rhs);
  return expr.getKind() == AffineExprKind::FloorDiv ? floorDiv(*lhs, *rhs)
                                                    : ceilDiv(*lhs, *rhs);
}

std::optional<SmallVector<int64_t>>
takt::evaluateAffine(ArrayRef<AffineExpr> exprs, unsigned numDims,
                     ArrayRef<int64_t> operands) {
  SmallVector<int64_t> values;
  for (AffineExpr expr : exprs) {
    std::optional<int64_t> value = evaluateExpr(expr, numDims, operands);
    if (!value)
      return std::nullopt;
    values.push_back(*value);
  }
  return values;
}

std::optional<unsigned> takt::evaluateBranch(Operation *branch,
                                             ArrayRef<int64_t> operands) {
  StringRef name = branch->getName().getStringRef();
  if (name == "scf.if")
    return operands.front() == 0;
  if (name == "scf.index_switch") {
    // The default region comes first.
    ArrayRef<int64_t> cases = branch->getAttrOfType<DenseI64ArrayAttr>("cases");
    const int64_t *match = find(cases, operands.front());
    return match == cases.end() ? 0 : match - cases.begin() + 1;
  }
  IntegerSet set =
      branch->getAttrOfType<IntegerSetAttr>("condition").getValue();
  std::optional<SmallVector<int64_t>> values =
      evaluateAffine(set.getConstraints(), set.getNumDims(), operands);
  if (!values)
    return std::nullopt;
  for (auto [value, isEquality] : zip_equal(*values, set.getEqFlags()))
    if (isEquality ? value != 0 : value < 0)
      return 1;
  return 0;
}

static Evaluator makeAffineEvaluator(Operation *op) {
  AffineMap map = op->getAttrOfType<AffineMapAttr>("map").getValue();
  bool greatest = meaningName(op) == "affine.max";
  return takt::detail::singleResult(
      [=](ArrayRef<APInt> inputs) -> std::optional<APInt> {
        std::optional<SmallVector<int64_t>> values = evaluateAffine(
            map.getResults(), map.getNumDims(),
            to_vector(map_range(inputs, std::mem_fn(&APInt::getSExtValue))));
        if (!values)
          return std::nullopt;
        return APInt(64,
                     greatest ? *max_element(*values) : *min_element(*values));
      });
}

static Evaluator makeBasisEvaluator(Operation *op) {
  return [exprs = basisExprsOf(op)](ArrayRef<APInt> inputs,
                                    SmallVectorImpl<APInt> &outputs) {
    std::optional<SmallVector<int64_t>> values = evaluateAffine(
        exprs, inputs.size(),
        to_vector(map_range(inputs, std::mem_fn(&APInt::getSExtValue))));
    for (int64_t value : values.value_or(SmallVector<int64_t>()))
      outputs.emplace_back(64, value);
    return values.has_value();
  };
}

bool takt::isLogarithmic(Operation *op, Numbers numbers) {
  auto isOne = [&](Type type) { return isLogarithmic(type, numbers); };
  return any_of(op->getOperandTypes(), isOne) ||
         any_of(op->getResultTypes(), isOne);
}

Evaluator takt::makeEvaluator(Operation *op, Numbers numbers) {
  if (op->getNumResults() == 0 || !all_of(op->getOperandTypes(), bitWidthOf) ||
      !all_of(op->getResultTypes(), bitWidthOf))
    return nullptr;
  if (isLogarithmic(op, numbers))
    return detail::makeLogarithmicEvaluator(op);
  if (llvm::is_contained({"affine.apply", "affine.min", "affine.max"},
                         meaningName(op)))
    return makeAffineEvaluator(op);
  if (hasBasis(op))
    return makeBasisEvaluator(op);
  if (Evaluator evaluator = detail::makeIntegerEvaluator(op))
    return evaluator;
  return detail::makeFloatEvaluator(op);
}
