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
static Net maskOf(ArrayRef<Net> bits) {
  return netlist::concat(to_vector(reverse(bits)));
}

Net rtl::buildLoadRequest(Operation *reconfigure, Circuit &circuit) {
  const Plan &plan = circuit.plan;
  StringRef unit = cast<ReconfigureOp>(reconfigure).getUnit();
  unsigned region = *plan.target.regionOf(reconfigure);
  Net request = circuit.temporary("load_" + unit.str(), 1);
  Circuit::Fields fields = {
      {"unit", codeOf(plan, region, unit)},
      {"cycles", plan.target.timingOf(reconfigure).latency}};
  // Modules are built in the order of the program, in which prefetches queue.
  if (isPrefetch(reconfigure)) {
    fields.emplace_back("prefetch", 1);
    fields.emplace_back("behind", Expr::of(maskOf(circuit.prefetching)));
    circuit.prefetching[region] = circuit.prefetching[region] | request;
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
  Net build();

private:
  /// The instances of units that lie in the region.
  SmallVector<std::pair<const Unit *, const Link *>> contents() const;
  std::string addWrapper() const;
  void addLoadTimer(Module &wrapper, const Net &loaded) const;
  std::string heading() const;
  std::string interface() const;
  Net wire(StringRef field) const { return wireOf(link, field, top); }
  void addQueue(netlist::Instance::Connections &toWrapper);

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
void RegionBuilder::addLoadTimer(Module &wrapper, const Net &loaded) const {
  SmallVector<Reload> reloads = reloadsOf(plan, region);
  llvm::erase_if(reloads, std::mem_fn(&Reload::fitsPort));
  unsigned width = cycleBits;
  for (const Reload &reload : reloads)
    raiseTo(width, bitsFor(reload.cycles));
  Net request = wrapper.signal("request", 1);
  Net cycles = wrapper.signal("cycles", cycleBits);
  Net left =
      wrapper.reg("cycles_left", width, Purpose::Control, APInt(width, 0));
  wrapper.output("ready", eq(left, 0));
  wrapper.update(left, left.any(), left - 1);
  wrapper.update(left, request, cycles.zext(width) - 1);
  for (const Reload &reload : reloads)
    wrapper.update(left, request & eq(cycles, 0) & eq(loaded, reload.replaced),
                   APInt(width, reload.cycles - 1));
}

std::string RegionBuilder::addWrapper() const {
  Module module(plan.modules.fresh(top.name + "_" + link.name), heading());
  Net enable = module.input("enable", 1), request = module.input("request", 1);
  Net loaded = module.reg(
      "loaded", unitBits, Purpose::Control,
      APInt(unitBits,
            codeOf(plan, region,
                   plan.target.loadedAt(plan.design.function)[region])));
  module.update(loaded, request, module.input("unit", unitBits));
  module.input("cycles", cycleBits);
  addLoadTimer(module, loaded);
  // A result is good if its unit has been there since it took the operands.
  Net ready = module.signal("ready", 1);
  Net steady = module.reg("steady_for", bitsFor(mostStages), Purpose::Control,
                          APInt(bitsFor(mostStages), 0));
  module.update(steady, enable & ready & ~eq(steady, mostStages), steady + 1);
  module.update(steady, request, zeros(steady.width()));
  for (auto [unit, instance] : contents()) {
    Net isGood = eq(loaded, codeOf(plan, region, unit->name)) &
                 (unit->latency ? ~ltu(steady, unit->latency) : ready);
    for (const auto &[name, width] : instance->requests)
      module.input(instance->signal(name), width);
    for (const auto &[name, width] : instance->responses) {
      Net computed = module.signal(instance->signal(name) + "_computed", width);
      module.output(instance->signal(name), mux(isGood, computed, ~computed));
    }
    plan.unitModules.at(unit).instantiate(*instance, enable, module,
                                          "_computed");
  }
  plan.finish(module, interface());
  return module.name;
}

/// A prefetch waits for the earlier ones that hold one of the same resources.
void RegionBuilder::addQueue(netlist::Instance::Connections &toWrapper) {
  auto reg = [&](StringRef hint, unsigned width,
                 std::optional<APInt> reset = {}) {
    Net made = top.reg(hint + "_" + link.name, width, Purpose::Control,
                       std::move(reset));
    made.cell()->runsFreely = true;
    return made;
  };
  unsigned numRegions = plan.regions.size();
  SmallVector<Net> busy, conflicting;
  for (auto [other, otherLink] : llvm::enumerate(plan.regions)) {
    bool conflicts = shareLoader(plan, region, other);
    busy.push_back(conflicts ? top.signal(otherLink.signal("busy"), 1) : no);
    conflicting.push_back(conflicts ? yes : no);
  }
  Net request = wire("request"), queued = reg("queued", 1, APInt(1, 0)),
      isPrefetch = reg("is_prefetch", 1, APInt(1, 0)),
      behind = reg("behind", numRegions);
  top.drive(wire("ready"), top.signal(link.signal("loaded"), 1) & ~queued);
  top.drive(top.signal(link.signal("busy"), 1), isPrefetch & ~wire("ready"));
  top.drive(top.signal(link.signal("is_ordinary"), 1), ~isPrefetch);
  Net ahead = mux(wire("prefetch"),
                  (wire("behind") | maskOf(busy)) & maskOf(conflicting),
                  zeros(numRegions));
  Net blockers = top.wire("blockers_" + link.name,
                          mux(request, ahead, behind & maskOf(busy)));
  Net wants = request | queued;
  top.update(isPrefetch, request, wire("prefetch"));
  top.update(behind, yes, blockers);
  top.update(queued, yes, wants & blockers.any());
  toWrapper.emplace_back("request", wants & ~blockers.any());
  for (const auto &[name, width] : ArrayRef(link.requests).slice(1, 2)) {
    Net kept = reg("queued_" + name, width);
    top.update(kept, request, wire(name));
    toWrapper.emplace_back(name, mux(request, wire(name), kept));
  }
}

Net RegionBuilder::build() {
  Net loaded = top.signal(link.signal("loaded"), 1);
  netlist::Instance::Connections inputs = {{"enable", top.clockEnable}},
                                 outputs = {{"ready", loaded}};
  if (plan.hasPrefetches)
    addQueue(inputs);
  else
    for (const Field &field : link.requests)
      inputs.emplace_back(field.name, wire(field.name));
  for (auto [unit, instance] : contents()) {
    for (const Field &field : instance->requests)
      inputs.emplace_back(instance->signal(field.name),
                          wireOf(*instance, field.name, top));
    for (const Field &field : instance->responses)
      outputs.emplace_back(instance->signal(field.name),
                           wireOf(*instance, field.name, top));
  }
  top.instantiate({addWrapper(), "u_" + link.name, inputs, outputs});
  return (plan.hasPrefetches ? top.signal(link.signal("is_ordinary"), 1)
                             : yes) &
         ~loaded & addTimer(link, wire("request"), top);
}

Net rtl::addRegions(Circuit &top) {
  Net mustWait = no;
  for (auto [region, units] : llvm::enumerate(top.plan.regionUnits))
    if (!units.empty()) {
      top.links.try_emplace(&top.plan.regions[region]);
      mustWait = mustWait | RegionBuilder(top, region).build();
    }
  return mustWait;
}
