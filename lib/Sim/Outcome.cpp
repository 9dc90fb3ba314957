//===- Outcome.cpp - Compares and prints what runs leave behind -----------===//

#include "Sim/Outcome.h"

#include "llvm/ADT/StringExtras.h"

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

/// The elements of a memref of memrefs. One that was never stored has no view.
static Data memRefsIn(const View &view) {
  Data held;
  view.forEachAddress([&](int64_t address) {
    held.push_back({.view = view.buffer->held.lookup(address)});
  });
  return held;
}

static Type scalarType(const Datum &datum, Type type) {
  return datum.view ? datum.view->element : type;
}

namespace {
/// Holds the values of the timed run against those of the reference.
class Comparison {
public:
  /// Says that two values are the same argument or global of the two runs.
  void pair(const Datum &timed, const Datum &expected) {
    if (timed.view && expected.view)
      areSameMemRef(timed, expected);
  }
  LogicalResult compareCall(Call &timed, const Call &reference);
  LogicalResult compareDatum(Location place, const Twine &what, Type type,
                             const Datum &timed, const Datum &expected);

private:
  bool areSameMemRef(const Datum &timed, const Datum &expected);
  LogicalResult compareHeld(Location place, const Twine &what,
                            const View &timed, const View &expected);

  /// Each run has buffers of its own. These are the ones that correspond, in
  /// both directions.
  DenseMap<const Buffer *, const Buffer *> partners;
};
} // namespace

static InFlightDiagnostic differs(Location place, const Twine &what) {
  return emitError(place) << what << " differs from the run in program order";
}

/// Equal contents are not enough, since a later store would tell them apart.
bool Comparison::areSameMemRef(const Datum &timed, const Datum &expected) {
  if (!timed.view || !expected.view)
    return !timed.view && !expected.view;
  const View &a = *timed.view, &b = *expected.view;
  auto links = [&](const View &from, const View &to) {
    return partners.try_emplace(from.buffer.get(), to.buffer.get())
               .first->second == to.buffer.get();
  };
  return links(a, b) && links(b, a) &&
         std::tie(a.byteShift, a.offset, a.sizes, a.strides) ==
             std::tie(b.byteShift, b.offset, b.sizes, b.strides);
}

LogicalResult Comparison::compareHeld(Location place, const Twine &what,
                                      const View &timed, const View &expected) {
  if (timed.sizes != expected.sizes)
    return differs(place, what) << " in its shape";
  size_t index = 0;
  for (auto [got, wanted] : llvm::zip(memRefsIn(timed), memRefsIn(expected))) {
    if (!areSameMemRef(got, wanted))
      return differs(place, what)
             << " at element " << index << ": it holds another memref";
    if (got.view &&
        failed(compareDatum(place, "element " + Twine(index) + " of " + what,
                            nullptr, got, wanted)))
      return failure();
    ++index;
  }
  return success();
}

LogicalResult Comparison::compareDatum(Location place, const Twine &what,
                                       Type type, const Datum &timed,
                                       const Datum &expected) {
  if (!timed.view != !expected.view)
    return differs(place, what);
  if (timed.view && timed.view->holdsMemRefs())
    return compareHeld(place, what, *timed.view, *expected.view);
  SmallVector<APInt> got = elementsOf(timed), wanted = elementsOf(expected);
  auto [wrong, right] = std::ranges::mismatch(got, wanted);
  if (wrong == got.end() && right == wanted.end())
    return success();
  InFlightDiagnostic error = differs(place, what);
  if (timed.view)
    error << " at element " << wrong - got.begin();
  if (wrong != got.end() && right != wanted.end())
    error << ": " << formatScalar(*wrong, scalarType(timed, type))
          << " instead of " << formatScalar(*right, scalarType(timed, type));
  return error;
}

LogicalResult Comparison::compareCall(Call &timed, const Call &reference) {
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
  Comparison comparison;
  for (auto [got, wanted] : llvm::zip_equal(timed.calls, reference.calls))
    for (auto [own, other] : zip_equal(got.arguments, wanted.arguments))
      comparison.pair(own, other);
  for (const auto &[global, datum] : reference.machine.globals)
    comparison.pair(timed.machine.globals.lookup(global), datum);

  for (auto [index, got, wanted] :
       llvm::enumerate(timed.calls, reference.calls)) {
    if (failed(comparison.compareCall(got, wanted)))
      return failure();
    if (timed.machine.worlds[index].trace !=
        reference.machine.worlds[index].trace)
      return emitError(got.function.getLoc())
             << "the side effects differ from those of the run in program "
                "order";
  }
  for (const auto &[global, datum] : reference.machine.globals)
    if (failed(comparison.compareDatum(
            global->getLoc(),
            "the global '" + SymbolTable::getSymbolName(global).strref() + "'",
            nullptr, timed.machine.globals.lookup(global), datum)))
      return failure();
  return success();
}

static void printMemRef(const View &view, raw_ostream &os) {
  llvm::ListSeparator comma;
  os << '[';
  view.forEachAddress([&](int64_t address) {
    os << comma;
    if (!view.holdsMemRefs())
      os << formatScalar(view.read(address), view.element);
    else if (std::shared_ptr<const View> held =
                 view.buffer->held.lookup(address))
      printMemRef(*held, os);
    else
      os << "unset";
  });
  os << ']';
}

static void printDatum(const Twine &what, const Datum &datum, Type type,
                       raw_ostream &os) {
  os << "  " << what << " = ";
  if (datum.view)
    printMemRef(*datum.view, os);
  else
    os << formatScalar(datum.bits, type);
  os << '\n';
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
