//===- Cosim.cpp - Holds a design against the simulator -------------------===//

#include "Cosim/Cosim.h"

#include "Cosim/Simulators.h"
#include "Dialect/ProgramSchedule.h"
#include "Model/Arithmetic.h"
#include "Sim/ReferenceRun.h"

#include <array>

#include "llvm/Support/FileSystem.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;

/// The cycle in which the bench gives up. It leaves room, so that a design that
/// is merely slow gets to show its count.
static Time lastCycleFor(Wide cycles, unsigned lateAnswers) {
  constexpr Time factor = 2, extra = 100;
  return Time(std::min<Wide>(
      (cycles * factor + extra) * (Wide(lateAnswers) + 1), never));
}

/// The cycles from `done` of the run with this number to the next `start`. That
/// comes in turn at once, after the regions are ready, and while they load.
static Time gapAfter(size_t run, Time reload) {
  std::array<Time, 5> gaps = {0, reload + 2, 1, std::max<Time>(reload - 1, 0),
                              reload};
  return gaps[run % gaps.size()];
}

static LogicalResult checkLength(Wide cycles, Location place,
                                 const Settings &settings) {
  // Unlike the simulator, Verilator pays for idle cycles too. It runs about
  // this many in the time that the simulator takes for one operation.
  constexpr Time cyclesPerOperation = 16;
  // A cycle in Icarus takes as long as about this many operations.
  constexpr Time operationsPerCycle = 64;
  Wide most = settings.inputs.mostOperations;
  if (settings.simulator == Simulator::Icarus
          ? cycles <= most / operationsPerCycle
          : cycles / cyclesPerOperation <= most)
    return success();
  return emitError(place) << "a run of " << Time(std::min<Wide>(cycles, never))
                          << " cycles is too long for "
                          << settings.simulatorName()
                          << "; raise --max-operations, or give other inputs";
}

LogicalResult cosim::findUserModule(const rtl::Unit &unit,
                                    const std::string &folder,
                                    StringRef option) {
  std::string stem = folder + "/" + unit.module.str();
  if (unit.module.empty() || llvm::sys::fs::exists(stem + ".sv") ||
      llvm::sys::fs::exists(stem + ".v"))
    return success();
  return emitError(unit.kinds.front()->getLoc())
         << option << " needs your module '" << unit.module << "' in " << stem
         << ".sv or .v";
}

static LogicalResult checkUserModules(const rtl::Design &design,
                                      const std::string &folder) {
  for (const rtl::Unit &unit : design.units) {
    if (unit.module.empty())
      continue;
    for (Operation *op : unit.kinds)
      if (!makeEvaluator(op))
        return emitError(op->getLoc())
               << "cannot cosimulate the module '" << unit.module
               << "': the simulator does not know what this computes";
    if (failed(findUserModule(unit, folder, "--cosim")))
      return failure();
  }
  return success();
}

LogicalResult cosim::cosimulate(const rtl::Design &design, const Target &target,
                                const Settings &settings, raw_ostream &os) {
  Location place = design.function->getLoc();
  const SimOptions &inputs = settings.inputs;
  if (settings.simulator == Simulator::Icarus)
    for (StringRef name : llvm::make_first_range(design.files))
      if (name.ends_with(".cpp"))
        return emitError(place) << "Icarus cannot call the models in " << name
                                << "; use --simulator=verilator";
  Wide stated = BodySchedule::of(design.function).cycles.value_or(0);
  if (failed(checkUserModules(design, settings.folder)) ||
      failed(checkLength(stated * inputs.runs, place, settings)))
    return failure();
  FailureOr<sim::ReferenceRun> reference =
      sim::runReference(design.function, target, inputs);
  if (failed(reference))
    return failure();
  Recording recording(reference->profile, inputs);
  if (failed(recording.record(design, target, reference->profile, inputs)))
    return failure();

  std::vector<Time> gaps(inputs.runs - 1);
  std::vector<ExpectedTime> times;
  Wide cycles = reference->times.empty() ? recording.serialCycles : 0;
  Time wait = 0;
  for (auto [run, time] : llvm::enumerate(reference->times)) {
    // Even a function of no cycles is done only after its start.
    times.push_back({wait, std::max<Time>(time.cycles, 1)});
    cycles += Wide(wait) + times.back().cycles;
    if (run < gaps.size()) {
      cycles += gaps[run] = gapAfter(run, time.reload);
      wait = std::max<Time>(time.reload - gaps[run], 0);
    }
  }
  if (failed(checkLength(cycles, place, settings)))
    return failure();

  MemoryMap memoryMap(design, recording);
  Bench bench = {design, recording, memoryMap, settings};
  modelMemories(bench);
  if (failed(modelUnits(bench, target)))
    return failure();
  finishBench(bench, gaps, lastCycleFor(cycles, settings.lateAnswers));
  llvm::Expected<std::string> outcome = runBench(
      bench, Time(std::min<Wide>(cycles, never)) +
                 llvm::sum_of(llvm::make_second_range(memoryMap.sizes)));
  if (!outcome)
    return emitError(place, toString(outcome.takeError()));
  return success(succeeded(checkOutcome(bench, *outcome, times, os)) &&
                 reference->passed);
}
