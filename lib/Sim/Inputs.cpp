//===- Inputs.cpp - Seeded inputs for a run -------------------------------===//

#include "Sim/Inputs.h"

#include "Evaluate/Evaluate.h"
#include "takt/Dialect/Takt.h"

#include "mlir/IR/TypeUtilities.h"
#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

ArrayRef<Profile> Profile::all() {
  // Integers often serve as bounds, subscripts or divisors. The first rows run
  // loops often enough to overlap iterations. Later ones have more room,
  // smaller numbers or no zeros; the last ones run hardly anything.
  static constexpr Profile profiles[] = {
      {16, {5, 9}, {0, 15}},  {16, {5, 8}, {1, 7}},  {100, {5, 8}, {1, 7}},
      {16, {3, 4}, {0, 3}},   {100, {3, 4}, {1, 3}}, {100, {4, 4}, {1, 2}},
      {2048, {3, 4}, {1, 3}}, {16, {2, 2}, {0, 1}},  {16, {1, 1}, {1, 1}},
      {16, {2, 2}, {0, 0}},   {16, {0, 0}, {0, 3}},  {16, {0, 0}, {1, 1}},
      {16, {0, 0}, {0, 0}}};
  return profiles;
}

APInt Profile::draw(Type type, bool isArgument, Random &random) const {
  if (auto real = dyn_cast<FloatType>(type)) {
    // Near 1 and mostly positive, so that long sums and products stay finite
    // and seldom cancel.
    constexpr double least = 0.5, greatest = 2, shareOfNegatives = 0.25;
    bool negative = random.chance(shareOfNegatives) && negativeFloats &&
                    APFloat::semanticsHasSignedRepr(real.getFloatSemantics());
    bool losesInfo = false;
    APFloat value((negative ? -1 : 1) *
                  (least + (greatest - least) * random.fraction()));
    value.convert(real.getFloatSemantics(), APFloat::rmNearestTiesToEven,
                  &losesInfo);
    return heldAs(numbers, type, value.bitcastToAPInt());
  }
  auto [low, high] = isArgument ? arguments : elements;
  return {bitWidthOf(type), uint64_t(random.between(low, high)),
          /*isSigned=*/false, /*implicitTrunc=*/true};
}

void Profile::fill(const View &view, Random &random) const {
  uint64_t number = 0;
  view.forEachScalar([&](const View &holder, int64_t address) {
    if (holder.buffer->isConstant)
      return;
    APInt bits = draw(holder.element, false, random);
    if (period > 0 && holder.element.isIntOrIndex())
      bits = number++ % period;
    holder.write(address, bits);
  });
}

bool Profile::populate(const View &view, const std::string &name,
                       int64_t bytes) const {
  auto type = dyn_cast<MemRefType>(view.element);
  if (!type)
    return true;
  SmallVector<int64_t> sizes(type.getShape());
  std::ranges::replace(sizes, ShapedType::kDynamic, dynamicSize);
  int64_t share = bytes / std::max<int64_t>(llvm::product_of(view.sizes), 1) -
                  int64_t(sizeof(View) + sizeof(Buffer));
  if (share < 0)
    return false;
  bool fits = true;
  size_t number = 0;
  view.forEachAddress([&](int64_t address) {
    if (!fits)
      return;
    std::string own = name + "[" + std::to_string(number++) + "]";
    std::optional<View> inner = View::allocate(type, sizes, own);
    fits = inner && std::ssize(inner->buffer->bytes) <= share &&
           populate(*inner, own, share);
    if (!fits)
      return;
    inner->place(type, {}, {});
    view.buffer->held[address] = Datum::of(std::move(*inner)).view;
  });
  return fits;
}

/// Nothing if `text` is no number, or lies beyond what the format holds.
static std::optional<APInt> parseFloat(StringRef text,
                                       const llvm::fltSemantics &format) {
  auto parse = [&](APFloat &value) {
    llvm::Expected<APFloat::opStatus> status =
        value.convertFromString(text, APFloat::rmNearestTiesToEven);
    return !errorToBool(status.takeError()) && !(*status & APFloat::opOverflow);
  };
  // APFloat must not be asked for a kind of value that its format lacks.
  APFloat wide(APFloat::IEEEquad());
  if (!parse(wide) || !takt::detail::hasValuesLike(format, wide))
    return std::nullopt;
  APFloat value = APFloat::getLargest(format);
  if (!parse(value))
    return std::nullopt;
  return value.bitcastToAPInt();
}

static std::optional<APInt> parseScalar(StringRef text, Type type) {
  text = text.trim();
  if (auto real = dyn_cast<FloatType>(type))
    return parseFloat(text, real.getFloatSemantics());
  unsigned bits = bitWidthOf(type);
  if (text == "true" || text == "false")
    return APInt(bits, text == "true");
  bool negative = text.consume_front("-");
  APInt value;
  if (text.getAsInteger(10, value) || value.getActiveBits() > bits)
    return std::nullopt;
  value = value.zextOrTrunc(bits);
  if (negative && value.ugt(APInt::getSignedMinValue(bits)))
    return std::nullopt;
  if (negative ? type.isUnsignedInteger() && !value.isZero()
               : type.isSignedInteger() && value.isNegative())
    return std::nullopt;
  return negative ? -value : value;
}

