//===- Fit.cpp - Whether a design fits its device and its clock -----------===//

#include "RTL/Fit.h"

#include "Dialect/Capacity.h"
#include "Evaluate/Evaluate.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;
using netlist::Resources;

TargetOp rtl::targetAround(Operation *function) {
  for (Operation *op = function; op->getBlock(); op = op->getParentOp())
    for (TargetOp target : op->getBlock()->getOps<TargetOp>())
      return target;
  return nullptr;
}

static std::string nameLargest(const Consumers &consumers,
                               int64_t Resources::*field) {
  constexpr size_t mostNamed = 3;
  std::vector<std::pair<int64_t, StringRef>> shares;
  for (const auto &[name, takes] : consumers)
    if (takes.*field > 0)
      shares.emplace_back(-(takes.*field), name);
  llvm::sort(shares);
  SmallVector<std::string> words;
  for (auto [share, name] : ArrayRef(shares).take_front(mostNamed))
    words.push_back(formatted("{0:N} for {1}", -share, name));
  return llvm::join(words, ", ");
}

static void checkConsumers(const Consumers &consumers, const Plan &plan) {
  Capacity capacity = Capacity::of(targetAround(plan.design.function));
  Resources total = totalOf(consumers);
  for (auto [noun, field, limit] :
       {std::tuple("LUTs", &Resources::luts, capacity.luts),
        {"flip-flops", &Resources::flipFlops, capacity.flipFlops},
        {"DSP blocks", &Resources::dsps, capacity.dsps},
        {"block RAMs", &Resources::blockRams, capacity.blockRams}})
    if (limit && total.*field > *limit)
      plan.design.excesses.push_back(formatted(
          "@{0} will not fit: '{1}' has {2:N} {3}, and the estimate is {4:N}: "
          "{5}",
          printable(plan.design.function.getName()),
          printable(plan.target.name()), *limit, noun, total.*field,
          nameLargest(consumers, field)));
}

/// The device must hold the memories of the arguments too. One that all arrays
/// share lies beside it, and so does one whose size only the run knows.
static void addRamsOutside(Consumers &consumers, const Plan &plan,
                           bool isBuilt) {
  for (const Memory &memory : plan.design.memories) {
    if (memory.isRegister || !memory.words || (isBuilt && !memory.isExternal))
      continue;
    const Array &array = *plan.firstArrays.at(&memory);
    MemoryOp kind = array.origin
                        ? plan.target.memoryOf(array.origin)
                        : plan.target.memoryNamed(
                              array.global->getDiscardableAttr(attr::memory));
    bool isUsed = isBuilt ? !memory.ports.empty()
                          : !array.origin || !array.origin.use_empty();
    if (!isUsed || (kind && kind.getShared()))
      continue;
    // Before it is built, its ports are taken to be the cheapest.
    netlist::RamShape shape = {*memory.words, memory.wordBits, 0, 0,
                               std::clamp<int64_t>(memory.ports.size(), 1, 2)};
    if (array.global && cast<memref::GlobalOp>(array.global).getConstant())
      std::swap(shape.reading, shape.both);
    consumers[describe(plan.placeOfMemory(memory))] +=
        {.blockRams = netlist::areaOfRam(shape, plan.blockRamBits).blockRams};
  }
}

void rtl::checkEstimate(const Plan &plan) {
  Design &design = plan.design;
  Consumers consumers = design.estimate.consumers;
  addRamsOutside(consumers, plan, /*isBuilt=*/true);
  checkConsumers(consumers, plan);
  // The delays are an ECP5's, and say little about a target with other ones.
  std::optional<int64_t> period = plan.target.clockPeriod();
  if (period && design.estimate.worstPath.delay > *period &&
      targetAround(design.function)->hasAttr("mux_delay"))
    design.lateness = formatted(
        "@{0} may miss its clock period of {1:F1} ns: the worst path is "
        "estimated at {2}",
        printable(design.function.getName()), double(*period) / 1000,
        design.estimate.describeWorstPath());
}

static int64_t dspsOf(Operation *op, const Target &target) {
  if (!llvm::is_contained({"arith.muli", "arith.mulf"}, meaningName(op)))
    return 0;
  Type type = op->getResult(0).getType();
  unsigned bits = bitWidthOf(type);
  if (!isa<FloatType>(type))
    return netlist::areaOfProduct(bits, bits, bits).dsps;
  if (type.isF32() && target.isLogarithmic())
    return 0;
  bits = cast<FloatType>(type).getFPMantissaWidth();
  return netlist::areaOfProduct(bits, bits, 2 * bits).dsps;
}

void rtl::checkPlan(const Plan &plan) {
  Consumers consumers;
  addRamsOutside(consumers, plan, /*isBuilt=*/false);
  for (const Unit &unit : plan.design.units) {
    if (unit.role != Unit::Role::Module || !unit.module.empty() ||
        !plan.target.regionsOf(unit.name).empty())
      continue;
    int64_t each = 0;
    for (Operation *op : unit.kinds)
      each = std::max(each, dspsOf(op, plan.target));
    consumers[describe(placeOfUnit(unit))].dsps =
        each * std::ssize(unit.instances);
  }
  checkConsumers(consumers, plan);
}
