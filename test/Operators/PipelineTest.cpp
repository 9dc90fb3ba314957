//===- PipelineTest.cpp - Stages against the logic that they cut ----------===//

#include "Seeds.h"
#include "UnitBench.h"

using namespace takt;
using namespace takt::netlist;
using namespace takt::operators;
using llvm::APInt;
using test::UnitBench;

static APInt scrambled(int64_t address) {
  return {12, Random(address).next() >> 52};
}

/// A few bits from a recent net, in any wiring.
static Net pickBits(Random &random, const Nets &pool, unsigned width) {
  int64_t last = std::ssize(pool) - 1;
  Net net = pool[random.between(random.chance(0.6) ? last * 3 / 4 : 0, last)];
  if (random.chance(0.2))
    net = concat({net, pool[random.between(0, last)]});
  if (random.chance(0.2))
    net = ~net;
  if (random.chance(0.3))
    net = net.high(random.between(1, net.width()));
  if (random.chance(0.1))
    net = net << unsigned(random.below(net.width()));
  return random.chance(0.5) ? net.zext(width) : net.sext(width);
}

static Net randomCell(Random &random, const Nets &pool) {
  static constexpr std::array ops = {Op::And,  Op::Or,  Op::Xor, Op::Add,
                                     Op::Sub,  Op::Mul, Op::Shl, Op::ShrU,
                                     Op::ShrS, Op::Eq,  Op::LtU, Op::LtS};
  static constexpr std::array widths = {1U, 3U, 8U, 20U, 70U, 300U};
  unsigned width = random.pick(widths);
  Net a = pickBits(random, pool, width), b = pickBits(random, pool, width);
  if (random.chance(0.15))
    return mux(pickBits(random, pool, 1), a, b);
  Op op = random.pick(ops);
  if (op >= Op::Shl && op <= Op::ShrS && random.chance(0.7))
    b = b.zext(llvm::Log2_32_Ceil(width) + 1);
  return op == Op::Mul && width > 20 ? a + b : apply(op, a, b);
}

/// The same seed gives the same function, whatever the feed.
static Nets randomUnit(uint64_t seed, UnitBench &bench) {
  Random random(seed);
  Nets pool = {bench.addOperand(1), bench.addOperand(9), bench.addOperand(80)};
  for (int64_t left = random.between(0, 25); left > 0; --left) {
    if (random.chance(0.05)) {
      Net address = pickBits(random, pool, random.between(3, 9));
      pool.push_back(bench.datapath.lookup("table", address, 12, scrambled));
    } else if (random.chance(0.1)) {
      Nets first = {pickBits(random, pool, 7), pickBits(random, pool, 11),
                    random.chance(0.5) ? ones(4) : pickBits(random, pool, 4)};
      pool.append(bench.datapath.iterate(
          first, random.between(0, 20), [](const Nets &state) {
            return Nets{state[0] + state[1].high(7),
                        state[1] ^ concat({state[2], state[0]}), state[2]};
          }));
    } else {
      pool.push_back(randomCell(random, pool));
    }
  }
  return {pool.back(), pickBits(random, pool, 40), pickBits(random, pool, 5)};
}

static Picoseconds periodOf(UnitBench &bench, const DelayModel &model = {}) {
  return Delays(bench.module, bench.results, model).period();
}

static bool comesFromRegisters(const Net &net) {
  return net.isConstant() || net.op() == Op::Register ||
         (isWiring(*net.cell()) &&
          llvm::all_of(net.cell()->operands, comesFromRegisters));
}

TEST(Pipeline, GivesTheResultsOfItsLogic) {
  for (uint64_t seed : test::seeds(600)) {
    SCOPED_TRACE(seed);
    Random random(~seed);
    UnitBench plain(0, 1);
    for (const Net &net : randomUnit(seed, plain))
      plain.results.push_back(
          plain.module.output("y" + std::to_string(plain.results.size()), net));
    Simulator reference(plain.module);
    UnitBench cut(random.between(0, seed % 2 ? 6 : 40),
                  seed % 3 ? random.between(2, seed % 5 ? 5 : 50) : 1);
    cut.finish(randomUnit(seed, cut));
    cut.check(random, 12, [&](const UnitBench::Values &operands) {
      for (auto [input, value] : llvm::zip_equal(plain.operands, operands))
        reference.set(input, value);
      UnitBench::Values results;
      for (const Net &result : plain.results)
        results.push_back(reference.get(result));
      return results;
    });
    if (cut.latency > 0) {
      EXPECT_TRUE(llvm::all_of(cut.results, comesFromRegisters));
    }
  }
}

/// Tries each stage for the cells from `next` on.
static Picoseconds leastPeriod(const Delays &delays, unsigned latency,
                               size_t next, std::vector<unsigned> &stages,
                               std::vector<Picoseconds> &times) {
  if (next == delays.cells.size())
    return 0;
  const Cell &cell = *delays.cells[next];
  bool isInput = cell.op == Op::Input;
  Picoseconds least = INT64_MAX;
  for (unsigned stage = 0; stage < (isInput ? 1 : latency); ++stage) {
    Picoseconds start =
        isInput ? delays.model.input : delays.model.clockToOutput;
    bool isLegal = true;
    for (const Net &operand : cell.operands) {
      isLegal &= stages[operand.cell()->number] <= stage;
      if (stages[operand.cell()->number] == stage)
        start = std::max(start, times[operand.cell()->number]);
    }
    if (!isLegal)
      continue;
    stages[cell.number] = stage;
    times[cell.number] = start + delays.of(cell);
    least = std::min(
        least, std::max(start + delays.of(cell),
                        leastPeriod(delays, latency, next + 1, stages, times)));
  }
  return least;
}

