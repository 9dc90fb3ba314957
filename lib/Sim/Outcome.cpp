//===- Outcome.cpp - Compares and prints what runs leave behind -----------===//

#include "Sim/Outcome.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

static std::vector<int64_t> addressesOf(const View &view) {
  std::vector<int64_t> addresses;
  view.forEachAddress([&](int64_t address) { addresses.push_back(address); });
  return addresses;
}

/// The elements of a memref of memrefs. One that was never stored has no view.
static Data memRefsIn(const View &view) {
  Data held;
  view.forEachAddress([&](int64_t address) {
    held.push_back({.view = view.buffer->held.lookup(address)});
  });
  return held;
}

namespace {
/// Holds the values of one run against those of a reference.
class Comparison {
public:
  /// With a tolerance, the reference is a run of the original program.
  Comparison(Tolerance *tolerance, Numbers numbers)
      : tolerance(tolerance), numbers(numbers) {}
  LogicalResult compareRuns(Run &run, Run &reference,
                            ArrayRef<GlobalPair> globals);

private:
  /// Says that two values are the same argument or global of the two runs.
  void pair(const Datum &timed, const Datum &expected) {
    if (timed.view && expected.view)
      areSameMemRef(timed, expected);
  }
  InFlightDiagnostic differs(Location place, const Twine &what) const;
  bool areSameMemRef(const Datum &timed, const Datum &expected);
  std::optional<std::string> findDifference(const Datum &got,
                                            const Datum &expected, Type type);
  LogicalResult compareCall(Call &timed, const Call &reference);
  LogicalResult compareDatum(Location place, const Twine &what, Type type,
                             const Datum &timed, const Datum &expected);
  LogicalResult compareHeld(Location place, const Twine &what,
                            const View &timed, const View &expected);

  Tolerance *tolerance;
  Numbers numbers;
  /// Each run has buffers of its own. These are the ones that correspond, in
  /// both directions.
  DenseMap<const Buffer *, const Buffer *> partners;
};
} // namespace

InFlightDiagnostic Comparison::differs(Location place,
                                       const Twine &what) const {
  InFlightDiagnostic error = emitError(place)
                             << what << " differs from "
                             << (tolerance ? "the original"
                                           : "the run in program order");
  if (tolerance && tolerance->openDecision)
    error.attachNote(tolerance->openDecision->getLoc())
        << "the cause may be that the original is steered here by a value that "
           "it leaves open";
  return error;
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

std::optional<std::string>
Comparison::findDifference(const Datum &got, const Datum &expected, Type type) {
  if (tolerance ? tolerance->accepts(got, expected, type)
                : got.bits == expected.bits)
    return std::nullopt;
  if (tolerance)
    return tolerance->explain(got, expected, type);
  return formatScalar(got.bits, type, numbers) + " instead of " +
         formatScalar(expected.bits, type, numbers);
}

LogicalResult Comparison::compareDatum(Location place, const Twine &what,
                                       Type type, const Datum &timed,
                                       const Datum &expected) {
  if (!timed.view != !expected.view)
    return differs(place, what);
  if (!timed.view) {
    if (std::optional<std::string> how = findDifference(timed, expected, type))
      return differs(place, what) << ": " << *how;
    return success();
  }
  const View &got = *timed.view, &wanted = *expected.view;
  if (got.sizes != wanted.sizes || got.element != wanted.element)
    return differs(place, what) << " in its shape";
  if (got.holdsMemRefs())
    return compareHeld(place, what, got, wanted);
  for (auto [index, own, other] :
       llvm::enumerate(addressesOf(got), addressesOf(wanted)))
    if (std::optional<std::string> how =
            findDifference(got.load(own), wanted.load(other), got.element))
      return differs(place, what) << " at element " << index << ": " << *how;
  return success();
}

LogicalResult Comparison::compareCall(Call &timed, const Call &reference) {
  Location place = timed.function.getLoc();
  ArrayRef<Type> types = timed.function.getResultTypes();
  for (auto [index, got, wanted] :
       enumerate(timed.results, reference.results)) {
    std::string what = "result " + std::to_string(index % types.size());
    if (failed(compareDatum(place, what, types[index % types.size()], got,
                            wanted)))
      return failure();
    if (tolerance && !areSameMemRef(got, wanted))
      return differs(place, what) << ": it is another memref";
  }
  for (auto [index, type] : enumerate(timed.function.getArgumentTypes()))
    if (failed(compareDatum(place, "argument " + Twine(index), type,
                            timed.arguments[index],
                            reference.arguments[index])))
      return failure();
  return success();
}

LogicalResult Comparison::compareRuns(Run &run, Run &reference,
                                      ArrayRef<GlobalPair> globals) {
  for (auto [got, wanted] : llvm::zip_equal(run.calls, reference.calls))
    for (auto [own, other] : zip_equal(got.arguments, wanted.arguments))
      pair(own, other);
  for (const GlobalPair &global : globals)
    pair(global.got, global.expected);

  for (auto [index, got, wanted] :
       llvm::enumerate(run.calls, reference.calls)) {
    if (failed(compareCall(got, wanted)))
      return failure();
    // A traced run has checked each side effect as it came.
    if (!tolerance && run.machine.worlds[index].trace !=
                          reference.machine.worlds[index].trace)
      return emitError(got.function.getLoc())
             << "the side effects differ from those of the run in program "
                "order";
  }
  for (const auto &[global, got, expected] : globals)
    if (failed(compareDatum(
            global->getLoc(),
            "the global '" + SymbolTable::getSymbolName(global).strref() + "'",
            nullptr, got, expected)))
      return failure();
  return success();
}

LogicalResult sim::compare(Run &timed, Run &reference) {
  std::vector<GlobalPair> globals;
  for (const auto &[global, datum] : reference.machine.globals)
    globals.push_back({global, timed.machine.globals.lookup(global), datum});
  return Comparison(nullptr, timed.machine.numbers())
      .compareRuns(timed, reference, globals);
}

LogicalResult sim::compareWithOriginal(Run &rewritten, Run &original,
                                       ArrayRef<GlobalPair> globals,
                                       Tolerance &tolerance) {
  return Comparison(&tolerance, tolerance.numbers)
      .compareRuns(rewritten, original, globals);
}

static void printMemRef(const View &view, Numbers numbers, raw_ostream &os) {
  llvm::ListSeparator comma;
  os << '[';
  view.forEachAddress([&](int64_t address) {
    os << comma;
    if (!view.holdsMemRefs())
      os << formatScalar(view.read(address), view.element, numbers);
    else if (std::shared_ptr<const View> held =
                 view.buffer->held.lookup(address))
      printMemRef(*held, numbers, os);
    else
      os << "unset";
  });
  os << ']';
}

static void printDatum(const Twine &what, const Datum &datum, Type type,
                       Numbers numbers, raw_ostream &os) {
  os << "  " << what << " = ";
  if (datum.view)
    printMemRef(*datum.view, numbers, os);
  else
    os << formatScalar(datum.bits, type, numbers);
  os << '\n';
}

void sim::print(const Call &call, bool memoryToo, Numbers numbers,
                raw_ostream &os) {
  FunctionOpInterface function = call.function;
  for (auto [index, type, datum] :
       enumerate(function.getArgumentTypes(), call.arguments))
    if (memoryToo || !datum.view)
      printDatum("argument " + Twine(index), datum, type, numbers, os);
  for (auto [index, type, datum] :
       enumerate(function.getResultTypes(),
                 ArrayRef(call.results).take_back(function.getNumResults())))
    printDatum("result " + Twine(index), datum, type, numbers, os);
}
