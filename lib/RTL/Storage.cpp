//===- Storage.cpp - Places arrays in memories ----------------------------===//

#include "Dialect/Attributes.h"
#include "Dialect/Nests.h"
#include "Dialect/ProgramSchedule.h"
#include "Evaluate/Constants.h"
#include "Evaluate/Evaluate.h"
#include "RTL/Plan.h"
#include "Target/Arrays.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

#include <set>

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

/// An address has at most `extentBits`, with room for a sign.
static constexpr int64_t mostWords = int64_t(1) << 30;
/// Each part is wired up by itself.
static constexpr int64_t mostParts = 4096;

SmallVector<int64_t> Array::partShape() const {
  SmallVector<int64_t> shape(type.getShape());
  for (auto [size, cut] : zip_equal(shape, partition->cuts))
    if (ShapedType::isStatic(size))
      size = ceilDiv(size, cut.run * cut.slices) * cut.run;
  return shape;
}

void Array::makeExternal() {
  for (Part part : parts)
    part.memory->isExternal = true;
}

std::pair<size_t, int64_t> Array::locate(int64_t place) const {
  if (!partition && !layout)
    return {0, parts.front().base + place * beats};
  SmallVector<int64_t> subscripts(type.getRank());
  for (size_t axis = subscripts.size(); axis-- > 0;) {
    subscripts[axis] = axis ? place % type.getDimSize(axis) : place;
    place /= axis ? type.getDimSize(axis) : 1;
  }
  if (layout)
    return {0, parts.front().base +
                   evaluateAffine(layout, type.getRank(), subscripts)->front() *
                       beats};
  size_t part = partition->partOf(subscripts);
  int64_t within = 0;
  for (auto [subscript, cut, size] :
       llvm::zip_equal(subscripts, partition->cuts, partShape()))
    within = (within ? within * size : 0) +
             subscript / (cut.run * cut.slices) * cut.run + subscript % cut.run;
  return {part, parts[part].memory->isRegister
                    ? 0
                    : parts[part].base + within * beats};
}

const Link &rtl::portOf(Memory &memory, int64_t number) {
  auto [entry, isNew] =
      memory.ports.try_emplace(memory.isRegister ? 0 : number);
  Field data = {"wdata", memory.wordBits};
  if (isNew && memory.isRegister)
    entry->second = {
        memory.name, {{"write", 1}, data}, {{"rdata", data.width}}};
  else if (isNew)
    entry->second = {
        formatted("{0}_p{1}", memory.name, number),
        {{"enable", 1}, {"write", 1}, {"address", memory.addressBits}, data},
        {{"rdata", data.width}}};
  return entry->second;
}

static Operation *globalOf(Plan &plan, Value origin) {
  auto get = origin.getDefiningOp<memref::GetGlobalOp>();
  return get ? plan.symbols.lookupNearestSymbolFrom(get, get.getNameAttr())
             : nullptr;
}

Array *Plan::arrayOf(Value origin) {
  Operation *global = globalOf(*this, origin);
  return arrays.lookup(global ? global : origin.getAsOpaquePointer());
}

/// Visits the subscripts of a static shape in row-major order.
static void forEachElement(MemRefType type,
                           function_ref<void(ArrayRef<int64_t>)> visit) {
  SmallVector<int64_t> subscripts(type.getRank());
  for (int64_t left = type.getNumElements(); left > 0; --left) {
    visit(subscripts);
    for (size_t axis = subscripts.size(); axis-- > 0;) {
      if (++subscripts[axis] < type.getDimSize(axis))
        break;
      subscripts[axis] = 0;
    }
  }
}

/// Where a layout without strides puts each element. Nothing if they cannot all
/// be tried.
static std::optional<std::set<SmallVector<int64_t>>> placesOf(MemRefType type) {
  constexpr int64_t mostTried = 1 << 20;
  AffineMap map = type.getLayout().getAffineMap();
  if (!type.hasStaticShape() || type.getNumElements() > mostTried ||
      map.getNumSymbols() > 0)
    return std::nullopt;
  std::set<SmallVector<int64_t>> places;
  bool isDefined = true;
  forEachElement(type, [&](ArrayRef<int64_t> subscripts) {
    auto place = evaluateAffine(map.getResults(), map.getNumDims(), subscripts);
    isDefined &= place.has_value();
    places.insert(place.value_or(SmallVector<int64_t>()));
  });
  return isDefined && !places.empty() ? std::optional(places) : std::nullopt;
}

/// Sets `layout` and `partSize`, unless the array can lie in row-major order.
/// False if it cannot be built.
static bool followLayout(Array &array) {
  std::optional<std::set<SmallVector<int64_t>>> places = placesOf(array.type);
  if (places && std::ssize(*places) == array.type.getNumElements())
    return true;
  if (!places || array.partition)
    return false;
  AffineMap map = array.type.getLayout().getAffineMap();
  array.layout = getAffineConstantExpr(0, map.getContext());
  Wide size = 1;
  for (auto [axis, result] : enumerate(map.getResults())) {
    auto coordinate = [axis](ArrayRef<int64_t> place) { return place[axis]; };
    auto [least, most] = std::ranges::minmax_element(*places, {}, coordinate);
    Wide extent = Wide(coordinate(*most)) - coordinate(*least) + 1;
    if (size *= extent; size > mostWords)
      return false;
    array.layout = array.layout * int64_t(extent) + result - coordinate(*least);
  }
  array.partSize = int64_t(size);
  return true;
}

