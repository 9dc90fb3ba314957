//===- Expr.cpp - Sums of signals, with their ranges ----------------------===//

#include "RTL/Expr.h"

#include <numeric>

using namespace takt;
using namespace takt::rtl;

/// Ranges end here. An index has 64 bits, so this leaves room to step past one.
static constexpr unsigned mostBits = 66;
static constexpr Wide farthest = Wide(1) << (mostBits - 1);

static Wide capped(Wide value) {
  return std::clamp(value, -farthest, farthest - 1);
}

static Wide cappedProduct(Wide a, Wide b) {
  Wide product = 0;
  if (__builtin_mul_overflow(a, b, &product))
    product = (a < 0) == (b < 0) ? farthest : -farthest;
  return capped(product);
}

Span Span::ofBits(unsigned width, bool isSigned) {
  Wide past = Wide(1) << std::min(width - isSigned, mostBits - 1);
  return {isSigned ? -past : 0, past - 1};
}

unsigned Span::width() const {
  unsigned bits = 1;
  while (bits < mostBits && !ofBits(bits, low < 0).contains(*this))
    ++bits;
  return bits;
}

Span Span::operator*(Span other) const {
  auto [least, most] = std::minmax(
      {cappedProduct(low, other.low), cappedProduct(low, other.high),
       cappedProduct(high, other.low), cappedProduct(high, other.high)});
  return {least, most};
}

Span Expr::range() const {
  Span sum = {constant, constant};
  for (const auto &[signal, factor] : terms) {
    Span term = signal.range * Span{factor, factor};
    sum = {sum.low + term.low, sum.high + term.high};
  }
  return {capped(sum.low), capped(sum.high)};
}

bool Expr::isInvariant() const {
  return llvm::all_of(terms,
                      [](const Term &term) { return term.signal.isInvariant; });
}

int64_t Expr::step() const {
  int64_t common = 0;
  for (const auto &[signal, factor] : terms) {
    Wide own = Wide(factor) * signal.step;
    common = std::gcd(common, -never < own && own < never ? int64_t(own) : 1);
  }
  return common;
}

int64_t Expr::remainder(int64_t divisor) const {
  Wide sum = constant % divisor;
  for (const auto &[signal, factor] : terms)
    sum = (sum + Wide(factor) * signal.remainder) % divisor;
  return residue(int64_t(sum), divisor);
}

Signal Expr::carriedBy(const Net &net) const {
  int64_t apart = std::max<int64_t>(step(), 1);
  return {net, range(), apart, remainder(apart)};
}

std::pair<Expr, Expr> Expr::split(int64_t divisor) const {
  Expr quotient, rest = constant;
  for (const auto &[signal, factor] : terms)
    if (factor % divisor == 0)
      quotient.terms.push_back({signal, factor / divisor});
    else
      rest.terms.push_back({signal, factor});
  // The rest then starts in the first round of the divisor.
  Wide low = rest.range().low;
  quotient.constant = low / divisor - (low % divisor < 0);
  rest.constant -= quotient.constant * divisor;
  return {quotient, rest};
}

Expr Expr::operator+(const Expr &other) const {
  Expr sum = *this;
  sum.constant += other.constant;
  for (const Term &term : other.terms) {
    Term *same = find_if(sum.terms, [&](const Term &known) {
      // One wire may be read both with a sign and without.
      return known.signal.net == term.signal.net &&
             known.signal.form == term.signal.form &&
             (known.signal.range.low < 0) == (term.signal.range.low < 0);
    });
    if (same == sum.terms.end())
      sum.terms.push_back(term);
    else if (same->factor = int64_t(Wide(same->factor) + term.factor);
             same->factor == 0)
      sum.terms.erase(same);
  }
  return sum;
}

Expr Expr::times(int64_t factor) const {
  // What overflows wraps, as an index does.
  Wide exact = cappedProduct(constant, factor);
  Expr product = -farthest < exact && exact < farthest - 1
                     ? exact
                     : Wide(int64_t(uint64_t(constant) * uint64_t(factor)));
  for (const Term &term : terms)
    if (auto scaled = int64_t(Wide(term.factor) * factor))
      product.terms.push_back({term.signal, scaled});
  return product;
}

size_t Expr::form() const {
  llvm::hash_code code = 0;
  for (const auto &[signal, factor] : terms)
    code = llvm::hash_combine(code, signal.net, signal.form, factor == 1,
                              factor == -1);
  return code;
}

/// A product with a constant is a sum of shifts, with the fewest terms that
/// signed digits allow. Synthesis would spend a DSP block on it.
Net Expr::bits(unsigned width) const {
  if (width == 0)
    return {};
  llvm::SmallVector<Net> added, subtracted;
  for (const auto &[signal, factor] : terms) {
    Net term =
        signal.range.low < 0 ? signal.net.sext(width) : signal.net.zext(width);
    Wide rest = factor;
    for (unsigned shift = 0; rest != 0 && shift < width; ++shift, rest >>= 1)
      if (rest & 1) {
        int digit = 2 - int(rest & 3);
        (digit > 0 ? added : subtracted).push_back(term << shift);
        rest -= digit;
      }
  }
  auto sumOf = [&](llvm::ArrayRef<Net> nets) {
    return nets.empty() ? zeros(width) : reduce(netlist::Op::Add, nets);
  };
  return sumOf(added) + netlist::constant(width, constant) - sumOf(subtracted);
}
