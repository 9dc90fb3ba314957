//===- Issues.cpp - Wires operations to their units -----------------------===//

#include "Dialect/ProgramSchedule.h"
#include "Evaluate/Evaluate.h"
#include "RTL/Counter.h"
#include "RTL/Operators.h"
#include "RTL/UserModules.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// What lies outside reaches an array by a way of its own, so that must lie
/// outside too.
static Expr passMemRef(Value memref, Site &site) {
  for (Array *array : site.circuit.arraysOf(memref))
    array->makeExternal();
  Descriptor view = site.memref(memref);
  return view.array.times(int64_t(1) << extentBits) +
         site.wrap(view.offset, extentBits, false);
}

Circuit::Fields rtl::fieldsOf(Operation *op, Site &site) {
  const Plan &plan = site.circuit.plan;
  Circuit::Fields fields = {{"op", plan.design.uses.at(op).kind},
                            {"predicate", predicateOf(op)},
                            {"cycles", plan.target.timingOf(op).latency}};
  for (auto [number, operand] : llvm::enumerate(op->getOperands())) {
    unsigned width = bitWidthOf(operand.getType());
    // The unit looks at the low bits only, so zeros above them save a sign.
    bool isNarrow = width < plan.design.uses.at(op).unit->operandBits[number];
    Expr value =
        width ? stepped(site.scalar(operand), site) : passMemRef(operand, site);
    fields.emplace_back(formatted("a{0}", number),
                        width && isNarrow ? site.wrap(value, width, false)
                                          : value);
  }
  return fields;
}

void rtl::buildIssue(Operation *op, Timeline &timeline, Circuit &circuit) {
  if (circuit.plan.refused.contains(op))
    return;
  Site site(circuit, &timeline, *OpSchedule::of(op).start);
  Time latency = circuit.plan.target.timingOf(op).latency;
  Results results;
  if (auto use = circuit.plan.design.uses.find(op);
      use != circuit.plan.design.uses.end()) {
    const Link &link = use->second.unit->instances.at(use->second.instance);
    circuit.request(link, timeline.enables(op, site), fieldsOf(op, site),
                    describe(op));
    for (auto [number, type] : enumerate(op->getResultTypes()))
      results.push_back(circuit.response(link, formatted("y{0}", number))
                            .bits(bitWidthOf(type)));
  } else {
    operators::Datapath datapath(circuit.module);
    datapath.isInlined = true;
    results = integerLogicOf(op)(
        llvm::map_to_vector(op->getOperands(),
                            [&](Value operand) { return site.bits(operand); }),
        datapath);
  }
  for (auto [result, net] : zip_equal(op->getResults(), results)) {
    std::string hint = hintFor(op);
    Tap tap = timeline.keep(
        {hint, Expr::of(circuit.module.wire(hint, net, describe(op))),
         net.width(), site.time + latency, latency == 0,
         latency ? net : Net()});
    circuit.readers[result] = [tap](Site &user) { return Pieces{tap(user)}; };
  }
}
