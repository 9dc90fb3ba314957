//===- Memories.cpp - Which memrefs are one memory ------------------------===//

#include "Transforms/Memories.h"

#include "Dialect/OpKinds.h"

#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

static bool isMemRef(Value value) {
  return isa<BaseMemRefType>(value.getType());
}

unsigned Memories::node(const void *key, const Twine &name) {
  auto [entry, isNew] = nodes.try_emplace(key, names.size());
  if (isNew) {
    names.push_back(name.str());
    memories.grow(names.size());
    banks.grow(names.size());
  }
  return entry->second;
}

unsigned Memories::valueNode(Value memref) {
  if (auto argument = dyn_cast<BlockArgument>(memref))
    return node(memref.getAsOpaquePointer(),
                "arg" + Twine(argument.getArgNumber()));
  Operation *op = memref.getDefiningOp();
  auto symbol = op->getAttrOfType<FlatSymbolRefAttr>("name");
  return node(memref.getAsOpaquePointer(),
              symbol ? symbol.getValue() : displayName(op));
}

unsigned Memories::namedNode(Attribute name, const Shared &shared) {
  auto symbol = dyn_cast<FlatSymbolRefAttr>(name);
  unsigned index =
      node(name.getAsOpaquePointer(),
           symbol ? symbol.getValue() : cast<StringAttr>(name).getValue());
  if (named.insert({name, index}).second)
    putInBank(index, shared.globals.lookup(name), shared);
  return index;
}

unsigned Memories::outsideNode(const Shared &shared) {
  if (outside)
    return *outside;
  unsigned index = node(nullptr, "outside");
  for (Attribute global : make_first_range(shared.globals))
    tie(index, namedNode(global, shared));
  for (StringAttr bank : shared.bankNames)
    putInBank(index, bank, shared);
  return outside.emplace(index);
}

void Memories::tie(unsigned first, unsigned second) {
  memories.join(first, second);
  banks.join(first, second);
}

void Memories::tie(ValueRange first, ValueRange second) {
  for (auto [a, b] : llvm::zip(first, second))
    if (isMemRef(a)) {
      unsigned known = valueNode(a);
      tie(known, valueNode(b));
    }
}

void Memories::putInBank(unsigned member, Attribute bank,
                         const Shared &shared) {
  if (!bank)
    return;
  unsigned leader = banks.join(member, namedNode(bank, shared));
  names[leader] = cast<StringAttr>(bank).str();
}

void Memories::visitTerminator(Operation *terminator) {
  Operation *parent = terminator->getParentOp();
  ValueRange passed = terminator->getOperands();
  bool isWhile = classify(parent) == OpKind::While;
  if (isWhile && terminator->getParentRegion() == &parent->getRegion(0)) {
    tie(passed.drop_front(), parent->getRegion(1).getArguments());
    return tie(passed.drop_front(), parent->getResults());
  }
  if (auto loop = dyn_cast<LoopLikeOpInterface>(parent)) {
    tie(loop.getInits(), loop.getRegionIterArgs());
    tie(passed, loop.getRegionIterArgs());
  }
  if (!isWhile)
    tie(passed, parent->getResults());
}

void Memories::visit(Operation *op, const Shared &shared) {
  OpKind kind = classify(op);
  if (kind == OpKind::Terminator)
    return visitTerminator(op);
  if (kind == OpKind::Store && isMemRef(op->getOperand(0)))
    return tie(valueNode(op->getOperand(0)), outsideNode(shared));
  if (op->getNumRegions() > 0)
    return;
  for (Value result : llvm::make_filter_range(op->getResults(), isMemRef)) {
    unsigned index = valueNode(result);
    putInBank(index, op->getDiscardableAttr(attr::bank), shared);
    if (op->getName().getStringRef() == "memref.get_global")
      tie(index, namedNode(op->getAttr("name"), shared));
    if (kind != OpKind::Free)
      tie(index, outsideNode(shared));
    if (kind != OpKind::Load)
      for (Value source : llvm::make_filter_range(op->getOperands(), isMemRef))
        tie(index, valueNode(source));
  }
}

void Memories::passTo(Memories &callee, ValueRange actuals,
                      ValueRange parameters, const Shared &shared) {
  // The nodes of each actual and of its parameter.
  SmallVector<std::pair<unsigned, unsigned>> passed;
  auto carryOver = [&](unsigned here, function_ref<unsigned()> there) {
    for (auto [actual, parameter] : passed) {
      if (memories.findLeader(actual) == memories.findLeader(here))
        callee.tie(parameter, there());
      else if (banks.findLeader(actual) == banks.findLeader(here))
        callee.banks.join(parameter, there());
    }
  };
  for (auto [actual, parameter] : llvm::zip_equal(actuals, parameters)) {
    if (!isMemRef(actual))
      continue;
    unsigned index = callee.valueNode(parameter);
    carryOver(valueNode(actual), [&] { return index; });
    passed.emplace_back(valueNode(actual), index);
  }
  for (auto [name, index] : named)
    carryOver(index, [&] { return callee.namedNode(name, shared); });
  if (outside)
    carryOver(*outside, [&] { return callee.outsideNode(shared); });
}

SmallVector<unsigned> Memories::globalMemories() const {
  SmallVector<unsigned> found;
  for (auto [name, index] : named)
    if (isa<FlatSymbolRefAttr>(name))
      found.push_back(memories.findLeader(index));
  if (outside)
    found.push_back(memories.findLeader(*outside));
  return found;
}

Memories::ByFunction Memories::analyze(ModuleOp module,
                                       const CallGraph &calls) {
  Shared shared;
  module.walk([&](Operation *op) {
    auto bank = op->getAttrOfType<StringAttr>(attr::bank);
    if (bank)
      shared.bankNames.insert(bank);
    if (op->getName().getStringRef() == "memref.global")
      shared.globals[FlatSymbolRefAttr::get(SymbolTable::getSymbolName(op))] =
          bank;
  });

  ByFunction all;
  for (func::FuncOp function : calls.functions)
    all.try_emplace(function);
  // Callers come first, since they can tie a callee's arguments together.
  for (ArrayRef<func::FuncOp> wave : llvm::reverse(calls.waves))
    for (func::FuncOp function : wave) {
      Memories &own = all[function];
      for (BlockArgument argument : function.getArguments())
        if (isMemRef(argument))
          own.putInBank(
              own.valueNode(argument),
              function.getArgAttr(argument.getArgNumber(), attr::bank), shared);
      function.walk([&](Operation *op) { own.visit(op, shared); });
      function.walk([&](func::CallOp call) {
        if (func::FuncOp callee = calls.calleeOf(call))
          own.passTo(all[callee], call.getOperands(), callee.getArguments(),
                     shared);
      });
    }
  return all;
}
