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
    bool negative = random.chance(0.25) && negativeFloats, losesInfo = false;
    APFloat value((negative ? -1 : 1) * (0.5 + 1.5 * random.fraction()));
    value.convert(real.getFloatSemantics(), APFloat::rmNearestTiesToEven,
                  &losesInfo);
    return value.bitcastToAPInt();
  }
  auto [low, high] = isArgument ? arguments : elements;
  return {bitWidthOf(type), uint64_t(random.between(low, high)),
          /*isSigned=*/false, /*implicitTrunc=*/true};
}

void Profile::fill(const View &view, Random &random) const {
  view.forEachAddress([&](int64_t address) {
    view.write(address, draw(view.element, false, random));
  });
}

static std::optional<APInt> parseScalar(StringRef text, Type type) {
  text = text.trim();
  if (auto real = dyn_cast<FloatType>(type)) {
    APFloat value(real.getFloatSemantics());
    if (errorToBool(value.convertFromString(text, APFloat::rmNearestTiesToEven)
                        .takeError()))
      return std::nullopt;
    return value.bitcastToAPInt();
  }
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
    values.push_back(*value);
  }
  return values;
}

FailureOr<SmallVector<int64_t>>
ArgumentMaker::chooseSizes(MemRefType type, size_t numGiven) const {
  SmallVector<int64_t> sizes;
  if (!options.shapes.contains(number)) {
    sizes.assign(type.getShape());
    std::ranges::replace(sizes, ShapedType::kDynamic,
                         numGiven > 1 && type.getRank() == 1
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

FailureOr<Datum> ArgumentMaker::make(StringAttr bank) const {
  // Each has a stream of its own, so that giving one leaves the others alone.
  Random random(Random(options.seed).next() + number);
  auto type = dyn_cast<MemRefType>(argument.getType());
  Type scalar = type ? type.getElementType() : argument.getType();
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
  std::optional<View> view = View::allocate(
      type, *sizes,
      bank ? "bank " + bank.str() : "arg" + std::to_string(number));
  if (!view)
    return error() << "the memref is too large to simulate";
  size_t count = 0;
  view->forEachAddress([&](int64_t address) {
    view->write(address, given->empty() ? profile.draw(scalar, false, random)
                                        : (*given)[count % given->size()]);
    ++count;
  });
  if (given->size() > 1 && given->size() != count)
    return error() << "it has " << count << " elements, but " << given->size()
                   << " were given";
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
    arguments.push_back(std::move(*datum));
  }
  return arguments;
}
