//===- Outcome.cpp - Compares and prints what runs leave behind -----------===//

#include "Sim/Outcome.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

static SmallVector<APInt> elementsOf(const Datum &datum) {
  if (!datum.view)
    return {datum.bits};
  SmallVector<APInt> elements;
  datum.view->forEachAddress(
      [&](int64_t address) { elements.push_back(datum.view->read(address)); });
  return elements;
}

static Type scalarType(const Datum &datum, Type type) {
  return datum.view ? datum.view->element : type;
}

static LogicalResult compareDatum(Location place, const Twine &what, Type type,
                                  const Datum &timed, const Datum &expected) {
  SmallVector<APInt> got = elementsOf(timed), wanted = elementsOf(expected);
  auto [wrong, right] = std::ranges::mismatch(got, wanted);
  if (wrong == got.end() && right == wanted.end())
    return success();
  InFlightDiagnostic error =
      emitError(place) << what << " differs from the run in program order";
  if (timed.view)
    error << " at element " << wrong - got.begin();
  if (wrong != got.end() && right != wanted.end())
    error << ": " << formatScalar(*wrong, scalarType(timed, type))
          << " instead of " << formatScalar(*right, scalarType(timed, type));
  return error;
}

static LogicalResult compareCall(Call &timed, const Call &reference) {
  Location place = timed.function.getLoc();
  ArrayRef<Type> types = timed.function.getResultTypes();
  for (auto [index, got, wanted] : enumerate(timed.results, reference.results))
    if (failed(compareDatum(place, "result " + Twine(index % types.size()),
                            types[index % types.size()], got, wanted)))
      return failure();
  for (auto [index, type] : enumerate(timed.function.getArgumentTypes()))
    if (failed(compareDatum(place, "argument " + Twine(index), type,
                            timed.arguments[index],
                            reference.arguments[index])))
      return failure();
  return success();
}

LogicalResult sim::compare(Run &timed, Run &reference) {
  for (auto [index, got, wanted] :
       llvm::enumerate(timed.calls, reference.calls)) {
    if (failed(compareCall(got, wanted)))
      return failure();
    if (timed.machine.worlds[index].trace !=
        reference.machine.worlds[index].trace)
      return emitError(got.function.getLoc())
             << "the side effects differ from those of the run in program "
                "order";
  }
  for (const auto &[global, datum] : reference.machine.globals)
    if (failed(compareDatum(
            global->getLoc(),
            "the global '" + SymbolTable::getSymbolName(global).strref() + "'",
            nullptr, timed.machine.globals.lookup(global), datum)))
      return failure();
  return success();
}

static void printDatum(const Twine &what, const Datum &datum, Type type,
                       raw_ostream &os) {
  os << "  " << what << " = " << (datum.view ? "[" : "");
  interleaveComma(elementsOf(datum), os, [&](const APInt &bits) {
    os << formatScalar(bits, scalarType(datum, type));
  });
  os << (datum.view ? "]\n" : "\n");
}

void sim::print(const Call &call, bool memoryToo, raw_ostream &os) {
  FunctionOpInterface function = call.function;
  for (auto [index, type, datum] :
       enumerate(function.getArgumentTypes(), call.arguments))
    if (memoryToo || !datum.view)
      printDatum("argument " + Twine(index), datum, type, os);
  for (auto [index, type, datum] :
       enumerate(function.getResultTypes(),
                 ArrayRef(call.results).take_back(function.getNumResults())))
    printDatum("result " + Twine(index), datum, type, os);
}
