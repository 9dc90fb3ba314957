//===- Sink.cpp - Makes a nest perfect by conditions ----------------------===//
//
// Code sinking. What stands before an inner loop, its prologue, runs in that
// loop's first iteration, and its epilogue in the last. Everything keeps its
// order, so no dependence needs a test. All loops then carry the same values:
// those that any of them carried, and those that a prologue hands on.
//
// A prologue needs an iteration to run in. A loop that may be empty is
// therefore padded with iterations in which its body does not run.
//
// `ChainBounds` says which iterations are first, last and real. `Sinker` moves
// the operations, and knows nothing of bounds.
//
//===----------------------------------------------------------------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Optimize/Guard.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Rewrites/SmallLoops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// A part of the iterations of a chain, for one of its loops.
struct Iterations {
  enum Kind : uint8_t { First, Last, Real } kind;
  unsigned level;
};

/// The bounds of a chain of affine loops. Their dimensions are its counters,
/// and their symbols the values from outside.
class ChainBounds {
public:
  /// Fails unless each loop from `firstPadded` on can be given an iteration.
  bool analyze(ArrayRef<Operation *> chain, unsigned firstPadded);
  /// Lets `guard` rule out the sizes for which the padding is not enough.
  void require(Guard &guard) const;

  /// Writes the loop inside of those that it has written before.
  Operation *writeLoop(OpBuilder &builder, Location location, ValueRange inits);
  /// Writes what `write` does, for the iterations in all of `phases`. The
  /// others get `otherwise` as its results.
  SmallVector<Value> writeIn(OpBuilder &builder, Location location,
                             ArrayRef<Iterations> phases, ValueRange otherwise,
                             function_ref<SmallVector<Value>()> write) const;

private:
  struct Range {
    SmallVector<AffineExpr, 1> lows, highs;
    int64_t step;
    /// What is added to the upper bounds.
    int64_t padding = 0;
  };

  bool convert(AffineBound bound, ArrayRef<Operation *> outer,
               SmallVectorImpl<AffineExpr> &results);
  AffineExpr extremeOf(AffineExpr expr, unsigned level, bool least) const;
  AffineExpr leastOf(AffineExpr expr) const;
  bool pad(Range &range);
  SmallVector<AffineExpr> constraintsOf(Iterations phase) const;
  /// With the symbols as further dimensions, since some count outer loops.
  AffineMap mapOf(ArrayRef<AffineExpr> results) const;
  SmallVector<Value> operands() const;

  SmallVector<Range> ranges;
  SmallVector<Value> counters, symbols;
  SmallVector<AffineExpr> requirements;
};
} // namespace

bool ChainBounds::convert(AffineBound bound, ArrayRef<Operation *> outer,
                          SmallVectorImpl<AffineExpr> &results) {
  AffineMap map = bound.getMap();
  SmallVector<AffineExpr> inputs;
  for (Value input : bound.getOperands()) {
    Operation *maker = makerOf(input);
    if (is_contained(outer, maker) && input == counterOf(maker)) {
      inputs.push_back(getAffineDimExpr(find(outer, maker) - outer.begin(),
                                        map.getContext()));
      continue;
    }
    if (!outer.empty() && outer.front()->isAncestor(maker))
      return false;
    if (!is_contained(symbols, input))
      symbols.push_back(input);
    inputs.push_back(getAffineSymbolExpr(find(symbols, input) - symbols.begin(),
                                         map.getContext()));
  }
  for (AffineExpr result : map.getResults()) {
    if (!result.isPureAffine())
      return false;
    results.push_back(result.replaceDimsAndSymbols(
        ArrayRef(inputs).take_front(map.getNumDims()),
        ArrayRef(inputs).drop_front(map.getNumDims())));
  }
  return true;
}

/// A lower or an upper bound on `expr` for any value of the counter of `level`.
AffineExpr ChainBounds::extremeOf(AffineExpr expr, unsigned level,
                                  bool least) const {
  if (!expr.isFunctionOfDim(level))
    return expr;
  const Range &range = ranges[level];
  auto binary = dyn_cast<AffineBinaryOpExpr>(expr);
  if (!binary)
    return least ? range.lows.front()
                 : range.highs.front() + (range.padding - 1);
  AffineExpr left = binary.getLHS(), right = binary.getRHS();
  if (expr.getKind() == AffineExprKind::Add)
    return extremeOf(left, level, least) + extremeOf(right, level, least);
  if (expr.getKind() == AffineExprKind::Mod)
    return least ? right * 0 : right - 1;
  bool falls = cast<AffineConstantExpr>(right).getValue() < 0;
  return getAffineBinaryOpExpr(expr.getKind(),
                               extremeOf(left, level, least != falls), right);
}

