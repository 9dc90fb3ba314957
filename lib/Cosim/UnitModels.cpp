//===- UnitModels.cpp - Replays what runs outside of a design -------------===//

#include "Cosim/Bench.h"

#include "Dialect/Effects.h"
#include "Model/Arithmetic.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::rtl;
using namespace takt::sim;

/// Of an `int` of the test bench, and of each half of a memref operand.
static constexpr unsigned intBits = 32;

namespace {
/// The side effects on one object that a later one may have to follow. An
/// exclusive one keeps its order with all others; two shared ones have none.
struct EarlierEffects {
  std::optional<int64_t> lastExclusive;
  SmallVector<int64_t> sharedSince;
};

/// Writes the recording as tables, and the models that answer from them.
class Replay {
public:
  Replay(Bench &bench, const Target &target);
  LogicalResult write();

private:
  FailureOr<const Array *> arrayOf(const View &view, Operation *op) const;
  void addPatches(const Request &request, const Array &array, const View &view,
                  size_t &element);
  void follow(EarlierEffects &earlier, bool isExclusive);
  void addPredecessors(const Request &request);
  LogicalResult addRequest(const Request &request, int64_t number);
  void writeKinds(const Unit &unit);
  void writeTables();
  void modelInstance(const Unit &unit, const Link &link);
  void modelAnswer(const Unit &unit, const Link &link, StringRef kind,
                   StringRef operands);

  Bench &bench;
  const Target &target;
  /// The kinds of all units are numbered in a row.
  llvm::MapVector<const Unit *, int64_t> firstKinds;
  int64_t numKinds = 0;
  unsigned operandBits = 1, resultBits = 1, wordBits = 1;
  std::vector<APInt> answers, effects, predecessors, patches;
  llvm::SetVector<const Memory *> patched;
  EarlierEffects world;
  /// Of each core and each buffer.
  llvm::DenseMap<const void *, EarlierEffects> earlierOn;
};
} // namespace

/// As a packed structure holds them: the first is the highest.
static APInt pack(ArrayRef<APInt> fields) {
  APInt row = fields.front();
  for (const APInt &field : fields.drop_front())
    row = row.concat(field);
  return row;
}

static APInt asInt(int64_t value) { return APInt(64, value).trunc(intBits); }

static unsigned widthOf(Type type) {
  return isa<BaseMemRefType>(type) ? 2 * intBits : bitWidthOf(type);
}

Replay::Replay(Bench &bench, const Target &target)
    : bench(bench), target(target) {
  for (const Unit &unit : bench.design.units) {
    if (unit.role == Unit::Role::Module)
      continue;
    firstKinds[&unit] = numKinds;
    numKinds += std::ssize(unit.kinds);
    raiseTo(operandBits, llvm::sum_of(unit.operandBits));
    raiseTo(resultBits, llvm::sum_of(unit.resultBits));
  }
  for (const Memory &memory : bench.design.memories)
    raiseTo(wordBits, memory.wordBits);
}

FailureOr<const Array *> Replay::arrayOf(const View &view,
                                         Operation *op) const {
  SmallVector<const Array *> found;
  for (const Array &array : bench.design.arrays)
    if (bench.memoryMap.belongsTo(view, array))
      found.push_back(&array);
  if (found.size() != 1 || found.front()->copies != 1)
    return emitError(op->getLoc(), "cannot replay this, since the hardware has "
                                   "several copies of its memref");
  return found.front();
}

void Replay::addPatches(const Request &request, const Array &array,
                        const View &view, size_t &element) {
  bench.memoryMap.forEachElement(array, view, [&](int64_t, const Words &words) {
    const Datum &before = request.before[element],
                &after = request.after[element];
    ++element;
    if (!words.memory->isExternal && words.memory->ports.empty())
      return;
    patched.insert(words.memory);
    APInt known(before.bits.getBitWidth(), 0);
    if (before.uncertainty.kind != Uncertainty::Undefined)
      known.setAllBits();
    for (unsigned beat = 0; beat < words.count; ++beat) {
      auto word = [&](const APInt &bits) {
        return words.slice(bits, beat).zext(wordBits);
      };
      patches.push_back(
          pack({asInt(find(patched, words.memory) - patched.begin()),
                asInt(words.first + beat), word(known), word(before.bits),
                word(after.bits)}));
    }
  });
}

