//===- VariantPlanner.cpp - The ways to run each loop and branch ----------===//

#include "Scheduling/Regions/VariantPlanner.h"

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Model/Arithmetic.h"
#include "Scheduling/Nests/SequentialLoops.h"
#include "Scheduling/Regions/Placements.h"

using namespace mlir;
using namespace takt;

/// The loops and branches looked at to weigh the blocks: a few milliseconds,
/// and a tenth of one for a trial.
static constexpr int64_t visitsToWeigh = 10'000, visitsInTrial = 100;
/// What never runs should still get a sensible schedule.
static constexpr double leastRuns = 1e-6;
/// A loop that could be pipelined runs in sequence only if that gains.
static constexpr double priceOfSequence = 1e-3;
/// The contents taken from the routes of a block that chooses its own.
static constexpr size_t mostFoundEntries = 12;

bool takt::hasConstraints(Operation *root) {
  return root
      ->walk([](Operation *op) {
        bool limits = isa<LagOp>(op) || op->hasAttr(attr::deadline) ||
                      op->hasAttr(attr::due) || op->hasAttr(attr::maxII);
        return limits ? WalkResult::interrupt() : WalkResult::advance();
      })
      .wasInterrupted();
}

VariantPlanner::VariantPlanner(Operation *root, const Memories &memories,
                               ModuleContext &context, PlanOptions options)
    : root(root), memories(memories), options(options), context(context),
      target(context.target),
      counts(root, target, context.calls,
             options.isTrial ? visitsInTrial : visitsToWeigh),
      homes(target.numRegions()),
      // Its time is not known, but may hide a load.
      declaration{RegionContract(target.numRegions()), {0, 1}} {
  allUnits = unitsOf(root);
  if (std::vector<Contents> fits = placementsOf(allUnits, homes, target);
      !fits.empty())
    homes = fits.front();
  if (options.isConstrained)
    for (StringRef unit : context.unitsOfModule)
      if (!is_contained(allUnits, unit))
        allUnits.push_back(unit);
  for (StringRef unit : allUnits)
    for (unsigned region : target.regionsOf(unit))
      raiseTo(mostLoading,
              double(target.loadTime(unit, region)) * target.numRegions());
}

SmallVector<StringRef> VariantPlanner::unitsOf(Operation *holder) const {
  SetVector<StringRef, SmallVector<StringRef>> units;
  holder->walk([&](Operation *op) {
    if (auto issue = dyn_cast<IssueOp>(op);
        issue && !target.regionsOf(issue.getUnit()).empty())
      units.insert(issue.getUnit());
    else if (func::FuncOp callee = context.calls.calleeOf(op))
      units.insert_range(context.outcomes.at(callee).units);
  });
  return units.takeVector();
}

const HolderPlan *VariantPlanner::planOf(Operation *holder) const {
  auto found = plans.find(holder);
  return found == plans.end() ? nullptr : &found->second;
}

ArrayRef<Choice> VariantPlanner::choicesOf(Operation *op) const {
  if (const HolderPlan *plan = planOf(op))
    return plan->choices;
  func::FuncOp callee = context.calls.calleeOf(op);
  if (!callee || context.outcomes.at(callee).choices.empty())
    return declaration;
  return context.outcomes.at(callee).choices;
}

void VariantPlanner::forEachCall(
    Operation *holder, unsigned variant,
    function_ref<void(Operation *, unsigned)> visit) const {
  const HolderPlan &plan = plans.at(holder);
  const Variant &chosen = plan.variants[variant];
  if (chosen.isPipelined)
    return;
  for (auto [block, route] : zip_equal(plan.blocks, chosen.routes))
    for (TaskId task : block.pauses) {
      Operation *pause = block.graph.ops[task];
      if (pause->getNumRegions() > 0)
        forEachCall(pause, route->picks.lookup(pause), visit);
      else if (route->picks.contains(pause))
        visit(pause, route->picks.at(pause));
    }
}

/// In one run of its holder, on average.
double VariantPlanner::runsOf(Block &block) const {
  Operation *holder = block.getParentOp();
  long double entered =
      holder == root ? 1 : counts.blocks.lookup(holder->getBlock()).value;
  auto runs = double(counts.blocks.lookup(&block).value / entered);
  bool isGuess = !std::isfinite(runs) ||
                 (runs < 1 && counts.holders.lookup(holder).inputsDecideTrips);
  if (isGuess)
    return isLoop(holder) ? assumedSize : 1;
  return std::max(runs, leastRuns);
}

