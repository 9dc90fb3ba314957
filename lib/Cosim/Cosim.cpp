//===- Cosim.cpp - Holds a design against the simulator -------------------===//

#include "Cosim/Cosim.h"

#include "Cosim/Verilator.h"
#include "Model/Arithmetic.h"
#include "Sim/ReferenceRun.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;

/// The cycle in which the bench gives up. It leaves room, so that a design that
/// is merely slow gets to show its count.
static Time lastCycleFor(Time cycles, unsigned lateAnswers) {
  constexpr Time factor = 2, extra = 100;
  return Time(std::min<Wide>(
      (Wide(cycles) * factor + extra) * (Wide(lateAnswers) + 1), never));
}

LogicalResult cosim::cosimulate(const rtl::Design &design, const Target &target,
                                const Settings &settings, raw_ostream &os) {
  Location place = design.function->getLoc();
  FailureOr<sim::ReferenceRun> reference =
      sim::runReference(design.function, target, settings.inputs);
  if (failed(reference))
    return failure();
  Recording recording(reference->profile, settings.inputs);
  if (failed(recording.record(design, target, reference->profile,
                              settings.inputs)))
    return failure();
  // Unlike the simulator, Verilator pays for idle cycles too. It runs about
  // this many in the time that the simulator takes for one operation.
  constexpr Time cyclesPerOperation = 16;
  Time cycles = reference->cycles.value_or(recording.serialCycles);
  if (cycles / cyclesPerOperation > settings.inputs.mostOperations)
    return emitError(place) << "a run of " << cycles
                            << " cycles is too long for Verilator; raise "
                               "--max-operations, or give other inputs";

  MemoryMap memoryMap(design, recording);
  Bench bench = {design, recording, memoryMap, settings};
  modelMemories(bench);
  if (failed(modelUnits(bench, target)))
    return failure();
  finishBench(bench, lastCycleFor(cycles, settings.lateAnswers));
  llvm::Expected<std::string> outcome = runInVerilator(
      bench, cycles + llvm::sum_of(llvm::make_second_range(memoryMap.sizes)));
  if (!outcome)
    return emitError(place, toString(outcome.takeError()));
  return success(
      succeeded(checkOutcome(bench, *outcome, reference->cycles, os)) &&
      reference->passed);
}
