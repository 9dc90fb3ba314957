//===- Circuit.cpp - The module of one function ---------------------------===//

#include "RTL/Circuit.h"

#include "Evaluate/Evaluate.h"

#include <unordered_map>

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

using Piece = ValuePort::Piece;

std::string PieceShape::suffix() const {
  if (piece == Piece::Size || piece == Piece::Stride)
    return formatted(piece == Piece::Size ? "_size{0}" : "_stride{0}", axis);
  if (piece == Piece::Scalar)
    return "";
  return piece == Piece::Array ? "_array" : "_offset";
}

SmallVector<PieceShape> rtl::shapeOfType(Type memref) {
  auto type = cast<MemRefType>(memref);
  // `Array::layout` stands in for a layout without strides.
  if (!type.isStrided())
    type = MemRefType::get(type.getShape(), type.getElementType());
  auto [strides, offset] = type.getStridesAndOffset();
  SmallVector<PieceShape> shapes;
  auto add = [&](Piece piece, unsigned axis, int64_t known) {
    Span range = Span::ofBits(extentBits, true);
    range.low = piece == Piece::Size ? 0 : range.low;
    shapes.push_back(
        {piece, axis,
         ShapedType::isStatic(known) ? std::optional(known) : std::nullopt,
         range, extentBits});
  };
  add(Piece::Offset, 0, offset);
  for (auto [axis, size] : enumerate(type.getShape()))
    add(Piece::Size, axis, size);
  for (auto [axis, stride] : enumerate(strides))
    add(Piece::Stride, axis, stride);
  return shapes;
}

Circuit::Circuit(Plan &plan, FunctionOpInterface function,
                 const std::string &name, std::vector<ArraySet> arguments)
    : plan(plan), function(function),
      module(name,
             formatted("@{0}, {1}, on {2}.", printable(function.getName()),
                       describe(function), printable(plan.target.name()))),
      controller(module), go(temporary("go", 1)),
      prefetching(plan.regions.size(), no), arguments(std::move(arguments)) {
  if (plan.design.canStall)
    module.clockEnable = module.signal("advance", 1);
}

Net Circuit::variable(const Twine &hint, unsigned width, Purpose purpose,
                      bool isReset) {
  Net reg = module.reg(hint + "_q", width, purpose,
                       isReset ? std::optional(APInt(width, 0)) : std::nullopt);
  Net made = controller.variable(hint, reg);
  module.update(reg, yes, made);
  return made;
}

/// What a value of a loop or a branch may be handed from.
static SmallVector<Value> sourcesInControl(Operation *holder, Value value) {
  auto argument = dyn_cast<BlockArgument>(value);
  auto terminator = [&](unsigned region) {
    return holder->getRegion(region).front().back().getOperands();
  };
  // Counted from the end, the values line up on all sides.
  size_t last =
      argument
          ? argument.getOwner()->getNumArguments() - argument.getArgNumber()
          : holder->getNumResults() - cast<OpResult>(value).getResultNumber();
  auto among = [&](ValueRange values) { return values[values.size() - last]; };
  if (classify(holder) == OpKind::For)
    return {among(holder->getOperands()), among(terminator(0))};
  if (classify(holder) == OpKind::While) {
    if (argument && argument.getParentRegion()->getRegionNumber() == 0)
      return {among(holder->getOperands()), among(terminator(1))};
    return {among(terminator(0))};
  }
  SmallVector<Value> sources;
  for (unsigned region = 0; region < holder->getNumRegions(); ++region)
    sources.push_back(among(terminator(region)));
  return sources;
}

using KnownOrigins = DenseMap<Value, SetVector<Value>>;

/// The allocations, globals and arguments of its function behind a memref.
/// `known` saves going through a callee again for each path of calls to it.
static SetVector<Value> originsOf(Value memref, Plan &plan,
                                  KnownOrigins &known) {
  if (auto found = known.find(memref); found != known.end())
    return found->second;
  SetVector<Value> seen, origins;
  seen.insert(memref);
  for (size_t next = 0; next < seen.size(); ++next) {
    Value value = seen[next];
    Operation *maker = value.getDefiningOp();
    Operation *holder = makerOf(value);
    if (isa<FunctionOpInterface>(holder) || plan.arrayOf(value)) {
      origins.insert(value);
    } else if (holder->getNumRegions() > 0) {
      seen.insert_range(sourcesInControl(holder, value));
    } else if (FunctionOpInterface callee = plan.calleeOf(maker)) {
      Value returned = callee.front().back().getOperand(
          cast<OpResult>(value).getResultNumber());
      for (Value origin : originsOf(returned, plan, known))
        if (auto argument = dyn_cast<BlockArgument>(origin))
          seen.insert(maker->getOperand(argument.getArgNumber()));
        else
          origins.insert(origin);
    } else if (classify(maker) == OpKind::Free) {
      for (Value operand : maker->getOperands())
        if (isa<BaseMemRefType>(operand.getType()))
          seen.insert(operand);
    }
  }
  return known[memref] = origins;
}

ArraySet Circuit::ownArraysOf(Value memref) {
  ArraySet arrays;
  KnownOrigins known;
  for (Value origin : originsOf(memref, plan, known))
    if (!isa<BlockArgument>(origin))
      arrays.push_back(plan.arrayOf(origin));
  return arrays;
}

