//===- ScanWriter.cpp - Writes the loops and line buffers of a scan -------===//

#include "Dependence/AccessFacts.h"
#include "Model/Arithmetic.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"
#include "Optimize/Windows/Scan.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/IntegerSet.h"
#include "mlir/IR/TypeUtilities.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// The past of a signal.
struct DelayLine {
  /// By rows back, and then by lanes.
  SmallVector<Value> lineBuffers;
  /// By rows back, and then by columns back.
  SmallVector<SmallVector<Value>> window;
};

class ScanWriter {
public:
  ScanWriter(const Scan &scan, Draft &draft);

  void run();

private:
  Value zeroOf(Type type);
  AffineMap mapOf(ArrayRef<AffineExpr> results);
  AffineExpr indexAt(const Pace &pace, unsigned axis);
  AffineMap subscriptsAt(const Plane &plane, const Pace &pace);
  SmallVector<AffineExpr> whenIn(const PixelBox &box, const Pace &pace);
  AffineIfOp branchOn(ArrayRef<AffineExpr> conditions, TypeRange results);
  ValueRange guard(Operation *op, ArrayRef<AffineExpr> conditions);
  void yieldIn(Block *block, function_ref<SmallVector<Value>()> writeValues);
  Value read(const Plane &plane, const Pace &pace, const PixelBox &box,
             SmallVector<AffineExpr> conditions);
  void readWeights(size_t level);
  SmallVector<Value> writeLoops(size_t level, ValueRange registers);
  SmallVector<Value> writeLanes(ValueRange registers);
  SmallVector<Value> writePosition(ValueRange registers);
  void pass(const ScanSignal &signal, Value pixel);
  Value readTap(const ScanStage &stage, const ScanTap &tap,
                PerAxis<size_t> pieces = {});
  void copyFilter(const ScanStage &stage, IRMapping &copies);
  void writeUpdate(const ScanUpdate &update, Value cell,
                   const IRMapping &copies);
  void writeStage(const ScanStage &stage);

  const Scan &scan;
  OpBuilder builder;
  Location location;
  /// The outermost of the old loops, before which all constants go.
  Operation *start;
  SmallVector<int64_t> frameCounts;
  /// Of all maps. The row and the column are those of the scan.
  SmallVector<Value> operands;
  /// The counter of the innermost loop, and which of its positions this is.
  Value slot;
  int64_t lane = 0;
  DenseMap<Type, Value> zeros;
  DenseMap<const ScanSignal *, DelayLine> lines;
  DenseMap<Operation *, Value> weights;
};
} // namespace

ScanWriter::ScanWriter(const Scan &scan, Draft &draft)
    : scan(scan), builder(draft.body().getTerminator()),
      location(draft.holder()->getLoc()), start(&draft.body().front()),
      frameCounts(scan.stages[0].filter.frameCounts()) {
  operands.assign(2 + frameCounts.size(), zeroOf(builder.getIndexType()));
  append_range(operands, scan.outside);
}

Value ScanWriter::zeroOf(Type type) {
  Value &zero = zeros[type];
  if (OpBuilder front(start); !zero)
    zero = arith::ConstantOp::create(front, location, front.getZeroAttr(type));
  return zero;
}

AffineMap ScanWriter::mapOf(ArrayRef<AffineExpr> results) {
  return AffineMap::get(operands.size(), 0, results, builder.getContext());
}

/// The iteration or the pixel whose turn it is.
AffineExpr ScanWriter::indexAt(const Pace &pace, unsigned axis) {
  return (builder.getAffineDimExpr(axis) - pace.lag[axis])
      .floorDiv(pace.period[axis]);
}

AffineMap ScanWriter::subscriptsAt(const Plane &plane, const Pace &pace) {
  return mapOf(llvm::map_to_vector(plane.subscripts, [&](AffineExpr subscript) {
    return subscript.replaceDims({indexAt(pace, 0), indexAt(pace, 1)});
  }));
}

/// None of these is negative just when it is the turn of an index in `box`.
SmallVector<AffineExpr> ScanWriter::whenIn(const PixelBox &box,
                                           const Pace &pace) {
  SmallVector<AffineExpr> conditions;
  PixelBox positions = box.mapped(pace.period, pace.lag);
  for (unsigned axis : imageAxes) {
    AffineExpr position = builder.getAffineDimExpr(axis);
    if (positions.first[axis] > 0)
      conditions.push_back(position - positions.first[axis]);
    if (positions.last[axis] < scan.size[axis] - 1)
      conditions.push_back(positions.last[axis] - position);
    if (pace.period[axis] > 1)
      conditions.push_back(-((position - pace.lag[axis]) % pace.period[axis]));
  }
  return conditions;
}

