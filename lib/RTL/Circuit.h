//===- Circuit.h - The module of one function -------------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_CIRCUIT_H
#define TAKT_LIB_RTL_CIRCUIT_H

#include "RTL/Plan.h"
#include "RTL/Site.h"

namespace takt::rtl {

/// Gives a value as it is at a site.
using Reader = std::function<Pieces(Site &)>;

/// What is known of one piece of a value.
struct PieceShape {
  ValuePort::Piece piece;
  unsigned axis;
  std::optional<int64_t> constant;
  Span range;
  unsigned width;

  /// For the end of a name; empty for a scalar.
  std::string suffix() const;
};
/// The offset, the sizes and the strides of a memref.
llvm::SmallVector<PieceShape> shapeOfType(mlir::Type memref);

/// The signals that hold a value.
struct Holder {
  Pieces pieces;
  /// For each piece. That of a constant one is empty.
  llvm::SmallVector<Net, 1> cells;
};
using Holders = std::vector<Holder>;

class Circuit {
public:
  using Fields = std::vector<std::pair<std::string, Expr>>;
  /// Declares the signal for a piece.
  using MakeCell = llvm::function_ref<Net(const PieceShape &)>;

  /// `arguments` has the arrays behind each argument.
  Circuit(Plan &plan, mlir::FunctionOpInterface function,
          const std::string &name, std::vector<ArraySet> arguments);

  /// The arrays that a memref may be a view of.
  const ArraySet &arraysOf(mlir::Value memref);
  /// Those that it may be, without having come through an argument.
  ArraySet ownArraysOf(mlir::Value memref);

  /// The controller assigns a *variable*, which starts each cycle with the
  /// value that it had before. That is in the register `previous(variable)`.
  Net variable(const llvm::Twine &hint, unsigned width, Purpose purpose,
               bool isReset = false);
  Net previous(const Net &variable) const {
    return controller.firstValueOf(variable);
  }
  /// A variable of one bit, which a reset clears.
  Net flag(const llvm::Twine &hint) {
    return variable(hint, 1, Purpose::Control, /*isReset=*/true);
  }
  /// The controller assigns it too, but it starts each cycle as zero.
  Net temporary(const llvm::Twine &hint, unsigned width) {
    return controller.variable(hint, zeros(width));
  }

  Holder hold(mlir::Value value, MakeCell makeCell);
  /// Gives the values variables of the controller, and reads them from there.
  Holders holdInVariables(mlir::ValueRange values, const std::string &hint);
  void readFrom(mlir::ValueRange values, const Holders &holders);
  /// Assigns all at once, so that the values may come from the holders.
  void assign(Procedure &code, const Holders &holders,
              llvm::ArrayRef<Pieces> values);
  void assign(Procedure &code, const Holders &holders, mlir::ValueRange values);

  /// Adds an input to the multiplexer of a link. Fields that it lacks are left
  /// out, and so is the strobe.
  void request(const Link &link, const Net &condition, const Fields &fields,
               const std::string &comment);
  Expr response(const Link &link, llvm::StringRef field);
  /// Builds the multiplexers, whose strobes are low while `quiet` is true, and
  /// hands the module to the plan. Returns its registers, and those within it.
  RegisterBits finish(const Net &quiet);

  struct Request {
    Net condition;
    /// For each of the link's requests but the strobe. Some may be empty.
    llvm::SmallVector<Net, 3> values;
  };

  Plan &plan;
  mlir::FunctionOpInterface function;
  Module module;
  Procedure controller;
  /// The controller's token; see Steps.h.
  Net go;
  /// Of the modules within it.
  RegisterBits instanceBits;
  /// For all values but those of free operations.
  llvm::DenseMap<mlir::Value, Reader> readers;
  llvm::MapVector<const Link *, std::vector<Request>> links;
  /// Bit `r` says that this module asks for a prefetch into region `r` in this
  /// cycle, as far as it has been built.
  std::vector<Net> prefetching;

  /// An instance of a called function's module.
  struct Callee {
    std::string stem;
    Net start, done;
    Holders arguments, results;
    netlist::Instance::Connections inputs, outputs;
  };
  llvm::MapVector<const CalleeModule *, std::unique_ptr<Callee>> callees;

private:
  std::vector<ArraySet> arguments;
  std::map<void *, ArraySet> knownArrays;
};

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_CIRCUIT_H
