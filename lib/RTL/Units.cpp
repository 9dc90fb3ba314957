//===- Units.cpp - The units within the top module, and beyond ------------===//

#include "RTL/Functions.h"

#include "Evaluate/Evaluate.h"
#include "RTL/Operators.h"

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
  std::string text = formatted("latency {0}\n", unit.latency);
  for (Operation *op : unit.kinds)
    text += signatureOf(op) + "\n";
  return text;
}

static std::string headingOf(const Unit &unit, bool isModel) {
  std::string heading = formatted(
      "The unit '{0}'. While `valid` is high it takes operands, and their\n"
      "results come {1} cycles later. Cycles without `enable` do not count.\n"
      "Values lie in the low bits. It computes:",
      printable(unit.name), unit.latency);
  for (auto [code, op] : llvm::enumerate(unit.kinds))
    heading +=
        (unit.kinds.size() > 1 ? formatted("\n  op {0}: ", code) : "\n  ") +
        signatureOf(op);
  return heading + (isModel ? "\nThis is a model for simulation. Put your "
                              "vendor's core in its place."
                            : "");
}

/// The results of the kind that `op` names.
static std::vector<std::string> computeKinds(const Unit &unit, Module &module) {
  std::vector<std::string> chosen(unit.resultBits.size());
  for (auto [code, op] : llvm::enumerate(unit.kinds)) {
    SmallVector<std::string> operands;
    for (auto [number, type] : enumerate(op->getOperandTypes())) {
      std::string port = formatted("a{0}", number);
      unsigned width = bitWidthOf(type);
      operands.push_back(
          width == unit.operandBits[number]
              ? port
              : module.sharedWire(port + "_low", width,
                                  formatted("{0}'({1})", width, port)));
    }
    Results results =
        hasLogic(op) ? logicOf(op, operands) : floatModelOf(op, operands);
    for (auto [text, type, choice, width] :
         zip(results, op->getResultTypes(), chosen, unit.resultBits)) {
      std::string result = module.wire(meaningName(op), bitWidthOf(type), text);
      if (bitWidthOf(type) < width)
        result = formatted("{0}'({1})", width, result);
      choice = choice.empty()
                   ? result
                   : formatted("op == {0} ? {1} : {2}",
                               literal(code, bitsFor(unit.kinds.size() - 1)),
                               result, choice);
    }
  }
  return chosen;
}

UnitModule::UnitModule(const Unit &unit, Plan &plan)
    : name(plan.modules.fresh(plan.design.name + "_" + unit.name)) {
  bool isModel = !llvm::all_of(unit.kinds, hasLogic);
  Module module(name, headingOf(unit, isModel), {});
  module.input(module.clockEnable = "enable", 1);
  for (const auto &[port, width] : unit.instances.begin()->second.requests)
    module.input(port, width);
  for (auto [number, value, width] :
       llvm::enumerate(computeKinds(unit, module), unit.resultBits)) {
    std::string last = value;
    for (Time stage = 1; stage <= unit.latency; ++stage) {
      std::string reg = module.reg(formatted("y{0}_stage{1}", number, stage),
                                   width, &RegisterBits::units);
      module.update(reg, yes, std::exchange(last, reg));
    }
    module.output(formatted("y{0}", number), width, last);
  }
  if (isModel && plan.withFiles) {
    module.preamble = floatModelImports();
    plan.design.files[floatModelFile.str()] =
        (fileMark + floatModelSource()).str();
  }
  plan.addFile(module, interfaceOf(unit));
  bits = isModel ? 0 : module.bits().units;
}

void UnitModule::instantiate(const Link &link, const std::string &enable,
                             Module &holder, StringRef resultSuffix) const {
  Module::Connections inputs = {{"enable", enable}}, outputs;
  for (const Field &field : link.requests)
    inputs.emplace_back(field.name, link.signal(field.name));
  for (const Field &field : link.responses)
    outputs.emplace_back(field.name,
                         link.signal(field.name) + resultSuffix.str());
  holder.instantiate(name, link.name, inputs, outputs);
}

/// Keeps the answer until it is due. Returns whether it is due and missing.
static std::string addHandshake(const Unit &unit, const Link &link,
                                Module &module) {
  std::string valid = link.signal("valid"), done = link.signal("done"),
              answered = link.signal("answered");
  for (const auto &[name, width] : link.requests)
    name == "cycles" ? module.net(link.signal(name), width)
                     : module.output(link.signal(name), width);
  module.input(done, 1);
  std::string hasAnswer =
      module.reg("has_" + link.name, 1, &RegisterBits::control, 1);
  module.runFreely(hasAnswer);
  module.update(hasAnswer, yes, formatted("!{0} && {1}", valid, answered));
  module.net(answered, 1, either(hasAnswer, done));
  for (auto [number, width] : llvm::enumerate(unit.resultBits)) {
    std::string given = link.signal(formatted("result{0}", number));
    std::string held =
        module.reg("held_" + given, width, &RegisterBits::values);
    module.input(given, width);
    module.runFreely(held);
    module.update(held, done, given);
    module.net(link.signal(formatted("y{0}", number)), width,
               formatted("{0} ? {1} : {2}", done, given, held));
  }
  if (unit.role == Unit::Role::Callee)
    return no;
  return both(addTimer(link, valid, bitsFor(unit.latency), module),
              rtl::negate(answered));
}

std::string rtl::addTimer(const Link &link, const std::string &starts,
                          unsigned width, Module &module) {
  std::string left =
      module.reg("due_" + link.name, width, &RegisterBits::control, 0);
  module.update(left, left + " != " + literal(0, width),
                left + " - " + literal(1, width));
  module.update(left, starts,
                link.signal("cycles") + " - " + literal(1, width));
  return left + " == " + literal(0, width);
}

std::string rtl::addUnits(Circuit &top) {
  std::string mustWait = no;
  for (const Unit &unit : top.plan.design.units) {
    if (unit.role == Unit::Role::Module)
      top.plan.unitModules.try_emplace(&unit, unit, top.plan);
    for (const auto &[number, link] : unit.instances) {
      top.links.try_emplace(&link);
      if (unit.role == Unit::Role::Processor ||
          unit.role == Unit::Role::Callee) {
        mustWait = either(mustWait, addHandshake(unit, link, top.module));
        continue;
      }
      declareLink(link, unit.role == Unit::Role::Core, top.module);
      if (unit.role == Unit::Role::Core ||
          number < std::ssize(top.plan.target.regionsOf(unit.name)))
        continue;
      const UnitModule &type = top.plan.unitModules.at(&unit);
      type.instantiate(link, top.module.clockEnable, top.module);
      top.module.instanceBits.units += type.bits;
    }
  }
  return mustWait;
}
