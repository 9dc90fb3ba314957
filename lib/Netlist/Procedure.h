//===- Procedure.h - Assignments that become multiplexers -------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_PROCEDURE_H
#define TAKT_LIB_NETLIST_PROCEDURE_H

#include "Netlist/Module.h"

#include "llvm/ADT/MapVector.h"

namespace takt::netlist {

/// Statements that run once in each cycle, in no time. Within the procedure, a
/// variable means the value that it has at that statement. To all other logic
/// it means the value with which the procedure leaves it.
class Procedure {
public:
  explicit Procedure(Module &module) : module(module) {}

  /// It begins each cycle as `first`.
  Net variable(const llvm::Twine &hint, const Net &first);
  const Net &firstValueOf(const Net &variable) const {
    return variables.find(variable.cell())->second.first;
  }

  /// `net` with its variables as they are now. It does not look through wires.
  Net evaluate(const Net &net);
  void assign(const Net &variable, const Net &value);
  void when(const Net &condition, llvm::function_ref<void()> then,
            llvm::function_ref<void()> otherwise = nullptr);
  /// The first one within a `when` goes beside its multiplexers.
  void comment(std::string text) {
    if (note.empty())
      note = std::move(text);
  }

  /// Gives each variable its last value.
  void finish();

private:
  using Values = llvm::SmallMapVector<Cell *, Net, 8>;
  struct Variable {
    Net first, now;
  };

  Net evaluate(const Net &net, llvm::SmallDenseMap<Cell *, Net> &known);
  Values runSide(const Net &condition, llvm::function_ref<void()> side);

  Module &module;
  llvm::MapVector<Cell *, Variable> variables;
  /// What the variables were before the innermost side assigned them.
  Values *overwritten = nullptr;
  std::string note;
};

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_PROCEDURE_H
