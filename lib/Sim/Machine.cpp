//===- Machine.cpp - What operations do, apart from time ------------------===//

#include "Sim/Machine.h"

#include "Dialect/Attributes.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

LogicalResult Machine::tick(Operation *op) {
  if (--operationsLeft < 0)
    return fail(op, "the run has not ended yet; raise --max-operations, or "
                    "give other inputs");
  return success();
}

FailureOr<int64_t> Machine::addressOf(Operation *access,
                                      ArrayRef<Datum> inputs) {
  inputs = inputs.drop_front(classify(access) == OpKind::Store);
  const View &view = *inputs.front().view;
  std::optional<SmallVector<int64_t>> indices = integersOf(inputs.drop_front());
  if (AffineMap map = accessMap(access))
    indices = evaluateAffine(map.getResults(), map.getNumDims(), *indices);
  if (!indices)
    return fail(access, "a subscript divides by a number that is not positive");
  if (std::optional<int64_t> address = view.addressOf(*indices))
    return *address;
  return fail(access, "the subscript [" +
                          llvm::join(map_range(*indices, llvm::itostr), ", ") +
                          "] is outside of the shape " +
                          llvm::join(map_range(view.sizes, llvm::itostr), "x"));
}

static std::optional<APInt> bitsOf(Attribute attribute) {
  if (auto integer = dyn_cast_or_null<IntegerAttr>(attribute))
    return integer.getValue();
  if (auto real = dyn_cast_or_null<FloatAttr>(attribute))
    return real.getValue().bitcastToAPInt();
  return std::nullopt;
}

FailureOr<Data> Machine::allocate(Operation *op, MemRefType type,
                                  ArrayRef<Datum> dynamicSizes) {
  std::optional<StringRef> bank = getString(op, attr::bank);
  size_t number =
      allocationNumbers.try_emplace(op, allocationNumbers.size()).first->second;
  std::optional<View> view = View::allocate(
      type, shapeOf(type, dynamicSizes),
      bank ? "bank " + bank->str() : "memory" + std::to_string(number));
  if (!view)
    return fail(op, "cannot simulate this memref: its size is negative or too "
                    "large, or its elements are no scalars");
  return Data{Datum::of(std::move(*view))};
}

FailureOr<Data> Machine::getGlobal(Operation *op) {
  auto global = symbols.lookupNearestSymbolFrom<memref::GlobalOp>(
      op, cast<memref::GetGlobalOp>(op).getNameAttr());
  if (globals.contains(global))
    return Data{globals[global]};
  FailureOr<Data> made = allocate(global, global.getType(), {});
  if (failed(made))
    return failure();
  const View &view = *(globals[global] = made->front()).view;
  if (auto elements =
          dyn_cast_or_null<DenseElementsAttr>(global.getInitialValueAttr())) {
    auto next = elements.value_begin<Attribute>();
    view.forEachAddress(
        [&](int64_t address) { view.write(address, *bitsOf(*next++)); });
  } else {
    Random random(seed ^ llvm::xxh3_64bits(global.getName()));
    profile.fill(view, random);
  }
  return made;
}

FailureOr<Data> Machine::executeFree(Operation *op, ArrayRef<Datum> inputs) {
  if (isa<memref::GetGlobalOp>(op))
    return getGlobal(op);
  if (isa<memref::AllocOp, memref::AllocaOp>(op))
    return allocate(op, cast<MemRefType>(op->getResult(0).getType()), inputs);
  if (meaningName(op) == "arith.select")
    return Data{inputs[inputs[0].bits.isOne() ? 1 : 2]};
  if (!inputs.empty()) {
    if (std::optional<Data> results = evaluateView(op, inputs))
      return *results;
    return fail(op, "this does not fit the shape of its memref");
  }
  unsigned bits = bitWidthOf(op->getResult(0).getType());
  if (bits == 0)
    return fail(op, "cannot simulate a constant that is no scalar");
  // What is undefined or poison is zero, in every run.
  Attribute constant;
  matchPattern(op, m_Constant(&constant));
  return Data{{bitsOf(constant).value_or(APInt(bits, 0)).sextOrTrunc(bits)}};
}

/// A declared function or an unknown operation gets made-up results that depend
/// on all that it can see, so that a run in another order shows.
FailureOr<Data> Machine::invent(Operation *op, ArrayRef<Datum> inputs,
                                bool hasEffects) {
  auto callee = op->getAttrOfType<FlatSymbolRefAttr>("callee");
  uint64_t hash =
      seed ^ (hasEffects ? world().trace : 0) ^
      llvm::xxh3_64bits(callee ? callee.getValue() : meaningName(op));
  auto absorb = [&](const APInt &bits) {
    for (uint64_t word : ArrayRef(bits.getRawData(), bits.getNumWords()))
      hash = Random(hash ^ word).next();
  };
  for (const Datum &input : inputs) {
    if (!input.view)
      absorb(input.bits);
    else if (hasEffects)
      input.view->forEachAddress(
          [&](int64_t at) { absorb(input.view->read(at)); });
  }
  Random random(hash);
  if (hasEffects) {
    world().trace = random.next();
    for (const Datum &input : inputs)
      if (input.view)
        profile.fill(*input.view, random);
  }
  Data results;
  for (Type type : op->getResultTypes()) {
    if (bitWidthOf(type) == 0)
      return fail(op, "cannot simulate a result that is no scalar");
    results.push_back({profile.draw(type, false, random)});
  }
  return results;
}

FailureOr<Data> Machine::execute(Operation *op, ArrayRef<Datum> inputs) {
  auto [entry, isNew] = evaluators.try_emplace(op);
  if (isNew)
    entry->second = makeEvaluator(op);
  if (entry->second) {
    SmallVector<APInt, 3> operands, values;
    for (const Datum &input : inputs)
      operands.push_back(input.bits);
    if (!entry->second(operands, values))
      return fail(op, "this divides by zero, or overflows in a division");
    return Data(
        map_range(values, [](APInt &bits) { return Datum{std::move(bits)}; }));
  }

  OpKind kind = classify(op);
  if (kind == OpKind::Free)
    return executeFree(op, inputs);
  if (kind != OpKind::Load && kind != OpKind::Store)
    return invent(op, inputs,
                  kind == OpKind::Call || cast<IssueOp>(op).getOrdered());
  FailureOr<int64_t> address = addressOf(op, inputs);
  if (failed(address))
    return failure();
  if (kind == OpKind::Load)
    return Data{{inputs[0].view->read(*address)}};
  inputs[1].view->write(*address, inputs[0].bits);
  return Data();
}
