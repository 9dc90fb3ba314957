//===- Bench.cpp - The test bench of a design -----------------------------===//

#include "Cosim/Bench.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::rtl;

static std::string hexOf(const APInt &bits) {
  return llvm::toString(bits, 16, /*Signed=*/false);
}

std::string cosim::wireOf(const Link &link, StringRef field,
                          StringRef otherwise) {
  for (const Field &own :
       llvm::concat<const Field>(link.requests, link.responses))
    if (own.name == field)
      return "dut_" + link.signal(field);
  return otherwise.str();
}

std::string Bench::connect(StringRef port, unsigned width) {
  ports.push_back(formatted(".{0}(dut_{0})", port));
  declarations += formatted("  logic [{0}:0] dut_{1};\n", width - 1, port);
  return "dut_" + port.str();
}

std::string Bench::garbage(unsigned width) {
  return formatted("{0}'({{{1}{{noise}})", width, llvm::divideCeil(width, 64));
}

std::string Bench::wordOf(const Memory &memory, StringRef index) {
  if (memory.isExternal)
    return formatted("words_{0}[{1}]", memory.name, index);
  if (memory.isRegister)
    return formatted("dut.{0}_rdata", memory.name);
  return formatted("dut.u_{0}.words[{1}]", memory.name, index);
}

std::string Bench::delay(StringRef output, unsigned width, Time latency) {
  // A ring, so that a long latency costs no more than a short one.
  std::string ring = "ring_" + std::to_string(ports.size());
  declarations +=
      formatted("  logic [{0}:0] {1}[{2}];\n", width - 1, ring, latency);
  atEnd += formatted("    if (advance) {0} <= {1}[(steps + 1) % {2}];\n",
                     output, ring, latency);
  return formatted("{0}[steps % {1}]", ring, latency);
}

std::string Bench::failWith(Location place, const std::string &text) {
  assertions.emplace_back(place, text);
  return formatted("stop({0}); // {1}", assertions.size() - 1, printable(text));
}

void Bench::requireKnown(StringRef signal, StringRef condition) {
  if (settings.simulator != Simulator::Icarus)
    return;
  StringRef shown = signal;
  if (!shown.consume_front("dut_"))
    shown.consume_front("dut.");
  checks += formatted("    if (!rst && {0} && ^{1} === 1'bx) {2}\n", condition,
                      signal,
                      failWith(design.function->getLoc(),
                               formatted("'{0}' has unknown bits", shown)));
}

void Bench::load(StringRef name, ArrayRef<APInt> rows) {
  if (rows.empty())
    return;
  std::string &text = files[name.str() + ".hex"];
  text = formatted("// {0}\n", generatedMark);
  for (const APInt &row : rows)
    text += hexOf(row) + "\n";
  atStart += formatted("    $readmemh(\"{0}.hex\", {0});\n", name);
}

static void connectValues(Bench &bench) {
  const sim::Call &call = bench.recording.start.calls.front();
  FunctionOpInterface function = call.function;
  auto hold = [&](StringRef port, const APInt &value) {
    std::string wire = bench.connect(port, value.getBitWidth());
    bench.declarations +=
        formatted("  assign {0} = running ? {1} : {2};\n", wire,
                  netlist::literal(value), Bench::garbage(value.getBitWidth()));
  };
  bench.declarations += "\n  // Arguments and results.\n";
  for (const ValuePort &port : bench.design.arguments) {
    APInt value = MemoryMap::valueOf(port, call.arguments[port.number]);
    for (const Array &array : bench.design.arrays)
      if (port.piece == ValuePort::Piece::Array &&
          array.origin == function.getArgument(port.number))
        value = array.number;
    hold(port.field.name, value);
  }
  for (const Array &array : bench.design.arrays)
    if (const std::optional<Link> &link = array.baseInput)
      for (const Field &field : link->responses)
        hold(link->signal(field.name),
             APInt(64, bench.memoryMap.bases.lookup(&array))
                 .zextOrTrunc(field.width));
  for (const ValuePort &port : bench.design.results)
    bench.requireKnown(bench.connect(port.field.name, port.field.width),
                       "done");
}

