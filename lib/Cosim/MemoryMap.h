//===- MemoryMap.h - Where the arrays of a run lie --------------*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_MEMORYMAP_H
#define TAKT_LIB_COSIM_MEMORYMAP_H

#include "Cosim/Recording.h"

namespace takt::cosim {

/// The words of one element, the lowest first.
struct Words {
  const rtl::Memory *memory;
  int64_t first;
  unsigned count, bitsEach;

  /// What word `first + number` holds of `element`.
  llvm::APInt slice(const llvm::APInt &element, unsigned number) const {
    return element.zext(count * bitsEach)
        .extractBits(bitsEach, number * bitsEach);
  }
};

/// Chooses the sizes of memories and the base addresses of arrays, where the
/// design leaves them to its user.
class MemoryMap {
public:
  MemoryMap(const rtl::Design &design, const Recording &recording);

  /// Visits the elements of `view` in row-major order, each with its address in
  /// the simulator.
  void forEachElement(const rtl::Array &array, const sim::View &view,
                      llvm::function_ref<void(int64_t, const Words &)> visit,
                      int64_t copy = 0) const;
  /// Whether the simulator's `view` may be one of `array`.
  bool belongsTo(const sim::View &view, const rtl::Array &array) const;
  /// The contents of an external memory before the run.
  std::vector<llvm::APInt> imageOf(const rtl::Memory &memory) const;
  /// What a port for this piece of `datum` carries.
  static llvm::APInt valueOf(const rtl::ValuePort &port,
                             const sim::Datum &datum);

  llvm::DenseMap<const rtl::Memory *, int64_t> sizes;
  llvm::DenseMap<const rtl::Array *, int64_t> bases;

private:
  int64_t wordsInPart(const rtl::Array &array) const;

  const rtl::Design &design;
  const Recording &recording;
};

/// The memref of an argument or a global in a run. Null for an allocation.
const sim::View *viewOf(const rtl::Array &array, const sim::Run &run);

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_MEMORYMAP_H
