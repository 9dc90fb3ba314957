//===- Printer.cpp - Writes a module as SystemVerilog ---------------------===//

#include "Netlist/Printer.h"

#include "Netlist/Expressions.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

using namespace takt;
using namespace takt::netlist;
using llvm::StringRef;

namespace {
class Printer {
public:
  explicit Printer(Module &module);
  std::map<std::string, std::string> run();

private:
  void printHead();
  void printSignals();
  void printMemory(const Memory &memory);
  void printPort(const std::string &words, const Memory::Port &port);
  void printInstances();
  void printRegisters();
  void printUnused();

  Module &module;
  Scope names;
  std::vector<std::string> labels;
  std::optional<Expressions> text;
  llvm::DenseSet<const Cell *> ports;
  std::vector<const Memory *> memories;
  std::map<std::string, std::string> files;
  llvm::raw_string_ostream os;
};
} // namespace

static std::string declare(const std::string &name, unsigned width) {
  return (width == 1 ? "logic "
                     : "logic [" + llvm::utostr(width - 1) + ":0] ") +
         name;
}

Printer::Printer(Module &module)
    : module(module), os(files[module.name + ".sv"]) {
  names.reserve(module.name);
  for (const Net &net : llvm::concat<Net>(module.ports, module.kept))
    names.reserve(net.cell()->name);
  for (const Net &port : module.ports)
    ports.insert(port.cell());
  // A test bench finds a RAM by these names, so only a real clash changes them.
  for (const Instance &instance : module.instances)
    labels.push_back(names.claim(instance.name));
  for (const Memory &memory : module.memories)
    if (!memory.ports.empty())
      memories.push_back(&memory);
  for (const Cell *cell : module.liveCells())
    if (cell->memory && !llvm::is_contained(memories, cell->memory))
      memories.push_back(cell->memory);
  llvm::DenseMap<const Memory *, std::string> memoryNames;
  for (const Memory *memory : memories)
    memoryNames[memory] = names.claim(memory->name);
  text.emplace(module, names).memoryNames = std::move(memoryNames);
}

void Printer::printHead() {
  for (StringRef line : llvm::split(module.heading, '\n'))
    os << StringRef("// " + line.str()).rtrim() << '\n';
  if (llvm::any_of(text->signals, [&](const Cell *cell) {
        return text->nameOf(*cell) == module.name;
      }))
    os << "// A signal has the module's name.\n"
          "// verilator lint_off VARHIDDEN\n";
  if (!memories.empty())
    os << "`ifndef TAKT_HEX_FOLDER\n`define TAKT_HEX_FOLDER \"./\"\n`endif\n";
  os << "module " << module.name << " (\n";
  llvm::ListSeparator comma(",\n");
  for (const Net &port : module.ports)
    os << comma << (port.op() == Op::Input ? "  input  " : "  output ")
       << declare(port.cell()->name, port.width());
  os << "\n);\n" << module.preamble;
}

void Printer::printSignals() {
  for (const Cell *cell : text->signals)
    if (!ports.contains(cell))
      os << "  " << declare(text->nameOf(*cell), cell->width) << ";\n";
  for (const Memory *memory : memories)
    printMemory(*memory);
  os << '\n';
  StringRef heading;
  for (const Cell *cell : text->signals) {
    if (cell->op == Op::Register || cell->operands.empty())
      continue;
    // The comment of some logic speaks for all that follows.
    if (cell->isLogic() && !cell->comment.empty() && cell->comment != heading)
      os << "  // " << (heading = cell->comment) << '\n';
    os << "  assign " << text->nameOf(*cell) << " = "
       << text->definitionOf(*cell) << ';';
    if (!cell->isLogic() && !cell->comment.empty())
      os << " // " << cell->comment;
    os << '\n';
  }
}

