//===- Staging.cpp - Copies what a band reuses into buffers ---------------===//

#include "Optimize/Wide/Staging.h"

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
struct StagedArray {
  AccessGroup group;
  Box box;
  size_t level;
  /// One, or two that take turns.
  SmallVector<Value, 2> buffers = {};
};

class Stager {
public:
  Stager(const Band &band, const Staging &staging)
      : band(band), tiles(staging.tiles), builder(band.root),
        location(band.root->getLoc()) {}

  void run(ArrayRef<unsigned> chosen);

private:
  void allocate(StagedArray &array);
  void copyIn(const StagedArray &array, Value buffer);
  void openTiles(size_t level);
  void copyLevel(size_t level, size_t buffer);
  void addSecondTile();
  void redirect(const StagedArray &array);
  void shorten(size_t level);

  const Band &band;
  ArrayRef<Staging::Tile> tiles;
  OpBuilder builder;
  Location location;
  std::vector<StagedArray> arrays;
  /// For each tiled axis, where the tile that is copied begins.
  SmallVector<Value, 2> origins;
  DenseSet<Operation *> redirected;
};
} // namespace

SmallVector<int64_t> takt::tripsInTile(const Band &band,
                                       ArrayRef<Staging::Tile> tiles) {
  SmallVector<int64_t> trips = llvm::map_to_vector<6>(
      band.axes, [](const Axis &axis) { return axis.trips; });
  for (Staging::Tile tile : tiles)
    trips[tile.axis] = tile.size;
  return trips;
}

size_t takt::levelOf(const AccessGroup &group, ArrayRef<Staging::Tile> tiles) {
  while (!tiles.empty() && none_of(*group.slopes, [&](const Slope &slope) {
    return slope.factors[tiles.back().axis] != 0;
  }))
    tiles = tiles.drop_back();
  return tiles.size();
}

int64_t takt::spanOf(ArrayRef<Staging::Tile> tiles, size_t level) {
  return tiles[level - 1].size * (level == tiles.size() ? 2 : 1);
}

bool takt::mayStage(const Band &band, const AccessGroup &group) {
  auto type = cast<MemRefType>(group.memref.getType());
  // Loads that are not pinned read places that the band does not store to.
  return band.isStatic() && band.root->getNumResults() == 0 && !group.isStore &&
         group.slopes && !(group.needs & Band::pinned) &&
         type.hasStaticShape() && type.getRank() > 0;
}

void Stager::allocate(StagedArray &array) {
  Type element =
      cast<MemRefType>(array.group.memref.getType()).getElementType();
  OpBuilder behind(builder.getContext());
  behind.setInsertionPointAfter(band.root);
  size_t count = array.level > 0 && array.level == tiles.size() ? 2 : 1;
  while (array.buffers.size() < count) {
    array.buffers.push_back(
        memref::AllocOp::create(builder, array.group.accesses.front()->getLoc(),
                                MemRefType::get(array.box.extents, element)));
    memref::DeallocOp::create(behind, location, array.buffers.back());
  }
}

void Stager::copyIn(const StagedArray &array, Value buffer) {
  OpBuilder::InsertionGuard guard(builder);
  Location place = array.group.accesses.front()->getLoc();
  SmallVector<Value> counters;
  for (int64_t extent : array.box.extents) {
    auto loop = AffineForOp::create(builder, place, 0, extent);
    builder.setInsertionPointToStart(loop.getBody());
    counters.push_back(loop.getInductionVar());
  }
  SmallVector<Value> operands = counters;
  auto dimension = [&](Value value) {
    operands.push_back(value);
    return builder.getAffineDimExpr(operands.size() - 1);
  };
  SmallVector<AffineExpr> subscripts, inBounds;
  ArrayRef<int64_t> shape =
      cast<MemRefType>(array.group.memref.getType()).getShape();
  for (auto [number, slope] : enumerate(*array.group.slopes)) {
    int64_t low = array.box.lows[number],
            high = low + array.box.extents[number] - 1;
    AffineExpr subscript = builder.getAffineDimExpr(number) + low;
    for (auto [level, tile] : enumerate(tiles.take_front(array.level))) {
      subscript =
          subscript + dimension(origins[level]) * slope.factors[tile.axis];
      // The copy that runs ahead goes one tile beyond the last.
      int64_t span = spanOf(tiles, level + 1);
      int64_t last = ceilDiv(band.axes[tile.axis].trips, span) -
                     (level + 1 < tiles.size());
      (slope.factors[tile.axis] < 0 ? low : high) +=
          slope.factors[tile.axis] * last * span;
    }
    for (auto [value, factor] : slope.terms)
      subscript = subscript + dimension(value) * factor;
    if (low < 0 || !slope.terms.empty())
      inBounds.push_back(subscript);
    if (high >= shape[number] || !slope.terms.empty())
      inBounds.push_back(shape[number] - 1 - subscript);
    subscripts.push_back(subscript);
  }
  if (!inBounds.empty()) {
    auto set = IntegerSet::get(operands.size(), 0, inBounds,
                               SmallVector<bool>(inBounds.size(), false));
    builder.setInsertionPointToStart(
        AffineIfOp::create(builder, place, set, operands,
                           /*withElseRegion=*/false)
            .getThenBlock());
  }
  Value element = AffineLoadOp::create(
      builder, place, array.group.memref,
      AffineMap::get(operands.size(), 0, subscripts, builder.getContext()),
      operands);
  AffineStoreOp::create(builder, place, element, buffer, counters);
}

