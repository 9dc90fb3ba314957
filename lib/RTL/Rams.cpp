//===- Rams.cpp - The memories within the top module ----------------------===//

#include "RTL/Functions.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

static void buildRam(const Memory &memory, Module &module) {
  module.clockEnable = module.input("enable", 1);
  netlist::Memory &ram = module.memories.emplace_back(netlist::Memory{
      "words", memory.wordBits, std::max<int64_t>(*memory.words, 1)});
  if (!memory.initial.empty())
    ram.contents = [&memory](int64_t address) {
      auto word = memory.initial.find(address);
      return word == memory.initial.end() ? APInt(memory.wordBits, 0)
                                          : word->second;
    };
  for (const auto &[number, link] : memory.ports) {
    std::string stem = formatted("p{0}_", number);
    llvm::StringMap<Net> fields;
    for (const auto &[name, width] : link.requests)
      fields[name] = module.input(stem + name, width);
    netlist::Memory::Port &port = ram.ports.emplace_back(
        netlist::Memory::Port{fields["enable"], fields["address"]});
    // A device may have RAMs whose ports only read or only write.
    if (memory.writing.contains(number)) {
      port.write = fields["write"];
      port.writeData = fields["wdata"];
    }
    Net data = zeros(memory.wordBits);
    if (memory.reading.contains(number))
      data = port.readData = module.wire(stem + "read1", memory.wordBits);
    for (Time stage = 2; stage <= memory.readLatency; ++stage)
      data =
          module.delayed(stem + "read" + Twine(stage), data, Purpose::Values);
    module.output(stem + "rdata", data);
  }
}

static void addRam(const Memory &memory, Circuit &top) {
  if (memory.readLatency > mostStages)
    return top.plan.refuse(
        top.function,
        formatted("a memory of more than {0} stages", mostStages));
  Module module(
      top.plan.modules.fresh(top.module.name + "_" + memory.name),
      formatted("A {0} of {1} x {2} bits, with a read latency of {3}.",
                memory.writing.empty() ? "ROM" : "RAM", *memory.words,
                memory.wordBits, memory.readLatency));
  buildRam(memory, module);
  top.plan.finish(module);
  top.plan.estimates[module.name].rename(top.plan.placeOfMemory(memory));
  netlist::Instance instance = {module.name,
                                "u_" + memory.name,
                                {{"enable", top.module.clockEnable}},
                                {}};
  for (const auto &[number, link] : memory.ports) {
    for (const Field &field : link.requests)
      instance.inputs.emplace_back(formatted("p{0}_{1}", number, field.name),
                                   wireOf(link, field.name, top.module));
    instance.outputs.emplace_back(formatted("p{0}_rdata", number),
                                  wireOf(link, "rdata", top.module));
  }
  top.module.instantiate(std::move(instance));
}

static void addRegister(const Memory &memory, Module &module) {
  const Link &link = memory.ports.begin()->second;
  Net reg = module.reg("cell_" + memory.name, memory.wordBits, Purpose::Values,
                       memory.initial.empty() ? APInt(memory.wordBits, 0)
                                              : memory.initial.begin()->second);
  reg.cell()->runsFreely = true;
  module.update(reg, wireOf(link, "write", module),
                wireOf(link, "wdata", module));
  module.drive(wireOf(link, "rdata", module), reg);
}

/// The design cannot fill a memory that lies outside, so its user must.
static void handOverContents(const Memory &memory, Circuit &top) {
  std::string name = top.module.name + "_" + memory.name + ".hex";
  std::string &text = top.plan.design.files[name] = fileMark.str();
  for (const auto &[address, bits] : memory.initial)
    text +=
        formatted("@{0:x-} {1}\n", address, llvm::toString(bits, 16, false));
  top.plan.design.warnings.push_back(
      {top.function, formatted("the memory '{0}' lies outside, and holds "
                               "globals with initial values; "
                               "clear it and load {1} before the first run",
                               memory.name, name)});
}

void rtl::addMemories(Circuit &top) {
  for (Array &array : top.plan.design.arrays) {
    if (array.baseInput)
      declareLink(*array.baseInput, true, top.module);
    // A global outlasts the run, whether or not this reads it.
    for (Array::Part part : array.parts)
      if (array.global && !part.memory->ports.empty() &&
          part.memory->isRegister && !part.memory->isExternal)
        top.module.kept.push_back(
            wireOf(part.memory->ports.begin()->second, "rdata", top.module));
  }
  for (const Memory &memory : top.plan.design.memories) {
    for (const Link &link : llvm::make_second_range(memory.ports))
      declareLink(link, memory.isExternal, top.module);
    if (memory.isExternal && !memory.initial.empty())
      handOverContents(memory, top);
    if (!memory.isExternal && !memory.ports.empty())
      memory.isRegister ? addRegister(memory, top.module) : addRam(memory, top);
  }
}