/// Orders the side effect that is being added after those in `earlier`.
void Replay::follow(EarlierEffects &earlier, bool isExclusive) {
  int64_t number = std::ssize(effects);
  // It may get one memref twice.
  if (earlier.lastExclusive && earlier.lastExclusive != number)
    predecessors.push_back(asInt(*earlier.lastExclusive));
  if (!isExclusive) {
    earlier.sharedSince.push_back(number);
    return;
  }
  for (int64_t shared : earlier.sharedSince)
    predecessors.push_back(asInt(shared));
  earlier = {number, {}};
}

void Replay::addPredecessors(const Request &request) {
  Reach reach = reachOf(request.op);
  follow(world, reach == Reach::World);
  // Calls on different memrefs may pass each other, even on one core.
  if (runsOnCore(request.op))
    follow(earlierOn[bench.design.uses.at(request.op).unit],
           reach == Reach::Core);
  for (const Datum &operand : request.operands)
    if (operand.view)
      follow(earlierOn[operand.view->buffer.get()], true);
}

LogicalResult Replay::addRequest(const Request &request, int64_t number) {
  const UnitUse &use = bench.design.uses.at(request.op);
  APInt operands(operandBits, 0), known(operandBits, 0), results(resultBits, 0);
  size_t firstPatch = patches.size(), element = 0;
  unsigned low = 0;
  for (auto [operand, width] : zip(request.operands, use.unit->operandBits)) {
    APInt bits = operand.bits;
    if (operand.view) {
      FailureOr<const Array *> array = arrayOf(*operand.view, request.op);
      if (failed(array))
        return failure();
      bits = pack({asInt((*array)->number), asInt(operand.view->offset)});
      if (request.isEffect)
        addPatches(request, **array, *operand.view, element);
    }
    operands.insertBits(bits, low);
    if (operand.uncertainty.kind != Uncertainty::Undefined)
      known.setBits(low, low + bits.getBitWidth());
    low += width;
  }
  low = 0;
  for (auto [result, width] : zip(request.results, use.unit->resultBits))
    results.insertBits(result.bits, std::exchange(low, low + width));

  APInt kind = asInt(firstKinds[use.unit] + use.kind);
  if (!request.isEffect) {
    answers.push_back(pack({kind, operands, results}));
    return success();
  }
  int64_t firstPredecessor = std::ssize(predecessors);
  addPredecessors(request);
  effects.push_back(pack({asInt(number), kind, asInt(firstPredecessor),
                          asInt(predecessors.size()), asInt(firstPatch),
                          asInt(patches.size()), known, operands, results}));
  return success();
}

void Replay::writeKinds(const Unit &unit) {
  for (auto [number, op] : enumerate(unit.kinds)) {
    APInt used(operandBits, 0);
    unsigned low = 0;
    for (auto [type, width] : zip(op->getOperandTypes(), unit.operandBits)) {
      used.setBits(low, low + widthOf(type));
      low += width;
    }
    Time latency = unit.role == Unit::Role::Processor
                       ? std::max<Time>(target.timingOf(op).latency, 1)
                       : 1;
    bench.atStart +=
        formatted("    describe({0}, {1}, 64'd{2}, {3}); // {4}\n",
                  firstKinds[&unit] + number,
                  int(!isa<IssueOp>(op) || target.hasSideEffects(op)),
                  latency + bench.settings.lateAnswers, netlist::literal(used),
                  describe(op));
  }
}

