//===- Scoreboard.cpp - Compares Verilator with the simulator -------------===//

#include "Cosim/Bench.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::rtl;
using namespace takt::sim;

namespace {
/// Checks one run.
class Scoreboard {
public:
  Scoreboard(const Bench &bench, size_t run, StringRef report);
  LogicalResult compareAll(std::optional<ExpectedTime> time, raw_ostream &os);

private:
  APInt numberIn(const Twine &line, size_t place, unsigned width = 64) const;
  InFlightDiagnostic differs(Location where, const Twine &what) const;
  LogicalResult reportStop() const;
  void explainOperands(const Request &request, InFlightDiagnostic &error) const;
  LogicalResult compareElements(Location where, const Twine &what,
                                const Array &array, const View &view,
                                int64_t copy = 0);
  LogicalResult compareResult(unsigned number);
  LogicalResult compareMemory();

  const Bench &bench;
  size_t run;
  const Run &expected = bench.recording.after(run);
  const Call &call = expected.calls.front();
  FunctionOpInterface function = call.function;
  /// The numbers of each line, by its name.
  llvm::StringMap<SmallVector<StringRef, 0>> lines;
  /// The name of the first line that tells why the bench stopped the run.
  StringRef stop;
  int64_t numCompared = 0, numUndefined = 0;
};
} // namespace

Scoreboard::Scoreboard(const Bench &bench, size_t run, StringRef report)
    : bench(bench), run(run) {
  for (StringRef line : llvm::split(report, '\n')) {
    auto [name, numbers] = line.trim().split(' ');
    if (auto [entry, isNew] = lines.try_emplace(name); isNew)
      numbers.split(entry->second, ' ');
    if (stop.empty() && name != "cycles" && !name.contains('.'))
      stop = name;
  }
}

APInt Scoreboard::numberIn(const Twine &line, size_t place,
                           unsigned width) const {
  APInt number;
  auto entry = lines.find(line.str());
  if (entry == lines.end() || place >= entry->second.size() ||
      entry->second[place].getAsInteger(16, number))
    return {width, 0};
  return number.zextOrTrunc(width);
}

InFlightDiagnostic Scoreboard::differs(Location where,
                                       const Twine &what) const {
  InFlightDiagnostic error = emitError(where)
                             << "in " << bench.settings.simulatorName() << ", ";
  if (bench.settings.inputs.runs > 1)
    error << "run " << run + 1 << ": ";
  error << what;
  if (Operation *open = bench.recording.openDecision)
    error.attachNote(open->getLoc())
        << "the cause may be that the program is "
           "steered here by a value that it leaves open";
  return error;
}

/// With the bits too where the digits do not show the difference.
static std::string contrast(const APInt &got, const APInt &wanted, Type type,
                            const Bench &bench) {
  Numbers numbers = bench.recording.end.machine.numbers();
  std::string own = formatScalar(got, type, numbers),
              other = formatScalar(wanted, type, numbers);
  if (own == other)
    return netlist::literal(got) + " instead of " + netlist::literal(wanted);
  return own + " instead of " + other;
}

void Scoreboard::explainOperands(const Request &request,
                                 InFlightDiagnostic &error) const {
  ArrayRef<unsigned> widths =
      bench.design.uses.at(request.op).unit->operandBits;
  APInt all = numberIn(stop, 2, llvm::sum_of(widths));
  for (auto [number, operand] : enumerate(request.operands)) {
    APInt got = all.trunc(operand.bits.getBitWidth());
    all.lshrInPlace(widths[number]);
    if (!operand.view && operand.uncertainty.kind != Uncertainty::Undefined &&
        got != operand.bits) {
      error << "gets another operand " << number << ": "
            << contrast(got, operand.bits,
                        request.op->getOperand(number).getType(), bench);
      return;
    }
  }
  error << "gets another memref";
}

LogicalResult Scoreboard::reportStop() const {
  size_t number = numberIn(stop, 0).getZExtValue();
  std::string when =
      "cycle " + std::to_string(numberIn(stop, 1).getSExtValue()) + ": ";
  if (stop == "assertion")
    return differs(bench.assertions[number].first,
                   when + bench.assertions[number].second);
  const Request &request = bench.recording.requests[number];
  InFlightDiagnostic error =
      differs(request.op->getLoc(), when + "'" + effectName(request.op) + "' ");
  if (stop == "operands")
    explainOperands(request, error);
  else if (stop == "early")
    error << "comes before a side effect that it must follow";
  else if (stop == "contents")
    error << "finds other values in its memref than in program order";
  else
    error << "has not been asked for, but the design has ended";
  return error;
}

