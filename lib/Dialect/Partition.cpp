//===- Partition.cpp - How an array is split into parts -------------------===//

#include "Dialect/Partition.h"

#include "Model/Arithmetic.h"

#include "mlir/IR/BuiltinAttributes.h"

using namespace mlir;
using namespace takt;

static constexpr int64_t mostRegisters = 1 << 20;

/// A cut that leaves one slice is no cut.
static Cut makeCut(int64_t run, int64_t slices) {
  return slices > 1 ? Cut{run, slices} : Cut();
}

static Cut cutIntoRuns(int64_t run, int64_t size) {
  return makeCut(run, ceilDiv(size, run));
}

static llvm::Expected<Cut> parseCut(StringRef word, int64_t size) {
  auto [kind, number] = word.trim().split(' ');
  if (kind == "none" && number.empty())
    return Cut();
  int64_t factor = 0;
  bool hasFactor = !number.trim().getAsInteger(10, factor) && factor > 0 &&
                   factor <= mostRegisters;
  if (kind == "cyclic" && hasFactor)
    return makeCut(1, factor);
  if (kind == "block" ? !hasFactor : kind != "complete" || !number.empty())
    return llvm::createStringError(
        "takes \"none\", \"complete\", \"cyclic N\" or \"block N\" with N from "
        "1 to " +
        Twine(mostRegisters) + ", but not \"" + word + "\"");
  if (ShapedType::isDynamic(size))
    return llvm::createStringError("needs a static size for \"" + word + "\"");
  return cutIntoRuns(
      hasFactor ? std::max<int64_t>(1, ceilDiv(size, factor)) : 1, size);
}

static bool hasTooManyParts(const Partition &partition) {
  Wide parts = 1;
  for (Cut cut : partition.cuts)
    if (parts *= cut.slices; parts > mostRegisters)
      return true;
  return parts > Partition::mostPartsWithPorts && !partition.isAllRegisters();
}

/// Reads `d`, `d floordiv B`, or one of them `mod N`, into `partition`.
static bool addCut(AffineExpr expr, Partition &partition) {
  auto strip = [&](AffineExprKind kind) -> std::optional<int64_t> {
    if (expr.getKind() != kind)
      return std::nullopt;
    auto binary = cast<AffineBinaryOpExpr>(expr);
    auto number = dyn_cast<AffineConstantExpr>(binary.getRHS());
    if (!number || number.getValue() <= 0)
      return std::nullopt;
    expr = binary.getLHS();
    return number.getValue();
  };
  std::optional<int64_t> slices = strip(AffineExprKind::Mod);
  int64_t run = strip(AffineExprKind::FloorDiv).value_or(1);
  auto dimension = dyn_cast<AffineDimExpr>(expr);
  if (!dimension)
    return isa<AffineConstantExpr>(expr);
  int64_t size = partition.shape[dimension.getPosition()];
  Cut &cut = partition.cuts[dimension.getPosition()];
  if (cut != Cut() || (!slices && ShapedType::isDynamic(size)))
    return false;
  cut = slices ? makeCut(run, *slices) : cutIntoRuns(run, size);
  return true;
}

/// The last results of the map, one for each dimension, give the place within
/// a part. Those before them name the part.
static std::optional<Partition> readLayout(MemRefType type) {
  auto layout = dyn_cast<AffineMapAttr>(type.getLayout());
  if (!layout || layout.getValue().getNumResults() <= type.getRank())
    return std::nullopt;
  Partition partition;
  partition.shape.assign(type.getShape());
  partition.cuts.resize(type.getRank());
  for (AffineExpr expr :
       layout.getValue().getResults().drop_back(type.getRank()))
    if (!addCut(expr, partition))
      return std::nullopt;
  if (hasTooManyParts(partition) || partition.numParts() == 1)
    return std::nullopt;
  return partition;
}

llvm::Expected<Partition> Partition::parse(Attribute words, Type type) {
  auto memref = dyn_cast_or_null<MemRefType>(type);
  if (!memref)
    return llvm::createStringError("needs a memref with a rank");
  auto list = cast<ArrayAttr>(words);
  if (std::ssize(list) != memref.getRank())
    return llvm::createStringError(
        "needs one entry for each dimension, which is " +
        Twine(memref.getRank()) + ", but has " + Twine(list.size()));
  Partition partition;
  partition.shape.assign(memref.getShape());
  for (auto [word, size] :
       zip(list.getAsValueRange<StringAttr>(), memref.getShape())) {
    llvm::Expected<Cut> cut = parseCut(word, size);
    if (!cut)
      return cut.takeError();
    partition.cuts.push_back(*cut);
  }
  if (hasTooManyParts(partition))
    return llvm::createStringError("may make at most " +
                                   Twine(mostPartsWithPorts) + " parts, or " +
                                   Twine(mostRegisters) + " registers");
  if (std::optional<Partition> laidOut = readLayout(memref);
      laidOut && laidOut != partition)
    return llvm::createStringError("contradicts the parts of the layout");
  return partition;
}

std::optional<Partition> Partition::of(Attribute words, Type type) {
  auto memref = dyn_cast<MemRefType>(type);
  if (!words)
    return memref ? readLayout(memref) : std::nullopt;
  Partition partition = llvm::cantFail(parse(words, type));
  if (partition.numParts() == 1 && !partition.isAllRegisters())
    return std::nullopt;
  return partition;
}

int64_t Partition::numParts() const {
  int64_t parts = 1;
  for (Cut cut : cuts)
    parts *= cut.slices;
  return parts;
}

int64_t Partition::partOf(ArrayRef<int64_t> subscripts) const {
  int64_t part = 0;
  for (auto [cut, subscript] : zip_equal(cuts, subscripts))
    part = part * cut.slices + cut.sliceOf(subscript);
  return part;
}

int64_t Partition::elementsIn(int64_t part) const {
  Wide elements = 1;
  for (auto [cut, size] : reverse(zip_equal(cuts, shape))) {
    Wide round = Wide(cut.run) * cut.slices;
    Wide first = Wide(cut.run) * (part % cut.slices);
    part /= cut.slices;
    if (ShapedType::isStatic(size))
      elements *= size / round * cut.run +
                  std::clamp<Wide>(size % round - first, 0, cut.run);
    elements = std::min<Wide>(elements, never);
  }
  return int64_t(elements);
}

bool Partition::isRegister(int64_t part) const {
  return ShapedType::isStaticShape(shape) && elementsIn(part) <= 1;
}
