//===- Summarizer.cpp - Sums up scheduled functions -----------------------===//

#include "Passes/Summarizer.h"

#include "Dialect/Attributes.h"
#include "Dialect/Capacity.h"
#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "RTL/Fit.h"
#include "Scheduling/Graph/OpNames.h"
#include "Scheduling/Graph/PortGroups.h"
#include "Scheduling/Nests/SequentialLoops.h"
#include "Scheduling/RunCounts.h"
#include "Target/Arrays.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace takt;

using Part = FunctionSummary::Part;

namespace {
/// A part of the target by its name, or a bank of a function by its number.
using PartKey = std::tuple<StringRef, Operation *, unsigned>;

/// What one run of a function takes, with its callees.
struct Cost {
  Tally cycles;
  llvm::MapVector<PartKey, Part> parts;
  std::set<std::string> assumptions;
};

using Costs = DenseMap<Operation *, Cost>;

class Summarizer {
public:
  Summarizer(func::FuncOp function, const ModuleContext &context,
             const DenseMap<Operation *, size_t> &sections,
             const Costs &callees)
      : function(function), context(context), target(context.target),
        sections(sections), callees(callees),
        counts(function, target, context.calls) {}

  FunctionSummary run(Cost &total);

private:
  PartKey bankKey(func::FuncOp owner, Value memref) const;
  void occupy(const PartKey &key, const Part &part, Tally cycles);
  unsigned portGroupOf(Operation *access);
  void addWork(Operation *op, Tally runs);
  Tally addCall(Operation *call, Tally runs);
  Tally addHolder(Operation *holder, unsigned nesting);
  Tally addRow(Operation *op, unsigned nesting);

  func::FuncOp function;
  const ModuleContext &context;
  const Target &target;
  const DenseMap<Operation *, size_t> &sections;
  const Costs &callees;
  RunCounts counts;
  DenseMap<Block *, PortGroups> portGroups;
  Cost cost;
  std::vector<FunctionSummary::Row> rows;
};
} // namespace

PartKey Summarizer::bankKey(func::FuncOp owner, Value memref) const {
  return {"", owner, context.memories.at(owner).bankOf(memref)};
}

void Summarizer::occupy(const PartKey &key, const Part &part, Tally cycles) {
  Part &own =
      cost.parts.try_emplace(key, Part{part.name, part.kind, part.instances})
          .first->second;
  own.instances = std::max(own.instances, part.instances);
  own.busyCycles += cycles;
}

unsigned Summarizer::portGroupOf(Operation *access) {
  Operation *loop = access->getParentOp();
  while (loop && !BodySchedule::of(loop).interval)
    loop = loop->getParentOp();
  Block *block = loop ? &loop->getRegion(0).front() : access->getBlock();
  return portGroups
      .try_emplace(block, *block, loop != nullptr,
                   context.memories.at(function))
      .first->second.groupOf(accessedMemRef(access));
}

void Summarizer::addWork(Operation *op, Tally runs) {
  Timing timing = target.timingOf(op);
  if (timing.duration == 0)
    return;
  Tally cycles = runs * Tally{static_cast<long double>(timing.duration)};
  auto occupyNamed = [&](StringRef name, Part::Kind kind) {
    if (std::optional<int64_t> instances = target.countOf(name))
      occupy({name, nullptr, 0}, {name.str(), kind, *instances}, cycles);
  };
  OpKind kind = classify(op);
  bool isAccess = kind == OpKind::Load || kind == OpKind::Store;
  if (kind == OpKind::Reconfigure) {
    StringRef region = target.regionName(*target.regionOf(op));
    return occupy({region, nullptr, 0},
                  {"loading " + region.str(), Part::Kind::Loads, 1}, cycles);
  }
  for (StringRef extra : timing.extras)
    occupyNamed(extra, Part::Kind::Unit);
  if (!timing.part.empty())
    return occupyNamed(timing.part,
                       isAccess ? Part::Kind::Memory : Part::Kind::Unit);
  if (!isAccess)
    return;
  PartKey key = bankKey(function, accessedMemRef(op));
  StringRef bank = context.memories.at(function).bankName(std::get<2>(key));
  if (std::optional<int64_t> ports = portsInAll(accessedMemRef(op), target))
    occupy(key,
           {bank.str() + ".port", Part::Kind::Memory,
            *ports * (portGroupOf(op) + 1)},
           cycles);
}

