//===- RowLoop.cpp - Runs all rows of a nest in one while loop ------------===//
//
// Each iteration runs one of the inner loop, if the row has one left. The last
// of a row also runs what stands after the inner loop, and then what stands in
// front of it for the next row. That is the order of the program. Only the head
// of the next row runs sooner, and its values pass `delay` registers, which
// takes its loads out of the recurrence that decides where a row ends.
//
//===----------------------------------------------------------------------===//

#include "Dialect/Attributes.h"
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
struct RowRange : CounterRange {
  /// The counter of the second iteration, and whether the first is the last.
  Value second, isSingle;
};

class RowWriter {
public:
  RowWriter(scf::ForOp outer, scf::ForOp inner, const Memories &memories);
  Operation *write(unsigned delay);

private:
  /// A value that the loop carries. It keeps it unless it is `set`.
  Value carry(Value init);
  void set(Value carried, Value next);
  /// Carries each of `values` under its own name in `mapping`.
  void carryAll(ValueRange values, ValueRange inits, IRMapping &mapping);
  Value delayed(Value value, unsigned delay);
  void findEnd(unsigned delay);
  void writeRow();
  void beginRow(const IRMapping &next, Value hasNoNext);
  void writeNextRow(unsigned delay);
  Operation *finish(Value goesOn, MutableArrayRef<Value> finals);

  scf::ForOp outer, inner;
  /// In front of the loop, and in `block`.
  PlainBuilder before, builder;
  CounterRange rows;
  RowRange row;
  BodyParts parts;
  /// One iteration. It has an argument for each carried value.
  Block *block = nullptr;
  SmallVector<Value> inits, nexts;
  /// What the row needs of the operations in front of the inner loop.
  SetVector<Value> kept;
  /// From the values of the nest to the arguments that carry them, and to what
  /// they are once the row has done its part of this iteration.
  IRMapping carried, updated;
  Value isIdle, isLast, isDone, switches, hasNext;
};
} // namespace

static RowRange rangeOfRow(scf::ForOp outer, scf::ForOp inner) {
  bool isFixed =
      llvm::all_of(inner->getOperands().take_front(3), [&](Value bound) {
        return outer.isDefinedOutsideOfLoop(bound);
      });
  PlainBuilder builder(isFixed ? outer : inner);
  CounterRange range = builder.rangeOf(inner);
  Value second = builder.add(range.first, range.step);
  return {range, second,
          builder.isAtLimit(range.first, range.limit, range.isUnsigned)};
}

RowWriter::RowWriter(scf::ForOp outer, scf::ForOp inner,
                     const Memories &memories)
    : outer(outer), inner(inner), before(outer), builder(inner),
      rows(before.rangeOf(outer)), row(rangeOfRow(outer, inner)),
      parts(outer, inner.getOperation(), memories) {
  for (Value bound :
       {row.first, row.second, row.limit, row.isSingle, row.isEmpty})
    parts.runAhead(bound);
  parts.runLoadsAhead();
}

Value RowWriter::carry(Value init) {
  inits.push_back(init);
  nexts.push_back(block->addArgument(init.getType(), outer.getLoc()));
  return nexts.back();
}

void RowWriter::set(Value carried, Value next) {
  nexts[cast<BlockArgument>(carried).getArgNumber()] = next;
}

void RowWriter::carryAll(ValueRange values, ValueRange inits,
                         IRMapping &mapping) {
  for (auto [at, value] : llvm::enumerate(values))
    mapping.map(
        value, carry(inits.empty() ? before.zero(value.getType()) : inits[at]));
}

Value RowWriter::delayed(Value value, unsigned delay) {
  for (; delay > 0; --delay) {
    Value later = carry(before.zero(value.getType()));
    set(later, std::exchange(value, later));
  }
  return value;
}

