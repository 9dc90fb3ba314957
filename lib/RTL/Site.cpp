//===- Site.cpp - Reads values, and computes with indices -----------------===//

#include "RTL/Site.h"

#include "Evaluate/Evaluate.h"
#include "RTL/Counter.h"

#include "mlir/IR/IntegerSet.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

Descriptor::Descriptor(const Pieces &pieces, int64_t rank)
    : sizes(rank), strides(rank) {
  if (std::ssize(pieces) != 2 + 2 * rank)
    return;
  array = pieces[0];
  offset = pieces[1];
  sizes.assign(pieces.begin() + 2, pieces.end() - rank);
  strides.assign(pieces.end() - rank, pieces.end());
}

Pieces Descriptor::pack() const {
  Pieces pieces = {array, offset};
  append_range(pieces, sizes);
  append_range(pieces, strides);
  return pieces;
}

bool Site::isSettled() const {
  return !code && timeline && time > timeline->firstCycle();
}

Expr Site::settle(const Expr &value) const {
  Expr settled = value;
  if (isSettled())
    for (Expr::Term &term : settled.terms)
      if (Net &net = term.signal.net; net.op() == netlist::Op::Variable)
        net = circuit.previous(net);
  return settled;
}

Pieces Site::read(Value value) {
  // Each level takes some of the stack.
  constexpr unsigned deepest = 400;
  if (auto found = known.find(value); found != known.end())
    return found->second;
  Operation *maker = value.getDefiningOp();
  llvm::SaveAndRestore deeper(depth, depth + 1);
  Pieces pieces;
  if (depth > deepest && maker)
    circuit.plan.refuse(
        maker, formatted("a chain of more than {0} free operations", deepest));
  else if (Reader reader = circuit.readers.lookup(value))
    pieces = reader(*this);
  else if (maker && classify(maker) == OpKind::Free)
    pieces = evaluateFree(cast<OpResult>(value), *this);
  for (Expr &piece : pieces)
    piece = settle(piece);
  // What was refused has no pieces.
  if (auto type = dyn_cast<MemRefType>(value.getType()))
    pieces = Descriptor(pieces, type.getRank()).pack();
  else
    pieces.resize(1);
  return known[value] = pieces;
}

Descriptor Site::memref(Value value) {
  auto type = dyn_cast<MemRefType>(value.getType());
  return {read(value), type ? type.getRank() : 0};
}

Net Site::bits(Value value) {
  return stepped(scalar(value), *this)
      .bits(std::max(bitWidthOf(value.getType()), 1U));
}

Expr Site::define(StringRef hint, const Net &net, Span range) {
  return Signal{(code ? code->evaluate(net) : net).named(hint), range};
}

Expr Site::wrap(const Expr &value, unsigned width, bool isSigned) {
  Span range = Span::ofBits(width, isSigned);
  if (range.contains(value.range()))
    return value;
  if (std::optional<Wide> constant = value.asConstant();
      constant && width <= 64) {
    Wide low = *constant & ((Wide(1) << width) - 1);
    return low > range.high ? low - (Wide(1) << width) : low;
  }
  Expr cast = define("cast", stepped(value, *this).bits(width), range);
  cast.terms.front().signal.isInvariant = value.isInvariant();
  cast.terms.front().signal.form = value.form();
  return cast;
}

Net rtl::isLess(const Expr &a, const Expr &b) {
  Span gap = (b - a).range();
  if (gap.low > 0 || gap.high <= 0)
    return gap.low > 0 ? yes : no;
  Span range = a.range().unitedWith(b.range());
  return apply(range.low < 0 ? netlist::Op::LtS : netlist::Op::LtU,
               a.bits(range.width()), b.bits(range.width()));
}

Net rtl::isEqual(const Expr &a, const Expr &b) {
  Expr gap = b - a;
  if (!gap.range().contains({0, 0}) ||
      (gap.step() > 0 && gap.remainder(gap.step()) != 0))
    return no;
  if (gap.range().low == gap.range().high)
    return yes;
  unsigned width = a.range().unitedWith(b.range()).width();
  return eq(a.bits(width), b.bits(width));
}

static Net select(const Net &condition, const Expr &then, const Expr &otherwise,
                  unsigned width) {
  return mux(condition, then.bits(width), otherwise.bits(width));
}

Expr Site::choose(const Net &condition, const Expr &then,
                  const Expr &otherwise) {
  if (condition == yes || (then - otherwise).asConstant() == 0)
    return then;
  if (condition == no)
    return otherwise;
  Span range = then.range().unitedWith(otherwise.range());
  return define("choice", select(condition, then, otherwise, range.width()),
                range);
}

Expr Site::extreme(ArrayRef<Expr> values, bool isLeast) {
  Expr best = values.front();
  for (const Expr &value : values.drop_front()) {
    Net wins = isLeast ? isLess(value, best) : isLess(best, value);
    Span a = best.range(), b = value.range();
    Span range = isLeast
                     ? Span{std::min(a.low, b.low), std::min(a.high, b.high)}
                     : Span{std::max(a.low, b.low), std::max(a.high, b.high)};
    if (wins == yes)
      best = value;
    else if (wins != no)
      best = define(isLeast ? "least" : "greatest",
                    select(wins, value, best, range.width()), range);
  }
  return best;
}

