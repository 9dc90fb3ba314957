//===- SimplifyIntegers.cpp - Decides which arithmetic to change ----------===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/Formula.h"
#include "Optimize/Integers/Integers.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"
#include "Optimize/Search/Strategies.h"

#include "mlir/Interfaces/LoopLikeInterface.h"
#include "llvm/ADT/SetVector.h"

using namespace mlir;
using namespace takt;

namespace {
struct IntegerTrial {
  StringRef note;
  bool (*apply)(Operation *root, const Target &, OpFilter);
  /// What costs much area must leave at most this share of the cycles.
  double share = 1;
};
} // namespace

/// Whether `op` may be part of a subscript, a bound or an affine condition,
/// which the analyses read better as it is.
static bool feedsIndex(Operation *op) {
  llvm::SetVector<Operation *> reached;
  reached.insert(op);
  for (size_t next = 0; next < reached.size(); ++next) {
    if (llvm::any_of(reached[next]->getResultTypes(), llvm::IsaPred<IndexType>))
      return true;
    for (OpOperand &use : reached[next]->getUses())
      if (Operation *user = use.getOwner(); isa<IssueOp>(user) || isCast(user))
        reached.insert(user);
      else if (auto loop = dyn_cast<LoopLikeOpInterface>(user);
               loop && !loop.getTiedLoopRegionIterArg(&use))
        return true;
  }
  return false;
}

/// Whether `loop` only passes values through logic with an exclusive or.
static bool isXorLoop(Operation *loop) {
  bool hasXor = false, hasAccess = false;
  loop->walk([&](Operation *op) {
    hasXor |= meaningName(op) == "arith.xori";
    hasAccess |= isLoadOrStore(op);
  });
  return hasXor && !hasAccess && unrolledSizeOf(loop);
}

static constexpr double costlyShare = 0.95;
static constexpr IntegerTrial quotientTrial = {
    "used products and shifts to divide by constants", replaceQuotients};
static constexpr IntegerTrial narrowTrial = {
    "used narrower units for small values", narrowIntegers};
static constexpr IntegerTrial fewShiftsTrial = {
    "used sums of shifts to multiply by constants",
    [](Operation *root, const Target &target, OpFilter filter) {
      return replaceProducts(root, target, fewShifts, filter);
    }};
static constexpr IntegerTrial manyShiftsTrial = {
    fewShiftsTrial.note,
    [](Operation *root, const Target &target, OpFilter filter) {
      bool replaced = replaceProducts(root, target, manyShifts, filter);
      if (replaced)
        balanceChains(root, target);
      return replaced;
    },
    costlyShare};
static constexpr IntegerTrial xorTrial = {
    "flattened bit logic into trees of exclusive ors",
    [](Operation *root, const Target &target, OpFilter) {
      for (Operation *loop : innermostLoops(root))
        if (isXorLoop(loop))
          unrollWhole(loop, target);
      return flattenXors(root, target);
    },
    costlyShare};
static constexpr IntegerTrial balanceTrial = {
    "regrouped integer sums and logic",
    [](Operation *root, const Target &target, OpFilter) {
      return balanceChains(root, target);
    }};

/// A draft returns all results of `ops`. This one returns zero for the integers
/// that only `ops` use, so that a rewrite is free to do without them.
static Draft draftWithOuterResults(ArrayRef<Operation *> ops) {
  Draft draft(ops);
  Operation *yield = draft.body().getTerminator();
  OpBuilder builder(yield);
  auto isInside = [&](Operation *user) {
    user = ops.back()->getBlock()->findAncestorOpInBlock(*user);
    return user && !ops.back()->isBeforeInBlock(user);
  };
  unsigned number = 0;
  for (Operation *op : ops)
    for (Value result : op->getResults()) {
      if (result.getType().isSignlessInteger() &&
          llvm::all_of(result.getUsers(), isInside))
        yield->setOperand(number, arith::ConstantOp::create(
                                      builder, op->getLoc(),
                                      builder.getZeroAttr(result.getType())));
      ++number;
    }
  return draft;
}

/// Keeps each of `trials` that makes the neighbours `ops` faster.
static void tryIntegerTrials(SmallVector<Operation *> ops,
                             ArrayRef<IntegerTrial> trials, OpFilter filter,
                             SearchContext &search, Notes &notes) {
  if (llvm::all_of(ops, [](Operation *op) { return integerOpsIn(op).empty(); }))
    return;
  std::optional<double> before;
  for (const IntegerTrial &trial : trials) {
    if (ops.empty() || search.budget.isCancelled())
      return;
    Draft draft = draftWithOuterResults(ops);
    if (!trial.apply(draft.holder(), search.target, filter))
      continue;
    simplify(draft.holder(), search.memories());
    if (!before)
      before = search.cyclesOf(Draft(ops));
    double after = search.cyclesOf(draft);
    if (after >= trial.share * *before)
      continue;
    draft.notes.push_back(
        {ops.front()->getLoc(),
         trial.note.str() + ": " + describeGain(*before, after)});
    ops = draft.commit(notes);
    before = after;
  }
}

/// Takes each nest by itself, and the operations between nests together.
static void tryInBlock(Block &block, ArrayRef<IntegerTrial> trials,
                       OpFilter filter, SearchContext &search, Notes &notes) {
  bool isFree = !isConstrained(block);
  SmallVector<Operation *> run;
  auto finishRun = [&] {
    tryIntegerTrials(std::exchange(run, {}), trials, filter, search, notes);
  };
  for (Operation *op : llvm::to_vector(llvm::make_pointer_range(block))) {
    bool mayCopy = isFree && !op->hasTrait<OpTrait::IsTerminator>() &&
                   !findBarrier(op) &&
                   llvm::none_of(op->getResults(), isMemRefValue);
    if (mayCopy && !holdsLoop(op) && !isFor(op)) {
      run.push_back(op);
      continue;
    }
    finishRun();
    if (mayCopy)
      tryIntegerTrials({op}, trials, filter, search, notes);
    else
      for (Region &region : op->getRegions())
        for (Block &nested : region)
          tryInBlock(nested, trials, filter, search, notes);
  }
}

void takt::simplifyIntegers(func::FuncOp function, SearchContext &search,
                            Notes &notes) {
  tryInBlock(
      function.front(), {xorTrial, quotientTrial, narrowTrial, fewShiftsTrial},
      [](Operation *op) { return !feedsIndex(op); }, search, notes);
}

/// The nests have their order, so subscripts may change too. If the scheduler
/// can then no longer tell accesses apart, the price shows it.
void takt::shortenRecurrences(func::FuncOp function, SearchContext &search,
                              Notes &notes) {
  tryInBlock(function.front(),
             {xorTrial, quotientTrial, narrowTrial, fewShiftsTrial,
              balanceTrial, manyShiftsTrial},
             everyOp, search, notes);
}
