//===- LinearForms.cpp - Subscripts as linear forms -----------------------===//

#include "Dependence/Subscripts.h"
#include "Dependence/ViewPlaces.h"
#include "Dialect/OpKinds.h"
#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;

using Kind = AffineExprKind;

/// Deeper expressions become atoms, so that the stack stays small.
static constexpr unsigned deepest = 64;
/// With numbers below this, 64-bit subscripts that agree also agree as sums.
static constexpr int64_t largest = int64_t(1) << 30;
static constexpr size_t mostTerms = 16;

void takt::appendTerms(const LinearForm &form, std::vector<int64_t> &key) {
  for (auto [atom, coefficient] : form.terms)
    llvm::append_values(key, atom, coefficient);
  key.push_back(form.wraps ? -2 : -1);
}

static bool isSmall(const LinearForm &form) {
  return std::abs(form.constant) < largest && form.terms.size() <= mostTerms &&
         all_of(
             form.terms,
             [](auto term) { return std::abs(term.second) < largest; });
}

static LinearForm addMultiple(LinearForm sum, const LinearForm &form,
                              int64_t factor) {
  sum.constant += factor * form.constant;
  sum.wraps |= form.wraps;
  for (auto [atom, coefficient] : form.terms) {
    auto *place = lower_bound(sum.terms, std::pair(atom, INT64_MIN));
    if (place == sum.terms.end() || place->first != atom)
      place = sum.terms.insert(place, {atom, 0});
    place->second += factor * coefficient;
    if (place->second == 0)
      sum.terms.erase(place);
  }
  return sum;
}

Subscripts::Subscripts(Operation *loop) : loop(loop) {
  addAtom({true, INT64_MIN, INT64_MAX});
  auto plain = dyn_cast_or_null<scf::ForOp>(loop);
  // An unsigned counter may wrap as a signed number, so it stays opaque.
  if (!loop || (plain && plain.getUnsignedCmp()))
    return;
  range = ConstantValues().rangeOf(loop);
  step = plain ? ConstantValues().valueOf(plain.getStep())
               : cast<affine::AffineForOp>(loop).getStepAsInt();
  if (step && (*step <= 0 || *step >= largest))
    step.reset();
  Value variable = loop->getRegion(0).getArgument(0);
  atoms[counter] = describe(variable, 0);
  forms[variable] = {{{counter, 1}}};
}

LinearForm Subscripts::addAtom(Atom atom) {
  atoms.push_back(atom);
  return {{{atoms.size() - 1, 1}}};
}

bool Subscripts::varies(Value value, unsigned depth) {
  if (!loop || !loop->getRegion(0).isAncestor(value.getParentRegion()))
    return false;
  if (auto known = variance.find(value); known != variance.end())
    return known->second;
  Operation *op = value.getDefiningOp();
  bool result = !op || depth > deepest || op->getNumRegions() > 0 ||
                !isMemoryEffectFree(op) ||
                (op->getNumOperands() == 0 && !matchPattern(op, m_Constant()) &&
                 value.getType().isIntOrIndex()) ||
                llvm::any_of(op->getOperands(), [&](Value input) {
                  return varies(input, depth + 1);
                });
  return variance[value] = result;
}

bool Subscripts::varies(const LinearForm &form, bool counterToo) const {
  return any_of(form.terms, [&](auto term) {
    return atoms[term.first].varies && (counterToo || term.first != counter);
  });
}

Subscripts::Atom Subscripts::describe(Value value, unsigned depth) {
  ValueBounds bounds = indices.boundsOf(value);
  Atom atom = {varies(value, depth), bounds.low, bounds.high, value};
  auto argument = dyn_cast<BlockArgument>(value);
  Operation *owner = argument ? argument.getOwner()->getParentOp() : nullptr;
  if (!isa_and_nonnull<affine::AffineForOp, scf::ForOp>(owner) ||
      argument.getArgNumber() != 0)
    return atom;
  if (std::optional<LoopRange> trips = ConstantValues().rangeOf(owner);
      trips && trips->count > 0) {
    atom.low = trips->first;
    atom.high = int64_t(trips->first + Wide(trips->count - 1) * trips->step);
  } else if (auto plain = dyn_cast<scf::ForOp>(owner);
             plain && !plain.getUnsignedCmp()) {
    atom.low =
        ConstantValues().valueOf(plain.getLowerBound()).value_or(atom.low);
  }
  return atom;
}

