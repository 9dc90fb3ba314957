//===- PathsTest.cpp - Tests the worst path through a hierarchy -----------===//

#include "Netlist/Paths.h"

#include <gtest/gtest.h>

using namespace takt::netlist;

TEST(Paths, AnInstanceTakesAsLongAsItsLogicInPlace) {
  auto unknown = [](llvm::StringRef) -> const Paths * { return nullptr; };
  Module inner("inner", "");
  Net given = inner.input("a", 32);
  inner.output("y", given * given);
  Paths within = findPaths(inner, {unknown});

  auto worst = [&](bool isInstance) {
    Module outer("outer", "");
    Net first =
        outer.delayed("first_l3", outer.input("x", 32), Purpose::Values);
    Net sum = first + 5, square = sum * sum;
    if (isInstance) {
      square = outer.wire("square", 32);
      outer.instantiate({"inner", "u", {{"a", sum}}, {{"y", square}}});
    }
    outer.output("z",
                 outer.delayed("last_l7", square ^ first, Purpose::Values));
    return findPaths(outer, {[&](llvm::StringRef) { return &within; }}).at({});
  };
  Path path = worst(true);
  EXPECT_EQ(path.delay, worst(false).delay);
  EXPECT_GT(path.delay, DelayModel().dsp);
  EXPECT_EQ(path.from.line, 3U);
  EXPECT_EQ(path.to.line, 7U);
}
