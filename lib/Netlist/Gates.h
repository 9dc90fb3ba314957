//===- Gates.h - Logic on single bits, and its packing into LUTs *- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_GATES_H
#define TAKT_LIB_NETLIST_GATES_H

#include "Netlist/Resources.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"

#include <array>
#include <vector>

namespace takt::netlist {

/// Twice the number of a gate, plus 1 if it is inverted.
using Bit = uint32_t;
/// The lowest first.
using Bits = std::vector<Bit>;
inline constexpr Bit lowBit = 0, highBit = 1;
inline bool isFixed(Bit bit) { return bit <= highBit; }

/// As in synthesis, constants fold, equal gates and flip-flops merge, and what
/// nothing reads is dropped.
class Gates {
public:
  /// What decides the next value of a flip-flop.
  struct Drive {
    Bit next, enable, reset;
    bool resetsHigh;
  };

  Gates() { gates.push_back({Kind::Source}); }

  Bit source() { return add({Kind::Source}); }
  Bit both(Bit a, Bit b);
  Bit either(Bit a, Bit b) { return both(a ^ 1, b ^ 1) ^ 1; }
  /// In a tree of the least depth.
  Bit any(Bits terms);
  Bit differ(Bit a, Bit b);
  Bit choose(Bit condition, Bit then, Bit otherwise);
  Bit flipFlop(Drive drive);
  /// Makes a flip-flop of a source, for one that feeds itself.
  void close(Bit source, Drive drive);
  /// The outputs of something other than LUTs for logic, such as a carry chain.
  /// Two with the same inputs and `function` are one.
  Bits block(uintptr_t function, Bits inputs, unsigned width, Resources cost);
  void keep(Bit bit) { kept.push_back(bit); }

  /// Of all that the kept bits need. Nothing may be added afterwards.
  ResourcesByLine count();

  /// The line of the source for the gates that are made from now on.
  unsigned line = 0;

private:
  enum class Kind : uint8_t {
    Source,
    Block,
    BlockOutput,
    FlipFlop,
    FlipFlopSet,
    And,
    Xor,
    Mux
  };
  struct Gate {
    bool isLogic() const { return kind >= Kind::And; }
    bool isFlipFlop() const {
      return kind == Kind::FlipFlop || kind == Kind::FlipFlopSet;
    }

    Kind kind;
    /// A block has its place in `blocks` here.
    std::array<Bit, 3> inputs = {};
    unsigned line = 0;
  };
  struct Block {
    Bits inputs;
    Resources cost;
  };
  struct Cut;

  Bit add(Gate gate);
  Bit intern(Gate gate);
  llvm::ArrayRef<Bit> inputsOf(const Gate &gate) const;
  std::vector<unsigned> countReaders() const;
  void useControlInputs(unsigned flipFlop, llvm::ArrayRef<unsigned> readers);
  std::vector<Cut> chooseCuts(llvm::ArrayRef<unsigned> readers) const;

  std::vector<Gate> gates;
  llvm::DenseMap<std::pair<uint64_t, uint64_t>, Bit> known;
  std::vector<Block> blocks;
  std::map<std::tuple<uintptr_t, unsigned, Bits>, Bits> knownBlocks;
  Bits kept;
};

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_GATES_H
