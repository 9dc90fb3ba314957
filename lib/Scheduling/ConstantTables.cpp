//===- ConstantTables.cpp - The elements of constant globals --------------===//

#include "Scheduling/ConstantTables.h"

using namespace mlir;
using namespace takt;

static ElementReader readerOfConstant(Operation *global) {
  auto elements = global && global->hasAttr("constant")
                      ? global->getAttrOfType<ElementsAttr>("initial_value")
                      : nullptr;
  if (!elements)
    return nullptr;
  return llvm::expectedToOptional(readerOf(elements)).value_or(nullptr);
}

std::optional<int64_t>
ConstantTables::operator()(Value global, ArrayRef<int64_t> subscripts) {
  auto [reader, isNew] = readers.try_emplace(global);
  if (isNew)
    reader->second = readerOfConstant(target.globalOf(global));
  ArrayRef<int64_t> shape = cast<MemRefType>(global.getType()).getShape();
  if (!reader->second || subscripts.size() != shape.size())
    return std::nullopt;
  size_t number = 0;
  for (auto [subscript, size] : zip_equal(subscripts, shape)) {
    if (subscript < 0 || subscript >= size)
      return std::nullopt;
    number = number * size + subscript;
  }
  return reader->second(number).trySExtValue();
}
