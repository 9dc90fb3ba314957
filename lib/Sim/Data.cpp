//===- Data.cpp - Values and memories of a running program ----------------===//

#include "Sim/Data.h"

#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

static int64_t bytesOf(Type scalar) {
  return llvm::divideCeil(bitWidthOf(scalar), 8);
}

int64_t View::elementBytes() const {
  // A memref is kept in `Buffer::held`, and needs only an address of its own.
  if (holdsMemRefs())
    return 1;
  // Scalars are padded as LLVM pads them, which shows through `memref.view`.
  constexpr uint64_t largestAlignment = 16;
  return int64_t(llvm::alignTo(
      bytesOf(element),
      std::min(llvm::PowerOf2Ceil(bytesOf(element)), largestAlignment)));
}

void View::makeContiguous() {
  strides.assign(sizes.size(), 1);
  for (size_t axis = sizes.size(); axis-- > 1;)
    strides[axis - 1] = int64_t(Wide(strides[axis]) * sizes[axis]);
}

std::optional<int64_t> View::addressOf(ArrayRef<int64_t> indices) const {
  if (indices.size() != sizes.size())
    return std::nullopt;
  for (auto [index, size] : zip_equal(indices, sizes))
    if (index < 0 || index >= size)
      return std::nullopt;
  std::optional<SmallVector<int64_t>> mapped;
  if (layout) {
    SmallVector<int64_t> operands(indices);
    append_range(operands, symbols);
    mapped = evaluateAffine(layout.getResults(), sizes.size(), operands);
    if (!mapped)
      return std::nullopt;
    indices = *mapped;
  }
  Wide place = offset;
  for (auto [index, stride] : zip_equal(indices, strides))
    if (place += Wide(index) * stride; place > never || place < -never)
      return std::nullopt;
  int64_t bytes = elementBytes();
  Wide address = byteShift + place * bytes;
  if (address < 0 || address + bytes > Wide(buffer->bytes.size()))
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

void View::forEachReachable(function_ref<void(const View &)> visit) const {
  visit(*this);
  if (holdsMemRefs())
    forEachAddress([&](int64_t address) {
      if (std::shared_ptr<const View> inner = buffer->held.lookup(address))
        inner->forEachReachable(visit);
    });
}

void View::forEachScalar(
    function_ref<void(const View &, int64_t)> visit) const {
  forEachReachable([&](const View &view) {
    if (!view.holdsMemRefs())
      view.forEachAddress([&](int64_t address) { visit(view, address); });
  });
}

bool View::assign(function_ref<APInt(size_t)> valueOf) const {
  size_t number = 0;
  forEachScalar([&](const View &view, int64_t address) {
    view.write(address, valueOf(number++));
  });
  number = 0;
  bool kept = true;
  forEachScalar([&](const View &view, int64_t address) {
    kept &= view.read(address) == valueOf(number++);
  });
  return kept;
}

APInt View::read(int64_t address) const {
  APInt bits(bytesOf(element) * 8, 0);
  llvm::LoadIntFromMemory(bits, &buffer->bytes[address], bytesOf(element));
  return bits.zextOrTrunc(bitWidthOf(element));
}

void View::write(int64_t address, const APInt &bits) const {
  llvm::StoreIntToMemory(bits, &buffer->bytes[address], bytesOf(element));
}

Datum View::load(int64_t address) const {
  Datum datum = {read(address)};
  if (buffer->uncertainties.empty())
    return datum;
  datum.uncertainty.kind = *max_element(
      ArrayRef(buffer->uncertainties).slice(address, bytesOf(element)));
  if (datum.uncertainty.kind == Uncertainty::Rounded)
    datum.uncertainty.error = buffer->errors.lookup(address);
  return datum;
}

void View::store(int64_t address, const Datum &datum) const {
  write(address, datum.bits);
  if (buffer->uncertainties.empty() &&
      datum.uncertainty.kind == Uncertainty::Exact)
    return;
  buffer->uncertainties.resize(buffer->bytes.size(), Uncertainty::Exact);
  std::fill_n(&buffer->uncertainties[address], bytesOf(element),
              datum.uncertainty.kind);
  if (datum.uncertainty.kind == Uncertainty::Rounded)
    buffer->errors[address] = datum.uncertainty.error;
}

Type sim::innermostType(Type type) {
  while (auto memref = dyn_cast<BaseMemRefType>(type))
    type = memref.getElementType();
  return type;
}

bool sim::canSimulate(Type type) { return bitWidthOf(innermostType(type)) > 0; }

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

std::string sim::formatType(Type type) {
  std::string text;
  llvm::raw_string_ostream(text) << "'" << type << "'";
  return text;
}

std::string sim::formatScalar(const APInt &bits, Type type, Numbers numbers) {
  if (!isa<FloatType>(type))
    return llvm::toString(bits, 10, /*Signed=*/!type.isUnsignedInteger() &&
                                        !type.isSignlessInteger(1));
  SmallString<32> digits;
  // Nine digits tell all logarithmic numbers apart. Zero lets APFloat choose.
  floatOf(bits, type, numbers)
      .toString(digits, isLogarithmic(type, numbers) ? 9 : 0, 6);
  return digits.str().str();
}
