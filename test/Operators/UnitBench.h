//===- UnitBench.h - Feeds a unit, with stalls and gaps ---------*- C++ -*-===//

#ifndef TAKT_TEST_OPERATORS_UNITBENCH_H
#define TAKT_TEST_OPERATORS_UNITBENCH_H

#include "Model/Random.h"
#include "Netlist/Optimize.h"
#include "NetlistSimulator.h"
#include "Operators/Pipeline.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

#include <map>
#include <optional>

namespace takt::test {

/// A module with the ports of a unit.
class UnitBench {
public:
  using Values = std::vector<llvm::APInt>;
  /// Nothing if any results will do.
  using Reference =
      llvm::function_ref<std::optional<Values>(const Values &operands)>;

  UnitBench(unsigned latency, unsigned feed) : latency(latency) {
    module.feed = feed;
    module.clockEnable = module.input("enable", 1);
  }

  netlist::Net addOperand(unsigned width) {
    return operands.emplace_back(
        module.input("a" + std::to_string(operands.size()), width));
  }

  void finish(llvm::ArrayRef<netlist::Net> logic,
              const netlist::DelayModel &model = {}) {
    for (const netlist::Net &net :
         operators::pipeline(module, logic, latency, valid, model))
      results.push_back(
          module.output("y" + std::to_string(results.size()), net));
    netlist::optimize(module);
  }

  /// The number of such cells, and their bits in all.
  std::pair<unsigned, unsigned> count(netlist::Op op) {
    std::pair<unsigned, unsigned> sum;
    for (const netlist::Cell *cell : module.liveCells())
      if (cell->op == op)
        sum = {sum.first + 1, sum.second + cell->width};
    return sum;
  }

  /// Often an edge value, and of any magnitude.
  static llvm::APInt anyValue(Random &random, unsigned width) {
    std::vector<uint64_t> words(width / 64 + 1);
    std::ranges::generate(words, [&] { return random.next(); });
    llvm::APInt value = random.chance(0.2)
                            ? llvm::APInt::getSignedMinValue(width)
                            : llvm::APInt(width, words);
    if (random.chance(0.5))
      value.lshrInPlace(random.below(width + 1));
    return random.chance(0.3) ? ~value : value;
  }

  /// After a reset, gives so many operands, and garbage in the other cycles.
  void check(Random &random, unsigned numOperands, Reference reference) {
    netlist::Simulator simulator(module);
    for (bool resets : {true, false}) {
      simulator.set(module.reset, llvm::APInt(1, resets));
      simulator.tick();
    }
    std::map<unsigned, Values> due;
    for (unsigned now = 0, free = 0; numOperands > 0 || !due.empty();) {
      bool runs = random.chance(0.8);
      bool starts = runs && now >= free && numOperands && random.chance(0.8);
      Values values;
      for (const netlist::Net &operand : operands)
        simulator.set(operand,
                      values.emplace_back(anyValue(random, operand.width())));
      simulator.set(module.clockEnable, llvm::APInt(1, runs));
      simulator.set(valid, llvm::APInt(1, runs ? starts : random.chance(0.5)));
      if (starts) {
        --numOperands;
        free = now + module.feed;
        if (std::optional<Values> expected = reference(values))
          due[now + latency] = *expected;
      }
      if (due.contains(now))
        for (auto [result, expected] : llvm::zip_equal(results, due[now]))
          ASSERT_EQ(llvm::toString(simulator.get(result), 16, false),
                    llvm::toString(expected, 16, false))
              << "latency " << latency << ", feed " << module.feed;
      simulator.tick();
      if (runs)
        due.erase(now++);
    }
  }

  const unsigned latency;
  netlist::Module module{"unit", ""};
  const netlist::Net valid = module.input("valid", 1);
  operators::Datapath datapath{module};
  std::vector<netlist::Net> operands, results;
};

} // namespace takt::test

#endif // TAKT_TEST_OPERATORS_UNITBENCH_H
