//===- RareBranches.cpp - Gives a costly branch a loop of its own ---------===//
//
// One `while` loop runs iterations as long as they take the cheap side, and a
// second as long as they take the costly one. Each is scheduled by itself. An
// iteration ends by finding out which of them the next belongs to. The head of
// the body runs ahead, into a queue of carried values, so that this need not
// wait for a load.
//
//===----------------------------------------------------------------------===//

#include "Dialect/Nests.h"
#include "Optimize/Coalesce/BodyParts.h"
#include "Optimize/Coalesce/Coalesce.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Utils/StaticValueUtils.h"

using namespace mlir;
using namespace takt;

namespace {
/// What the loops carry, when an iteration is about to run.
struct SplitState {
  /// The head's, which are all that fills the queue, and then the others.
  SmallVector<Value *> fields(bool onlyOfHead);
  SmallVector<Value> values(bool onlyOfHead = false);
  SplitState with(ValueRange values, bool onlyOfHead = false) const;

  Value counter, hasNoNext;
  SmallVector<Value> headArguments;
  /// For this iteration and those that follow: whether it lies past the end of
  /// the loop, and what the head has made for it.
  SmallVector<SmallVector<Value>> queue;
  SmallVector<Value> arguments, early;
  Value isCommon, isRare;
};

class BranchSplitter {
public:
  BranchSplitter(scf::ForOp loop, ArrayRef<CostlyBranch> candidates,
                 const Memories &memories);
  SplitLoops write(unsigned lead);

private:
  SplitState fillQueue(unsigned lead);
  void advanceHead(SplitState &state);
  IRMapping mappingOf(const SplitState &state);
  void decide(SplitState &state);
  void runIteration(SplitState &state, bool isRare);
  Operation *writeLoop(SplitState &state, bool isRare);

  scf::ForOp loop;
  PlainBuilder builder;
  CounterRange range;
  BodyParts parts;
  SmallVector<CostlyBranch> branches;
  /// The operations outside the head that run before an iteration's loop is
  /// known, and the rest.
  SmallVector<Operation *> earlyOps, rest;
  /// What the head, and what those early ones, hand on.
  SmallVector<Value> queued, earlyValues;
};
} // namespace

SmallVector<Value *> SplitState::fields(bool onlyOfHead) {
  SmallVector<Value *> all = {&counter, &hasNoNext};
  llvm::append_range(all, llvm::make_pointer_range(headArguments));
  for (SmallVector<Value> &entry : queue)
    llvm::append_range(all, llvm::make_pointer_range(entry));
  if (onlyOfHead)
    return all;
  llvm::append_range(all, llvm::make_pointer_range(arguments));
  llvm::append_range(all, llvm::make_pointer_range(early));
  all.append({&isCommon, &isRare});
  return all;
}

SmallVector<Value> SplitState::values(bool onlyOfHead) {
  return llvm::map_to_vector(fields(onlyOfHead),
                             [](Value *field) { return *field; });
}

SplitState SplitState::with(ValueRange values, bool onlyOfHead) const {
  SplitState state = *this;
  for (auto [field, value] : llvm::zip_equal(state.fields(onlyOfHead), values))
    *field = value;
  return state;
}

static SmallVector<Operation *> pivotsOf(ArrayRef<CostlyBranch> branches) {
  return llvm::map_to_vector(
      branches, [](CostlyBranch one) { return one.branch.getOperation(); });
}

BranchSplitter::BranchSplitter(scf::ForOp loop,
                               ArrayRef<CostlyBranch> candidates,
                               const Memories &memories)
    : loop(loop), builder(loop), range(builder.rangeOf(loop)),
      parts(loop, pivotsOf(candidates), memories) {
  for (CostlyBranch one : candidates)
    if (parts.runAhead(one.branch.getCondition()))
      branches.push_back(one);
  // A condition that cannot run ahead is found in the order of the program.
  CostlyBranch first = candidates.front();
  if (branches.empty() || branches.front().branch != first.branch) {
    branches.insert(branches.begin(), first);
    parts.runLoadsAhead();
    earlyOps = parts.front();
  } else {
    rest = parts.front();
  }
  llvm::append_range(rest, parts.back());
  for (Value value : parts.inputsOf(rest))
    if (llvm::is_contained(earlyOps, value.getDefiningOp()))
      earlyValues.push_back(value);
  for (Value value : parts.inputsOf(
           llvm::to_vector(llvm::concat<Operation *>(earlyOps, rest))))
    if (parts.isFromHead(value))
      queued.push_back(value);
}

