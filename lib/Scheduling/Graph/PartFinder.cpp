//===- PartFinder.cpp - The parts that an access may touch ----------------===//

#include "Scheduling/Graph/PartFinder.h"

#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

#include <numeric>

using namespace mlir;
using namespace takt;

/// Numbers below this can be multiplied and added without overflow.
static constexpr int64_t largest = int64_t(1) << 30;
/// Lower bounds that depend on counters are followed this far.
static constexpr unsigned deepestBound = 4;

static Position unknown() { return {.blur = 1}; }
static bool isSmall(int64_t number) {
  return -largest < number && number < largest;
}
static Position exactly(int64_t number) {
  return isSmall(number) ? Position{number} : unknown();
}
static bool isConstant(const Position &position) {
  return position.terms.empty() && position.blur == 0;
}

/// `sum + factor * added`.
static Position plus(Position sum, const Position &added, int64_t factor = 1) {
  if (!isSmall(factor))
    return unknown();
  sum.constant += factor * added.constant;
  sum.blur = std::gcd(sum.blur, factor * added.blur);
  for (auto [value, coefficient] : added.terms) {
    auto *term =
        find_if(sum.terms, [&](auto own) { return own.first == value; });
    if (term == sum.terms.end())
      term = &sum.terms.emplace_back(value, 0);
    term->second += factor * coefficient;
    if (term->second == 0)
      sum.terms.erase(term);
  }
  return isSmall(sum.constant) && isSmall(sum.blur) &&
                 all_of(make_second_range(sum.terms), isSmall)
             ? sum
             : unknown();
}

static Position times(const Position &a, const Position &b) {
  if (isConstant(a) || isConstant(b))
    return isConstant(a) ? plus({}, b, a.constant) : plus({}, a, b.constant);
  return unknown();
}

Position PartFinder::positionOf(OpFoldResult index) {
  auto value = dyn_cast<Value>(index);
  if (!value)
    return exactly(cast<IntegerAttr>(cast<Attribute>(index)).getInt());
  std::optional<Subscripts::Sum> sum = subscripts.sumOf(value);
  if (!sum)
    return {0, {{value, 1}}};
  Position position = exactly(sum->constant);
  for (auto [term, coefficient] : sum->terms)
    position = plus(position, {0, {{term, 1}}}, coefficient);
  return position;
}

Position PartFinder::positionOf(AffineExpr expr, AffineMap map,
                                ValueRange operands) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return positionOf(operands[dim.getPosition()]);
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return positionOf(operands[map.getNumDims() + symbol.getPosition()]);
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return exactly(constant.getValue());
  auto binary = cast<AffineBinaryOpExpr>(expr);
  Position lhs = positionOf(binary.getLHS(), map, operands);
  Position rhs = positionOf(binary.getRHS(), map, operands);
  if (expr.getKind() == AffineExprKind::Add)
    return plus(lhs, rhs);
  if (expr.getKind() == AffineExprKind::Mul)
    return times(lhs, rhs);
  // A remainder is the dividend less some multiple of the divisor.
  return expr.getKind() == AffineExprKind::Mod && isConstant(rhs)
             ? plus(lhs, unknown(), rhs.constant)
             : unknown();
}

/// Nothing unless `view` is one whose subscripts translate.
std::optional<PartFinder::Positions>
PartFinder::inSource(Operation *view, const Positions &positions) {
  Positions source;
  if (auto subview = dyn_cast_or_null<memref::SubViewOp>(view)) {
    llvm::SmallBitVector dropped = subview.getDroppedDims();
    const Position *next = positions.begin();
    for (auto [axis, offset, step] :
         enumerate(subview.getMixedOffsets(), subview.getMixedStrides()))
      source.push_back(
          plus(positionOf(offset),
               dropped[axis] ? Position() : times(*next++, positionOf(step))));
    return source;
  }
  if (auto transpose = dyn_cast_or_null<memref::TransposeOp>(view)) {
    source.resize(positions.size());
    for (auto [axis, position] : enumerate(positions))
      source[transpose.getPermutation().getDimPosition(axis)] = position;
    return source;
  }
  if (auto expand = dyn_cast_or_null<memref::ExpandShapeOp>(view)) {
    SmallVector<OpFoldResult> sizes = expand.getMixedOutputShape();
    for (const ReassociationIndices &group : expand.getReassociationIndices()) {
      Position &flat = source.emplace_back();
      for (int64_t axis : group)
        flat = plus(times(flat, positionOf(sizes[axis])), positions[axis]);
    }
    return source;
  }
  if (isa_and_nonnull<memref::CastOp>(view) &&
      isa<MemRefType>(view->getOperand(0).getType()))
    return positions;
  return std::nullopt;
}

/// The loop that `value` counts, as a signed number; or null.
static Operation *signedLoopCountedBy(Value value) {
  auto argument = dyn_cast<BlockArgument>(value);
  if (!argument || argument.getArgNumber() != 0)
    return nullptr;
  Operation *owner = argument.getOwner()->getParentOp();
  if (auto plain = dyn_cast<scf::ForOp>(owner))
    return plain.getUnsignedCmp() ? nullptr : owner;
  return isa<affine::AffineForOp>(owner) ? owner : nullptr;
}

/// A counter is its lower bound and some multiple of its step. All other values
/// go into the blur.
Position PartFinder::withoutCounters(const Position &position, unsigned depth) {
  Position result = {position.constant, {}, position.blur};
  for (auto [value, coefficient] : position.terms) {
    Operation *loop =
        depth < deepestBound ? signedLoopCountedBy(value) : nullptr;
    Position counter = unknown();
    if (auto plain = dyn_cast_or_null<scf::ForOp>(loop)) {
      counter = plus(positionOf(plain.getLowerBound()),
                     times(unknown(), positionOf(plain.getStep())));
    } else if (auto mapped = dyn_cast_or_null<affine::AffineForOp>(loop);
               mapped && mapped.getLowerBoundMap().getNumResults() == 1) {
      AffineMap map = mapped.getLowerBoundMap();
      counter = plus(
          positionOf(map.getResult(0), map, mapped.getLowerBoundOperands()),
          unknown(), mapped.getStepAsInt());
    }
    result = plus(result, withoutCounters(counter, depth + 1), coefficient);
  }
  return result;
}

