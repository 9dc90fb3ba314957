//===- Hardware.cpp - Units, ports and regions over time ------------------===//

#include "Sim/Hardware.h"

#include "Dialect/Attributes.h"
#include "Dialect/Effects.h"
#include "Model/Arithmetic.h"
#include "Target/Arrays.h"

using namespace mlir;
using namespace takt;
using namespace takt::sim;

void Hardware::showLoaded(unsigned region, Time now, bool isLoaded) {
  StringRef unit = regions[region].loaded;
  if (!waveform || unit.empty())
    return;
  std::string place = target.regionsOf(unit).size() > 1
                          ? target.regionName(region).str() + "."
                          : "";
  waveform->set(place + unit + ".loaded", now, APInt(1, isLoaded));
}

void Hardware::preload(Operation *function) {
  for (auto [region, unit] : enumerate(target.loadedAt(function))) {
    regions[region].loaded = unit;
    showLoaded(region, 0, true);
  }
}

Time Hardware::reload(Operation *function) {
  llvm::StringMap<Time> freeAt;
  Time last = 0;
  for (auto [region, unit] : enumerate(target.loadedAt(function))) {
    StringRef &loaded = regions[region].loaded;
    if (unit.empty() || unit == loaded)
      continue;
    Time end = 0;
    for (StringRef loader : target.loaders(region))
      raiseTo(end, freeAt[loader]);
    end += target.loadTime(unit, region, std::exchange(loaded, unit));
    for (StringRef loader : target.loaders(region))
      freeAt[loader] = end;
    raiseTo(last, end);
  }
  return last;
}

Time Hardware::await(Operation *pause) {
  Time ready = 0;
  for (StringRef name : getStrings(pause->getDiscardableAttr(attr::awaits))) {
    RegionState &state = regions[*target.findRegion(name)];
    if (std::exchange(state.isRequested, false))
      raiseTo(ready, state.loading.busyUntil);
  }
  return ready;
}

LogicalResult Hardware::hold(const Step &step, Owner owner, StringRef name,
                             std::optional<int64_t> count,
                             std::optional<int64_t> instance, Time now) {
  if (!instance || *instance < 0 || *instance >= count.value_or(never))
    return machine.fail(step.op,
                        "this names no existing instance of '" + name + "'");
  Reservation &taken =
      (owner == Owner::Part ? partReservations
                            : bankReservations)[name][*instance];
  if (now < taken.busyUntil)
    return machine.fail(step.op,
                        "instance " + Twine(*instance) + " of '" + name +
                            "' is used twice",
                        taken.holder);
  taken = {now + step.timing.duration, step.op};
  // The last separator keeps a bank's signal apart from a part's.
  if (waveform)
    waveform->pulse(name + "." + Twine(*instance) +
                        (owner == Owner::Part ? ".busy" : " busy"),
                    now, taken.busyUntil);
  return success();
}

/// Finds the port from the buffer and the address that the access really has,
/// and not from what the scheduler took them to be.
LogicalResult Hardware::holdPort(const Step &step, const Buffer &buffer,
                                 int64_t address, Time now) {
  MemoryOp kind = target.memoryNamed(buffer.kind);
  if (kind != target.memoryOf(accessedMemRef(step.op)))
    return machine.fail(step.op, "this is not timed for '" + kind.getName() +
                                     "', which holds its memref");
  if (kind.getShared())
    return success();
  int64_t part = buffer.partition ? buffer.parts[address / buffer.partStep] : 0;
  if (buffer.partition && buffer.partition->isRegister(part))
    return success();
  std::string name =
      buffer.bank + (part ? " part " + std::to_string(part) : "") + " port";
  std::optional<int64_t> port = portIn(step.op, part);
  if (failed(hold(step, Owner::Bank, name, kind.getPorts(), port, now)))
    return failure();
  bool writes = step.kind == OpKind::Store;
  if (!PortRange(kind, writes).contains(*port))
    return machine.fail(step.op, "instance " + Twine(*port) + " of '" + name +
                                     "' cannot " + (writes ? "write" : "read"));
  return success();
}

LogicalResult Hardware::holdAll(const Step &step, Time now) {
  StringRef part = step.timing.part;
  if (!part.empty() && failed(hold(step, Owner::Part, part,
                                   target.countOf(part), step.instance, now)))
    return failure();
  for (StringRef extra : step.timing.extras) {
    auto holds = step.op->getAttrOfType<DictionaryAttr>(attr::holds);
    std::optional<int64_t> instance =
        holds ? getWholeNumber(holds.get(extra)) : std::nullopt;
    if (failed(hold(step, Owner::Part, extra, target.countOf(extra),
                    instance.value_or(0), now)))
      return failure();
  }
  return success();
}

LogicalResult Hardware::startLoad(const Step &step, unsigned region, Time now) {
  RegionState &state = regions[region];
  if (now < state.draining.busyUntil)
    return machine.fail(step.op,
                        "this load wipes a result that is still in flight",
                        state.draining.holder);
  if (std::optional<StringRef> replaced = getString(step.op, attr::replaces);
      replaced && replaced != state.loaded)
    return machine.fail(step.op,
                        "this load replaces '" + *replaced +
                            "', which is not in the region",
                        state.loading.holder);
  state.isRequested = step.op->hasAttr(attr::prefetch);
  // A prefetch waits for those before it, and for nothing else.
  for (StringRef loader : step.timing.extras)
    if (Reservation &taken = partReservations[loader][0];
        state.isRequested && taken.holder &&
        taken.holder->hasAttr(attr::prefetch))
      raiseTo(now, taken.busyUntil);
  if (failed(holdAll(step, now)))
    return failure();
  showLoaded(region, now, false);
  state.loaded = cast<ReconfigureOp>(step.op).getUnit();
  state.loading = {now + step.timing.latency, step.op};
  if (waveform)
    waveform->pulse(target.regionName(region) + ".loading", now,
                    state.loading.busyUntil);
  showLoaded(region, state.loading.busyUntil, true);
  return success();
}

