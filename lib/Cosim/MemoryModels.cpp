//===- MemoryModels.cpp - The memories outside of a design ----------------===//

#include "Cosim/Bench.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::rtl;

namespace {
/// How the bench sees a port of a memory, outside of the design or within.
struct PortWires {
  PortWires(const Memory &memory, int64_t number)
      : memory(memory), number(number), link(memory.ports.at(number)) {}

  std::string wire(StringRef field, StringRef otherwise = "") const {
    return memory.isExternal
               ? wireOf(link, field, otherwise)
               : formatted("dut.u_{0}.p{1}_{2}", memory.name, number, field);
  }
  std::string enable() const { return wire("enable", "1"); }
  std::string writes() const {
    return formatted("!rst && {0} && {1}", enable(), wire("write"));
  }
  std::string address() const {
    return formatted("64'({0})", wire("address", "0"));
  }
  /// Whether another port writes the word that this one names.
  std::string collides() const {
    std::string text = "0";
    for (int64_t other : llvm::make_first_range(memory.ports))
      if (PortWires writer(memory, other); other != number)
        text += formatted("\n        || {0} && {1} == {2}", writer.writes(),
                          writer.address(), address());
    return text;
  }

  const Memory &memory;
  int64_t number;
  const Link &link;
};
} // namespace

static void checkRequests(Bench &bench, const PortWires &port) {
  if (!port.memory.isRegister) {
    bench.requireKnown(port.enable());
    bench.requireKnown(port.wire("address"), port.enable());
  }
  bench.requireKnown(port.wire("write"), port.enable());
  bench.requireKnown(port.wire("wdata"), port.writes());
}

/// A block RAM gives no sure value where two ports meet and one writes, though
/// its text does. So that no design relies on the text, this spoils the value.
static void spoilCollisions(Bench &bench, const PortWires &port) {
  const Memory &memory = port.memory;
  const std::string &name = port.link.name;
  std::string garbage = Bench::garbage(memory.wordBits);
  bench.declarations +=
      formatted(R"(  bit met_{0}, wrote_{0};
  longint word_{0};
  always @(negedge clk) begin
    if (met_{0} && wrote_{0}) {1} <= {2};
)",
                name, Bench::wordOf(memory, "word_" + name), garbage);
  if (memory.reading.contains(port.number))
    bench.declarations +=
        formatted("    if (met_{0} && !wrote_{0}) {1} <= {2};\n", name,
                  port.wire("read1"), garbage);
  bench.declarations += "  end\n";
  bench.atEdge += formatted("    met_{0} <= {1} && ({2});\n    wrote_{0} <= "
                            "{3};\n    word_{0} <= {4};\n",
                            name, port.enable(), port.collides(),
                            port.wire("write"), port.address());
}

static void modelRead(Bench &bench, const PortWires &port) {
  const Memory &memory = port.memory;
  std::string output = port.wire("rdata");
  if (memory.isRegister) {
    bench.atEnd +=
        formatted("    {0} <= {1};\n", output, Bench::wordOf(memory, "0"));
    return;
  }
  std::string value = formatted(
      "{0} && !{1} && {2} < {3} && !({4})\n        ? {5} : {6}", port.enable(),
      port.wire("write"), port.address(), bench.memoryMap.sizes.lookup(&memory),
      port.collides(), Bench::wordOf(memory, port.address()),
      Bench::garbage(memory.wordBits));
  bench.atEdge += formatted(
      "    {0} = {1};\n",
      bench.delay(output, memory.wordBits, memory.readLatency), value);
}

static void modelWrite(Bench &bench, const PortWires &port) {
  const Memory &memory = port.memory;
  auto failWith = [&](StringRef how) {
    return bench.failWith(
        bench.design.function->getLoc(),
        formatted("port '{0}' writes {1}", port.link.name, how));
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
                port.writes(), idle, port.address(),
                bench.memoryMap.sizes.lookup(&memory), outside,
                Bench::wordOf(memory, port.address()), port.collides(),
                Bench::garbage(memory.wordBits), port.wire("wdata"));
}

static void modelExternal(Bench &bench, const Memory &memory) {
  bench.declarations +=
      formatted("\n  // The memory '{0}'.\n  logic [{1}:0] words_{0}[0:{2}];\n",
                memory.name, memory.wordBits - 1,
                bench.memoryMap.sizes.lookup(&memory) - 1);
  bench.load("words_" + memory.name, bench.memoryMap.imageOf(memory));
  for (const auto &[number, link] : memory.ports) {
    for (const Field &field :
         llvm::concat<const Field>(link.requests, link.responses))
      bench.connect(link.signal(field.name), field.width);
    modelRead(bench, {memory, number});
  }
  for (int64_t number : llvm::make_first_range(memory.ports))
    modelWrite(bench, {memory, number});
}

void cosim::modelMemories(Bench &bench) {
  for (const Memory &memory : bench.design.memories) {
    if (memory.isExternal)
      modelExternal(bench, memory);
    else if (memory.isRegister)
      continue;
    for (int64_t number : llvm::make_first_range(memory.ports)) {
      checkRequests(bench, {memory, number});
      if (!memory.isExternal && memory.ports.size() > 1 &&
          !memory.writing.empty())
        spoilCollisions(bench, {memory, number});
    }
  }
}