Tally Summarizer::addCall(Operation *call, Tally runs) {
  func::FuncOp callee = context.calls.calleeOf(call);
  if (!callee) {
    cost.assumptions.insert("calls to declarations take one cycle");
    return runs * Tally{1, false};
  }
  const Cost &each = callees.at(callee);
  cost.assumptions.insert(each.assumptions.begin(), each.assumptions.end());
  // The callee's accesses to an argument use the ports of what we pass.
  DenseMap<PartKey, Value> passed;
  for (auto [parameter, operand] :
       zip_equal(callee.getArguments(), call->getOperands()))
    if (isa<BaseMemRefType>(operand.getType()))
      passed.try_emplace(bankKey(callee, parameter), operand);
  for (auto [key, part] : each.parts) {
    if (Value memref = passed.lookup(key)) {
      key = bankKey(function, memref);
      part.name =
          context.memories.at(function).bankName(std::get<2>(key)).str() +
          ".port";
    } else if (std::get<1>(key) == callee) {
      part.name.insert(0, callee.getName().str() + ".");
    }
    occupy(key, part, runs * part.busyCycles);
  }
  return runs * Tally{std::max(each.cycles.value, 1.0L), each.cycles.isExact};
}

/// Returns the cycles of all runs of `holder`.
Tally Summarizer::addHolder(Operation *holder, unsigned nesting) {
  bool pipelined = BodySchedule::of(holder).interval.has_value();
  Tally sum = counts.holders.lookup(holder).emptyIterations;
  for (Region &region : timelinesOf(holder)) {
    if (region.empty())
      continue;
    Block &block = region.front();
    Tally runs = counts.blocks.lookup(&block);
    sum += runs * Tally{static_cast<long double>(blockLength(block, target))};
    forEachInTimeline(block, pipelined, [&](Operation *op) {
      if (!target.pausesBlock(op))
        addWork(op, counts.blocks.lookup(op->getBlock()));
      else if (!pipelined)
        sum += addRow(op, nesting);
    });
  }
  if (std::optional<Time> stated = BodySchedule::of(holder).cycles)
    return Tally{static_cast<long double>(*stated)} *
           (holder == function ? Tally{1}
                               : counts.blocks.lookup(holder->getBlock()));
  return counts.holders.lookup(holder).cycles.value_or(sum);
}

static std::string noteOn(Operation *op, const ModuleContext &context) {
  SmallVector<std::string> notes;
  if (isFlattened(op->getParentOp()))
    notes.emplace_back("in that pipeline");
  else if (isFlattened(op))
    notes.emplace_back("flattened into one pipeline");
  else if (std::optional<std::string> reason = whySequential(op, context))
    notes.push_back("not pipelined: " + *reason);
  if (std::optional<Time> early = BodySchedule::of(op).early)
    notes.push_back("overlaps the loop before by up to " +
                    countOf(*early, "cycle"));
  else if (BodySchedule::of(op).isBeside)
    notes.emplace_back("runs beside the loop before");
  if (OpSchedule pause = OpSchedule::of(op); !pause.awaits.empty())
    notes.push_back("hides a load of " + llvm::join(pause.awaits, " and "));
  return llvm::join(notes, "; ");
}

Tally Summarizer::addRow(Operation *op, unsigned nesting) {
  size_t place = rows.size();
  rows.emplace_back();
  OpKind kind = classify(op);
  FunctionSummary::Row row = {nameWithLine(op), nesting};
  Tally cycles = kind == OpKind::Call
                     ? addCall(op, counts.blocks.lookup(op->getBlock()))
                     : addHolder(op, nesting + 1);
  row.isLoop = kind == OpKind::For || kind == OpKind::While;
  if (RunCounts::Holder counted = counts.holders.lookup(op);
      !counted.inputsDecideTrips)
    row.trips = counted.trips;
  if (Operation *innermost = isPipelinedWhile(op) ? op : pipelinedLoopOf(op)) {
    row.interval = BodySchedule::of(innermost).interval;
    row.depth = BodySchedule::of(innermost).length;
  }
  if (!isFlattened(op->getParentOp()))
    row.cycles = cycles;
  row.note = kind == OpKind::Call
                 ? "calls @" + cast<func::CallOp>(op).getCallee().str()
                 : noteOn(op, context);
  if (auto section = sections.find(op); section != sections.end())
    row.section = section->second;
  rows[place] = std::move(row);
  return cycles;
}

static std::string nameOfUnknown(Value value) {
  auto function = dyn_cast<func::FuncOp>(makerOf(value));
  if (!function)
    return "the integer from " + nameWithLine(makerOf(value));
  return "arg" + std::to_string(cast<BlockArgument>(value).getArgNumber()) +
         " of @" + function.getName().str();
}

static void describeSizes(const AssumedSizes::Values &assumed,
                          std::set<std::string> &clauses) {
  // More would make the sentence unreadable.
  constexpr unsigned mostNamed = 4;
  unsigned numNamed = 0;
  for (auto [value, size] : assumed)
    if (size != assumedSize)
      clauses.insert(++numNamed > mostNamed
                         ? "further bounds are chosen likewise"
                         : nameOfUnknown(value) + " is " +
                               std::to_string(size));
  if (numNamed < assumed.size())
    clauses.insert((numNamed ? "the others known only at run time are "
                             : "each integer known only at run time is ") +
                   std::to_string(assumedSize));
}

