//===- Pixels.cpp - Which pixel an access of a filter touches -------------===//

#include "Optimize/Windows/Pixels.h"

#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

bool PixelBox::contains(const PixelBox &other) const {
  return other.isEmpty() || llvm::all_of(imageAxes, [&](unsigned axis) {
           return first[axis] <= other.first[axis] &&
                  other.last[axis] <= last[axis];
         });
}

void PixelBox::include(const PixelBox &other) {
  if (other.isEmpty())
    return;
  if (isEmpty())
    *this = other;
  for (unsigned axis : imageAxes) {
    lowerTo(first[axis], other.first[axis]);
    raiseTo(last[axis], other.last[axis]);
  }
}

PixelBox PixelBox::clippedTo(const PixelBox &other) const {
  PixelBox clipped = *this;
  for (unsigned axis : imageAxes) {
    raiseTo(clipped.first[axis], other.first[axis]);
    lowerTo(clipped.last[axis], other.last[axis]);
  }
  return clipped;
}

PixelBox PixelBox::mapped(PerAxis<int64_t> factor,
                          PerAxis<int64_t> shift) const {
  PixelBox image;
  for (unsigned axis : imageAxes) {
    image.first[axis] = first[axis] * factor[axis] + shift[axis];
    image.last[axis] = last[axis] * factor[axis] + shift[axis];
  }
  return image;
}

static bool followsAxis(AffineExpr subscript) {
  return subscript.isFunctionOfDim(0) || subscript.isFunctionOfDim(1);
}

bool Plane::isUniform() const { return none_of(subscripts, followsAxis); }

/// Simplified, with as many dimensions as it names.
static AffineExpr normalFormOf(AffineExpr expr) {
  unsigned dims = 0;
  expr.walk([&](AffineExpr part) {
    if (auto dim = dyn_cast<AffineDimExpr>(part))
      raiseTo(dims, dim.getPosition() + 1);
  });
  return simplifyAffineExpr(expr, dims, 0);
}

/// Nothing for what is no constant, or too large for an image.
static std::optional<int64_t> imageConstantOf(AffineExpr expr) {
  auto constant = dyn_cast<AffineConstantExpr>(normalFormOf(expr));
  if (!constant || constant.getValue() <= -largestImage ||
      constant.getValue() >= largestImage)
    return std::nullopt;
  return constant.getValue();
}

bool Plane::isApartFrom(const Plane &other) const {
  return any_of(llvm::zip_equal(subscripts, other.subscripts), [](auto pair) {
    AffineExpr own = std::get<0>(pair), others = std::get<1>(pair);
    return !followsAxis(own) && !followsAxis(others) &&
           imageConstantOf(own - others).value_or(0) != 0;
  });
}

PixelBox PixelAccess::box() const {
  PixelBox box = {{INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN}};
  for (auto [axis, track] : llvm::enumerate(tracks)) {
    int64_t from = 0;
    for (auto [last, offset] : track.pieces) {
      lowerTo(box.first[axis], track.stride * from + offset);
      raiseTo(box.last[axis], track.stride * last + offset);
      from = last + 1;
    }
  }
  return box;
}

bool PixelAccess::isShift() const {
  return llvm::all_of(tracks, [](const Track &track) {
    return track.stride == 1 && track.pieces.size() == 1;
  });
}

namespace {
class PixelFinder {
public:
  PixelFinder(const Filter &filter, SmallVectorImpl<Value> &outside)
      : filter(filter), outside(outside), size(filter.size()),
        context(filter.loops.front()->getContext()) {}

  std::optional<PixelAccess> find(Operation *access);

private:
  AffineExpr exprOf(Value operand);
  AffineExpr compose(AffineMap map, ValueRange inputs);
  bool addLinear(AffineExpr subscript, int64_t length);
  bool addRowsInOne(AffineExpr subscript, PerAxis<int64_t> slopes);
  bool addComputed(Value subscript, unsigned axis, int64_t length);
  bool addAxis(unsigned axis, Track track, int64_t length);
  bool setTrack(unsigned axis, Track track);