/// Puts the band into one more loop over tiles.
void Stager::openTiles(size_t level) {
  const Axis &axis = band.axes[tiles[level - 1].axis];
  bool isLast = level == tiles.size();
  origins.push_back(arith::ConstantIndexOp::create(builder, location, 0));
  if (isLast)
    copyLevel(level, 0);
  auto loop = AffineForOp::create(builder, axis.loop.getLoc(), 0, axis.trips,
                                  spanOf(tiles, level));
  band.root->moveBefore(loop.getBody()->getTerminator());
  builder.setInsertionPoint(band.root);
  origins.back() = loop.getInductionVar();
  if (!isLast)
    copyLevel(level, 0);
}

void Stager::copyLevel(size_t level, size_t buffer) {
  for (const StagedArray &array : arrays)
    if (array.level == level)
      copyIn(array, array.buffers[buffer]);
}

/// The last loop does two tiles, one from each buffer. A copy then shares no
/// memory with the band before it, and so can run beside that.
void Stager::addSecondTile() {
  builder.setInsertionPointAfter(band.root);
  IRMapping second;
  Value first = origins.back();
  auto advance = [&] {
    origins.back() = AffineApplyOp::create(
        builder, location, builder.getAffineDimExpr(0) + tiles.back().size,
        origins.back());
  };
  advance();
  copyLevel(tiles.size(), 1);
  second.map(first, origins.back());
  for (const StagedArray &array : arrays)
    second.map(array.buffers.front(), array.buffers.back());
  builder.clone(*band.root, second);
  advance();
  copyLevel(tiles.size(), 0);
}

void Stager::redirect(const StagedArray &array) {
  SmallVector<Value> operands = {array.buffers.front()};
  for (const Axis &axis : band.axes)
    operands.push_back(axis.loop.getInductionVar());
  for (auto [load, constants] :
       zip_equal(array.group.accesses, array.group.constants)) {
    SmallVector<AffineExpr> subscripts;
    for (auto [slope, constant, low] :
         zip_equal(*array.group.slopes, constants, array.box.lows)) {
      subscripts.push_back(builder.getAffineConstantExpr(constant - low));
      for (auto [axis, factor] : enumerate(slope.factors))
        subscripts.back() =
            subscripts.back() + builder.getAffineDimExpr(axis) * factor;
    }
    // It names only the counters that the load could see.
    auto map =
        AffineMap::get(band.axes.size(), 0, subscripts, builder.getContext());
    SmallVector<Value> counters(drop_begin(operands));
    canonicalizeMapAndOperands(&map, &counters);
    counters.insert(counters.begin(), operands.front());
    load->setAttr("map", AffineMapAttr::get(map));
    load->setOperands(counters);
    redirected.insert(load);
  }
}

/// Lets the loop of an axis count within one tile.
void Stager::shorten(size_t level) {
  Staging::Tile tile = tiles[level - 1];
  Value origin = origins[level - 1];
  const Axis &axis = band.axes[tile.axis];
  AffineExpr first = builder.getAffineDimExpr(0);
  if (axis.trips % spanOf(tiles, level) == 0)
    axis.loop.setConstantUpperBound(tile.size);
  else
    axis.loop.setUpperBound(
        origin, AffineMap::get(1, 0,
                               {builder.getAffineConstantExpr(tile.size),
                                axis.trips - first},
                               builder.getContext()));
  builder.setInsertionPointToStart(axis.loop.getBody());
  Value counter = axis.loop.getInductionVar();
  auto whole = AffineApplyOp::create(builder, location,
                                     first + builder.getAffineDimExpr(1),
                                     ValueRange{origin, counter});
  counter.replaceUsesWithIf(whole, [&](OpOperand &use) {
    return use.getOwner() != whole && !redirected.contains(use.getOwner());
  });
}

void Stager::run(ArrayRef<unsigned> chosen) {
  Block &block = *band.root->getBlock();
  Operation *first = band.root->getPrevNode(), *end = band.root->getNextNode();
  std::vector<AccessGroup> groups = groupAccesses(band);
  for (unsigned number : chosen) {
    arrays.push_back({groups[number],
                      boxOf(groups[number], tripsInTile(band, tiles)),
                      levelOf(groups[number], tiles)});
    allocate(arrays.back());
  }
  copyLevel(0, 0);
  for (size_t level = 1; level <= tiles.size(); ++level)
    openTiles(level);
  for (const StagedArray &array : arrays)
    redirect(array);
  for (size_t level = 1; level <= tiles.size(); ++level)
    shorten(level);
  if (!tiles.empty())
    addSecondTile();
  for (Operation *op = first ? first->getNextNode() : &block.front(); op != end;
       op = op->getNextNode()) {
    composeMaps(op);
    eraseDeadCode(op);
  }
}

void takt::stage(const Band &band, const Staging &staging) {
  Stager(band, staging).run(staging.groups);
}
