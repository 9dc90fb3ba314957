//===- Design.cpp - Builds the hardware for a function --------------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Effects.h"
#include "Dialect/ProgramSchedule.h"
#include "Netlist/Optimize.h"
#include "Netlist/Printer.h"
#include "RTL/Functions.h"

#include "mlir/Interfaces/CallInterfaces.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

void Plan::refuse(Operation *op, const Twine &what) {
  if (refused.insert(op).second)
    design.refusals.push_back(
        {op, ("cannot build hardware for " + what).str()});
}

RegisterBits Plan::finish(Module &module, const std::string &interface) {
  if (!interface.empty())
    design.interfaces[module.name + ".sv"] = interface;
  netlist::optimize(module);
  if (withFiles)
    for (auto &[name, text] : netlist::print(module))
      design.files[name] = std::move(text.insert(0, fileMark));
  RegisterBits bits;
  for (const netlist::Cell *cell : module.liveCells())
    if (cell->op == netlist::Op::Register)
      (cell->purpose == Purpose::Values    ? bits.values
       : cell->purpose == Purpose::Control ? bits.control
                                           : bits.units) += cell->width;
  return bits;
}

Net rtl::wireOf(const Link &link, StringRef field, Module &module) {
  auto fields = llvm::concat<const Field>(link.requests, link.responses);
  auto found = llvm::find_if(
      fields, [&](const Field &one) { return one.name == field; });
  return module.signal(link.signal(field), (*found).width);
}

FunctionOpInterface Plan::calleeOf(Operation *op) {
  if (classify(op) != OpKind::Call)
    return nullptr;
  auto callee = symbols.lookupNearestSymbolFrom<FunctionOpInterface>(
      op,
      cast<SymbolRefAttr>(cast<CallOpInterface>(op).getCallableForCallee()));
  return callee && !callee.isExternal() ? callee : nullptr;
}

void Plan::walk(function_ref<void(Operation *)> visit) const {
  for (Operation *function : make_first_range(functions))
    function->getRegion(0).walk(visit);
}

/// Adds `function` and its callees to the plan. `callers` lead to it.
static void collect(Plan &plan, FunctionOpInterface function,
                    SetVector<Operation *> &callers) {
  // Each level takes some of the stack.
  constexpr size_t deepest = 64;
  if (isStream(function))
    return plan.refuse(function,
                       "'" + function.getName() + "', which is a stream");
  if (!BodySchedule::of(function).length ||
      !function.getFunctionBody().hasOneBlock())
    return plan.refuse(function,
                       "'" + function.getName() +
                           "', which is not scheduled; run --takt-hls first");
  callers.insert(function);
  function->walk([&](Operation *op) {
    FunctionOpInterface callee = plan.calleeOf(op);
    if (callee && callers.contains(callee))
      plan.refuse(op, "a recursive call");
    else if (callee && callers.size() == deepest)
      plan.refuse(op, "calls that nest more than " + Twine(deepest) + " deep");
    else if (callee && plan.functions[callee]++ == 0)
      collect(plan, callee, callers);
  });
  callers.pop_back();
}

/// False if a function or a call is refused, so that nothing is built.
static bool build(Design &design, const Target &target, Names &modules,
                  bool withFiles) {
  for (UnitOp unit : target.allUnits())
    if (unit.getModule())
      modules.reserve(unit.getModule());
  design.name = modules.fresh(design.function.getName());
  Plan plan = {design, target, modules, withFiles};
  plan.signals.reserve(design.name);
  plan.functions[design.function] = 0;
  SetVector<Operation *> callers;
  collect(plan, design.function, callers);
  if (!design.refusals.empty())
    return false;
  planStorage(plan);
  if (withFiles)
    fillGlobals(plan);
  planUnits(plan);
  planRegions(plan);
  buildTop(plan);
  return true;
}

std::unique_ptr<Design> rtl::buildDesign(FunctionOpInterface function,
                                         const Target &target, Names &modules) {
  auto design = std::make_unique<Design>(function);
  build(*design, target, modules, /*withFiles=*/true);
  return design;
}

std::optional<RegisterBits> rtl::countRegisters(FunctionOpInterface function,
                                                const Target &target) {
  Names modules;
  Design design = {function};
  if (!build(design, target, modules, /*withFiles=*/false))
    return std::nullopt;
  return design.registers;
}
