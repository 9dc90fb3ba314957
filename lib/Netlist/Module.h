//===- Module.h - Cells, ports, memories and instances ----------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_MODULE_H
#define TAKT_LIB_NETLIST_MODULE_H

#include "Netlist/Net.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"

#include <deque>
#include <functional>

namespace takt::netlist {

/// A RAM, or a table for `lookup`.
struct Memory {
  /// In a cycle with `enable`, it writes or else reads. What it reads is on
  /// `readData` from the next cycle until it reads again.
  struct Port {
    Net enable, address;
    /// Both are empty if it never writes.
    Net write = {}, writeData = {};
    /// A wire without a driver, or empty if it never reads.
    Net readData = {};
  };

  unsigned addressBits() const {
    return std::max(llvm::Log2_64_Ceil(words), 1U);
  }
  llvm::APInt wordAt(int64_t address) const {
    return contents && address < words ? contents(address)
                                       : llvm::APInt::getZero(width);
  }

  std::string name;
  unsigned width;
  int64_t words;
  /// What it starts with; zeros if this is empty.
  std::function<llvm::APInt(int64_t)> contents = {};
  /// No two may meet at one address in a cycle in which either writes.
  std::vector<Port> ports = {};
};

/// A step that is applied so many times. A `Call` stands for it until its
/// hardware is chosen, from the first state to the last.
struct Recurrence {
  /// A wire without a driver.
  Net state;
  /// The parts of the state after a step, the highest first.
  llvm::SmallVector<Net, 4> next;
  unsigned steps;
};

struct Instance {
  using Connections = std::vector<std::pair<std::string, Net>>;

  std::string type, name;
  /// The outputs are wires without a driver.
  Connections inputs, outputs;
};

/// It has the inputs `clk` and `rst`. All registers and memories work on that
/// clock's rising edge.
class Module {
public:
  Module(std::string name, std::string heading);
  Module(const Module &) = delete;
  Module &operator=(const Module &) = delete;

  /// The wire of this name, which is made on its first mention. It may be read
  /// before it is driven, or before it becomes a port.
  Net signal(llvm::StringRef signalName, unsigned width);
  /// One that is `optional` is left out if nothing reads it.
  Net input(llvm::StringRef portName, unsigned width, bool optional = false);
  Net output(llvm::StringRef portName, unsigned width);
  Net output(llvm::StringRef portName, const Net &value);
  bool hasPort(llvm::StringRef portName) const;

  /// A wire to be driven later.
  Net wire(const llvm::Twine &hint, unsigned width);
  /// With a comment, the wire stays in the text unless it is constant.
  Net wire(const llvm::Twine &hint, const Net &value, std::string comment = "");
  /// Also makes a wire of a register.
  void drive(const Net &wire, const Net &value);

  /// Until it is updated, it never changes.
  Net reg(const llvm::Twine &hint, unsigned width, Purpose purpose,
          std::optional<llvm::APInt> reset = {});
  /// A later update overrides an earlier one.
  void update(const Net &reg, const Net &condition, const Net &value);
  /// `value`, one enabled cycle later.
  Net delayed(const llvm::Twine &hint, const Net &value, Purpose purpose);

  /// `function` must outlive the module, and `preamble` declare it.
  Net call(llvm::StringRef function, unsigned width,
           llvm::ArrayRef<Net> operands);
  /// The instance gets `clk` and `rst` too.
  void instantiate(Instance instance);

  /// Calls `visit` on each net that is seen from outside of the cells.
  void forEachRoot(llvm::function_ref<void(Net &)> visit);
  /// The cells that those depend on, each after its operands. Only a register
  /// may come before its own.
  std::vector<Cell *> liveCells();
  /// The same for these nets.
  std::vector<Cell *> cellsBehind(llvm::ArrayRef<Net> nets) const;

  Cell *add(Cell cell);
  /// The cell of logic that is like this one.
  Cell *intern(Cell cell);
  size_t numCells() const { return cells.size(); }

  const std::string name;
  /// The comment before the module, and the text before its signals.
  std::string heading, preamble;
  Net clock, reset;
  /// Updates made from now on happen only while this holds.
  Net clockEnable = yes;
  /// Of a unit: its operands come at least so many enabled cycles apart.
  unsigned feed = 1;
  /// Inputs, and wires for the outputs.
  std::vector<Net> ports;
  /// Wires that stay, and keep their names.
  std::vector<Net> kept;
  /// An optional input that these depend on stays, though they may not. So the
  /// ports do not depend on how much is folded.
  std::vector<Net> mentioned;
  std::deque<Memory> memories;
  std::vector<Instance> instances;
  /// By the function of their calls.
  llvm::StringMap<Recurrence> recurrences;

private:
  struct Alike : llvm::DenseMapInfo<Cell *> {
    static unsigned getHashValue(const Cell *cell);
    static bool isEqual(const Cell *a, const Cell *b);
  };

  std::deque<Cell> cells;
  llvm::DenseSet<Cell *, Alike> logic;
  llvm::StringMap<Cell *> signals;
};

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_MODULE_H
