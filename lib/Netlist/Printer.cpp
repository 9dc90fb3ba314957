//===- Printer.cpp - Writes a module as SystemVerilog ---------------------===//

#include "Netlist/Printer.h"

#include "Netlist/Expressions.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

#include <climits>
#include <optional>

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
  void printLine(StringRef line);
  void printDeclarations();
  void printAssignments();
  void printMemory(const Memory &memory);
  void printContents(const Memory &memory, const std::string &words);
  void printPort(const std::string &words, const Memory::Port &port);
  void printInstances();
  void printRegisters();
  void printUnused();

  Module &module;
  Scope names;
  std::vector<std::string> labels;
  std::optional<Expressions> text;
  llvm::DenseSet<const Cell *> ports;
  std::vector<const Cell *> registers;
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
  for (const Cell *cell : text->signals)
    if (cell->op == Op::Register)
      registers.push_back(cell);
}

void Printer::printHead() {
  for (StringRef line : llvm::split(module.heading, '\n'))
    os << StringRef("// " + line.str()).rtrim() << '\n';
  if (llvm::any_of(text->signals, [&](const Cell *cell) {
        return text->nameOf(*cell) == module.name;
      }))
    os << "// A signal has the module's name.\n"
          "// verilator lint_off VARHIDDEN\n";
  os << "module " << module.name << " (\n";
  llvm::ListSeparator comma(",\n");
  for (const Net &port : module.ports)
    os << comma << (port.op() == Op::Input ? "  input  " : "  output ")
       << declare(port.cell()->name, port.width());
  os << "\n);\n" << module.preamble;
}

/// Where a long line is best broken: at the space that lies in the fewest
/// brackets, and before the weakest operator. The later of two such wins.
static size_t breakIn(StringRef line, size_t room) {
  size_t best = StringRef::npos;
  std::pair<int, int> leastCost = {INT_MAX, 0};
  int depth = 0;
  for (size_t place = 1; place < room; ++place) {
    char before = line[place - 1];
    depth += StringRef("([{").contains(before);
    depth -= StringRef(")]}").contains(before);
    // A break near the beginning would gain too little.
    if (line[place] != ' ' || place < room / 4)
      continue;
    StringRef next = line.substr(place + 1).split(' ').first;
    static constexpr StringRef operators[] = {":", "?", "||", "&&", "|",
                                              "^", "&", "+",  "-",  "<="};
    const StringRef *found = llvm::find(operators, next);
    if (found == std::end(operators) && before != ',')
      continue;
    std::pair<int, int> cost = {depth,
                                before == ',' ? -1 : int(found - operators)};
    if (cost <= leastCost)
      std::tie(leastCost, best) = std::pair(cost, place);
  }
  return best;
}

/// A statement without a comment, in as many lines as it needs.
void Printer::printLine(StringRef line) {
  constexpr size_t columns = 100, deeper = 4;
  size_t indent = line.find_first_not_of(' ') + deeper;
  for (size_t room = columns; line.size() > room; room = columns - indent) {
    size_t place = breakIn(line, room);
    if (place == StringRef::npos)
      break;
    (os << line.take_front(place) << '\n').indent(indent);
    line = line.substr(place + 1);
  }
  os << line;
}

void Printer::printDeclarations() {
  llvm::ListSeparator gap("\n");
  for (bool isRegister : {true, false}) {
    std::string lines;
    for (const Cell *cell : text->signals)
      if (!ports.contains(cell) && (cell->op == Op::Register) == isRegister)
        lines += "  " + declare(text->nameOf(*cell), cell->width) + ";\n";
    if (!lines.empty())
      os << gap << (isRegister ? "  // Registers\n" : "  // Wires\n") << lines;
  }
}

void Printer::printAssignments() {
  StringRef heading;
  bool isFirst = true;
  for (const Cell *cell : text->signals) {
    if (cell->op == Op::Register || cell->operands.empty())
      continue;
    // The comment of some logic speaks for all that follows.
    bool isHeaded =
        cell->isLogic() && !cell->comment.empty() && cell->comment != heading;
    if (std::exchange(isFirst, false) || isHeaded)
      os << '\n';
    if (isHeaded)
      os << "  // " << (heading = cell->comment) << '\n';
    printLine("  assign " + text->nameOf(*cell) + " = " +
              text->definitionOf(*cell) + ";");
    if (!cell->isLogic() && !cell->comment.empty())
      os << " // " << cell->comment;
    os << '\n';
  }
}

/// Vivado's template has a process for each port. `always_ff` would have to be
/// the only one that writes the words.
void Printer::printPort(const std::string &words, const Memory::Port &port) {
  std::string word = words + "[" + (*text)(port.address) + "]";
  os << "\n  always @(posedge clk)\n    if (" << (*text)(port.enable)
     << ") begin\n";
  if (!port.write.isEmpty())
    os << "      if (" << (*text)(port.write) << ") " << word
       << " <= " << (*text)(port.writeData) << ";\n";
  if (!port.readData.isEmpty())
    os << (port.write.isEmpty() ? "      " : "      else ")
       << text->nameOf(*port.readData.cell()) << " <= " << word << ";\n";
  os << "    end\n";
}