static constexpr const char *tablesText = R"(
  // What runs outside of the design answers as it did in the simulator.
  typedef logic [{0}:0] operands_t;
  typedef logic [{1}:0] results_t;
  typedef logic [{2}:0] word_t;
  logic is_effect[{3}];
  logic [63:0] latencies[{3}];
  operands_t used[{3}];

  task automatic describe(int kind, bit effect, longint latency, operands_t bits);
    is_effect[kind] = effect;
    latencies[kind] = latency;
    used[kind] = bits;
  endtask

  // The answers of pure operations, sorted by their kinds and operands.
  typedef logic [{0} + 32:0] question_t;
  typedef struct packed {{
    question_t question;
    results_t results;
  } answer_t;
  localparam int ANSWERS = {4};
  answer_t answers[0:ANSWERS];

  // Side effects are listed in program order. Each follows its predecessors.
  // Its patches are the words that it reads and replaces.
  typedef struct packed {{
    int request, kind;
    int first_predecessor, end_predecessor;
    int first_patch, end_patch;
    operands_t known, operands;
    results_t results;
  } effect_t;
  typedef struct packed {{
    int memory, word;
    word_t known, seen, written;
  } patch_t;
  localparam int EFFECTS = {5};
  effect_t effects[0:EFFECTS];
  patch_t patches[0:{6}];
  logic [31:0] predecessors[0:{11}];
  bit served[0:EFFECTS];
  int first_open = 0;

  // The first open side effect of a kind, with these operands if `strict`.
  // Here and below, rows are copied, since Icarus takes no field of an element.
  function automatic int find_effect(int kind, operands_t operands, bit strict);
    effect_t effect;
    int found;
    found = EFFECTS;
    for (int i = first_open; i < found; i++) begin
      effect = effects[i];
      if (!served[i] && effect.kind == kind &&
          !(strict && |((operands ^ effect.operands) & effect.known)))
        found = i;
    end
    return found;
  endfunction

  function automatic results_t look_up(int kind, operands_t operands);
    question_t question;
    answer_t row;
    int low, high;
    question = {{kind, operands & used[kind]};
    low = 0;
    high = ANSWERS;
    while (low < high) begin
      row = answers[(low + high) / 2];
      if (row.question < question) low = (low + high) / 2 + 1;
      else high = (low + high) / 2;
    end
    row = answers[low];
    if (low < ANSWERS && row.question == question) return row.results;
    return {7};
  endfunction

  function automatic results_t answer(int kind, operands_t operands);
    effect_t effect;
    if (!is_effect[kind]) return look_up(kind, operands);
    effect = effects[find_effect(kind, operands, 1)];
    return effect.results;
  endfunction

  function automatic bit is_early(effect_t effect);
    is_early = 0;
    for (int i = effect.first_predecessor; i < effect.end_predecessor; i++)
      if (!served[predecessors[i]]) is_early = 1;
  endfunction

  task automatic reject(string why, int number, operands_t operands);
    effect_t effect;
    effect = effects[number];
    $fdisplay(outcome, "%s %h %h %h", why, effect.request, cycle, operands);
    $finish;
  endtask

  // Checks a request, and does what it did to memory.
  task automatic serve(int kind, operands_t operands);
    int found, next;
    effect_t effect;
    patch_t patch;
    found = find_effect(kind, operands, 1);
    next = find_effect(kind, operands, 0);
    effect = effects[found];
    if (next == EFFECTS) {8}
    else if (found == EFFECTS || is_early(effect) && found != next)
      reject("operands", next, operands);
    else if (is_early(effect)) reject("early", next, operands);
    else begin
      for (int i = effect.first_patch; i < effect.end_patch; i++) begin
        patch = patches[i];
        if (|((peek(patch) ^ patch.seen) & patch.known)) reject("contents", found, operands);
      end
      for (int i = effect.first_patch; i < effect.end_patch; i++)
        poke(patches[i]);
      served[found] = 1;
      while (served[first_open]) first_open++;
    end
  endtask

  function automatic word_t peek(patch_t patch);
{9}    return 0;
  endfunction

  task automatic poke(patch_t patch);
{10}  endtask
)";

void Replay::writeTables() {
  llvm::sort(answers, [](const APInt &a, const APInt &b) { return a.ult(b); });
  answers.erase(llvm::unique(answers), answers.end());
  std::string peeks, pokes;
  for (auto [number, memory] : enumerate(patched)) {
    std::string word = Bench::wordOf(*memory, "patch.word");
    peeks +=
        formatted("    if (patch.memory == {0}) return {1};\n", number, word);
    pokes += formatted("    if (patch.memory == {0}) {1} = patch.written;\n",
                       number, word);
  }
  bench.declarations += formatted(
      tablesText, operandBits - 1, resultBits - 1, wordBits - 1, numKinds,
      answers.size(), effects.size(), patches.size(),
      Bench::garbage(resultBits),
      bench.failWith(bench.design.function->getLoc(),
                     "the design has a side effect that the program has not"),
      peeks, pokes, predecessors.size());
  bench.load("answers", answers);
  bench.load("effects", effects);
  bench.load("predecessors", predecessors);
  bench.load("patches", patches);
  bench.atEnd += "    if (finished && first_open < EFFECTS) "
                 "reject(\"missing\", first_open, 0);\n";
}

/// The concatenation of the ports `<prefix>0`, ... with the first lowest.
static std::string connectAll(Bench &bench, const Link &link, StringRef prefix,
                              ArrayRef<unsigned> widths) {
  SmallVector<std::string> wires;
  for (auto [number, width] : enumerate(widths))
    wires.push_back(
        bench.connect(link.signal((prefix + Twine(number)).str()), width));
  return wires.empty() ? "" : "{" + llvm::join(reverse(wires), ", ") + "}";
}

void Replay::modelAnswer(const Unit &unit, const Link &link, StringRef kind,
                         StringRef operands) {
  bool isCore = unit.role == Unit::Role::Core;
  std::string results =
      connectAll(bench, link, isCore ? "y" : "result", unit.resultBits);
  std::string valid = "!rst && dut_" + link.signal("valid"),
              answer = formatted("answer({0}, {1})", kind, operands),
              garbage = Bench::garbage(resultBits);
  if (!isCore) {
    std::string done = bench.connect(link.signal("done"), 1);
    bench.declarations += formatted(R"(  longint left_{0} = 0;
  results_t held_{0};
  assign {1} = left_{0} == 1;
)",
                                    link.name, done);
    if (!results.empty())
      bench.declarations += formatted("  assign {0} = {1} ? held_{2} : {3};\n",
                                      results, done, link.name, garbage);
    bench.atEdge += formatted(
        R"(    if ({1}) begin
      if (left_{0} > 1) {2}
      left_{0} <= latencies[{3}];
      held_{0} <= {4};
    end else if (left_{0} > 0) left_{0} <= left_{0} - 1;
)",
        link.name, valid,
        bench.failWith(unit.kinds.front()->getLoc(),
                       "'" + unit.name + "' gets a request while it is busy"),
        kind, answer);
  } else if (!results.empty() && unit.latency > 0) {
    bench.atEdge += formatted("    {0} = {1};\n    if ({2}) {0} = {3};\n",
                              bench.delay(results, resultBits, unit.latency),
                              garbage, valid, answer);
  } else if (!results.empty()) {
    // The table of side effects changes at the rising edge.
    bench.declarations += formatted(R"(  results_t held_{0};
  always @(negedge clk) held_{0} <= {1};
  assign {2} = is_effect[{3}] ? held_{0} : look_up({3}, {4});
)",
                                    link.name, answer, results, kind, operands);
  }
}

