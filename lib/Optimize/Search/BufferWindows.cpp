//===- BufferWindows.cpp - Decides where line buffers pay -----------------===//

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/Strategies.h"
#include "Optimize/Windows/Scan.h"
#include "Optimize/Windows/Windows.h"

#include <cmath>

using namespace mlir;
using namespace takt;

/// What the units and ports allow a nest that keeps its accesses.
static double countedCyclesOf(Operation *nest, const Target &target) {
  ResourceUsage usage(target, /*countsPorts=*/true);
  Sizes sizes(nest);
  double iterations = 0;
  nest->walk([&](Operation *op) {
    if (op->getNumRegions() == 0)
      usage.add(op, sizes.runsOf(op));
    if (isStore(op))
      iterations = std::max(iterations, sizes.runsOf(op));
  });
  return std::max(iterations, usage.bound());
}

/// Each position takes whole cycles, and all stages reserve their units in it.
static double countedCyclesOf(const Draft &scan, const Target &target) {
  double cycles = 0;
  Sizes sizes(scan.holder());
  for (Operation *loop : innermostLoops(scan.holder())) {
    ResourceUsage usage(target, /*countsPorts=*/true);
    usage.add(loop, 1);
    cycles += sizes.runsOf(&bodyOf(loop).front()) *
              std::max(1.0, std::ceil(usage.bound() - 1e-6));
  }
  return cycles;
}

static std::string describeScan(const Scan &scan) {
  auto counted = [](int64_t count, const std::string &noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
  };
  int64_t rows = 0;
  for (const ScanSignal &signal : scan.signals)
    rows += signal.rowsKept();
  std::string text = scan.stages.size() == 1
                         ? "read each element of a window once"
                         : "joined " + std::to_string(scan.stages.size()) +
                               " filters in one pipeline";
  text += ", with " + (rows == 0 ? "shift registers"
                                 : counted(rows, "line buffer") + " of " +
                                       counted(scan.size[1], "element"));
  if (scan.lanes > 1)
    text += ", " + std::to_string(scan.lanes) + " pixels at a time";
  if (!scan.vanished.empty())
    text += ", and dropped " + counted(std::ssize(scan.vanished), "array") +
            " of " + counted(scan.bytesFreed, "byte");
  return text;
}

void takt::bufferWindows(func::FuncOp function, SearchContext &search,
                         Notes &notes) {
  // The parts of a chain that has lost are not scheduled, but for single nests.
  DenseSet<Operation *> beaten;
  auto pays = [&](Draft &draft, const Scan &scan) {
    ArrayRef<Operation *> nests = draft.originals();
    if (search.budget.isCancelled() ||
        (nests.size() > 1 && beaten.contains(nests.front()) &&
         beaten.contains(nests.back())))
      return false;
    // Line buffers cost memory, unless they take the place of much more.
    constexpr double ifSmaller = 1.05, ifLarger = 0.95;
    double share = scan.bytesFreed > 2 * scan.bytesAdded ? ifSmaller : ifLarger;
    double counted = 0;
    for (Operation *nest : nests)
      counted += countedCyclesOf(nest, search.target);
    search.cleanUp(draft);
    if (countedCyclesOf(draft, search.target) > share * counted ||
        !search.budget.beginNest())
      return false;
    double cycles = search.cyclesOf(draft);
    Draft plain(nests);
    optimizeNests(plain.body(), search, plain.notes);
    markLoops(plain.holder());
    double toBeat = search.cyclesOf(plain);
    if (countOperations(plain.holder()) > 2 * countOperations(draft.holder()))
      share = ifSmaller;
    if (cycles == endless || cycles > share * toBeat) {
      beaten.insert_range(nests);
      return false;
    }
    for (Operation *nest : nests)
      beaten.erase(nest);
    draft.notes.push_back(
        {nests.front()->getLoc(),
         describeScan(scan) + ": " +
             describeGain(search.cyclesOf(Draft(nests)), cycles)});
    return true;
  };
  scanFilters(function, search.analyzedMemories(), search.target, /*lanes=*/0,
              notes, pays);
}
