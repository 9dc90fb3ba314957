//===- Counter.cpp - A loop's counter, and what steps with it -------------===//

#include "RTL/Counter.h"

#include "Evaluate/Evaluate.h"

#include "llvm/ADT/SmallVectorExtras.h"

#include <numeric>

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

static unsigned inductionBits(Operation *loop) {
  return bitWidthOf(loop->getRegion(0).getArgument(0).getType());
}

/// The nets of these bounds read the controller's variables, so they hold at
/// any place in its code.
void Counter::readBounds() {
  Site site(circuit, nullptr, 0);
  auto lower = loop->getAttrOfType<AffineMapAttr>("lowerBoundMap");
  if (!lower) {
    auto operand = [&](unsigned number) {
      return site.wrap(site.scalar(loop->getOperand(number)),
                       inductionBits(loop),
                       loop->getAttr("unsignedCmp") == nullptr);
    };
    lowers = {operand(0)};
    uppers = {operand(1)};
    stride = operand(2);
    return;
  }
  AffineMap low = lower.getValue();
  AffineMap high =
      loop->getAttrOfType<AffineMapAttr>("upperBoundMap").getValue();
  ValueRange operands = loop->getOperands();
  lowers = site.apply(low.getResults(), low.getNumDims(), operands);
  uppers = site.apply(high.getResults(), high.getNumDims(),
                      operands.drop_front(low.getNumInputs()));
  stride = loop->getAttrOfType<IntegerAttr>("step").getInt();
}

/// Each bound is compared with each other, so that no comparison waits for a
/// minimum or a maximum.
void Counter::planFlags() {
  Site site(circuit, nullptr, 0);
  for (auto [number, lower] : llvm::enumerate(lowers)) {
    Net exceeds = yes;
    for (const Expr &earlier : ArrayRef(lowers).take_front(number))
      exceeds = exceeds & isNegative(earlier - lower, site);
    isGreatest.push_back(exceeds);
  }
  hasAny = hasSecond = hasTwoMore = yes;
  Net mayRepeat = yes;
  for (const Expr &upper : uppers) {
    for (const Expr &lower : lowers) {
      hasAny = hasAny & isNegative(lower - upper, site);
      hasSecond = hasSecond & isNegative(lower + stride - upper, site);
    }
    mayRepeat = mayRepeat & isLess(signal, upper - stride);
    hasTwoMore =
        hasTwoMore & isLess(signal, stepped(upper, site) - stride - stride);
  }
  hasAny = mayBeEmpty ? hasAny.named(hintFor(loop) + "_runs") : yes;
  if (mayRepeat != no)
    hasMore = circuit.variable(hintFor(loop) + "_more", 1, Purpose::Control);
}

Counter::Counter(Operation *loop, Circuit &circuit, Keep keep)
    : loop(loop), circuit(circuit), keep(std::move(keep)) {
  if (inductionBits(loop) > 64)
    circuit.plan.refuse(loop, "a loop that counts in more than 64 bits");
  readBounds();
  Site site(circuit, nullptr, 0);
  Expr lower = site.extreme(lowers, false), upper = site.extreme(uppers, true);
  mayBeEmpty = isLess(lower, upper) != yes;
  Span range = {lower.range().low,
                std::max(lower.range().low, upper.range().high - 1)};
  Wide by = stride.asConstant().value_or(1);
  int64_t step = std::gcd(lower.step(), 0 < by && by < never ? int64_t(by) : 1);
  int64_t remainder = lower.remainder(step);
  range.high = std::max(
      range.low, range.high - ((range.high - remainder) % step + step) % step);
  Stepper &own = add(Kind::Counter, 0, 0, "_i", range);
  signal = own.variable = {own.variable.net, range, step, remainder, this};
  own.change = stride;
  planFlags();
  own.first = atFirst(signal, [&](const Expr &value, Site &at) {
    return stepped(value, at, /*isUrgent=*/true).bits(range.width());
  });
  own.next = (Expr(signal) + stride).bits(range.width());
  circuit.readers[loop->getRegion(0).getArgument(0)] = [this, &own](Site &at) {
    Expr counted = read(own, at);
    return Pieces{this->loop->getAttr("unsignedCmp")
                      ? at.wrap(counted, inductionBits(this->loop), true)
                      : counted};
  };
}

