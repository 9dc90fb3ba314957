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
      numStages(std::min(ceilDiv(length, interval), mostStages)),
      phaseBits(bitsFor(interval - 1)), condition(conditionOf(body)) {
  // With one bit to spare it is always a vector, which can be indexed.
  valid = circuit.module.variable(hint + "_stage", std::max(numStages, 2U),
                                  &RegisterBits::control, 0);
  phase = circuit.module.variable(hint + "_phase", phaseBits,
                                  &RegisterBits::control);
}

std::string Stages::isInPhase(Time wanted) const {
  return interval == 1 ? yes : phase + " == " + literal(wanted, phaseBits);
}

std::string Stages::isAt(Time time) {
  return circuit.module.sharedWire(
      formatted("{0}_at{1}", hint, time), 1,
      both(formatted("{0}[{1}]", valid, time / interval),
           isInPhase(time % interval)));
}

std::string Stages::arrivesAt(Time time) const {
  return both(
      formatted("{0}[{1}]", Module::previous(valid), (time - 1) / interval),
      interval == 1 ? yes
                    : Module::previous(phase) +
                          " == " + literal((time - 1) % interval, phaseBits));
}

std::string Stages::enables(Operation *op, Site &site) {
  std::string enabled = isAt(site.time);
  if (condition &&
      !mayRunAhead(op, circuit.plan.target.timingOf(op).duration)) {
    enabled = both(enabled, testsPassed(site).front().print(1));
    if (followsTest(op, body))
      enabled = both(enabled, site.bits(condition));
  }
  if (!canSpeculate(op))
    for (; op->getParentOp() != body.getParentOp(); op = op->getParentOp())
      enabled =
          both(enabled, site.takes(op->getParentOp(),
                                   op->getParentRegion()->getRegionNumber()));
  return enabled;
}

Tap Stages::keep(Source source) {
  auto chain = std::make_shared<std::vector<std::string>>();
  return [this, chain, source = std::move(source)](Site &site) -> Expr {
    if (site.timeline != this || site.time <= source.time ||
        source.value.asConstant())
      return source.value;
    // Only a loop that has been refused can ask for more.
    size_t depth =
        std::min(ceilDiv(site.time - source.time, interval), mostStages);
    while (chain->size() < depth) {
      std::string reg = circuit.module.reg(
          formatted("{0}_d{1}", source.hint, chain->size() + 1), source.width,
          &RegisterBits::values);
      circuit.module.update(reg, isInPhase(source.time % interval),
                            chain->empty() ? source.value.print(source.width)
                                           : chain->back());
      chain->push_back(reg);
    }
    return source.value.renamed((*chain)[depth - 1], source.width);
  };
}

Tap Stages::keepFromStart(const Signal &variable) {
  return keep({variable.name, variable, variable.width, interval - 1, false});
}

/// `Site::choose` goes by ranges, which cannot hold a value wider than an
/// index.
static Expr chooseOfType(Type type, const std::string &condition,
                         const Expr &then, const Expr &otherwise, Site &site) {
  unsigned width = bitWidthOf(type);
  if (width <= 64)
    return site.choose(condition, then, otherwise);
  return site.define("choice",
                     formatted("{0} ? {1} : {2}", condition, then.print(width),
                               otherwise.print(width)),
                     width, Span::ofBits(width, true));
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
  copies.push_back(
      {circuit.module.variable(hintFor(op) + "_copy", range.width(),
                               &RegisterBits::control, 0),
       range.width(), range});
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
      if (!cell.name.empty())
        circuit.module.update(Module::previous(cell.name), isAt(site.time),
                              piece.print(cell.width));
  }
}

void Stages::clear(Code &code) const {
  code.assign(valid, literal(0, std::max(numStages, 2U)));
  code.assign(phase, literal(0, phaseBits));
}

void Stages::advance(Code &code) {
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
  code.when(
      isInPhase(interval - 1),
      [&] {
        code.assign(phase, literal(0, phaseBits));
        code.assign(valid, valid + " << 1");
      },
      [&] { code.assign(phase, phase + " + " + literal(1, phaseBits)); });
}

void Stages::startIteration(Code &code) const {
  code.assign(valid, valid + " | " + literal(1, std::max(numStages, 2U)));
  for (const Signal &copy : copies)
    code.assign(copy.name,
                formatted("{0} ? {1} : {2}", isEqual(copy, copy.range.high),
                          literal(0, copy.width),
                          (Expr(copy) + 1).print(copy.width)));
}