/// The statements that report results and memories.
static std::string writeReport(Bench &bench) {
  std::string text;
  for (const ValuePort &port : bench.design.results)
    text += formatted("    $fdisplay(outcome, \"port.{0} %h\", dut_{0});\n",
                      port.field.name);
  // Within the design, only the globals that it uses are sure to exist.
  DenseSet<const Memory *> globals;
  for (const Array &array : bench.design.arrays)
    for (const Array::Part &part : array.parts)
      if (array.global && !part.memory->ports.empty())
        globals.insert(part.memory);
  for (const Memory &memory : bench.design.memories) {
    if (!memory.isExternal && !globals.contains(&memory))
      continue;
    if (bench.settings.simulator == Simulator::Icarus)
      text += formatted(
          "    for (int i = 0; i < {0}; i++) if (^{1} === 1'bx) {2}\n",
          bench.memoryMap.sizes.lookup(&memory), Bench::wordOf(memory, "i"),
          bench.failWith(bench.design.function->getLoc(),
                         "the memory '" + memory.name + "' has unknown bits"));
    text += formatted(R"(    $fwrite(outcome, "memory.{0}");
    for (int i = 0; i < {1}; i++) $fwrite(outcome, " %h", {2});
    $fdisplay(outcome);
)",
                      memory.name, bench.memoryMap.sizes.lookup(&memory),
                      Bench::wordOf(memory, "i"));
  }
  return text;
}

static constexpr const char *benchText = R"(// {0}
// Runs the design, and reports to obj/outcome.txt what it has done.
module {1}{11}
  // One cycle of reset and an idle one come before the start.
  longint cycle = -2;
  logic finished = 0;
  wire rst = cycle == -2;
  logic done, advance;
  // The cycles from each `done` to the next `start`, with no reset between.
  localparam int RUNS = {9};
  logic signed [63:0] gaps[RUNS];
  int run = 0;
  longint started = 0;
  wire running = cycle >= started && !finished;
  wire start = running && (cycle == started{10});
  // The cycles in which the design did not wait.
  longint unsigned steps = 0;
  // Stands for every value on which the design must not rely.
  logic [63:0] noise = {12};
  int outcome;

  task automatic stop(int assertion);
    $fdisplay(outcome, "assertion %h %h", assertion, cycle);
    $finish;
  endtask
{2}
  {3} dut (
    {4});

  initial begin
    outcome = $fopen("obj/outcome.txt", "w");
{5}  end

  task automatic report;
    $fdisplay(outcome, "cycles %h", cycle - started);
{6}    $fdisplay(outcome, "run.end");
  endtask

  always @(posedge clk) begin
{13}    if (!rst && done && running) report();
{7}{8}    if (finished) $finish;
    if (done && running) begin
      finished <= run == RUNS - 1;
      started <= cycle + gaps[run];
      run <= run + 1;
    end
    cycle <= cycle + 1;
    if (advance) steps <= steps + 1;
    noise <= {{noise[30:0], noise[63:31]} * 64'd6364136223846793005 + 1;
  end
endmodule
)";

void cosim::finishBench(Bench &bench, ArrayRef<Time> gaps, Time lastCycle) {
  const Design &design = bench.design;
  Location place = design.function->getLoc();
  bench.requireKnown("done");
  bench.requireKnown("advance");
  connectValues(bench);
  bench.ports.insert(bench.ports.begin(), {".clk", ".rst", ".start", ".done"});
  if (design.canStall)
    bench.ports.emplace_back(".advance");
  else
    bench.declarations += "  assign advance = 1;\n";
  bench.atEnd += formatted(
      "    if (!rst && done && !running) {0}\n",
      bench.failWith(place, "'done' is high while the design should be idle"));
  bench.atEnd += formatted(
      "    if (running && !done && cycle >= 64'sd{0}) {1}\n", lastCycle,
      bench.failWith(place, "the design has not ended, and was stopped"));
  for (auto [run, gap] : enumerate(gaps))
    bench.atStart += formatted("    gaps[{0}] = 64'd{1};\n", run, gap);
  bool isIcarus = bench.settings.simulator == Simulator::Icarus;
  if (!isIcarus)
    bench.declarations += "  final $fclose(outcome);\n";
  const std::string &name = bench.settings.benchName;
  bench.files[name + ".sv"] = formatted(
      benchText, generatedMark, name, bench.declarations, design.name,
      llvm::join(bench.ports, ",\n    "), bench.atStart, writeReport(bench),
      bench.atEdge, bench.atEnd, gaps.size() + 1,
      gaps.empty() ? "" : " || done && run < RUNS - 1 && gaps[run] == 0",
      isIcarus ? ";\n  logic clk = 0;\n  always #1 clk = !clk;"
               : " (input logic clk);",
      isIcarus ? "'x" : "64'h9E3779B97F4A7C15", bench.checks);
}