/// Nothing if only the run knows.
static std::optional<Wide> elementsInPart(const Array &array) {
  if (array.layout || !array.type.hasStaticShape())
    return array.partSize;
  if (array.partition || !MemRefType(array.type).isStrided()) {
    Wide elements = 1;
    for (int64_t size :
         array.partition ? array.partShape() : to_vector(array.type.getShape()))
      elements = std::min<Wide>(elements * size, never);
    return elements;
  }
  auto [strides, offset] = array.type.getStridesAndOffset();
  if (ShapedType::isDynamic(offset) || ShapedType::isDynamicShape(strides))
    return std::nullopt;
  Wide last = offset;
  for (auto [size, stride] : zip_equal(array.type.getShape(), strides))
    last = std::min<Wide>(last + Wide(std::max<int64_t>(size - 1, 0)) *
                                     std::max<int64_t>(stride, 0),
                          never);
  return last + 1;
}

static bool reachesBelowZero(MemRefType type) {
  auto [strides, offset] = type.getStridesAndOffset();
  Wide first = offset;
  for (auto [size, stride] : zip_equal(type.getShape(), strides))
    if (ShapedType::isStatic(stride) && stride < 0)
      first += ShapedType::isDynamic(size) ? -never : Wide(size - 1) * stride;
  return ShapedType::isStatic(offset) && first < 0;
}

/// Empty if the array can be built.
static std::string whyRefused(const Array &array, bool isArgument) {
  MemRefType type = array.type;
  std::optional<Wide> elements = elementsInPart(array);
  if (array.bits == 0)
    return "a memref whose elements are no scalars";
  if (!elements && !isArgument)
    return "an allocation whose size only the run knows";
  if (elements.value_or(0) * array.beats * array.copies > mostWords)
    return formatted("a memory of more than {0} words", mostWords);
  if (type.isStrided() && reachesBelowZero(type))
    return "a layout that reaches below the start of its memory";
  if (!array.partition)
    return "";
  if (array.partition->numParts() > mostParts)
    return formatted("an array of more than {0} parts", mostParts);
  if (type.isStrided() && !type.getLayout().isIdentity())
    return "a partitioned array with strides of its own";
  if (type.getRank() > 1 &&
      ShapedType::isDynamicShape(type.getShape().drop_front()))
    return "a partitioned array whose inner sizes only the run knows";
  if (array.copies > 1 &&
      array.partition->isRegister(array.partition->numParts() - 1))
    return "an array of registers that a pipelined loop allocates";
  return "";
}

/// How many iterations of a pipeline can hold the allocation at once.
static int64_t copiesOf(Operation *allocation) {
  Operation *loop = allocation;
  while (loop && !isLoop(loop))
    loop = loop->getParentOp();
  std::optional<Time> interval =
      loop ? BodySchedule::of(loop).interval : std::nullopt;
  if (!interval)
    return 1;
  return std::clamp<Time>(
      ceilDiv(BodySchedule::of(loop).length.value_or(1), *interval), 1,
      mostStages);
}

namespace {
class StoragePlanner {
public:
  explicit StoragePlanner(Plan &plan) : plan(plan) {}
  void add(Value origin, const std::string &hint);
  void layOut();

private:
  void giveParts(Array &array, Value origin);

  Plan &plan;
  /// The memories that arrays share, by the name of the bank and the part.
  std::map<std::pair<std::string, int64_t>, Memory *> banks;
  llvm::StringMap<std::string> bankStems;
};
} // namespace

void StoragePlanner::giveParts(Array &array, Value origin) {
  MemoryOp kind = plan.target.memoryOf(origin);
  std::string stem = array.name;
  auto bank =
      dyn_cast_or_null<StringAttr>(plan.target.markOf(origin, attr::bank));
  if (bool isShared = kind && kind.getShared(); isShared || bank) {
    StringRef name = isShared ? kind.getName() : bank.getValue();
    std::string &known = bankStems[(isShared ? "kind " : "bank ") + name.str()];
    stem = known = known.empty() ? plan.signals.freshStem(name) : known;
  }
  int64_t numParts = array.partition ? array.partition->numParts() : 1;
  for (int64_t part = 0; part < numParts; ++part) {
    bool isRegister = array.partition && array.partition->isRegister(part);
    Memory *own = nullptr;
    Memory *&memory = isRegister ? own : banks[{stem, part}];
    if (!memory)
      memory = &plan.design.memories.emplace_back(
          isRegister     ? formatted("{0}_reg{1}", array.name, part)
          : numParts > 1 ? formatted("{0}_part{1}", stem, part)
                         : stem);
    memory->isRegister = isRegister;
    memory->readLatency = kind ? kind.getRead() : 1;
    memory->isExternal |= array.origin && isa<BlockArgument>(array.origin);
    raiseTo(memory->wordBits, isRegister ? array.bits : array.beatBits);
    array.parts.push_back({memory});
  }
}

