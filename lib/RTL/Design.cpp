//===- Design.cpp - Builds the hardware for a function --------------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Capacity.h"
#include "Dialect/Effects.h"
#include "Dialect/ProgramSchedule.h"
#include "Netlist/Optimize.h"
#include "Netlist/Printer.h"
#include "RTL/Fit.h"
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
  ModuleEstimate estimate = estimateModule(module, *this,
                                           /*isRegion=*/!interface.empty() &&
                                               !module.instances.empty());
  estimates[module.name] = std::move(estimate);
  RegisterBits bits;
  for (const netlist::Cell *cell : module.liveCells())
    if (cell->op == netlist::Op::Register)
      (cell->purpose == Purpose::Values    ? bits.values
       : cell->purpose == Purpose::Control ? bits.control
                                           : bits.units) += cell->width;
  return bits;
}

netlist::PathEnd Plan::placeOfMemory(const Memory &memory) const {
  const Array &array = *firstArrays.at(&memory);
  FileLineColLoc place =
      placeOf(array.global ? array.global->getLoc() : array.origin.getLoc());
  return {"the array '" + array.name + "'", place ? place.getLine() : 0,
          /*isShared=*/true};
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

/// Plans the memories and the units. False if a function or a call is refused,
/// so that nothing can be built.
static bool prepare(Plan &plan) {
  Design &design = plan.design;
  for (UnitOp unit : plan.target.allUnits())
    if (unit.getModule())
      plan.modules.reserve(unit.getModule());
  design.name = plan.modules.fresh(design.function.getName());
  plan.signals.reserve(design.name);
  plan.functions[design.function] = 0;
  SetVector<Operation *> callers;
  collect(plan, design.function, callers);
  if (!design.refusals.empty())
    return false;
  plan.blockRamBits = Capacity::of(targetAround(design.function))
                          .blockRamBits.value_or(plan.blockRamBits);
  planStorage(plan);
  for (const Array &array : design.arrays)
    for (Array::Part part : array.parts)
      plan.firstArrays.try_emplace(part.memory, &array);
  if (plan.withFiles)
    fillGlobals(plan);
  planUnits(plan);
  return true;
}

static bool build(Plan plan) {
  if (!prepare(plan))
    return false;
  planRegions(plan);
  buildTop(plan);
  Estimate &estimate = plan.design.estimate;
  estimate = std::move(plan.estimates[plan.design.name].sum);
  for (const Unit &unit : plan.design.units)
    estimate.omitsCores |= unit.role == Unit::Role::Core;
  checkEstimate(plan);
  return true;
}

std::unique_ptr<Design> rtl::buildDesign(FunctionOpInterface function,
                                         const Target &target, Names &modules) {
  auto design = std::make_unique<Design>(function);
  build({*design, target, modules, /*withFiles=*/true});
  for (const std::string &excess : design->excesses)
    design->warnings.push_back({function, excess});
  if (design->lateness)
    design->warnings.push_back({function, *design->lateness});
  return design;
}

std::unique_ptr<Design> rtl::surveyDesign(FunctionOpInterface function,
                                          const Target &target,
                                          UnitCache &units) {
  Names modules;
  auto design = std::make_unique<Design>(function);
  if (!build({*design, target, modules, /*withFiles=*/false, &units}))
    return nullptr;
  return design;
}

std::vector<std::string> rtl::findPlainExcesses(FunctionOpInterface function,
                                                const Target &target) {
  Capacity capacity = Capacity::of(targetAround(function));
  Names modules;
  Design design = {function};
  Plan plan = {design, target, modules, /*withFiles=*/false};
  if ((capacity.dsps || capacity.blockRams) && prepare(plan))
    checkPlan(plan);
  return std::move(design.excesses);
}
