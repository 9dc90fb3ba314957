//===- IdleUnits.cpp - Says what keeps the units from more work -----------===//
//
// A nest loses time in two ways: its pipelines start no iteration for some of
// its cycles, and an iteration fills only some of the units. The note names the
// cause of the greater loss, in the innermost loop that takes longest.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Search/IdleUnits.h"

#include "Dependence/AccessFacts.h"
#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Search/Sizes.h"
#include "Scheduling/CycleCounter.h"
#include "Scheduling/Graph/PartFinder.h"
#include "Scheduling/Nests/SequentialLoops.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <cmath>

using namespace mlir;
using namespace takt;

/// A unit that is busy for this share of the time needs no excuse.
static constexpr double wellUsed = 0.5;

namespace {
/// The cycles for which each instance of a unit is busy, on average.
struct UnitLoad {
  StringRef unit;
  double cycles = 0;
};

class IdleExplainer {
public:
  IdleExplainer(func::FuncOp function, const Target &target,
                function_ref<std::string(Operation *)> nameRecurrence)
      : function(function), target(target), nameRecurrence(nameRecurrence),
        sizes(function) {}

  void run(const CallGraph &calls, Notes &notes);

private:
  UnitLoad busiestIn(ArrayRef<Operation *> roots) const;
  double iterationsOf(Operation *loop) const {
    return sizes.runsOf(bodyOf(loop).getTerminator());
  }
  llvm::MapVector<Value, double> portCyclesOf(Operation *loop) const;
  std::string adviseOn(ArrayRef<Value> arrays) const;
  std::string whyNarrow(Operation *loop) const;
  std::string whyPaused(Operation *loop, Operation *nest) const;
  std::string whyIdle(Operation *nest, double cycles) const;

  func::FuncOp function;
  const Target &target;
  function_ref<std::string(Operation *)> nameRecurrence;
  Sizes sizes;
};
} // namespace

/// Among the units with a count, in one run of the function.
UnitLoad IdleExplainer::busiestIn(ArrayRef<Operation *> roots) const {
  llvm::MapVector<StringRef, double> busy;
  DenseMap<Block *, double> runs;
  for (Operation *root : roots)
    root->walk([&](IssueOp op) {
      Timing timing = target.timingOf(op);
      std::optional<int64_t> count =
          timing.part.empty() ? std::nullopt : target.countOf(timing.part);
      if (!count)
        return;
      auto [entry, isNew] = runs.try_emplace(op->getBlock());
      if (isNew)
        entry->second = sizes.runsOf(op);
      busy[timing.part] +=
          entry->second * double(timing.duration) / double(*count);
    });
  UnitLoad busiest;
  for (auto [unit, cycles] : busy)
    if (cycles > busiest.cycles)
      busiest = {unit, cycles};
  return busiest;
}

/// For each array, the cycles that an iteration needs of its busiest part. An
/// access that may reach several parts is spread over them.
llvm::MapVector<Value, double>
IdleExplainer::portCyclesOf(Operation *loop) const {
  PartFinder finder(target);
  DenseMap<std::pair<const void *, int64_t>, double> busy;
  llvm::MapVector<Value, double> most;
  for (Operation *access : accessesIn(loop)) {
    Value array = Arrays(accessedMemRef(access)).all.front();
    MemoryOp kind = target.memoryOf(array);
    PartReach reach = finder.reachOf(access);
    if (reach.isAnywhere)
      reach.parts = {0};
    const void *owner =
        kind.getShared() ? kind.getOperation() : array.getAsOpaquePointer();
    PortRange ports(kind, isStore(access));
    for (int64_t part : reach.parts) {
      double &cycles = busy[{owner, part}];
      cycles += double(target.timingOf(access).duration) /
                double((ports.end - ports.begin) * std::ssize(reach.parts));
      most[array] = std::max(most[array], cycles);
    }
  }
  return most;
}

static std::string nameIdleArray(Value array) {
  if (auto argument = dyn_cast<BlockArgument>(array))
    return "argument " + std::to_string(argument.getArgNumber());
  return "the array at " + nameLine(array.getLoc());
}

