//===- Route.cpp - Places and routes a design for an ECP5 -----------------===//

#include "Route/Route.h"

#include "Cosim/Cosim.h"
#include "Model/Arithmetic.h"
#include "RTL/Expr.h"
#include "Route/Flow.h"
#include "Route/Harness.h"
#include "Route/Reports.h"
#include "Route/WorstPath.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::route;
using rtl::formatted;

static std::string deviceName(const Settings &settings) {
  return formatted("LFE5U-{0}F", unsigned(settings.device));
}

static LogicalResult checkSynthesisable(const rtl::Design &design,
                                        const Settings &settings) {
  for (StringRef name : llvm::make_first_range(design.files))
    if (name.ends_with(".cpp"))
      return emitError(design.function->getLoc())
             << "--route cannot synthesise the models in " << name
             << "; schedule with approximate-math=true, or give their units a "
                "'module'";
  for (const rtl::Unit &unit : design.units)
    if (failed(cosim::findUserModule(unit, settings.folder, "--route")))
      return failure();
  return success();
}

/// Yosys would work for hours on a memory that is far too large.
static LogicalResult checkMemorySize(const rtl::Design &design,
                                     const Settings &settings) {
  // The block RAMs, LUTs and flip-flops of the largest ECP5 hold less.
  constexpr int64_t mostBits = 5 << 20;
  Wide bits = 0, largestBits = 0;
  const rtl::Memory *largest = nullptr;
  for (const rtl::Memory &memory : design.memories) {
    // Within the design, synthesis may drop or shrink any other.
    if (memory.isExternal ? memory.ports.empty()
                          : memory.reading.empty() || memory.writing.empty())
      continue;
    Wide own = Wide(wordsOf(memory, settings)) * memory.wordBits;
    bits += own;
    if (own > largestBits)
      std::tie(largest, largestBits) = std::pair(&memory, own);
  }
  if (bits <= mostBits)
    return success();
  return emitError(design.function->getLoc())
         << "the memories do not fit an " << deviceName(settings)
         << "; the largest is '" << largest->name << "', with "
         << wordsOf(*largest, settings) << " words of " << largest->wordBits
         << " bits";
}

static void printUsage(ArrayRef<Usage> usages, raw_ostream &os) {
  auto print = [&](StringRef title, auto count) {
    os << "  " << title << ": ";
    llvm::interleaveComma(usages, os, [&](const Usage &usage) {
      os << count(usage) << ' ' << usage.name;
    });
    os << '\n';
  };
  print("design",
        [](const Usage &usage) { return usage.used - usage.harness; });
  print("harness", [](const Usage &usage) { return usage.harness; });
}

static LogicalResult checkFit(ArrayRef<Usage> usages, Location place,
                              const Settings &settings) {
  bool fits = true;
  for (const Usage &usage : usages)
    if (usage.used > usage.available) {
      fits = false;
      emitError(place) << formatted(
          "the design does not fit: it needs {0} {1} and its harness {2}, but "
          "an {3} has {4}",
          usage.used - usage.harness, usage.name, usage.harness,
          deviceName(settings), usage.available);
    }
  return success(fits);
}

LogicalResult route::placeAndRoute(const rtl::Design &design,
                                   const Target &target,
                                   const Settings &settings, raw_ostream &os) {
  Location place = design.function->getLoc();
  std::optional<int64_t> picoseconds = target.clockPeriod();
  if (!picoseconds)
    return emitError(place, "--route needs a clock to meet; give the target a "
                            "'clock_period', and schedule again");
  if (failed(checkSynthesisable(design, settings)) ||
      failed(checkMemorySize(design, settings)))
    return failure();
  double wanted = 1e6 / double(*picoseconds);
  llvm::Expected<Outputs> outputs = runFlow(design, settings, wanted);
  if (!outputs)
    return emitError(place, toString(outputs.takeError()));

  auto usages = readUsage(outputs->cells, outputs->log);
  if (usages && failed(checkFit(*usages, place, settings)))
    return failure();
  if (!outputs->failure.empty())
    return emitError(place, outputs->failure);
  std::optional<RoutedClock> routed = readClock(outputs->report);
  if (!usages || !routed)
    return emitError(place)
           << "cannot read the " << (usages ? "clock" : "cells")
           << " from the reports in " << routeFolder(design, settings);

  bool meetsClock = routed->megahertz >= wanted;
  (os << '@').write_escaped(FunctionOpInterface(design.function).getName())
      << formatted(": {0:f2} MHz on an {1} of speed grade {2}, which {3} the "
                   "clock of {4:f2} MHz\n",
                   routed->megahertz, deviceName(settings), settings.speedGrade,
                   meetsClock ? "meets" : "misses", wanted);
  printUsage(*usages, os);
  printWorstPath(design, *routed, os);
  if (meetsClock)
    return success();
  os.flush();
  return emitError(place) << formatted(
             "the design misses its clock: it needs {0:f2} ns, and the period "
             "is {1:f2} ns",
             1e3 / routed->megahertz, 1e3 / wanted);
}
