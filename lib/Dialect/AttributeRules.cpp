//===- AttributeRules.cpp - The type, place and role of each attribute ----===//

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "Dialect/Partition.h"
#include "Dialect/Reassociation.h"
#include "Model/Spelling.h"
#include "takt/Model/Problem.h"

#include "mlir/Interfaces/FunctionInterfaces.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

namespace {
template <typename Subject>
struct Check {
  StringRef expected;
  bool (*holds)(Subject);
};

enum class Role : uint8_t { Timing, Input, Output };

struct Rule {
  StringRef name;
  Role role;
  Check<Attribute> value;
  Check<Operation *> place;
};
} // namespace

template <int64_t Least, int64_t Most = limits::time>
static bool isWhole(Attribute value) {
  return isWholeNumber(value, Least, Most);
}

template <typename Kind>
static bool isArrayOf(Attribute value) {
  auto array = dyn_cast<ArrayAttr>(value);
  return array && llvm::all_of(array, llvm::IsaPred<Kind>);
}

bool NamesAttr::classof(Attribute attribute) {
  return mlir::isa<StringAttr>(attribute) ||
         (isArrayOf<StringAttr>(attribute) &&
          !mlir::cast<ArrayAttr>(attribute).empty());
}

NamesAttr::operator StringAttr() const {
  Attribute names = *this;
  auto array = dyn_cast_or_null<ArrayAttr>(names);
  return cast_or_null<StringAttr>(array ? array[0] : names);
}

static bool isUnitOfEachRegion(Attribute value) {
  auto table = dyn_cast<DictionaryAttr>(value);
  return table ? llvm::all_of(table,
                              [](NamedAttribute entry) {
                                return isa<StringAttr>(entry.getValue());
                              })
               : isa<StringAttr>(value);
}

static bool isLagList(Attribute value) {
  return isArrayOf<DictionaryAttr>(value) &&
         all_of(cast<ArrayAttr>(value).getAsRange<DictionaryAttr>(),
                [](DictionaryAttr lag) {
                  return lag.contains("to") &&
                         llvm::all_of(lag, [](NamedAttribute field) {
                           if (field.getName() == "to")
                             return isa<StringAttr>(field.getValue());
                           return llvm::is_contained({"min", "max"},
                                                     field.getName()) &&
                                  isWhole<-limits::time>(field.getValue());
                         });
                });
}

static bool hasStart(Operation *op) {
  return op->getParentOfType<FunctionOpInterface>() &&
         !op->hasTrait<OpTrait::IsTerminator>() && !isa<LagOp>(op);
}

static bool isAllocation(Operation *op) {
  return hasEffect<MemoryEffects::Allocate>(op) ||
         op->getName().getStringRef() == "memref.global";
}

static bool isAlpha(Attribute value) {
  std::optional<int64_t> thousandths = getPicoseconds(value);
  auto real = dyn_cast<FloatAttr>(value);
  return thousandths > 0 && thousandths <= 1000 &&
         (!real || std::abs(real.getValueAsDouble() * 1000 -
                            double(*thousandths)) < 1e-3);
}

static bool isDegeneracy(Attribute value) {
  auto name = dyn_cast<StringAttr>(value);
  return name && (name == toString(Objective::DegeneracySum) ||
                  name == toString(Objective::DegeneracyMax));
}

static constexpr int64_t largest = int64_t(1) << 61;
static constexpr Check<Attribute>
    text = {"a string", [](Attribute v) { return isa<StringAttr>(v); }},
    flag = {"true or false", [](Attribute v) { return isa<BoolAttr>(v); }},
    bare = {"without a value", [](Attribute v) { return isa<UnitAttr>(v); }},
    mark = {"true, false or without a value",
            [](Attribute v) { return isa<BoolAttr, UnitAttr>(v); }},
    contents = {"a string, or a dictionary of strings", isUnitOfEachRegion},
    table = {"a dictionary",
             [](Attribute v) { return isa<DictionaryAttr>(v); }},
    names = {"an array of strings", isArrayOf<StringAttr>},
    numbers = {"an array<i64>",
               [](Attribute v) { return isa<DenseI64ArrayAttr>(v); }},
    tables = {"an array of dictionaries", isArrayOf<DictionaryAttr>},
    lags = {"an array of {to, min, max}", isLagList},
    cycles = {"a whole number from 0 to 10^15", isWhole<0>},
    whole = {"a whole number from -10^15 to 10^15", isWhole<-limits::time>},
    period = {"a whole number from 1 to 10^15", isWhole<1>},
    counted = {"a whole number that is not negative", isWhole<0, largest>},
    interval = {"a whole number above 0", isWhole<1, largest>},
    share = {"from 0.001 to 1, in thousandths", isAlpha},
    degeneracy = {"\"degeneracy-sum\" or \"degeneracy-max\"", isDegeneracy};
