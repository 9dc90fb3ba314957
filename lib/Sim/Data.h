//===- Data.h - Values and memories of a running program --------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_DATA_H
#define TAKT_LIB_SIM_DATA_H

#include "takt/Model/Problem.h"

#include "mlir/IR/BuiltinTypes.h"
#include "mlir/IR/Operation.h"

#include <memory>

namespace takt::sim {

/// An access, and its place in the program's order within one run of a block.
struct Touch {
  mlir::Operation *op = nullptr;
  /// The first cycle in which a colliding access may start.
  Time over = 0;
  uint64_t run = 0;
  int64_t position = 0;
};

struct History {
  Touch write, read;
};

struct Buffer {
  std::vector<uint8_t> bytes;
  /// Buffers with the same label share ports.
  std::string bank;
  /// By byte address, and for the buffer as a whole; timed runs only.
  llvm::DenseMap<int64_t, History> histories{};
  History whole = {}, anywhere = {};
};

/// A strided window on a buffer.
struct View {
  std::shared_ptr<Buffer> buffer;
  mlir::Type element;
  int64_t byteShift = 0;
  int64_t offset = 0;
  llvm::SmallVector<int64_t, 4> sizes = {}, strides = {};

  /// A new buffer of zeros in the layout of `type`. Nothing if that is too
  /// large, or if the elements are no scalars.
  static std::optional<View> allocate(mlir::MemRefType type,
                                      llvm::ArrayRef<int64_t> sizes,
                                      std::string bank);

  /// Nothing if the element lies outside of the view or the buffer.
  std::optional<int64_t> addressOf(llvm::ArrayRef<int64_t> indices) const;
  /// Visits the addresses of all elements, in row-major order.
  void forEachAddress(llvm::function_ref<void(int64_t)> visit) const;
  llvm::APInt read(int64_t address) const;
  void write(int64_t address, const llvm::APInt &bits) const;
  void makeContiguous();
};

struct Datum {
  llvm::APInt bits{};
  std::shared_ptr<const View> view = {};
  /// It comes from a branch that was not taken, and nothing may depend on it.
  bool poison = false;
  /// In a timed run, the operation on a unit that made it, and when.
  mlir::Operation *maker = nullptr;
  Time made = 0;

  static Datum index(int64_t value) { return {llvm::APInt(64, value)}; }
  static Datum of(View view) {
    return {.view = std::make_shared<const View>(std::move(view))};
  }
  int64_t integer() const { return bits.sextOrTrunc(64).getSExtValue(); }
};

using Data = llvm::SmallVector<Datum, 4>;

llvm::SmallVector<int64_t> integersOf(llvm::ArrayRef<Datum> data);
/// The type's shape, with its dynamic sizes filled in.
llvm::SmallVector<int64_t, 4> shapeOf(mlir::MemRefType type,
                                      llvm::ArrayRef<Datum> dynamicSizes);
std::string formatScalar(const llvm::APInt &bits, mlir::Type type);

/// The results of a free operation that describes a memref or makes a view of
/// it. Nothing where they are undefined.
std::optional<Data> evaluateView(mlir::Operation *op,
                                 llvm::ArrayRef<Datum> inputs);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_DATA_H
