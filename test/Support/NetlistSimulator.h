//===- NetlistSimulator.h - Runs a module cycle by cycle --------*- C++ -*-===//

#ifndef TAKT_TEST_SUPPORT_NETLISTSIMULATOR_H
#define TAKT_TEST_SUPPORT_NETLISTSIMULATOR_H

#include "Netlist/Module.h"

namespace takt::netlist {

/// For a module without instances, RAMs or calls. Registers start as ones, so
/// that a missing reset shows.
class Simulator {
public:
  explicit Simulator(Module &module)
      : cells(module.liveCells()), values(module.numCells()) {
    for (const Cell *cell : cells)
      values[cell->number] = cell->op == Op::Register
                                 ? llvm::APInt::getAllOnes(cell->width)
                                 : llvm::APInt::getZero(cell->width);
  }

  void set(const Net &input, llvm::APInt bits) {
    values[input.cell()->number] = std::move(bits);
    isSettled = false;
  }

  /// For an output.
  const llvm::APInt &get(const Net &net) {
    settle();
    return valueOf(net);
  }

  /// A rising edge of the clock.
  void tick() {
    settle();
    next.clear();
    for (const Cell *cell : cells) {
      if (cell->op != Op::Register)
        continue;
      if (!cell->reset.isEmpty() && valueOf(cell->operands[2]).isOne())
        next.emplace_back(cell->number, cell->reset.constant());
      else if (valueOf(cell->operands[1]).isOne())
        next.emplace_back(cell->number, valueOf(cell->operands[0]));
    }
    for (auto &[number, value] : next)
      values[number] = std::move(value);
    isSettled = false;
  }

private:
  const llvm::APInt &valueOf(const Net &net) const {
    return net.isConstant() ? net.constant() : values[net.cell()->number];
  }

  void settle() {
    if (std::exchange(isSettled, true))
      return;
    llvm::SmallVector<llvm::APInt> operands;
    for (const Cell *cell : cells) {
      if (cell->op == Op::Register || cell->operands.empty())
        continue;
      operands.clear();
      for (const Net &operand : cell->operands)
        operands.push_back(valueOf(operand));
      values[cell->number] =
          cell->isLogic() ? evaluate(*cell, operands) : operands.front();
    }
  }

  std::vector<Cell *> cells;
  std::vector<llvm::APInt> values;
  std::vector<std::pair<unsigned, llvm::APInt>> next;
  bool isSettled = false;
};

} // namespace takt::netlist

#endif // TAKT_TEST_SUPPORT_NETLISTSIMULATOR_H
