//===- Accesses.cpp - Wires loads and stores to memory ports --------------===//

#include "Dialect/ProgramSchedule.h"
#include "Evaluate/Evaluate.h"
#include "RTL/DataPath.h"
#include "Target/Arrays.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
/// A memory that an access may touch.
struct Candidate {
  Memory *memory;
  const Link *port;
  /// Whether it does, and at which word the element begins.
  std::string isHit;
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
  Expr word = place.times(array.beats);
  if (array.baseInput)
    word = word + circuit.response(*array.baseInput, "base");

  std::string isArray =
      arrays.size() == 1
          ? yes
          : both(isLess(array.number - 1, view.array),
                 isLess(view.array, array.number + array.copies));
  for (auto [number, entry] : llvm::enumerate(array.parts)) {
    std::string isHit = both(isArray, isEqual(part, number));
    if (isHit == no)
      continue;
    int64_t port = portIn(op, number).value_or(0);
    if (!entry.memory->isRegister &&
        (port < 0 || port >= circuit.plan.target.memoryOf(memref).getPorts()))
      return circuit.plan.refuse(op, "a port that the memory does not have");
    all.push_back(
        {entry.memory, &portOf(*entry.memory, port), isHit, word + entry.base});
  }
}

Expr AccessBuilder::beatOf(const Expr &element, unsigned beat,
                           Site &site) const {
  const Array &array = *arrays.front();
  if (array.beats == 1)
    return element;
  return site.define("beat",
                     formatted("{0} >> {1}", grouped(element.print(array.bits)),
                               beat * array.beatBits),
                     array.bits, Span::ofBits(array.bits, false));
}

void AccessBuilder::store(ArrayRef<Candidate> candidates, unsigned beat,
                          Site &site) {
  std::string enabled = timeline.enables(op, site);
  Expr element = site.scalar(op->getOperand(0));
  for (const auto &[memory, port, isHit, word] : candidates)
    // A register changes at once, when all beats of earlier loads are over.
    if (!memory->isRegister || beat + 1 == arrays.front()->beats)
      circuit.request(
          *port, both(enabled, isHit),
          {{"write", 1},
           {"address", word + beat},
           {"wdata",
            memory->isRegister ? element : beatOf(element, beat, site)}},
          describe(op));
}

Tap AccessBuilder::load(ArrayRef<Candidate> candidates, unsigned beat,
                        Site &site) {
  unsigned width = arrays.front()->beatBits;
  std::string hint = hintFor(op), enabled = timeline.enables(op, site);
  auto name = [&](const std::string &text) {
    return circuit.module.wire(hint, width, text, describe(op));
  };
  // Registers answer now. Which RAM answers later must be remembered.
  std::string now, later;
  Expr which;
  SmallVector<Expr> answers;
  int64_t numRams = count_if(
      candidates, [](const Candidate &one) { return !one.memory->isRegister; });
  for (const auto &[memory, port, isHit, word] : candidates) {
    Expr data = circuit.response(*port, "rdata");
    if (memory->isRegister) {
      std::string text = beatOf(data, beat, site).print(width);
      now = now.empty() ? text
                        : name(formatted("{0} ? {1} : {2}", isHit, text, now));
      which = site.choose(isHit, numRams, which);
      continue;
    }
    circuit.request(*port, both(enabled, isHit), {{"address", word + beat}},
                    describe(op));
    which = site.choose(isHit, answers.size(), which);
    answers.push_back(data);
  }
  Tap early;
  if (!now.empty())
    early = timeline.keep(
        {hint, Expr::of(name(now), width), width, site.time, true});
  if (answers.empty())
    return early;
  Site arrival(circuit, &timeline,
               site.time + candidates.front().memory->readLatency);
  if (early)
    answers.push_back(early(arrival));
  which = timeline.keep(
      {hint + "_from", which, which.range().width(), site.time, true})(arrival);
  for (auto [number, answer] : enumerate(answers))
    later = later.empty()
                ? answer.print(width)
                : name(formatted("{0} ? {1} : {2}", isEqual(which, number),
                                 answer.print(width), later));
  std::string data = name(later);
  return timeline.keep(
      {data, Expr::of(data, width), width, arrival.time, false, later});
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
    SmallVector<std::string> words;
    for (const Tap &beat : reverse(beats))
      words.push_back(beat(user).print(first.beatBits));
    unsigned width = first.beats * first.beatBits;
    Expr all = user.define("element", "{" + llvm::join(words, ", ") + "}",
                           width, Span::ofBits(width, true));
    if (width == first.bits)
      return {all};
    return {user.define("element", all.print(first.bits), first.bits,
                        Span::ofBits(first.bits, true))};
  };
}

void rtl::buildAccess(Operation *op, Timeline &timeline, Circuit &circuit) {
  AccessBuilder(op, timeline, circuit).build();
}
