//===- Memories.cpp - Which memrefs are one memory ------------------------===//

#include "Dependence/Memories.h"

#include "Dependence/Polyhedra.h"
#include "Dialect/OpKinds.h"
#include "Model/Arithmetic.h"

#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

/// Whether the type alone shows that each element has a place of its own.
static bool isSpreadOut(MemRefType type) {
  SmallVector<int64_t> strides;
  int64_t offset = 0;
  if (type.getLayout().isIdentity())
    return true;
  if (failed(type.getStridesAndOffset(strides, offset)))
    return false;
  SmallVector<std::pair<int64_t, int64_t>> dimensions;
  for (auto [stride, size] : zip_equal(strides, type.getShape())) {
    if (size == 1)
      continue;
    if (ShapedType::isDynamic(stride))
      return false;
    dimensions.emplace_back(std::abs(stride),
                            ShapedType::isDynamic(size) ? never : size);
  }
  llvm::sort(dimensions);
  Wide reach = 0;
  for (auto [stride, size] : dimensions) {
    if (stride <= reach)
      return false;
    reach += Wide(stride) * (size - 1);
  }
  return true;
}

/// Views that rearrange their source cannot fold it. Nor does an argument with
/// a dynamic layout fold, unless a caller in the module says so.
static bool beginsFold(Value memref) {
  auto type = dyn_cast<MemRefType>(memref.getType());
  if (!type || isSpreadOut(type))
    return false;
  Operation *op = memref.getDefiningOp();
  StringRef name = op ? op->getName().getStringRef() : "";
  if (name == "memref.reinterpret_cast")
    return true;
  if (!type.isStrided())
    return !isOneToOne(type);
  if (name == "memref.subview")
    return any_of(
        op->getAttrOfType<DenseI64ArrayAttr>("static_strides").asArrayRef(),
        [](int64_t step) { return step == 0 || ShapedType::isDynamic(step); });
  SmallVector<int64_t> strides = type.getStridesAndOffset().first;
  return is_contained(strides, 0) ||
         (type.hasStaticShape() && !ShapedType::isDynamicShape(strides));
}

/// Whether a memref may escape through `op`, or come out of it untraced.
static bool losesTrack(Operation *op,
                       const DenseSet<Operation *> &closedCalls) {
  switch (classify(op)) {
  case OpKind::Store:
    return isMemRefValue(op->getOperand(0));
  case OpKind::Load:
    return isMemRefValue(op->getResult(0));
  case OpKind::Call:
  case OpKind::Issue:
  case OpKind::Other:
    return !closedCalls.contains(op) &&
           (llvm::any_of(op->getOperands(), isMemRefValue) ||
            llvm::any_of(op->getResults(), isMemRefValue));
  default:
    return false;
  }
}

static DenseSet<Operation *> findClosedCalls(const CallGraph &calls) {
  DenseSet<Operation *> closedCalls, closedFunctions;
  for (ArrayRef<func::FuncOp> wave : calls.waves)
    for (func::FuncOp function : wave) {
      bool isClosed = true;
      function.walk([&](Operation *op) {
        if (closedFunctions.contains(calls.calleeOf(op)))
          closedCalls.insert(op);
        isClosed &= !losesTrack(op, closedCalls);
      });
      if (isClosed)
        closedFunctions.insert(function);
    }
  return closedCalls;
}

bool Memories::hasEscaped(unsigned member) const {
  return any_of(make_first_range(escaped), [&](unsigned other) {
    return memories.findLeader(other) == memories.findLeader(member);
  });
}

bool Memories::hasFold(Value memref) const {
  return std::ranges::binary_search(folded, memoryOf(memref));
}

