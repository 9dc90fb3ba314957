//===- Stages.cpp - The data path of a pipelined loop ---------------------===//

#include "RTL/Stages.h"

#include "Dialect/ProgramSchedule.h"
#include "Dialect/Timelines.h"
#include "Evaluate/Evaluate.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

Stages::Stages(Block &body, Circuit &circuit)
    : body(body), hint(hintFor(body.getParentOp())),
      interval(BodySchedule::of(body.getParentOp()).interval.value_or(1)),
      length(std::max<Time>(
          BodySchedule::of(body.getParentOp()).length.value_or(0), 1)),
      circuit(circuit),
      valid(circuit.variable(hint + "_stage",
                             std::min(ceilDiv(length, interval), mostStages),
                             Purpose::Control, /*isReset=*/true)),
      phase(circuit.variable(hint + "_phase", bitsFor(interval - 1),
                             Purpose::Control)),
      condition(conditionOf(body)) {}

Net Stages::isInPhase(Time wanted) const {
  return interval == 1
             ? yes
             : eq(phase, wanted).named(hint + "_in_phase" + Twine(wanted));
}

/// Only a loop that has been refused asks for a stage that it lacks.
static Net stageOf(const Net &valid, Time stage) {
  return 0 <= stage && stage < valid.width() ? valid.bit(stage) : no;
}

Net Stages::wasInPhase(Time time) const {
  return interval == 1 ? yes : eq(circuit.previous(phase), time % interval);
}

Net Stages::isAt(Time time) {
  // Only a `while` loop ends with iterations in flight.
  if (time > 0 && !condition)
    return arrivesAt(time).named(hint + "_at" + Twine(time));
  return (stageOf(valid, time / interval) & isInPhase(time % interval))
      .named(hint + "_at" + Twine(time));
}

Net Stages::arrivesAt(Time time) const {
  return stageOf(circuit.previous(valid), (time - 1) / interval) &
         wasInPhase(time - 1);
}

Net Stages::enables(Operation *op, Site &site) {
  Net enabled = isAt(site.time);
  if (condition &&
      !mayRunAhead(op, circuit.plan.target.timingOf(op).duration)) {
    enabled = enabled & testsPassed(site).front().bits(1);
    if (followsTest(op, body))
      enabled = enabled & site.bits(condition);
  }
  if (!canSpeculate(op))
    for (; op->getParentOp() != body.getParentOp(); op = op->getParentOp())
      enabled = enabled & site.takes(op->getParentOp(),
                                     op->getParentRegion()->getRegionNumber());
  return enabled;
}

Tap Stages::keep(Source source) {
  auto chain = std::make_shared<std::vector<Net>>();
  return [this, chain, source = std::move(source)](Site &site) -> Expr {
    if (site.timeline != this || site.time <= source.time ||
        source.value.asConstant())
      return source.value;
    // Only a loop that has been refused can ask for more.
    size_t depth =
        std::min(ceilDiv(site.time - source.time, interval), mostStages);
    while (chain->size() < depth) {
      Net reg = circuit.module.reg(
          formatted("{0}_d{1}", source.hint, chain->size() + 1), source.width,
          Purpose::Values);
      circuit.module.update(
          reg, source.time > 0 ? wasInPhase(source.time - 1) : isInPhase(0),
          chain->empty() ? source.value.bits(source.width) : chain->back());
      chain->push_back(reg);
    }
    return source.value.carriedBy((*chain)[depth - 1]);
  };
}

Tap Stages::keepFromStart(const Signal &variable) {
  // The variable stays as it is for an interval, and its register a cycle
  // longer.
  Tap later = keep({variable.net.cell()->name,
                    Expr(variable).carriedBy(circuit.previous(variable.net)),
                    variable.net.width(), interval, false});
  return [this, variable, later](Site &site) {
    return site.timeline == this && site.time > 0 ? later(site) : variable;
  };
}

/// `Site::choose` goes by ranges, which cannot hold a value wider than an
/// index.
static Expr chooseOfType(Type type, const Net &condition, const Expr &then,
                         const Expr &otherwise, Site &site) {
  unsigned width = bitWidthOf(type);
  if (width <= 64)
    return site.choose(condition, then, otherwise);
  return site.define("choice",
                     mux(condition, then.bits(width), otherwise.bits(width)),
                     Span::ofBits(width, true));
}

