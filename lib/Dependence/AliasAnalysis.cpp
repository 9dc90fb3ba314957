//===- AliasAnalysis.cpp - What two memrefs have in common ----------------===//
//
// A *choice* is a memref that is one of several: the result of a select or of a
// branch, or one that a loop carries. Two choices that are made together, such
// as swapped buffers, are followed side by side.
//
//===----------------------------------------------------------------------===//

#include "Dependence/Memories.h"
#include "Dependence/ViewPlaces.h"
#include "Dialect/OpKinds.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace takt;

/// Past this many pairs of origins, two memrefs may overlap anywhere.
static constexpr size_t mostOrigins = 256;

static bool isSelect(Operation *op) {
  return op->getName().getStringRef() == "arith.select";
}

/// Empty unless `memref` is a choice.
static SmallVector<Value, 2> optionsOf(Value memref) {
  Operation *owner = makerOf(memref);
  if (isSelect(owner))
    return owner->getOperands().drop_front();
  OpKind kind = classify(owner);
  if (kind != OpKind::For && kind != OpKind::Branch)
    return {};
  auto result = dyn_cast<OpResult>(memref);
  unsigned number = result ? result.getResultNumber()
                           : cast<BlockArgument>(memref).getArgNumber() - 1;
  SmallVector<Value, 2> options;
  if (kind == OpKind::For)
    options.push_back(
        owner->getOperands().take_back(owner->getNumResults())[number]);
  for (Region &region : owner->getRegions())
    options.push_back(region.front().back().getOperand(number));
  return options;
}

/// Whether two choices always take the options of one number.
static bool areChosenTogether(Value first, Value second) {
  Operation *one = makerOf(first), *other = makerOf(second);
  if (isSelect(one) && isSelect(other))
    return one->getOperand(0) == other->getOperand(0);
  return one == other && isa<OpResult>(first) == isa<OpResult>(second);
}

static bool isArgument(Value memref) {
  return isa<func::FuncOp>(makerOf(memref));
}

static bool isAllocation(Value memref) {
  return isa<memref::AllocOp, memref::AllocaOp>(makerOf(memref));
}

static Attribute globalOf(Value memref) {
  auto get = memref.getDefiningOp<memref::GetGlobalOp>();
  return get ? get.getNameAttr() : nullptr;
}

static bool isBuffer(Value memref) {
  return isArgument(memref) || isAllocation(memref) || globalOf(memref);
}

/// Whether it is the same memref whenever the function reaches it. An
/// allocation in a loop is one hardware memory.
static bool isFixed(Value memref) {
  return isa<func::FuncOp>(memref.getParentBlock()->getParentOp()) ||
         (isBuffer(memref) && makerOf(memref)->getNumOperands() == 0);
}

/// For two that are neither views nor choices.
AliasKind Memories::aliasKindOfOrigins(Value first, Value second) const {
  if (first == second || !isBuffer(first) || !isBuffer(second))
    return AliasKind::Unknown;
  if (isArgument(first) && isArgument(second)) {
    unsigned one = cast<BlockArgument>(first).getArgNumber();
    unsigned other = cast<BlockArgument>(second).getArgNumber();
    auto function = cast<func::FuncOp>(makerOf(first));
    bool isBanked = function.getArgAttr(one, attr::bank) ||
                    function.getArgAttr(other, attr::bank);
    return std::max(passedAliases.lookup(std::minmax(one, other)),
                    isBanked ? AliasKind::SharedPorts : AliasKind::Separate);
  }
  for (Value memref : {first, second})
    if (isAllocation(memref) && !makerOf(memref)->hasAttr(attr::bank))
      return AliasKind::Separate;
  if ((isArgument(first) && globalOf(second)) ||
      (isArgument(second) && globalOf(first)))
    return AliasKind::Unknown;
  return globalOf(first) && globalOf(first) == globalOf(second)
             ? AliasKind::Aligned
             : AliasKind::SharedPorts;
}

namespace {
/// What two memrefs may have come from.
struct Origins {
  Value first, second;
  /// Both have the values that they have at one moment.
  bool atOnce;
  /// What it means for the two memrefs if these are aligned.
  AliasKind ifAligned;

  bool operator==(const Origins &) const = default;
};
} // namespace

/// Where `pair` comes from; empty unless it has a view or a choice.
static SmallVector<Origins> stepBack(const Origins &pair,
                                     const Memories &memories) {
  auto [first, second, atOnce, ifAligned] = pair;
  Value one = sourceBehind(first), other = sourceBehind(second);
  if (one != first || other != second) {
    bool areApart = ifAligned == AliasKind::Aligned && memories.knows(one) &&
                    isa<MemRefType>(one.getType()) && !memories.mayFold(one) &&
                    areDisjointViews(first, second);
    return {{one, other, atOnce,
             areApart ? AliasKind::SharedPorts : AliasKind::Unknown}};
  }
  SmallVector<Origins> found;
  SmallVector<Value, 2> options = optionsOf(first);
  if (atOnce && areChosenTogether(first, second)) {
    for (auto [a, b] : zip_equal(options, optionsOf(second)))
      found.push_back({a, b, true, ifAligned});
    return found;
  }
  if (options.empty()) {
    std::swap(first, second);
    options = optionsOf(first);
  }
  for (Value option : options)
    found.push_back(
        {option, second, atOnce && isSelect(makerOf(first)), ifAligned});
  return found;
}

AliasKind Memories::aliasKindOf(Value first, Value second, bool atOnce) const {
  SmallVector<Origins> seen = {
      {withoutCasts(first), withoutCasts(second), atOnce, AliasKind::Aligned}};
  AliasKind closest = AliasKind::Separate;
  for (size_t next = 0; next < seen.size(); ++next) {
    Origins pair = seen[next];
    Value one = pair.first, other = pair.second;
    if (!knows(one) || !knows(other) || seen.size() > mostOrigins)
      return AliasKind::Unknown;
    AliasKind own = AliasKind::Separate;
    if (memoryOf(one) != memoryOf(other)) {
      own = bankOf(one) == bankOf(other) ? AliasKind::SharedPorts : own;
    } else if (one == other && (pair.atOnce || isFixed(one))) {
      own = AliasKind::Aligned;
    } else if (areDisjointBytes(one, other) &&
               (pair.atOnce || isFixed(makerOf(one)->getOperand(0)))) {
      own = AliasKind::SharedPorts;
    } else if (SmallVector<Origins> earlier = stepBack(pair, *this);
               earlier.empty()) {
      own = aliasKindOfOrigins(one, other);
    } else {
      for (Origins origins : earlier) {
        origins.first = withoutCasts(origins.first);
        origins.second = withoutCasts(origins.second);
        if (!is_contained(seen, origins))
          seen.push_back(origins);
      }
    }
    closest =
        std::max(closest, own == AliasKind::Aligned ? pair.ifAligned : own);
  }
  return closest;
}

void Memories::passAliases(Memories &callee, ValueRange actuals) const {
  for (unsigned second = 0; second < actuals.size(); ++second)
    for (unsigned first = 0; first < second; ++first)
      if (isa<BaseMemRefType>(actuals[first].getType()) &&
          isa<BaseMemRefType>(actuals[second].getType())) {
        AliasKind &known = callee.passedAliases[{first, second}];
        known = std::max(known, aliasKindOf(actuals[first], actuals[second],
                                            /*atOnce=*/true));
      }
}