  const Filter &filter;
  SmallVectorImpl<Value> &outside;
  PerAxis<int64_t> size;
  MLIRContext *context;
  /// Knows the counters of the loops that have one iteration.
  ConstantValues constants;
  PixelAccess found;
};
} // namespace

/// Null for a value that the filter computes.
AffineExpr PixelFinder::exprOf(Value operand) {
  if (std::optional<int64_t> known = constants.valueOf(operand))
    return getAffineConstantExpr(*known, context);
  SmallVector<Operation *> counted(filter.axes.begin(), filter.axes.end());
  append_range(counted, filter.frames);
  for (auto [dim, loop] : enumerate(counted))
    if (loop && operand == counterOf(loop)) {
      LoopRange range = rangeInFilter(loop);
      return getAffineDimExpr(dim, context) * range.step + range.first;
    }
  if (filter.loops.front()->isAncestor(makerOf(operand)) ||
      !isValidDim(operand))
    return nullptr;
  if (!is_contained(outside, operand))
    outside.push_back(operand);
  return getAffineDimExpr(counted.size() +
                              (llvm::find(outside, operand) - outside.begin()),
                          context);
}

/// The one result of `map`. Null unless it is a sum of multiples.
AffineExpr PixelFinder::compose(AffineMap map, ValueRange inputs) {
  SmallVector<Value> operands(inputs);
  fullyComposeAffineMapAndOperands(&map, &operands);
  canonicalizeMapAndOperands(&map, &operands);
  SmallVector<AffineExpr> exprs =
      llvm::map_to_vector(operands, [&](Value one) { return exprOf(one); });
  if (is_contained(exprs, AffineExpr()))
    return nullptr;
  AffineExpr result = map.getResult(0).replaceDimsAndSymbols(
      ArrayRef(exprs).take_front(map.getNumDims()),
      ArrayRef(exprs).drop_front(map.getNumDims()));
  bool isLinear = result.isPureAffine();
  result.walk([&](AffineExpr part) {
    isLinear &=
        isa<AffineConstantExpr>(part)
            ? imageConstantOf(part).has_value()
            : llvm::is_contained({AffineExprKind::Add, AffineExprKind::Mul,
                                  AffineExprKind::DimId},
                                 part.getKind());
  });
  return isLinear ? normalFormOf(result) : nullptr;
}

bool PixelFinder::setTrack(unsigned axis, Track track) {
  if (track.stride < 1 || !found.tracks[axis].pieces.empty())
    return false;
  found.tracks[axis] = std::move(track);
  return true;
}

bool PixelFinder::addAxis(unsigned axis, Track track, int64_t length) {
  found.plane.subscripts.push_back(getAffineDimExpr(axis, context));
  found.plane.extent.last[axis] = length - 1;
  return setTrack(axis, std::move(track));
}

/// For `y * width + x`.
bool PixelFinder::addRowsInOne(AffineExpr subscript, PerAxis<int64_t> slopes) {
  int64_t stride = slopes[1];
  if (stride < 1 || slopes[0] < stride || slopes[0] % stride != 0)
    return false;
  SmallVector<AffineExpr> zeros(2 + filter.frames.size() + outside.size(),
                                getAffineConstantExpr(0, context));
  std::optional<int64_t> offset = imageConstantOf(subscript.replaceDims(zeros));
  if (!offset)
    return false;
  // It belongs to the row in which the middle of its run lies.
  int64_t pitch = found.plane.pitch = slopes[0] / stride;
  int64_t row = floorDiv(*offset + stride * (size[1] - 1) / 2, pitch);
  found.plane.subscripts.push_back(normalFormOf(
      subscript.replaceDims(ArrayRef(zeros).take_front(2)) - *offset +
      getAffineDimExpr(0, context) * pitch + getAffineDimExpr(1, context)));
  found.plane.extent = {{INT64_MIN, INT64_MIN}, {INT64_MAX, INT64_MAX}};
  return setTrack(0, {stride, {{size[0] - 1, row}}}) &&
         setTrack(1, {stride, {{size[1] - 1, *offset - row * pitch}}});
}

