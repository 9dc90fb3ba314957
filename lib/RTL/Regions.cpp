//===- Regions.cpp - Reconfigurable regions and their loads ---------------===//

#include "RTL/Regions.h"

#include "Dialect/ProgramSchedule.h"
#include "RTL/Functions.h"
#include "RTL/Steps.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

void rtl::planRegions(Plan &plan) {
  const Target &target = plan.target;
  plan.regionUnits.resize(target.numRegions());
  std::vector<Time> longest(target.numRegions(), 1);
  for (auto [units, first] :
       llvm::zip_equal(plan.regionUnits, target.loadedAt(plan.design.function)))
    if (!first.empty())
      units.insert(first);
  plan.walk([&](Operation *op) {
    std::optional<unsigned> region = target.regionOf(op);
    if (auto load = dyn_cast<ReconfigureOp>(op)) {
      plan.regionUnits[*region].insert(load.getUnit());
      raiseTo(longest[*region], target.timingOf(op).latency);
      (isPrefetch(op) ? plan.hasPrefetches : plan.design.canStall) = true;
    } else if (region) {
      plan.regionUnits[*region].insert(cast<IssueOp>(op).getUnit());
    }
  });
  for (auto [region, units] : llvm::enumerate(plan.regionUnits)) {
    Link &link = plan.regions.emplace_back(
        Link{plan.signals.freshStem(target.regionName(region)),
             {{"request", 1},
              {"unit", bitsFor(units.size())},
              {"cycles", bitsFor(longest[region])}},
             {{"ready", 1}}});
    if (plan.hasPrefetches)
      link.requests.insert(link.requests.end(),
                           {{"prefetch", 1}, {"behind", target.numRegions()}});
  }
}

int64_t rtl::codeOf(const Plan &plan, unsigned region, StringRef unit) {
  const SetVector<StringRef> &units = plan.regionUnits[region];
  return unit.empty() ? 0 : find(units, unit) - units.begin() + 1;
}

bool rtl::shareLoader(const Plan &plan, unsigned region, unsigned other) {
  return other != region && !plan.regionUnits[other].empty() &&
         llvm::any_of(plan.target.loaders(region), [&](StringRef resource) {
           return is_contained(plan.target.loaders(other), resource);
         });
}

/// One bit for each region.
static std::string maskOf(ArrayRef<std::string> bits) {
  return "{" + llvm::join(reverse(bits), ", ") + "}";
}

std::string rtl::buildLoadRequest(Operation *reconfigure, Circuit &circuit) {
  const Plan &plan = circuit.plan;
  Module &module = circuit.module;
  StringRef unit = cast<ReconfigureOp>(reconfigure).getUnit();
  unsigned region = *plan.target.regionOf(reconfigure),
           numRegions = plan.regions.size();
  std::string request = module.temporary("load_" + unit.str(), 1);
  Circuit::Fields fields = {
      {"unit", codeOf(plan, region, unit)},
      {"cycles", plan.target.timingOf(reconfigure).latency}};
  // Modules are built in the order of the program, in which prefetches queue.
  if (isPrefetch(reconfigure)) {
    fields.emplace_back("prefetch", 1);
    fields.emplace_back("behind",
                        Expr::of(module.sharedWire("behind", numRegions,
                                                   maskOf(circuit.prefetching)),
                                 numRegions));
    circuit.prefetching[region] = module.wire(
        "prefetching", 1, either(circuit.prefetching[region], request));
  }
  circuit.request(plan.regions[region], request, fields,
                  "Load " + printable(unit));
  return request;
}

namespace {
class RegionBuilder {
public:
  RegionBuilder(Circuit &top, unsigned region)
      : plan(top.plan), top(top.module), region(region),
        link(plan.regions[region]), unitBits(link.requests[1].width),
        cycleBits(link.requests[2].width) {}

  /// Returns whether the design must wait for an ordinary load.
  std::string build();

private:
  /// The instances of units that lie in the region.
  SmallVector<std::pair<const Unit *, const Link *>> contents() const;
  std::string addWrapper() const;
  void addLoadTimer(Module &wrapper, const std::string &loaded) const;
  std::string heading() const;
  std::string interface() const;
  void addQueue(Module::Connections &toWrapper);

