//===- AreaTest.cpp - Tests the rules of the estimate of area -------------===//

#include "Netlist/Area.h"

#include <gtest/gtest.h>

using namespace takt::netlist;

namespace {
struct Area : testing::Test {
  Resources of(const Net &result, const FixedInputs &fixed = {}) {
    module.output("y", result);
    return estimateArea(module, fixed).total();
  }
  Net delayed(const Net &value) {
    return module.delayed("q", value, Purpose::Values);
  }

  Module module{"m", ""};
  Net a = module.input("a", 32), b = module.input("b", 32),
      c = module.input("c", 32), d = module.input("d", 32),
      s = module.input("s", 1), t = module.input("t", 1);
};
} // namespace

TEST_F(Area, FourInputsShareALut) { EXPECT_EQ(of((a & b) ^ (c | d)).luts, 32); }

TEST_F(Area, AFifthInputTakesAnother) {
  EXPECT_EQ(of(mux(s, a & b, c | d)).luts, 64);
}

TEST_F(Area, ChoicesOfOneValueShareAnInput) {
  Net again = module.wire("again", a, "'x' at k.mlir:3"), none = zeros(32);
  Net chosen = mux(s, a, none) | mux(t, again, none) | mux(b.bit(0), a, none);
  EXPECT_EQ(of(chosen).luts, 32);
}

TEST_F(Area, ADifferenceOfNarrowNumbersIsNarrow) {
  EXPECT_EQ(of(a.low(9).zext(32) - 3).luts, 12);
}

TEST_F(Area, WiringIsFree) {
  EXPECT_EQ(of(concat({a << 3U, b.low(4).sext(9)})), Resources());
}

TEST_F(Area, ASumIsAChainWithACellToStartIt) { EXPECT_EQ(of(a + b).luts, 34); }

TEST_F(Area, AChainSkipsZerosAtBothEnds) {
  EXPECT_EQ(of(a.low(15).zext(32) + (b.low(7).zext(32) << 8U)).luts, 10);
}

TEST_F(Area, AComparisonAlsoLeavesItsChain) {
  EXPECT_EQ(of(ltu(a, b)).luts, 36);
}

TEST_F(Area, AFlipFlopHasAnEnableAndAReset) {
  Net q = module.reg("q", 32, Purpose::Values);
  module.update(q, yes, mux(s, zeros(32), mux(t, a, q)));
  EXPECT_EQ(of(q), (Resources{.luts = 0, .flipFlops = 32}));
}

TEST_F(Area, EqualAndConstantBitsMergeAlongAPipeline) {
  Net wide = a.low(8).sext(16).zext(32);
  EXPECT_EQ(of(delayed(delayed(delayed(wide)))).flipFlops, 24);
}

TEST_F(Area, FixedInputsDropTheLogicBehindThem) {
  EXPECT_EQ(of(mux(s, a * b, c), {{"s", "0"}}), Resources());
}

TEST_F(Area, AProductTakesOnlyTheTilesThatItsResultNeeds) {
  EXPECT_EQ(of(a * b).dsps, 3);
  EXPECT_EQ(areaOfProduct(32, 32, 64).dsps, 4);
  EXPECT_EQ(areaOfProduct(18, 18, 36), Resources{.dsps = 1});
  EXPECT_EQ(areaOfProduct(19, 18, 37).dsps, 1);
  EXPECT_EQ(areaOfProduct(53, 53, 106).dsps, 9);
}

TEST_F(Area, ATableBeforeARegisterIsABlockRam) {
  Memory &table = module.memories.emplace_back(Memory{
      "t", 18, 1024, [](int64_t address) { return llvm::APInt(18, address); }});
  EXPECT_EQ(of(delayed(lookup(table, a.low(10)))), Resources{.blockRams = 1});
}

TEST_F(Area, LogicCountsForTheLineOfItsComment) {
  module.output("y", module.wire("sum", (a ^ b) + c, "'x' at k.mlir:12"));
  EXPECT_EQ(estimateArea(module).own, (ResourcesByLine{{12, {.luts = 66}}}));
}

TEST(RamArea, BlocksTakeTheBestAspectRatio) {
  auto blocks = [](int64_t words, int64_t width) {
    return areaOfRam({.words = words, .width = width, .both = 2}).blockRams;
  };
  EXPECT_EQ(blocks(16384, 1), 1);
  EXPECT_EQ(blocks(16385, 1), 2);
  EXPECT_EQ(blocks(1024, 18), 1);
  EXPECT_EQ(blocks(1024, 19), 2);
  EXPECT_EQ(blocks(4096, 32), 8);
}

TEST(RamArea, OnlyOneReaderAndOneWriterGetWordsOf36Bits) {
  EXPECT_EQ(areaOfRam({512, 32, 1, 1, 0}).blockRams, 1);
  EXPECT_EQ(areaOfRam({512, 32, 0, 0, 2}).blockRams, 2);
}

TEST(RamArea, FurtherReadersGetCopies) {
  EXPECT_EQ(areaOfRam({1024, 18, 3, 1, 0}).blockRams, 3);
  EXPECT_EQ(areaOfRam({1024, 18, 4, 0, 0}).blockRams, 2);
}

TEST(RamArea, SmallOnesAreLutsAndThreeWritersNeedFlipFlops) {
  EXPECT_EQ(areaOfRam({16, 32, 1, 1, 0}), (Resources{48, 32}));
  EXPECT_EQ(areaOfRam({256, 8, 1, 3, 0}).flipFlops, 256 * 8 + 8);
  EXPECT_EQ(areaOfRam({256, 8, 0, 1, 0}), Resources());
}

TEST(RamArea, LargerBlocksAreFewer) {
  EXPECT_EQ(areaOfRam({4096, 32, 0, 0, 2}, 36864).blockRams, 4);
}
