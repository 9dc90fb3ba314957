//===- TracedRun.cpp - Runs a program to compare it with another ----------===//

#include "Sim/TracedRun.h"

#include "Dialect/Effects.h"
#include "Evaluate/Constants.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

/// Whether MLIR gives `op` a meaning that a made-up effect would miss. The
/// lowering refuses these, so only an original can have them.
static bool hasMeaningBeyondEffect(Operation *op) {
  return op->getNumRegions() > 0 ||
         (op->isRegistered() &&
          (op->getNumResults() > 0 ||
           any_of(op->getOperandTypes(), llvm::IsaPred<ShapedType>)));
}

TracedRun::Meaning TracedRun::meaningOf(Operation *op) const {
  StringRef name = meaningName(op);
  if (Evaluator evaluator = makeEvaluator(op, machine.numbers())) {
    // Logarithmic arithmetic has only one NaN.
    Type type = op->getResult(0).getType();
    bool keepsNaNs =
        isLogarithmic(type, machine.numbers()) ||
        llvm::is_contained({"arith.select", "arith.bitcast", "arith.negf",
                            "math.absf", "math.copysign"},
                           name) ||
        !isa<FloatType>(type);
    return {keepsNaNs ? Role::Compute : Role::Arithmetic,
            UncertaintyRule(op, std::move(evaluator), machine.numbers())};
  }
  if (runsOnCore(op) && isPureOnCore(op))
    return {Role::Free};
  switch (classify(op)) {
  case OpKind::Load:
    return {Role::Load};
  case OpKind::Store:
    return {Role::Store};
  case OpKind::Free:
    if (name == "memref.alloc" || name == "memref.alloca")
      return {Role::Allocate};
    if (name == "memref.dealloc")
      return {Role::Deallocate};
    return {isUndefined(op) ? Role::Undefined : Role::Free};
  case OpKind::Other:
    return {hasMeaningBeyondEffect(op) ? Role::Unknown : Role::Effect};
  default:
    return {Role::Effect};
  }
}

void TracedRun::noteDecision(Operation *op, ArrayRef<Datum> inputs) {
  if (side != Side::Rewritten && !trace.tolerance.openDecision &&
      any_of(inputs, [](const Datum &input) {
        return input.uncertainty.couldBeAnything();
      }))
    trace.tolerance.openDecision = op;
}

/// A program that has seen the size of a buffer may need all of it.
static void reachAllOf(const Datum &datum) {
  if (datum.view)
    datum.view->buffer->reach = std::ssize(datum.view->buffer->bytes);
}

FailureOr<Data> TracedRun::access(Operation *op, bool isStore,
                                  ArrayRef<Datum> inputs) {
  const View &view = *inputs[isStore].view;
  if (view.buffer->isFreed)
    return machine.fail(op, "this uses memory that was freed");
  FailureOr<int64_t> address = machine.addressOf(op, inputs);
  if (failed(address))
    return failure();
  noteDecision(op, inputs.drop_front(isStore));
  view.buffer->reach = std::max(view.buffer->reach, *address + 1);
  if (view.holdsMemRefs()) {
    if (isStore)
      reachAllOf(inputs.front());
    return machine.execute(op, inputs);
  }
  if (!isStore)
    return Data{view.load(*address)};
  view.store(*address, inputs.front());
  return Data();
}

FailureOr<Data> TracedRun::compute(Operation *op, const Meaning &meaning,
                                   ArrayRef<Datum> inputs) {
  FailureOr<Data> results = machine.execute(op, inputs);
  if (failed(results))
    return failure();
  for (auto [number, result] : enumerate(*results)) {
    result.uncertainty = meaning.rule->apply(inputs, result.bits, number);
    if (side == Side::Alone && result.uncertainty.kind == Uncertainty::Rounded)
      result.uncertainty = {};
    if (side == Side::Alone || meaning.role != Role::Arithmetic)
      continue;
    const llvm::fltSemantics &format =
        cast<FloatType>(op->getResult(number).getType()).getFloatSemantics();
    if (APFloat(format, result.bits).isNaN()) {
      result.bits = APFloat::getQNaN(format).bitcastToAPInt();
      hasAdjusted = true;
    }
  }
  return results;
}

/// Visits the scalars that an effect can see, and keeps what `visit` changes.
static void forEachSeen(Operation *op, Data &inputs,
                        function_ref<void(size_t, Datum &, Type)> visit) {
  size_t place = 0;
  for (auto [input, type] : zip_equal(inputs, op->getOperandTypes())) {
    if (!input.view) {
      visit(place++, input, type);
      continue;
    }
    input.view->forEachScalar([&](const View &view, int64_t address) {
      Datum element = view.load(address);
      visit(place++, element, view.element);
      view.store(address, element);
    });
  }
}

