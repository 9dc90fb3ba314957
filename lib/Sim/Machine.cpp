//===- Machine.cpp - What operations do, apart from time ------------------===//

#include "Sim/Machine.h"

#include "Dialect/Attributes.h"
#include "Dialect/Effects.h"
#include "Evaluate/Constants.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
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

LogicalResult Machine::refuse(Operation *op, const Twine &what) {
  fault = Fault{op, ("cannot simulate " + what).str(), nullptr, true};
  return failure();
}

FailureOr<Data> Machine::access(Operation *op, ArrayRef<Datum> inputs) {
  FailureOr<int64_t> found = addressOf(op, inputs);
  if (failed(found))
    return failure();
  int64_t address = *found;
  if (op->getNumResults() == 0) {
    const View &view = *inputs[1].view;
    view.buffer->isWritten = true;
    if (view.holdsMemRefs())
      view.buffer->held[address] = inputs[0].view;
    else
      view.write(address, inputs[0].bits);
    return Data();
  }
  const View &view = *inputs[0].view;
  if (!view.holdsMemRefs())
    return Data{{view.read(address)}};
  if (std::shared_ptr<const View> held = view.buffer->held.lookup(address))
    return Data{{.view = std::move(held)}};
  return fail(op, "this loads a memref from a place where none was stored");
}

FailureOr<Data> Machine::allocate(Operation *op, MemRefType type,
                                  ArrayRef<Datum> sizesAndSymbols) {
  if (!canSimulate(type))
    return refuse(op, "values of type " + formatType(type));
  std::optional<StringRef> bank = getString(op, attr::bank);
  size_t number =
      allocationNumbers.try_emplace(op, allocationNumbers.size()).first->second;
  std::optional<View> view = View::allocate(
      type, shapeOf(type, sizesAndSymbols),
      bank ? "bank " + bank->str() : "memory" + std::to_string(number),
      integersOf(sizesAndSymbols.drop_front(type.getNumDynamicDims())));
  if (!view)
    return fail(op, "cannot simulate this memref: its size is negative or too "
                    "large, or its layout divides by a number that is not "
                    "positive");
  view->place(type, op->getDiscardableAttr(attr::memory),
              op->getDiscardableAttr(attr::partition));
  // Bits that are all zero are the logarithm of one.
  if (isLogarithmic(view->element, numbers())) {
    APInt zero = heldAs(numbers(), view->element, APInt::getZero(32));
    view->forEachAddress([&](int64_t address) { view->write(address, zero); });
  }
  return Data{Datum::of(std::move(*view))};
}

static llvm::Error initialize(const View &view, ElementsAttr elements,
                              Numbers numbers) {
  llvm::Expected<ElementReader> read = readerOf(elements, numbers);
  if (!read)
    return read.takeError();
  if (!view.assign(*read))
    return llvm::createStringError(
        "its layout puts different initial values in one place");
  return llvm::Error::success();
}

FailureOr<Data> Machine::getGlobal(Operation *op) {
  auto global = symbols.lookupNearestSymbolFrom<memref::GlobalOp>(
      op, cast<memref::GetGlobalOp>(op).getNameAttr());
  if (globals.contains(global))
    return Data{globals[global]};
  FailureOr<Data> made = allocate(global, global.getType(), {});
  if (failed(made))
    return failure();
  const View &view = *made->front().view;
  std::string name = global.getName().str();
  if (auto elements =
          dyn_cast_or_null<ElementsAttr>(global.getInitialValueAttr())) {
    if (llvm::Error error = initialize(view, elements, numbers()))
      return refuse(global,
                    "the global '" + name + "': " + toString(std::move(error)));
  } else {
    // Without an initial value it is an input, like an argument.
    if (!profile.populate(view, "@" + name))
      return fail(global, "the memrefs in this are too large to simulate");
    Random random(seed ^ llvm::xxh3_64bits(name));
    profile.fill(view, random);
  }
  view.buffer->isConstant = global.getConstant();
  globals[global] = made->front();
  return made;
}

