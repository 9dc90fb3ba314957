//===- FreshPlaces.cpp - Places that no two iterations share --------------===//
//
// `a[i / n][i % n]`, and `a[i * n + j]` with `0 <= j < n`, are not affine
// unless `n` is a constant. Yet each tells `i`, so it is new in each iteration.
//
//===----------------------------------------------------------------------===//

#include "Dependence/Subscripts.h"
#include "Dialect/OpKinds.h"
#include "Evaluate/Evaluate.h"

using namespace mlir;
using namespace takt;

/// The dividend of which `digit` and others of `told` are all the digits.
static Value wholeOf(Value digit, const SetVector<Value> &told) {
  Operation *op = digit.getDefiningOp();
  StringRef name = op ? meaningName(op) : "";
  auto isTold = [&](Value value) { return told.contains(value); };
  if (name == "affine.delinearize_index")
    return llvm::all_of(op->getResults(), isTold) ? op->getOperand(0) : nullptr;
  if (name != "arith.remui" && name != "arith.remsi")
    return nullptr;
  bool hasQuotient = any_of(told, [&](Value value) {
    Operation *other = value.getDefiningOp();
    return other &&
           meaningName(other) ==
               (name == "arith.remui" ? "arith.divui" : "arith.divsi") &&
           llvm::equal(other->getOperands(), op->getOperands());
  });
  return hasQuotient ? op->getOperand(0) : nullptr;
}

/// Whether the terms are those of `i * n + j`, for the counter `j` of a loop
/// from 0 or more to a fixed `n`.
bool Subscripts::isRowAndColumn(Term row, Term column) {
  auto index = dyn_cast_or_null<BlockArgument>(atoms[column.first].value);
  Operation *inner = index ? index.getOwner()->getParentOp() : nullptr;
  if (!inner || classify(inner) != OpKind::For || index.getArgNumber() != 0 ||
      row.second != column.second || atoms[column.first].low < 0)
    return false;
  LinearForm length;
  if (auto upper = inner->getAttrOfType<AffineMapAttr>("upperBoundMap")) {
    AffineMap map = upper.getValue();
    length = formOf(map.getResult(0), map.getNumDims(),
                    inner->getOperands()
                        .drop_back(inner->getNumResults())
                        .take_back(map.getNumInputs()),
                    0);
  } else {
    length = formOf(inner->getOperand(1), 0);
  }
  auto isRow = [&](const LinearForm &lhs, const LinearForm &rhs) {
    return llvm::equal(combine(AffineExprKind::Mul, lhs, rhs).terms,
                       ArrayRef(Term(row.first, 1)));
  };
  LinearForm own = {{{counter, 1}}};
  return !length.wraps && !length.terms.empty() && !varies(length, true) &&
         (isRow(own, length) || isRow(length, own));
}

bool Subscripts::tellCounter(ArrayRef<LinearForm> subscripts) {
  // The values that are equal wherever the subscripts are.
  SetVector<Value> told;
  DenseSet<Value> joined;
  SmallVector<LinearForm> open(subscripts);
  while (!open.empty()) {
    LinearForm form = open.pop_back_val();
    erase_if(form.terms, [&](Term term) { return !atoms[term.first].varies; });
    ArrayRef<Term> terms = form.terms;
    if (form.wraps)
      continue;
    if (terms.size() == 2 && (isRowAndColumn(terms[0], terms[1]) ||
                              isRowAndColumn(terms[1], terms[0])))
      return true;
    if (terms.size() != 1)
      continue;
    if (terms.front().first == counter)
      return true;
    if (Value value = atoms[terms.front().first].value)
      told.insert(value);
    for (Value digit : told)
      if (Value whole = wholeOf(digit, told);
          whole &&
          llvm::all_of(digit.getDefiningOp()->getOperands().drop_front(),
                       [&](Value size) { return isSteady(size); }) &&
          joined.insert(whole).second)
        open.push_back(formOf(whole, 0));
  }
  return false;
}
