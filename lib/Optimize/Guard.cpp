//===- Guard.cpp - Keeps the written form for some sizes ------------------===//

#include "Optimize/Guard.h"

#include "Dependence/ConstantValues.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

void Guard::require(AffineExpr expr, ValueRange symbols) {
  auto places = llvm::map_to_vector(symbols, [&](Value symbol) {
    if (!is_contained(operands, symbol))
      operands.push_back(symbol);
    return getAffineDimExpr(find(operands, symbol) - operands.begin(),
                            expr.getContext());
  });
  constraints.push_back(expr.replaceSymbols(places));
}

AffineMap Guard::condition() const {
  return AffineMap::get(operands.size(), 0, constraints,
                        draft.holder()->getContext());
}

/// What earlier guards around the draft have limited.
WrapAnalysis::Ranges Guard::limitsAround() const {
  WrapAnalysis::Ranges limits;
  for (Region *side = draft.holder()->getParentRegion(); side;
       side = side->getParentRegion()) {
    auto branch = dyn_cast<AffineIfOp>(side->getParentOp());
    if (!branch || side != &branch.getThenRegion())
      continue;
    IntegerSet set = branch.getIntegerSet();
    for (auto [place, value] : llvm::enumerate(branch->getOperands())) {
      unsigned dims = set.getNumDims();
      AffineExpr size =
          place < dims ? getAffineDimExpr(place, set.getContext())
                       : getAffineSymbolExpr(place - dims, set.getContext());
      if (is_contained(set.getConstraints(), size + largestSize))
        limits[value].low = -largestSize;
      if (is_contained(set.getConstraints(), largestSize - size))
        limits[value].high = largestSize;
    }
  }
  return limits;
}

/// All of `op` that a rewrite decides by reasoning about bounds: the maps, and
/// how deep in loops and branches each lies.
static void appendMaps(Operation *op, unsigned depth,
                       SmallVectorImpl<std::pair<AffineMap, unsigned>> &maps) {
  for (auto [map, operands] : mapsOf(op))
    maps.emplace_back(map, depth);
  for (Region &region : op->getRegions())
    for (Operation &nested : region.getOps())
      appendMaps(&nested, depth + 1, maps);
}

static bool keepsMaps(const Draft &draft) {
  SmallVector<std::pair<AffineMap, unsigned>> before, after;
  for (Operation *original : draft.originals())
    appendMaps(original, 1, before);
  appendMaps(draft.holder(), 0, after);
  return before == after;
}

bool Guard::excludeWrapping() {
  if (isEmpty() && keepsMaps(draft))
    return true;
  if (!isReadable(draft.holder()) || !isReadable(constraints))
    return false;
  SmallVector<Operation *> roots(draft.originals());
  roots.push_back(draft.holder());
  WrapAnalysis::Ranges around = limitsAround(), limits = around, inputs;
  auto mayWrap = [&] {
    WrapAnalysis analysis(roots, limits);
    bool inRoots = analysis.mayWrap();
    bool inTest = analysis.resultMayWrap(condition(), operands);
    inputs = std::move(analysis.inputs);
    return inRoots || inTest;
  };
  if (!mayWrap())
    return true;
  for (Value input : llvm::make_first_range(inputs))
    if (isValidDim(input) && !ConstantValues().valueOf(input))
      limits[input] = {-largestSize, largestSize};
  if (mayWrap())
    return false;

  // Each limit stays only if it is needed. Where a limit's own sum wraps, it
  // becomes negative, and so rightly fails.
  AffineExpr size = getAffineSymbolExpr(0, draft.holder()->getContext());
  SmallVector<std::pair<AffineExpr, Value>> needed;
  for (auto &[input, limit] : limits)
    for (auto end : {&ValueBounds::low, &ValueBounds::high}) {
      int64_t narrow = std::exchange(limit.*end, around.lookup(input).*end);
      if (limit.*end == narrow || !mayWrap())
        continue;
      limit.*end = narrow;
      needed.emplace_back(narrow < 0 ? size - narrow : narrow - size, input);
    }
  for (auto [constraint, input] : needed)
    require(constraint, input);
  return true;
}

void Guard::apply() {
  if (isEmpty())
    return;
  Block &body = draft.body();
  Operation *yield = body.getTerminator();
  Location location = draft.holder()->getLoc();
  auto builder = OpBuilder::atBlockBegin(&body);
  auto branch = AffineIfOp::create(
      builder, location, draft.holder()->getResultTypes(),
      IntegerSet::get(operands.size(), 0, constraints,
                      SmallVector<bool>(constraints.size(), false)),
      operands, /*withElseRegion=*/true);
  for (Block *side : {branch.getThenBlock(), branch.getElseBlock()})
    side->clear();
  Block *fast = branch.getThenBlock();
  fast->getOperations().splice(fast->end(), body.getOperations(),
                               ++branch->getIterator(), yield->getIterator());
  builder.setInsertionPointToEnd(fast);
  AffineYieldOp::create(builder, location, yield->getOperands());
  builder.setInsertionPointToEnd(branch.getElseBlock());
  AffineYieldOp::create(builder, location, draft.copyOriginals(builder));
  yield->setOperands(branch.getResults());
}
