//===- Optimizer.cpp - Makes whole kernels take fewer cycles --------------===//

#include "Optimize/Optimizer.h"

#include "Dialect/Attributes.h"
#include "Optimize/Rewrites/Inline.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Search/CostModel.h"
#include "Optimize/Search/PartitionArrays.h"
#include "Optimize/Search/Strategies.h"
#include "Optimize/Wide/Partitions.h"

#include "mlir/IR/Verifier.h"

using namespace mlir;
using namespace takt;

/// With more effort a schedule may change, but not by this much once proved.
static constexpr double clearGain = 0.9;

namespace {
/// Each form of a function is made in the function, where the analyses know
/// what its callers pass, and is then priced and saved. The best is installed
/// in the end, with the schedule that its callers are priced by.
class ModuleOptimizer {
public:
  ModuleOptimizer(ModuleOp module, LoweredModule &lowered,
                  const OptimizeOptions &options)
      : module(module), options(options), calls(lowered.calls),
        costs(module, lowered, options.solving, options.pipelineByDefault) {}

  Notes run();

private:
  void optimize(func::FuncOp function);
  std::optional<Form> prepare(func::FuncOp function, Inlining inlining);
  Form improve(func::FuncOp function, Form plain, Effort leastEffort);
  Form improveWithInlining(func::FuncOp function, const Form &source,
                           Form written, ArrayRef<Inlining> choices);
  Form search(func::FuncOp function, double &before);
  void install(func::FuncOp function, const Form &form);
  void advisePartitions(func::FuncOp function, const Form &source,
                        const Form &best);

  ModuleOp module;
  const OptimizeOptions &options;
  const CallGraph &calls;
  CostModel costs;
  Inliner inliner;
  Notes notes;
  /// For the function at hand.
  bool partitionsArguments = false;
};
} // namespace

