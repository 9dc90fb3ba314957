//===- Memories.h - Which memrefs are one memory ----------------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_MEMORIES_H
#define TAKT_LIB_DEPENDENCE_MEMORIES_H

#include "Dependence/CallGraph.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/MapVector.h"

namespace takt {

/// What two memrefs may have in common, from the least to the most.
enum class AliasKind : uint8_t {
  Separate,
  /// No place, but maybe their ports.
  SharedPorts,
  /// Places too, but only at equal subscripts, unless the memrefs fold.
  Aligned,
  Unknown
};

/// The memrefs of one function. Those of one *memory* may overlap; those of one
/// *bank* share ports. Arguments, allocations and globals are distinct unless
/// something ties them: a view, a choice between them, or a caller that passes
/// the same memory twice.
///
/// A memref *escapes* if it is stored into memory, or handed to code that may
/// do so. One that is loaded from memory, or comes from such code, is
/// *untraced*: it may be any argument, any global, and whatever has escaped.
class Memories {
public:
  using ByFunction = llvm::DenseMap<mlir::Operation *, Memories>;
  static ByFunction analyze(mlir::ModuleOp module, const CallGraph &calls);

  /// The same for a `function` whose body has been rewritten since.
  Memories refreshed(mlir::func::FuncOp function) const;

  /// False for a memref that was made after the analysis.
  bool knows(mlir::Value memref) const {
    return nodes.contains(memref.getAsOpaquePointer());
  }
  unsigned memoryOf(mlir::Value memref) const {
    return memories.findLeader(nodes.lookup(memref.getAsOpaquePointer()));
  }
  unsigned bankOf(mlir::Value memref) const {
    return banks.findLeader(nodes.lookup(memref.getAsOpaquePointer()));
  }
  /// Tells more than `memoryOf` and `bankOf`. With `atOnce` it holds for the
  /// values that both have at one moment, and else for any in one call.
  AliasKind aliasKindOf(mlir::Value first, mlir::Value second,
                        bool atOnce) const;
  /// Whether different subscripts of `memref` may name the same place.
  bool mayFold(mlir::Value memref) const;
  /// For people; two banks may have the same name.
  llvm::StringRef bankName(unsigned bank) const { return names[bank]; }
  /// The memories that code elsewhere can reach while `op` runs, without being
  /// handed them.
  llvm::SmallVector<unsigned> reachableAt(mlir::Operation *op) const;

  /// Whether the module calls the function, and so supplies its arguments.
  bool isCalled = false;

private:
  /// The module's globals by symbol, each with its `takt.bank` or null.
  struct Shared {
    llvm::MapVector<mlir::Attribute, mlir::StringAttr> globals;
    llvm::SetVector<mlir::StringAttr> bankNames;
    /// The calls of definitions in which no memref escapes or is untraced.
    llvm::DenseSet<mlir::Operation *> closedCalls;
  };

  AliasKind aliasKindOfOrigins(mlir::Value first, mlir::Value second) const;
  void passAliases(Memories &callee, mlir::ValueRange actuals) const;
  bool hasFold(mlir::Value memref) const;
  unsigned node(const void *key, const llvm::Twine &name);
  unsigned valueNode(mlir::Value memref);
  unsigned namedNode(mlir::Attribute name, const Shared &shared);
  unsigned outsideNode(const Shared &shared);
  void tie(unsigned first, unsigned second);
  void tie(mlir::ValueRange first, mlir::ValueRange second);
  void putInBank(unsigned member, mlir::Attribute bank, const Shared &shared);
  void visit(mlir::Operation *op, const Shared &shared);
  void visitBody(mlir::func::FuncOp function);
  void tieUntraced(mlir::func::FuncOp function, const Shared &shared);
  bool hasEscaped(unsigned member) const;
  void visitTerminator(mlir::Operation *terminator);
  void passTo(Memories &callee, mlir::ValueRange actuals,
              mlir::ValueRange parameters, const Shared &shared);

  std::shared_ptr<const Shared> ofModule;
  /// What was known before the body was looked at.
  std::shared_ptr<const Memories> atEntry;
  llvm::DenseMap<const void *, unsigned> nodes;
  std::vector<std::string> names;
  /// Globals, by symbol, and banks, by string.
  llvm::MapVector<mlir::Attribute, unsigned> named;
  /// Stands for memrefs that come from outside of the function.
  std::optional<unsigned> outside;
  bool hasUntraced = false;
  /// With the first operation that lets it; null if a caller did.
  llvm::MapVector<unsigned, mlir::Operation *> escaped;
  /// Memrefs with a layout that may give two subscripts one place.
  llvm::SmallVector<unsigned> folded;
  /// The closest that any caller makes two arguments, by their numbers.
  llvm::DenseMap<std::pair<unsigned, unsigned>, AliasKind> passedAliases;
  llvm::IntEqClasses memories, banks;
};

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_MEMORIES_H
