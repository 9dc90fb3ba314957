//===- Design.h - The hardware for one scheduled function -------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_DESIGN_H
#define TAKT_LIB_RTL_DESIGN_H

#include "Dialect/Partition.h"
#include "RTL/Estimate.h"
#include "RTL/Names.h"
#include "Target/Target.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

#include <deque>
#include <map>
#include <set>

namespace takt::rtl {

/// The flip-flops of a design, without memories, models and regions.
struct RegisterBits {
  /// Values that wait or are carried; states and counters; and the stages of
  /// units.
  int64_t values = 0, control = 0, units = 0;

  int64_t total() const { return values + control + units; }
  void operator+=(const RegisterBits &other) {
    values += other.values;
    control += other.control;
    units += other.units;
  }
};

struct Field {
  std::string name;
  unsigned width;
};

/// The wires to something that operations share: a port of a memory, an
/// instance of a unit, or a region. The first request is a strobe, and the
/// others count only while that is high.
struct Link {
  std::string signal(llvm::StringRef field) const {
    return name + "_" + field.str();
  }

  std::string name;
  std::vector<Field> requests, responses;
};

/// A RAM, whose ports have `enable`, `write`, `address`, `wdata` and `rdata`.
/// Or a register, whose one port has `write`, `wdata` and its present `rdata`.
struct Memory {
  std::string name;
  unsigned wordBits = 1, addressBits = 1;
  /// Nothing if only the run knows.
  std::optional<int64_t> words = 0;
  Time readLatency = 1;
  bool isRegister = false;
  /// Its links are ports of the top module. Otherwise it lies within: a RAM as
  /// the array `words` of `u_<name>`, and a register as `<name>_rdata`.
  bool isExternal = false;
  /// Those that some access uses, by their number.
  std::map<int64_t, Link> ports = {};
  /// The numbers of those through which some access reads, and writes.
  std::set<int64_t> reading = {}, writing = {};
  /// The words that do not start as zero.
  std::map<int64_t, llvm::APInt> initial = {};
};

/// An argument of the top function, an allocation, or a global. The elements of
/// a part lie in row-major order, or as the strides of the type say.
struct Array {
  struct Part {
    Memory *memory;
    /// Its first word.
    int64_t base = 0;
  };
  /// The part and the first word of an element, in the first copy. `place` is
  /// the offset plus each subscript times its stride, where a layout without
  /// strides counts as row-major. For a register the word is 0.
  std::pair<size_t, int64_t> locate(int64_t place) const;
  /// The size of each dimension within a part.
  llvm::SmallVector<int64_t> partShape() const;
  /// Puts its memories outside of the design, with all else that they hold.
  void makeExternal();

  std::string name;
  /// One of the two is null.
  mlir::Value origin;
  mlir::Operation *global;
  mlir::MemRefType type;
  std::optional<Partition> partition = {};
  /// For a layout without strides, unless it makes the parts: the place of an
  /// element, with the map's results in the least box that holds them.
  mlir::AffineExpr layout = {};
  std::vector<Part> parts = {};
  /// The elements of one part. Nothing if only the run knows.
  std::optional<int64_t> partSize = {};
  /// An element is stored in `bits`, which take `beats` words of `beatBits`,
  /// the lowest first. A register holds it whole.
  unsigned bits = 0, beats = 1, beatBits = 0;
  /// An allocation in a pipeline has a copy for each iteration in flight. The
  /// copies of all arrays are numbered; this is the number of its first.
  int64_t copies = 1, number = 0;
  /// Where several arrays of unknown size share a memory, all but the first
  /// have the input `<name>_base`, which adds to the base of each part.
  std::optional<Link> baseInput = {};
};

/// A unit, the processor, or a declared function. Its links have `valid`, an
/// `op` if it has several kinds, operands `a0`, `a1`, ... and results `y0`, ...
/// Narrow values lie in the low bits. A memref operand has 64: the number of
/// its array above its offset.
struct Unit {
  enum class Role : uint8_t {
    /// A module within the design.
    Module,
    /// Outside of the design, with results exactly `latency` cycles later.
    Core,
    /// Outside too. After at least one cycle it answers with a pulse on `done`,
    /// and `result0`, ... in place of `y0`, ... The design waits for a
    /// processor that is late, and for a callee however long it takes.
    Processor,
    Callee,
  };

  /// What the target or the declaration calls it.
  std::string name;
  Role role;
  Time latency = 0;
  /// An instance gets operands at least so many cycles apart.
  Time feed = 1;
  /// An operation for each value of `op`.
  std::vector<mlir::Operation *> kinds = {};
  std::vector<unsigned> operandBits = {}, resultBits = {};
  std::map<int64_t, Link> instances = {};
  /// The user's own module, if the target names one. `op` is then a place in
  /// the target's list, and a comparison also gives its `predicate`.
  llvm::StringRef module = {};
};

/// How an operation reaches its unit.
struct UnitUse {
  Unit *unit;
  int64_t instance, kind;
};

/// A port of the top module for a scalar, or for a piece of a memref that its
/// type leaves open.
struct ValuePort {
  enum class Piece : uint8_t { Scalar, Array, Offset, Size, Stride };
  /// Of the argument or the result.
  unsigned number;
  Piece piece;
  unsigned axis;
  Field field;
};

struct Message {
  mlir::Operation *op;
  std::string text;
};

/// The top module has `clk`, `rst`, `start` and `done`; docs/rtl.md has the
/// rest.
struct Design {
  mlir::FunctionOpInterface function;
  /// Of the top module.
  std::string name = {};
  /// The text of each file, by its name.
  std::map<std::string, std::string> files = {};
  /// For the files that users may replace, those of units and regions: all that
  /// the design relies on. A replacement fits as long as this stays the same.
  std::map<std::string, std::string> interfaces = {};
  /// What cannot be built. With any, the files are of no use.
  std::vector<Message> refusals = {}, warnings = {};
  RegisterBits registers = {};
  Estimate estimate = {};
  /// A sentence for each resource of which it takes more than the device has,
  /// and one if its worst path exceeds the period.
  std::vector<std::string> excesses = {};
  std::optional<std::string> lateness = {};

  std::vector<ValuePort> arguments = {}, results = {};
  std::deque<Array> arrays = {};
  std::deque<Memory> memories = {};
  std::deque<Unit> units = {};
  /// An operation without an entry has logic of its own.
  llvm::DenseMap<mlir::Operation *, UnitUse> uses{};
  /// It has the output `advance`. While that is low, it waits for the processor
  /// or a region, and memories and cores must stand still.
  bool canStall = false;
};

/// Builds the function with all that it calls, or says in `refusals` why not.
/// `modules` keeps the modules of several designs apart.
std::unique_ptr<Design> buildDesign(mlir::FunctionOpInterface function,
                                    const Target &target, Names &modules);

/// The units that earlier designs for the same target have built.
struct UnitCache {
  struct Entry {
    ModuleEstimate estimate;
    int64_t registerBits;
  };
  llvm::StringMap<Entry> entries;
};

/// Builds a design for its figures alone, without files. What cannot be built
/// counts nothing. Null for a stream.
std::unique_ptr<Design> surveyDesign(mlir::FunctionOpInterface function,
                                     const Target &target, UnitCache &units);

/// Those `Design::excesses` that show without a netlist.
std::vector<std::string> findPlainExcesses(mlir::FunctionOpInterface function,
                                           const Target &target);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_DESIGN_H
