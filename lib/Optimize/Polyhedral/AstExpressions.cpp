//===- AstExpressions.cpp - isl's expressions as affine ones --------------===//

#include "Optimize/Polyhedral/AstExpressions.h"

#include "Optimize/Wrapping.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"

#include <isl/id.h>

using namespace mlir;
using namespace takt;

SmallVector<IslExpression> takt::argumentsOf(const IslExpression &operation) {
  SmallVector<IslExpression> arguments;
  for (int at = 0; at < isl_ast_expr_op_get_n_arg(operation.get()); ++at)
    arguments.push_back(isl_ast_expr_op_get_arg(operation.get(), at));
  return arguments;
}

std::string takt::nameOf(const IslExpression &identifier) {
  IslHandle<isl_id, isl_id_copy, isl_id_free> id =
      isl_ast_expr_get_id(identifier.get());
  return isl_id_get_name(id.get());
}

static isl_ast_expr_op_type kindOf(const IslExpression &expression) {
  return isl_ast_expr_get_type(expression.get()) == isl_ast_expr_op
             ? isl_ast_expr_op_get_type(expression.get())
             : isl_ast_expr_op_error;
}

AffineExpr AstExpressions::convert(Value value) {
  values.insert(value);
  return getAffineDimExpr(find(values, value) - values.begin(), context);
}

AffineExpr AstExpressions::convert(const IslExpression &expression) {
  if (isl_ast_expr_get_type(expression.get()) == isl_ast_expr_int) {
    std::optional<int64_t> number =
        toInteger(isl_ast_expr_get_val(expression.get()));
    return number ? getAffineConstantExpr(*number, context) : nullptr;
  }
  if (isl_ast_expr_get_type(expression.get()) == isl_ast_expr_id) {
    std::string name = nameOf(expression);
    Value parameter = polyhedra.parameterNamed(name);
    if (!parameter)
      return counters.lookup(name);
    return affine::isValidDim(parameter) ? convert(parameter) : nullptr;
  }
  auto inputs = llvm::map_to_vector(
      argumentsOf(expression),
      [&](const IslExpression &argument) { return convert(argument); });
  if (is_contained(inputs, AffineExpr()))
    return nullptr;
  switch (kindOf(expression)) {
  case isl_ast_expr_op_minus:
    return -inputs[0];
  case isl_ast_expr_op_add:
    return inputs[0] + inputs[1];
  case isl_ast_expr_op_sub:
    return inputs[0] - inputs[1];
  case isl_ast_expr_op_mul:
    return inputs[0] * inputs[1];
  case isl_ast_expr_op_div:
  case isl_ast_expr_op_fdiv_q:
  case isl_ast_expr_op_pdiv_q:
    return inputs[0].floorDiv(inputs[1]);
  case isl_ast_expr_op_pdiv_r:
  case isl_ast_expr_op_zdiv_r:
    return inputs[0] % inputs[1];
  default:
    return nullptr;
  }
}

/// The expressions of which `expression` is the `extreme`.
bool AstExpressions::appendTerms(const IslExpression &expression,
                                 isl_ast_expr_op_type extreme,
                                 SmallVectorImpl<AffineExpr> &terms) {
  if (kindOf(expression) == extreme)
    return all_of(argumentsOf(expression), [&](const IslExpression &term) {
      return appendTerms(term, extreme, terms);
    });
  return bool(terms.emplace_back(convert(expression)));
}

bool AstExpressions::appendLowerBounds(const IslExpression &first,
                                       SmallVectorImpl<AffineExpr> &bounds) {
  return appendTerms(first, isl_ast_expr_op_max, bounds);
}

bool AstExpressions::appendUpperBounds(const IslExpression &condition,
                                       SmallVectorImpl<AffineExpr> &bounds) {
  bool isInclusive = kindOf(condition) == isl_ast_expr_op_le;
  if ((!isInclusive && kindOf(condition) != isl_ast_expr_op_lt) ||
      !appendTerms(argumentsOf(condition)[1], isl_ast_expr_op_min, bounds))
    return false;
  for (AffineExpr &bound : bounds)
    bound = bound + isInclusive;
  return true;
}

bool AstExpressions::appendConstraints(const IslExpression &condition,
                                       SmallVectorImpl<AffineExpr> &constraints,
                                       SmallVectorImpl<bool> &areEqualities) {
  isl_ast_expr_op_type kind = kindOf(condition);
  if (kind == isl_ast_expr_op_and || kind == isl_ast_expr_op_and_then)
    return all_of(argumentsOf(condition), [&](const IslExpression &part) {
      return appendConstraints(part, constraints, areEqualities);
    });
  bool isBelow = kind == isl_ast_expr_op_le || kind == isl_ast_expr_op_lt;
  bool isStrict = kind == isl_ast_expr_op_gt || kind == isl_ast_expr_op_lt;
  if (!isBelow && !isStrict && kind != isl_ast_expr_op_ge &&
      kind != isl_ast_expr_op_eq)
    return false;
  SmallVector<IslExpression> sides = argumentsOf(condition);
  AffineExpr larger = convert(sides[isBelow]),
             smaller = convert(sides[!isBelow]);
  if (!larger || !smaller)
    return false;
  constraints.push_back(larger - smaller - isStrict);
  areEqualities.push_back(kind == isl_ast_expr_op_eq);
  return true;
}

IntegerSet AstExpressions::conditionOf(const IslExpression &condition,
                                       SmallVectorImpl<Value> &operands) {
  SmallVector<AffineExpr> constraints;
  SmallVector<bool> areEqualities;
  if (!appendConstraints(condition, constraints, areEqualities))
    return {};
  AffineMap map = mapOf(constraints, operands);
  return IntegerSet::get(map.getNumDims(), map.getNumSymbols(),
                         map.getResults(), areEqualities);
}

AffineMap AstExpressions::mapOf(ArrayRef<AffineExpr> results,
                                SmallVectorImpl<Value> &operands) const {
  operands.assign(values.begin(), values.end());
  AffineMap map = AffineMap::get(values.size(), 0, results, context);
  canonicalizeIfReadable(map, operands);
  return map;
}