/// The results of a branch are chosen at its start, or earlier for a user that
/// comes earlier.
void Stages::buildChoice(Operation *branch) {
  Time start = OpSchedule::of(branch).start.value_or(0);
  for (OpResult result : branch->getResults()) {
    Reader choose = [branch, number = result.getResultNumber()](Site &site) {
      auto side = [&](unsigned region) {
        return site.read(
            branch->getRegion(region).front().back().getOperand(number));
      };
      Pieces chosen = side(0);
      for (unsigned region = 1; region < branch->getNumRegions(); ++region)
        for (auto [piece, other] : zip_equal(chosen, side(region)))
          piece = chooseOfType(branch->getResult(number).getType(),
                               site.takes(branch, region), other, piece, site);
      return chosen;
    };
    Site site(circuit, this, start);
    SmallVector<Tap, 1> taps;
    for (const Expr &piece : choose(site))
      taps.push_back(keep(
          {hintFor(branch), piece,
           std::max(piece.range().width(), result.getType().isIntOrFloat()
                                               ? bitWidthOf(result.getType())
                                               : 0),
           start, true}));
    circuit.readers[result] = [=](Site &user) -> Pieces {
      if (user.time <= start)
        return choose(user);
      return llvm::map_to_vector<1>(taps,
                                    [&](const Tap &tap) { return tap(user); });
    };
  }
}

void Stages::buildAllocation(Operation *op, const Array &array) {
  Span range = {0, array.copies - 1};
  copies.push_back({circuit.variable(hintFor(op) + "_copy", range.width(),
                                     Purpose::Control, /*isReset=*/true),
                    range});
  circuit.readers[op->getResult(0)] =
      [op, tap = keepFromStart(copies.back())](Site &site) {
        Pieces pieces = evaluateFree(op->getResult(0), site);
        pieces.front() = pieces.front() + tap(site);
        return pieces;
      };
}

void Stages::build() {
  Plan &plan = circuit.plan;
  if (ceilDiv(length, interval) > mostStages)
    return plan.refuse(
        body.getParentOp(),
        formatted("a pipeline of more than {0} stages", mostStages));
  planCarries();
  buildCarried();
  if (condition)
    for (BlockArgument argument :
         body.getParentOp()->getRegion(1).getArguments())
      circuit.readers[argument] = [from = handedOver(argument, body)](
                                      Site &site) { return site.read(from); };
  forEachInTimeline(body, true, [&](Operation *op) {
    OpKind kind = classify(op);
    std::optional<Time> start = OpSchedule::of(op).start;
    if (kind == OpKind::Free) {
      if (Array *array =
              op->getNumResults() ? plan.arrayOf(op->getResult(0)) : nullptr;
          array && array->copies > 1)
        buildAllocation(op, *array);
    } else if (kind == OpKind::Lag || kind == OpKind::Terminator ||
               kind == OpKind::Reconfigure) {
      return;
    } else if (!start ||
               *start + plan.target.timingOf(op).completion() > length) {
      plan.refuse(op, "an operation that does not lie within the 'takt.length' "
                      "of its loop");
    } else if (isPredicable(op)) {
      buildChoice(op);
    } else if (plan.target.pausesBlock(op)) {
      plan.refuse(op, "a loop or a call within a pipeline");
    } else if (kind == OpKind::Load || kind == OpKind::Store) {
      buildAccess(op, *this, circuit);
    } else {
      buildIssue(op, *this, circuit);
    }
  });
  for (auto [number, carry] : llvm::enumerate(carries)) {
    if (carry.arrivesLate)
      continue;
    Site site(circuit, this, carry.visible - 1);
    for (auto [cell, piece] :
         zip_equal(carried[number].cells, yielded(number, site)))
      if (!cell.isEmpty())
        circuit.module.update(circuit.previous(cell), isAt(site.time),
                              piece.bits(cell.width()));
  }
}

void Stages::clear(Procedure &code) const {
  code.assign(valid, zeros(valid.width()));
  code.assign(phase, zeros(phase.width()));
}

void Stages::advance(Procedure &code) {
  // One may be yielded from another, which then shows an interval later.
  auto order = to_vector(llvm::seq<unsigned>(carries.size()));
  std::ranges::stable_sort(order, std::greater(), [&](unsigned number) {
    return carries[number].visible;
  });
  for (unsigned number : order)
    code.when(carries[number].arrivesLate ? arrivesAt(carries[number].visible)
                                          : no,
              [&] {
                Site site(circuit, code, this, carries[number].visible);
                circuit.assign(code, {carried[number]},
                               ArrayRef<Pieces>({yielded(number, site)}));
              });
  for (const auto &[wire, variable] : bypasses)
    circuit.module.drive(wire, code.evaluate(variable));
  code.when(
      isInPhase(interval - 1),
      [&] {
        code.assign(phase, zeros(phase.width()));
        code.assign(valid, valid << 1);
      },
      [&] { code.assign(phase, phase + 1); });
}

void Stages::startIteration(Procedure &code) const {
  code.assign(valid, valid | 1);
  for (const Signal &copy : copies)
    code.assign(copy.net, mux(isEqual(copy, copy.range.high),
                              zeros(copy.net.width()), copy.net + 1));
}
