//===- Units.cpp - The units within the top module, and beyond ------------===//

#include "RTL/Functions.h"

#include "Evaluate/Evaluate.h"
#include "Operators/Pipeline.h"
#include "RTL/Operators.h"
#include "RTL/UnitLogic.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// The meaning of an operation, its types and its properties.
static std::string signatureOf(Operation *op) {
  Attribute details = cast<IssueOp>(op).getDetailsAttr();
  return printable(
      formatted("{0} : {1}", meaningName(op),
                FunctionType::get(op->getContext(), op->getOperandTypes(),
                                  op->getResultTypes())) +
      (details ? formatted(" {0}", details) : ""));
}

/// The ports follow from the operations.
static std::string interfaceOf(const Unit &unit) {
  std::string text =
      formatted("latency {0} feed {1}\n", unit.latency, unit.feed);
  for (Operation *op : unit.kinds)
    text += signatureOf(op) + "\n";
  return text;
}

static std::string headingOf(const Unit &unit, bool isModel) {
  std::string heading = formatted(
      "The unit '{0}'. While `valid` is high it takes operands, and their\n"
      "results come {1} cycles later. Cycles without `enable` do not count.\n"
      "{2}Values lie in the low bits. It computes:",
      printable(unit.name), unit.latency,
      unit.feed > 1
          ? formatted("Operands come at least {0} cycles apart.\n", unit.feed)
          : "");
  for (auto [code, op] : llvm::enumerate(unit.kinds))
    heading +=
        (unit.kinds.size() > 1 ? formatted("\n  op {0}: ", code) : "\n  ") +
        signatureOf(op);
  return heading + (isModel ? "\nThis is a model for simulation. Put your "
                              "vendor's core in its place."
                            : "");
}

static bool mayBeApproximated(Operation *op) {
  return !op->getResult(0).getType().isF64() &&
         !llvm::is_contained({"arith.remf", "math.fpowi"}, meaningName(op));
}

netlist::PathEnd rtl::placeOfUnit(const Unit &unit) {
  FileLineColLoc place = placeOf(unit.kinds.front()->getLoc());
  return {"the unit '" + printable(unit.name) + "'",
          place ? place.getLine() : 0, /*isShared=*/true};
}

UnitCache::Entry UnitModule::build(const Unit &unit, Plan &plan,
                                   bool isModel) const {
  auto netlist = std::make_shared<UnitNetlist>(name, headingOf(unit, isModel));
  Module &module = netlist->module;
  module.clockEnable = module.input("enable", 1);
  for (const auto &[port, width] : unit.instances.begin()->second.requests)
    module.input(port, width);
  module.feed = unit.feed;
  for (auto [number, value] : llvm::enumerate(
           operators::pipeline(module, computeKinds(unit, plan.target, module),
                               unit.latency, module.signal("valid", 1))))
    module.output(formatted("y{0}", number), value);
  if (isModel && plan.withFiles) {
    module.preamble = floatModelImports();
    plan.design.files[floatModelFile.str()] =
        (fileMark + floatModelSource()).str();
  }
  RegisterBits own = plan.finish(module, interfaceOf(unit));
  ModuleEstimate estimate = std::move(plan.estimates[name]);
  if (isModel)
    return {{{.omitsCores = true}, {}}, 0};
  estimate.sum.multiplexerBits = 0;
  estimate.unit = std::move(netlist);
  return {std::move(estimate), own.units};
}

UnitModule::UnitModule(const Unit &unit, Plan &plan) : name(unit.module) {
  if (!name.empty())
    return;
  name = plan.modules.fresh(plan.design.name + "_" + unit.name);
  bool isModel = false;
  for (Operation *op : unit.kinds)
    if (!logicOf(op, plan.target)) {
      isModel = true;
      plan.design.warnings.push_back(
          {op, formatted("the module '{0}' computes '{1}' by a model in C, and "
                         "cannot be synthesised; {2}give its unit a 'module'",
                         name, meaningName(op),
                         mayBeApproximated(op)
                             ? "use fastmath<afn> or approximate-math=true, or "
                             : "")});
    }
  UnitCache uncached;
  auto [entry, isNew] = (plan.unitCache ? *plan.unitCache : uncached)
                            .entries.try_emplace(interfaceOf(unit));
  if (isNew)
    entry->second = build(unit, plan, isModel);
  bits = entry->second.registerBits;
  (plan.estimates[name] = entry->second.estimate).rename(placeOfUnit(unit));
}

void UnitModule::instantiate(const Link &link, const Net &enable,
                             Module &holder, StringRef resultSuffix) const {
  netlist::Instance instance = {
      name, "u_" + link.name, {{"enable", enable}}, {}};
  for (const Field &field : link.requests)
    instance.inputs.emplace_back(field.name, wireOf(link, field.name, holder));
  for (const auto &[port, width] : link.responses)
    instance.outputs.emplace_back(
        port, holder.signal(link.signal(port) + resultSuffix.str(), width));
  holder.instantiate(std::move(instance));
}

/// Keeps the answer until it is due. Returns whether it is due and missing.
static Net addHandshake(const Unit &unit, const Link &link, Module &module) {
  for (const auto &[name, width] : link.requests)
    if (name != "cycles")
      module.output(link.signal(name), width);
  Net valid = wireOf(link, "valid", module);
  Net done = module.input(link.signal("done"), 1);
  Net answered = module.signal(link.signal("answered"), 1);
  Net hasAnswer =
      module.reg("has_" + link.name, 1, Purpose::Control, APInt(1, 1));
  hasAnswer.cell()->runsFreely = true;
  module.update(hasAnswer, yes, ~valid & answered);
  module.drive(answered, hasAnswer | done);
  for (auto [number, width] : llvm::enumerate(unit.resultBits)) {
    std::string port = link.signal(formatted("result{0}", number));
    Net given = module.input(port, width);
    Net held = module.reg("held_" + port, width, Purpose::Values);
    held.cell()->runsFreely = true;
    module.update(held, done, given);
    module.drive(wireOf(link, formatted("y{0}", number), module),
                 mux(done, given, held));
  }
  if (unit.role == Unit::Role::Callee)
    return no;
  return addTimer(link, valid, module) & ~answered;
}

Net rtl::addTimer(const Link &link, const Net &starts, Module &module) {
  Net cycles = wireOf(link, "cycles", module);
  Net left = module.reg("due_" + link.name, cycles.width(), Purpose::Control,
                        APInt(cycles.width(), 0));
  module.update(left, left.any(), left - 1);
  module.update(left, starts, cycles - 1);
  return eq(left, 0);
}

Net rtl::addUnits(Circuit &top) {
  Net mustWait = no;
  for (const Unit &unit : top.plan.design.units) {
    if (unit.role == Unit::Role::Module)
      top.plan.unitModules.try_emplace(&unit, unit, top.plan);
    for (const auto &[number, link] : unit.instances) {
      top.links.try_emplace(&link);
      if (unit.role == Unit::Role::Processor ||
          unit.role == Unit::Role::Callee) {
        mustWait = mustWait | addHandshake(unit, link, top.module);
        continue;
      }
      declareLink(link, unit.role == Unit::Role::Core, top.module);
      if (unit.role == Unit::Role::Core ||
          number < std::ssize(top.plan.target.regionsOf(unit.name)))
        continue;
      const UnitModule &type = top.plan.unitModules.at(&unit);
      type.instantiate(link, top.module.clockEnable, top.module);
      top.instanceBits.units += type.bits;
    }
  }
  return mustWait;
}
