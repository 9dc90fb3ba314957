//===- Simulator.cpp - Runs functions, and compares the runs --------------===//

#include "Sim/Simulator.h"

#include "Dialect/Attributes.h"
#include "Model/Spelling.h"
#include "Sim/TimedRun.h"
#include "takt/Formats/Formats.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

namespace {
/// The inputs of a run and all that it leaves behind.
struct Run {
  Run(const Profile &profile, const SimOptions &options)
      : machine(profile, options) {}

  Machine machine;
  Data arguments, results;
};

class FunctionSimulator {
public:
  FunctionSimulator(FunctionOpInterface function, const Target &target,
                    const SimOptions &options)
      : function(function), target(target), options(options) {}

  LogicalResult simulate(raw_ostream &os);

private:
  LogicalResult runReference();
  LogicalResult compare(const Run &timed, Time cycles);
  LogicalResult compare(const Twine &what, Type type, const Datum &timed,
                        const Datum &expected);
  void print(const Run &timed, Time cycles, raw_ostream &os);

  FunctionOpInterface function;
  const Target &target;
  const SimOptions &options;
  Profile profile = {};
  std::optional<Run> reference;
};
} // namespace

static InFlightDiagnostic report(const Fault &fault, const Twine &lead) {
  InFlightDiagnostic error = emitError(fault.op->getLoc())
                             << lead << fault.message;
  if (fault.other)
    error.attachNote(fault.other->getLoc()) << "the other operation is here";
  return error;
}

static bool needsPositiveFloats(Operation *root) {
  return root
      ->walk([](Operation *op) {
        StringRef name = meaningName(op);
        bool hasDomain = name.consume_front("math.") &&
                         (name.ends_with("sqrt") || name.starts_with("log") ||
                          name == "powf");
        return hasDomain ? WalkResult::interrupt() : WalkResult::advance();
      })
      .wasInterrupted();
}

/// Tries smaller and smaller inputs until the program itself is defined.
LogicalResult FunctionSimulator::runReference() {
  constexpr unsigned mostEndless = 2;
  bool negativeFloats = !needsPositiveFloats(function->getParentOp());
  std::optional<Fault> first;
  unsigned endless = 0;
  for (const Profile &candidate : Profile::all()) {
    profile = candidate;
    profile.negativeFloats = negativeFloats;
    Run &run = reference.emplace(profile, options);
    FailureOr<Data> data = makeArguments(function, profile, options);
    if (failed(data))
      return failure();
    run.arguments = *data;
    data = Interpreter(run.machine).call(function, run.arguments);
    if (succeeded(data)) {
      run.results = *data;
      return success();
    }
    first = first.value_or(*run.machine.fault);
    if (run.machine.ranTooLong() && ++endless == mostEndless)
      break;
  }
  InFlightDiagnostic error = report(*first, "in the program's own order: ");
  error.attachNote(function.getLoc())
      << "no inputs that were tried avoid this; give some with --arg and "
         "--shape";
  return error;
}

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

LogicalResult FunctionSimulator::compare(const Twine &what, Type type,
                                         const Datum &timed,
                                         const Datum &expected) {
  SmallVector<APInt> got = elementsOf(timed), wanted = elementsOf(expected);
  auto [wrong, right] = std::ranges::mismatch(got, wanted);
  if (wrong == got.end() && right == wanted.end())
    return success();
  InFlightDiagnostic error = emitError(function.getLoc())
                             << what
                             << " differs from the run in program order";
  if (timed.view)
    error << " at element " << wrong - got.begin();
  if (wrong != got.end() && right != wanted.end())
    error << ": " << formatScalar(*wrong, scalarType(timed, type))
          << " instead of " << formatScalar(*right, scalarType(timed, type));
  return error;
}