void StoragePlanner::add(Value origin, const std::string &hint) {
  auto type = dyn_cast<MemRefType>(origin.getType());
  if (!type || plan.arrayOf(origin))
    return;
  Operation *global = globalOf(plan, origin), *maker = origin.getDefiningOp();
  Array array = {"", global ? Value() : origin, global, type,
                 partitionOf(origin, plan.target)};
  array.bits = array.beatBits = bitWidthOf(type.getElementType());
  if (MemoryOp kind = plan.target.memoryOf(origin);
      kind && kind.getWidth() && array.bits > 0) {
    array.bits = bitsOf(type.getElementType());
    array.beatBits = std::min<int64_t>(array.bits, *kind.getWidth());
    array.beats = ceilDiv(array.bits, array.beatBits);
  }
  array.copies = maker && !global ? copiesOf(maker) : 1;
  std::string why = type.isStrided() || followLayout(array)
                        ? whyRefused(array, !maker)
                        : "this layout without strides: it needs a static "
                          "shape of at most 2^20 elements, no symbols, and "
                          "with parts a place for each element";
  if (!why.empty())
    return plan.refuse(maker ? maker : plan.design.function.getOperation(),
                       why);
  if (std::optional<Wide> elements = elementsInPart(array))
    array.partSize = int64_t(*elements);
  array.name = plan.signals.freshStem(hint);
  array.number = std::exchange(plan.numCopies, plan.numCopies + array.copies);
  giveParts(array, origin);
  plan.arrays[global ? global : origin.getAsOpaquePointer()] =
      &plan.design.arrays.emplace_back(std::move(array));
}

/// Null for an array that is no global, or has no initial value.
static ElementsAttr initialValueOf(const Array &array) {
  auto global = cast_if_present<memref::GlobalOp>(array.global);
  return global ? dyn_cast_or_null<ElementsAttr>(global.getInitialValueAttr())
                : nullptr;
}

static void fill(const Array &array, ElementsAttr elements, Plan &plan) {
  llvm::Expected<ElementReader> read =
      readerOf(elements, plan.target.numbers());
  if (!read)
    return plan.refuse(array.global,
                       "this global: " + toString(read.takeError()));
  SmallVector<int64_t> strides;
  int64_t offset = 0, number = 0;
  bool isStrided = succeeded(array.type.getStridesAndOffset(strides, offset));
  forEachElement(array.type, [&](ArrayRef<int64_t> subscripts) {
    int64_t place = isStrided ? offset : number;
    for (auto [subscript, stride] : zip(subscripts, strides))
      place += isStrided ? subscript * stride : 0;
    auto [part, word] = array.locate(place);
    Memory &memory = *array.parts[part].memory;
    unsigned width = memory.isRegister ? array.bits : array.beatBits;
    APInt bits = (*read)(number++).zextOrTrunc(array.bits);
    for (; !bits.isZero(); bits.lshrInPlace(width))
      memory.initial[word++] = bits.trunc(width).zext(memory.wordBits);
  });
}

/// Arrays of known size come first, so that one other can follow them.
void StoragePlanner::layOut() {
  for (Array &array : plan.design.arrays)
    for (auto &[memory, base] : array.parts)
      if (array.partSize && !memory->isRegister) {
        base = *memory->words;
        *memory->words += *array.partSize * array.beats * array.copies;
      }
  for (Array &array : plan.design.arrays) {
    if (array.partSize)
      continue;
    if (llvm::any_of(array.parts,
                     [](Array::Part part) { return !part.memory->words; }))
      array.baseInput = Link{array.name, {}, {{"base", extentBits}}};
    for (auto &[memory, base] : array.parts) {
      base = array.baseInput ? 0 : *memory->words;
      memory->words.reset();
    }
  }
  for (Memory &memory : plan.design.memories)
    memory.addressBits = memory.words
                             ? bitsFor(std::max<int64_t>(*memory.words - 1, 0))
                             : extentBits;
  for (Array &array : plan.design.arrays)
    // Like an argument, a global without a value is an input.
    if (array.global && !initialValueOf(array))
      array.makeExternal();
}

void rtl::planStorage(Plan &plan) {
  StoragePlanner planner(plan);
  for (BlockArgument argument : plan.design.function.getArguments())
    planner.add(argument, formatted("arg{0}", argument.getArgNumber()));
  plan.walk([&](Operation *op) {
    if (auto get = dyn_cast<memref::GetGlobalOp>(op))
      planner.add(get, get.getName().str());
    else if (isa<memref::AllocOp, memref::AllocaOp>(op))
      planner.add(op->getResult(0), hintFor(op));
  });
  planner.layOut();
}

void rtl::fillGlobals(Plan &plan) {
  for (const Array &array : plan.design.arrays)
    if (ElementsAttr elements = initialValueOf(array))
      fill(array, elements, plan);
}