/// What would give `arrays` more ports.
std::string IdleExplainer::adviseOn(ArrayRef<Value> arrays) const {
  for (Value array : arrays)
    if (MemoryOp kind = target.memoryOf(array); kind.getShared())
      return "all arrays in '" + kind.getName().str() +
             "' share those, so only another 'takt.memory' would help";
  double bytes = 0;
  bool hasWholeArgument = false;
  for (Value array : arrays) {
    if (!isa<BlockArgument>(array) || partitionOf(array, target))
      continue;
    hasWholeArgument = true;
    if (auto type = dyn_cast<MemRefType>(array.getType());
        type && type.hasStaticShape() && type.getElementType().isIntOrFloat())
      bytes += double(type.getNumElements()) *
               std::ceil(type.getElementTypeBitWidth() / 8.0);
  }
  if (!hasWholeArgument)
    return "a finer 'takt.partition' would add ports";
  std::string advice = "a 'takt.partition' would add ports, and "
                       "partition-arguments=true chooses one";
  if (bytes > double(target.spareBytes()))
    advice += llvm::formatv("; a partitioned copy would take {0:N} bytes, but "
                            "the target has {1:N} 'spare'",
                            std::llround(bytes), target.spareBytes());
  return advice;
}

/// Why an iteration of the pipelined `loop` leaves units idle.
std::string IdleExplainer::whyNarrow(Operation *loop) const {
  auto interval = double(*BodySchedule::of(loop).interval);
  llvm::MapVector<Value, double> ports = portCyclesOf(loop);
  double units = busiestIn(loop).cycles / iterationsOf(loop), busiest = 0;
  for (double cycles : llvm::make_second_range(ports))
    busiest = std::max(busiest, cycles);
  // Sums of fractions may be a little over a whole number.
  constexpr double slip = 1e-6;
  if (interval > std::ceil(std::max({units, busiest, 1.0}) - slip))
    if (std::string cause = nameRecurrence(loop); !cause.empty())
      return llvm::formatv("a recurrence keeps {0} at II {1}: {2}",
                           nameLoop(loop->getLoc()), int64_t(interval), cause);

  if (busiest + slip >= wellUsed * interval) {
    SmallVector<Value> arrays;
    for (auto [array, cycles] : ports)
      if (cycles + slip >= busiest)
        arrays.push_back(array);
    return llvm::formatv(
        "the ports of {0} are {1:P0} busy in {2}; {3}",
        llvm::join(llvm::map_range(arrays, nameIdleArray), " and "),
        std::min(busiest / interval, 1.0), nameLoop(loop->getLoc()),
        adviseOn(arrays));
  }
  if (Operation *barrier = findBarrier(loop))
    return "the operation at " + nameLine(barrier->getLoc()) +
           " must stay as it is, so no wider form was tried";
  return llvm::formatv("an iteration of {0} has too little work for II {1}, "
                       "and no wider form was faster",
                       nameLoop(loop->getLoc()), int64_t(interval));
}

/// Why the pipelined `loop` starts no iteration in some cycles of `nest`.
std::string IdleExplainer::whyPaused(Operation *loop, Operation *nest) const {
  Operation *top = loop, *waiting = nullptr;
  while (isFlattened(top->getParentOp())) {
    top = top->getParentOp();
    if (BodySchedule rows = BodySchedule::of(top);
        !waiting && (rows.gap > 0 || rows.pitch > 1))
      waiting = top;
  }
  Time depth = *BodySchedule::of(loop).length;
  int64_t slots = std::llround(iterationsOf(loop) / sizes.runsOf(top));
  if (waiting && slots * *BodySchedule::of(loop).interval > depth)
    return "each iteration of " + nameLoop(waiting->getLoc()) +
           " waits for what the one before has stored";
  std::string text = llvm::formatv(
      "the pipeline of {0} is {1} cycles deep, and drains after "
      "{2:N} iteration{3}",
      nameLoop(top->getLoc()), depth, slots, slots == 1 ? "" : "s");
  if (top == nest)
    return text;
  Operation *around = top->getParentOp();
  while (!isLoop(around))
    around = around->getParentOp();
  text += ", since " + nameLoop(around->getLoc()) + " runs in sequence";
  if (around != top->getParentOp())
    return text + ": a branch lies between the two";
  if (std::optional<StringRef> reason =
          isFor(around) ? whyNotPerfect(around) : std::nullopt)
    text += ": " + reason->str();
  return text;
}

