//===- Constants.cpp - Reads constants into bits --------------------------===//

#include "Evaluate/Constants.h"

#include "Evaluate/Evaluate.h"

#include "mlir/IR/DialectResourceBlobManager.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;
using llvm::Expected;

bool takt::isUndefined(Operation *op) {
  return llvm::is_contained(
      {"llvm.mlir.undef", "llvm.mlir.poison", "ub.poison"}, meaningName(op));
}

static std::optional<APInt> writtenBitsOf(Operation *op) {
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  // An undefined value may be any value. Zero keeps all runs alike.
  if (isUndefined(op) || meaningName(op) == "llvm.mlir.zero")
    return APInt(bits, 0);
  Attribute constant;
  matchPattern(op, m_Constant(&constant));
  if (auto real = dyn_cast_or_null<FloatAttr>(constant);
      real && real.getType().getIntOrFloatBitWidth() == bits)
    return real.getValue().bitcastToAPInt();
  auto integer = dyn_cast_or_null<IntegerAttr>(constant);
  if (!integer)
    return std::nullopt;
  // The attribute of `llvm.mlir.constant` may have another width.
  return integer.getType().isUnsignedInteger() || integer.getType().isInteger(1)
             ? integer.getValue().zextOrTrunc(bits)
             : integer.getValue().sextOrTrunc(bits);
}

std::optional<APInt> takt::constantOf(Operation *op, Numbers numbers) {
  if (std::optional<APInt> bits = writtenBitsOf(op))
    return heldAs(numbers, op->getResult(0).getType(), *bits);
  return std::nullopt;
}

static Expected<ElementReader>
readResource(DenseResourceElementsAttr resource) {
  StringRef key = resource.getRawHandle().getKey();
  const AsmResourceBlob *blob = resource.getRawHandle().getBlob();
  if (!blob)
    return llvm::createStringError("the file has no data for its resource '" +
                                   key + "'");
  ArrayRef<char> data = blob->getData();
  unsigned bits = bitWidthOf(resource.getType().getElementType());
  unsigned bytes = llvm::divideCeil(bits, 8);
  size_t needed = resource.getType().getNumElements() * bytes;
  if (data.size() != needed)
    return llvm::createStringError("its resource '" + key + "' has " +
                                   Twine(data.size()) + " bytes instead of " +
                                   Twine(needed));
  return [=](size_t number) {
    APInt value(bytes * 8, 0);
    llvm::LoadIntFromMemory(
        value, reinterpret_cast<const uint8_t *>(&data[number * bytes]), bytes);
    return value.zextOrTrunc(bits);
  };
}

static Expected<ElementReader> readListed(ElementsAttr elements) {
  if (!isa<FloatType>(elements.getElementType())) {
    if (auto integers = elements.try_value_begin<APInt>())
      return [first = *integers](size_t number) { return *(first + number); };
  } else if (auto floats = elements.try_value_begin<APFloat>()) {
    return [first = *floats](size_t number) {
      return (*(first + number)).bitcastToAPInt();
    };
  }
  return llvm::createStringError("its initial value is a '" +
                                 elements.getAbstractAttribute().getName() +
                                 "', which does not give numbers");
}

/// MLIR's own iterator searches all entries for each element.
static Expected<ElementReader> readSparse(SparseElementsAttr sparse) {
  Expected<ElementReader> entries = readListed(sparse.getValues());
  if (!entries)
    return entries.takeError();
  DenseMap<size_t, size_t> entryOf;
  auto indices = sparse.getIndices().getValues<APInt>();
  size_t next = 0;
  for (int64_t entry = 0; entry < sparse.getValues().size(); ++entry) {
    size_t number = 0;
    for (int64_t size : sparse.getType().getShape())
      number = number * size + indices[next++].getZExtValue();
    entryOf.try_emplace(number, entry);
  }
  return [entryOf = std::move(entryOf), read = std::move(*entries),
          bits = bitWidthOf(sparse.getType().getElementType())](size_t number) {
    auto found = entryOf.find(number);
    return found == entryOf.end() ? APInt(bits, 0) : read(found->second);
  };
}

static Expected<ElementReader> readWritten(ElementsAttr elements) {
  if (auto resource = dyn_cast<DenseResourceElementsAttr>(elements))
    return readResource(resource);
  if (auto sparse = dyn_cast<SparseElementsAttr>(elements))
    return readSparse(sparse);
  return readListed(elements);
}

Expected<ElementReader> takt::readerOf(ElementsAttr elements, Numbers numbers) {
  Expected<ElementReader> written = readWritten(elements);
  Type type = elements.getElementType();
  if (!written || !isLogarithmic(type, numbers))
    return written;
  return [=, read = std::move(*written)](size_t number) {
    return heldAs(numbers, type, read(number));
  };
}