  Plan &plan;
  Module &top;
  unsigned region;
  const Link &link;
  unsigned unitBits, cycleBits;
};
} // namespace

SmallVector<std::pair<const Unit *, const Link *>>
RegionBuilder::contents() const {
  SmallVector<std::pair<const Unit *, const Link *>> instances;
  for (const Unit &unit : plan.design.units)
    for (auto [number, place] : enumerate(plan.target.regionsOf(unit.name)))
      if (unit.role == Unit::Role::Module && place == region &&
          unit.instances.contains(number))
        instances.emplace_back(&unit, &unit.instances.at(number));
  return instances;
}

std::string RegionBuilder::heading() const {
  std::string text = formatted(
      "The region '{0}'. A pulse on `request` begins to load `unit`, "
      "and `ready` is\n"
      "low from the next cycle until that is there. The schedule allows "
      "`cycles`.\n"
      "This is a model for simulation: a unit that is not loaded gives "
      "garbage.\n"
      "Put your own partial reconfiguration in its place.",
      printable(plan.target.regionName(region)));
  if (!llvm::all_of(reloadsOf(plan, region), std::mem_fn(&Reload::fitsPort)))
    text += "\n`cycles` is 0 for a load after `done` that is too long for it.";
  for (StringRef unit : plan.regionUnits[region])
    text += formatted("\n  unit {0}: {1}", codeOf(plan, region, unit),
                      printable(unit));
  return text;
}

/// The codes of the units, the one after a reset, and the ports.
std::string RegionBuilder::interface() const {
  std::string text =
      formatted("units {0}\nfirst {1}\ncycles {2}\n",
                llvm::join(plan.regionUnits[region], "\n"),
                plan.target.loadedAt(plan.design.function)[region], cycleBits);
  for (auto [unit, instance] : contents()) {
    text += formatted("module {0} latency {1}\n",
                      plan.unitModules.at(unit).name, unit->latency);
    for (const auto &[name, width] :
         llvm::concat<const Field>(instance->requests, instance->responses))
      text += formatted("{0} {1}\n", instance->signal(name), width);
  }
  return text;
}

/// Drives `ready`. `loaded` is the unit that a load replaces.
void RegionBuilder::addLoadTimer(Module &wrapper,
                                 const std::string &loaded) const {
  SmallVector<Reload> reloads = reloadsOf(plan, region);
  llvm::erase_if(reloads, std::mem_fn(&Reload::fitsPort));
  unsigned width = cycleBits;
  for (const Reload &reload : reloads)
    raiseTo(width, bitsFor(reload.cycles));
  std::string left =
      wrapper.reg("cycles_left", width, &RegisterBits::control, 0);
  wrapper.output("ready", 1, left + " == " + literal(0, width));
  wrapper.update(left, "!ready", left + " - " + literal(1, width));
  wrapper.update(
      left, "request",
      formatted("{0} - {1}",
                reloads.empty() ? "cycles" : formatted("{0}'(cycles)", width),
                literal(1, width)));
  for (const Reload &reload : reloads)
    wrapper.update(left,
                   formatted("request && cycles == '0 && {0} == {1}", loaded,
                             literal(reload.replaced, unitBits)),
                   literal(reload.cycles - 1, width));
}

std::string RegionBuilder::addWrapper() const {
  Module module(plan.modules.fresh(top.name + "_" + link.name), heading(),
                plan.signals);
  module.input("enable", 1);
  for (const auto &[name, width] : ArrayRef(link.requests).take_front(3))
    module.input(name, width);
  Module::Use use = &RegisterBits::control;
  std::string loaded = module.reg(
      "loaded", unitBits, use,
      codeOf(plan, region, plan.target.loadedAt(plan.design.function)[region]));
  module.update(loaded, "request", "unit");
  addLoadTimer(module, loaded);
  // A result is good if its unit has been there since it took the operands.
  unsigned steadyBits = bitsFor(mostStages);
  std::string steady = module.reg("steady_for", steadyBits, use, 0);
  module.update(steady,
                formatted("enable && ready && {0} != {1}", steady,
                          literal(mostStages, steadyBits)),
                steady + " + " + literal(1, steadyBits));
  module.update(steady, "request", literal(0, steadyBits));
  for (auto [unit, instance] : contents()) {
    std::string isGood =
        formatted("{0} == {1} && ", loaded,
                  literal(codeOf(plan, region, unit->name), unitBits)) +
        (unit->latency ? steady + " >= " + literal(unit->latency, steadyBits)
                       : "ready");
    for (const auto &[name, width] : instance->requests)
      module.input(instance->signal(name), width);
    for (const auto &[name, width] : instance->responses) {
      std::string signal = instance->signal(name);
      module.net(signal + "_computed", width);
      module.output(
          signal, width,
          formatted("{0} ? {1}_computed : ~{1}_computed", isGood, signal));
    }
    plan.unitModules.at(unit).instantiate(*instance, "enable", module,
                                          "_computed");
  }
  plan.addFile(module, interface());
  return module.name;
}

