//===- Data.cpp - Values and memories of a running program ----------------===//

#include "Sim/Data.h"

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

static constexpr int64_t mostBytes = int64_t(1) << 30;

static int64_t bytesOf(Type element) {
  return llvm::divideCeil(bitWidthOf(element), 8);
}

void View::makeContiguous() {
  strides.assign(sizes.size(), 1);
  for (size_t axis = sizes.size(); axis-- > 1;)
    strides[axis - 1] = int64_t(Wide(strides[axis]) * sizes[axis]);
}

std::optional<View> View::allocate(MemRefType type, ArrayRef<int64_t> sizes,
                                   std::string bank) {
  View view = {nullptr, type.getElementType()};
  view.sizes.assign(sizes);
  Wide count = 1;
  for (int64_t size : sizes)
    if (count *= size; size < 0 || count > mostBytes)
      return std::nullopt;
  view.makeContiguous();

  // What the type leaves open must step over all that lies further in.
  SmallVector<int64_t> strides;
  int64_t offset = 0;
  if (failed(type.getStridesAndOffset(strides, offset)))
    strides.assign(view.strides);
  Wide span = 1, first = ShapedType::isStatic(offset) ? offset : 0;
  for (size_t axis = sizes.size(); axis-- > 0 && span <= mostBytes;) {
    view.strides[axis] =
        ShapedType::isStatic(strides[axis]) ? strides[axis] : int64_t(span);
    span += Wide(std::abs(view.strides[axis])) *
            std::max<int64_t>(sizes[axis] - 1, 0);
  }
  Wide size = (first + span) * bytesOf(view.element);
  if (size <= 0 || size > mostBytes)
    return std::nullopt;
  view.offset = int64_t(first);
  view.buffer = std::make_shared<Buffer>(
      Buffer{std::vector<uint8_t>(size_t(size)), std::move(bank)});
  return view;
}

std::optional<int64_t> View::addressOf(ArrayRef<int64_t> indices) const {
  if (indices.size() != sizes.size())
    return std::nullopt;
  Wide place = offset;
  for (auto [index, size, stride] : zip_equal(indices, sizes, strides)) {
    place += Wide(index) * stride;
    if (index < 0 || index >= size || place > never || place < -never)
      return std::nullopt;
  }
  Wide address = byteShift + place * bytesOf(element);
  if (address < 0 || address + bytesOf(element) > Wide(buffer->bytes.size()))
    return std::nullopt;
  return int64_t(address);
}

void View::forEachAddress(function_ref<void(int64_t)> visit) const {
  SmallVector<int64_t> indices(sizes.size());
  for (std::optional<int64_t> address; (address = addressOf(indices));) {
    visit(*address);
    size_t axis = sizes.size();
    for (; axis > 0 && ++indices[axis - 1] == sizes[axis - 1]; --axis)
      indices[axis - 1] = 0;
    if (axis == 0)
      return;
  }
}

APInt View::read(int64_t address) const {
  APInt bits(bytesOf(element) * 8, 0);
  llvm::LoadIntFromMemory(bits, &buffer->bytes[address], bytesOf(element));
  return bits.zextOrTrunc(bitWidthOf(element));
}

void View::write(int64_t address, const APInt &bits) const {
  llvm::StoreIntToMemory(bits, &buffer->bytes[address], bytesOf(element));
}

SmallVector<int64_t> sim::integersOf(ArrayRef<Datum> data) {
  return to_vector(llvm::map_range(data, std::mem_fn(&Datum::integer)));
}

SmallVector<int64_t, 4> sim::shapeOf(MemRefType type,
                                     ArrayRef<Datum> dynamicSizes) {
  SmallVector<int64_t, 4> sizes(type.getShape());
  for (int64_t &size : sizes)
    if (ShapedType::isDynamic(size))
      size = dynamicSizes.consume_front().integer();
  return sizes;
}

std::string sim::formatScalar(const APInt &bits, Type type) {
  auto real = dyn_cast<FloatType>(type);
  if (!real)
    return llvm::toString(bits, 10, /*Signed=*/bits.getBitWidth() > 1);
  SmallString<32> digits;
  APFloat(real.getFloatSemantics(), bits).toString(digits, 0, 6);
  return digits.str().str();
}