/// A lower bound on `expr` in all of the loops that are known so far.
AffineExpr ChainBounds::leastOf(AffineExpr expr) const {
  auto simplified = [&] {
    return simplifyAffineExpr(expr, ranges.size(), symbols.size());
  };
  for (unsigned level : llvm::reverse(llvm::seq<unsigned>(ranges.size())))
    expr = extremeOf(simplified(), level, /*least=*/true);
  return simplified();
}

bool ChainBounds::pad(Range &range) {
  constexpr int64_t mostPadding = 64;
  SmallVector<AffineExpr> unknown;
  for (AffineExpr low : range.lows)
    for (AffineExpr high : range.highs) {
      AffineExpr length =
          simplifyAffineExpr(high - low, ranges.size(), symbols.size());
      AffineExpr least = leastOf(length);
      if (auto constant = dyn_cast<AffineConstantExpr>(least)) {
        if (constant.getValue() <= -mostPadding)
          return false;
        range.padding = std::max(range.padding, 1 - constant.getValue());
        continue;
      }
      // The last row of a triangle is often empty, and a rectangle seldom.
      if (!length.isSymbolicOrConstant())
        range.padding = std::max<int64_t>(range.padding, 1);
      unknown.push_back(least);
    }
  for (AffineExpr least : unknown)
    requirements.push_back(least + (range.padding - 1));
  return true;
}

bool ChainBounds::analyze(ArrayRef<Operation *> chain, unsigned firstPadded) {
  for (auto [level, op] : enumerate(chain)) {
    auto loop = dyn_cast<AffineForOp>(op);
    if (!loop || !llvm::isInt<32>(loop.getStepAsInt()))
      return false;
    Range range = {{}, {}, loop.getStepAsInt()};
    if (!convert(loop.getLowerBound(), chain.take_front(level), range.lows) ||
        !convert(loop.getUpperBound(), chain.take_front(level), range.highs) ||
        (level >= firstPadded && !pad(range)))
      return false;
    ranges.push_back(std::move(range));
  }
  return true;
}

void ChainBounds::require(Guard &guard) const {
  for (AffineExpr requirement : requirements)
    guard.require(requirement, symbols);
}

AffineMap ChainBounds::mapOf(ArrayRef<AffineExpr> results) const {
  MLIRContext *context = results.front().getContext();
  auto places = llvm::map_to_vector(llvm::seq(symbols.size()), [&](size_t at) {
    return getAffineDimExpr(counters.size() + at, context);
  });
  return AffineMap::get(
      counters.size() + symbols.size(), 0,
      llvm::map_to_vector(
          results,
          [&](AffineExpr expr) { return expr.replaceSymbols(places); }),
      context);
}

SmallVector<Value> ChainBounds::operands() const {
  return llvm::to_vector(llvm::concat<const Value>(counters, symbols));
}

Operation *ChainBounds::writeLoop(OpBuilder &builder, Location location,
                                  ValueRange inits) {
  const Range &range = ranges[counters.size()];
  auto highs = llvm::map_to_vector(
      range.highs, [&](AffineExpr high) { return high + range.padding; });
  auto loop = AffineForOp::create(
      builder, location, operands(), mapOf(range.lows), operands(),
      mapOf(highs), range.step, inits,
      [](OpBuilder &inside, Location place, Value, ValueRange carried) {
        AffineYieldOp::create(inside, place, carried);
      });
  counters.push_back(loop.getInductionVar());
  return loop;
}

/// None of these is negative in the real iterations, or in those that are not
/// the first or not the last.
SmallVector<AffineExpr> ChainBounds::constraintsOf(Iterations phase) const {
  const Range &range = ranges[phase.level];
  AffineExpr counter =
      getAffineDimExpr(phase.level, range.lows.front().getContext());
  SmallVector<AffineExpr> constraints;
  if (phase.kind == Iterations::First)
    for (AffineExpr low : range.lows)
      constraints.push_back(counter - range.step - low);
  else if (phase.kind == Iterations::Last)
    for (AffineExpr high : range.highs)
      constraints.push_back(high + (range.padding - 1 - range.step) - counter);
  else if (range.padding > 0)
    for (AffineExpr high : range.highs)
      constraints.push_back(high - 1 - counter);
  return constraints;
}