FailureOr<Data> Machine::executeFree(Operation *op, ArrayRef<Datum> inputs) {
  if (isa<memref::GetGlobalOp>(op))
    return getGlobal(op);
  if (isa<memref::AllocOp, memref::AllocaOp>(op))
    return allocate(op, cast<MemRefType>(op->getResult(0).getType()), inputs);
  if (isAssertion(op)) {
    if (inputs.front().bits.isOne())
      return Data();
    return fail(op, "this assertion fails: " +
                        op->getAttrOfType<StringAttr>("msg").getValue());
  }
  if (meaningName(op) == "arith.select")
    return Data{inputs[inputs[0].bits.isOne() ? 1 : 2]};
  if (!inputs.empty() && inputs.front().view) {
    if (StringRef why = whyNoView(op, *inputs.front().view); !why.empty())
      return refuse(op, "this '" + meaningName(op) + "': " + why);
    if (std::optional<Data> results = evaluateView(op, inputs))
      return *results;
    return fail(op, "this does not fit the shape of its memref");
  }
  Type type = op->getResult(0).getType();
  if (bitWidthOf(type) > 0)
    if (std::optional<APInt> bits = constantOf(op, numbers()))
      return Data{{*bits}};
  return refuse(op, "'" + meaningName(op) + "' of type " + formatType(type));
}

StringRef sim::effectName(Operation *op) {
  StringRef callee = calleeNameOf(op);
  return callee.empty() ? meaningName(op) : callee;
}

uint64_t Machine::World::seenBy(Operation *op) {
  Reach reach = reachOf(op);
  if (reach == Reach::Core)
    return epoch + cores[cast<IssueOp>(op).getUnit()].trace;
  return reach == Reach::World ? trace : epoch;
}

void Machine::World::record(Operation *op, uint64_t hash) {
  if (reachOf(op) == Reach::World) {
    trace = epoch = hash;
    return;
  }
  trace += hash;
  if (runsOnCore(op))
    cores[cast<IssueOp>(op).getUnit()].trace += hash;
}

/// A declared function or an operation of an unknown dialect gets made-up
/// results. They depend on all that it can see, so that a run in the wrong
/// order gets other results.
FailureOr<Data> Machine::invent(Operation *op, ArrayRef<Datum> inputs,
                                bool hasEffects) {
  StringRef name = effectName(op);
  uint64_t hash =
      seed ^ (hasEffects ? world().seenBy(op) : 0) ^ llvm::xxh3_64bits(name);
  auto absorb = [&](const APInt &bits) {
    for (uint64_t word : ArrayRef(bits.getRawData(), bits.getNumWords()))
      hash = Random(hash ^ word).next();
  };
  for (const Datum &input : inputs) {
    if (!input.view)
      absorb(input.bits);
    else if (hasEffects)
      input.view->forEachScalar(
          [&](const View &view, int64_t at) { absorb(view.read(at)); });
  }
  Random random(hash);
  if (hasEffects) {
    world().record(op, random.next());
    for (const Datum &input : inputs)
      if (input.view) {
        profile.fill(*input.view, random);
        madeUp.insert(name);
      }
  }
  Data results;
  for (Type type : op->getResultTypes()) {
    if (bitWidthOf(type) == 0)
      return refuse(op, "'" + name + "', which has no body and returns " +
                            formatType(type));
    results.push_back({profile.draw(type, false, random)});
    madeUp.insert(name);
  }
  return results;
}

/// Whether MLIR says what the results of `issue` are, so that making them up
/// would be wrong.
static bool hasDefinedResults(IssueOp issue) {
  return issue->getNumResults() > 0 && !runsOnCore(issue) &&
         OperationName(issue.getMeaning(), issue.getContext()).isRegistered();
}

FailureOr<Data> Machine::execute(Operation *op, ArrayRef<Datum> inputs) {
  auto [entry, isNew] = evaluators.try_emplace(op);
  if (isNew)
    entry->second = makeEvaluator(op, numbers());
  if (entry->second) {
    SmallVector<APInt, 3> operands, values;
    for (const Datum &input : inputs)
      operands.push_back(input.bits);
    if (entry->second(operands, values))
      return Data(map_range(
          values, [](APInt &bits) { return Datum{std::move(bits)}; }));
    if (Type type = op->getResult(0).getType(); isa<FloatType>(type))
      return fail(op, "the result is no value of type " + formatType(type));
    return fail(op, "this divides by zero, or overflows in a division");
  }

  OpKind kind = classify(op);
  if (kind == OpKind::Free)
    return executeFree(op, inputs);
  if (kind == OpKind::Load || kind == OpKind::Store)
    return access(op, inputs);
  auto issue = dyn_cast<IssueOp>(op);
  if (issue && hasDefinedResults(issue))
    return refuse(op, "'" + issue.getMeaning() + "' of type " +
                          formatType(op->getResult(0).getType()));
  return invent(op, inputs, !issue || issue.getOrdered());
}