/// Its sides are empty. Without results, it has only one, and that a
/// terminator.
AffineIfOp ScanWriter::branchOn(ArrayRef<AffineExpr> conditions,
                                TypeRange results) {
  return AffineIfOp::create(
      builder, location, results,
      IntegerSet::get(operands.size(), 0, conditions,
                      SmallVector<bool>(conditions.size(), false)),
      operands, /*withElseRegion=*/!results.empty());
}

/// Lets `op` run only where no condition is negative. Its results are zero
/// elsewhere, and are returned.
ValueRange ScanWriter::guard(Operation *op, ArrayRef<AffineExpr> conditions) {
  if (conditions.empty())
    return op->getResults();
  OpBuilder::InsertionGuard after(builder);
  builder.setInsertionPoint(op);
  AffineIfOp branch = branchOn(conditions, op->getResultTypes());
  op->replaceAllUsesWith(branch);
  op->moveBefore(branch.getThenBlock(), branch.getThenBlock()->begin());
  if (op->getNumResults() > 0) {
    yieldIn(branch.getThenBlock(),
            [&] { return llvm::to_vector_of<Value>(op->getResults()); });
    yieldIn(branch.getElseBlock(), [&] {
      return llvm::map_to_vector(op->getResultTypes(),
                                 [&](Type type) { return zeroOf(type); });
    });
  }
  return branch.getResults();
}

void ScanWriter::yieldIn(Block *block,
                         function_ref<SmallVector<Value>()> writeValues) {
  OpBuilder::InsertionGuard after(builder);
  builder.setInsertionPointToEnd(block);
  AffineYieldOp::create(builder, location, writeValues());
}

/// The filters may not have read all of `box`, and so this checks the bounds
/// that it might cross.
Value ScanWriter::read(const Plane &plane, const Pace &pace,
                       const PixelBox &box,
                       SmallVector<AffineExpr> conditions) {
  SmallVector<std::optional<int64_t>> least = {box.first[0], box.first[1]};
  SmallVector<std::optional<int64_t>> most = {box.last[0], box.last[1]};
  for (int64_t count : frameCounts) {
    least.push_back(0);
    most.push_back(count - 1);
  }
  for (Value value : scan.outside) {
    Operation *loop = loopCountedBy(value);
    std::optional<LoopRange> range =
        loop ? ConstantValues().rangeOf(loop) : std::nullopt;
    bool isSmall =
        range && range->first >= 0 &&
        range->first + Wide(range->count) * range->step < largestImage;
    least.push_back(isSmall ? std::optional(range->first) : std::nullopt);
    most.push_back(
        isSmall ? std::optional(range->first + (range->count - 1) * range->step)
                : std::nullopt);
  }
  auto type = cast<MemRefType>(plane.memref.getType());
  AffineMap map = subscriptsAt(plane, pace);
  for (auto [subscript, now, length] :
       llvm::zip_equal(plane.subscripts, map.getResults(), type.getShape())) {
    auto bound = [&](bool isUpper) {
      return getBoundForAffineExpr(subscript, operands.size(), 0, least, most,
                                   isUpper);
    };
    if (bound(false).value_or(-1) < 0)
      conditions.push_back(now);
    if (bound(true).value_or(length) >= length)
      conditions.push_back(length - 1 - now);
  }
  return guard(AffineLoadOp::create(builder, location, plane.memref, map,
                                    operands),
               conditions)
      .front();
}

/// Those that need no frame loop but the first `level`.
void ScanWriter::readWeights(size_t level) {
  for (const auto &[load, plane] : scan.weights) {
    AffineMap map = mapOf(plane.subscripts);
    if (!weights.contains(load) &&
        none_of(llvm::seq(level, frameCounts.size()),
                [&](size_t frame) { return map.isFunctionOfDim(2 + frame); })) {
      llvm::SaveAndRestore place(location, load->getLoc());
      weights[load] = read(plane, {}, PixelBox::ofSize({1, 1}), {});
    }
  }
}

/// Hands `pixel` to the line buffers, and takes those above it from them.
void ScanWriter::pass(const ScanSignal &signal, Value pixel) {
  DelayLine &line = lines[&signal];
  line.window[0][0] = pixel;
  for (int64_t row : llvm::seq(signal.rowsKept())) {
    Value buffer = line.lineBuffers[row * scan.lanes + lane];
    line.window[row + 1][0] =
        AffineLoadOp::create(builder, location, buffer, slot);
    AffineStoreOp::create(builder, location, line.window[row][0], buffer, slot);
  }
}