/// The form that a search starts from. `takt.unroll` is followed whether or not
/// it pays. Nothing if inlining makes the unrolled code too large.
std::optional<Form> ModuleOptimizer::prepare(func::FuncOp function,
                                             Inlining inlining) {
  Notes own;
  if (inliner.inlineInto(function, calls, inlining, own)) {
    costs.reanalyze();
    if (checkUnrolledSize(function))
      return std::nullopt;
  }
  markAssumedSizes(function, costs.target);
  if (unrollAsAsked(function, costs.memoriesOf(function), own))
    costs.reanalyze();
  if (inlining != Inlining::Unconditional)
    inliner.offer(function);
  Form form = costs.save(function, costs.price(function, Effort::Full));
  form.notes = std::move(own);
  return form;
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

static bool addsLateWork(const Cost &before, const Cost &after) {
  return after.lateWork > before.lateWork && before.cycles < endless;
}

/// Searches from `plain`, which `function` holds. Returns the better form.
Form ModuleOptimizer::improve(func::FuncOp function, Form plain,
                              Effort leastEffort) {
  eraseSchedule(function);
  SearchContext search(function, costs, options.solving, partitionsArguments);
  Notes own;
  optimizeFunction(function, search, own);
  if (std::optional<std::string> reason = whyInvalid(function)) {
    notes.push_back({function.getLoc(),
                     "'" + function.getName().str() +
                         "' stays as written, since its optimised form is not "
                         "valid MLIR: " +
                         *reason,
                     Note::Fault});
    return plain;
  }
  Cost before = plain.cost, after = costs.price(function, leastEffort);
  auto priceQuickly = [&] {
    return costs.price(function, Effort::Quick).cycles;
  };
  if (partitionArrays(function, costs.target, partitionsArguments, after.cycles,
                      priceQuickly, own))
    after = costs.price(function, leastEffort);
  if (leastEffort != Effort::Full &&
      (!after.isProved || after.cycles > clearGain * before.cycles))
    after = costs.price(function, Effort::Full);

  auto isGain = [](const Note &note) { return note.kind == Note::Gain; };
  // An estimate does not see what the shorter side of a branch gains.
  bool gains = after.cycles < before.cycles ||
               (after.cycles == before.cycles && after.cycles < endless &&
                !after.isExact && llvm::any_of(own, isGain));
  if (!gains || addsLateWork(before, after)) {
    llvm::copy_if(own, std::back_inserter(plain.notes), std::not_fn(isGain));
    return plain;
  }
  dropIdleMarks(function);
  Form form = costs.save(function, after);
  form.notes = std::move(plain.notes);
  llvm::append_range(form.notes, own);
  form.isChanged = true;
  return form;
}

static bool hasConditionalCall(func::FuncOp function) {
  return function
      .walk([](func::CallOp call) {
        return WalkResult(success(branchesInLoopAround(call).empty()));
      })
      .wasInterrupted();
}

/// `choices` inline ever fewer calls of `source`. A form that inlines more wins
/// only if it is faster, however rarely the data ask for a call.
Form ModuleOptimizer::improveWithInlining(func::FuncOp function,
                                          const Form &source, Form written,
                                          ArrayRef<Inlining> choices) {
  std::vector<Form> forms;
  for (Inlining inlining : choices) {
    costs.install(function, source);
    if (std::optional<Form> plain = prepare(function, inlining)) {
      plain->isChanged = true;
      forms.push_back(improve(function, std::move(*plain), Effort::Full));
    }
  }
  // The search without inlining is saved if inlining clearly pays. But a gain
  // elsewhere in the function could hide what a rare call loses.
  Form best = std::move(written);
  if (forms.empty() || hasConditionalCall(*source.function) ||
      forms.back().cost.cycles > clearGain * best.cost.cycles) {
    costs.install(function, best);
    best = improve(function, std::move(best), Effort::Full);
  }
  for (Form &form : llvm::reverse(forms))
    if (form.cost.cycles < best.cost.cycles &&
        form.cost.cyclesIfCallsAreRare <= best.cost.cyclesIfCallsAreRare &&
        !addsLateWork(best.cost, form.cost))
      best = std::move(form);
  return best;
}

/// Installs the best form of `function`. It takes `before` cycles as written.
Form ModuleOptimizer::search(func::FuncOp function, double &before) {
  SmallVector<Inlining, 2> choices;
  size_t all = inliner.findCalls(function, calls, Inlining::All).size();
  size_t sure =
      inliner.findCalls(function, calls, Inlining::Unconditional).size();
  if (all > 0)
    choices.push_back(Inlining::All);
  if (sure > 0 && sure != all)
    choices.push_back(Inlining::Unconditional);
  std::optional<Form> source;
  if (!choices.empty())
    source = costs.save(function, {});

  Form written = *prepare(function, Inlining::None);
  before = written.cost.cycles;
  Form best = source ? improveWithInlining(function, *source,
                                           std::move(written), choices)
                     : improve(function, std::move(written), Effort::Quick);
  install(function, best);
  return best;
}

void ModuleOptimizer::install(func::FuncOp function, const Form &form) {
  costs.install(function, form);
  // A form that has lost may have partitioned a global.
  settlePartitions(function, costs.target);
}

/// Searches once more, as if the arguments were ours to partition.
void ModuleOptimizer::advisePartitions(func::FuncOp function,
                                       const Form &source, const Form &best) {
  constexpr double worthAdvice = 0.97;
  if (none_of(function.getArguments(), isMemRefValue) ||
      unitBoundOf(function.getOperation(), costs.target) >
          worthAdvice * best.cost.cycles)
    return;
  install(function, source);
  partitionsArguments = true;
  double before = 0;
  Form other = search(function, before);
  if (std::string advice = describeNewPartitions(*best.function, function);
      !advice.empty() && other.cost.cycles < worthAdvice * best.cost.cycles)
    notes.push_back({function.getLoc(),
                     "with " + advice + ", " +
                         describeGain(best.cost.cycles, other.cost.cycles),
                     Note::Obstacle});
  install(function, best);
}

void ModuleOptimizer::optimize(func::FuncOp function) {
  // The arguments of a function that is called have the partitions of what is
  // passed.
  partitionsArguments =
      options.partitionsArguments && !costs.memoriesOf(function).isCalled;
  std::optional<Form> source;
  if (options.explain && !options.partitionsArguments)
    source = costs.save(function, {});
  double before = 0;
  Form best = search(function, before);
  llvm::append_range(notes, best.notes);
  if (best.isChanged)
    notes.push_back({function.getLoc(),
                     "optimised '" + function.getName().str() +
                         "': " + describeGain(before, best.cost.cycles)});
  if (options.explain)
    explainSlowLoops(function, costs.target,
                     costs.memoriesOf(function).refreshed(function), notes);
  if (source)
    advisePartitions(function, *source, best);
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
        forgetRequests(function);
      }
  eraseSchedule(module);
  inliner.eraseUnused();
  return notes;
}

LogicalResult takt::optimize(ModuleOp module, const OptimizeOptions &options) {
  FailureOr<LoweredModule> lowered = LoweredModule::analyze(module);
  if (failed(lowered))
    return failure();
  // Before any work, so that a mistyped factor is reported at once.
  for (func::FuncOp function : lowered->calls.functions)
    if (std::optional<Note> error = checkUnrolledSize(function))
      return report({*error}, options.explain);
  return report(ModuleOptimizer(module, *lowered, options).run(),
                options.explain);
}