/// The share of its runs in which a loop has any iteration.
double VariantPlanner::shareWithTrips(Operation *loop) const {
  double trips = runsOf(loop->getRegion(0).front());
  RunCounts::Holder counted = counts.holders.lookup(loop);
  if (counted.inputsDecideTrips || counted.runsWithTrips == 0)
    return std::min(trips, 1.0);
  return double(counted.runsWithTrips / counted.runs);
}

bool VariantPlanner::shouldPipeline(Operation *loop, HolderPlan &plan) const {
  bool reloadsInWhile = classify(loop) == OpKind::While &&
                        !plan.units.empty() &&
                        placementsOf(plan.units, homes, target).empty();
  Pipelining pipelining = choosePipelining(
      loop, context, options.pipelineByDefault, reloadsInWhile);
  plan.warning = std::move(pipelining.warning);
  return pipelining.isPipelined;
}

LogicalResult VariantPlanner::build(Block &block, bool pipelined,
                                    HolderPlan &plan) {
  if (pipelined ? plan.pipeline.has_value()
                : llvm::any_of(plan.blocks, [&](const BlockProber &built) {
                    return built.graph.block == &block;
                  }))
    return success();
  FailureOr<BlockGraph> graph =
      buildBlockGraph(block, pipelined, target, memories);
  isBroken |= failed(graph);
  if (failed(graph))
    return failure();
  if (pipelined)
    plan.pipeline.emplace(std::move(*graph), target, context.solver);
  else
    plan.blocks.emplace_back(std::move(*graph), target, context.solver);
  return success();
}

/// One for each way to hold all of the loop's units. If there is none, the
/// solver is free to use all regions.
static std::vector<BlockSegment> segmentsForPipeline(ArrayRef<StringRef> units,
                                                     const Contents &homes,
                                                     const Target &target) {
  std::vector<BlockSegment> options;
  for (const Contents &contents : placementsOf(units, homes, target)) {
    BlockSegment &segment = options.emplace_back();
    for (StringRef unit : contents)
      segment.conditions.push_back({.isUsable = !unit.empty(), .found = unit});
  }
  if (!options.empty())
    return options;
  Conditions &conditions = options.emplace_back().conditions;
  conditions.resize(target.numRegions());
  for (StringRef unit : units)
    for (unsigned region : target.regionsOf(unit))
      conditions[region] = {.isUsable = true, .isOpen = true};
  return options;
}

void VariantPlanner::addPipelines(Operation *loop, HolderPlan &plan) {
  BlockProber &prober = *plan.pipeline;
  double trips = runsOf(*prober.graph.block), fills = shareWithTrips(loop);
  Operation *around = loop->getParentOp();
  bool joinsRows = isMarked(around, attr::flatten) && !whyNotPerfect(around);
  for (const BlockSegment &segment :
       segmentsForPipeline(plan.units, homes, target)) {
    bool hasCopies =
        size_t(count_if(segment.conditions,
                        std::mem_fn(&RegionConditions::isUsable))) >
            plan.units.size() &&
        !plan.variants.empty();
    const Probe &found =
        prober.probe(segment, hasCopies ? BlockProber::quickShares : 1);
    if (!found.isSolved) {
      plan.failure.add(found.block, segment);
      continue;
    }
    Variant variant = {found.effects, {}, true};
    auto interval = double(found.block->result.schedule->interval);
    variant.cost.cycles = (trips - fills) * interval +
                          fills * double(std::max<Time>(found.length, 1));
    if (joinsRows && !found.hasLoads)
      lowerTo(variant.cost.cycles, trips * interval);
    if (hasCopies && variant.cost >= plan.variants.front().cost)
      continue;
    if (found.hasLoads)
      blockSharedLoaders(variant.contract, target);
    for (auto [task, region] : prober.loaderHolders)
      variant.contract[region].blocksLoads = true;
    // A better schedule may yet use any of the copies.
    for (auto [effect, conditions] :
         zip_equal(variant.contract, segment.conditions))
      if (!conditions.found.empty())
        effect = {true, effect.blocksLoads, conditions.found, conditions.found};
    variant.routes.push_back(
        std::make_shared<const Route>(Route{.hasLoads = found.hasLoads,
                                            .segments = {segment},
                                            .block = found.block}));
    plan.variants.push_back(std::move(variant));
  }
}

