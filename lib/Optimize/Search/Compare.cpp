//===- Compare.cpp - Which of two forms the searches prefer ---------------===//

#include "Optimize/Loops.h"
#include "Optimize/Search/Strategies.h"

using namespace mlir;
using namespace takt;

/// An operation needs about a word of registers, and so counts as much as a
/// word in a buffer.
static double sizeOf(const Draft &draft) {
  constexpr double bytesPerWord = 4;
  return double(countOperations(draft.holder())) +
         double(bytesOf(draft)) / bytesPerWord;
}

bool takt::isBetter(const PricedDraft &form, const PricedDraft &other) {
  // Sizes are rough, so only a clear difference decides.
  constexpr double clearlyLarger = 1.5;
  if (form.cycles <= nearlyEqual * other.cycles &&
      other.cycles <= nearlyEqual * form.cycles) {
    double own = sizeOf(form.draft), others = sizeOf(other.draft);
    if (std::max(own, others) >= clearlyLarger * std::min(own, others))
      return own < others;
  }
  return form.cycles < other.cycles;
}
