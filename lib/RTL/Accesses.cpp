//===- Accesses.cpp - Wires loads and stores to memory ports --------------===//

#include "Dialect/ProgramSchedule.h"
#include "Evaluate/Evaluate.h"
#include "RTL/Counter.h"
#include "Target/Arrays.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
/// A memory that an access may touch.
struct Candidate {
  Memory *memory;
  const Link *port;
  /// Whether it does, and at which word the element begins.
  Net isHit;
  Expr word;
};

/// An element that is wider than its memory takes several *beats*, in
/// successive cycles. Each is an access of its own.
class AccessBuilder {
public:
  AccessBuilder(Operation *op, Timeline &timeline, Circuit &circuit)
      : op(op), timeline(timeline), circuit(circuit),
        memref(accessedMemRef(op)), arrays(circuit.arraysOf(memref)) {}
  void build();

private:
  void addCandidates(const Array &array, Site &site,
                     std::vector<Candidate> &all);
  void store(ArrayRef<Candidate> candidates, unsigned beat, Site &site);
  Tap load(ArrayRef<Candidate> candidates, unsigned beat, Site &site);
  Expr beatOf(const Expr &element, unsigned beat, Site &site) const;

  Operation *op;
  Timeline &timeline;
  Circuit &circuit;
  Value memref;
  const ArraySet &arrays;
};
} // namespace

/// The subscripts in the array. Those of a view must be taken from its place.
static SmallVector<Expr> subscriptsIn(const Array &array,
                                      const Descriptor &view,
                                      ArrayRef<Expr> indices, Expr place,
                                      Site &site) {
  ArrayRef<int64_t> shape = array.type.getShape();
  bool isWhole =
      view.offset.asConstant() == 0 && indices.size() == shape.size();
  int64_t stride = 1;
  for (size_t axis = shape.size(); isWhole && axis-- > 0;) {
    isWhole = view.strides[axis].asConstant() == stride &&
              (axis == 0 || view.sizes[axis].asConstant() == shape[axis]);
    stride *= axis ? shape[axis] : 1;
  }
  if (isWhole)
    return to_vector(indices);
  SmallVector<Expr> subscripts(shape.size());
  for (size_t axis = shape.size(); axis-- > 0;) {
    subscripts[axis] = axis ? site.modulo(place, shape[axis]) : place;
    place = axis ? site.divide(place, shape[axis]) : place;
  }
  return subscripts;
}

/// The part of an element, and its place in that.
static std::pair<Expr, Expr>
placeInPart(const Array &array, ArrayRef<Expr> subscripts, Site &site) {
  Expr part, place;
  for (auto [subscript, cut, size, whole] :
       llvm::zip_equal(subscripts, array.partition->cuts, array.partShape(),
                       array.type.getShape())) {
    Expr slice, within = subscript;
    if (cut.slices > 1) {
      Expr run = site.divide(subscript, cut.run);
      bool isOneRound =
          ShapedType::isStatic(whole) && whole <= cut.run * cut.slices;
      slice = isOneRound ? run : site.modulo(run, cut.slices);
      within = site.modulo(subscript, cut.run);
      if (!isOneRound)
        within = within + site.divide(run, cut.slices).times(cut.run);
    }
    part = part.times(cut.slices) + slice;
    place = place.times(ShapedType::isStatic(size) ? size : 0) + within;
  }
  return {part, place};
}

void AccessBuilder::addCandidates(const Array &array, Site &site,
                                  std::vector<Candidate> &all) {
  Descriptor view = site.memref(memref);
  SmallVector<Expr> indices;
  if (AffineMap map = accessMap(op))
    indices = site.apply(map.getResults(), map.getNumDims(), accessIndices(op));
  else
    for (Value index : accessIndices(op))
      indices.push_back(site.scalar(index));
  Expr part, place = view.offset;
  for (auto [index, stride] : zip_equal(indices, view.strides))
    place = place + site.multiply(index, stride);
  if (array.layout)
    place = site.apply(array.layout, indices);
  if (array.partition)
    std::tie(part, place) = placeInPart(
        array, subscriptsIn(array, view, indices, place, site), site);
  if (array.copies > 1)
    place = place + (view.array - array.number).times(*array.partSize);
  Expr word = stepped(place, site).times(array.beats);
  if (array.baseInput)
    word = word + circuit.response(*array.baseInput, "base");

  Net isArray = arrays.size() == 1
                    ? yes
                    : isLess(array.number - 1, view.array) &
                          isLess(view.array, array.number + array.copies);
  for (auto [number, entry] : llvm::enumerate(array.parts)) {
    Net isHit = isArray & isEqual(part, number);
    if (isHit == no)
      continue;
    int64_t port = portIn(op, number).value_or(0);
    if (!entry.memory->isRegister &&
        (port < 0 || port >= circuit.plan.target.memoryOf(memref).getPorts()))
      return circuit.plan.refuse(op, "a port that the memory does not have");
    (op->getNumResults() ? entry.memory->reading : entry.memory->writing)
        .insert(port);
    all.push_back(
        {entry.memory, &portOf(*entry.memory, port), isHit, word + entry.base});
  }
}

