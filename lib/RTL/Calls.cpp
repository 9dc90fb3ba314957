//===- Calls.cpp - Controllers of calls -----------------------------------===//

#include "RTL/DataPath.h"
#include "RTL/Functions.h"
#include "RTL/Steps.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
/// Starts a module or something outside, and waits until that is done. It takes
/// at least a cycle.
class Call final : public Step {
public:
  Call(Operation *call, Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override;

private:
  void reachModule(FunctionOpInterface function);
  void reachOutside(const UnitUse &use);

  Operation *call;
  Circuit &circuit;
  Net waiting, start, done = yes;
  /// For a module: where the operands go.
  Holders arguments;
  /// For a declaration: the temporaries for its operands.
  std::vector<Net> operands;
  std::vector<Pieces> answers;
  Holders results;
};
} // namespace

Call::Call(Operation *call, Circuit &circuit)
    : call(call), circuit(circuit),
      waiting(circuit.flag(hintFor(call) + "_waiting")) {
  mayBeInstant = false;
  if (FunctionOpInterface function = circuit.plan.calleeOf(call))
    reachModule(function);
  else if (circuit.plan.design.uses.contains(call))
    reachOutside(circuit.plan.design.uses.at(call));
  if (!start.isEmpty())
    results =
        circuit.holdInVariables(call->getResults(), hintFor(call) + "_result");
}

/// The calls of one function with the same arrays share an instance.
void Call::reachModule(FunctionOpInterface function) {
  std::vector<ArraySet> arrays;
  for (Value operand : call->getOperands())
    arrays.push_back(circuit.arraysOf(operand));
  const CalleeModule &type = buildCallee(circuit.plan, function, arrays);
  std::unique_ptr<Circuit::Callee> &callee = circuit.callees[&type];
  if (Module &module = circuit.module; !callee) {
    std::string stem = "call_" + type.name;
    callee = std::make_unique<Circuit::Callee>(
        stem, circuit.temporary(stem + "_start", 1),
        module.wire(stem + "_done", 1));
    callee->inputs = {{"start", callee->start}};
    callee->outputs = {{"done", callee->done}};
    for (Value operand : call->getOperands())
      callee->arguments.push_back(
          circuit.hold(operand, [&](const PieceShape &shape) {
            std::string port =
                formatted("in{0}{1}", callee->arguments.size(), shape.suffix());
            Net cell = circuit.temporary(formatted("{0}_{1}", stem, port),
                                         shape.width);
            if (llvm::is_contained(type.inputs, port))
              callee->inputs.emplace_back(port, cell);
            return cell;
          }));
    for (Value result : call->getResults())
      callee->results.push_back(
          circuit.hold(result, [&](const PieceShape &shape) {
            std::string port = formatted("result{0}{1}", callee->results.size(),
                                         shape.suffix());
            return callee->outputs
                .emplace_back(
                    port,
                    module.wire(formatted("{0}_{1}", stem, port), shape.width))
                .second;
          }));
  }
  start = callee->start;
  done = callee->done;
  arguments = callee->arguments;
  for (const Holder &result : callee->results)
    answers.push_back(result.pieces);
}

void Call::reachOutside(const UnitUse &use) {
  const Link &link = use.unit->instances.at(use.instance);
  start = circuit.temporary(hintFor(call) + "_start", 1);
  done = circuit.response(link, "answered").bits(1);
  Circuit::Fields fields;
  for (auto [number, width] : llvm::enumerate(use.unit->operandBits)) {
    operands.push_back(
        circuit.temporary(formatted("{0}_a{1}", hintFor(call), number), width));
    fields.emplace_back(formatted("a{0}", number), Expr::of(operands.back()));
  }
  circuit.request(link, start, fields, describe(call));
  for (unsigned number = 0; number < call->getNumResults(); ++number)
    answers.push_back({circuit.response(link, formatted("y{0}", number))});
}

void Call::enter(Procedure &code) {
  if (start.isEmpty())
    return;
  code.comment("Begin " + describe(call));
  if (!arguments.empty())
    circuit.assign(code, arguments, call->getOperands());
  if (Site site(circuit, code); !operands.empty()) {
    Circuit::Fields fields = fieldsOf(call, site);
    for (auto [cell, field] :
         llvm::zip_equal(operands, ArrayRef(fields).take_back(operands.size())))
      code.assign(cell, field.second.bits(cell.width()));
  }
  code.assign(start, yes);
  code.assign(waiting, yes);
  code.assign(circuit.go, no);
}

void Call::resume(Procedure &code) {
  code.when(waiting & done, [&] {
    circuit.assign(code, results, answers);
    code.assign(waiting, no);
    code.assign(circuit.go, yes);
  });
}

StepPointer rtl::buildCall(Operation *call, Circuit &circuit) {
  return std::make_unique<Call>(call, circuit);
}

/// A callee's prefetches come after all that its caller asks for in that cycle.
static Net behindCaller(const Net &behind, Circuit &circuit) {
  return behind |
         netlist::concat(to_vector(llvm::reverse(circuit.prefetching)));
}

void rtl::connectCallees(Circuit &circuit) {
  Module &module = circuit.module;
  for (auto &[type, callee] : circuit.callees) {
    if (llvm::is_contained(type->inputs, "advance"))
      callee->inputs.emplace_back("advance", module.clockEnable);
    for (const Link *link : type->links) {
      Circuit::Fields fields;
      for (const auto &[name, width] : link->requests) {
        Net net = module.wire(callee->stem + "_" + link->signal(name), width);
        callee->outputs.emplace_back(link->signal(name), net);
        fields.emplace_back(
            name,
            Expr::of(name == "behind" ? behindCaller(net, circuit) : net));
      }
      circuit.request(*link,
                      fields.empty() ? no : fields.front().second.bits(1),
                      fields, "From " + type->name);
      for (const Field &field : link->responses)
        if (std::string signal = link->signal(field.name);
            llvm::is_contained(type->inputs, signal))
          callee->inputs.emplace_back(signal,
                                      module.signal(signal, field.width));
    }
    module.instantiate(
        {type->name, "u_" + callee->stem, callee->inputs, callee->outputs});
    circuit.instanceBits += type->bits;
  }
}