FunctionSummary Summarizer::run(Cost &total) {
  cost.assumptions = counts.assumptions;
  describeSizes(counts.assumed, cost.assumptions);
  cost.cycles = addHolder(function, 0);
  FunctionSummary summary = {
      .name = function.getName().str(),
      .cycles = cost.cycles,
      .clockPeriod = target.clockPeriod(),
      .assumptions = {cost.assumptions.begin(), cost.assumptions.end()},
      .rows = std::move(rows)};
  if (isStream(function)) {
    summary.streamLatency = BodySchedule::of(function).length;
    summary.cycles = {
        static_cast<long double>(*getNumber(function, attr::period))};
  }
  for (unsigned number = 0; number < function.getNumArguments(); ++number)
    if (Attribute words = function.getArgAttr(number, attr::partition))
      summary.partitions.emplace_back("arg" + std::to_string(number),
                                      llvm::formatv("{0}", words));
  append_range(summary.parts, make_second_range(cost.parts));
  total = std::move(cost);
  return summary;
}

/// A callee is part of its callers' designs, so only those get warnings.
static DenseSet<Operation *> findCallees(const ModuleContext &context) {
  DenseSet<Operation *> callees;
  for (func::FuncOp function : context.calls.functions)
    function.walk([&](func::CallOp call) {
      callees.insert(context.calls.calleeOf(call));
    });
  return callees;
}

static void warnOf(ArrayRef<std::string> faults, Operation *function) {
  for (const std::string &fault : faults)
    emitWarning(function->getLoc(), fault);
}

void takt::warnOfPlainExcesses(const ModuleContext &context) {
  if (context.calls.functions.empty() ||
      !Capacity::of(rtl::targetAround(context.calls.functions.front()))
           .limitsAnything())
    return;
  DenseSet<Operation *> callees = findCallees(context);
  for (func::FuncOp function : context.calls.functions)
    if (!callees.contains(function))
      warnOf(rtl::findPlainExcesses(function, context.target), function);
}

/// Counting builds the hardware of a function and of its callees. So it covers
/// only so many operations of a module, and the callers come first.
static void addHardware(const ModuleContext &context,
                        DenseMap<Operation *, FunctionSummary> &summaries) {
  // Some seconds, and a few hundred megabytes.
  constexpr int64_t mostOperations = 100'000;
  llvm::MapVector<Operation *, int64_t> sizes;
  for (const std::vector<func::FuncOp> &wave : context.calls.waves)
    for (func::FuncOp function : wave) {
      int64_t size = 0;
      DenseSet<Operation *> callees;
      function.walk([&](Operation *op) {
        func::FuncOp callee = context.calls.calleeOf(op);
        size +=
            callee && callees.insert(callee).second ? sizes.lookup(callee) : 1;
      });
      sizes[function] = std::min(size, mostOperations + 1);
    }
  int64_t left = mostOperations;
  DenseSet<Operation *> callees = findCallees(context);
  rtl::UnitCache units;
  for (auto [op, size] : llvm::reverse(sizes)) {
    auto function = cast<func::FuncOp>(op);
    if (size > left) {
      if (!callees.contains(op))
        warnOf(rtl::findPlainExcesses(function, context.target), op);
      continue;
    }
    left -= size;
    std::unique_ptr<rtl::Design> design =
        rtl::surveyDesign(function, context.target, units);
    if (!design)
      continue;
    const rtl::RegisterBits &bits = design->registers;
    summaries[op].hardware = {bits.values, bits.control, bits.units,
                              design->estimate.describeResources(),
                              design->estimate.describeWorstPath()};
    if (callees.contains(op))
      continue;
    warnOf(design->excesses, op);
    if (design->lateness)
      warnOf(*design->lateness, op);
  }
}

std::vector<FunctionSummary>
takt::summarizeFunctions(const ModuleContext &context,
                         ArrayRef<NamedBlock> blocks) {
  DenseMap<Operation *, size_t> sections;
  for (auto [index, named] : enumerate(blocks))
    sections.try_emplace(named.block->graph->block->getParentOp(), index);
  Costs costs;
  DenseMap<Operation *, FunctionSummary> summaries;
  for (const std::vector<func::FuncOp> &wave : context.calls.waves)
    for (func::FuncOp function : wave) {
      Cost cost;
      summaries[function] =
          Summarizer(function, context, sections, costs).run(cost);
      costs[function] = std::move(cost);
    }
  addHardware(context, summaries);
  std::vector<FunctionSummary> ordered;
  ordered.reserve(context.calls.functions.size());
  for (func::FuncOp function : context.calls.functions)
    ordered.push_back(std::move(summaries[function]));
  return ordered;
}