bool Subscripts::staysWithin(const LinearForm &form, int64_t low,
                             int64_t high) const {
  Wide least = form.constant, most = form.constant;
  for (auto [atom, coefficient] : form.terms) {
    Wide a = Wide(coefficient) * atoms[atom].low;
    Wide b = Wide(coefficient) * atoms[atom].high;
    least += std::min(a, b);
    most += std::max(a, b);
  }
  return least >= low && most <= high;
}

LinearForm Subscripts::combine(Kind kind, const LinearForm &lhs,
                               const LinearForm &rhs) {
  std::optional<LinearForm> linear;
  if (kind == Kind::Add)
    linear = addMultiple(lhs, rhs, 1);
  else if (kind == Kind::Mul && rhs.terms.empty())
    linear = addMultiple({}, lhs, rhs.constant);
  else if (kind == Kind::Mul && lhs.terms.empty())
    linear = addMultiple({}, rhs, lhs.constant);
  bool wraps = lhs.wraps || rhs.wraps;
  if (linear && isSmall(*linear)) {
    linear->wraps = wraps;
    return *linear;
  }
  auto opaque = [&] {
    return addAtom(
        {varies(lhs, true) || varies(rhs, true), INT64_MIN, INT64_MAX});
  };
  // Only sums and products carry a congruence over.
  if (wraps && kind != Kind::Add && kind != Kind::Mul)
    return opaque();

  std::vector<int64_t> key = {int64_t(kind), lhs.constant, rhs.constant};
  appendTerms(lhs, key);
  appendTerms(rhs, key);
  auto [entry, isNew] = compounds.try_emplace(key);
  if (isNew) {
    entry->second = opaque();
    entry->second.wraps = wraps;
  }
  return entry->second;
}

LinearForm Subscripts::formOf(AffineExpr expr, unsigned numDims,
                              ValueRange operands, unsigned depth) {
  if (auto dim = dyn_cast<AffineDimExpr>(expr))
    return formOf(operands[dim.getPosition()], depth + 1);
  if (auto symbol = dyn_cast<AffineSymbolExpr>(expr))
    return formOf(operands[numDims + symbol.getPosition()], depth + 1);
  if (auto constant = dyn_cast<AffineConstantExpr>(expr))
    return constant.getValue() > -largest && constant.getValue() < largest
               ? LinearForm{{}, constant.getValue()}
               : addAtom({false, constant.getValue(), constant.getValue()});
  auto binary = cast<AffineBinaryOpExpr>(expr);
  LinearForm lhs = formOf(binary.getLHS(), numDims, operands, depth);
  return combine(expr.getKind(), lhs,
                 formOf(binary.getRHS(), numDims, operands, depth));
}

/// The signed value of the result, if the operation is linear.
std::optional<LinearForm> Subscripts::lookThrough(Operation *op,
                                                  unsigned depth) {
  if (auto apply = dyn_cast<affine::AffineApplyOp>(op))
    return formOf(apply.getMap().getResult(0), apply.getMap().getNumDims(),
                  apply.getOperands(), depth);
  StringRef name = meaningName(op);
  bool isSigned =
      is_contained({"arith.index_cast", "arith.extsi", "arith.trunci"}, name);
  bool isUnsigned = is_contained({"arith.index_castui", "arith.extui"}, name);
  std::optional<int64_t> factor =
      name == "arith.shli" ? factorOfShift(op) : std::nullopt;
  bool isBinary =
      factor || is_contained({"arith.addi", "arith.subi", "arith.muli"}, name);
  if (!isSigned && !isUnsigned && !isBinary)
    return std::nullopt;
  // It may stand for a remainder, of which more is known.
  if (name == "arith.subi")
    if (std::optional<IndexExpr> rule = indices.exprOf(op->getResult(0));
        rule && rule->expr.getKind() == Kind::Mod)
      return std::nullopt;
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  if (std::max(bits, bitWidthOf(op->getOperand(0).getType())) > 64)
    return std::nullopt;

  LinearForm form = formOf(op->getOperand(0), depth + 1);
  if (factor) {
    form = combine(Kind::Mul, form, {{}, *factor});
  } else if (isBinary) {
    LinearForm rhs = formOf(op->getOperand(1), depth + 1);
    form = combine(name == "arith.muli" ? Kind::Mul : Kind::Add, form,
                   name == "arith.subi" ? addMultiple({}, rhs, -1) : rhs);
  }
  bool widens = isSigned && bits >= bitWidthOf(op->getOperand(0).getType());
  if (!form.wraps &&
      (widens || (isBinary && (bits == 64 || promisesNoWrap(op))) ||
       staysWithin(form, isUnsigned ? 0 : llvm::minIntN(bits),
                   llvm::maxIntN(bits))))
    return form;
  form.wraps = true;
  if (std::min(bits, bitWidthOf(op->getOperand(0).getType())) >= 32)
    return form;
  return std::nullopt;
}

