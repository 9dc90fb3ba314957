//===- Functions.cpp - The ports and the controller of a function ---------===//

#include "RTL/Functions.h"

#include "RTL/Regions.h"
#include "RTL/Steps.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

void rtl::declareLink(const Link &link, bool asPorts, Module &module) {
  if (!asPorts)
    return;
  for (const auto &[name, width] : link.requests)
    module.output(link.signal(name), width);
  for (const auto &[name, width] : link.responses)
    module.input(link.signal(name), width);
}

static ValueRange returnedBy(FunctionOpInterface function) {
  return function.front().back().getOperands();
}

/// Builds the body and its controller, which copies `given` into `arguments` as
/// it starts. Returns the ports of the results.
static std::vector<ValuePort>
buildBody(Circuit &circuit, const Holders &arguments, ArrayRef<Pieces> given) {
  Module &module = circuit.module;
  Procedure &code = circuit.controller;
  StepPointer body = buildIteration(circuit.function.front(), circuit);
  Net ends = circuit.temporary("ends", 1);
  module.output("done", ends & module.clockEnable);
  std::vector<ValuePort> ports;
  Holders results;
  for (Value value : returnedBy(circuit.function))
    results.push_back(circuit.hold(value, [&](const PieceShape &shape) {
      Field port = {formatted("result{0}{1}", results.size(), shape.suffix()),
                    shape.width};
      Net cell = circuit.temporary("returned_" + port.name, port.width);
      module.output(port.name, cell);
      ports.push_back(
          {unsigned(results.size()), shape.piece, shape.axis, port});
      return cell;
    }));

  body->resume(code);
  code.when(circuit.go, [&] {
    code.assign(ends, yes);
    circuit.assign(code, results, returnedBy(circuit.function));
  });
  code.assign(circuit.go, circuit.function == circuit.plan.design.function
                              ? buildStart(circuit, ends)
                              : module.signal("start", 1));
  code.when(circuit.go, [&] {
    circuit.assign(code, arguments, given);
    body->enter(code);
  });
  body->finish();
  connectCallees(circuit);
  return ports;
}

/// The arguments of the top function stay as they are during a run, so they
/// need no registers. Of a memref's descriptor, only what is read becomes a
/// port.
static void readArgumentsFromPorts(Circuit &circuit) {
  Holders holders;
  for (BlockArgument argument : circuit.function.getArguments()) {
    unsigned number = argument.getArgNumber();
    auto type = dyn_cast<MemRefType>(argument.getType());
    holders.push_back(circuit.hold(argument, [&](const PieceShape &shape) {
      Field port = {formatted("arg{0}{1}", number, shape.suffix()),
                    shape.width};
      circuit.plan.design.arguments.push_back(
          {number, shape.piece, shape.axis, port});
      return circuit.module.input(port.name, port.width,
                                  /*optional=*/bool(type));
    }));
    for (Expr &piece : holders.back().pieces)
      for (Expr::Term &term : piece.terms)
        term.signal.isInvariant = true;
    if (type && type.getLayout().isIdentity()) {
      Descriptor view(holders.back().pieces, type.getRank());
      Site site(circuit, nullptr, 0);
      view.strides = contiguousStrides(view.sizes, site);
      holders.back().pieces = view.pack();
    }
  }
  circuit.readFrom(circuit.function.getArguments(), holders);
}

void rtl::buildTop(Plan &plan) {
  Design &design = plan.design;
  std::vector<ArraySet> arrays;
  for (BlockArgument argument : design.function.getArguments())
    arrays.push_back(plan.arrayOf(argument) ? ArraySet{plan.arrayOf(argument)}
                                            : ArraySet());
  Circuit top(plan, design.function, design.name, std::move(arrays));
  top.module.input("start", 1);
  if (llvm::any_of(design.function->getBlock()->getOps<FunctionOpInterface>(),
                   [&](FunctionOpInterface other) {
                     return !other.isExternal() &&
                            !plan.functions.contains(other);
                   }))
    top.module.heading += "\nOther functions have designs of their "
                          "own.\nverilator lint_off MULTITOP";
  readArgumentsFromPorts(top);
  design.results = buildBody(top, {}, {});
  for (Value value : returnedBy(design.function))
    for (Array *array : top.arraysOf(value))
      array->makeExternal();

  addMemories(top);
  Net mustWait = addUnits(top);
  mustWait = mustWait | addRegions(top);
  if (design.canStall)
    top.module.output("advance", ~mustWait);
  design.registers += top.finish(top.module.reset | ~top.module.clockEnable);
  std::erase_if(design.arguments, [&](const ValuePort &port) {
    return !top.module.hasPort(port.field.name);
  });
}

/// An allocation has one place, which the next call would use again.
static void checkReturnedArrays(Circuit &circuit) {
  if (circuit.plan.functions.lookup(circuit.function) < 2)
    return;
  for (Value value : returnedBy(circuit.function))
    if (isa<MemRefType>(value.getType()))
      for (Array *array : circuit.ownArraysOf(value))
        if (array->origin)
          circuit.plan.refuse(
              array->origin.getDefiningOp(),
              "an allocation that a function with several calls returns");
}

const CalleeModule &rtl::buildCallee(Plan &plan, FunctionOpInterface function,
                                     const std::vector<ArraySet> &arguments) {
  auto [entry, isNew] = plan.callees.try_emplace({function, arguments});
  CalleeModule &callee = entry->second;
  if (!isNew)
    return callee;
  callee.name = plan.modules.fresh(function.getName());
  Circuit circuit(plan, function, callee.name, arguments);
  Module &module = circuit.module;
  checkReturnedArrays(circuit);
  module.input("start", 1);
  module.input("advance", 1, /*optional=*/true);
  std::vector<Pieces> given;
  for (BlockArgument argument : function.getArguments())
    given.push_back(circuit
                        .hold(argument,
                              [&](const PieceShape &shape) {
                                callee.inputs.push_back(formatted(
                                    "in{0}{1}", given.size(), shape.suffix()));
                                return module.input(callee.inputs.back(),
                                                    shape.width,
                                                    /*optional=*/true);
                              })
                        .pieces);
  buildBody(circuit,
            circuit.holdInVariables(function.getArguments(), "argument"),
            given);
  callee.inputs.emplace_back("advance");
  for (const Link *link : make_first_range(circuit.links)) {
    callee.links.push_back(link);
    for (const Field &field : link->requests)
      module.output(link->signal(field.name), field.width);
    for (const Field &field : link->responses)
      module.input(callee.inputs.emplace_back(link->signal(field.name)),
                   field.width, /*optional=*/true);
  }
  callee.bits = circuit.finish(no);
  std::erase_if(callee.inputs, [&](const std::string &input) {
    return !module.hasPort(input);
  });
  return callee;
}