namespace {
struct ArgumentMaker {
  InFlightDiagnostic error() const {
    return emitError(argument.getLoc()) << "argument " << number << ": ";
  }
  FailureOr<SmallVector<APInt>> givenValues(Type type) const;
  FailureOr<SmallVector<int64_t>> chooseSizes(MemRefType type,
                                              size_t numGiven) const;
  LogicalResult assign(const View &view, ArrayRef<APInt> given) const;
  FailureOr<Datum> make(StringAttr bank) const;

  BlockArgument argument;
  const Profile &profile;
  const SimOptions &options;
  unsigned number = argument.getArgNumber();
};
} // namespace

FailureOr<SmallVector<APInt>> ArgumentMaker::givenValues(Type type) const {
  SmallVector<APInt> values;
  if (!options.values.contains(number))
    return values;
  for (StringRef text : llvm::split(options.values.at(number), ',')) {
    std::optional<APInt> value = parseScalar(text, type);
    if (!value)
      return error() << "'" << text << "' is no value of type " << type;
    values.push_back(heldAs(profile.numbers, type, *value));
  }
  return values;
}

FailureOr<SmallVector<int64_t>>
ArgumentMaker::chooseSizes(MemRefType type, size_t numGiven) const {
  SmallVector<int64_t> sizes;
  if (!options.shapes.contains(number)) {
    sizes.assign(type.getShape());
    std::ranges::replace(sizes, ShapedType::kDynamic,
                         numGiven > 1 && type.getRank() == 1 &&
                                 !isa<BaseMemRefType>(type.getElementType())
                             ? int64_t(numGiven)
                             : profile.dynamicSize);
    return sizes;
  }
  StringRef shape = options.shapes.at(number);
  bool valid = true;
  for (StringRef size : llvm::split(shape, 'x'))
    valid &= !size.getAsInteger(10, sizes.emplace_back()) && sizes.back() >= 0;
  if (!valid || failed(verifyCompatibleShape(type.getShape(), sizes)))
    return error() << "'" << shape << "' is no shape of " << type;
  return sizes;
}

/// A single value goes into every element.
LogicalResult ArgumentMaker::assign(const View &view,
                                    ArrayRef<APInt> given) const {
  size_t count = 0;
  view.forEachScalar([&](const View &, int64_t) { ++count; });
  if (given.size() > 1 && given.size() != count)
    return error() << "it has " << count << " elements, but " << given.size()
                   << " were given";
  if (!view.assign([&](size_t index) { return given[index % given.size()]; }))
    return error() << "its layout puts different values in one place";
  return success();
}

FailureOr<Datum> ArgumentMaker::make(StringAttr bank) const {
  // Each argument has its own generator, so that giving one leaves the values
  // of the others alone.
  Random random(Random(options.seed).next() + number);
  auto type = dyn_cast<MemRefType>(argument.getType());
  Type scalar = argument.getType();
  while (auto ranked = dyn_cast<MemRefType>(scalar))
    scalar = ranked.getElementType();
  if (bitWidthOf(scalar) == 0)
    return error() << "cannot simulate values of type " << argument.getType();
  FailureOr<SmallVector<APInt>> given = givenValues(scalar);
  if (failed(given))
    return failure();
  if (!type && (given->size() > 1 || options.shapes.contains(number)))
    return error() << "a scalar takes one value and no shape";
  if (!type)
    return Datum{given->empty() ? profile.draw(scalar, true, random)
                                : given->front()};

  FailureOr<SmallVector<int64_t>> sizes = chooseSizes(type, given->size());
  if (failed(sizes))
    return failure();
  std::string name = "arg" + std::to_string(number);
  std::optional<View> view =
      View::allocate(type, *sizes, bank ? "bank " + bank.str() : name);
  if (!view || !profile.populate(*view, name))
    return error() << "the memref is too large to simulate, or its layout "
                      "divides by a number that is not positive";
  if (given->empty())
    profile.fill(*view, random);
  else if (failed(assign(*view, *given)))
    return failure();
  return Datum::of(std::move(*view));
}

FailureOr<Data> sim::makeArguments(FunctionOpInterface function,
                                   const Profile &profile,
                                   const SimOptions &options) {
  for (const auto *given : {&options.values, &options.shapes})
    if (!given->empty() && given->rbegin()->first >= function.getNumArguments())
      return emitError(function.getLoc())
             << "'" << function.getName() << "' has no argument "
             << given->rbegin()->first;
  Data arguments;
  for (BlockArgument argument : function.getArguments()) {
    FailureOr<Datum> datum = ArgumentMaker{argument, profile, options}.make(
        function.getArgAttrOfType<StringAttr>(argument.getArgNumber(),
                                              attr::bank));
    if (failed(datum))
      return failure();
    if (datum->view)
      datum->view->place(
          cast<MemRefType>(argument.getType()),
          function.getArgAttr(argument.getArgNumber(), attr::memory),
          function.getArgAttr(argument.getArgNumber(), attr::partition));
    arguments.push_back(std::move(*datum));
  }
  return arguments;
}