LogicalResult FunctionSimulator::compare(const Run &timed, Time cycles) {
  for (auto [index, type] : enumerate(function.getResultTypes()))
    if (failed(compare("result " + Twine(index), type, timed.results[index],
                       reference->results[index])))
      return failure();
  for (auto [index, type] : enumerate(function.getArgumentTypes()))
    if (failed(compare("argument " + Twine(index), type, timed.arguments[index],
                       reference->arguments[index])))
      return failure();
  for (const auto &[global, datum] : reference->machine.globals)
    if (failed(compare("the global '" +
                           SymbolTable::getSymbolName(global).strref() + "'",
                       nullptr, timed.machine.globals.lookup(global), datum)))
      return failure();
  if (timed.machine.trace != reference->machine.trace)
    return emitError(function.getLoc())
           << "the side effects differ from those of the run in program order";
  if (std::optional<Time> stated = getNumber(function, attr::cycles);
      stated && stated != cycles)
    return emitError(function.getLoc())
           << "the run takes " << cycles << " cycles, but 'takt.cycles' is "
           << *stated;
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

void FunctionSimulator::print(const Run &timed, Time cycles, raw_ostream &os) {
  os << '@';
  os.write_escaped(function.getName()) << ": " << cycles << " cycles\n";
  for (auto [index, type] : enumerate(function.getArgumentTypes()))
    if (options.printMemory || !timed.arguments[index].view)
      printDatum("argument " + Twine(index), timed.arguments[index], type, os);
  for (auto [index, type] : enumerate(function.getResultTypes()))
    printDatum("result " + Twine(index), timed.results[index], type, os);
  if (options.check)
    os << "  check passed: results and memory match the run in program order\n";
}

LogicalResult FunctionSimulator::simulate(raw_ostream &os) {
  if (!function->hasAttr(attr::length))
    return emitError(function.getLoc())
           << "'" << function.getName()
           << "' is not scheduled; run --takt-hls first";
  if (failed(runReference()))
    return failure();
  // Predicated work on both sides of a branch must not count against this run.
  SimOptions unlimited = options;
  unlimited.mostOperations =
      std::min(options.mostOperations, INT64_MAX / 16) * 16;
  Run timed(profile, unlimited);
  timed.arguments = *makeArguments(function, profile, options);
  Waveform waveform;
  TimedRun run(target, timed.machine,
               options.waveformPath.empty() ? nullptr : &waveform);
  if (std::optional<StringRef> unit = getString(function, attr::loaded))
    run.hardware.preload(*unit);
  FailureOr<Data> results = run.call(function, timed.arguments);

  // The waveform up to a fault is the one that people need most.
  if (!options.waveformPath.empty())
    if (llvm::Error error =
            writeFile(options.waveformPath, [&](raw_ostream &file) {
              waveform.write(function.getName(), run.now, file);
            }))
      return emitError(function.getLoc()) << toString(std::move(error));
  if (failed(results))
    return report(*timed.machine.fault, "cycle " + Twine(run.now) + ": ");
  timed.results = *results;
  if (options.check && failed(compare(timed, run.now)))
    return failure();
  print(timed, run.now, os);
  return success();
}

static FailureOr<SmallVector<FunctionOpInterface>>
chooseFunctions(ModuleOp module, const SimOptions &options) {
  SmallVector<FunctionOpInterface> chosen;
  SmallVector<StringRef> names;
  DenseSet<StringRef> called;
  module.walk([&](CallOpInterface call) {
    called.insert(
        cast<SymbolRefAttr>(call.getCallableForCallee()).getLeafReference());
  });
  module.walk([&](FunctionOpInterface function) {
    if (function.isExternal())
      return;
    names.push_back(function.getName());
    if (options.function.empty() ? !called.contains(function.getName())
                                 : function.getName() == options.function)
      chosen.push_back(function);
  });
  if (chosen.empty())
    return emitError(module.getLoc())
           << (options.function.empty()
                   ? "there is no function to simulate"
                   : unknownName("function", options.function, names));
  if (chosen.size() > 1 && !(options.values.empty() && options.shapes.empty() &&
                             options.waveformPath.empty()))
    return emitError(module.getLoc()) << "--arg, --shape and --vcd need one "
                                         "function; choose it with --function";
  return chosen;
}

LogicalResult takt::simulate(ModuleOp module, const SimOptions &options,
                             raw_ostream &os) {
  FailureOr<Target> target = Target::ofLowered(module);
  if (failed(target))
    return failure();
  FailureOr<SmallVector<FunctionOpInterface>> functions =
      chooseFunctions(module, options);
  if (failed(functions))
    return failure();
  bool passed = true;
  for (FunctionOpInterface function : *functions)
    passed &=
        succeeded(FunctionSimulator(function, *target, options).simulate(os));
  return success(passed);
}