LogicalResult Scoreboard::compareElements(Location where, const Twine &what,
                                          const Array &array, const View &view,
                                          int64_t copy) {
  if (view.buffer->isConstant)
    return success();
  int64_t index = 0, numWrong = 0;
  std::string first;
  auto compare = [&](int64_t address, const Words &words) {
    Datum wanted = view.load(address);
    std::string line = "memory." + words.memory->name;
    APInt got(words.count * words.bitsEach, 0);
    for (unsigned beat = 0; beat < words.count; ++beat)
      got.insertBits(lines.contains(line)
                         ? numberIn(line, words.first + beat, words.bitsEach)
                     : words.memory->initial.contains(words.first + beat)
                         ? words.memory->initial.at(words.first + beat)
                               .zextOrTrunc(words.bitsEach)
                         : APInt(words.bitsEach, 0),
                     beat * words.bitsEach);
    // Only an `index` is stored in fewer bits than it has.
    got = got.sextOrTrunc(wanted.bits.getBitWidth());
    bool isOpen = wanted.uncertainty.kind == Uncertainty::Undefined;
    ++(isOpen ? numUndefined : numCompared);
    if (!isOpen && got != wanted.bits && numWrong++ == 0)
      first = formatted("element {0}: {1}", index,
                        contrast(got, wanted.bits, view.element, bench));
    ++index;
  };
  bench.memoryMap.forEachElement(array, view, compare, copy);
  if (numWrong == 0)
    return success();
  return differs(where, what) << " differs at " << first << " (" << numWrong
                              << " of " << index << " elements differ)";
}

LogicalResult Scoreboard::compareResult(unsigned number) {
  const Datum &wanted = call.results[number];
  std::string what = "result " + std::to_string(number);
  Location where = function.getLoc();
  if (wanted.uncertainty.kind == Uncertainty::Undefined) {
    ++numUndefined;
    return success();
  }
  std::optional<int64_t> named;
  for (const ValuePort &port : bench.design.results) {
    if (port.number != number)
      continue;
    APInt got = numberIn("port." + port.field.name, 0, port.field.width);
    if (port.piece == ValuePort::Piece::Array)
      named = got.getZExtValue();
    else if (APInt value = MemoryMap::valueOf(port, wanted); got != value)
      return differs(where, what)
             << " differs"
             << (wanted.view ? " in '" + port.field.name + "'" : "") << ": "
             << contrast(got, value,
                         wanted.view ? IndexType::get(where.getContext())
                                     : function.getResultTypes()[number],
                         bench);
  }
  if (!wanted.view) {
    ++numCompared;
    return success();
  }
  for (const Array &array : bench.design.arrays)
    if (int64_t copy = named.value_or(array.number) - array.number;
        bench.memoryMap.belongsTo(*wanted.view, array) && copy >= 0 &&
        copy < array.copies)
      return compareElements(where, what, array, *wanted.view, copy);
  return differs(where, what) << " is another memref";
}

LogicalResult Scoreboard::compareMemory() {
  bool agrees = true;
  for (const Array &array : bench.design.arrays) {
    const View *view = viewOf(array, expected);
    if (view && array.global)
      agrees &= succeeded(compareElements(
          array.global->getLoc(),
          "the global '" + SymbolTable::getSymbolName(array.global).strref() +
              "'",
          array, *view));
    else if (view)
      agrees &= succeeded(compareElements(
          function.getLoc(),
          "argument " + Twine(cast<BlockArgument>(array.origin).getArgNumber()),
          array, *view));
  }
  return success(agrees);
}

LogicalResult Scoreboard::compareAll(std::optional<ExpectedTime> time,
                                     raw_ostream &os) {
  if (!stop.empty())
    return reportStop();
  if (!lines.contains("cycles"))
    return differs(function.getLoc(), "the run ended without a report");
  bool agrees = true;
  for (unsigned number = 0; number < call.results.size(); ++number)
    agrees &= succeeded(compareResult(number));
  agrees &= succeeded(compareMemory());
  Time cycles = numberIn("cycles", 0).getSExtValue();
  Time wait = time ? time->wait : 0,
       wanted = time ? wait + time->cycles : std::max<Time>(cycles, 1);
  if (bench.settings.lateAnswers > 0 ? cycles < wanted : cycles != wanted)
    return differs(function.getLoc(), "the run takes ")
           << cycles << " cycles instead of " << wanted;
  if (!agrees)
    return failure();
  if (run == 0)
    os << "  " << bench.settings.simulatorName() << " agrees with the "
       << (time ? "simulator" : "run in program order");
  else
    os << "  run " << run + 1 << " agrees too";
  os << ": " << cycles << " cycles, " << numCompared << " values\n";
  if (wait > 0)
    os << "  its start waited for the regions in " << wait
       << " of those cycles\n";
  if (cycles > wanted)
    os << "  late answers cost " << cycles - wanted << " of those cycles\n";
  if (numUndefined > 0)
    os << "  values that the program leaves undefined (" << numUndefined
       << ") were not compared\n";
  return success();
}

LogicalResult cosim::checkOutcome(const Bench &bench, StringRef outcome,
                                  ArrayRef<ExpectedTime> times,
                                  raw_ostream &os) {
  constexpr StringLiteral endOfRun = "run.end\n";
  for (size_t run = 0, runs = bench.settings.inputs.runs; run < runs; ++run) {
    // The bench may still find a fault after the last report.
    StringRef report = outcome;
    if (run + 1 < runs)
      std::tie(report, outcome) = outcome.split(endOfRun);
    if (failed(Scoreboard(bench, run, report)
                   .compareAll(times.empty() ? std::nullopt
                                             : std::optional(times[run]),
                               os)))
      return failure();
  }
  return success();
}