static constexpr Check<Operation *>
    timed =
        {"an operation in a function that is neither a terminator nor a lag",
         hasStart},
    loop = {"a loop",
            [](Operation *op) { return isa<LoopLikeOpInterface>(op); }},
    holder = {"an operation with a body",
              [](Operation *op) { return op->getNumRegions() > 0; }},
    definition = {"a function with a body",
                  [](Operation *op) {
                    return op->getName().getStringRef() == "func.func" &&
                           !op->getRegion(0).empty();
                  }},
    reload = {"a 'takt.reconfigure'",
              [](Operation *op) { return isa<ReconfigureOp>(op); }},
    memoryAccess = {"a load or a store",
                    [](Operation *op) {
                      return classify(op) == OpKind::Load ||
                             classify(op) == OpKind::Store;
                    }},
    integer = {"an integer argument, or an operation with one integer result",
               [](Operation *op) {
                 return op->getNumResults() == 1 &&
                        op->getResult(0).getType().isIntOrIndex();
               }},
    top = {"a module", [](Operation *op) { return isa<ModuleOp>(op); }},
    allocation = {"a memref argument or an allocation", isAllocation};

static constexpr Rule rules[] = {
    {attr::id, Role::Timing, text, timed},
    {attr::release, Role::Timing, cycles, timed},
    {attr::deadline, Role::Timing, cycles, timed},
    {attr::due, Role::Timing, cycles, timed},
    {attr::weight, Role::Timing, cycles, timed},
    {attr::uses, Role::Timing, names, timed},
    {attr::bank, Role::Input, text, allocation},
    {attr::memory, Role::Input, text, allocation},
    {attr::partition, Role::Input, names, allocation},
    {attr::distance, Role::Input, period, memoryAccess},
    {attr::pipeline, Role::Input, flag, loop},
    {attr::maxII, Role::Input, period, loop},
    {attr::minII, Role::Input, period, loop},
    {attr::unroll, Role::Input, period, loop},
    {attr::tripCount, Role::Input, cycles, loop},
    {attr::typical, Role::Input, whole, integer},
    {attr::flatten, Role::Input, flag, loop},
    {attr::overlap, Role::Input, flag, loop},
    {attr::software, Role::Input, mark, timed},
    {attr::period, Role::Input, period, definition},
    {attr::objective, Role::Input, degeneracy, top},
    {attr::alpha, Role::Input, share, top},
    {attr::approximateMath, Role::Input, bare, top},
    {attr::reassociated, Role::Input, bare, top},
    {attr::lags, Role::Input, lags, timed},
    {attr::target, Role::Input, text, holder},
    {attr::start, Role::Output, counted, timed},
    {attr::instance, Role::Output, counted, timed},
    {attr::holds, Role::Output, table, timed},
    {attr::ports, Role::Output, numbers, memoryAccess},
    {attr::unit, Role::Output, text, timed},
    {attr::earliest, Role::Output, counted, timed},
    {attr::latest, Role::Output, counted, timed},
    {attr::length, Role::Output, counted, holder},
    {attr::bound, Role::Output, counted, holder},
    {attr::status, Role::Output, text, holder},
    {attr::cycles, Role::Output, counted, holder},
    {attr::lateWork, Role::Output, counted, holder},
    {attr::loaded, Role::Output, contents, holder},
    {attr::region, Role::Output, text, reload},
    {attr::replaces, Role::Output, text, reload},
    {attr::prefetch, Role::Output, bare, reload},
    {attr::awaits, Role::Output, names, timed},
    {attr::loads, Role::Output, tables, holder},
    {attr::windowLength, Role::Output, counted, holder},
    {attr::degeneracy, Role::Output, counted, definition},
    {attr::ii, Role::Output, interval, loop},
    {attr::iiBound, Role::Output, interval, loop},
    {attr::pitch, Role::Output, period, loop},
    {attr::gap, Role::Output, cycles, loop},
    {attr::beside, Role::Output, bare, loop},
    {attr::early, Role::Output, cycles, loop},
};

