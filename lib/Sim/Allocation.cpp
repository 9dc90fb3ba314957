//===- Allocation.cpp - Lays a memref out in a new buffer -----------------===//

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Sim/Data.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

namespace {
/// Both ends are included.
struct Bounds {
  Wide low = 0, high = 0;
};
} // namespace

/// Holds all values of `expr` over a shape. Nothing if it divides by a number
/// that is not positive, or grows beyond any buffer.
static std::optional<Bounds> boundsOf(AffineExpr expr, const View &view) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return Bounds{0, std::max<int64_t>(view.sizes[dim.getPosition()] - 1, 0)};
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return Bounds{view.symbols[symbol.getPosition()],
                  view.symbols[symbol.getPosition()]};
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return Bounds{constant.getValue(), constant.getValue()};
  auto binary = cast<AffineBinaryOpExpr>(expr);
  std::optional<Bounds> a = boundsOf(binary.getLHS(), view);
  std::optional<Bounds> b = boundsOf(binary.getRHS(), view);
  if (!a || !b)
    return std::nullopt;

  Bounds result;
  auto low = int64_t(a->low), high = int64_t(a->high),
       divisor = int64_t(b->low);
  if (expr.getKind() == AffineExprKind::Add)
    result = {a->low + b->low, a->high + b->high};
  else if (expr.getKind() == AffineExprKind::Mul)
    std::tie(result.low, result.high) =
        std::minmax({a->low * b->low, a->low * b->high, a->high * b->low,
                     a->high * b->high});
  else if (divisor <= 0 || divisor != b->high)
    return std::nullopt;
  else if (expr.getKind() == AffineExprKind::FloorDiv)
    result = {floorDiv(low, divisor), floorDiv(high, divisor)};
  else if (expr.getKind() == AffineExprKind::CeilDiv)
    result = {ceilDiv(low, divisor), ceilDiv(high, divisor)};
  else if (floorDiv(low, divisor) == floorDiv(high, divisor))
    result = {residue(low, divisor), residue(high, divisor)};
  else
    result = {0, divisor - 1};
  if (result.low < -never || result.high > never)
    return std::nullopt;
  return result;
}

/// Lays the results of the map out row by row, in a box that holds them all.
/// Returns the places in use.
static std::optional<Bounds> layOutByMap(View &view) {
  ArrayRef<AffineExpr> results = view.layout.getResults();
  view.strides.assign(results.size(), 0);
  Wide volume = 1, first = 0;
  for (size_t axis = results.size(); axis-- > 0;) {
    std::optional<Bounds> bounds = boundsOf(results[axis], view);
    if (!bounds)
      return std::nullopt;
    view.strides[axis] = int64_t(volume);
    first += bounds->low * volume;
    volume *= bounds->high - bounds->low + 1;
    if (volume > mostBytes)
      return std::nullopt;
  }
  return Bounds{first, first + volume - 1};
}

/// Reads the offset and the strides off a linear map whose symbols are known.
static void takeStrides(AffineMap map, View &view) {
  SmallVector<int64_t> operands(map.getNumDims());
  append_range(operands, view.symbols);
  auto place = [&] {
    return evaluateAffine(map.getResults(), map.getNumDims(), operands)
        .value_or(SmallVector<int64_t>{0})
        .front();
  };
  view.offset = place();
  for (auto [index, stride] : zip(operands, view.strides)) {
    index = 1;
    stride = int64_t(Wide(place()) - view.offset);
    index = 0;
  }
}

/// Chooses the strides and the offset that are still open, so that they add no
/// overlap. Returns the places in use.
static std::optional<Bounds> layOutByStrides(View &view) {
  Bounds reach;
  auto extend = [&](int64_t size, int64_t stride) {
    (stride < 0 ? reach.low : reach.high) +=
        Wide(stride) * std::max<int64_t>(size - 1, 0);
    return reach.high - reach.low < mostBytes;
  };
  for (auto [size, stride] : zip_equal(view.sizes, view.strides))
    if (ShapedType::isStatic(stride) && !extend(size, stride))
      return std::nullopt;
  for (size_t axis = view.sizes.size(); axis-- > 0;) {
    if (ShapedType::isStatic(view.strides[axis]))
      continue;
    view.strides[axis] = int64_t(reach.high - reach.low + 1);
    if (!extend(view.sizes[axis], view.strides[axis]))
      return std::nullopt;
  }
  if (ShapedType::isDynamic(view.offset))
    view.offset = int64_t(-reach.low);
  return Bounds{view.offset + reach.low, view.offset + reach.high};
}

std::optional<View> View::allocate(MemRefType type, ArrayRef<int64_t> sizes,
                                   std::string bank,
                                   ArrayRef<int64_t> symbols) {
  View view = {nullptr, type.getElementType()};
  view.sizes.assign(sizes);
  view.symbols.assign(symbols);
  Wide count = 1;
  for (int64_t size : sizes)
    if (count *= size; size < 0 || count > mostBytes)
      return std::nullopt;

  if (type.getLayout().isIdentity()) {
    view.makeContiguous();
  } else if (!type.isStrided()) {
    view.layout = type.getLayout().getAffineMap();
    // Like a dynamic size, an unknown symbol is an input that we may choose.
    view.symbols.resize(view.layout.getNumSymbols(),
                        std::max<int64_t>(int64_t(count), 1));
  } else {
    std::tie(view.strides, view.offset) = type.getStridesAndOffset();
    if (!symbols.empty())
      takeStrides(type.getLayout().getAffineMap(), view);
  }
  std::optional<Bounds> used =
      view.layout ? layOutByMap(view) : layOutByStrides(view);
  if (!used)
    return std::nullopt;

  // Place 0 stays in the buffer, since `memref.reinterpret_cast` counts from
  // it.
  Wide first = std::min<Wide>(used->low, 0);
  Wide size = (std::max<Wide>(used->high, 0) - first + 1) * view.elementBytes();
  if (size > mostBytes)
    return std::nullopt;
  view.byteShift = int64_t(-first * view.elementBytes());
  view.buffer = std::make_shared<Buffer>(
      Buffer{std::vector<uint8_t>(size_t(size)), std::move(bank)});
  return view;
}

void View::place(MemRefType type, Attribute kind, Attribute partition) const {
  buffer->kind = kind;
  buffer->partition = Partition::of(partition, type);
  if (!buffer->partition)
    return;
  buffer->partStep = std::max<int64_t>(elementBytes(), 1);
  buffer->parts.assign(buffer->bytes.size() / buffer->partStep + 1, 0);
  SmallVector<int64_t> subscripts(sizes.size());
  forEachAddress([&](int64_t address) {
    buffer->parts[address / buffer->partStep] =
        int32_t(buffer->partition->partOf(subscripts));
    for (size_t axis = sizes.size(); axis-- > 0;) {
      if (++subscripts[axis] < sizes[axis])
        break;
      subscripts[axis] = 0;
    }
  });
}