/// Moves on by one iteration, and runs the head for the end of the queue.
void BranchSplitter::advanceHead(SplitState &state) {
  Value distance = builder.createOrFold<arith::MulIOp>(
      range.step,
      builder.number(range.step.getType(), std::ssize(state.queue)));
  Value counter = builder.add(state.counter, distance);
  SmallVector<Value> own = parts.arguments(/*ofHead=*/true);
  IRMapping mapping;
  mapping.map(loop.getInductionVar(), counter);
  mapping.map(own, state.headArguments);
  builder.copyIf(builder.negate(state.hasNoNext), parts.head(), mapping);
  state.queue.erase(state.queue.begin());
  state.queue.push_back({state.hasNoNext});
  llvm::append_range(state.queue.back(), lookUp(mapping, queued));
  for (auto [value, yield] :
       llvm::zip_equal(state.headArguments, parts.yieldsOf(own)))
    value =
        builder.choose(state.hasNoNext, value, mapping.lookupOrDefault(yield));
  state.hasNoNext = arith::OrIOp::create(
      builder, state.hasNoNext,
      builder.isAtLimit(counter, range.limit, range.isUnsigned));
  state.counter = builder.add(state.counter, range.step);
}

IRMapping BranchSplitter::mappingOf(const SplitState &state) {
  IRMapping mapping;
  mapping.map(loop.getInductionVar(), state.counter);
  mapping.map(queued, ArrayRef(state.queue.front()).drop_front());
  mapping.map(parts.arguments(/*ofHead=*/false), state.arguments);
  return mapping;
}

void BranchSplitter::decide(SplitState &state) {
  IRMapping mapping = mappingOf(state);
  Value exists = builder.negate(state.queue.front().front());
  builder.copyIf(exists, earlyOps, mapping);
  state.early = lookUp(mapping, earlyValues);
  Value isCostly = builder.flag(false);
  for (CostlyBranch one : branches) {
    Value holds = mapping.lookupOrDefault(one.branch.getCondition());
    isCostly = builder.createOrFold<arith::OrIOp>(
        isCostly, one.isThenCostly ? holds : builder.negate(holds));
  }
  state.isRare = builder.both(exists, isCostly);
  state.isCommon = builder.both(exists, builder.negate(isCostly));
}

void BranchSplitter::runIteration(SplitState &state, bool isRare) {
  IRMapping mapping = mappingOf(state);
  mapping.map(earlyValues, state.early);
  for (Operation *op : rest) {
    auto *known = llvm::find_if(
        branches, [&](CostlyBranch one) { return one.branch == op; });
    // Of several branches, any may be the one that is taken.
    if (known == branches.end() || (isRare && branches.size() > 1)) {
      builder.clone(*op, mapping);
      continue;
    }
    Region &side = op->getRegion(known->isThenCostly != isRare);
    if (side.empty())
      continue;
    for (Operation &inner : side.front().without_terminator())
      builder.clone(inner, mapping);
    mapping.map(op->getResults(),
                lookUp(mapping, side.front().getTerminator()->getOperands()));
  }
  state.arguments =
      lookUp(mapping, parts.yieldsOf(parts.arguments(/*ofHead=*/false)));
  advanceHead(state);
  decide(state);
}

Operation *BranchSplitter::writeLoop(SplitState &state, bool isRare) {
  scf::WhileOp made = builder.emptyWhile(state.values());
  OpBuilder::InsertionGuard restore(builder);
  builder.setInsertionPointToEnd(made.getBeforeBody());
  state = state.with(made.getBeforeArguments());
  scf::ConditionOp::create(builder, isRare ? state.isRare : state.isCommon,
                           made.getBeforeArguments());
  builder.setInsertionPointToEnd(made.getAfterBody());
  state = state.with(made.getAfterArguments());
  runIteration(state, isRare);
  scf::YieldOp::create(builder, state.values());
  state = state.with(made.getResults());
  return made;
}