const ArraySet &Circuit::arraysOf(Value memref) {
  auto [entry, isNew] = knownArrays.try_emplace(memref.getAsOpaquePointer());
  ArraySet &arrays = entry->second;
  if (!isNew || !isa<MemRefType>(memref.getType()))
    return arrays;
  KnownOrigins known;
  for (Value origin : originsOf(memref, plan, known))
    if (auto argument = dyn_cast<BlockArgument>(origin))
      append_range(arrays, arguments[argument.getArgNumber()]);
    else
      arrays.push_back(plan.arrayOf(origin));
  std::ranges::sort(arrays, {}, &Array::number);
  arrays.erase(llvm::unique(arrays), arrays.end());
  return arrays;
}

Holder Circuit::hold(Value value, MakeCell makeCell) {
  SmallVector<PieceShape> shapes;
  if (unsigned width = bitWidthOf(value.getType())) {
    shapes.push_back({Piece::Scalar, 0, {}, Span::ofBits(width, true), width});
  } else if (isa<MemRefType>(value.getType())) {
    const ArraySet &arrays = arraysOf(value);
    Span numbers;
    if (!arrays.empty())
      numbers = {arrays.front()->number,
                 arrays.back()->number + arrays.back()->copies - 1};
    shapes.push_back({Piece::Array, 0, {}, numbers, bitsFor(plan.numCopies)});
    if (numbers.low == numbers.high)
      shapes.back().constant = int64_t(numbers.low);
    append_range(shapes, shapeOfType(value.getType()));
  } else {
    plan.refuse(makerOf(value),
                formatted("values of type {0}", value.getType()));
    shapes.push_back({Piece::Scalar, 0, 0, {}, 1});
  }
  Holder holder;
  for (const PieceShape &shape : shapes) {
    Net cell = shape.constant ? Net() : makeCell(shape);
    holder.cells.push_back(cell);
    holder.pieces.push_back(shape.constant ? Expr(*shape.constant)
                                           : Signal{cell, shape.range});
  }
  return holder;
}

Holders Circuit::holdInVariables(ValueRange values, const std::string &hint) {
  Holders holders;
  for (Value value : values)
    holders.push_back(hold(value, [&](const PieceShape &shape) {
      return variable(
          formatted("{0}{1}{2}", hint, holders.size(), shape.suffix()),
          shape.width, Purpose::Values);
    }));
  readFrom(values, holders);
  return holders;
}

void Circuit::readFrom(ValueRange values, const Holders &holders) {
  for (auto [value, holder] : llvm::zip_equal(values, holders))
    readers[value] = [pieces = holder.pieces](Site &) { return pieces; };
}

void Circuit::assign(Procedure &code, const Holders &holders,
                     ArrayRef<Pieces> values) {
  SmallVector<std::pair<Net, Net>> assignments;
  for (auto [holder, pieces] : llvm::zip_equal(holders, values))
    for (auto [cell, piece] : zip_equal(holder.cells, pieces))
      if (!cell.isEmpty())
        assignments.emplace_back(cell, code.evaluate(piece.bits(cell.width())));
  for (const auto &[cell, value] : assignments)
    code.assign(cell, value);
}

void Circuit::assign(Procedure &code, const Holders &holders,
                     ValueRange values) {
  Site site(*this, code);
  assign(code, holders, llvm::map_to_vector(values, [&](Value value) {
           return site.read(value);
         }));
}

void Circuit::request(const Link &link, const Net &condition,
                      const Fields &fields, const std::string &comment) {
  std::vector<Request> &requests = links[&link];
  if (condition == no)
    return;
  Request &request = requests.emplace_back(
      Request{module.wire(link.name + "_taken", condition, comment), {}});
  for (const Field &field : llvm::drop_begin(link.requests)) {
    auto given = std::ranges::find(fields, field.name,
                                   [](const auto &one) { return one.first; });
    request.values.push_back(
        given == fields.end() ? Net() : given->second.bits(field.width));
  }
}

Expr Circuit::response(const Link &link, StringRef field) {
  links.try_emplace(&link);
  Net wire = wireOf(link, field, module);
  return Signal{wire, Span::ofBits(wire.width(), false)};
}

/// A link takes one request at a time, so no input needs priority over another.
/// Without a request the field is zero, which keeps unknown bits away from it.
static Net multiplex(ArrayRef<Circuit::Request> requests, size_t field,
                     unsigned width) {
  std::vector<std::pair<Net, SmallVector<Net>>> inputs;
  std::unordered_map<Net, size_t, decltype([](const Net &net) {
                       return size_t(hash_value(net));
                     })>
      places;
  for (const auto &[condition, values] : requests)
    if (const Net &value = values[field]; !value.isEmpty()) {
      auto [place, isNew] = places.try_emplace(value, inputs.size());
      if (isNew)
        inputs.push_back({value, {}});
      inputs[place->second].second.push_back(condition);
    }
  SmallVector<Net> terms = {zeros(width)};
  for (const auto &[value, conditions] : inputs)
    terms.push_back(
        mux(reduce(netlist::Op::Or, conditions), value, zeros(width)));
  return reduce(netlist::Op::Or, terms);
}

RegisterBits Circuit::finish(const Net &quiet) {
  controller.finish();
  for (auto &[link, requests] : links) {
    if (link->requests.empty())
      continue;
    SmallVector<Net> conditions = {no};
    for (const Request &request : requests)
      conditions.push_back(request.condition);
    module.drive(wireOf(*link, link->requests.front().name, module),
                 reduce(netlist::Op::Or, conditions) & ~quiet);
    for (auto [number, field] : enumerate(llvm::drop_begin(link->requests)))
      module.drive(wireOf(*link, field.name, module),
                   multiplex(requests, number, field.width));
  }
  RegisterBits bits = plan.finish(module);
  bits += instanceBits;
  return bits;
}