void Replay::modelInstance(const Unit &unit, const Link &link) {
  bench.declarations += formatted("\n  // '{0}'.\n", printable(unit.name));
  for (const Field &field : link.requests)
    if (field.name == "valid" || field.name == "op")
      bench.connect(link.signal(field.name), field.width);
  std::string wires = connectAll(bench, link, "a", unit.operandBits);
  for (const Field &field : link.requests)
    if (field.name != "cycles")
      bench.requireKnown(wireOf(link, field.name),
                         field.name == "valid" ? "1" : wireOf(link, "valid"));
  std::string kind = "kind_" + link.name, operands = "operands_" + link.name;
  bench.declarations +=
      formatted("  wire [31:0] {0} = {1} + 32'({2});\n  operands_t {3};\n  "
                "assign {3} = {4};\n",
                kind, firstKinds[&unit], wireOf(link, "op", "0"), operands,
                wires.empty() ? "0" : wires);
  modelAnswer(unit, link, kind, operands);
  bench.atEdge +=
      formatted("    if (!rst && dut_{0} && is_effect[{1}]) serve({1}, {2});\n",
                link.signal("valid"), kind, operands);
}

LogicalResult Replay::write() {
  if (numKinds == 0)
    return success();
  for (auto [number, request] : llvm::enumerate(bench.recording.requests))
    if (failed(addRequest(request, number)))
      return failure();
  writeTables();
  for (const Unit *unit : make_first_range(firstKinds)) {
    writeKinds(*unit);
    for (const Link &link : llvm::make_second_range(unit->instances))
      modelInstance(*unit, link);
  }
  return success();
}

LogicalResult cosim::modelUnits(Bench &bench, const Target &target) {
  return Replay(bench, target).write();
}