SplitState BranchSplitter::fillQueue(unsigned lead) {
  Value distance = builder.createOrFold<arith::MulIOp>(
      range.step, builder.number(range.step.getType(), lead));
  SplitState state;
  state.counter = builder.createOrFold<arith::SubIOp>(range.first, distance);
  state.hasNoNext = range.isEmpty;
  state.headArguments = parts.initsOf(parts.arguments(/*ofHead=*/true));
  state.arguments = parts.initsOf(parts.arguments(/*ofHead=*/false));
  SmallVector<Value> entry = {builder.flag(true)};
  for (Value value : queued)
    entry.push_back(builder.zero(value.getType()));
  state.queue.assign(lead, entry);
  Type index = builder.getIndexType();
  Value zero = builder.zero(index), one = builder.number(index, 1);
  auto filling = scf::ForOp::create(builder, zero, builder.number(index, lead),
                                    one, state.values(/*onlyOfHead=*/true));
  OpBuilder::InsertionGuard restore(builder);
  builder.setInsertionPointToEnd(filling.getBody());
  state = state.with(filling.getRegionIterArgs(), /*onlyOfHead=*/true);
  advanceHead(state);
  scf::YieldOp::create(builder, state.values(/*onlyOfHead=*/true));
  return state.with(filling.getResults(), /*onlyOfHead=*/true);
}

SplitLoops BranchSplitter::write(unsigned lead) {
  SplitState state = fillQueue(lead);
  decide(state);
  scf::WhileOp rounds = builder.emptyWhile(state.values());
  builder.setInsertionPointToEnd(rounds.getBeforeBody());
  state = state.with(rounds.getBeforeArguments());
  scf::ConditionOp::create(builder, builder.negate(state.queue.front().front()),
                           rounds.getBeforeArguments());
  builder.setInsertionPointToEnd(rounds.getAfterBody());
  state = state.with(rounds.getAfterArguments());
  Operation *common = writeLoop(state, /*isRare=*/false);
  Operation *rare = writeLoop(state, /*isRare=*/true);
  scf::YieldOp::create(builder, state.values());

  state = state.with(rounds.getResults());
  IRMapping finals;
  finals.map(parts.arguments(/*ofHead=*/true), state.headArguments);
  finals.map(parts.arguments(/*ofHead=*/false), state.arguments);
  loop->replaceAllUsesWith(lookUp(finals, loop.getRegionIterArgs()));
  loop->erase();
  return {rounds, common, rare};
}

/// About the cycles that `side` takes, if one operation follows the other.
static Time weightOf(Region &side, const Target &target) {
  constexpr Time weightOfLoop = 100;
  Time weight = 0;
  side.walk([&](Operation *op) {
    if (isLoop(op))
      weight += weightOfLoop;
    else if (isa<IssueOp>(op))
      weight += target.timingOf(op).latency;
    else
      weight += isLoadOrStore(op);
  });
  return weight;
}

SmallVector<CostlyBranch> takt::findCostlyBranches(Operation *loop,
                                                   const Target &target) {
  constexpr Time leastExcess = 4;
  SmallVector<CostlyBranch> found;
  for (Operation *op : operationsOf(bodyOf(loop))) {
    auto branch = dyn_cast<scf::IfOp>(op);
    Time excess = branch ? weightOf(branch.getThenRegion(), target) -
                               weightOf(branch.getElseRegion(), target)
                         : 0;
    if (std::abs(excess) >= leastExcess) {
      // The common iterations must be a pipeline.
      Region &cheap = op->getRegion(excess > 0);
      if (!cheap.empty() && llvm::any_of(cheap.front(), [](Operation &inner) {
            return isLoop(&inner) || holdsLoop(&inner);
          }))
        return {};
      found.push_back({branch, excess > 0});
    } else if (isLoop(op) || holdsLoop(op)) {
      return {};
    }
  }
  auto plain = dyn_cast<scf::ForOp>(loop);
  if (found.empty() || !mayBecomeWhile(loop) ||
      (plain && !getConstantIntValue(plain.getStep())))
    return {};
  return found;
}

std::optional<SplitLoops> takt::splitRareBranches(Operation *loop,
                                                  unsigned lead,
                                                  const Memories &analyzed,
                                                  const Target &target) {
  // They stay as they are, while the loop becomes plain.
  SmallVector<CostlyBranch> branches = findCostlyBranches(loop, target);
  if (branches.empty())
    return std::nullopt;
  Operation *holder = loop->getParentOp();
  scf::ForOp plain = makePlain(loop);
  // What stayed in the body would pass through the queue.
  hoistInvariants(holder, /*onlyFree=*/true);
  Memories memories = memoriesAround(bodyOf(holder), analyzed);
  SplitLoops loops = BranchSplitter(plain, branches, memories).write(lead);
  if (!issueNewOps(holder, target))
    return std::nullopt;
  eraseDeadCode(holder, /*keepsLoops=*/true);
  return loops;
}