/// Vivado's template has a process for each port. `always_ff` would have to be
/// the only one that writes the words.
void Printer::printPort(const std::string &words, const Memory::Port &port) {
  std::string word = words + "[" + (*text)(port.address) + "]";
  os << "  always @(posedge clk)\n    if (" << (*text)(port.enable)
     << ") begin\n";
  if (!port.write.isEmpty())
    os << "      if (" << (*text)(port.write) << ") " << word
       << " <= " << (*text)(port.writeData) << ";\n";
  if (!port.readData.isEmpty())
    os << (port.write.isEmpty() ? "      " : "      else ")
       << text->nameOf(*port.readData.cell()) << " <= " << word << ";\n";
  os << "    end\n";
}

void Printer::printMemory(const Memory &memory) {
  const std::string &words = text->memoryNames.at(&memory);
  std::string file = module.name + "." + words + ".hex";
  std::string &contents = files[file];
  llvm::SmallString<32> digits;
  for (int64_t address = 0; address < memory.words; ++address) {
    digits.clear();
    memory.wordAt(address).toStringUnsigned(digits, 16);
    (contents += StringRef(digits)) += '\n';
  }
  os << '\n';
  if (!memory.ports.empty())
    os << "  // No read meets a write, so synthesis need add no logic for "
          "that.\n  (* no_rw_check *)\n";
  os << "  " << declare(words, memory.width) << " [0:" << memory.words - 1
     << "];\n  initial $readmemh({`TAKT_HEX_FOLDER, \"" << file << "\"}, "
     << words << ");\n";
  for (const Memory::Port &port : memory.ports)
    printPort(words, port);
}

void Printer::printInstances() {
  for (auto [instance, label] : llvm::zip_equal(module.instances, labels)) {
    os << "\n  " << instance.type << ' ' << label << " (\n";
    llvm::ListSeparator comma(",\n");
    for (const auto &[port, net] : instance.inputs)
      os << comma << "    ." << port << '(' << (*text)(net) << ')';
    for (const auto &[port, net] : instance.outputs)
      os << comma << "    ." << port << '(' << text->nameOf(*net.cell()) << ')';
    os << "\n  );\n";
  }
}

void Printer::printRegisters() {
  auto registers = llvm::make_filter_range(
      text->signals, [](Cell *cell) { return cell->op == Op::Register; });
  if (registers.empty())
    return;
  os << "\n  always_ff @(posedge clk) begin\n";
  for (const Cell *reg : registers) {
    const Net &enable = reg->operands[1];
    os << (enable == yes ? "    " : "    if (" + (*text)(enable) + ") ")
       << text->nameOf(*reg) << " <= " << (*text)(reg->operands[0]) << ";\n";
  }
  for (const Cell *reg : registers)
    if (!reg->reset.isEmpty())
      os << "    if (" << (*text)(reg->operands[2]) << ") "
         << text->nameOf(*reg) << " <= " << (*text)(reg->reset) << ";\n";
  os << "  end\n";
}

/// Linters accept bits that go nowhere if they end in a signal of this name.
void Printer::printUnused() {
  bool isClocked =
      llvm::any_of(text->signals,
                   [](Cell *cell) { return cell->op == Op::Register; }) ||
      llvm::any_of(memories,
                   [](const Memory *one) { return !one->ports.empty(); });
  std::string list;
  for (const Cell *cell : text->signals)
    if (!text->isFullyRead(*cell) &&
        !(ports.contains(cell) && cell->op != Op::Input) &&
        !(isClocked && cell == module.clock.cell()))
      list += ",\n    " + text->nameOf(*cell);
  if (!list.empty())
    os << "\n  // Not every bit of these is needed.\n  logic unused;\n"
       << "  assign unused = &{1'b0" << list << "};\n";
}

std::map<std::string, std::string> Printer::run() {
  printHead();
  printSignals();
  printInstances();
  printRegisters();
  printUnused();
  os << "endmodule\n";
  return std::move(files);
}

std::map<std::string, std::string> netlist::print(Module &module) {
  return Printer(module).run();
}
