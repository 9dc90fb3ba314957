//===- NetlistTest.cpp - Folding, dead bits, procedures and text ----------===//

#include "Model/Random.h"
#include "Netlist/Optimize.h"
#include "Netlist/Printer.h"
#include "Netlist/Procedure.h"
#include "NetlistSimulator.h"
#include "Seeds.h"

#include <gtest/gtest.h>

using namespace takt;
using namespace takt::netlist;
using llvm::APInt;

static constexpr size_t numCycles = 24;

namespace {
/// A net, and what it is in each cycle by plain integer arithmetic.
struct Trace {
  int64_t signedAt(size_t cycle) const {
    return llvm::SignExtend64(values[cycle], net.width());
  }

  Net net;
  std::array<uint64_t, numCycles> values;
};

/// Few widths and edge values make it likely that a rule of folding applies.
class RandomLogic {
public:
  explicit RandomLogic(uint64_t seed) : random(seed), module("top", "") {
    for (unsigned width : {1, 1, 1, 4, 4, 9, 9})
      inputs.push_back(
          make(module.input("in" + std::to_string(inputs.size()), width),
               [&](size_t) { return edgeValue(); }));
    pool = inputs;
  }

  Trace pick(unsigned width);
  Trace compute(unsigned width);
  /// Optimises the module, and compares these in each cycle.
  void check(llvm::ArrayRef<Trace> traces);

  static Trace make(const Net &net, llvm::function_ref<uint64_t(size_t)> at) {
    Trace trace = {net, {}};
    for (size_t cycle = 0; cycle < numCycles; ++cycle)
      trace.values[cycle] = at(cycle) & llvm::maxUIntN(net.width());
    return trace;
  }
  unsigned anyWidth() { return std::array{1, 1, 4, 9}[random.between(0, 3)]; }

  Random random;
  Module module;
  std::vector<Trace> inputs, pool;

private:
  uint64_t edgeValue() {
    return std::array<uint64_t, 6>{
        0, 1, ~0ULL, 8, random.next(), random.next()}[random.between(0, 5)];
  }
  Trace arithmetic(const Trace &a, const Trace &b);
};
} // namespace

Trace RandomLogic::pick(unsigned width) {
  if (uint64_t value = edgeValue(); random.between(0, 5) == 0)
    return make(constant(width, value), [&](size_t) { return value; });
  int64_t last = std::ssize(pool) - 1;
  const Trace &a = pool[random.between(
      random.between(0, 1) ? std::max<int64_t>(last - 3, 0) : 0, last)];
  if (a.net.width() >= width) {
    unsigned low = random.between(0, a.net.width() - width);
    return make(a.net.slice(low, width),
                [&](size_t at) { return a.values[at] >> low; });
  }
  if (random.between(0, 1))
    return make(a.net.zext(width), [&](size_t at) { return a.values[at]; });
  return make(a.net.sext(width), [&](size_t at) { return a.signedAt(at); });
}

Trace RandomLogic::arithmetic(const Trace &a, const Trace &b) {
  auto op = Op(random.between(int(Op::And), int(Op::LtS)));
  return make(apply(op, a.net, b.net), [&](size_t at) -> uint64_t {
    uint64_t x = a.values[at], y = b.values[at];
    int64_t p = a.signedAt(at), q = b.signedAt(at);
    uint64_t by = std::min<uint64_t>(y, 32);
    // clang-format off
    switch (op) {
    case Op::And: return x & y;
    case Op::Or: return x | y;
    case Op::Xor: return x ^ y;
    case Op::Add: return x + y;
    case Op::Sub: return x - y;
    case Op::Mul: return x * y;
    case Op::DivU: return y ? x / y : -1;
    case Op::DivS: return q ? p / q : -1;
    case Op::RemU: return y ? x % y : x;
    case Op::RemS: return q ? p % q : p;
    case Op::Shl: return x << by;
    case Op::ShrU: return x >> by;
    case Op::ShrS: return p >> by;
    case Op::Eq: return x == y;
    case Op::LtU: return x < y;
    default: return p < q;
    }
    // clang-format on
  });
}

Trace RandomLogic::compute(unsigned width) {
  Trace a = pick(width), b = pick(width), flag = pick(1);
  switch (random.between(0, 9)) {
  case 0:
    return make(~a.net, [&](size_t at) { return ~a.values[at]; });
  case 1:
  case 2:
  case 3:
    return make(mux(flag.net, a.net, b.net), [&](size_t at) {
      return (flag.values[at] ? a : b).values[at];
    });
  case 4:
    return make(concat({a.net, flag.net, b.net}), [&](size_t at) {
      return (a.values[at] << 1 | flag.values[at]) << width | b.values[at];
    });
  case 5:
    return {module.wire("w", a.net, flag.values[0] ? "kept" : ""), a.values};
  default:
    return arithmetic(a, b);
  }
}

