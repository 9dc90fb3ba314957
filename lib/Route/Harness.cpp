//===- Harness.cpp - Registers and RAMs around a design -------------------===//

#include "Route/Harness.h"

#include "Netlist/Printer.h"
#include "RTL/Expr.h"

using namespace takt;
using namespace takt::route;
using netlist::Net;
using netlist::Purpose;

namespace {
class Harness {
public:
  Harness(const rtl::Design &design, const Settings &settings);
  cosim::Files build();

private:
  /// Both give the wire on a port of the design.
  Net toDesign(const std::string &port, const Net &value);
  Net fromDesign(const std::string &port, unsigned width);
  /// Both put a register on a port of the design.
  void feed(const std::string &port, unsigned width);
  void observe(const std::string &port, unsigned width);

  void addLink(const rtl::Link &link);
  void addUnit(const rtl::Unit &unit);
  void addRegister(const rtl::Memory &memory);
  void addRamPort(const rtl::Memory &memory, const rtl::Link &link,
                  netlist::Memory &ram);
  void addRams(const rtl::Memory &memory);
  Net parity();

  const rtl::Design &design;
  const Settings &settings;
  netlist::Module module;
  netlist::Instance instance;
  /// The end of the shift register that holds all inputs.
  Net shifted;
  Net advance = netlist::yes;
  /// Registers, all of which must reach the output pin.
  std::vector<Net> observed;
};
} // namespace

int64_t route::wordsOf(const rtl::Memory &memory, const Settings &settings) {
  return std::max<int64_t>(memory.words.value_or(settings.unknownWords), 1);
}

Harness::Harness(const rtl::Design &design, const Settings &settings)
    : design(design), settings(settings),
      module(settings.harnessName,
             "Registers and RAMs around '" + design.name +
                 "', for timing. It computes nothing of use."),
      instance{design.name, designInstance.str(), {}, {}},
      shifted(module.input("serial_in", 1)) {}

Net Harness::toDesign(const std::string &port, const Net &value) {
  return instance.inputs.emplace_back(port, value).second;
}

Net Harness::fromDesign(const std::string &port, unsigned width) {
  return instance.outputs.emplace_back(port, module.wire(port, width)).second;
}

void Harness::feed(const std::string &port, unsigned width) {
  Net held = module.reg(port, width, Purpose::Values);
  module.update(held, netlist::yes,
                netlist::concat({held, shifted}).low(width));
  shifted = toDesign(port, held).high(1);
}

void Harness::observe(const std::string &port, unsigned width) {
  observed.push_back(
      module.delayed(port + "_q", fromDesign(port, width), Purpose::Values));
}

void Harness::addLink(const rtl::Link &link) {
  for (const auto &[name, width] : link.requests)
    observe(link.signal(name), width);
  for (const auto &[name, width] : link.responses)
    feed(link.signal(name), width);
}

void Harness::addUnit(const rtl::Unit &unit) {
  if (unit.role == rtl::Unit::Role::Module)
    return;
  for (rtl::Link link : llvm::make_second_range(unit.instances)) {
    if (unit.role != rtl::Unit::Role::Core) {
      std::erase_if(link.requests, [](const rtl::Field &field) {
        return field.name == "cycles";
      });
      link.responses = {{"done", 1}};
      for (auto [number, width] : llvm::enumerate(unit.resultBits))
        link.responses.push_back({rtl::formatted("result{0}", number), width});
    }
    addLink(link);
  }
}

void Harness::addRegister(const rtl::Memory &memory) {
  const rtl::Link &link = memory.ports.begin()->second;
  Net held = module.reg(link.signal("rdata"), memory.wordBits, Purpose::Values);
  Net write = fromDesign(link.signal("write"), 1);
  module.update(held, write, fromDesign(link.signal("wdata"), memory.wordBits));
  toDesign(link.signal("rdata"), held);
}

void Harness::addRamPort(const rtl::Memory &memory, const rtl::Link &link,
                         netlist::Memory &ram) {
  llvm::StringMap<Net> fields;
  for (const auto &[name, width] : link.requests)
    fields[name] = fromDesign(link.signal(name), width);
  // A deeper memory would take the rest of the address, so that is timed too.
  Net address = fields["address"];
  if (address.width() > ram.addressBits())
    observed.push_back(module.delayed(
        link.signal("address_q"),
        address.high(address.width() - ram.addressBits()), Purpose::Values));
  Net data = module.wire(link.signal("rdata"), memory.wordBits);
  ram.ports.push_back({fields["enable"] & advance,
                       address.zext(ram.addressBits()), fields["write"],
                       fields["wdata"], data});
  for (Time stage = 2; stage <= memory.readLatency; ++stage) {
    Net held = module.reg(link.signal("read") + llvm::Twine(stage),
                          memory.wordBits, Purpose::Values);
    module.update(held, advance, data);
    data = held;
  }
  toDesign(link.signal("rdata"), data);
}

/// A block RAM has two ports, so each pair of ports gets its own.
void Harness::addRams(const rtl::Memory &memory) {
  for (auto [number, link] :
       llvm::enumerate(llvm::make_second_range(memory.ports))) {
    if (number % 2 == 0)
      module.memories.push_back(
          {link.signal("words"), memory.wordBits, wordsOf(memory, settings)});
    addRamPort(memory, link, module.memories.back());
  }
}

/// One LUT lies between its registers, so it is never the worst path.
Net Harness::parity() {
  constexpr unsigned lutInputs = 4;
  Net bits = netlist::concat(observed);
  while (bits.width() > 1) {
    unsigned width = llvm::divideCeil(bits.width(), lutInputs);
    llvm::SmallVector<Net, lutInputs> groups;
    for (unsigned group = 0; group < lutInputs; ++group)
      groups.push_back(
          bits.zext(width * lutInputs).slice(group * width, width));
    bits = module.delayed("parity", netlist::reduce(netlist::Op::Xor, groups),
                          Purpose::Values);
  }
  return bits;
}

cosim::Files Harness::build() {
  toDesign("clk", module.clock);
  toDesign("rst", module.delayed("rst_q", module.reset, Purpose::Control));
  feed("start", 1);
  observe("done", 1);
  if (design.canStall) {
    observe("advance", 1);
    advance = instance.outputs.back().second;
  }
  for (const rtl::ValuePort &port : design.arguments)
    feed(port.field.name, port.field.width);
  for (const rtl::ValuePort &port : design.results)
    observe(port.field.name, port.field.width);
  for (const rtl::Array &array : design.arrays)
    if (array.baseInput)
      addLink(*array.baseInput);
  for (const rtl::Unit &unit : design.units)
    addUnit(unit);
  for (const rtl::Memory &memory : design.memories)
    if (memory.isExternal && !memory.ports.empty())
      memory.isRegister ? addRegister(memory) : addRams(memory);
  module.output("serial_out", parity());
  // `instantiate` would connect the reset pin without a register.
  module.instances.push_back(std::move(instance));

  cosim::Files files = netlist::print(module);
  for (std::string &text : llvm::make_second_range(files))
    text.insert(0, rtl::formatted("// {0}\n", cosim::generatedMark));
  return files;
}

cosim::Files route::buildHarness(const rtl::Design &design,
                                 const Settings &settings) {
  return Harness(design, settings).build();
}