bool Memories::mayFold(Value memref) const {
  return !isSpreadOut(cast<MemRefType>(memref.getType())) && hasFold(memref);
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
    if (isMemRefValue(a)) {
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
  if (losesTrack(op, shared.closedCalls)) {
    hasUntraced |= llvm::any_of(op->getResults(), isMemRefValue);
    for (Value operand :
         llvm::make_filter_range(op->getOperands(), isMemRefValue))
      escaped.insert({valueNode(operand), op});
  }
  if (op->getNumRegions() > 0)
    return;
  for (Value result :
       llvm::make_filter_range(op->getResults(), isMemRefValue)) {
    unsigned index = valueNode(result);
    if (kind != OpKind::Free || beginsFold(result))
      folded.push_back(index);
    putInBank(index, op->getDiscardableAttr(attr::bank), shared);
    if (op->getName().getStringRef() == "memref.get_global")
      tie(index, namedNode(op->getAttr("name"), shared));
    if (kind != OpKind::Free)
      tie(index, outsideNode(shared));
    if (kind != OpKind::Load)
      for (Value source :
           llvm::make_filter_range(op->getOperands(), isMemRefValue))
        tie(index, valueNode(source));
  }
}

void Memories::tieUntraced(func::FuncOp function, const Shared &shared) {
  if (!hasUntraced)
    return;
  for (BlockArgument argument : function.getArguments())
    if (isMemRefValue(argument))
      escaped[valueNode(argument)] = nullptr;
  for (unsigned member : make_first_range(escaped))
    tie(member, outsideNode(shared));
}

void Memories::passTo(Memories &callee, ValueRange actuals,
                      ValueRange parameters, const Shared &shared) {
  callee.isCalled = true;
  passAliases(callee, actuals);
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
    if (!isMemRefValue(actual))
      continue;
    unsigned index = callee.valueNode(parameter);
    if (hasFold(actual))
      callee.folded.push_back(index);
    if (hasEscaped(valueNode(actual)))
      callee.escaped[index] = nullptr;
    carryOver(valueNode(actual), [&] { return index; });
    passed.emplace_back(valueNode(actual), index);
  }
  for (auto [name, index] : named)
    carryOver(index, [&] { return callee.namedNode(name, shared); });
  if (outside)
    carryOver(*outside, [&] { return callee.outsideNode(shared); });
}

/// Whether `op` is over before `later` first runs, even within loops.
static bool endsBefore(Operation *op, Operation *later) {
  Block &body = op->getParentOfType<func::FuncOp>().front();
  return body.findAncestorOpInBlock(*op)->isBeforeInBlock(
      body.findAncestorOpInBlock(*later));
}

SmallVector<unsigned> Memories::reachableAt(Operation *op) const {
  SmallVector<unsigned> found;
  for (auto [name, index] : named)
    if (isa<FlatSymbolRefAttr>(name))
      found.push_back(memories.findLeader(index));
  if (outside)
    found.push_back(memories.findLeader(*outside));
  for (auto [member, cause] : escaped)
    if (!cause || !endsBefore(op, cause))
      found.push_back(memories.findLeader(member));
  return found;
}

void Memories::visitBody(func::FuncOp function) {
  atEntry = std::make_shared<Memories>(*this);
  function.walk([&](Operation *op) { visit(op, *ofModule); });
  tieUntraced(function, *ofModule);
  // No more ties follow, so `hasFold` can search among the leaders.
  for (unsigned &member : folded)
    member = memories.findLeader(member);
  llvm::sort(folded);
}

Memories Memories::refreshed(func::FuncOp function) const {
  Memories fresh = *atEntry;
  fresh.visitBody(function);
  return fresh;
}

Memories::ByFunction Memories::analyze(ModuleOp module,
                                       const CallGraph &calls) {
  auto ofModule = std::make_shared<Shared>();
  Shared &shared = *ofModule;
  bool hasCalls = calls.waves.size() > 1;
  if (hasCalls)
    shared.closedCalls = findClosedCalls(calls);
  module.walk([&](Operation *op) {
    auto bank =
        dyn_cast_or_null<StringAttr>(op->getDiscardableAttr(attr::bank));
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
        if (isMemRefValue(argument)) {
          unsigned index = own.valueNode(argument);
          own.putInBank(
              index, function.getArgAttr(argument.getArgNumber(), attr::bank),
              shared);
          if (beginsFold(argument))
            own.folded.push_back(index);
        }
      own.ofModule = ofModule;
      own.visitBody(function);
      if (!hasCalls)
        continue;
      function.walk([&](func::CallOp call) {
        if (func::FuncOp callee = calls.calleeOf(call))
          own.passTo(all[callee], call.getOperands(), callee.getArguments(),
                     shared);
      });
    }
  return all;
}