Net Counter::begin(Procedure &code) {
  isWritten = true;
  for (const Stepper &stepper : steppers)
    code.assign(stepper.variable.net, stepper.first);
  if (hasMore != no)
    code.assign(hasMore, hasSecond);
  return hasAny;
}

void Counter::advance(Procedure &code) {
  isWritten = true;
  if (hasMore != no)
    code.assign(hasMore, hasTwoMore);
  auto values = llvm::map_to_vector(steppers, [&](const Stepper &stepper) {
    return code.evaluate(stepper.next);
  });
  for (auto [stepper, value] : llvm::zip_equal(steppers, values))
    code.assign(stepper.variable.net, value);
}

Counter::Stepper &Counter::add(Kind kind, const Expr &sum, const Expr &operand,
                               StringRef hint, Span range) {
  Signal variable = {
      circuit.variable(hintFor(loop) + hint, range.width(), Purpose::Control),
      range};
  if (kind != Kind::Product) {
    variable.counter = this;
    variable.stepper = steppers.size();
  }
  Tap tap = keep
                ? keep(variable)
                : Tap([variable](Site &site) { return site.settle(variable); });
  return steppers.emplace_back(
      Stepper{kind, sum, operand, std::move(variable), std::move(tap)});
}

Counter::Stepper *Counter::find(Kind kind, const Expr &sum,
                                const Expr &operand) {
  auto found = llvm::find_if(steppers, [&](const Stepper &one) {
    return one.kind == kind && (one.sum - sum).asConstant() == 0 &&
           (one.operand - operand).asConstant() == 0;
  });
  return found == steppers.end() ? nullptr : &*found;
}

/// Each bound of a deep nest asks for variables of all the loops around.
bool Counter::mayAdd() const {
  constexpr size_t mostSteppers = 128;
  return !isWritten && steppers.size() < mostSteppers;
}

Expr Counter::read(const Stepper &stepper, Site &site) const {
  Signal here = stepper.variable;
  here.net = stepper.tap(site).terms.front().signal.net;
  return here;
}

Expr Counter::substitute(const Expr &sum, const Expr &lower, Site &site) const {
  Expr value = sum.constant;
  for (const auto &[term, factor] : sum.terms) {
    Expr own = term;
    if (term.counter == this) {
      const Stepper &stepper = steppers[term.stepper];
      Expr inner = substitute(stepper.sum, lower, site);
      own = stepper.kind == Kind::Counter ? lower
            : stepper.kind == Kind::Quotient
                ? site.divide(inner, stepper.operand)
                : site.modulo(inner, stepper.operand);
    }
    value = value + own.times(factor);
  }
  return value;
}

Expr Counter::changeOf(const Expr &sum) const {
  Expr change;
  for (const auto &[term, factor] : sum.terms)
    if (term.counter == this)
      change = change + steppers[term.stepper].change.times(factor);
  return change;
}

Net Counter::atFirst(const Expr &sum,
                     function_ref<Net(const Expr &, Site &)> compute) {
  Site site(circuit, nullptr, 0);
  Net value;
  for (auto [lower, wins] : llvm::zip_equal(lowers, isGreatest)) {
    Net own = compute(substitute(sum, lower, site), site);
    value = value.isEmpty() ? own : mux(wins, own, value);
  }
  return value;
}

Expr Counter::ofVariables(Expr sum) {
  for (Expr::Term &term : sum.terms)
    if (const Counter *owner = term.signal.counter)
      term.signal = owner->steppers[term.signal.stepper].variable;
  return sum;
}