static const Rule *findRule(NamedAttribute attribute) {
  const Rule *rule =
      std::ranges::find(rules, attribute.getName().strref(), &Rule::name);
  return rule == std::end(rules) ? nullptr : rule;
}

static bool hasRole(NamedAttribute attribute, Role role) {
  const Rule *rule = findRule(attribute);
  return rule && rule->role == role;
}

bool takt::hasTimingConstraint(Operation *op) {
  return any_of(op->getDiscardableAttrs(), [](NamedAttribute attribute) {
    return hasRole(attribute, Role::Timing);
  });
}

void takt::eraseSchedule(Operation *root) {
  root->walk([](Operation *op) {
    if (isa<ReconfigureOp>(op))
      return op->erase();
    for (NamedAttribute attribute : op->getRawDictionaryAttrs())
      if (hasRole(attribute, Role::Output))
        op->removeDiscardableAttr(attribute.getName());
  });
}

/// `isInPlace` decides where the rule's own test does not apply.
static LogicalResult check(Operation *op, NamedAttribute attribute,
                           std::optional<bool> isInPlace) {
  const Rule *rule = findRule(attribute);
  if (!rule)
    return emitError(op->getLoc())
           << unknownName("attribute", attribute.getName(),
                          to_vector(llvm::map_range(rules, [](const Rule &one) {
                            return one.name;
                          })));
  if (!(isInPlace ? *isInPlace : rule->place.holds(op)))
    return emitError(op->getLoc())
           << "'" << rule->name << "' belongs on " << rule->place.expected;
  if (!rule->value.holds(attribute.getValue()))
    return emitError(op->getLoc())
           << "'" << rule->name << "' must be " << rule->value.expected
           << ", but is " << attribute.getValue();
  return success();
}

/// `type` is that of the memref, or null.
static LogicalResult checkPartition(Operation *op, NamedAttribute attribute,
                                    Type type) {
  if (attribute.getName() != attr::partition)
    return success();
  if (llvm::Error error =
          Partition::parse(attribute.getValue(), type).takeError())
    return emitError(op->getLoc())
           << "'takt.partition' " << toString(std::move(error));
  return success();
}

static Type allocatedType(Operation *op) {
  if (auto type = op->getAttrOfType<TypeAttr>("type"))
    return type.getValue();
  return op->getNumResults() == 1 ? op->getResult(0).getType() : Type();
}

LogicalResult TaktDialect::verifyOperationAttribute(Operation *op,
                                                    NamedAttribute attribute) {
  StringRef own = attribute.getName();
  for (auto [name, needed] :
       {std::pair(attr::weight, attr::due), std::pair(attr::lags, attr::id),
        std::pair(attr::gap, attr::pitch), std::pair(attr::pitch, attr::gap)})
    if (own == name && !op->hasAttr(needed))
      return emitError(op->getLoc())
             << "'" << name << "' needs a '" << needed << "'";
  if (own == attr::beside && op->hasAttr(attr::early))
    return emitError(op->getLoc())
           << "'takt.beside' and 'takt.early' exclude each other";
  if (failed(check(op, attribute, std::nullopt)))
    return failure();
  return own == attr::partition
             ? checkPartition(op, attribute, allocatedType(op))
             : success();
}

LogicalResult TaktDialect::verifyRegionArgAttribute(Operation *op, unsigned,
                                                    unsigned argument,
                                                    NamedAttribute attribute) {
  auto function = dyn_cast<FunctionOpInterface>(op);
  Type type = function ? function.getArgumentTypes()[argument] : Type();
  bool isInPlace =
      attribute.getName() == attr::typical
          ? type && type.isIntOrIndex()
          : llvm::is_contained({attr::bank, attr::memory, attr::partition},
                               attribute.getName().strref()) &&
                isa_and_nonnull<BaseMemRefType>(type);
  return success(succeeded(check(op, attribute, isInPlace)) &&
                 succeeded(checkPartition(op, attribute, type)));
}

LogicalResult
TaktDialect::verifyRegionResultAttribute(Operation *op, unsigned, unsigned,
                                         NamedAttribute attribute) {
  return check(op, attribute, false);
}
