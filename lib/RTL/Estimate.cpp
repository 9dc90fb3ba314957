//===- Estimate.cpp - The area and the worst path of a design -------------===//

#include "RTL/Estimate.h"

#include "RTL/Plan.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;
using netlist::Resources;

Resources rtl::totalOf(const Consumers &consumers) {
  Resources total;
  for (const Resources &some : llvm::make_second_range(consumers))
    total += some;
  return total;
}

std::string rtl::describe(const netlist::PathEnd &end) {
  return end.line ? formatted("{0} (line {1})", end.name, end.line) : end.name;
}

std::string Estimate::describeResources() const {
  auto count = [](int64_t number, StringRef noun) {
    return formatted("{0:N} {1}{2}", number, noun, number == 1 ? "" : "s");
  };
  Resources total = totalOf(consumers);
  return formatted("{0}, {1}, {2}, {3}{4}", count(total.luts, "LUT"),
                   count(total.flipFlops, "flip-flop"),
                   count(total.dsps, "DSP block"),
                   count(total.blockRams, "block RAM"),
                   omitsCores ? ", without cores and models" : "");
}

std::string Estimate::describeWorstPath() const {
  return formatted("{0:F1} ns, from {1} to {2}", double(worstPath.delay) / 1000,
                   describe(worstPath.from), describe(worstPath.to));
}

void ModuleEstimate::rename(const netlist::PathEnd &whole) {
  sum.consumers = {{describe(whole), totalOf(sum.consumers)}};
  for (netlist::Path &path : llvm::make_second_range(paths))
    path.from = path.to = whole;
}

/// `Circuit::request` makes an OR of choices, each of a value or zero. One such
/// choice alone shares nothing.
static int64_t countMultiplexerBits(Module &module) {
  auto isRequest = [](const Net &net) {
    return net.op() == netlist::Op::Mux &&
           (net.operand(1).isZero() || net.operand(2).isZero());
  };
  int64_t bits = 0;
  for (const netlist::Cell *cell : module.liveCells())
    if (cell->op == netlist::Op::Or)
      bits += cell->width * llvm::count_if(cell->operands, isRequest);
  return bits;
}

/// What lies at each port of a memory outside, with its part of a path.
static llvm::StringMap<netlist::Path> findMemoryPorts(const Plan &plan) {
  netlist::DelayModel model;
  llvm::StringMap<netlist::Path> ports;
  for (const Memory &memory : plan.design.memories) {
    if (!memory.isExternal || memory.isRegister)
      continue;
    netlist::PathEnd end = plan.placeOfMemory(memory);
    for (const Link &link : llvm::make_second_range(memory.ports)) {
      for (const Field &field : link.requests)
        ports[link.signal(field.name)] = {model.blockRouting + model.setup,
                                          end};
      if (memory.readLatency == 1)
        ports[link.signal("rdata")] = {
            model.ramClockToOutput + model.blockRouting, end};
    }
  }
  return ports;
}

static netlist::Paths pathsThrough(Module &module, const Plan &plan) {
  auto pathsOf = [&](StringRef type) {
    auto found = plan.estimates.find(type);
    return found == plan.estimates.end() ? nullptr : &found->second.paths;
  };
  if (module.name != plan.design.name)
    return netlist::findPaths(module, {pathsOf});
  llvm::StringMap<netlist::Path> memoryPorts = findMemoryPorts(plan);
  auto beyond = [&](const netlist::Cell &port) {
    if (auto found = memoryPorts.find(port.name); found != memoryPorts.end())
      return found->second;
    netlist::DelayModel model;
    return netlist::Path{port.op == netlist::Op::Input ? model.clockToOutput
                                                       : model.setup,
                         {"the port '" + port.name + "'"}};
  };
  return netlist::findPaths(module, {pathsOf, beyond});
}

static Consumers consumersIn(const ModuleEstimate &inner,
                             const netlist::FixedInputs &inputs,
                             const Plan &plan) {
  if (!inner.unit)
    return inner.sum.consumers;
  auto [entry, isNew] = inner.unit->areas.try_emplace(inputs);
  if (isNew)
    entry->second =
        netlist::estimateArea(inner.unit->module, inputs, plan.blockRamBits)
            .total();
  return {{inner.sum.consumers.begin()->first, entry->second}};
}

ModuleEstimate rtl::estimateModule(Module &module, const Plan &plan,
                                   bool isRegion) {
  ModuleEstimate made = {{.multiplexerBits = countMultiplexerBits(module)},
                         pathsThrough(module, plan)};
  Estimate &sum = made.sum;
  if (auto within = made.paths.find({}); within != made.paths.end())
    sum.worstPath = within->second;
  netlist::ModuleArea area =
      netlist::estimateArea(module, {}, plan.blockRamBits);
  Resources largest;
  for (auto [instance, inputs] :
       llvm::zip_equal(module.instances, area.instanceInputs)) {
    auto found = plan.estimates.find(instance.type);
    sum.omitsCores |=
        found == plan.estimates.end() || found->second.sum.omitsCores;
    if (found == plan.estimates.end())
      continue;
    sum.multiplexerBits =
        std::min(sum.multiplexerBits + found->second.sum.multiplexerBits,
                 Resources::most);
    for (const auto &[name, takes] : consumersIn(found->second, inputs, plan))
      if (!isRegion)
        sum.consumers[name] += takes;
      else
        for (auto field : {&Resources::luts, &Resources::flipFlops,
                           &Resources::dsps, &Resources::blockRams})
          largest.*field = std::max(largest.*field, takes.*field);
  }
  if (isRegion)
    sum.consumers["the regions"] = largest;
  for (const auto &[line, takes] : area.own)
    sum.consumers[line ? formatted("the logic of line {0}", line)
                       : "other logic"] += takes;
  return made;
}
