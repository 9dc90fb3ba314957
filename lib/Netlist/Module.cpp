//===- Module.cpp - Cells, ports, memories and instances ------------------===//

#include "Netlist/Module.h"

#include "llvm/Support/ErrorHandling.h"

using namespace takt;
using namespace takt::netlist;
using llvm::StringRef;
using llvm::Twine;

static void requireWidth(const Net &target, unsigned width) {
  if (target.width() != width)
    llvm::reportFatalInternalError("netlist: '" + Twine(target.cell()->name) +
                                   "' has " + Twine(target.width()) +
                                   " bits, not " + Twine(width));
}

unsigned Module::Alike::getHashValue(const Cell *cell) {
  return llvm::hash_combine(cell->op, cell->width, cell->low,
                            llvm::hash_combine_range(cell->operands));
}

bool Module::Alike::isEqual(const Cell *a, const Cell *b) {
  auto isReal = [](const Cell *cell) {
    return cell != getEmptyKey() && cell != getTombstoneKey();
  };
  auto fields = [](const Cell *cell) {
    return std::tie(cell->op, cell->width, cell->low, cell->memory,
                    cell->function, cell->operands);
  };
  return a == b || (isReal(a) && isReal(b) && fields(a) == fields(b));
}

Module::Module(std::string name, std::string heading)
    : name(std::move(name)), heading(std::move(heading)) {
  clock = input("clk", 1);
  reset = input("rst", 1);
}

Cell *Module::add(Cell cell) {
  cell.module = this;
  cell.number = cell.rank = cells.size();
  return &cells.emplace_back(std::move(cell));
}

Cell *Module::intern(Cell cell) {
  if (auto known = logic.find(&cell); known != logic.end())
    return *known;
  cell.readsVariable = llvm::any_of(cell.operands, [](const Net &operand) {
    return !operand.isConstant() && operand.cell()->readsVariable;
  });
  return *logic.insert(add(std::move(cell))).first;
}

Net Module::signal(StringRef signalName, unsigned width) {
  Cell *&known = signals[signalName];
  if (!known)
    known = wire(signalName, width).cell();
  requireWidth(known, width);
  return known;
}

Net Module::input(StringRef portName, unsigned width, bool optional) {
  Cell *port = ports.emplace_back(signal(portName, width)).cell();
  port->op = Op::Input;
  port->naming = optional ? Cell::Naming::Signal : Cell::Naming::Fixed;
  return port;
}

Net Module::output(StringRef portName, unsigned width) {
  Cell *port = ports.emplace_back(signal(portName, width)).cell();
  port->naming = Cell::Naming::Fixed;
  return port;
}

Net Module::output(StringRef portName, const Net &value) {
  Net port = output(portName, value.width());
  drive(port, value);
  return port;
}

bool Module::hasPort(StringRef portName) const {
  return llvm::is_contained(ports, Net(signals.lookup(portName)));
}

Net Module::wire(const Twine &hint, unsigned width) {
  return add({.op = Op::Wire,
              .width = width,
              .name = hint.str(),
              .naming = Cell::Naming::Signal});
}

Net Module::wire(const Twine &hint, const Net &value, std::string comment) {
  if (value.isConstant())
    return value;
  Net made = wire(hint, value.width());
  made.cell()->comment = std::move(comment);
  drive(made, value);
  return made;
}

void Module::drive(const Net &wire, const Net &value) {
  requireWidth(wire, value.width());
  wire.cell()->op = Op::Wire;
  wire.cell()->operands = {value};
}

Net Module::reg(const Twine &hint, unsigned width, Purpose purpose,
                std::optional<llvm::APInt> first) {
  Cell *made = wire(hint, width).cell();
  made->op = Op::Register;
  made->purpose = purpose;
  made->operands = {made, no};
  if (first) {
    requireWidth(made, first->getBitWidth());
    made->reset = *first;
    made->operands.push_back(reset);
  }
  return made;
}

void Module::update(const Net &reg, const Net &condition, const Net &value) {
  requireWidth(reg, value.width());
  Net &next = reg.cell()->operands[0], &enable = reg.cell()->operands[1];
  next = enable == no ? value : mux(condition, value, next);
  enable = enable | (reg.cell()->runsFreely ? yes : clockEnable) & condition;
}

Net Module::delayed(const Twine &hint, const Net &value, Purpose purpose) {
  if (value.isConstant())
    return value;
  Net held = reg(hint, value.width(), purpose);
  update(held, yes, value);
  return held;
}

Net Module::call(StringRef function, unsigned width,
                 llvm::ArrayRef<Net> operands) {
  return intern({.op = Op::Call,
                 .width = width,
                 .operands = llvm::SmallVector<Net, 2>(operands),
                 .function = function});
}

void Module::instantiate(Instance instance) {
  instance.inputs.insert(instance.inputs.begin(),
                         {{"clk", clock}, {"rst", reset}});
  instances.push_back(std::move(instance));
}

void Module::forEachRoot(llvm::function_ref<void(Net &)> visit) {
  for (Net &net : llvm::concat<Net>(ports, kept))
    if (net.op() != Op::Input)
      visit(net);
  for (Instance &instance : instances)
    for (auto &[port, net] : llvm::concat<std::pair<std::string, Net>>(
             instance.inputs, instance.outputs))
      visit(net);
  for (Memory &memory : memories)
    for (Memory::Port &port : memory.ports)
      for (Net *net : {&port.enable, &port.address, &port.write,
                       &port.writeData, &port.readData})
        visit(*net);
}

std::vector<Cell *> Module::liveCells() {
  std::vector<Net> roots;
  forEachRoot([&](Net &net) { roots.push_back(net); });
  return cellsBehind(roots);
}

/// Chains of cells are too long for the call stack.
std::vector<Cell *> Module::cellsBehind(llvm::ArrayRef<Net> nets) const {
  enum class Visit : uint8_t { None, Open, Done };
  std::vector<Visit> visits(cells.size());
  std::vector<Cell *> order;
  std::vector<Net> starts = nets;
  std::vector<std::pair<Cell *, size_t>> path;
  auto enter = [&](const Net &net) {
    Visit *visit = net.isConstant() ? nullptr : &visits[net.cell()->number];
    if (visit && *visit == Visit::Open)
      llvm::reportFatalInternalError("netlist: a combinational loop in " +
                                     Twine(name));
    if (visit && *visit == Visit::None) {
      *visit = Visit::Open;
      path.emplace_back(net.cell(), 0);
    }
  };
  for (size_t next = 0; next < starts.size(); ++next)
    for (enter(Net(starts[next])); !path.empty();) {
      auto [cell, done] = path.back();
      if (cell->op != Op::Register && done < cell->operands.size()) {
        enter(cell->operands[path.back().second++]);
        continue;
      }
      if (cell->op == Op::Register)
        llvm::append_range(starts, cell->operands);
      visits[cell->number] = Visit::Done;
      order.push_back(cell);
      path.pop_back();
    }
  return order;
}