SmallVector<Value>
ChainBounds::writeIn(OpBuilder &builder, Location location,
                     ArrayRef<Iterations> phases, ValueRange otherwise,
                     function_ref<SmallVector<Value>()> write) const {
  SmallVector<AffineExpr> all;
  // One of several bounds makes an iteration the first or the last. A set has
  // no "or", so each such phase takes the `else` side of a branch of its own.
  bool isNegated = false;
  while (!phases.empty() && !isNegated) {
    SmallVector<AffineExpr> own = constraintsOf(phases.front());
    bool isReal = phases.front().kind == Iterations::Real;
    isNegated = !isReal && own.size() > 1;
    if (isNegated && !all.empty()) {
      isNegated = false;
      break;
    }
    for (AffineExpr constraint : own)
      all.push_back(isReal || isNegated ? constraint : -constraint - 1);
    phases = phases.drop_front();
  }
  if (all.empty())
    return write();
  AffineMap map = mapOf(all);
  return writeIf(
      builder, location,
      IntegerSet::get(map.getNumDims(), 0, map.getResults(),
                      SmallVector<bool>(all.size(), false)),
      operands(), otherwise,
      [&] { return writeIn(builder, location, phases, otherwise, write); },
      isNegated);
}

namespace {
class Sinker {
public:
  explicit Sinker(ArrayRef<Operation *> chain)
      : chain(chain), levels(chain.size()) {}

  /// Fails if a value that would have to be carried cannot be.
  bool plan();
  /// The outermost loop that has a prologue or an epilogue to take in.
  unsigned firstReceiver() const;
  void run(ChainBounds &bounds);

private:
  /// The body of one loop. That of the innermost is all prologue.
  struct Level {
    /// What follows from the counters, and so is computed in every iteration.
    SmallVector<Operation *> repeated;
    SmallVector<Operation *> prologue, epilogue;
    /// The results of the prologue that the inner loop or the epilogue uses.
    SmallVector<Value> handedOn;
  };

  void split(unsigned level);
  void assignSlots(unsigned level);
  void addSlot(Value value);
  void writePart(OpBuilder &builder, const ChainBounds &bounds, unsigned level,
                 Iterations::Kind kind);

  ArrayRef<Operation *> chain;
  SmallVector<Level> levels;
  /// Which of the new loops' `iter_args` holds a value of the old ones.
  llvm::MapVector<Value, unsigned> slots;
  SmallVector<Type> types;
  /// What each slot holds at the place that is being written.
  SmallVector<Value> state;
  DenseSet<Value> followFromCounters;
  IRMapping mapping;
};
} // namespace

static ValueRange carriedBy(Operation *loop) {
  return bodyOf(loop).getArguments().drop_front();
}

static ValueRange initsOf(Operation *loop) {
  return loop->getOperands().take_back(loop->getNumResults());
}

void Sinker::split(unsigned level) {
  Operation *inner = level + 1 < chain.size() ? chain[level + 1] : nullptr;
  Level &parts = levels[level];
  followFromCounters.insert(counterOf(chain[level]));
  auto isAvailable = [&](Value value) {
    return followFromCounters.contains(value) ||
           !chain.front()->isAncestor(makerOf(value));
  };
  for (Operation &op : bodyOf(chain[level]).without_terminator()) {
    if (&op == inner)
      continue;
    if (inner && inner->isBeforeInBlock(&op)) {
      parts.epilogue.push_back(&op);
    } else if (inner && isHarmless(&op) &&
               llvm::all_of(op.getOperands(), isAvailable)) {
      parts.repeated.push_back(&op);
      followFromCounters.insert_range(op.getResults());
    } else {
      parts.prologue.push_back(&op);
    }
  }
  auto isLater = [&](OpOperand &use) {
    Operation *user = inner->getBlock()->findAncestorOpInBlock(*use.getOwner());
    return use.getOwner() != inner && !user->isBeforeInBlock(inner);
  };
  for (Operation *op : parts.prologue)
    for (Value result : op->getResults())
      if (inner && any_of(result.getUses(), isLater))
        parts.handedOn.push_back(result);
}

void Sinker::addSlot(Value value) {
  slots[value] = types.size();
  types.push_back(value.getType());
}

/// A value that goes straight to the loop of `level` and back keeps its slot.
void Sinker::assignSlots(unsigned level) {
  Operation *loop = chain[level];
  for (auto [carried, init, result] :
       llvm::zip_equal(carriedBy(loop), initsOf(loop), loop->getResults())) {
    auto outer = dyn_cast<BlockArgument>(init);
    if (level > 0 && outer && outer.getOwner() == loop->getBlock() &&
        outer.getArgNumber() > 0 && outer.hasOneUse() &&
        loop->getBlock()->back().getOperand(outer.getArgNumber() - 1) == result)
      slots.insert({carried, slots.lookup(outer)});
    else
      addSlot(carried);
    slots.insert({result, slots.lookup(carried)});
  }
  for (Value value : levels[level].handedOn)
    addSlot(value);
}