/// A prefetch waits for the earlier ones that hold one of the same resources.
void RegionBuilder::addQueue(Module::Connections &toWrapper) {
  auto reg = [&](StringRef hint, unsigned width,
                 std::optional<int64_t> reset = {}) {
    std::string name = top.reg(hint.str() + "_" + link.name, width,
                               &RegisterBits::control, reset);
    top.runFreely(name);
    return name;
  };
  unsigned numRegions = plan.regions.size();
  SmallVector<std::string> busy, conflicting;
  for (auto [other, otherLink] : llvm::enumerate(plan.regions)) {
    bool conflicts = shareLoader(plan, region, other);
    busy.push_back(conflicts ? otherLink.signal("busy") : no);
    conflicting.push_back(conflicts ? yes : no);
  }
  std::string request = link.signal("request"), queued = reg("queued", 1, 0),
              isPrefetch = reg("is_prefetch", 1, 0),
              behind = reg("behind", numRegions);
  top.net(link.signal("ready"), 1,
          both(link.signal("loaded"), rtl::negate(queued)));
  top.net(link.signal("busy"), 1,
          both(isPrefetch, rtl::negate(link.signal("ready"))));
  top.net(link.signal("is_ordinary"), 1, rtl::negate(isPrefetch));
  std::string blockers =
      top.wire("blockers_" + link.name, numRegions,
               formatted("!{0} ? {1} & {2} : {3} ? ({4} | {2}) & {5} : '0",
                         request, behind, maskOf(busy), link.signal("prefetch"),
                         link.signal("behind"), maskOf(conflicting)));
  std::string wants = either(request, queued);
  top.update(isPrefetch, request, link.signal("prefetch"));
  top.update(behind, yes, blockers);
  top.update(queued, yes, both(wants, blockers + " != '0"));
  toWrapper.emplace_back("request", both(wants, blockers + " == '0"));
  for (const auto &[name, width] : ArrayRef(link.requests).slice(1, 2)) {
    std::string kept = reg("queued_" + name, width);
    top.update(kept, request, link.signal(name));
    toWrapper.emplace_back(
        name, formatted("{0} ? {1} : {2}", request, link.signal(name), kept));
  }
}

std::string RegionBuilder::build() {
  for (const auto &[name, width] : link.requests)
    top.net(link.signal(name), width);
  top.net(link.signal("loaded"), 1);
  Module::Connections inputs = {{"enable", top.clockEnable}},
                      outputs = {{"ready", link.signal("loaded")}};
  if (plan.hasPrefetches)
    addQueue(inputs);
  else
    for (const Field &field : link.requests)
      inputs.emplace_back(field.name, link.signal(field.name));
  for (auto [unit, instance] : contents()) {
    for (const Field &field : instance->requests)
      inputs.emplace_back(instance->signal(field.name),
                          instance->signal(field.name));
    for (const Field &field : instance->responses)
      outputs.emplace_back(instance->signal(field.name),
                           instance->signal(field.name));
  }
  top.instantiate(addWrapper(), link.name, inputs, outputs);
  return both(both(plan.hasPrefetches ? link.signal("is_ordinary") : yes,
                   rtl::negate(link.signal("loaded"))),
              addTimer(link, link.signal("request"), cycleBits, top));
}

std::string rtl::addRegions(Circuit &top) {
  std::string mustWait = no;
  for (auto [region, units] : llvm::enumerate(top.plan.regionUnits))
    if (!units.empty()) {
      top.links.try_emplace(&top.plan.regions[region]);
      mustWait = either(mustWait, RegionBuilder(top, region).build());
    }
  return mustWait;
}
