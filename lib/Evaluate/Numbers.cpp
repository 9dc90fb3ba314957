//===- Numbers.cpp - What the bits of an f32 mean -------------------------===//

#include "Evaluate/Numbers.h"

#include "Evaluate/Lns.h"

#include "mlir/IR/BuiltinTypes.h"

using namespace mlir;
using namespace takt;

APInt takt::heldAs(Numbers numbers, Type type, APInt bits) {
  if (isLogarithmic(type, numbers))
    bits = lns::Number::nearest(bits.bitsToFloat()).bits();
  return bits;
}

APFloat takt::floatOf(const APInt &bits, Type type, Numbers numbers) {
  if (isLogarithmic(type, numbers))
    return APFloat(lns::Number::ofBits(bits.getZExtValue()).value());
  return {cast<FloatType>(type).getFloatSemantics(), bits};
}
