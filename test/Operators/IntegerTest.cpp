//===- IntegerTest.cpp - Multipliers and dividers against APInt -----------===//

#include "Operators/Integer.h"
#include "Seeds.h"
#include "UnitBench.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;
using llvm::APInt;
using test::UnitBench;
using enum Signedness;
using enum QuotientRounding;

static constexpr unsigned numKinds = 9;

static Net buildKind(unsigned kind, Datapath &datapath, const Net &a,
                     const Net &b) {
  Signedness signedness = kind % 2 ? Unsigned : Signed;
  if (kind < 2)
    return integerProduct(datapath, a, b, signedness);
  if (kind < 4)
    return integerRemainder(datapath, a, b, signedness);
  return integerQuotient(datapath, a, b, signedness,
                         std::array{TowardZero, Up, Down}[kind / 2 - 2]);
}

static std::optional<APInt> expectedOf(unsigned kind, const APInt &a,
                                       const APInt &b) {
  unsigned twice = 2 * a.getBitWidth();
  bool isSigned = kind % 2 == 0;
  if (kind < 2)
    return isSigned ? a.sext(twice) * b.sext(twice)
                    : a.zext(twice) * b.zext(twice);
  if (b.isZero())
    return std::nullopt;
  if (kind < 4)
    return isSigned ? a.srem(b) : a.urem(b);
  using enum APInt::Rounding;
  APInt::Rounding rounding = std::array{TOWARD_ZERO, UP, DOWN}[kind / 2 - 2];
  return isSigned ? llvm::APIntOps::RoundingSDiv(a, b, rounding)
                  : llvm::APIntOps::RoundingUDiv(a, b, rounding);
}

/// A unit of these kinds, each with its width. The last takes all further
/// codes.
static void buildUnit(UnitBench &bench,
                      llvm::ArrayRef<std::pair<unsigned, unsigned>> kinds) {
  unsigned widest = *llvm::max_element(llvm::make_second_range(kinds));
  Net a = bench.addOperand(widest), b = bench.addOperand(widest);
  Net code = bench.addOperand(2), chosen = zeros(2 * widest);
  for (auto [number, kind] : llvm::enumerate(kinds)) {
    bench.datapath.selected = ~ltu(code, number);
    Net result = buildKind(kind.first, bench.datapath, a.low(kind.second),
                           b.low(kind.second));
    chosen = mux(bench.datapath.selected, result.zext(2 * widest), chosen);
  }
  bench.finish({chosen});
}

static void checkUnit(Random &random, unsigned latency, unsigned feed,
                      llvm::ArrayRef<std::pair<unsigned, unsigned>> kinds) {
  UnitBench bench(latency, feed);
  buildUnit(bench, kinds);
  bench.check(
      random, 24,
      [&](const UnitBench::Values &in) -> std::optional<UnitBench::Values> {
        auto [kind, width] = kinds[in[2].getLimitedValue(kinds.size() - 1)];
        if (auto result =
                expectedOf(kind, in[0].trunc(width), in[1].trunc(width)))
          return {{*result}};
        return std::nullopt;
      });
}

TEST(Integer, AgreesAtEachWidth) {
  for (uint64_t seed : test::seeds(280)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    unsigned width = seed % 140 + 1;
    unsigned kind =
        seed / 140 % 2 ? random.between(2, numKinds - 1) : random.between(0, 1);
    unsigned latency = random.between(0, seed % 3 ? 12 : width + 8);
    checkUnit(random, latency,
              random.chance(0.3) ? 1 : random.between(2, latency + 3),
              {{kind, width}});
  }
}

TEST(Integer, AgreesInAUnitOfSeveralKinds) {
  for (uint64_t seed : test::seeds(150)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    static constexpr std::array widths = {1U, 2U, 5U, 8U, 8U, 21U};
    std::vector<std::pair<unsigned, unsigned>> kinds(random.between(2, 4));
    for (auto &kind : kinds)
      kind = {random.below(numKinds), random.pick(widths)};
    unsigned latency = random.between(0, 26);
    checkUnit(random, latency, random.between(1, 12), kinds);
  }
}

TEST(Integer, MultipliesFactorsOfAnyShape) {
  for (uint64_t seed : test::seeds(200)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    UnitBench bench(seed % 4, 1);
    Net a = bench.addOperand(random.between(1, 60));
    APInt fixed = UnitBench::anyValue(random, random.between(1, 60));
    unsigned shift = seed % 7, width = a.width() + fixed.getBitWidth();
    bench.finish({bench.datapath.multiply(a << shift, fixed)});
    bench.check(random, 8, [&](const UnitBench::Values &in) {
      return UnitBench::Values{
          in[0].shl(std::min(shift, a.width())).zext(width) *
          fixed.zext(width)};
    });
  }
}

TEST(Integer, UsesFewTiles) {
  auto tiles = [](unsigned width, unsigned kept) {
    UnitBench bench(3, 1);
    Net a = bench.addOperand(width), b = bench.addOperand(width);
    bench.finish({integerProduct(bench.datapath, a, b, Unsigned).low(kept)});
    return bench.count(Op::Mul).first;
  };
  EXPECT_EQ(tiles(18, 36), 1U);
  EXPECT_EQ(tiles(20, 40), 1U);
  EXPECT_EQ(tiles(32, 32), 3U);
  EXPECT_EQ(tiles(32, 64), 4U);
  EXPECT_EQ(tiles(53, 106), 9U);
  EXPECT_EQ(tiles(64, 64), 10U);
}

TEST(Integer, FoldsOneDividerByTheFeed) {
  for (unsigned feed : {1, 2, 4, 8, 32, 40}) {
    UnitBench bench(40, feed);
    buildUnit(bench, {{4, 16}, {3, 32}, {8, 32}});
    unsigned loops = llvm::divideCeil(32, feed);
    EXPECT_EQ(bench.count(Op::Sub).first, loops);
    // Each has a remainder, a quotient and a divisor.
    EXPECT_LE(bench.count(Op::Register).second, (loops + 5) * 100);
  }
}