/// The loop begins in an empty row, during which the first one's head runs.
void RowWriter::findEnd(unsigned delay) {
  isIdle = carry(before.flag(true));
  isLast = carry(before.flag(true));
  switches = isDone = arith::OrIOp::create(builder, isIdle, isLast);
  // Whether the row is more than 0, 1 and so on iterations old.
  SmallVector<Value> isOld;
  for (unsigned age = 0; age < delay; ++age)
    isOld.push_back(carry(before.flag(false)));
  if (delay > 0)
    switches = builder.both(isDone, isOld.back());
  for (auto [age, flag] : llvm::enumerate(isOld))
    set(flag,
        age ? builder.select(switches, builder.flag(false), isOld[age - 1])
            : builder.negate(switches));
}

void RowWriter::writeRow() {
  updated = carried;
  builder.copyIf(builder.negate(isIdle), operationsOf(*inner.getBody()),
                 updated);
  SmallVector<Value> yields = lookUp(updated, inner.getYieldedValues());
  for (auto [argument, result, yield] :
       llvm::zip_equal(inner.getRegionIterArgs(), inner.getResults(), yields))
    updated.map(result,
                builder.choose(isIdle, carried.lookup(argument), yield));

  Value hasBegun = carry(before.flag(false));
  set(hasBegun, arith::OrIOp::create(builder, hasBegun, switches));
  Value ends = builder.both(switches, hasBegun);
  builder.copyIf(ends, ArrayRef<Operation *>(parts.back()).drop_front(),
                 updated);
  SmallVector<Value> arguments = parts.arguments(/*ofHead=*/false);
  yields = lookUp(updated, parts.yieldsOf(arguments));
  for (auto [argument, yield] : llvm::zip_equal(arguments, yields)) {
    Value old = carried.lookup(argument);
    updated.map(argument, builder.choose(ends, yield, old));
    set(old, updated.lookup(argument));
  }
}

/// Sets what a row carries. `next` has the values of the one that may begin.
void RowWriter::beginRow(const IRMapping &next, Value hasNoNext) {
  auto renew = [&](Value old, Value value, Value otherwise) {
    set(old, builder.select(switches, next.lookupOrDefault(value), otherwise));
  };
  for (Value value : kept)
    renew(carried.lookup(value), value, carried.lookup(value));
  // The comparison runs an iteration early, so that no choice waits for it.
  Value following = carry(before.zero(row.step.getType()));
  renew(carried.lookup(inner.getInductionVar()), row.first, following);
  renew(following, row.second,
        builder.add(following, carried.lookupOrDefault(row.step)));
  renew(isLast, row.isSingle,
        builder.isAtLimit(following, carried.lookupOrDefault(row.limit),
                          row.isUnsigned));
  Value isEmpty = next.lookupOrDefault(row.isEmpty);
  renew(isIdle, arith::OrIOp::create(builder, hasNoNext, isEmpty), isDone);
  for (auto [argument, init, result] : llvm::zip_equal(
           inner.getRegionIterArgs(), inner.getInitArgs(), inner.getResults()))
    set(carried.lookup(argument),
        builder.choose(switches, next.lookupOrDefault(init),
                       updated.lookup(result)));
}

void RowWriter::writeNextRow(unsigned delay) {
  Value counter = carry(rows.first);
  Value hasNoNext = carry(rows.isEmpty);
  hasNext = builder.negate(hasNoNext);
  Value begins = builder.both(switches, hasNext);
  set(counter,
      builder.select(switches, builder.add(counter, rows.step), counter));
  Value isFinal = builder.isAtLimit(counter, rows.limit, rows.isUnsigned);
  set(hasNoNext,
      builder.select(switches,
                     arith::OrIOp::create(builder, hasNoNext, isFinal),
                     hasNoNext));

  IRMapping next;
  SmallVector<Value> own = parts.arguments(/*ofHead=*/true);
  SmallVector<Value> others = parts.arguments(/*ofHead=*/false);
  next.map(outer.getInductionVar(), counter);
  next.map(others, lookUp(updated, others));
  carryAll(own, parts.initsOf(own), next);
  builder.copyIf(hasNext, parts.head(), next);
  // `finish` drops those that nothing needs.
  for (Operation *op : parts.head())
    for (Value result : op->getResults())
      next.map(result, delayed(next.lookup(result), delay));
  builder.copyIf(begins, parts.front(), next);

  beginRow(next, hasNoNext);
  for (auto [argument, yield] : llvm::zip_equal(own, parts.yieldsOf(own))) {
    Value old = next.lookup(argument);
    set(old, builder.select(begins, next.lookupOrDefault(yield), old));
    // From here on it stands for the result of the outer loop.
    carried.map(argument, old);
  }
}

