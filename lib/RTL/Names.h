//===- Names.h - The names of modules, ports and operations -----*- C++ -*-===//

#ifndef TAKT_LIB_RTL_NAMES_H
#define TAKT_LIB_RTL_NAMES_H

#include "mlir/IR/Operation.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

namespace takt::rtl {

/// Gives out each name once.
class Names {
public:
  /// A name for a module, as near to `hint` as can be.
  std::string fresh(llvm::StringRef hint);
  /// Users instantiate the module of this function, so it keeps a name that is
  /// a word of C++. Verilator objects to those only in modules used repeatedly.
  void markAsTop(llvm::StringRef function) { tops.insert(function); }
  /// Like `fresh`, for a stem of other names: no stem begins with another and
  /// an underscore, so that names made of two never clash.
  std::string freshStem(llvm::StringRef hint);
  void reserve(llvm::StringRef name) { uses.try_emplace(name, 1); }

private:
  /// Whether the name is a stem, or begins with one and an underscore.
  bool isUnderStem(llvm::StringRef name) const;

  llvm::StringMap<unsigned> uses;
  /// True for a stem, and false for what one begins with.
  llvm::StringMap<bool> stems;
  llvm::StringSet<> tops;
};

/// Its `takt.id`, or what it does, and its line: `addf_l12`.
std::string hintFor(mlir::Operation *op);
/// For a comment: `arith.addf at kernel.mlir:12`.
std::string describe(mlir::Operation *op);
/// `text` without what would end a comment.
std::string printable(llvm::StringRef text);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_NAMES_H
