//===- Delinearize.cpp - Finds the rows and columns of flat subscripts ----===//
//
// If all subscripts of an array are `row * n + column`, with the column from 0
// to n - 1, different pairs are different places. A view with two axes then
// says so, in affine subscripts. The rows may split in the same way again.
//
//===----------------------------------------------------------------------===//

#include "Dependence/AccessFacts.h"
#include "Optimize/Guard.h"
#include "Optimize/Loops.h"
#include "Optimize/Recover/Polynomials.h"
#include "Optimize/Recover/Recover.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Target/Arrays.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

using Polynomials = std::vector<Polynomial>;

namespace {
/// The axes of a flat array, from the outermost on.
struct FlatShape {
  /// Of all axes but the first.
  Polynomials extents;
  /// For each axis, the subscript of each access.
  std::vector<Polynomials> subscripts;
  /// These must not be negative. They are linear in the sizes.
  Polynomials conditions;
};

class Delinearizer {
public:
  Delinearizer(Draft &draft, const Target &target)
      : draft(draft), nest(&draft.body().front()), target(target),
        integers(nest), guard(draft) {}

  /// Fails if there is nothing to gain; the draft must then be dropped.
  bool run();

private:
  bool hasCounter(const Polynomial &polynomial) const;
  Polynomials findExtents(const Polynomials &flat, bool evenConstant) const;
  bool splitBy(const Polynomial &extent, FlatShape &shape) const;
  void planArray(Value array, ArrayRef<Operation *> accesses);
  bool limitSizes();
  Value indexOf(unsigned variable);
  AffineExpr exprOf(const Polynomial &linear, SmallVector<Value> &operands);
  Value write(OpBuilder &builder, const Polynomial &linear);
  Value writeView(Value array, const Polynomials &extents);
  void countInIndices(const NestPolynomials::Variable &counter);

  Draft &draft;
  Operation *nest;
  const Target &target;
  NestPolynomials integers;
  Guard guard;
  llvm::MapVector<Operation *, Polynomials> newSubscripts;
  llvm::MapVector<Value, Polynomials> newExtents;
  Polynomials conditions;
  DenseMap<unsigned, Value> indices;
};
} // namespace

bool Delinearizer::hasCounter(const Polynomial &polynomial) const {
  return llvm::any_of(llvm::make_first_range(polynomial.terms),
                      [&](const auto &monomial) {
                        return llvm::any_of(monomial, [&](unsigned number) {
                          return integers.variables[number].loop;
                        });
                      });
}

/// What a row may hold: the strides of the counters, and the sizes in products.
Polynomials Delinearizer::findExtents(const Polynomials &flat,
                                      bool evenConstant) const {
  // A shorter stride is more likely one of windows that overlap.
  constexpr int64_t shortestRow = 16;
  Polynomials extents, factors;
  for (const Polynomial &subscript : flat) {
    std::map<unsigned, Polynomial> strides;
    for (const auto &[monomial, factor] : subscript.terms)
      for (auto [at, number] : llvm::enumerate(monomial)) {
        Polynomial::Monomial rest = monomial;
        rest.erase(rest.begin() + ptrdiff_t(at));
        if (integers.variables[number].loop)
          strides[number] = strides[number] + Polynomial::of(rest, factor);
        else if (!rest.empty())
          factors.push_back(Polynomial::of({number}));
      }
    for (const Polynomial &stride : llvm::make_second_range(strides))
      if (stride.isLinear() && !stride.terms.empty() && !hasCounter(stride) &&
          (!stride.isConstant() ||
           (evenConstant && std::abs(stride.factorOf({})) >= shortestRow)))
        extents.push_back(stride.terms.rbegin()->second < 0 ? stride * -1
                                                            : stride);
  }
  llvm::append_range(extents, factors);
  return extents;
}

/// The quotient and the remainder, by long division.
static std::pair<Polynomial, Polynomial> divideBy(Polynomial rest,
                                                  const Polynomial &divisor) {
  const auto &[leading, factor] = *divisor.terms.rbegin();
  Polynomial quotient;
  for (bool goesOn = true; goesOn;) {
    Polynomial part;
    for (const auto &[monomial, own] : rest.terms)
      if (own % factor == 0 && std::ranges::includes(monomial, leading)) {
        Polynomial::Monomial others;
        std::ranges::set_difference(monomial, leading,
                                    std::back_inserter(others));
        part = part + Polynomial::of(others, own / factor);
      }
    quotient = quotient + part;
    rest = rest - part * divisor;
    goesOn = !part.terms.empty();
  }
  return {quotient, rest};
}

/// Its value if all sizes are large and equal. That only guides a guess.
static int64_t sampleOf(const Polynomial &linear) {
  constexpr int64_t size = 1 << 12;
  int64_t sum = 0;
  for (const auto &[monomial, factor] : linear.terms)
    sum += monomial.empty() ? factor : factor * size;
  return sum;
}

