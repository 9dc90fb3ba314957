//===- LogarithmicTest.cpp - Tests the logarithmic units ------------------===//
//
// The logic must give the bits of the simulator's arithmetic, and that must be
// close to what the C library computes.
//
//===----------------------------------------------------------------------===//

#include "Operators/Logarithmic.h"
#include "Evaluate/Lns.h"
#include "Model/Random.h"
#include "NetlistSimulator.h"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <numbers>

using namespace takt;
using llvm::APInt;
using lns::Number;
using operators::Datapath;
using operators::Net;
namespace logic = operators::logarithmic;

static constexpr int32_t one = 1 << 23;

namespace {
/// Logic on two inputs.
class Unit {
public:
  template <typename Build>
  explicit Unit(Build build, unsigned width = 32)
      : module("unit", ""), datapath(module), a(module.input("a", width)),
        b(module.input("b", width)),
        y(module.output("y", build(datapath, a, b))), simulator(module) {}

  APInt operator()(const APInt &first, const APInt &second) {
    simulator.set(a, first);
    simulator.set(b, second);
    return simulator.get(y);
  }
  uint64_t operator()(Number first, Number second = {}) {
    return (*this)(APInt(32, first.bits()), APInt(32, second.bits()))
        .getZExtValue();
  }

private:
  netlist::Module module;
  Datapath datapath;
  Net a, b, y;
  netlist::Simulator simulator;
};

/// The largest error of a sum or a difference, in units of the last place.
struct Worst {
  void measure(int32_t distance) {
    double power = -double(distance) / one * std::numbers::ln2;
    double exact = subtracts ? std::log2(-std::expm1(power))
                             : std::log2(1 + std::exp(power));
    Number result = Number{false, 0} + Number{subtracts, -distance};
    if (double off = std::abs(result.log - exact * one); off > error) {
      error = off;
      place = distance;
    }
  }

  bool subtracts;
  double error = 0;
  int32_t place = 0;
};
} // namespace

#define UNIT(...)                                                              \
  [&]([[maybe_unused]] Datapath &path, const Net &a,                           \
      [[maybe_unused]] const Net &b) { return __VA_ARGS__; }

/// Edge values, and `count` others, most of them of everyday size.
static std::vector<Number> samples(int count) {
  std::vector<Number> all;
  for (bool negative : {false, true})
    for (int32_t log : {Number::zero,
                        Number::zero + 1,
                        Number::zero + 2,
                        Number::zero + one,
                        -64 * one,
                        -one,
                        -1,
                        0,
                        1,
                        one,
                        7 * one - 1,
                        7 * one,
                        8 * one,
                        31 * one,
                        32 * one,
                        64 * one - 1,
                        64 * one,
                        Number::infinity - one,
                        Number::infinity - 1,
                        Number::infinity,
                        Number::nan})
      all.push_back({negative, log});
  Random random(1);
  while (count-- > 0) {
    all.push_back(Number::ofBits(uint32_t(random.next())));
    all.back().log >>= random.next() % 8;
  }
  return all;
}

/// The distance of `got` from `exact` in units of the last place; infinite if
/// it is of the wrong kind or sign. The ends of the range count as logarithms.
static double errorOf(Number got, double exact) {
  if (got.isNaN() || std::isnan(exact))
    return got.isNaN() == std::isnan(exact) ? 0 : INFINITY;
  if (got.negative != std::signbit(exact))
    return INFINITY;
  return std::abs(got.log - std::clamp<double>(std::log2(std::abs(exact)) * one,
                                               Number::zero, Number::infinity));
}