/// The least and the greatest value, if the loops tell.
static std::optional<std::pair<Wide, Wide>> rangeOf(const Position &position) {
  if (position.blur != 0)
    return std::nullopt;
  Wide low = position.constant, high = low;
  for (auto [value, coefficient] : position.terms) {
    Operation *loop = signedLoopCountedBy(value);
    std::optional<LoopRange> trips =
        loop ? ConstantValues().rangeOf(loop) : std::nullopt;
    if (!trips || trips->count == 0)
      return std::nullopt;
    Wide first = Wide(coefficient) * trips->first;
    Wide last =
        coefficient * (trips->first + Wide(trips->count - 1) * trips->step);
    low += std::min(first, last);
    high += std::max(first, last);
  }
  return std::pair(low, high);
}

SmallVector<int64_t> PartFinder::slicesOf(const Position &position, Cut cut) {
  SmallVector<int64_t> slices;
  if (!isSmall(cut.run))
    return llvm::to_vector(llvm::seq(cut.slices));
  int64_t round = cut.run * cut.slices;
  Position steps = withoutCounters(position, 0);
  int64_t stride = std::gcd(steps.blur, round);
  std::optional<std::pair<Wide, Wide>> range = rangeOf(position);
  // Of single subscripts, only every `stride`th can be reached.
  int64_t hop = cut.run == 1 ? stride : 1;
  for (int64_t slice = residue(steps.constant, hop); slice < cut.slices;
       slice += hop) {
    int64_t first = slice * cut.run;
    if (residue(steps.constant - first, stride) >= cut.run)
      continue;
    // From the least subscript, the distance to the last one of the slice.
    if (range && range->first >= 0 && range->first < never) {
      int64_t toLast =
          residue(first + cut.run - 1 - int64_t(range->first), round);
      if (range->first + toLast - (cut.run - 1) > range->second)
        continue;
    }
    slices.push_back(slice);
  }
  return slices;
}

/// Without `positions`, any part may be touched.
void PartFinder::addParts(const Partition &partition,
                          const Positions &positions, PartReach &reach) {
  if (partition.isAllRegisters())
    return;
  SmallVector<int64_t> parts = {0};
  for (auto [axis, cut] : enumerate(partition.cuts)) {
    SmallVector<int64_t> slices = slicesOf(
        positions.size() == partition.cuts.size() ? positions[axis] : unknown(),
        cut);
    for (int64_t outer : std::exchange(parts, {}))
      for (int64_t slice : slices)
        parts.push_back(outer * cut.slices + slice);
  }
  for (int64_t part : parts)
    if (!partition.isRegister(part))
      reach.parts.push_back(part);
}

bool PartFinder::reachesAnywhere(Value memref) {
  // A view has the answer of its source, so a chain of them is walked once.
  SmallVector<Value> views;
  while (!anywhere.contains(memref) &&
         isa_and_nonnull<ViewLikeOpInterface>(memref.getDefiningOp()) &&
         classify(memref.getDefiningOp()) == OpKind::Free) {
    views.push_back(memref);
    memref = memref.getDefiningOp()->getOperand(0);
  }
  auto [entry, isNew] = anywhere.try_emplace(memref);
  if (isNew)
    entry->second = any_of(Arrays(memref).all, [&](Value array) {
      return !partitionOf(array, target);
    });
  bool answer = entry->second;
  for (Value view : views)
    anywhere[view] = answer;
  return answer;
}

PartReach PartFinder::reachOf(Operation *access) {
  Value memref = accessedMemRef(access);
  PartReach reach;
  reach.isAnywhere = reachesAnywhere(memref);
  if (reach.isAnywhere)
    return reach;

  Positions positions;
  if (AffineMap map = accessMap(access))
    for (AffineExpr expr : map.getResults())
      positions.push_back(positionOf(expr, map, accessIndices(access)));
  else
    for (Value index : accessIndices(access))
      positions.push_back(positionOf(index));
  while (std::optional<Positions> source =
             inSource(memref.getDefiningOp(), positions)) {
    positions = std::move(*source);
    memref = memref.getDefiningOp()->getOperand(0);
  }

  Arrays arrays(memref);
  if (!arrays.keepSubscripts)
    positions.clear();
  for (Value array : arrays.all)
    addParts(*partitionOf(array, target), positions, reach);
  llvm::sort(reach.parts);
  reach.parts.erase(llvm::unique(reach.parts), reach.parts.end());
  if (hasSingleElement(arrays.all)) {
    reach.array = arrays.all.front();
    reach.cuts = partitionOf(reach.array, target)->cuts;
    reach.positions = std::move(positions);
  }
  return reach;
}

bool PartReach::avoids(const PartReach &other) const {
  if (!array || array != other.array)
    return false;
  for (auto [cut, own, theirs] : llvm::zip(cuts, positions, other.positions)) {
    Position difference = plus(own, theirs, -1);
    if (!isSmall(cut.run) || !difference.terms.empty())
      continue;
    // Subscripts in one slice are less than a run apart, up to whole rounds.
    int64_t stride = std::gcd(difference.blur, cut.run * cut.slices);
    int64_t apart = residue(difference.constant, stride);
    if (std::min(apart, stride - apart) >= cut.run)
      return true;
  }
  return false;
}
