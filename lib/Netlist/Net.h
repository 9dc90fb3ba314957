//===- Net.h - Bit vectors, and the logic between them ----------*- C++ -*-===//
//
// Logic is built by computing with nets: `mux(ltu(a, b), a, b)`. It is folded
// as it is built, so on constants the same code gives the constant result.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_NETLIST_NET_H
#define TAKT_LIB_NETLIST_NET_H

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/Twine.h"

#include <concepts>
#include <string>

namespace takt::netlist {

class Module;
struct Cell;
struct Memory;

/// Operands have the width of the result, unless a comment says otherwise.
enum class Op : uint8_t {
  Constant,
  Input,
  /// Its one operand. Without one, an instance or a memory drives it.
  Wire,
  /// What a `Procedure` assigns. It becomes a wire when that is finished.
  Variable,
  /// The next value, an enable, and perhaps a synchronous reset.
  Register,
  /// The word of a `Memory` at an address of any width.
  Lookup,
  /// A function outside of the design, on operands of any widths.
  Call,
  Not,
  And,
  Or,
  Xor,
  Add,
  Sub,
  Mul,
  DivU,
  DivS,
  RemU,
  RemS,
  /// The amount has any width.
  Shl,
  ShrU,
  ShrS,
  /// One bit, from two operands of one width.
  Eq,
  LtU,
  LtS,
  /// A condition, the value if it holds, and the other.
  Mux,
  /// The highest part first.
  Concat,
  Slice,
  SignExtend,
};

/// A constant, or the output of a cell. It has no sign; operations do. By
/// default it has no bits at all.
class Net {
public:
  Net() = default;
  Net(llvm::APInt bits) : bits(std::move(bits)) {}
  Net(Cell *cell) : maker(cell) {}

  unsigned width() const;
  Op op() const;
  /// Null for a constant.
  Cell *cell() const { return maker; }
  const Net &operand(unsigned number) const;
  bool isEmpty() const { return width() == 0; }
  bool isConstant() const { return !maker; }
  const llvm::APInt &constant() const { return bits; }
  bool isZero() const { return !maker && bits.isZero(); }
  bool isAllOnes() const { return !maker && bits.isAllOnes(); }

  /// Whether both are one net. `eq` builds a comparator.
  bool operator==(const Net &other) const {
    return maker == other.maker &&
           (maker || (width() == other.width() && bits == other.bits));
  }

  Net slice(unsigned low, unsigned count) const;
  Net bit(unsigned number) const { return slice(number, 1); }
  Net low(unsigned count) const { return slice(0, count); }
  Net high(unsigned count) const { return slice(width() - count, count); }
  /// Both cut the high bits off for a smaller width.
  Net zext(unsigned wanted) const;
  Net sext(unsigned wanted) const;
  Net any() const;
  Net all() const;
  /// Suggests a name, for the case that the text needs one.
  const Net &named(const llvm::Twine &hint) const;

private:
  Cell *maker = nullptr;
  llvm::APInt bits = llvm::APInt::getZeroWidth();
};

llvm::hash_code hash_value(const Net &net); // NOLINT: LLVM's name

/// What a register counts towards.
enum class Purpose : uint8_t { Values, Control, Units };

struct Cell {
  /// Whether it computes its value from its operands alone. Two such cells are
  /// never alike.
  bool isLogic() const { return op > Op::Register; }

  Op op;
  unsigned width;
  llvm::SmallVector<Net, 2> operands = {};
  /// The lowest bit of a slice.
  unsigned low = 0;
  /// Of a lookup.
  const Memory *memory = nullptr;
  /// Of a call.
  llvm::StringRef function = {};
  /// What a reset gives a register.
  Net reset = {};

  Module *module = nullptr;
  /// Counts the cells of its module. `rank` is its place in the text.
  unsigned number = 0, rank = 0;
  std::string name = {}, comment = {};
  enum class Naming : uint8_t {
    /// It gets a signal if the text needs one.
    Hint,
    Signal,
    /// It stays whole and keeps its very name, whether or not it is read.
    Fixed,
  } naming = Naming::Hint;
  Purpose purpose = Purpose::Values;
  /// Of a register: the module's clock enable does not hold it.
  bool runsFreely = false;
  /// A variable lies behind it, with only logic between.
  bool readsVariable = false;
};

inline unsigned Net::width() const {
  return maker ? maker->width : bits.getBitWidth();
}
inline Op Net::op() const { return maker ? maker->op : Op::Constant; }
inline const Net &Net::operand(unsigned number) const {
  return maker->operands[number];
}

/// The low bits of `value`, with its sign extended.
Net constant(unsigned width, __int128_t value);
inline Net zeros(unsigned width) { return llvm::APInt::getZero(width); }
inline Net ones(unsigned width) { return llvm::APInt::getAllOnes(width); }
// NOLINTNEXTLINE(bugprone-throwing-static-initialization)
inline const Net yes = ones(1), no = zeros(1);

/// The simplest net that computes what `cell` would.
Net fold(Cell cell);
/// The same for a cell like `model`, on other operands.
Net foldLike(const Cell &model, llvm::ArrayRef<Net> operands);
/// The value of a cell of logic other than a call. A division by zero gives
/// all ones, and its remainder the dividend.
llvm::APInt evaluate(const Cell &cell, llvm::ArrayRef<llvm::APInt> operands);

/// For an operation on two operands.
Net apply(Op op, const Net &a, const Net &b);

#define TAKT_NET_OPERATOR(name, op)                                            \
  inline Net name(const Net &a, const Net &b) { return apply(Op::op, a, b); }  \
  template <std::same_as<Net> Left, std::integral Number>                      \
  Net name(const Left &a, Number b) {                                          \
    return apply(Op::op, a, constant(a.width(), b));                           \
  }
TAKT_NET_OPERATOR(operator&, And)
TAKT_NET_OPERATOR(operator|, Or)
TAKT_NET_OPERATOR(operator^, Xor)
TAKT_NET_OPERATOR(operator+, Add)
TAKT_NET_OPERATOR(operator-, Sub)
TAKT_NET_OPERATOR(operator*, Mul)
TAKT_NET_OPERATOR(eq, Eq)
TAKT_NET_OPERATOR(ltu, LtU)
TAKT_NET_OPERATOR(lts, LtS)
#undef TAKT_NET_OPERATOR

Net operator~(const Net &a);
inline Net operator-(const Net &a) { return zeros(a.width()) - a; }
inline Net operator<<(const Net &a, const Net &by) {
  return apply(Op::Shl, a, by);
}
inline Net operator>>(const Net &a, const Net &by) {
  return apply(Op::ShrU, a, by);
}
inline Net operator<<(const Net &a, unsigned by) {
  return a << constant(32, by);
}
inline Net operator>>(const Net &a, unsigned by) {
  return a >> constant(32, by);
}
Net mux(const Net &condition, const Net &then, const Net &otherwise);
/// The highest part first. Parts may be empty.
Net concat(llvm::ArrayRef<Net> parts);
/// Joins one or more `terms` by `op`, in a tree of the least depth.
Net reduce(Op op, llvm::ArrayRef<Net> terms);
Net lookup(const Memory &table, const Net &address);

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_NET_H