/// Whether `linear` is negative for all sizes that are not.
static bool isHopeless(const Polynomial &linear) {
  return !linear.isKnown ||
         (linear != 0 && linear.factorOf({}) <= 0 &&
          llvm::all_of(llvm::make_second_range(linear.terms),
                       [](int64_t factor) { return factor < 0; }));
}

/// Splits the first axis of `shape` into rows of `extent`.
bool Delinearizer::splitBy(const Polynomial &extent, FlatShape &shape) const {
  Polynomials rows, columns, needed;
  for (const Polynomial &flat : shape.subscripts.front()) {
    auto [row, column] = divideBy(flat, extent);
    if (!row.isKnown || !column.isLinear() || sampleOf(extent) <= 0)
      return false;
    // `i * n + (n - 1 - j)` is in row `i`, although `n` divides more of it.
    int64_t carry = llvm::divideFloorSigned(
        sampleOf(integers.extremeOf(column, /*greatest=*/false)),
        sampleOf(extent));
    rows.push_back(row + carry);
    columns.push_back(column - extent * carry);
    needed.push_back(integers.extremeOf(columns.back(), /*greatest=*/false));
    needed.push_back(extent - 1 -
                     integers.extremeOf(columns.back(), /*greatest=*/true));
  }
  // Constant rows that are sure to hold their columns tell nothing new.
  if (llvm::any_of(needed, isHopeless) ||
      (extent.isConstant() &&
       llvm::all_of(needed, std::mem_fn(&Polynomial::isConstant))))
    return false;
  shape.extents.insert(shape.extents.begin(), extent);
  shape.subscripts.front() = std::move(columns);
  shape.subscripts.insert(shape.subscripts.begin(), std::move(rows));
  llvm::append_range(shape.conditions, needed);
  return true;
}

void Delinearizer::planArray(Value array, ArrayRef<Operation *> accesses) {
  constexpr size_t mostAxes = 5;
  auto type = cast<MemRefType>(array.getType());
  FlatShape shape;
  for (int64_t axis = 0; axis < type.getRank(); ++axis) {
    shape.subscripts.emplace_back();
    for (Operation *access : accesses)
      shape.subscripts.back().push_back(integers.subscriptOf(access, axis));
  }
  auto isLinear = [](const Polynomials &axis) {
    return llvm::all_of(axis, std::mem_fn(&Polynomial::isLinear));
  };
  if (type.getRank() == 1 && type.getLayout().isIdentity() &&
      !nest->isAncestor(makerOf(array)) && !partitionOf(array, target)) {
    FlatShape split = shape;
    // Subscripts that are affine as they are gain only if they carry values.
    bool isUpdated =
        llvm::any_of(accesses, isLoad) && llvm::any_of(accesses, isStore);
    for (bool goesOn = true; goesOn && split.subscripts.size() < mostAxes;) {
      const Polynomials &rows = split.subscripts.front();
      goesOn = llvm::any_of(
          findExtents(rows, isUpdated && isLinear(rows)),
          [&](const Polynomial &extent) { return splitBy(extent, split); });
    }
    if (!split.extents.empty() && isLinear(split.subscripts.front())) {
      shape = std::move(split);
      newExtents[array] = shape.extents;
      llvm::append_range(conditions, shape.conditions);
    }
  }
  for (auto [number, access] : enumerate(accesses)) {
    Polynomials own;
    for (const Polynomials &axis : shape.subscripts)
      own.push_back(axis[number]);
    if (!own.empty() && isLinear(own))
      newSubscripts[access] = std::move(own);
  }
}

/// Adds the conditions under which no narrow value wraps, if there are any.
bool Delinearizer::limitSizes() {
  // Below this, the nest is not worth a second form.
  constexpr int64_t leastLimit = 127;
  SmallVector<unsigned> limited;
  for (auto [number, variable] : llvm::enumerate(integers.variables))
    if (!variable.loop)
      limited.push_back(number);
  int64_t limit = Guard::largestSize;
  while (!integers.allFit(limited, limit)) {
    limit /= 2;
    if (limit < leastLimit)
      return false;
  }
  for (unsigned number : SmallVector<unsigned>(limited)) {
    llvm::erase(limited, number);
    if (integers.allFit(limited, limit))
      continue;
    limited.push_back(number);
    conditions.push_back(Polynomial::of({number}));
    conditions.push_back(Polynomial(limit) - conditions.back());
  }
  return true;
}

Value Delinearizer::indexOf(unsigned variable) {
  Value value = integers.variables[variable].value;
  if (value.getType().isIndex())
    return value;
  Value &index = indices[variable];
  if (!index) {
    OpBuilder builder(value.getContext());
    builder.setInsertionPointAfterValue(value);
    index = arith::IndexCastOp::create(builder, value.getLoc(),
                                       builder.getIndexType(), value);
  }
  return index;
}

/// Its symbols are `operands`.
AffineExpr Delinearizer::exprOf(const Polynomial &linear,
                                SmallVector<Value> &operands) {
  MLIRContext *context = nest->getContext();
  AffineExpr expr = getAffineConstantExpr(linear.factorOf({}), context);
  for (const auto &[monomial, factor] : linear.terms)
    for (unsigned variable : monomial) {
      expr = expr + getAffineSymbolExpr(operands.size(), context) * factor;
      operands.push_back(indexOf(variable));
    }
  return expr;
}

