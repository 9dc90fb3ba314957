//===- Segment.cpp - The cycles between two pauses ------------------------===//

#include "RTL/Segment.h"

#include <queue>

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

Segment::Segment(Circuit &circuit, const std::string &hint, Time begin,
                 Time end)
    : circuit(circuit), hint(hint), running(circuit.flag(hint + "_running")),
      count(circuit.variable(hint + "_cycle", bitsFor(end - begin - 1),
                             Purpose::Control)),
      begin(begin), end(end) {
  mayBeInstant = false;
}

void Segment::enter(Procedure &code) {
  code.assign(running, yes);
  code.assign(count, zeros(count.width()));
  code.assign(circuit.go, no);
}

void Segment::resume(Procedure &code) {
  Net isLast =
      end - begin == 1 ? yes : eq(count, end - begin - 1).named(hint + "_last");
  auto stop = [&] {
    code.assign(running, no);
    code.assign(circuit.go, yes);
  };
  auto goOn = [&] {
    code.assign(count, count + 1);
    for (const auto &load : loads)
      code.when(eq(count, load.first - begin),
                [&] { code.assign(load.second, yes); });
  };
  code.when(running, [&] { code.when(isLast, stop, goOn); });
}

Net Segment::isAt(Time time, bool before) {
  auto then = [&](const Net &variable) {
    return before ? circuit.previous(variable) : variable;
  };
  if (end - begin == 1)
    return then(running);
  return (then(running) & eq(then(count), time - begin))
      .named(hint + (before ? "_after" : "_at") + Twine(time));
}

Net Segment::enables(Operation *, Site &site) {
  return site.isSettled() ? isAt(site.time - 1, true) : isAt(site.time, false);
}

/// A result may arrive in the cycle after the last, when the controller has
/// gone on. So arrivals go by the cycle before.
Net Segment::captures(const Source &source) {
  return source.isCombinational && source.time == begin
             ? isAt(source.time, false)
             : isAt(source.time - 1, true);
}

Expr Segment::read(Kept &value, Site &site) {
  const Source &source = value.source;
  bool isWithin = site.timeline == this;
  if (source.value.asConstant() || (isWithin && site.time <= source.time))
    return source.value;
  raiseTo(value.lastRead, isWithin ? site.time : never);
  if (value.held.isEmpty())
    value.held = circuit.module.reg(source.hint + "_held", source.width,
                                    Purpose::Values);
  if (source.time < end)
    return source.value.carriedBy(value.held);
  if (value.arriving.isEmpty())
    value.arriving = circuit.module.wire(
        source.hint + "_now",
        mux(captures(source), source.value.bits(source.width), value.held));
  return source.value.carriedBy(value.arriving);
}

Tap Segment::keep(Source source) {
  Kept &value = kept.emplace_back(Kept{std::move(source)});
  return [this, &value](Site &site) { return read(value, site); };
}

/// The values come from one output, in the order of time. Each takes the
/// register of an earlier one that has been read for the last time.
void Segment::share(ArrayRef<Kept *> values) {
  // The last read, and the number of the value that owns the register.
  using Register = std::pair<Time, size_t>;
  std::priority_queue<Register, std::vector<Register>, std::greater<>>
      byLastRead;
  for (auto [number, value] : llvm::enumerate(values)) {
    const Source &source = value->source;
    size_t owner = number;
    if (!byLastRead.empty() && byLastRead.top().first <= source.time) {
      owner = byLastRead.top().second;
      byLastRead.pop();
      circuit.module.drive(value->held, values[owner]->held);
    }
    circuit.module.update(values[owner]->held, captures(source),
                          source.origin.isEmpty()
                              ? source.value.bits(source.width)
                              : source.origin);
    byLastRead.emplace(value->lastRead, owner);
  }
}

void Segment::finish() {
  llvm::MapVector<netlist::Cell *, std::vector<Kept *>> byOrigin;
  for (Kept &value : kept)
    if (!value.held.isEmpty() && value.source.origin.isConstant())
      share(&value);
    else if (!value.held.isEmpty())
      byOrigin[value.source.origin.cell()].push_back(&value);
  for (std::vector<Kept *> &values : llvm::make_second_range(byOrigin)) {
    std::ranges::stable_sort(values, {},
                             [](Kept *value) { return value->source.time; });
    share(values);
  }
}