std::string IdleExplainer::whyIdle(Operation *nest, double cycles) const {
  Operation *longest = nullptr;
  double most = 0, issuing = 0;
  for (Operation *loop : innermostLoops(nest)) {
    BodySchedule body = BodySchedule::of(loop);
    double iterations = iterationsOf(loop);
    double own =
        iterations * double(body.interval.value_or(body.length.value_or(0)));
    issuing += own;
    if (double all = own + sizes.runsOf(loop) * double(body.length.value_or(0));
        own > 0 && all > most) {
      most = all;
      longest = loop;
    }
  }
  if (!longest)
    return "its time goes into loops without a counter, or outside of loops";
  if (!BodySchedule::of(longest).interval) {
    std::optional<std::string> reason = whyNotPipelined(longest, target);
    return nameLoop(longest->getLoc()) + " is not pipelined" +
           (reason ? ": " + *reason : "");
  }
  double filled =
      busiestIn(longest).cycles /
      (iterationsOf(longest) * double(*BodySchedule::of(longest).interval));
  bool pausesMore = issuing / cycles < (filled > 0 ? filled : wellUsed);
  return pausesMore ? whyPaused(longest, nest) : whyNarrow(longest);
}

void IdleExplainer::run(const CallGraph &calls, Notes &notes) {
  // The nests that are explained take at least this share of the time each.
  constexpr double leastShare = 0.1;
  CycleCounter counter(target, calls);
  auto cyclesOf = [&](Operation *op) {
    return counter
        .estimate(op, [&](Value value) { return sizes.assume(value); })
        .value_or(0);
  };
  // The work of callees is not counted here, so neither is their time.
  auto holdsCalls = [](Operation *op) {
    return op->walk([](func::CallOp) { return WalkResult::interrupt(); })
        .wasInterrupted();
  };
  llvm::MapVector<Operation *, double> nests;
  double inNests = 0, longest = 0;
  function.walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (!isFor(op) || holdsCalls(op))
      return isLoop(op) && !isFor(op) ? WalkResult::skip()
                                      : WalkResult::advance();
    inNests += nests[op] = sizes.runsOf(op) * cyclesOf(op);
    longest = std::max(longest, nests[op]);
    return WalkResult::skip();
  });
  double total = holdsCalls(function) ? inNests : cyclesOf(function);
  UnitLoad busiest = busiestIn(llvm::to_vector(llvm::make_first_range(nests)));
  if (busiest.cycles == 0 || busiest.cycles >= wellUsed * total)
    return;
  for (auto [nest, cycles] : nests) {
    UnitLoad own = busiestIn(nest);
    if (cycles < std::min(leastShare * total, longest) ||
        own.cycles >= wellUsed * cycles)
      continue;
    std::string use =
        own.cycles == 0
            ? "has no work for '" + busiest.unit.str() + "'"
            : llvm::formatv("keeps its busiest unit, '{0}', {1:P1} busy",
                            own.unit, own.cycles / cycles)
                  .str();
    notes.push_back({nest->getLoc(),
                     llvm::formatv("this nest takes {0:P0} of the time and "
                                   "{1}: {2}",
                                   std::min(cycles / total, 1.0), use,
                                   whyIdle(nest, cycles)),
                     Note::Obstacle});
  }
}

void takt::explainIdleUnits(
    func::FuncOp function, const Target &target,
    function_ref<std::string(Operation *)> nameRecurrence, Notes &notes) {
  if (FailureOr<CallGraph> calls =
          CallGraph::build(function->getParentOfType<ModuleOp>());
      succeeded(calls))
    IdleExplainer(function, target, nameRecurrence).run(*calls, notes);
}