Value Delinearizer::write(OpBuilder &builder, const Polynomial &linear) {
  SmallVector<Value> operands;
  AffineExpr expr = exprOf(linear, operands);
  auto dims = llvm::map_to_vector(llvm::seq(operands.size()), [&](size_t at) {
    return builder.getAffineDimExpr(at);
  });
  return builder.createOrFold<AffineApplyOp>(
      nest->getLoc(),
      AffineMap::get(operands.size(), 0, expr.replaceSymbols(dims)), operands);
}

/// It has as many rows as the array may have elements, which saves a division.
/// No rewrite reads rows that the program does not, as their number is dynamic.
Value Delinearizer::writeView(Value array, const Polynomials &extents) {
  ImplicitLocOpBuilder builder(nest->getLoc(), draft.holder());
  auto type = cast<MemRefType>(array.getType());
  SmallVector<OpFoldResult> sizes = {
      arith::ConstantIndexOp::create(
          builder, type.hasStaticShape() ? type.getNumElements() : INT32_MAX)
          .getResult()};
  for (const Polynomial &extent : extents)
    sizes.emplace_back(write(builder, extent));
  SmallVector<OpFoldResult> strides = {builder.getIndexAttr(1)};
  AffineExpr product =
      builder.getAffineSymbolExpr(0) * builder.getAffineSymbolExpr(1);
  for (OpFoldResult size : reverse(drop_begin(sizes)))
    strides.insert(
        strides.begin(),
        strides.size() == 1
            ? size
            : AffineApplyOp::create(
                  builder, AffineMap::get(0, 2, product),
                  ValueRange{cast<Value>(size), cast<Value>(strides.front())})
                  .getResult());
  MemRefType rows = MemRefType::Builder(type).setLayout({}).setShape(
      SmallVector<int64_t>(sizes.size(), ShapedType::kDynamic));
  return memref::ReinterpretCastOp::create(
      builder, rows, array, builder.getIndexAttr(0), sizes, strides);
}

void Delinearizer::countInIndices(const NestPolynomials::Variable &counter) {
  auto loop = dyn_cast_or_null<scf::ForOp>(counter.loop);
  std::optional<int64_t> step = loop ? constantStepOf(loop) : std::nullopt;
  if (!step)
    return;
  ImplicitLocOpBuilder builder(loop.getLoc(), loop);
  loop.setLowerBound(write(builder, counter.first));
  loop.setUpperBound(write(builder, counter.end));
  loop.setStep(arith::ConstantIndexOp::create(builder, *step));
  Value value = counter.value;
  Type type = value.getType();
  if (type.isIndex())
    return;
  value.setType(builder.getIndexType());
  builder.setInsertionPointToStart(loop.getBody());
  auto narrow = arith::IndexCastOp::create(builder, type, value);
  value.replaceAllUsesExcept(narrow, narrow);
}

bool Delinearizer::run() {
  llvm::MapVector<Value, SmallVector<Operation *>> arrays;
  for (Operation *access : accessesIn(nest))
    arrays[accessedMemRef(access)].push_back(access);
  for (auto &[array, accesses] : arrays)
    planArray(array, accesses);
  if ((newExtents.empty() && integers.allFit({}, 0)) || !limitSizes())
    return false;

  for (const NestPolynomials::Variable &variable : integers.variables)
    countInIndices(variable);
  DenseMap<Value, Value> views;
  for (auto &[array, extents] : newExtents)
    views[array] = writeView(array, extents);
  for (auto &[access, polynomials] : newSubscripts) {
    OpBuilder builder(access);
    Value array = accessedMemRef(access);
    replaceAccess(builder, access, views.lookup_or(array, array),
                  llvm::map_to_vector(polynomials, [&](const Polynomial &one) {
                    return write(builder, one);
                  }));
  }
  for (auto [number, condition] : llvm::enumerate(conditions))
    if (!condition.isConstant() &&
        !llvm::is_contained(ArrayRef(conditions).take_front(number),
                            condition)) {
      SmallVector<Value> sizes;
      AffineExpr expr = exprOf(condition, sizes);
      guard.require(expr, sizes);
    }
  eraseDeadCode(draft.holder(), /*keepsLoops=*/true);
  if (!guard.excludeWrapping())
    return false;
  draft.notes.push_back(
      {nest->getLoc(),
       std::string(newExtents.empty()
                       ? "computed narrow bounds and subscripts as indices"
                       : "split flat subscripts into rows and columns") +
           (guard.isEmpty() ? ""
                            : "; a test of the sizes keeps the written form "
                              "where that would be wrong")});
  guard.apply();
  return true;
}

void takt::delinearizeNests(func::FuncOp function, const Target &target,
                            Notes &notes) {
  for (Operation *nest : freeNestsIn(function))
    if (holdsLoop(nest))
      if (Draft draft(nest); Delinearizer(draft, target).run())
        draft.commit(notes);
}