Expr AccessBuilder::beatOf(const Expr &element, unsigned beat,
                           Site &site) const {
  const Array &array = *arrays.front();
  if (array.beats == 1)
    return element;
  return site.define("beat", element.bits(array.bits) >> beat * array.beatBits,
                     Span::ofBits(array.bits, false));
}

void AccessBuilder::store(ArrayRef<Candidate> candidates, unsigned beat,
                          Site &site) {
  Net enabled = timeline.enables(op, site);
  Expr element = site.scalar(op->getOperand(0));
  for (const auto &[memory, port, isHit, word] : candidates)
    // A register changes at once, when all beats of earlier loads are over.
    if (!memory->isRegister || beat + 1 == arrays.front()->beats)
      circuit.request(
          *port, enabled & isHit,
          {{"write", 1},
           {"address", word + beat},
           {"wdata",
            memory->isRegister ? element : beatOf(element, beat, site)}},
          describe(op));
}

Tap AccessBuilder::load(ArrayRef<Candidate> candidates, unsigned beat,
                        Site &site) {
  unsigned width = arrays.front()->beatBits;
  std::string hint = hintFor(op);
  Net enabled = timeline.enables(op, site);
  auto name = [&](const Net &net) {
    return Expr::of(circuit.module.wire(hint, net, describe(op)));
  };
  // Registers answer now. Which RAM answers later must be remembered.
  Net now, later;
  Expr which;
  SmallVector<Expr> answers;
  int64_t numRams = count_if(
      candidates, [](const Candidate &one) { return !one.memory->isRegister; });
  for (const auto &[memory, port, isHit, word] : candidates) {
    Expr data = circuit.response(*port, "rdata");
    if (memory->isRegister) {
      Net held = beatOf(data, beat, site).bits(width);
      now = now.isEmpty() ? held : mux(isHit, held, now);
      which = site.choose(isHit, numRams, which);
      continue;
    }
    circuit.request(*port, enabled & isHit, {{"address", word + beat}},
                    describe(op));
    which = site.choose(isHit, answers.size(), which);
    answers.push_back(data);
  }
  Tap early;
  if (!now.isEmpty())
    early = timeline.keep({hint, name(now), width, site.time, true});
  if (answers.empty())
    return early;
  Site arrival(circuit, &timeline,
               site.time + candidates.front().memory->readLatency);
  if (early)
    answers.push_back(early(arrival));
  which = timeline.keep(
      {hint + "_from", which, which.range().width(), site.time, true})(arrival);
  for (auto [number, answer] : enumerate(answers))
    later = later.isEmpty()
                ? answer.bits(width)
                : mux(isEqual(which, number), answer.bits(width), later);
  return timeline.keep({hint, name(later), width, arrival.time, false, later});
}

void AccessBuilder::build() {
  if (arrays.empty()) {
    if (circuit.plan.design.refusals.empty())
      circuit.plan.refuse(op, "an access to a memref of unknown origin");
    return;
  }
  const Array &first = *arrays.front();
  SmallVector<Tap> beats;
  for (unsigned beat = 0; beat < first.beats; ++beat) {
    Site site(circuit, &timeline, *OpSchedule::of(op).start + beat);
    std::vector<Candidate> candidates;
    for (const Array *array : arrays)
      addCandidates(*array, site, candidates);
    // Then the access is out of bounds, and had better never run.
    if (candidates.empty())
      return;
    if (op->getNumResults() == 0)
      store(candidates, beat, site);
    else
      beats.push_back(load(candidates, beat, site));
  }
  if (beats.empty())
    return;
  circuit.readers[op->getResult(0)] = [beats, &first](Site &user) -> Pieces {
    if (beats.size() == 1)
      return {beats.front()(user)};
    SmallVector<Net> words;
    for (const Tap &beat : reverse(beats))
      words.push_back(beat(user).bits(first.beatBits));
    return {user.define("element", netlist::concat(words).low(first.bits),
                        Span::ofBits(first.bits, true))};
  };
}

void rtl::buildAccess(Operation *op, Timeline &timeline, Circuit &circuit) {
  AccessBuilder(op, timeline, circuit).build();
}