/// Makes the loop, which carries only what an effect, the condition or one of
/// `finals` needs. Those are arguments of the block, and become its results.
Operation *RowWriter::finish(Value goesOn, MutableArrayRef<Value> finals) {
  SetVector<Value> live(llvm::from_range, finals);
  auto addInputs = [&](Operation *op) {
    op->walk([&](Operation *in) { live.insert_range(in->getOperands()); });
  };
  live.insert(goesOn);
  for (Operation &op : *block)
    if (holdsStore(&op))
      addInputs(&op);
  for (size_t at = 0; at < live.size(); ++at) {
    Value value = live[at];
    if (value.getParentBlock() != block)
      continue;
    if (auto argument = dyn_cast<BlockArgument>(value))
      live.insert(nexts[argument.getArgNumber()]);
    else
      addInputs(value.getDefiningOp());
  }
  SmallVector<Value> arguments, starts, ends;
  for (auto [argument, init, next] :
       llvm::zip_equal(block->getArguments(), inits, nexts))
    if (live.contains(argument)) {
      arguments.push_back(argument);
      starts.push_back(init);
      ends.push_back(next);
    }
  scf::WhileOp loop = before.emptyWhile(starts);
  IRMapping mapping;
  mapping.map(arguments, loop.getBeforeArguments());
  builder.setInsertionPointToEnd(loop.getBeforeBody());
  for (Operation &op : *block)
    if (holdsStore(&op) || llvm::any_of(op.getResults(), [&](Value own) {
          return live.contains(own);
        }))
      builder.clone(op, mapping);
  scf::ConditionOp::create(builder, mapping.lookupOrDefault(goesOn),
                           lookUp(mapping, ends));
  builder.setInsertionPointToEnd(loop.getAfterBody());
  scf::YieldOp::create(builder, loop.getAfterArguments());
  mapping.map(arguments, loop.getResults());
  for (Value &value : finals)
    value = mapping.lookup(value);
  return loop;
}

Operation *RowWriter::write(unsigned delay) {
  Block scratch;
  block = &scratch;
  builder.setInsertionPointToEnd(block);
  SmallVector<Value> others = parts.arguments(/*ofHead=*/false);
  kept = parts.inputsOf(parts.back());
  if (row.limit.getParentBlock() == outer.getBody())
    kept.insert(row.limit);
  kept.set_subtract(others);
  carryAll(kept.getArrayRef(), {}, carried);
  carryAll(others, parts.initsOf(others), carried);
  carryAll(inner.getBody()->getArguments(), {}, carried);
  findEnd(delay);
  writeRow();
  writeNextRow(delay);
  SmallVector<Value> finals = lookUp(carried, outer.getRegionIterArgs());
  Value goesOn = builder.select(switches, hasNext, builder.flag(true));
  // Loads wait for the condition. The first iteration of an empty row does
  // nothing if it is not the last too, so the condition may come that late.
  if (delay > 1) {
    Value late = carry(before.flag(true));
    set(late, std::exchange(goesOn, late));
  }
  Operation *loop = finish(goesOn, finals);
  outer->replaceAllUsesWith(finals);
  outer->erase();
  block = nullptr;
  return loop;
}