/// Chooses among the pieces of its tracks, from these on.
Value ScanWriter::readTap(const ScanStage &stage, const ScanTap &tap,
                          PerAxis<size_t> pieces) {
  Type type = getElementTypeOrSelf(tap.signal->plane.memref);
  if (tap.signal->needed.isEmpty())
    return zeroOf(type);
  PerAxis<int64_t> delay;
  for (unsigned axis : imageAxes) {
    ArrayRef<Track::Piece> all = tap.pixels.tracks[axis].pieces;
    delay[axis] = stage.delayOf(*tap.signal, axis, all[pieces[axis]].offset);
    if (pieces[axis] + 1 == all.size())
      continue;
    ScanTap narrowed = tap;
    narrowed.pixels.tracks[axis].pieces.truncate(pieces[axis] + 1);
    PerAxis<size_t> next = pieces;
    ++next[axis];
    int64_t last =
        stage.period[axis] * all[pieces[axis]].lastIteration + stage.lag[axis];
    AffineIfOp branch = branchOn(last - builder.getAffineDimExpr(axis), type);
    yieldIn(branch.getThenBlock(), [&] {
      return SmallVector<Value>{readTap(stage, narrowed, pieces)};
    });
    yieldIn(branch.getElseBlock(),
            [&] { return SmallVector<Value>{readTap(stage, tap, next)}; });
    return branch.getResult(0);
  }
  return lines[tap.signal].window[delay[0]][delay[1]];
}

/// Writes one iteration, with its loads replaced.
void ScanWriter::copyFilter(const ScanStage &stage, IRMapping &copies) {
  const Filter &filter = stage.filter;
  for (Operation *loop : filter.loops) {
    AffineExpr index = builder.getAffineConstantExpr(0);
    for (unsigned axis : imageAxes)
      if (loop == filter.axes[axis])
        index = indexAt(stage, axis);
    for (auto [frame, counted] : enumerate(filter.frames))
      if (loop == counted)
        index = builder.getAffineDimExpr(2 + frame);
    LoopRange range = rangeInFilter(loop);
    copies.map(counterOf(loop),
               makeComposedAffineApply(
                   builder, loop->getLoc(),
                   mapOf(index * range.step + range.first),
                   SmallVector<OpFoldResult>(operands.begin(), operands.end()))
                   .getResult());
    for (Operation &op : bodyOf(loop).without_terminator())
      if (!isFor(&op))
        builder.clone(op, copies);
  }
  OpBuilder::InsertionGuard after(builder);
  for (Operation *load : accessesIn(filter.loops.back())) {
    Operation *copy = copies.lookup(load);
    builder.setInsertionPoint(copy);
    Value value = weights.lookup(load);
    if (const auto *tap = stage.loads.find(load); tap != stage.loads.end())
      value = readTap(stage, tap->second);
    if (value) {
      copy->getResult(0).replaceAllUsesWith(value);
      copy->erase();
    }
  }
}

/// The pixel is in `cell` while the stage works on it.
void ScanWriter::writeUpdate(const ScanUpdate &update, Value cell,
                             const IRMapping &copies) {
  for (Operation *access : update.accesses) {
    Operation *copy = copies.lookup(access);
    OpBuilder there(copy);
    if (isLoad(copy))
      copy->replaceAllUsesWith(
          AffineLoadOp::create(there, copy->getLoc(), cell, ValueRange()));
    else
      AffineStoreOp::create(there, copy->getLoc(), copy->getOperand(0), cell,
                            ValueRange());
    if (isLoad(copy) || update.isSure || !update.reachesMemory)
      copy->erase();
  }
  if (!update.isSure || !update.reachesMemory)
    return;
  const ScanSignal &result = *update.result;
  AffineStoreOp::create(
      builder, update.accesses.back()->getLoc(),
      AffineLoadOp::create(builder, location, cell, ValueRange()),
      result.plane.memref, subscriptsAt(result.plane, result), operands);
}

/// Whether `op` does no harm where its stage has no iteration. What it makes
/// there is never used, and so needs no multiplexer.
static bool mayAlwaysRun(Operation *op, const ScanStage &stage,
                         ArrayRef<Value> cells) {
  return !op->walk([&](Operation *part) {
              if (!isLoadOrStore(part))
                return WalkResult(success(
                    isHarmless(part) || isa<AffineIfOp, AffineYieldOp>(part)));
              const Value *cell = llvm::find(cells, accessedMemRef(part));
              return WalkResult(
                  success(cell != cells.end() &&
                          (isLoad(part) ||
                           !stage.updates[cell - cells.begin()].handsOldOn)));
            }).wasInterrupted();
}