bool PixelFinder::addLinear(AffineExpr subscript, int64_t length) {
  if (!followsAxis(subscript)) {
    found.plane.subscripts.push_back(subscript);
    return true;
  }
  PerAxis<int64_t> slopes;
  for (unsigned axis : imageAxes) {
    AffineExpr dim = getAffineDimExpr(axis, context);
    std::optional<int64_t> slope =
        imageConstantOf(subscript.replace(dim, dim + 1) - subscript);
    if (!slope)
      return false;
    slopes[axis] = *slope;
  }
  if (slopes[0] != 0 && slopes[1] != 0)
    return addRowsInOne(subscript, slopes);
  unsigned axis = slopes[0] == 0;
  std::optional<int64_t> offset = imageConstantOf(
      subscript - getAffineDimExpr(axis, context) * slopes[axis]);
  return offset &&
         addAxis(axis, {slopes[axis], {{size[axis] - 1, *offset}}}, length);
}

/// Tries out each iteration, and so need not know how a border is written.
bool PixelFinder::addComputed(Value subscript, unsigned axis, int64_t length) {
  constexpr int64_t mostIterations = 1 << 14;
  constexpr size_t mostPieces = 8;
  Operation *loop = filter.axes[axis];
  if (!loop || size[axis] > mostIterations)
    return false;
  LoopRange range = rangeInFilter(loop);
  ConstantValues values = constants;
  SmallVector<int64_t> pixels;
  for (int64_t iteration : llvm::seq(range.count)) {
    values.known[counterOf(loop)] = range.first + iteration * range.step;
    int64_t pixel = values.valueOf(subscript).value_or(largestImage);
    if (pixel <= -largestImage || pixel >= largestImage)
      return false;
    pixels.push_back(pixel);
  }
  size_t middle = pixels.size() / 2;
  Track track;
  raiseTo(track.stride, pixels[middle] - pixels[middle - 1]);
  for (int64_t iteration : llvm::seq(range.count)) {
    int64_t offset = pixels[iteration] - track.stride * iteration;
    if (!track.pieces.empty() && track.pieces.back().offset == offset)
      track.pieces.pop_back();
    track.pieces.push_back({iteration, offset});
  }
  return track.pieces.size() <= mostPieces &&
         found.tracks[axis].pieces.empty() &&
         addAxis(axis, std::move(track), length);
}

std::optional<PixelAccess> PixelFinder::find(Operation *access) {
  found.plane = {accessedMemRef(access), {}, PixelBox::ofSize({1, 1})};
  auto type = cast<MemRefType>(found.plane.memref.getType());
  if (!type.hasStaticShape() ||
      !type.getElementType().isSignlessIntOrIndexOrFloat())
    return std::nullopt;
  for (Operation *loop : filter.loops)
    if (LoopRange range = rangeInFilter(loop); range.count == 1)
      constants.known[counterOf(loop)] = range.first;
  ValueRange indices = accessIndices(access);
  AffineMap map = accessMap(access);
  for (auto [dim, length] : llvm::enumerate(type.getShape())) {
    AffineExpr linear =
        map ? compose(map.getSubMap(dim), indices)
            : compose(AffineMap::getMultiDimIdentityMap(1, context),
                      indices[dim]);
    if (linear ? !addLinear(linear, length)
               : map || !(addComputed(indices[dim], 0, length) ||
                          addComputed(indices[dim], 1, length)))
      return std::nullopt;
  }
  for (unsigned axis : imageAxes)
    if (found.tracks[axis].pieces.empty()) {
      if (filter.axes[axis] && !found.plane.isUniform())
        return std::nullopt;
      found.tracks[axis].pieces.push_back({0, 0});
    }
  return std::move(found);
}

std::optional<PixelAccess> takt::findPixels(Operation *access,
                                            const Filter &filter,
                                            SmallVectorImpl<Value> &outside) {
  return PixelFinder(filter, outside).find(access);
}
