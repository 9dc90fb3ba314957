//===- Optimizer.cpp - Makes whole kernels take fewer cycles --------------===//

#include "Optimize/Optimizer.h"

#include "Dialect/Attributes.h"
#include "Model/Arithmetic.h"
#include "Optimize/Rewrites/Inline.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/PartitionArrays.h"
#include "Optimize/Search/Strategies.h"
#include "Scheduling/LoweredModule.h"

#include "mlir/IR/Verifier.h"

using namespace mlir;
using namespace takt;

namespace {
/// What a function comes to once it is scheduled.
struct Cost {
  int64_t lateWork = 0;
  double cycles = endless;
  bool isProved = false;
};

class ModuleOptimizer {
public:
  ModuleOptimizer(ModuleOp module, LoweredModule &lowered,
                  const OptimizeOptions &options);

  Notes run();

private:
  Cost judge(func::FuncOp function, BlockSolver &solver);
  void optimize(func::FuncOp function);
  void prepare(func::FuncOp function);
  void analyze();
  void restore(func::FuncOp function, func::FuncOp backup);

  ModuleOp module;
  const OptimizeOptions &options;
  CallGraph &calls;
  Memories::ByFunction &memories;
  BlockSolver quickSolver, fullSolver;
  ModuleContext trials;
  Inliner inliner;
  Notes notes;
};
} // namespace

/// Most bodies are proved within a millisecond, and a trial gets no more than a
/// small part of what the real run may spend.
static SolveOptions forTrials(SolveOptions options) {
  constexpr int64_t share = 25, mostEffort = 20;
  int64_t effort = options.effort.value_or(share * mostEffort);
  options.effort = std::min(ceilDiv(effort, share), mostEffort);
  return options;
}

ModuleOptimizer::ModuleOptimizer(ModuleOp module, LoweredModule &lowered,
                                 const OptimizeOptions &options)
    : module(module), options(options), calls(lowered.calls),
      memories(lowered.memories), quickSolver(forTrials(options.solving)),
      fullSolver(options.solving),
      trials{lowered.target, calls, memories, quickSolver,
             options.pipelineByDefault} {
  for (func::FuncOp function : calls.functions)
    trials.outcomes.try_emplace(function);
}

/// Leaves the function scheduled, since its callers need its cycles.
Cost ModuleOptimizer::judge(func::FuncOp function, BlockSolver &solver) {
  eraseSchedule(function);
  memories[function] = memories[function].refreshed(function);
  ModuleContext context = {trials.target,
                           calls,
                           memories,
                           solver,
                           options.pipelineByDefault,
                           std::move(trials.outcomes)};
  context.outcomes[function] = {};
  Cost cost;
  if (succeeded(scheduleFunction(function, context))) {
    Sizes sizes(function);
    std::optional<double> cycles = getNumber(function, attr::cycles);
    if (!cycles)
      cycles = CycleCounter(trials.target, calls)
                   .estimate(function,
                             [&](Value value) { return sizes.assume(value); });
    cost = {0, cycles.value_or(endless), isProved(context.outcomes[function])};
    function.walk([&](Operation *op) {
      cost.lateWork += getNumber(op, attr::lateWork).value_or(0);
    });
  }
  context.outcomes[function].blocks.clear();
  trials.outcomes = std::move(context.outcomes);
  return cost;
}

/// The analyses know operations by their address, so they are made anew when
/// calls have been replaced or copied.
void ModuleOptimizer::analyze() {
  calls = *CallGraph::build(module);
  memories = Memories::analyze(module, calls);
}

/// What is done whether or not it pays at once.
void ModuleOptimizer::prepare(func::FuncOp function) {
  if (inliner.inlineInto(function, calls, notes))
    analyze();
  if (unrollAsAsked(function, memories.at(function), notes))
    analyze();
  inliner.offer(function);
}

/// Whether it is one block, and calls nothing.
static bool isLeaf(func::FuncOp function) {
  return function.getBody().hasOneBlock() &&
         !function.walk([](func::CallOp) { return WalkResult::interrupt(); })
              .wasInterrupted();
}

/// Each block keeps its own arguments.
static void swapOperations(Block &first, Block &second) {
  for (auto [one, other] :
       zip_equal(first.getArguments(), second.getArguments())) {
    SmallVector<OpOperand *> uses(llvm::make_pointer_range(one.getUses()));
    other.replaceAllUsesWith(one);
    for (OpOperand *use : uses)
      use->set(other);
  }
  Block::iterator boundary = first.begin();
  first.getOperations().splice(boundary, second.getOperations());
  second.getOperations().splice(second.end(), first.getOperations(), boundary,
                                first.end());
}

