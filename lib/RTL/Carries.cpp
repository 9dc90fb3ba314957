//===- Carries.cpp - The values that a pipeline carries -------------------===//
//
// Each has one variable, which an iteration overwrites with its yield at a
// fixed cycle. So it also holds across the idle slots between the rows of a
// nest.
//
//===----------------------------------------------------------------------===//

#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "RTL/Stages.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

void Stages::Roots::add(const Roots &other) {
  raiseTo(computed, other.computed);
  raiseTo(settled, other.settled);
  carries.insert_range(other.carries);
}

Stages::Roots Stages::rootsOf(ValueRange values) const {
  Roots all;
  for (Value value : values) {
    value = handedOver(value, body);
    if (std::optional<unsigned> carry = carriedIndexOf(value, body))
      all.carries.insert(*carry);
    else
      all.add(roots.lookup(value));
  }
  return all;
}

/// Fills `roots` on the way.
std::vector<Time> Stages::findFirstUses() {
  unsigned numYielded = yieldedValuesOf(body).size();
  std::vector<Time> firstUses(numYielded + bool(condition), never);
  forEachInTimeline(body, true, [&](Operation *op) {
    OpKind kind = classify(op);
    if (kind == OpKind::Terminator || kind == OpKind::Lag)
      return;
    Timing timing = circuit.plan.target.timingOf(op);
    Time start = OpSchedule::of(op).start.value_or(0);
    Roots read = rootsOf(op->getOperands());
    for (Region &side : op->getRegions())
      if (!side.empty() && isPredicable(op))
        read.add(rootsOf(side.front().back().getOperands()));
    for (Value result : op->getResults())
      roots[result] =
          kind == OpKind::Free || isPredicable(op)
              ? read
              : Roots{start + timing.latency, start + timing.completion(), {}};
    if (kind == OpKind::Free)
      return;
    if (condition && !mayRunAhead(op, timing.duration)) {
      read.carries.insert(numYielded);
      if (followsTest(op, body))
        read.add(rootsOf(condition));
    }
    for (Operation *branch = op->getParentOp();
         !canSpeculate(op) && branch != body.getParentOp();
         branch = branch->getParentOp())
      read.add(rootsOf(branch->getOperands()));
    for (unsigned carry : read.carries)
      lowerTo(firstUses[carry], start);
  });
  return firstUses;
}

/// Each yield shows as late as the next iteration allows. A value that is
/// handed down a row of `iter_args` then waits in one line of registers, not in
/// one for each of them.
void Stages::planCarries() {
  std::vector<Roots> sources;
  for (Time firstUse : findFirstUses())
    carries.push_back({std::min(length, firstUse + interval)});
  for (Value value : yieldedValuesOf(body))
    sources.push_back(rootsOf(value));
  if (condition) {
    sources.push_back(rootsOf(condition));
    sources.back().carries.insert(sources.size() - 1);
  }

  for (bool changed = true; std::exchange(changed, false);)
    for (auto [carry, source] : llvm::zip_equal(carries, sources))
      for (unsigned other : source.carries)
        changed |=
            lowerTo(carries[other].visible, carry.visible - 1 + interval);
  for (bool changed = true; std::exchange(changed, false);)
    for (auto [carry, source] : llvm::zip_equal(carries, sources)) {
      for (unsigned other : source.carries)
        raiseTo(source.computed, carries[other].visible - interval);
      changed |=
          raiseTo(carry.visible,
                  std::min(length, std::max(source.computed, source.settled)));
      carry.arrivesLate = source.computed >= carry.visible;
    }
}

Pieces Stages::bypass(const Holder &holder) {
  Pieces pieces = holder.pieces;
  for (auto [cell, piece] : zip_equal(holder.cells, pieces))
    if (!cell.isEmpty()) {
      Net wire = circuit.module.wire(cell.cell()->name + "_now",
                                     circuit.previous(cell));
      bypasses.emplace_back(wire, cell);
      piece = piece.carriedBy(wire);
    }
  return pieces;
}

void Stages::buildCarried() {
  ValueRange arguments = body.getArguments().drop_front(!condition);
  carried = circuit.holdInVariables(arguments, hint + "_carried");
  if (condition) {
    Net passed = circuit.variable(hint + "_passed", 1, Purpose::Control);
    carried.push_back({{Expr::of(passed)}, {passed}});
  }
  for (auto [number, holder, carry] : llvm::enumerate(carried, carries)) {
    // From `visible` on, the variable has the next iteration's value.
    SmallVector<Tap, 1> taps;
    for (auto [cell, piece] : zip_equal(holder.cells, holder.pieces))
      taps.push_back(
          keep({cell.isEmpty() ? "" : cell.cell()->name,
                carry.arrivesLate && !cell.isEmpty()
                    ? piece.carriedBy(circuit.previous(cell))
                    : piece,
                cell.width(), carry.visible - !carry.arrivesLate, false}));
    Reader reader = [this, taps, pieces = holder.pieces,
                     settled =
                         carry.arrivesLate ? bypass(holder) : holder.pieces,
                     visible = carry.visible](Site &site) -> Pieces {
      if (site.timeline != this || site.time < visible)
        return site.timeline == this && site.isSettled() ? settled : pieces;
      return llvm::map_to_vector<1>(taps,
                                    [&](const Tap &tap) { return tap(site); });
    };
    (number < arguments.size() ? circuit.readers[arguments[number]]
                               : testsPassed) = reader;
  }
}

Pieces Stages::yielded(unsigned carry, Site &site) {
  if (ValueRange values = yieldedValuesOf(body); carry < values.size())
    return site.read(values[carry]);
  return {site.define("passed",
                      testsPassed(site).front().bits(1) & site.bits(condition),
                      Span::ofBits(1, true))};
}

void Stages::initialize(Procedure &code, ValueRange values) {
  if (carried.empty())
    return;
  circuit.assign(
      code, Holders(carried.begin(), carried.begin() + values.size()), values);
  if (condition)
    code.assign(carried.back().cells.front(), yes);
}
