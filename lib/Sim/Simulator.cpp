//===- Simulator.cpp - Runs functions, and compares the runs --------------===//

#include "Sim/Simulator.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Model/Spelling.h"
#include "Sim/Outcome.h"
#include "Sim/TimedRun.h"
#include "takt/Formats/Formats.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

namespace {
/// Runs one function, or all streams together.
class Simulation {
public:
  Simulation(ArrayRef<FunctionOpInterface> functions, const Target &target,
             const SimOptions &options)
      : functions(functions), first(functions.front()), target(target),
        options(options) {}
  LogicalResult run(raw_ostream &os);

private:
  LogicalResult measureStreams();
  LogicalResult prepare(Run &run) const;
  std::vector<Activations> activate(Run &run) const;
  LogicalResult runInOrder(Run &run) const;
  LogicalResult runReference();
  FailureOr<Time> runTimed(Run &run) const;

  ArrayRef<FunctionOpInterface> functions;
  FunctionOpInterface first;
  const Target &target;
  const SimOptions &options;
  Profile profile = {};
  std::optional<Run> reference;
  /// Streams start again and again until this cycle.
  Time streamsEnd = 0;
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

/// Finds how long streams must run. Once the longest has finished its first
/// activation, all overlaps repeat with the hyperperiod. Periods divide one
/// another, so that is the longest period.
LogicalResult Simulation::measureStreams() {
  Time hyperperiod = 0, longest = 0;
  for (FunctionOpInterface function : functions) {
    if (!function->hasAttr(attr::length))
      return emitError(function.getLoc())
             << "'" << function.getName()
             << "' is not scheduled; run --takt-hls first";
    raiseTo(hyperperiod, getNumber(function, attr::period).value_or(0));
    raiseTo(longest,
            std::min(*getNumber(function, attr::length), limits::total));
  }
  streamsEnd = longest + hyperperiod;
  return success();
}

LogicalResult Simulation::prepare(Run &run) const {
  for (auto [index, stream] : enumerate(functions)) {
    FunctionOpInterface function = stream;
    SimOptions own = options;
    own.seed += index;
    if (functions.size() > 1 && function.getName() != options.function) {
      own.values.clear();
      own.shapes.clear();
    }
    FailureOr<Data> arguments = makeArguments(function, profile, own);
    if (failed(arguments))
      return failure();
    for (const Datum &argument : *arguments)
      if (isStream(function) && argument.view)
        // Only a bank that the user named is shared with other streams.
        argument.view->forEachReachable([&](const View &view) {
          if (!StringRef(view.buffer->bank).starts_with("bank "))
            view.buffer->bank.insert(0, function.getName().str() + ".");
        });
    run.calls.push_back({function, std::move(*arguments)});
  }
  return success();
}

/// Each activation gets new scalars, unless they were given, and the same
/// memory.
std::vector<Activations> Simulation::activate(Run &run) const {
  std::vector<Activations> streams;
  for (auto [index, call] : llvm::enumerate(run.calls)) {
    Time period = *getNumber(call.function, attr::period);
    bool given =
        functions.size() == 1 || call.function.getName() == options.function;
    auto argumentsOf = [&, given, random = Random(options.seed + index)](
                           uint64_t activation) mutable {
      for (auto [number, type] : enumerate(call.function.getArgumentTypes()))
        if (activation > 0 && !call.arguments[number].view &&
            !(given && options.values.contains(number)))
          call.arguments[number].bits = profile.draw(type, true, random);
      return call.arguments;
    };
    streams.push_back(
        {call.function, period, uint64_t(ceilDiv(streamsEnd, period)),
         argumentsOf,
         [&](const Data &results) { call.results.append(results); }});
  }
  return streams;
}

LogicalResult Simulation::runInOrder(Run &run) const {
  Interpreter interpreter(run.machine);
  if (!isStream(first)) {
    FailureOr<Data> results =
        interpreter.call(first, run.calls.front().arguments);
    run.calls.front().results = results.value_or(Data());
    return results;
  }
  for (auto [index, stream] : llvm::enumerate(activate(run)))
    for (uint64_t activation = 0; activation < stream.count; ++activation) {
      run.machine.stream = index;
      FailureOr<Data> results =
          interpreter.call(stream.function, stream.argumentsOf(activation));
      if (failed(results))
        return failure();
      stream.finish(*results);
    }
  return success();
}

/// Runs the program in its written order. Tries one profile of inputs after
/// another, until a run ends without undefined behaviour.
LogicalResult Simulation::runReference() {
  // A run that does not end costs all of `mostOperations`, so try few of them.
  constexpr unsigned mostEndless = 2;
  bool negativeFloats = !needsPositiveFloats(first->getParentOp());
  std::optional<Fault> fault;
  unsigned endless = 0;
  for (const Profile &candidate : Profile::all()) {
    profile = candidate;
    profile.negativeFloats = negativeFloats;
    Run &run = reference.emplace(profile, options);
    if (failed(prepare(run)))
      return failure();
    if (succeeded(runInOrder(run)))
      return success();
    if (run.machine.fault->isRefusal)
      return report(*run.machine.fault, "");
    fault = fault.value_or(*run.machine.fault);
    if (run.machine.ranTooLong() && ++endless == mostEndless)
      break;
  }
  InFlightDiagnostic error = report(*fault, "in the program's own order: ");
  error.attachNote(first.getLoc()) << "no inputs that were tried avoid this; "
                                      "give some with --arg and --shape";
  return error;
}

/// Returns the cycles that it took.
FailureOr<Time> Simulation::runTimed(Run &run) const {
  Waveform waveform;
  TimedRun timed(target, run.machine,
                 options.waveformPath.empty() ? nullptr : &waveform);
  if (std::optional<StringRef> unit = getString(first, attr::loaded))
    timed.hardware.preload(*unit);
  LogicalResult outcome = success();
  if (isStream(first)) {
    outcome = timed.runStreams(activate(run));
  } else {
    FailureOr<Data> results = timed.call(first, run.calls.front().arguments);
    run.calls.front().results = results.value_or(Data());
    outcome = results;
  }

  // The waveform up to a fault is the one that people need most.
  if (!options.waveformPath.empty())
    if (llvm::Error error =
            writeFile(options.waveformPath, [&](raw_ostream &file) {
              waveform.write(isStream(first)
                                 ? "streams"
                                 : SymbolTable::getSymbolName(first).strref(),
                             timed.now, file);
            }))
      return emitError(first->getLoc()) << toString(std::move(error));
  if (failed(outcome))
    return report(*run.machine.fault, "cycle " + Twine(timed.now) + ": ");
  return timed.now;
}

LogicalResult Simulation::run(raw_ostream &os) {
  if (failed(measureStreams()) || failed(runReference()))
    return failure();
  // The reference has ended, so this run should too. It takes more steps: a
  // pipeline runs both sides of each branch, and loads of the region count.
  constexpr int64_t headroom = 16;
  SimOptions generous = options;
  generous.mostOperations =
      std::min(options.mostOperations, INT64_MAX / headroom) * headroom;
  Run timed(profile, generous);
  if (failed(prepare(timed)))
    return failure();
  FailureOr<Time> cycles = runTimed(timed);
  if (failed(cycles) || (options.check && failed(compare(timed, *reference))))
    return failure();
  if (std::optional<Time> stated = getNumber(first, attr::cycles);
      options.check && stated && stated != *cycles)
    return emitError(first.getLoc())
           << "the run takes " << *cycles << " cycles, but 'takt.cycles' is "
           << *stated;

  for (Call &call : timed.calls) {
    (os << '@').write_escaped(call.function.getName()) << ": ";
    if (std::optional<Time> period = getNumber(call.function, attr::period))
      os << ceilDiv(streamsEnd, *period) << " activations in ";
    os << *cycles << " cycles\n";
    print(call, options.printMemory, os);
  }
  if (options.check)
    os << "  check passed: results and memory match the run in program order\n";
  for (StringRef name : timed.machine.madeUp)
    (os << "  the values from '").write_escaped(name)
        << "' are made up, since its meaning is not known\n";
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
  if (chosen.size() > 1 &&
      !(options.values.empty() && options.shapes.empty() &&
        (options.waveformPath.empty() || llvm::all_of(chosen, isStream))))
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
    if (!isStream(function))
      passed &= succeeded(Simulation(function, *target, options).run(os));
  if (llvm::none_of(*functions, isStream))
    return success(passed);
  SmallVector<FunctionOpInterface> streams;
  module.walk([&](FunctionOpInterface function) {
    if (isStream(function))
      streams.push_back(function);
  });
  return success(succeeded(Simulation(streams, *target, options).run(os)) &&
                 passed);
}