/// A lower bound on one iteration by itself.
static Time criticalPath(const BlockGraph &graph) {
  std::vector<Time> starts(graph.ops.size());
  Time length = 0;
  // Lags within an iteration come largely in the order of the program.
  for (const Lag &lag : graph.problem.lags)
    if (lag.distance == 0 && lag.min)
      raiseTo(starts[lag.to], starts[lag.from] + *lag.min);
  for (auto [start, task] : llvm::zip_equal(starts, graph.problem.tasks))
    raiseTo(length, start + task.latency);
  return length;
}

/// Only then is it worth building and solving the body a second time.
bool VariantPlanner::mayLoseToSequence(Operation *loop,
                                       const HolderPlan &plan) const {
  if (isMarked(loop, attr::pipeline) || loop->hasAttr(attr::maxII) ||
      loop->hasAttr(attr::minII))
    return false;
  const Route &route = *plan.variants.front().routes.front();
  if (route.hasLoads || (options.isConstrained && !plan.units.empty()))
    return true;
  if (options.isTrial)
    return false;
  // A sequence skips the branches that are not taken, and can do its own loads.
  Block &body = *plan.pipeline->graph.block;
  double trips = runsOf(body), fills = shareWithTrips(loop);
  if (trips < 2 || any_of(body, std::mem_fn(&Operation::getNumRegions)))
    return true;
  const SolvedBlock &block = *route.block;
  Time least =
      std::max(criticalPath(plan.pipeline->graph), block.intervalBound);
  return trips * double(least) <
         (trips - fills) * double(block.result.schedule->interval) +
             fills *
                 double(makespan(block.graph->problem, *block.result.schedule));
}

static void addOnce(std::vector<Contents> &list, Contents contents) {
  if (!llvm::is_contained(list, contents))
    list.push_back(std::move(contents));
}

/// Adds the contents that have one of `units` in one region, and nothing else.
static void addSingles(std::vector<Contents> &list, ArrayRef<StringRef> units,
                       const Target &target) {
  for (StringRef unit : units)
    for (unsigned region : target.regionsOf(unit)) {
      Contents contents(target.numRegions());
      contents[region] = unit;
      addOnce(list, std::move(contents));
    }
}

/// The contents to start the blocks of a holder with.
std::vector<Contents> VariantPlanner::entriesFor(HolderPlan &plan,
                                                 RouteRequest request) {
  std::vector<Contents> entries = placementsOf(plan.units, homes, target);
  if (entries.empty() && target.numRegions() > 1) {
    // See what each block would like to find, and what it then leaves.
    request.exits = {Contents(target.numRegions())};
    for (BlockProber &block : plan.blocks) {
      size_t limit = entries.size() + mostFoundEntries;
      for (const Route &route : findRoutes(
               block, request, [&](Operation *op) { return choicesOf(op); },
               plan.failure))
        for (StringRef RegionEffect::*end :
             {&RegionEffect::entry, &RegionEffect::exit})
          if (entries.size() < limit)
            addOnce(entries,
                    Contents(map_range(route.contract, std::mem_fn(end))));
    }
  }
  if (!plan.units.empty() &&
      (options.isConstrained || target.numRegions() == 1))
    addSingles(entries, options.isConstrained ? allUnits : plan.units, target);
  addOnce(entries, Contents(target.numRegions()));
  return entries;
}

/// A loop must come back to its head with the units that it had there. The
/// sides of a branch may load so as to end alike.
std::vector<Contents> VariantPlanner::exitsFor(Operation *holder,
                                               const HolderPlan &plan,
                                               const Contents &entry) const {
  if (isLoop(holder))
    return {entry};
  std::vector<Contents> exits = {Contents(target.numRegions())};
  addOnce(exits, entry);
  if (!plan.units.empty())
    addSingles(exits, options.isConstrained ? allUnits : plan.units, target);
  return exits;
}