/// Takes `inner` out of the branch around it. It then has no iteration where
/// the branch takes the other side.
static void liftFromBranch(scf::ForOp inner) {
  auto branch = cast<scf::IfOp>(inner->getParentOp());
  PlainBuilder builder(branch);
  IRMapping mapping;
  SmallVector<SmallVector<Value>, 2> yields;
  for (Region &side : branch->getRegions()) {
    if (side.empty())
      continue;
    Value isTaken = side.getRegionNumber()
                        ? builder.negate(branch.getCondition())
                        : branch.getCondition();
    for (Operation *op : operationsOf(side.front())) {
      if (op != inner) {
        builder.copyIf(isTaken, op, mapping);
        continue;
      }
      Value end = builder.select(
          isTaken, mapping.lookupOrDefault(inner.getUpperBound()),
          mapping.lookupOrDefault(inner.getLowerBound()));
      cast<scf::ForOp>(builder.clone(*op, mapping)).setUpperBound(end);
    }
    yields.push_back(
        lookUp(mapping, side.front().getTerminator()->getOperands()));
  }
  for (auto [at, result] : llvm::enumerate(branch.getResults()))
    result.replaceAllUsesWith(
        builder.choose(branch.getCondition(), yields[0][at], yields[1][at]));
  branch->erase();
}

/// Carries each product of the counter and an invariant as a sum, which frees
/// the multiplier. Returns what `inner` has become.
static scf::ForOp carryProducts(scf::ForOp inner) {
  if (!isZeroInteger(inner.getLowerBound()) || !isOneInteger(inner.getStep()))
    return inner;
  for (Operation *op : operationsOf(*inner.getBody())) {
    auto product = dyn_cast<IssueOp>(op);
    Value counter = inner.getInductionVar();
    if (!product || product.getMeaning() != "arith.muli" ||
        !llvm::is_contained(op->getOperands(), counter))
      continue;
    Value factor = op->getOperand(op->getOperand(0) == counter);
    if (!inner.isDefinedOutsideOfLoop(factor))
      continue;
    inner = cast<scf::ForOp>(
        carryAlso(inner, PlainBuilder(inner).zero(factor.getType())));
    Value sum = inner.getRegionIterArgs().back();
    Operation *yield = inner.getBody()->getTerminator();
    yield->getOpOperands().back().set(PlainBuilder(yield).add(sum, factor));
    op->getResult(0).replaceAllUsesWith(sum);
    op->erase();
  }
  return inner;
}

Operation *takt::findRowLoop(Operation *outer) {
  SmallVector<Operation *> loops;
  outer->walk([&](Operation *op) {
    if (op != outer && isLoop(op))
      loops.push_back(op);
  });
  if (loops.size() != 1 || !isFor(loops.front()))
    return nullptr;
  Operation *inner = loops.front(), *parent = inner->getParentOp();
  bool isDirect = parent == outer ||
                  (isa<scf::IfOp>(parent) && parent->getParentOp() == outer);
  return isDirect && mayBecomeWhile(outer) && mayBecomeWhile(inner) ? inner
                                                                    : nullptr;
}

Operation *takt::coalesceRows(Operation *outer, unsigned delay,
                              const Memories &analyzed, const Target &target) {
  Operation *holder = outer->getParentOp();
  auto memories = [&] { return memoriesAround(bodyOf(holder), analyzed); };
  // A sum in memory would wait for its store in every iteration.
  keepInRegisters(innermostLoops(outer).front(), memories(), target);
  scf::ForOp plain = makePlain(outer);
  auto findInner = [&] { return cast<scf::ForOp>(innermostLoops(plain)[0]); };
  while (findInner()->getParentOp() != plain)
    liftFromBranch(findInner());
  for (Operation *store : findStoresInGroups(plain, findInner(), memories()))
    setNumber(store, attr::distance, groupDistance);
  scf::ForOp inner = carryProducts(findInner());
  // What stayed in the body would be carried from row to row.
  hoistInvariants(holder, /*onlyFree=*/true);
  Memories current = memories();
  Operation *loop = RowWriter(plain, inner, current).write(delay);
  if (!issueNewOps(holder, target))
    return nullptr;
  eraseDeadCode(holder);
  return loop;
}