/// A quotient or a remainder stays an atom with a value, and is left to isl.
std::optional<LinearForm> Subscripts::closedFormOf(Value value,
                                                   unsigned depth) {
  std::optional<IndexExpr> rule = indices.exprOf(value);
  // `leastDistance` looks up the dividend of a signed remainder.
  if (rule && rule->truncates)
    formOf(rule->operands.front(), depth + 1);
  bool divides = false;
  if (rule)
    rule->expr.walk([&](AffineExpr part) {
      divides |= llvm::is_contained({Kind::Mod, Kind::FloorDiv, Kind::CeilDiv},
                                    part.getKind());
    });
  if (!rule || divides)
    return std::nullopt;
  return formOf(rule->expr, rule->operands.size(), rule->operands, depth);
}

LinearForm Subscripts::formOf(Value value, unsigned depth) {
  if (auto known = forms.find(value); known != forms.end())
    return known->second;
  std::optional<LinearForm> form;
  if (APInt constant; matchPattern(value, m_ConstantInt(&constant)) &&
                      constant.isSignedIntN(30))
    form = LinearForm{{}, constant.getSExtValue()};
  else if (value.getDefiningOp() && depth < deepest)
    form = lookThrough(value.getDefiningOp(), depth);
  if (!form && depth < deepest)
    form = closedFormOf(value, depth);
  if (!form)
    form = addAtom(describe(value, depth));
  return forms[value] = *form;
}

std::optional<Subscripts::Sum> Subscripts::sumOf(Value value) {
  LinearForm form = formOf(value, 0);
  Sum sum = {{}, form.constant};
  for (auto [atom, coefficient] : form.terms) {
    if (!atoms[atom].value)
      return std::nullopt;
    sum.terms.emplace_back(atoms[atom].value, coefficient);
  }
  return form.wraps ? std::nullopt : std::optional(sum);
}

Address Subscripts::subscriptsOf(Operation *access, bool behindViews) {
  Address address = {this};
  auto [memref, map, operands] = placeOf(access, behindViews);
  for (AffineExpr expr : map.getResults())
    address.subscripts.push_back(formOf(expr, map.getNumDims(), operands, 0));
  address.isFresh = loop && tellCounter(address.subscripts);
  return address;
}

Address Subscripts::addressOf(Operation *access) {
  Value memref = accessedMemRef(access);
  Operation *origin = memref.getDefiningOp();
  while (origin && origin->getName().getStringRef() == "memref.cast") {
    memref = origin->getOperand(0);
    origin = memref.getDefiningOp();
  }
  Address address = {memref.getAsOpaquePointer(), varies(memref, 0)};
  if (origin && origin->getName().getStringRef() == "memref.get_global")
    address.base = origin->getAttr("name").getAsOpaquePointer();
  // An allocation in a loop is the same hardware memory in every iteration.
  if (origin && origin->getNumOperands() == 0 && origin->getNumRegions() == 0 &&
      classify(origin) == OpKind::Free)
    address.baseVaries = false;

  address.subscripts = subscriptsOf(access, /*behindViews=*/false).subscripts;
  return address;
}