void VariantPlanner::addSequences(Operation *holder, HolderPlan &plan,
                                  RouteRequest request) {
  Contents unknown(target.numRegions());
  std::optional<Time> mostPerTrip = getNumber(holder, attr::maxII);
  std::vector<Variant> tooSlow;
  for (const Contents &entry :
       request.isOutermost ? std::vector{unknown} : entriesFor(plan, request)) {
    if (!request.isOutermost)
      request.entry = entry;
    request.exits = request.isOutermost ? std::vector{unknown}
                                        : exitsFor(holder, plan, entry);
    std::vector<BlockRoutes> blocks;
    for (BlockProber &block : plan.blocks)
      if (blocks.empty() || !blocks.back().routes.empty())
        blocks.push_back(
            {findRoutes(
                 block, request, [&](Operation *op) { return choicesOf(op); },
                 plan.failure),
             runsOf(*block.graph.block)});
    for (Variant &variant : joinRoutes(holder, entry, std::move(blocks))) {
      double perTrip = 0;
      for (const auto &route : variant.routes)
        perTrip += route->cost.cycles;
      variant.cost.cycles += plan.pipeline ? priceOfSequence : 0;
      (mostPerTrip && std::floor(perTrip) > double(*mostPerTrip)
           ? tooSlow
           : plan.variants)
          .push_back(std::move(variant));
    }
  }
  if (plan.variants.empty())
    plan.variants = std::move(tooSlow);
}

/// Searches narrowly and quickly first, and harder only if that fails.
void VariantPlanner::planSequence(Operation *holder, HolderPlan &plan) {
  for (Region &region : holder->getRegions())
    for (Block &block : region) {
      for (Operation &nested : block)
        if (nested.getNumRegions() > 0 && failed(planHolder(&nested)))
          return;
      if (failed(build(block, false, plan)))
        return;
    }
  RouteRequest request = {
      .entry = {},
      .exits = {},
      .isOutermost = holder == root && options.isOutermost && !isLoop(holder) &&
                     holder->getNumRegions() == 1,
      .usesRegions = !plan.units.empty(),
      .soleShares =
          options.isAlternative || plan.pipeline ? BlockProber::quickShares : 1,
      .mostLoading = mostLoading};
  addSequences(holder, plan, request);
  auto isOnTime = [](const Variant &one) { return one.cost.lateWork == 0; };
  request.isWide = request.usesRegions &&
                   llvm::none_of(plan.variants, isOnTime) &&
                   llvm::any_of(plan.blocks, [](const BlockProber &block) {
                     return !block.constrained.empty();
                   });
  if (request.isWide)
    addSequences(holder, plan, request);
  if (!plan.variants.empty() || !plan.failure.isInconclusive ||
      options.isAlternative)
    return;
  plan.failure = {};
  request.shares = request.soleShares = 1;
  request.isWide = false;
  addSequences(holder, plan, request);
}

/// Drops what is slower than the best by more than loads around it could make
/// up for, and lists the choices.
void VariantPlanner::keepUseful(HolderPlan &plan) const {
  keepCheapest(plan.variants);
  for (auto [number, variant] : llvm::enumerate(plan.variants))
    if (options.isConstrained ||
        variant.cost.cycles <=
            plan.variants.front().cost.cycles + 2 * mostLoading)
      plan.choices.push_back(
          {variant.contract, variant.cost, unsigned(number)});
}

LogicalResult VariantPlanner::planHolder(Operation *holder) {
  HolderPlan &plan = plans[holder];
  plan.variants.clear();
  plan.choices.clear();
  plan.failure = {};
  plan.units = unitsOf(holder);
  bool triesSequence = !shouldPipeline(holder, plan);
  if (!triesSequence &&
      succeeded(build(holder->getRegion(0).front(), true, plan))) {
    addPipelines(holder, plan);
    triesSequence = !plan.variants.empty() && mayLoseToSequence(holder, plan);
    mayBeFasterSequential |= triesSequence;
  }
  if (triesSequence)
    planSequence(holder, plan);
  keepUseful(plan);
  // A call takes a cycle, even if the function takes none.
  if (isa<func::FuncOp>(holder))
    for (Choice &choice : plan.choices)
      raiseTo(choice.cost.cycles, 1.0);
  return success(!plan.variants.empty() && !isBroken);
}

LogicalResult VariantPlanner::plan() { return planHolder(root); }