void TracedRun::record(Operation *op, Data &inputs) {
  Effect &effect = trace.effects.emplace_back(Effect{op});
  forEachSeen(op, inputs, [&](size_t place, Datum &seen, Type) {
    if (seen.uncertainty.kind == Uncertainty::Exact)
      effect.hash = llvm::hash_combine(effect.hash, seen.bits);
    else
      effect.uncertain[place] = seen;
  });
}

/// Made-up results depend on every bit of the operands. So where these may
/// differ from the original's, the effect gets the original's.
LogicalResult TracedRun::replay(Operation *op, Data &inputs) {
  auto differs = [&](const Twine &how, Operation *original) {
    return machine.fail(op,
                        "side effect " + Twine(numEffects) + " is '" +
                            effectName(op) + "'" + how,
                        original);
  };
  if (numEffects > trace.effects.size())
    return differs(", which the original does not have", nullptr);
  const Effect &expected = trace.effects[numEffects - 1];
  if (effectName(op) != effectName(expected.op))
    return differs(", but in the original it is '" + effectName(expected.op) +
                       "'",
                   expected.op);
  llvm::hash_code hash = 0;
  bool agrees = op->getOperandTypes() == expected.op->getOperandTypes();
  forEachSeen(op, inputs, [&](size_t place, Datum &seen, Type type) {
    auto open = expected.uncertain.find(place);
    if (open == expected.uncertain.end()) {
      hash = llvm::hash_combine(hash, seen.bits);
      agrees &= trace.tolerance.accepts(seen, {seen.bits}, type);
    } else if (agrees) {
      agrees = seen.bits.getBitWidth() == open->second.bits.getBitWidth() &&
               trace.tolerance.accepts(seen, open->second, type);
      hasAdjusted = true;
      if (agrees)
        seen = open->second;
    }
  });
  if (!agrees || hash != expected.hash)
    return differs(", with other operands than in the original", expected.op);
  return success();
}

FailureOr<Data> TracedRun::runEffect(Operation *op, Data inputs) {
  ++numEffects;
  if (side == Side::Original)
    record(op, inputs);
  else if (side == Side::Rewritten && failed(replay(op, inputs)))
    return failure();
  // It overwrites all memory that it reaches.
  for (const Datum &input : inputs)
    if (input.view)
      input.view->forEachScalar([](const View &view, int64_t address) {
        view.store(address, {view.read(address)});
      });
  return machine.execute(op, inputs);
}

FailureOr<Data> TracedRun::execute(Operation *op, ArrayRef<Datum> inputs) {
  auto known = meanings.find(op);
  if (known == meanings.end())
    known = meanings.try_emplace(op, meaningOf(op)).first;
  const Meaning &meaning = known->second;
  if (meaning.role == Role::Load || meaning.role == Role::Store)
    return access(op, meaning.role == Role::Store, inputs);
  if (meaning.rule)
    return compute(op, meaning, inputs);
  if (meaning.role == Role::Unknown)
    return machine.refuse(op, "'" + meaningName(op) + "'");
  for_each(inputs, reachAllOf);
  if (meaning.role == Role::Effect)
    return runEffect(op, Data(inputs));

  noteDecision(op, inputs);
  if (meaning.role == Role::Deallocate &&
      std::exchange(inputs.front().view->buffer->isFreed, true))
    return machine.fail(op, "this frees memory that was freed");
  FailureOr<Data> results = machine.execute(op, inputs);
  // What a core makes of operands that are a little off is not known.
  if (succeeded(results) && runsOnCore(op) &&
      any_of(inputs, [](const Datum &input) {
        return input.uncertainty.kind != Uncertainty::Exact;
      }))
    for (Datum &result : *results)
      result.uncertainty.kind = Uncertainty::Undefined;
  if (succeeded(results) && meaning.role == Role::Undefined)
    results->front().uncertainty.kind = Uncertainty::Undefined;
  if (succeeded(results) && meaning.role == Role::Allocate) {
    Buffer &buffer = *results->front().view->buffer;
    buffer.uncertainties.assign(buffer.bytes.size(), Uncertainty::Undefined);
  }
  return results;
}

LogicalResult TracedRun::finish() {
  if (numEffects == trace.effects.size())
    return success();
  Operation *missing = trace.effects[numEffects].op;
  return machine.fail(missing, "side effect " + Twine(numEffects + 1) +
                                   " of the original, '" + effectName(missing) +
                                   "', is missing");
}