void ScanWriter::writeStage(const ScanStage &stage) {
  llvm::SaveAndRestore place(location, stage.filter.loops.back()->getLoc());
  SmallVector<Value> cells;
  for (const ScanUpdate &update : stage.updates) {
    Type type = getElementTypeOrSelf(update.result->plane.memref);
    cells.push_back(
        memref::AllocaOp::create(builder, location, MemRefType::get({}, type)));
    AffineStoreOp::create(builder, location,
                          update.needsOld() ? readTap(stage, update.old)
                                            : zeroOf(type),
                          cells.back(), ValueRange());
  }
  Block *block = builder.getInsertionBlock();
  size_t before = block->getOperations().size();
  IRMapping copies;
  copyFilter(stage, copies);
  for (auto [update, cell] : zip_equal(stage.updates, cells))
    writeUpdate(update, cell, copies);
  SmallVector<AffineExpr> isActive =
      whenIn(PixelBox::ofSize(stage.filter.size()), stage);
  for (Operation &op :
       llvm::make_early_inc_range(llvm::drop_begin(*block, before)))
    if (!mayAlwaysRun(&op, stage, cells))
      guard(&op, isActive);
  for (auto [update, cell] : zip_equal(stage.updates, cells))
    if (!update.result->columnsKept.empty())
      pass(*update.result,
           AffineLoadOp::create(builder, location, cell, ValueRange()));
}

/// Returns what the shift registers hold afterwards.
SmallVector<Value> ScanWriter::writePosition(ValueRange registers) {
  for (const ScanSignal &signal : scan.signals) {
    lines[&signal].window.clear();
    for (int64_t columns : signal.columnsKept) {
      append_range(lines[&signal].window.emplace_back(1),
                   registers.take_front(columns));
      registers = registers.drop_front(columns);
    }
    if (!signal.previous && !signal.columnsKept.empty())
      pass(signal, read(signal.plane, signal, signal.needed,
                        whenIn(signal.needed, signal)));
  }
  for (const ScanStage &stage : scan.stages)
    writeStage(stage);
  SmallVector<Value> shifted;
  for (const ScanSignal &signal : scan.signals)
    for (ArrayRef<Value> row : lines[&signal].window)
      append_range(shifted, row.drop_back());
  return shifted;
}

SmallVector<Value> ScanWriter::writeLanes(ValueRange registers) {
  SmallVector<Value> shifted(registers);
  slot = operands[1];
  for (lane = 0; lane < scan.lanes; ++lane) {
    operands[1] = AffineApplyOp::create(
        builder, location, builder.getAffineDimExpr(0) * scan.lanes + lane,
        slot);
    shifted = writePosition(shifted);
  }
  return shifted;
}

/// All loops carry the registers, so that they can be one pipeline.
SmallVector<Value> ScanWriter::writeLoops(size_t level, ValueRange registers) {
  size_t frames = frameCounts.size();
  if (level == frames + 2)
    return writeLanes(registers);
  readWeights(std::min(level, frames));
  size_t dim = level < frames ? 2 + level : level - frames;
  int64_t count = level < frames ? frameCounts[level]
                                 : scan.size[dim] / (dim == 1 ? scan.lanes : 1);
  // The stages need a block that ends with what they write.
  if (count == 1 && dim != 1)
    return writeLoops(level + 1, registers);
  const Filter &first = scan.stages[0].filter;
  Operation *old = level < frames ? first.frames[level] : first.axes[dim];
  auto loop = AffineForOp::create(
      builder, old ? old->getLoc() : location, 0, count, 1, registers,
      [](OpBuilder &, Location, Value, ValueRange) {});
  operands[dim] = loop.getInductionVar();
  yieldIn(loop.getBody(),
          [&] { return writeLoops(level + 1, loop.getRegionIterArgs()); });
  return loop.getResults();
}

void ScanWriter::run() {
  SmallVector<Value> buffers, registers;
  for (const ScanSignal &signal : scan.signals) {
    Type type = getElementTypeOrSelf(signal.plane.memref);
    registers.append(llvm::sum_of(signal.columnsKept), zeroOf(type));
    // Each lane of each row is an array, and so has ports of its own.
    for (int64_t part = 0; part < signal.rowsKept() * scan.lanes; ++part)
      lines[&signal].lineBuffers.push_back(
          buffers.emplace_back(memref::AllocOp::create(
              builder, location,
              MemRefType::get(scan.size[1] / scan.lanes, type))));
  }
  writeLoops(0, registers);
  for (Value buffer : buffers)
    memref::DeallocOp::create(builder, location, buffer);
}

void Scan::write(Draft &draft) const {
  ScanWriter(*this, draft).run();
  for (const ScanStage &stage : stages)
    stage.filter.loops.front()->erase();
  promoteCells(draft.holder());
  composeMaps(draft.holder());
  eraseDeadCode(draft.holder());
}