/// Swaps the two bodies. The function must be judged next.
void ModuleOptimizer::restore(func::FuncOp function, func::FuncOp backup) {
  // Of a leaf, the analyses need only the arguments to stay.
  if (isLeaf(function) && isLeaf(backup))
    return swapOperations(function.front(), backup.front());
  Region swapped;
  swapped.takeBody(function.getBody());
  function.getBody().takeBody(backup.getBody());
  backup.getBody().takeBody(swapped);
  analyze();
}

/// What MLIR's verifier objects to, if anything. Its rules for affine symbols
/// depend on where a value is made, which a rewrite may change.
static std::optional<std::string> whyInvalid(func::FuncOp function) {
  std::string reason;
  ScopedDiagnosticHandler listener(
      function.getContext(),
      [&](Diagnostic &diagnostic) { reason = diagnostic.str(); });
  return failed(mlir::verify(function)) ? std::optional(reason) : std::nullopt;
}

void ModuleOptimizer::optimize(func::FuncOp function) {
  // With more effort a schedule may change, but not by this much once proved.
  constexpr double clearGain = 0.9;
  prepare(function);
  chooseAssumedSizes(function);
  OwningOpRef<func::FuncOp> backup = function.clone();
  Cost before = judge(function, quickSolver);
  eraseSchedule(function);
  SearchContext search(function, trials, options.solving);
  Notes own;
  optimizeFunction(function, search, own);
  if (std::optional<std::string> reason = whyInvalid(function)) {
    notes.push_back({function.getLoc(),
                     "'" + function.getName().str() +
                         "' stays as written, since its optimised form is not "
                         "valid MLIR: " +
                         *reason,
                     Note::Fault});
    restore(function, *backup);
    judge(function, quickSolver);
    return;
  }
  Cost after = judge(function, quickSolver);
  auto price = [&] { return judge(function, quickSolver).cycles; };
  if (partitionAllocations(function, trials.target, price, own))
    after = judge(function, quickSolver);
  if (!before.isProved || !after.isProved ||
      after.cycles > clearGain * before.cycles) {
    restore(function, *backup);
    before = judge(function, fullSolver);
    restore(function, *backup);
    after = judge(function, fullSolver);
  }
  // An estimate does not see what the shorter side of a branch gains.
  bool gains =
      after.cycles < before.cycles ||
      (after.cycles == before.cycles && after.cycles < endless &&
       !function->hasAttr(attr::cycles) &&
       llvm::any_of(
           own, [](const Note &note) { return note.kind == Note::Gain; }));
  if (gains &&
      (after.lateWork <= before.lateWork || before.cycles == endless)) {
    dropIdleMarks(function);
    own.push_back({function.getLoc(),
                   "optimised '" + function.getName().str() +
                       "': " + describeGain(before.cycles, after.cycles)});
  } else {
    std::erase_if(own,
                  [](const Note &note) { return note.kind == Note::Gain; });
    restore(function, *backup);
    judge(function, quickSolver);
  }
  if (options.explain)
    explainSlowLoops(function, search, own);
  if (options.explain && advisePartitions(function, trials.target, price, own))
    price();
  llvm::append_range(notes, own);
}

Notes ModuleOptimizer::run() {
  // Forms that have no schedule are no concern of the user's, and the real run
  // reports what is wrong with the program itself.
  ScopedDiagnosticHandler silence(module.getContext(),
                                  [](Diagnostic &) { return success(); });
  const std::atomic<bool> *cancelled = options.solving.cancelled;
  for (const auto &wave : std::vector(calls.waves))
    for (func::FuncOp function : wave)
      if (!isStream(function) && !(cancelled && *cancelled)) {
        optimize(function);
        forgetAssumedSizes(function);
      }
  eraseSchedule(module);
  inliner.eraseUnused();
  return notes;
}

LogicalResult takt::optimize(ModuleOp module, const OptimizeOptions &options) {
  FailureOr<LoweredModule> lowered = LoweredModule::analyze(module);
  if (failed(lowered))
    return failure();
  for (const Note &note : ModuleOptimizer(module, *lowered, options).run()) {
    if (note.kind == Note::Fault)
      emitWarning(note.location, note.text);
    else if (options.explain || note.kind == Note::Constraint)
      emitRemark(note.location, note.text);
  }
  return success();
}
