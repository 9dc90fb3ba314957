//===- Data.h - Values and memories of a running program --------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_DATA_H
#define TAKT_LIB_SIM_DATA_H

#include "Dialect/Partition.h"
#include "Sim/Uncertainty.h"
#include "takt/Model/Problem.h"

#include "mlir/IR/BuiltinTypes.h"
#include "mlir/IR/Operation.h"

#include <memory>

namespace takt::sim {

/// The size of the largest memref. A check holds two of each, and that must fit
/// a common machine.
inline constexpr int64_t mostBytes = int64_t(1) << 30;

/// An access to memory, or a side effect.
struct Access {
  mlir::Operation *op = nullptr;
  /// The first cycle in which a colliding access may start.
  Time over = 0;
  /// Which run of a block it belongs to, and where it comes in the program's
  /// order within that run.
  uint64_t run = 0;
  int64_t position = 0;
};

/// The latest accesses to one place.
struct History {
  Access write, read;
};

struct View;

struct Buffer {
  std::vector<uint8_t> bytes;
  /// Buffers with the same label share ports.
  std::string bank;
  /// It belongs to a constant global.
  bool isConstant = false;
  /// A store has reached it.
  bool isWritten = false;
  /// Where the elements are memrefs, those that were stored, by byte address.
  llvm::DenseMap<int64_t, std::shared_ptr<const View>> held{};
  /// For timed runs: the accesses by byte address, the side effects on the
  /// whole buffer, and all of these together.
  llvm::DenseMap<int64_t, History> histories{};
  History whole = {}, anywhere = {};
  /// For traced runs: the uncertainty of each byte, or nothing while all are
  /// exact; the errors of rounded elements; and the bytes up to the last one in
  /// use.
  std::vector<Uncertainty::Kind> uncertainties{};
  llvm::DenseMap<int64_t, double> errors{};
  int64_t reach = 0;
  bool isFreed = false;
  /// Its `takt.memory`, or null.
  mlir::Attribute kind = {};
  /// If it is partitioned, the part of each element in the order of their
  /// addresses, which are `partStep` bytes apart.
  std::optional<Partition> partition = {};
  std::vector<int32_t> parts{};
  int64_t partStep = 1;
};

/// A memref: a window on a buffer. An element's place is the offset plus each
/// subscript times its stride, and place 0 is at the byte `byteShift`.
struct View {
  std::shared_ptr<Buffer> buffer;
  mlir::Type element;
  int64_t byteShift = 0;
  int64_t offset = 0;
  llvm::SmallVector<int64_t, 4> sizes = {}, strides = {};
  /// A layout that strides cannot express, and the values of its symbols. The
  /// strides then apply to its results instead of the subscripts.
  mlir::AffineMap layout = {};
  llvm::SmallVector<int64_t, 0> symbols = {};

  /// A new buffer of zeros in the layout of `type`, whose elements must pass
  /// `canSimulate`. Nothing if it is too large, or its layout is undefined.
  static std::optional<View> allocate(mlir::MemRefType type,
                                      llvm::ArrayRef<int64_t> sizes,
                                      std::string bank,
                                      llvm::ArrayRef<int64_t> symbols = {});

  /// Notes the `takt.memory` and the `takt.partition` of a new buffer, either
  /// of which may be null, and in which part each element lies.
  void place(mlir::MemRefType type, mlir::Attribute kind,
             mlir::Attribute partition) const;

  bool holdsMemRefs() const { return llvm::isa<mlir::BaseMemRefType>(element); }
  /// The distance between neighbouring places.
  int64_t elementBytes() const;
  /// Nothing if the element lies outside of the view or the buffer.
  std::optional<int64_t> addressOf(llvm::ArrayRef<int64_t> indices) const;
  /// Visits the addresses of all elements, in row-major order.
  void forEachAddress(llvm::function_ref<void(int64_t)> visit) const;
  /// Visits this memref, and then those that it holds at any depth.
  void forEachReachable(llvm::function_ref<void(const View &)> visit) const;
  /// Visits the scalars of all those, each with the memref that it lies in.
  void
  forEachScalar(llvm::function_ref<void(const View &, int64_t)> visit) const;
  /// Sets these scalars by their numbers. False if two that share a place get
  /// different values.
  bool assign(llvm::function_ref<llvm::APInt(size_t)> valueOf) const;
  llvm::APInt read(int64_t address) const;
  void write(int64_t address, const llvm::APInt &bits) const;
  /// Like `read` and `write`, with the uncertainty of the element.
  Datum load(int64_t address) const;
  void store(int64_t address, const Datum &datum) const;
  void makeContiguous();
};

/// A scalar's bits, or a memref.
struct Datum {
  llvm::APInt bits{};
  std::shared_ptr<const View> view = {};
  /// It comes from a branch that was not taken, and nothing may depend on it.
  bool poison = false;
  /// In a timed run, the operation on a unit that made it, and when.
  mlir::Operation *maker = nullptr;
  Time made = 0;
  /// Only traced runs track it.
  Uncertainty uncertainty = {};

  static Datum index(int64_t value) { return {llvm::APInt(64, value)}; }
  static Datum of(View view) {
    return {.view = std::make_shared<const View>(std::move(view))};
  }
  int64_t integer() const { return bits.sextOrTrunc(64).getSExtValue(); }
};

using Data = llvm::SmallVector<Datum, 4>;

/// What lies inside all the memrefs of `type`; a scalar type itself.
mlir::Type innermostType(mlir::Type type);
/// Whether `type` is a scalar, or a memref of what can be simulated.
bool canSimulate(mlir::Type type);

llvm::SmallVector<int64_t> integersOf(llvm::ArrayRef<Datum> data);
/// The type's shape, with its dynamic sizes filled in.
llvm::SmallVector<int64_t, 4> shapeOf(mlir::MemRefType type,
                                      llvm::ArrayRef<Datum> dynamicSizes);
std::string formatType(mlir::Type type);
std::string formatScalar(const llvm::APInt &bits, mlir::Type type,
                         Numbers numbers);

/// Why we cannot tell what a free operation makes of `source`; empty if we can.
llvm::StringRef whyNoView(mlir::Operation *op, const View &source);
/// The results of a free operation that describes a memref or makes a view of
/// it. Nothing where they are undefined.
std::optional<Data> evaluateView(mlir::Operation *op,
                                 llvm::ArrayRef<Datum> inputs);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_DATA_H
