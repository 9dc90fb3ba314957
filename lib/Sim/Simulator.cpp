//===- Simulator.cpp - Runs functions, and compares the runs --------------===//

#include "Sim/Simulator.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Model/Spelling.h"
#include "Sim/NumberError.h"
#include "Sim/OperationBound.h"
#include "Sim/Original.h"
#include "Sim/ReferenceRun.h"
#include "Sim/TimedRun.h"
#include "Sim/TracedRun.h"
#include "Target/Cores.h"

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
        options(options) {
    profile.numbers = target.numbers();
  }
  LogicalResult run(raw_ostream &os);
  FailureOr<ReferenceRun> runReference();

private:
  LogicalResult measureStreams();
  LogicalResult prepare(Run &run, ArrayRef<FunctionOpInterface> entries) const;
  std::vector<Activations> activate(Run &run) const;
  LogicalResult runInOrder(Run &run, Interpreter &interpreter) const;
  LogicalResult checkLength(ArrayRef<FunctionOpInterface> entries,
                            ArrayRef<Datum> arguments = {}) const;
  LogicalResult chooseInputs(std::optional<Run> &run,
                             ArrayRef<FunctionOpInterface> entries);
  LogicalResult runBothPrograms();
  LogicalResult runTimed(Run &run);
  std::optional<Time> formerCycles() const;
  LogicalResult checkCycles(Time cycles) const;
  LogicalResult check(Run &timed);
  void printErrors(Run &timed, raw_ostream &os) const;

  ArrayRef<FunctionOpInterface> functions;
  FunctionOpInterface first;
  const Target &target;
  SimOptions options;
  Profile profile = {};
  /// The runs in written order: the one that the timed run must equal, and with
  /// an original, a traced one of each program. The traced run of our own also
  /// serves as the first, unless it has adjusted values.
  std::optional<Run> reference, original, rewritten;
  Trace trace;
  /// Streams start again and again until this cycle.
  Time streamsEnd = 0;
  /// Of each timed run that has ended.
  std::vector<RunTime> times;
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

LogicalResult Simulation::prepare(Run &run,
                                  ArrayRef<FunctionOpInterface> entries) const {
  for (auto [index, stream] : enumerate(entries)) {
    FunctionOpInterface function = stream;
    SimOptions own = options;
    own.seed += index;
    if (functions.size() > 1 && function.getName() != options.function) {
      own.values.clear();
      own.shapes.clear();
    }
    FailureOr<Data> arguments =
        makeArguments(function, run.machine.profile, own);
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
          call.arguments[number].bits =
              run.machine.profile.draw(type, true, random);
      return call.arguments;
    };
    streams.push_back(
        {call.function, period, uint64_t(ceilDiv(streamsEnd, period)),
         argumentsOf,
         [&](const Data &results) { call.results.append(results); }});
  }
  return streams;
}

static LogicalResult callOnce(Call &call, Interpreter &interpreter) {
  FailureOr<Data> results = interpreter.call(call.function, call.arguments);
  call.results.append(results.value_or(Data()));
  return results;
}