bool Sinker::plan() {
  for (unsigned level : llvm::seq(chain.size())) {
    split(level);
    assignSlots(level);
    // Affine maps do not take a carried value.
    if (any_of(levels[level].handedOn,
               [](Value value) { return isValidDim(value); }))
      return false;
  }
  return llvm::all_of(
      types, [](Type type) { return type.isSignlessIntOrIndexOrFloat(); });
}

unsigned Sinker::firstReceiver() const {
  return find_if(chain,
                 [](Operation *loop) { return bool(whyNotPerfect(loop)); }) -
         chain.begin() + 1;
}

/// Writes the prologue or the epilogue of `level`, or the innermost body.
void Sinker::writePart(OpBuilder &builder, const ChainBounds &bounds,
                       unsigned level, Iterations::Kind kind) {
  const Level &parts = levels[level];
  Operation *loop = chain[level];
  // Where each value that the part sets goes.
  SmallVector<std::pair<unsigned, Value>> updates;
  auto update = [&](ValueRange places, ValueRange values) {
    for (auto [place, value] : llvm::zip_equal(places, values))
      if (!slots.contains(value) || slots[value] != slots[place] ||
          (kind == Iterations::First && is_contained(parts.handedOn, value)))
        updates.emplace_back(slots[place], value);
  };
  if (kind == Iterations::First) {
    update(carriedBy(chain[level + 1]), initsOf(chain[level + 1]));
    update(parts.handedOn, parts.handedOn);
  } else {
    update(carriedBy(loop), bodyOf(loop).back().getOperands());
  }
  ArrayRef<Operation *> ops =
      kind == Iterations::Last ? parts.epilogue : parts.prologue;
  if (ops.empty() && updates.empty())
    return;

  SmallVector<Iterations> phases;
  for (unsigned other : llvm::seq(chain.size()))
    phases.push_back({other <= level ? Iterations::Real : kind, other});
  for (auto [value, slot] : slots)
    mapping.map(value, state[slot]);
  SmallVector<Value> results = bounds.writeIn(
      builder, loop->getLoc(), phases,
      llvm::map_to_vector(updates, [&](auto one) { return state[one.first]; }),
      [&] {
        for (Operation *op : ops)
          builder.clone(*op, mapping);
        return llvm::map_to_vector(updates, [&](auto one) {
          return mapping.lookupOrDefault(one.second);
        });
      });
  for (auto [slot, result] :
       llvm::zip_equal(make_first_range(updates), results))
    state[slot] = result;
}

void Sinker::run(ChainBounds &bounds) {
  Operation *old = chain.front();
  OpBuilder builder(old);
  state = initsOf(old);
  // A prologue sets the other slots before they are read.
  for (Type type : drop_begin(types, state.size()))
    state.push_back(arith::ConstantOp::create(builder, old->getLoc(),
                                              builder.getZeroAttr(type)));
  Operation *loop = nullptr;
  for (Operation *model : chain) {
    Operation *outer =
        std::exchange(loop, bounds.writeLoop(builder, model->getLoc(), state));
    loop->setDiscardableAttrs(model->getDiscardableAttrDictionary());
    if (outer)
      bodyOf(outer).back().setOperands(loop->getResults());
    else
      old->replaceAllUsesWith(
          loop->getResults().take_front(old->getNumResults()));
    mapping.map(counterOf(model), counterOf(loop));
    state = carriedBy(loop);
    builder.setInsertionPointToStart(&bodyOf(loop));
  }
  unsigned innermost = chain.size() - 1;
  for (unsigned level : llvm::seq(innermost)) {
    for (Operation *op : levels[level].repeated)
      builder.clone(*op, mapping);
    writePart(builder, bounds, level, Iterations::First);
  }
  writePart(builder, bounds, innermost, Iterations::Real);
  for (unsigned level : llvm::reverse(llvm::seq(innermost)))
    writePart(builder, bounds, level, Iterations::Last);
  bodyOf(loop).back().setOperands(state);
  old->erase();
}

bool takt::sinkIntoInnerLoop(Draft &draft) {
  composeMaps(draft.holder());
  SmallVector<Operation *> chain = chainOf(loopsIn(draft.body()).front());
  // A limit on the interval speaks of the iterations as they are.
  if (chain.empty() || !llvm::all_of(chain, isFor) ||
      chain.back()->hasAttr(attr::minII) || chain.back()->hasAttr(attr::maxII))
    return false;
  Sinker sinker(chain);
  ChainBounds bounds;
  unsigned firstReceiver = sinker.firstReceiver();
  if (firstReceiver == chain.size() || !sinker.plan() ||
      !bounds.analyze(chain, firstReceiver))
    return false;
  sinker.run(bounds);
  Guard guard(draft);
  bounds.require(guard);
  guard.apply();
  composeMaps(draft.holder());
  return true;
}