void RandomLogic::check(llvm::ArrayRef<Trace> traces) {
  std::vector<Net> outputs;
  for (const Trace &trace : traces)
    outputs.push_back(
        module.output("out" + std::to_string(outputs.size()), trace.net));
  optimize(module);
  Simulator run(module);
  run.set(module.reset, APInt(1, 1));
  run.tick();
  run.set(module.reset, APInt(1, 0));
  for (size_t cycle = 0; cycle < numCycles; ++cycle, run.tick()) {
    for (const Trace &input : inputs)
      run.set(input.net, APInt(input.net.width(), input.values[cycle]));
    for (auto [output, trace] : llvm::zip_equal(outputs, traces))
      ASSERT_EQ(run.get(output).getZExtValue(), trace.values[cycle])
          << print(module).at("top.sv");
  }
}

TEST(Netlist, FoldingAndDeadBitsKeepEveryValue) {
  for (uint64_t seed : test::seeds(6000)) {
    RandomLogic logic(seed);
    for (int step = 0; step < 30; ++step) {
      Trace made = logic.compute(logic.anyWidth());
      if (step % 7 == 3) {
        Trace enable = logic.pick(1), data = made;
        uint64_t held = data.values[0];
        Net reg = logic.module.reg("r", data.net.width(), Purpose::Values,
                                   APInt(data.net.width(), held));
        logic.module.update(reg, enable.net, data.net);
        made = RandomLogic::make(reg, [&](size_t at) {
          return std::exchange(held,
                               enable.values[at] ? data.values[at] : held);
        });
      }
      logic.pool.push_back(made);
    }
    ASSERT_NO_FATAL_FAILURE(logic.check(
        {logic.pick(1), logic.pick(4), logic.pick(4), logic.pick(9)}))
        << seed;
  }
}

/// Writes random statements, and runs them in the cycles that `reached` has.
static void addStatements(RandomLogic &logic, Procedure &code,
                          std::vector<Trace> &variables,
                          const std::array<bool, numCycles> &reached,
                          int depth) {
  for (int step = 0; step < 3; ++step) {
    logic.pool = logic.inputs;
    llvm::append_range(logic.pool, variables);
    Trace &target = variables[logic.random.between(0, 3)];
    Trace value = logic.pick(target.net.width()), test = logic.pick(1);
    if (depth == 0 || logic.random.between(0, 1)) {
      code.assign(target.net, value.net + 1);
      for (size_t at = 0; at < numCycles; ++at)
        if (reached[at])
          target.values[at] =
              (value.values[at] + 1) & llvm::maxUIntN(target.net.width());
      continue;
    }
    auto side = [&](bool wanted) {
      std::array<bool, numCycles> inner = reached;
      for (size_t at = 0; at < numCycles; ++at)
        inner[at] &= bool(test.values[at]) == wanted;
      addStatements(logic, code, variables, inner, depth - 1);
    };
    code.when(test.net, [&] { side(true); }, [&] { side(false); });
  }
}

TEST(Netlist, AProcedureRunsItsStatementsInOrder) {
  for (uint64_t seed : test::seeds(1500)) {
    RandomLogic logic(seed);
    Procedure code(logic.module);
    std::vector<Trace> variables;
    for (unsigned width : {1, 1, 4, 9}) {
      Trace first = logic.pick(width);
      variables.push_back({code.variable("v", first.net), first.values});
    }
    std::array<bool, numCycles> always;
    always.fill(true);
    addStatements(logic, code, variables, always, 3);
    code.finish();
    ASSERT_NO_FATAL_FAILURE(logic.check(variables)) << seed;
  }
}

static std::string textOf(Module &module) {
  optimize(module);
  return print(module).at(module.name + ".sv");
}

#define EXPECT_HAS(text, part)                                                 \
  EXPECT_NE((text).find(part), std::string::npos) << (text)

TEST(Netlist, OnlyTheBitsThatAreReadStay) {
  Module module("top", "");
  Net a = module.input("a", 32), b = module.input("b", 32);
  module.input("unread", 8, /*optional=*/true);
  Net sum = module.delayed("sum", a + b, Purpose::Values);
  module.output("y", sum.slice(4, 4));
  std::string text = textOf(module);
  EXPECT_HAS(text, "logic [3:0] sum;");
  EXPECT_HAS(text, "a[7:0] + b[7:0]");
  EXPECT_FALSE(module.hasPort("unread"));
}

TEST(Netlist, ExpressionsHaveTheParenthesesThatTheyNeed) {
  Module module("top", "");
  Net a = module.input("a", 8), b = module.input("b", 8);
  module.output("x", a - (b - a));
  module.output("y", (a + b) * a);
  module.output("z", mux(~eq(a, b), a ^ b, -a));
  module.output("w", lts(a, b) & ~ltu(a, b));
  std::string text = textOf(module);
  EXPECT_HAS(text, "x = a - (b - a);");
  EXPECT_HAS(text, "y = (a + b) * a;");
  EXPECT_HAS(text, "a == b ? 8'd0 - a : a ^ b;");
  EXPECT_HAS(text, "w = $signed(a) < $signed(b) && a >= b;");
}

TEST(Netlist, SignalsAvoidKeywordsAndEachOther) {
  Module module("top", "");
  Net a = module.input("a", 8);
  for (const char *hint : {"a", "bool", "top", "9 lives"})
    a = module.delayed(hint, a, Purpose::Values);
  module.output("y", a);
  std::string text = textOf(module);
  for (const char *name : {" a_1;", " bool0;", " top_1;", " n9_lives;"})
    EXPECT_HAS(text, name);
}
