//===- MemoryModels.cpp - The memories outside of a design ----------------===//

#include "Cosim/Bench.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::rtl;

static std::string writes(const Link &port) {
  return formatted("!rst && {0} && {1}", wireOf(port, "enable", "1"),
                   wireOf(port, "write"));
}

static std::string addressOf(const Link &port) {
  return formatted("64'({0})", wireOf(port, "address", "0"));
}

/// Whether another port writes the word that `port` names.
static std::string collides(const Memory &memory, const Link &port) {
  std::string text = "0";
  for (const Link &other : llvm::make_second_range(memory.ports))
    if (&other != &port)
      text += formatted("\n        || {0} && {1} == {2}", writes(other),
                        addressOf(other), addressOf(port));
  return text;
}

static void modelRead(Bench &bench, const Memory &memory, const Link &port) {
  std::string output = wireOf(port, "rdata");
  if (memory.isRegister) {
    bench.atEnd +=
        formatted("    {0} <= {1};\n", output, Bench::wordOf(memory, "0"));
    return;
  }
  std::string value = formatted(
      "{0} && !{1} && {2} < {3} && !({4})\n        ? {5} : {6}",
      wireOf(port, "enable", "1"), wireOf(port, "write"), addressOf(port),
      bench.memoryMap.sizes.lookup(&memory), collides(memory, port),
      Bench::wordOf(memory, addressOf(port)), Bench::garbage(memory.wordBits));
  bench.atEdge += formatted(
      "    {0} = {1};\n",
      bench.delay(output, memory.wordBits, memory.readLatency), value);
}

static void modelWrite(Bench &bench, const Memory &memory, const Link &port) {
  auto failWith = [&](StringRef how) {
    return bench.failWith(bench.design.function->getLoc(),
                          formatted("port '{0}' writes {1}", port.name, how));
  };
  std::string idle = failWith("while the design is idle or waits");
  std::string outside = failWith("outside of its memory");
  bench.atEdge +=
      formatted(R"(    if ({0}) begin
      if (!running || !advance) {1}
      else if ({2} >= {3}) {4}
      else {5} = ({6}) ? {7} : {8};
    end
)",
                writes(port), idle, addressOf(port),
                bench.memoryMap.sizes.lookup(&memory), outside,
                Bench::wordOf(memory, addressOf(port)), collides(memory, port),
                Bench::garbage(memory.wordBits), wireOf(port, "wdata"));
}

void cosim::modelMemories(Bench &bench) {
  for (const Memory &memory : bench.design.memories) {
    if (!memory.isExternal)
      continue;
    bench.declarations +=
        formatted("\n  // The memory '{0}'.\n  logic [{1}:0] words_{0}[{2}];\n",
                  memory.name, memory.wordBits - 1,
                  bench.memoryMap.sizes.lookup(&memory));
    bench.load("words_" + memory.name, bench.memoryMap.imageOf(memory));
    for (const Link &port : llvm::make_second_range(memory.ports)) {
      for (const Field &field :
           llvm::concat<const Field>(port.requests, port.responses))
        bench.connect(port.signal(field.name), field.width);
      modelRead(bench, memory, port);
    }
    for (const Link &port : llvm::make_second_range(memory.ports))
      modelWrite(bench, memory, port);
  }
}