TEST(Logarithmic, ConstantsAreNearest) {
  EXPECT_EQ(Number::nearest(1).bits(), 0U);
  EXPECT_EQ(Number::nearest(-2).bits(), 0x8080'0000U);
  EXPECT_EQ(Number::nearest(0.5).bits(), 0x7F80'0000U);
  EXPECT_EQ(Number::nearest(-0.0).bits(), 0xC000'0000U);
  EXPECT_EQ(Number::nearest(0x1p-128).bits(), 0x4000'0000U);
  EXPECT_EQ(Number::nearest(0x1.fffffep127).bits(), 0x3FFF'FFFDU);
  EXPECT_EQ(Number::nearest(INFINITY).bits(), 0x3FFF'FFFEU);
  EXPECT_EQ(Number::nearest(NAN).bits(), 0x3FFF'FFFFU);
  Random random(1);
  for (int i = 0; i < 100'000; ++i) {
    double value = std::bit_cast<float>(uint32_t(random.next()));
    Number number = Number::nearest(value);
    ASSERT_LE(errorOf(number, value), 0.500001) << value;
    ASSERT_LE(errorOf(number, number.value()), 1e-6) << value;
  }
}

TEST(Logarithmic, Arithmetic) {
  Unit add(UNIT(logic::add(path, a, b))), multiply(UNIT(logic::multiply(a, b))),
      divide(UNIT(logic::divide(a, b)));
  for (Number a : samples(100))
    for (Number b : samples(100)) {
      SCOPED_TRACE(testing::Message()
                   << std::hex << a.bits() << " " << b.bits());
      ASSERT_EQ(add(a, b), (a + b).bits());
      ASSERT_EQ(multiply(a, b), (a * b).bits());
      ASSERT_EQ(divide(a, b), (a / b).bits());
      ASSERT_LE(errorOf(a + b, a.value() + b.value()), 0.75);
      ASSERT_LE(errorOf(a * b, a.value() * b.value()), 1e-6);
      ASSERT_LE(errorOf(a / b, a.value() / b.value()), 1e-6);
    }
}

/// Visits the distances of two logarithms up to 34: all small ones, and about
/// 2^`bits` in each octave.
template <typename Visit>
static void forEachDistance(int bits, Visit visit) {
  for (int32_t d = 1; d < 34 * one; d += (d >> bits) + 1)
    visit(d);
}

TEST(Logarithmic, AdderAgreesInEverySegment) {
  Unit add(UNIT(logic::add(path, a, b)));
  for (bool subtracts : {false, true})
    forEachDistance(12, [&](int32_t distance) {
      Number a = {false, 12345}, b = {subtracts, a.log - distance};
      ASSERT_EQ(add(a, b), (a + b).bits()) << distance;
    });
}

static void checkAccuracy(int bits) {
  for (bool subtracts : {false, true}) {
    Worst worst = {subtracts};
    forEachDistance(bits, [&](int32_t distance) { worst.measure(distance); });
    std::cout << (subtracts ? "difference: " : "sum: ") << worst.error
              << " at a distance of " << worst.place << " units\n";
    EXPECT_LE(worst.error, 0.75);
  }
}

TEST(Logarithmic, AdderIsAccurate) { checkAccuracy(17); }
// It gives the bounds of docs/numbers.md.
TEST(Logarithmic, DISABLED_AdderIsAccurateAtEveryDistance) {
  checkAccuracy(30);
}

TEST(Logarithmic, Order) {
  auto bitsOf = [](const logic::Order &is) {
    return netlist::concat({is.less, is.equal, is.greater, is.unordered});
  };
  Unit compare(UNIT(bitsOf(logic::compare(a, b))));
  for (bool skips : {false, true}) {
    Unit minimum(UNIT(logic::minimum(a, b, skips))),
        maximum(UNIT(logic::maximum(a, b, skips)));
    for (Number a : samples(30))
      for (Number b : samples(30)) {
        double x = a.value(), y = b.value();
        ASSERT_EQ(compare(a, b), 8U * (x < y) + 4U * (x == y) + 2U * (x > y) +
                                     unsigned(std::isunordered(x, y)));
        ASSERT_EQ(rankOf(a) <=> rankOf(b), x <=> y);
        ASSERT_EQ(minimum(a, b), least(a, b, skips).bits());
        ASSERT_EQ(maximum(a, b), greatest(a, b, skips).bits());
        double lower = skips || !std::isunordered(x, y) ? std::fmin(x, y) : NAN;
        ASSERT_TRUE(std::isnan(lower) ? least(a, b, skips).isNaN()
                                      : least(a, b, skips).value() == lower);
      }
  }
}

TEST(Logarithmic, Roots) {
  Unit root(UNIT(logic::squareRoot(a))),
      reciprocal(UNIT(logic::reciprocalRoot(a)));
  for (Number a : samples(2000)) {
    ASSERT_EQ(root(a), squareRoot(a).bits());
    ASSERT_EQ(reciprocal(a), (Number{false, 0} / squareRoot(a)).bits());
    ASSERT_LE(errorOf(squareRoot(a), std::sqrt(a.value())), 0.500001);
  }
}

TEST(Logarithmic, LogarithmsAndExponentials) {
  for (auto [base, radix, scale] :
       {std::tuple(logic::Base::Two, lns::Radix::Two, 1.0),
        std::tuple(logic::Base::E, lns::Radix::E, std::numbers::log2e),
        std::tuple(logic::Base::Ten, lns::Radix::Ten, std::log2(10.0))}) {
    Unit log(UNIT(logic::logarithm(path, a, base))),
        exp(UNIT(logic::exponential(path, a, base)));
    for (Number a : samples(10'000)) {
      ASSERT_EQ(log(a), logarithm(a, radix).bits()) << a.bits();
      ASSERT_EQ(exp(a), exponential(a, radix).bits()) << a.bits();
      ASSERT_LE(errorOf(logarithm(a, radix), std::log2(a.value()) / scale),
                0.75)
          << a.bits();
      double power = a.value() * scale;
      ASSERT_LE(errorOf(exponential(a, radix), std::exp2(power)),
                0.5 + 0.3 * std::fmin(std::abs(power), 128))
          << a.bits();
    }
  }
}

TEST(Logarithmic, Integers) {
  Random random(1);
  for (unsigned width : {1, 2, 8, 32, 64, 128, 200})
    for (bool isSigned : {false, true}) {
      Unit from(UNIT(logic::fromInteger(path, a, isSigned)), width),
          to(UNIT(logic::toInteger(path, a, width, isSigned)));
      for (Number a : samples(1000)) {
        APInt bits(32, a.bits());
        ASSERT_EQ(to(bits, bits), toInteger(a, width, isSigned))
            << width << " " << isSigned << " " << a.bits();
        APInt whole = APInt(256, {random.next(), random.next(), random.next(),
                                  random.next()})
                          .trunc(width)
                          .ashr(random.next() % width);
        Number number = lns::fromInteger(whole, isSigned);
        ASSERT_EQ(from(whole, whole), number.bits()) << width;
        if (width <= 64) {
          ASSERT_LE(errorOf(number, isSigned ? double(whole.getSExtValue())
                                             : double(whole.getZExtValue())),
                    0.75);
        }
      }
    }
}

TEST(Logarithmic, SmallIntegersComeBack) {
  for (uint64_t n = 0; n <= 1 << 22; ++n)
    ASSERT_EQ(toInteger(lns::fromInteger(APInt(32, n), true), 32, true), n);
  EXPECT_EQ(toInteger(Number::nearest(-2.99), 8, true).getSExtValue(), -2);
}

TEST(Logarithmic, Doubles) {
  Unit from(UNIT(logic::fromDouble(path, a)), 64),
      to(UNIT(logic::toDouble(path, a)));
  for (Number a : samples(10'000)) {
    ASSERT_EQ(to(a), std::bit_cast<uint64_t>(toDouble(a))) << a.bits();
    ASSERT_LE(errorOf(a, toDouble(a)), 1.1) << a.bits();
    for (double value : {a.value(), a.value() * 1.2345, a.value() * 1e-280}) {
      APInt bits = APInt::doubleToBits(value);
      ASSERT_EQ(from(bits, bits), lns::fromDouble(value).bits()) << value;
      ASSERT_LE(errorOf(lns::fromDouble(value), value), 0.75) << value;
    }
  }
  EXPECT_EQ(toDouble(Number::nearest(-8)), -8);
}
