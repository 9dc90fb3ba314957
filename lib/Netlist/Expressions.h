//===- Expressions.h - Signals and expressions for cells --------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_EXPRESSIONS_H
#define TAKT_LIB_NETLIST_EXPRESSIONS_H

#include "Netlist/Module.h"
#include "Netlist/Scope.h"

namespace takt::netlist {

/// Decides which cells become signals, and writes the others into the
/// expressions that use them. Each operand has the width that its operator
/// works in, so SystemVerilog extends nothing in silence.
class Expressions {
public:
  /// `names` has those that the module uses for other things.
  Expressions(Module &module, Scope &names);

  /// For a use of `net`.
  std::string operator()(const Net &net) { return text(net).words; }
  /// What the signal of a wire or of logic is assigned.
  std::string definitionOf(const Cell &cell) { return expand(cell).words; }
  const std::string &nameOf(const Cell &cell) const {
    return signalNames[cell.number];
  }
  /// By the texts that have been asked for so far.
  bool isFullyRead(const Cell &cell) const;

  /// In the order of the text, ports included.
  std::vector<Cell *> signals;
  llvm::DenseMap<const Memory *, std::string> memoryNames;

private:
  /// Those of SystemVerilog's operators, from the weakest.
  enum class Precedence : uint8_t {
    Choice,
    Or,
    And,
    Bitwise,
    Comparison,
    Shift,
    Sum,
    Product,
    Unary,
    Primary
  };
  struct Text {
    std::string words;
    Precedence precedence = Precedence::Primary;
  };

  std::vector<bool> chooseSignals(llvm::ArrayRef<Cell *> cells, Module &module);
  void nameSignals(llvm::ArrayRef<Cell *> cells, Scope &names);
  Text text(const Net &net);
  /// In parentheses if it binds less than `least`.
  std::string within(const Net &net, Precedence least);
  std::string select(const Net &signal, unsigned low, unsigned count);
  Text infix(const Cell &cell, llvm::StringRef symbol, Precedence precedence);
  Text withSigns(const Cell &cell, llvm::StringRef symbol);
  Text negation(const Net &operand);
  Text sum(const Cell &cell);
  Text extension(const Cell &cell);
  std::string list(const Cell &cell);
  Text expand(const Cell &cell);

  /// By the number of a cell; empty if it has no signal.
  std::vector<std::string> signalNames;
  llvm::DenseMap<const Cell *, llvm::APInt> bitsRead;
};

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_EXPRESSIONS_H