Expr Site::multiply(const Expr &a, const Expr &b) {
  if (std::optional<Wide> factor = b.asConstant())
    return a.times(int64_t(*factor));
  if (a.asConstant())
    return multiply(b, a);
  for (auto [sum, factor] : {std::pair(&a, &b), std::pair(&b, &a)})
    if (Counter *counter = counterToStep(*sum);
        counter && factor->isInvariant())
      if (std::optional<Expr> product =
              counter->stepProduct(*sum, *factor, *this))
        return *product;
  Span range = a.range() * b.range();
  if (Span index = Span::ofBits(64, true); !index.contains(range))
    range = index;
  unsigned width = range.width();
  Expr product = define("product", a.bits(width) * b.bits(width), range);
  product.terms.front().signal.isInvariant = a.isInvariant() && b.isInvariant();
  return product;
}

/// Like `Expr::split`. A sum of several indices may span more than a range can
/// hold, and is then cut to the bits of one.
static std::pair<Expr, Expr> split(const Expr &value, int64_t by, Site &site) {
  auto parts = value.split(by);
  if (parts.second.range().high < Span::ofBits(65, false).high)
    return parts;
  return site.wrap(value, 64, true).split(by);
}

/// The quotient and the remainder, if they can step with a loop. For a power of
/// two they are wires, but the bounds of loops build further sums on them.
static std::optional<std::pair<Expr, Expr>>
stepDivision(const Expr &sum, int64_t by, Site &site) {
  Counter *counter = counterToStep(sum);
  return counter && (!llvm::isPowerOf2_64(by) || !site.timeline)
             ? counter->stepDivision(sum, by, site)
             : std::nullopt;
}

Expr Site::divide(const Expr &value, const Expr &divisor) {
  if (divisor.asConstant().value_or(0) <= 0) {
    Expr exact = value - modulo(value, divisor);
    Span range = exact.range().unitedWith(divisor.range()).unitedWith({-1, 0});
    return define("quotient",
                  netlist::apply(netlist::Op::DivS, exact.bits(range.width()),
                                 divisor.bits(range.width())),
                  range);
  }
  auto by = int64_t(*divisor.asConstant());
  auto [quotient, rest] = split(value, by, *this);
  Wide most = rest.range().high;
  if (most < by)
    return quotient;
  if (auto parts = stepDivision(rest, by, *this))
    return quotient + parts->first;
  unsigned width = bitsFor(most);
  return quotient + define("quotient",
                           netlist::apply(netlist::Op::DivU,
                                          stepped(rest, *this).bits(width),
                                          netlist::constant(width, by)),
                           {0, most / by});
}

Expr Site::modulo(const Expr &value, const Expr &divisor) {
  if (divisor.asConstant().value_or(0) <= 0) {
    Span both = value.range().unitedWith(divisor.range()).unitedWith({-1, 0});
    unsigned width = both.width();
    Expr rest = define("rest",
                       netlist::apply(netlist::Op::RemS, value.bits(width),
                                      divisor.bits(width)),
                       Span::ofBits(width, true));
    return define("rest", select(isLess(rest, 0), rest + divisor, rest, width),
                  {0, both.high});
  }
  auto by = int64_t(*divisor.asConstant());
  if (value.step() % by == 0)
    return value.remainder(by);
  Expr rest = split(value, by, *this).second;
  if (rest.range().high < by)
    return rest;
  if (llvm::isPowerOf2_64(by))
    return wrap(rest, llvm::Log2_64(by), false);
  if (auto parts = stepDivision(rest, by, *this))
    return parts->second;
  unsigned width = rest.range().width();
  return define("rest",
                netlist::apply(netlist::Op::RemU, rest.bits(width),
                               netlist::constant(width, by)),
                {0, by - 1});
}

Expr Site::apply(AffineExpr expr, ArrayRef<Expr> operands, unsigned numDims) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return operands[dim.getPosition()];
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return operands[numDims + symbol.getPosition()];
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return constant.getValue();
  auto binary = cast<AffineBinaryOpExpr>(expr);
  Expr a = apply(binary.getLHS(), operands, numDims);
  Expr b = apply(binary.getRHS(), operands, numDims);
  switch (expr.getKind()) {
  case AffineExprKind::Add:
    return a + b;
  case AffineExprKind::Mul:
    return multiply(a, b);
  case AffineExprKind::Mod:
    return modulo(a, b);
  case AffineExprKind::CeilDiv:
    return divide(a + b - 1, b);
  default:
    return divide(a, b);
  }
}

SmallVector<Expr> Site::apply(ArrayRef<AffineExpr> exprs, unsigned numDims,
                              ValueRange operands) {
  SmallVector<Expr> inputs, values;
  for (Value operand : operands)
    inputs.push_back(scalar(operand));
  for (AffineExpr expr : exprs)
    values.push_back(apply(expr, inputs, numDims));
  return values;
}

Net Site::takes(Operation *branch, unsigned region) {
  if (classify(branch) == OpKind::Scope)
    return yes;
  if (!isIfElse(branch)) {
    // The default region comes first.
    ArrayRef<int64_t> cases = branch->getAttrOfType<DenseI64ArrayAttr>("cases");
    Expr value = scalar(branch->getOperand(0));
    if (region > 0)
      return isEqual(value, cases[region - 1]);
    Net none = yes;
    for (int64_t number : cases)
      none = none & ~isEqual(value, number);
    return none;
  }
  Net holds = yes;
  if (auto condition = branch->getAttrOfType<IntegerSetAttr>("condition")) {
    IntegerSet set = condition.getValue();
    for (auto [value, isEquality] :
         zip_equal(apply(set.getConstraints(), set.getNumDims(),
                         branch->getOperands()),
                   set.getEqFlags()))
      holds = holds & (isEquality ? isEqual(stepped(value, *this), 0)
                                  : ~isNegative(value, *this));
  } else {
    holds = bits(branch->getOperand(0));
  }
  return region == 0 ? holds : ~holds;
}