TEST(Pipeline, HasTheLeastPeriod) {
  for (uint64_t seed : test::seeds(300)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    DelayModel model = {.input = random.between(1000, 5000)};
    UnitBench bench(random.between(1, 4), 1);
    Nets pool = {bench.addOperand(12), bench.addOperand(12)};
    static constexpr std::array ops = {Op::Xor, Op::Add, Op::Sub, Op::Mul};
    for (int cell = 0; cell < 8; ++cell) {
      size_t first = random.between(pool.size() / 2, pool.size() - 1);
      Net made =
          apply(random.pick(ops), pool[first], pool[random.below(first)]);
      if (!llvm::is_contained(pool, made))
        pool.push_back(made);
    }
    Nets results = {pool.back(), random.pick(pool)};
    std::vector<unsigned> stages(bench.module.numCells());
    std::vector<Picoseconds> times(stages.size());
    Picoseconds least = leastPeriod(Delays(bench.module, results, model),
                                    bench.latency, 0, stages, times);
    bench.finish(results, model);
    // Halving a sum may do better still.
    EXPECT_LE(periodOf(bench, model), least + model.setup);
  }
}

TEST(Pipeline, WaitsWhereItIsNarrow) {
  UnitBench bench(20, 1);
  Net a = bench.addOperand(16), b = bench.addOperand(16);
  bench.finish({concat({eq(a, b).sext(40), constant(8, 5)})});
  EXPECT_EQ(bench.count(Op::Register).second, 32U + 19U);

  UnitBench widens(20, 1);
  widens.finish({constant(64, 3) << widens.addOperand(5)});
  EXPECT_EQ(widens.count(Op::Register).second, 19U * 5U + 64U);
}

TEST(Pipeline, CutsWhereItIsNarrow) {
  // The product sets the period, and leaves time for the rest in any stage.
  UnitBench bench(4, 1);
  Net a = bench.addOperand(8), b = bench.addOperand(8);
  Net product = a * b * a * b;
  Net wide = constant(32, 77) << bench.addOperand(2);
  bench.finish({wide ^ product.zext(32)}, {.input = 400});
  EXPECT_EQ(bench.count(Op::Register).second, 26U + 18U + 10U + 32U);
}

TEST(Pipeline, KeepsAValueForAWholeFeed) {
  UnitBench bench(30, 10);
  bench.finish({bench.addOperand(64)});
  EXPECT_EQ(bench.count(Op::Register).second, 3U * 64U + 20U);
}

TEST(Pipeline, PutsARegisterRightAfterALargeTable) {
  for (unsigned latency = 2; latency < 9; ++latency) {
    UnitBench bench(latency, latency % 3 + 1);
    Net a = bench.addOperand(12), b = bench.addOperand(12);
    Net word = bench.datapath.lookup("table", (a + b).low(9), 12, scrambled);
    bench.finish({(word ^ b) + a});
    unsigned readers = 0;
    for (const Cell *cell : bench.module.liveCells())
      for (const Net &operand : cell->operands)
        if (operand.op() == Op::Lookup) {
          EXPECT_EQ(cell->op, Op::Register);
          ++readers;
        }
    EXPECT_EQ(readers, 1U);
  }
}

TEST(Pipeline, SplitsAWideSum) {
  UnitBench bench(6, 1);
  Net a = bench.addOperand(512), b = bench.addOperand(512);
  bench.finish({a + b});
  EXPECT_LT(periodOf(bench), 6500);
}

TEST(Pipeline, LeavesACallWholeAndNamesItsRegisters) {
  UnitBench bench(3, 1);
  bench.finish(
      {bench.module.call("model", 8, bench.addOperand(32)).named("sine")});
  EXPECT_EQ(bench.count(Op::Call).first, 1U);
  EXPECT_EQ(bench.count(Op::Register).second, 24U);
  EXPECT_EQ(bench.results[0].operand(0).cell()->name, "sine_stage3");
}

TEST(Delay, CountsOnlyRealBits) {
  Module module("top", "");
  Net a = module.input("a", 16), b = module.input("b", 16);
  Net narrow = a.zext(17) + b.zext(17), padded = a.zext(64) + b.zext(64);
  Net full = a.sext(64) + b.sext(64), wired = ~(a << 3U).sext(40);
  Delays delays(module, {narrow, padded, full, wired});
  EXPECT_EQ(delays.arrivalOf(padded), delays.arrivalOf(narrow));
  EXPECT_GT(delays.arrivalOf(full), delays.arrivalOf(narrow));
  EXPECT_EQ(delays.arrivalOf(wired), delays.model.input);
  EXPECT_EQ(delays.period(), delays.arrivalOf(full) + delays.model.setup);
}