/// Synthesis looks for a file beside the source, and a simulator in the folder
/// where it runs. So the file's name begins with the source's, whose whole path
/// a simulator knows.
void Printer::printContents(const Memory &memory, const std::string &words) {
  // No device has so many, and the file would take tens of megabytes.
  constexpr int64_t mostZeros = 1 << 24;
  if (!memory.contents && memory.words > mostZeros) {
    os << "  initial for (int i$ = 0; i$ < " << memory.words << "; i$++) "
       << words << "[i$] = '0;\n";
    return;
  }
  std::string suffix = "." + words + ".hex",
              file = module.name + ".sv" + suffix;
  std::string &contents = files[file];
  llvm::SmallString<32> digits;
  for (int64_t address = 0; address < memory.words; ++address) {
    digits.clear();
    memory.wordAt(address).toStringUnsigned(digits, 16);
    (contents += StringRef(digits)) += '\n';
  }
  auto read = [&](StringRef condition, const llvm::Twine &path) {
    os << condition << "\n  initial $readmemh(" << path << ", " << words
       << ");\n";
  };
  read("`ifdef TAKT_HEX_FOLDER", "{`TAKT_HEX_FOLDER, \"/" + file + "\"}");
  read("`elsif SYNTHESIS", "\"" + file + "\"");
  read("`else", "{`__FILE__, \"" + suffix + "\"}");
  os << "`endif\n";
}

void Printer::printMemory(const Memory &memory) {
  const std::string &words = text->memoryNames.at(&memory);
  auto noPortHas = [&](Net Memory::Port::*field) {
    return llvm::all_of(memory.ports, [&](const Memory::Port &port) {
      return (port.*field).isEmpty();
    });
  };
  bool isRead = memory.ports.empty() || !noPortHas(&Memory::Port::readData);
  os << '\n';
  if (!isRead)
    os << "  // Only a test bench reads this.\n"
          "  // verilator lint_off UNUSEDSIGNAL\n";
  else if (!noPortHas(&Memory::Port::write))
    os << "  // A word that is read while it is written is not used.\n"
          "  (* no_rw_check *)\n";
  os << "  " << declare(words, memory.width) << " [0:" << memory.words - 1
     << "];\n";
  if (!isRead)
    os << "  // verilator lint_on UNUSEDSIGNAL\n";
  printContents(memory, words);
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
  if (registers.empty())
    return;
  // Those that share a condition share an `if`. The resets come last, to win.
  using Groups = llvm::MapVector<std::string, std::vector<std::string>,
                                 llvm::StringMap<unsigned>>;
  Groups updates, resets;
  for (const Cell *reg : registers) {
    auto add = [&](Groups &groups, const Net &condition, const Net &value) {
      groups[condition == yes ? "" : "if (" + (*text)(condition) + ") "]
          .push_back(text->nameOf(*reg) + " <= " + (*text)(value) + ";");
    };
    add(updates, reg->operands[1], reg->operands[0]);
    if (!reg->reset.isEmpty())
      add(resets, reg->operands[2], reg->reset);
  }
  os << "\n  always_ff @(posedge clk) begin\n";
  for (const Groups *groups : {&updates, &resets})
    for (const auto &[condition, statements] : *groups) {
      bool isBlock = !condition.empty() && statements.size() > 1;
      if (isBlock)
        os << "    " << condition << "begin\n";
      std::string lead = isBlock ? "      " : "    " + condition;
      for (const std::string &statement : statements) {
        printLine(lead + statement);
        os << '\n';
      }
      if (isBlock)
        os << "    end\n";
    }
  os << "  end\n";
}

/// Linters accept bits that go nowhere if they end in a signal of this name.
void Printer::printUnused() {
  bool isClocked =
      !registers.empty() || llvm::any_of(memories, [](const Memory *one) {
        return !one->ports.empty();
      });
  std::string list;
  for (const Cell *cell : text->signals)
    if (!text->isFullyRead(*cell) &&
        !(ports.contains(cell) && cell->op != Op::Input) &&
        !(isClocked && cell == module.clock.cell()))
      list += ", " + text->nameOf(*cell);
  if (list.empty())
    return;
  os << "\n  // Not every bit of these is needed.\n  logic unused;\n";
  printLine("  assign unused = &{1'b0" + list + "};");
  os << '\n';
}

std::map<std::string, std::string> Printer::run() {
  printHead();
  printDeclarations();
  for (const Memory *memory : memories)
    printMemory(*memory);
  printAssignments();
  printInstances();
  printRegisters();
  printUnused();
  os << "endmodule\n";
  return std::move(files);
}

std::map<std::string, std::string> netlist::print(Module &module) {
  return Printer(module).run();
}