std::optional<Expr> Counter::stepProduct(const Expr &given,
                                         const Expr &invariant, Site &site) {
  Expr sum = ofVariables(given);
  if (Stepper *known = find(Kind::Product, sum, invariant))
    return read(*known, site);
  Span range = sum.range() * invariant.range();
  if (!mayAdd() || !Span::ofBits(64, true).contains(range))
    return std::nullopt;
  Stepper &made = add(Kind::Product, sum, invariant, "_sum", range);
  auto scale = [&](const Expr &value, Site &at) {
    return stepped(at.multiply(value, invariant), at, /*isUrgent=*/true)
        .bits(range.width());
  };
  made.first = atFirst(sum, scale);
  Site anywhere(circuit, nullptr, 0);
  Net change = scale(changeOf(sum), anywhere);
  for (const auto &[term, factor] : sum.terms)
    if (const Stepper *own =
            term.counter == this ? &steppers[term.stepper] : nullptr)
      change =
          mux(own->wraps,
              change + scale(Expr(own->jump).times(factor), anywhere), change);
  made.next = made.variable.net + change;
  return read(made, site);
}

std::optional<std::pair<Expr, Expr>>
Counter::stepDivision(const Expr &given, int64_t by, Site &site) {
  Expr sum = ofVariables(given);
  if (!find(Kind::Quotient, sum, by)) {
    std::optional<Wide> change = changeOf(sum).asConstant();
    bool jumps = llvm::any_of(sum.terms, [&](const Expr::Term &term) {
      return term.signal.counter == this && term.signal.stepper != 0;
    });
    if (!mayAdd() || jumps || !change || *change < -never || *change > never)
      return std::nullopt;
    Stepper &quotient =
        add(Kind::Quotient, sum, by, "_quotient", {0, sum.range().high / by});
    Stepper &rest = add(Kind::Remainder, sum, by, "_rest", {0, by - 1});
    int64_t more = residue(int64_t(*change), by);
    quotient.change = floorDiv(int64_t(*change), by);
    quotient.jump = 1;
    rest.change = more;
    rest.jump = -by;
    for (Stepper *made : {&quotient, &rest}) {
      const Net &net = made->variable.net;
      made->first = atFirst(made->variable, [&](const Expr &value, Site &at) {
        return stepped(value, at, /*isUrgent=*/true).bits(net.width());
      });
      made->wraps = ~isLess(rest.variable, by - more);
      Net plain = net + made->change.bits(net.width());
      made->next = mux(made->wraps, plain + made->jump, plain);
    }
  }
  return std::pair(read(*find(Kind::Quotient, sum, by), site),
                   read(*find(Kind::Remainder, sum, by), site));
}

Counter *rtl::counterToStep(const Expr &sum) {
  Counter *innermost = nullptr;
  for (const auto &[signal, factor] : sum.terms) {
    if (!signal.counter && !signal.isInvariant)
      return nullptr;
    if (signal.counter &&
        (!innermost || innermost->loop->isAncestor(signal.counter->loop)))
      innermost = signal.counter;
  }
  return innermost;
}

Expr rtl::stepped(const Expr &value, Site &site, bool isUrgent) {
  Expr sum = isUrgent ? value.constant : 0;
  for (const Expr::Term &term : value.terms)
    if (term.signal.counter || term.signal.isInvariant)
      sum.terms.push_back(term);
  Counter *counter = counterToStep(sum);
  if (!counter)
    return value;
  // The low bits that stay zero need no registers.
  auto bits = uint64_t(sum.constant) | uint64_t(1) << 62;
  for (const Expr::Term &term : sum.terms)
    bits |= term.factor;
  auto scale = int64_t(1) << llvm::countr_zero(bits);
  Expr odd = sum.constant / scale;
  for (const auto &[signal, factor] : sum.terms)
    odd.terms.push_back({signal, factor / scale});
  // One counter needs no more than one adder as it is.
  if (odd.terms.size() == 1 &&
      (odd.terms.front().factor == 1 || odd.terms.front().factor == -1))
    return value;
  std::optional<Expr> variable = counter->stepProduct(odd, 1, site);
  return variable ? value - sum + variable->times(scale) : value;
}

Net rtl::isNegative(const Expr &value, Site &site) {
  if (Net known = isLess(value, 0); known.isConstant())
    return known;
  Expr quick = stepped(value, site, /*isUrgent=*/true);
  // Comparing two signals takes one carry chain, but their difference two.
  Expr right;
  for (const auto &[signal, factor] : quick.terms)
    if (factor < 0)
      right = right - Expr(signal).times(factor);
  right = right - quick.constant;
  return isLess(quick + right, right);
}
