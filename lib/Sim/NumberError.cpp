//===- NumberError.cpp - How far logarithmic results are off --------------===//

#include "Sim/NumberError.h"

#include "llvm/Support/Format.h"

#include <cmath>

using namespace mlir;
using namespace takt;
using namespace takt::sim;

namespace {
/// The errors of the scalars in one result, argument or global.
struct ErrorTally {
  void addScalar(const APInt &got, const APInt &expected, Type type);
  void add(const Datum &got, const Datum &expected, Type type);
  void print(const Twine &what, raw_ostream &os) const;

  Numbers own, reference;
  int64_t numMeasured = 0;
  double largest = 0, sumOfSquares = 0;
  /// Values that differ and have no relative error, such as integers.
  int64_t numOthers = 0;
};
} // namespace

static double doubleOf(APFloat value) {
  bool losesInfo = false;
  value.convert(APFloat::IEEEdouble(), APFloat::rmNearestTiesToEven,
                &losesInfo);
  return value.convertToDouble();
}

void ErrorTally::addScalar(const APInt &got, const APInt &expected, Type type) {
  if (!isa<FloatType>(type)) {
    numOthers += got != expected;
    return;
  }
  double x = doubleOf(floatOf(got, type, own));
  double y = doubleOf(floatOf(expected, type, reference));
  double error =
      x == y || (std::isnan(x) && std::isnan(y)) ? 0 : std::abs((x - y) / y);
  if (!std::isfinite(error)) {
    ++numOthers;
    return;
  }
  ++numMeasured;
  largest = std::max(largest, error);
  sumOfSquares += error * error;
}

void ErrorTally::add(const Datum &got, const Datum &expected, Type type) {
  if (!got.view || !expected.view)
    return addScalar(got.bits, expected.bits, type);
  std::vector<APInt> wanted;
  expected.view->forEachScalar([&](const View &view, int64_t address) {
    wanted.push_back(view.read(address));
  });
  size_t next = 0;
  got.view->forEachScalar([&](const View &view, int64_t address) {
    if (next < wanted.size())
      addScalar(view.read(address), wanted[next++], view.element);
    else
      ++numOthers;
  });
  numOthers += int64_t(wanted.size() - next);
}

void ErrorTally::print(const Twine &what, raw_ostream &os) const {
  if (numMeasured + numOthers == 0)
    return;
  (os << "    ").write_escaped(what.str()) << ": ";
  if (numMeasured == 1)
    os << llvm::format("%.2e", largest);
  if (numMeasured > 1)
    os << llvm::format("largest %.2e, rms %.2e", largest,
                       std::sqrt(sumOfSquares / double(numMeasured)))
       << " over " << numMeasured << " values";
  if (numOthers > 0)
    os << (numMeasured > 0 ? "; " : "") << numOthers
       << (numOthers == 1 ? " differs" : " differ")
       << " without a relative error";
  os << '\n';
}

static bool wasWritten(const Datum &datum) {
  bool found = false;
  if (datum.view)
    datum.view->forEachReachable(
        [&](const View &view) { found |= view.buffer->isWritten; });
  return found;
}

void sim::printNumberErrors(Run &run, Run &reference, raw_ostream &os) {
  const ErrorTally blank = {run.machine.numbers(), reference.machine.numbers()};
  auto printMemory = [&](const Twine &what, const Datum &got,
                         const Datum &expected) {
    if (!got.view || !(wasWritten(got) || wasWritten(expected)))
      return;
    ErrorTally tally = blank;
    tally.add(got, expected, nullptr);
    tally.print(what, os);
  };
  for (auto [got, expected] : llvm::zip_equal(run.calls, reference.calls)) {
    std::string lead =
        run.calls.size() > 1 ? "@" + got.function.getName().str() + " " : "";
    for (auto [number, type] : enumerate(got.function.getResultTypes())) {
      ErrorTally tally = blank;
      for (size_t at = number;
           at < std::min(got.results.size(), expected.results.size());
           at += got.function.getNumResults())
        tally.add(got.results[at], expected.results[at], type);
      tally.print(lead + "result " + Twine(number), os);
    }
    for (auto [number, own, other] :
         enumerate(got.arguments, expected.arguments))
      printMemory(lead + "argument " + Twine(number), own, other);
  }
  for (const auto &[global, expected] : reference.machine.globals)
    printMemory("@" + SymbolTable::getSymbolName(global).strref(),
                run.machine.globals.lookup(global), expected);
}