LogicalResult Hardware::useRegion(const Step &step, Time now) {
  unsigned region = *target.regionOf(step.op);
  RegionState &state = regions[region];
  if (now < state.loading.busyUntil)
    return machine.fail(step.op,
                        "the unit '" + state.loaded + "' is not loaded yet",
                        state.loading.holder);
  if (state.isRequested)
    return machine.fail(
        step.op, "nothing has awaited the prefetch of '" + state.loaded + "'",
        state.loading.holder);
  if (step.kind == OpKind::Reconfigure)
    return startLoad(step, region, now);
  if (state.loaded != step.timing.part)
    return machine.fail(step.op,
                        "the unit '" + step.timing.part + "' is not loaded",
                        state.loading.holder);
  if (Time done = now + step.timing.completion();
      done > state.draining.busyUntil)
    state.draining = {done, step.op};
  return success();
}

LogicalResult Hardware::follow(const Access &earlier, const Access &access,
                               Time now) {
  if (now < earlier.over)
    return machine.fail(access.op,
                        "collision: another access to the same place, or "
                        "another side effect, is still under way",
                        earlier.op);
  if (earlier.run == access.run && earlier.position > access.position)
    return machine.fail(access.op,
                        "collision: an access to the same place, or a side "
                        "effect, that should come later has already run",
                        earlier.op);
  return success();
}

/// Merges `access` into what is known of a place. It keeps the later end, and
/// the access that comes later in the program.
static void record(Access &known, const Access &access) {
  Time over = std::max(known.over, access.over);
  if (known.run != access.run || known.position <= access.position)
    known = access;
  known.over = over;
}

/// Without an address, it touches the whole buffer.
LogicalResult Hardware::touch(Buffer &buffer, std::optional<int64_t> address,
                              bool writes, const Access &access, Time now) {
  History &own = address ? buffer.histories[*address] : buffer.whole;
  for (const History *met : {&own, address ? &buffer.whole : &buffer.anywhere})
    if (failed(follow(met->write, access, now)) ||
        (writes && failed(follow(met->read, access, now))))
      return failure();
  for (History *history : {&own, &buffer.anywhere})
    record(writes ? history->write : history->read, access);
  return success();
}

LogicalResult Hardware::start(const Step &step, ArrayRef<Datum> inputs,
                              Time now, Access order) {
  if (step.kind == OpKind::Reconfigure)
    return useRegion(step, now);
  bool writes = step.kind != OpKind::Load;
  bool isAccess = step.kind == OpKind::Load || step.kind == OpKind::Store;
  const View *memory = isAccess ? inputs[writes].view.get() : nullptr;
  if (failed(holdAll(step, now)))
    return failure();
  if (step.timing.inRegion && failed(useRegion(step, now)))
    return failure();

  order.op = step.op;
  order.over = now + (writes ? step.timing.completion() : 1);
  if (isAccess) {
    FailureOr<int64_t> address = machine.addressOf(step.op, inputs);
    if (failed(address))
      return failure();
    int64_t place = *address;
    if (failed(holdPort(step, *memory->buffer, place, now)))
      return failure();
    return touch(*memory->buffer, place, writes, order, now);
  }
  return target.hasSideEffects(step.op) ? startEffect(step, inputs, now, order)
                                        : success();
}

LogicalResult Hardware::startEffect(const Step &step, ArrayRef<Datum> inputs,
                                    Time now, Access order) {
  Machine::World &world = machine.world();
  Reach reach = reachOf(step.op);
  if (failed(touch(world.effects, std::nullopt, reach == Reach::World, order,
                   now)))
    return failure();
  // Calls overlap within a core, but enter it in their order.
  Access entry = order;
  entry.over = now + step.timing.duration;
  if (runsOnCore(step.op) && reach != Reach::World &&
      failed(touch(world.cores[step.timing.part].effects, std::nullopt,
                   reach == Reach::Core, entry, now)))
    return failure();
  SetVector<Buffer *> touched;
  for (const Datum &input : inputs)
    if (input.view)
      input.view->forEachReachable(
          [&](const View &view) { touched.insert(view.buffer.get()); });
  return success(all_of(touched, [&](Buffer *buffer) {
    return succeeded(touch(*buffer, std::nullopt, true, order, now));
  }));
}

void Hardware::abandonResults(Time now) {
  for (RegionState &state : regions)
    lowerTo(state.draining.busyUntil, now);
}

void Hardware::showResults(const Step &step, ArrayRef<Datum> results,
                           Time now) {
  if (!waveform || step.timing.part.empty() || results.empty())
    return;
  // A unit serves several types. Its signal is a word wide, or as its widest.
  constexpr unsigned wordBits = 64;
  const APInt &bits = results.front().bits;
  waveform->set(step.timing.part + "." + Twine(step.instance.value_or(0)) +
                    ".result",
                now + step.timing.latency,
                bits.zext(std::max(wordBits, bits.getBitWidth())));
}