LogicalResult Simulation::runInOrder(Run &run, Interpreter &interpreter) const {
  if (!isStream(first)) {
    for (unsigned number = 0; number < options.runs; ++number)
      if (failed(callOnce(run.calls.front(), interpreter)))
        return failure();
    return success();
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

/// Refuses a run that would pass `mostOperations` whatever inputs are made up.
/// Of `arguments`, which are those of the only entry, it takes what was given.
LogicalResult Simulation::checkLength(ArrayRef<FunctionOpInterface> entries,
                                      ArrayRef<Datum> arguments) const {
  SmallVector<std::optional<Datum>> given(arguments.size());
  for (auto [number, argument] : enumerate(arguments))
    if ((argument.view ? options.shapes : options.values).contains(number))
      given[number] = argument;
  Wide total = 0;
  for (FunctionOpInterface entry : entries) {
    std::optional<Time> period = getNumber(entry, attr::period);
    total += Wide(leastOperations(entry, given, profile, options)) *
             (period ? ceilDiv(streamsEnd, *period) : options.runs);
    if (total > options.mostOperations)
      return emitError(entry.getLoc())
             << "the run takes at least "
             << int64_t(std::min<Wide>(total, INT64_MAX))
             << " operations, but the limit is " << options.mostOperations
             << "; raise --max-operations";
  }
  return success();
}

/// Runs `entries` in their written order. Tries one profile of inputs after
/// another, until a run ends without undefined behaviour.
LogicalResult Simulation::chooseInputs(std::optional<Run> &chosen,
                                       ArrayRef<FunctionOpInterface> entries) {
  // A run that does not end costs all of `mostOperations`, so try few of them.
  constexpr unsigned mostEndless = 2;
  bool negativeFloats = !needsPositiveFloats(entries.front()->getParentOp());
  std::optional<Fault> fault;
  unsigned endless = 0;
  int64_t period = 0;
  if (failed(checkLength(entries)))
    return failure();
  bool hasGiven = entries.size() == 1 &&
                  !(options.values.empty() && options.shapes.empty());
  for (ArrayRef<Profile> left = Profile::all(); !left.empty();) {
    profile = left.front();
    profile.period = period;
    profile.numbers = target.numbers();
    profile.negativeFloats = negativeFloats;
    Run &run = chosen.emplace(profile, options);
    if (failed(prepare(run, entries)) ||
        (hasGiven && !fault &&
         failed(checkLength(entries, run.calls.front().arguments))))
      return failure();
    trace = {};
    trace.tolerance.numbers = profile.numbers;
    Interpreter plain(run.machine);
    TracedRun traced(run.machine, trace, TracedRun::Side::Original);
    if (succeeded(runInOrder(run, options.original ? traced : plain)))
      return success();
    if (run.machine.fault->isRefusal)
      return report(*run.machine.fault, "");
    if (run.machine.fault->breaksPromise) {
      fault = run.machine.fault;
      // Smaller inputs would only hide it.
      if (period > 0)
        break;
      period = farthestPromiseIn(entries.front()->getParentOp());
      continue;
    }
    left.consume_front();
    fault = fault.value_or(*run.machine.fault);
    if (run.machine.ranTooLong() && ++endless == mostEndless)
      break;
  }
  InFlightDiagnostic error =
      report(*fault, options.original ? "in the original: "
                                      : "in the program's own order: ");
  error.attachNote(entries.front()->getLoc())
      << "no inputs that were tried avoid this; "
         "give some with --arg and --shape";
  return error;
}

/// One run has ended, so the next should too. It may take more steps: a
/// pipeline runs both sides of each branch, and loads of regions count.
static SimOptions withHeadroom(SimOptions options) {
  constexpr int64_t headroom = 16;
  options.mostOperations =
      std::min(options.mostOperations, INT64_MAX / headroom) * headroom;
  return options;
}

/// Runs the original and then our own program in written order. The original
/// alone chooses the inputs, so that a fault of our own cannot be avoided.
LogicalResult Simulation::runBothPrograms() {
  SmallVector<FunctionOpInterface> originals;
  for (FunctionOpInterface function : functions) {
    FailureOr<FunctionOpInterface> found =
        findOriginal(function, options.original);
    if (failed(found))
      return failure();
    originals.push_back(*found);
  }
  if (failed(chooseInputs(original, originals)))
    return failure();
  if (functions.size() == 1)
    trimArguments(original->calls.front(), options);

  Run &run = rewritten.emplace(profile, withHeadroom(options));
  TracedRun traced(run.machine, trace, TracedRun::Side::Rewritten);
  if (failed(prepare(run, functions)))
    return failure();
  if (failed(runInOrder(run, traced)) || failed(traced.finish()))
    return report(*run.machine.fault,
                  run.machine.fault->isRefusal ? "" : "unlike the original: ");
  if (!traced.hasAdjusted)
    return success();
  Interpreter plain(reference.emplace(profile, withHeadroom(options)).machine);
  if (failed(prepare(*reference, functions)))
    return failure();
  if (failed(runInOrder(*reference, plain)))
    return report(*reference->machine.fault, "in the program's own order: ");
  return success();
}

LogicalResult Simulation::runTimed(Run &run) {
  Waveform waveform(options.waveformPath);
  TimedRun timed(target, run.machine,
                 options.waveformPath.empty() ? nullptr : &waveform);
  timed.hardware.preload(first);
  LogicalResult outcome = success();
  while (succeeded(outcome) && times.size() < options.runs) {
    Time begin = timed.now;
    outcome = isStream(first) ? timed.runStreams(activate(run))
                              : callOnce(run.calls.front(), timed);
    times.push_back({timed.now - begin, timed.hardware.reload(first)});
  }

  // The waveform up to a fault is the one that people need most.
  if (!options.waveformPath.empty())
    if (llvm::Error error = waveform.write(
            isStream(first) ? "streams"
                            : SymbolTable::getSymbolName(first).strref(),
            timed.now))
      return emitError(first->getLoc()) << toString(std::move(error));
  if (succeeded(outcome))
    return success();
  times.clear();
  return report(*run.machine.fault, "cycle " + Twine(timed.now) + ": ");
}

/// The cycles as earlier releases counted them, which gave an empty iteration
/// or call no time. Nothing for streams, which have neither.
std::optional<Time> Simulation::formerCycles() const {
  Run run(profile, withHeadroom(options));
  if (isStream(first) || failed(prepare(run, functions)))
    return std::nullopt;
  TimedRun timed(target, run.machine, /*waveform=*/nullptr);
  timed.leastCycles = 0;
  timed.hardware.preload(first);
  if (failed(timed.call(first, run.calls.front().arguments)))
    return std::nullopt;
  return timed.now;
}

LogicalResult Simulation::checkCycles(Time cycles) const {
  std::optional<Time> stated = getNumber(first, attr::cycles);
  if (!stated || stated == cycles)
    return success();
  bool isFormer = stated == formerCycles();
  InFlightDiagnostic mismatch =
      isFormer ? emitWarning(first->getLoc()) : emitError(first->getLoc());
  mismatch << "the run takes " << cycles << " cycles, but 'takt.cycles' is "
           << *stated;
  if (isFormer)
    mismatch << "; earlier releases gave an empty iteration or call no cycle, "
                "so schedule it again";
  return success(isFormer);
}

LogicalResult Simulation::check(Run &timed) {
  if (failed(compare(timed, reference ? *reference : *rewritten)) ||
      failed(checkCycles(times.front().cycles)))
    return failure();
  if (!original)
    return success();
  FailureOr<std::vector<GlobalPair>> globals =
      pairGlobals(*rewritten, *original);
  if (failed(globals))
    return failure();
  return compareWithOriginal(*rewritten, *original, *globals, trace.tolerance);
}

/// Runs the program once more, in IEEE arithmetic on the same inputs.
void Simulation::printErrors(Run &timed, raw_ostream &os) const {
  os << "  relative error of lns32 against IEEE f32:";
  // Made-up values follow from the bits of the operands.
  if (!timed.machine.madeUp.empty()) {
    os << " not measured, since values are made up\n";
    return;
  }
  Profile same = profile;
  same.numbers = Numbers::IEEE;
  Run ieee(same, withHeadroom(options));
  Interpreter plain(ieee.machine);
  if (succeeded(prepare(ieee, functions)) && succeeded(runInOrder(ieee, plain)))
    printNumberErrors(timed, ieee, os << '\n');
  else if (ieee.machine.fault)
    os << " not measured, since in IEEE arithmetic "
       << ieee.machine.fault->message << '\n';
}

LogicalResult Simulation::run(raw_ostream &os) {
  if (failed(measureStreams()) ||
      failed(options.original ? runBothPrograms()
                              : chooseInputs(reference, functions)))
    return failure();
  Run timed(profile, withHeadroom(options));
  if (failed(prepare(timed, functions)))
    return failure();
  if (failed(runTimed(timed)) || (options.check && failed(check(timed))))
    return failure();

  for (Call &call : timed.calls) {
    (os << '@').write_escaped(call.function.getName()) << ": ";
    if (std::optional<Time> period = getNumber(call.function, attr::period))
      os << ceilDiv(streamsEnd, *period) << " activations in ";
    os << times.front().cycles << " cycles\n";
    print(call, options.printMemory, profile.numbers, os);
  }
  if (options.check)
    os << "  check passed: results and memory match the run in program order"
       << (original ? ", and the original\n" : "\n");
  trace.tolerance.print(os);
  for (StringRef name : timed.machine.madeUp)
    (os << "  the values from '").write_escaped(name)
        << "' are made up, since its meaning is not known\n";
  if (target.isLogarithmic())
    printErrors(timed, os);
  return success();
}

FailureOr<ReferenceRun> Simulation::runReference() {
  if (failed(measureStreams()) || failed(chooseInputs(reference, functions)))
    return failure();
  Run timed(profile, withHeadroom(options));
  if (failed(prepare(timed, functions)))
    return failure();
  bool passed = succeeded(runTimed(timed)) && succeeded(check(timed));
  return ReferenceRun{profile, times, passed};
}

FailureOr<ReferenceRun> sim::runReference(FunctionOpInterface function,
                                          const Target &target,
                                          const SimOptions &options) {
  return Simulation(function, target, options).runReference();
}

/// The first option in use that cannot serve several functions. Streams run
/// together, and so share a waveform.
static std::optional<StringRef>
optionForOneFunction(const SimOptions &options,
                     ArrayRef<FunctionOpInterface> functions) {
  if (!options.values.empty())
    return "--arg";
  if (!options.shapes.empty())
    return "--shape";
  if (!options.waveformPath.empty() && !llvm::all_of(functions, isStream))
    return "--vcd";
  return std::nullopt;
}

FailureOr<SmallVector<FunctionOpInterface>>
sim::chooseFunctions(ModuleOp module, const SimOptions &options,
                     StringRef purpose) {
  SmallVector<FunctionOpInterface> chosen;
  SmallVector<StringRef> names;
  DenseSet<StringRef> called;
  module.walk([&](CallOpInterface call) {
    if (auto callee = dyn_cast<SymbolRefAttr>(call.getCallableForCallee()))
      called.insert(callee.getLeafReference());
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
                   ? "there is no function to " + purpose.str()
                   : unknownName("function", options.function, names));
  if (std::optional<StringRef> option = optionForOneFunction(options, chosen);
      option && chosen.size() > 1)
    return emitError(module.getLoc())
           << *option << " needs one function; choose it with --function";
  return chosen;
}

LogicalResult takt::simulate(ModuleOp module, const SimOptions &options,
                             raw_ostream &os) {
  FailureOr<Target> target = Target::ofLowered(module);
  if (failed(target))
    return failure();
  FailureOr<SmallVector<FunctionOpInterface>> functions =
      chooseFunctions(module, options, "simulate");
  if (failed(functions) || (options.original && options.function.empty() &&
                            failed(checkNoneMissing(module, options.original))))
    return failure();
  // Both programs must make up the same results for the calls of a core.
  if (options.original)
    bindCalls(options.original, *target);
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
