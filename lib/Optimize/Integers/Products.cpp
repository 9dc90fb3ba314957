//===- Products.cpp - Sums of shifts for products by constants ------------===//

#include "Optimize/Integers/Arithmetic.h"

using namespace mlir;
using namespace takt;

Value takt::sumOfShifts(Formula &formula, Value x, const APInt &factor,
                        unsigned mostShifts) {
  // The canonical signed digits: a run of ones is one sum and one difference.
  SmallVector<unsigned> added, subtracted;
  for (APInt rest = factor; !rest.isZero();) {
    unsigned place = rest.countr_zero();
    APInt digit = APInt::getOneBitSet(rest.getBitWidth(), place);
    bool startsRun = place + 1 < rest.getBitWidth() && rest[place + 1];
    (startsRun ? subtracted : added).push_back(place);
    rest = startsRun ? rest + digit : rest - digit;
  }
  if (added.size() + subtracted.size() > mostShifts)
    return nullptr;
  auto sum = [&](ArrayRef<unsigned> places) {
    if (places.empty())
      return formula.constant(x.getType(), 0);
    return formula.reduce("addi",
                          llvm::map_to_vector(places, [&](unsigned place) {
                            return formula.shift("shli", x, place);
                          }));
  };
  Value total = sum(added);
  return subtracted.empty() ? total
                            : formula.apply("subi", total, sum(subtracted));
}
