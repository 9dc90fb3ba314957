//===- Recording.cpp - A run in program order, for replay -----------------===//

#include "Cosim/Recording.h"

#include "Dialect/ProgramSchedule.h"
#include "Model/Arithmetic.h"
#include "Sim/Original.h"
#include "Sim/TracedRun.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace takt;
using namespace takt::cosim;
using namespace takt::sim;

namespace {
class Recorder final : public TracedRun {
public:
  Recorder(Recording &recording, Trace &trace, const rtl::Design &design,
           const Target &target)
      : TracedRun(recording.end.machine, trace, Side::Alone),
        recording(recording), design(design), target(target) {}

private:
  FailureOr<Data> runBlock(Block &block, Scope &scope) override;
  FailureOr<Data> execute(Operation *op, ArrayRef<Datum> inputs) override;
  FailureOr<Data> executeOutside(Operation *op, ArrayRef<Datum> inputs);

  Recording &recording;
  const rtl::Design &design;
  const Target &target;
  llvm::DenseMap<Block *, Time> lengths;
};
} // namespace

FailureOr<Data> Recorder::runBlock(Block &block, Scope &scope) {
  auto [length, isNew] = lengths.try_emplace(
      &block, BodySchedule::of(block.getParentOp()).interval.value_or(1));
  if (isNew)
    for (Operation &op : block)
      if (std::optional<Time> start = OpSchedule::of(&op).start)
        raiseTo(length->second, *start + target.timingOf(&op).completion());
  recording.serialCycles = Time(
      std::min<Wide>(Wide(recording.serialCycles) + length->second, never));
  return TracedRun::runBlock(block, scope);
}

static std::vector<Datum> elementsOf(ArrayRef<Datum> operands) {
  std::vector<Datum> elements;
  for (const Datum &operand : operands)
    if (operand.view)
      operand.view->forEachAddress([&](int64_t address) {
        elements.push_back(operand.view->load(address));
      });
  return elements;
}

FailureOr<Data> Recorder::executeOutside(Operation *op,
                                         ArrayRef<Datum> inputs) {
  Request request = {op, Data(inputs)};
  request.isEffect = !isa<IssueOp>(op) || target.hasSideEffects(op);
  if (request.isEffect)
    request.before = elementsOf(inputs);
  FailureOr<Data> results = TracedRun::execute(op, inputs);
  if (failed(results))
    return failure();
  if (request.isEffect) {
    request.after = elementsOf(inputs);
  } else if (any_of(inputs, [](const Datum &input) {
               return input.uncertainty.kind == Uncertainty::Undefined;
             })) {
    // The hardware may ask with any operands, so there is no answer to record.
    for (Datum &result : *results)
      result.uncertainty.kind = Uncertainty::Undefined;
    return results;
  }
  request.results = *results;
  recording.requests.push_back(std::move(request));
  return results;
}

FailureOr<Data> Recorder::execute(Operation *op, ArrayRef<Datum> inputs) {
  if (auto use = design.uses.find(op);
      use != design.uses.end() &&
      use->second.unit->role != rtl::Unit::Role::Module)
    return executeOutside(op, inputs);
  FailureOr<Data> results = TracedRun::execute(op, inputs);
  if (succeeded(results) && isa<memref::AllocOp, memref::AllocaOp>(op)) {
    const View &view = *results->front().view;
    recording.origins[view.buffer.get()] = {op->getResult(0)};
    raiseTo(recording.largest[op->getResult(0)],
            std::ssize(view.buffer->bytes) / view.elementBytes());
  }
  return results;
}

/// Fills `snapshot`, which is empty, with copies of what `recording.end` holds.
static void takeSnapshot(Recording &recording, Run &snapshot) {
  auto detach = [&](Datum &datum) {
    if (!datum.view)
      return;
    View view = *datum.view;
    Origin origin = recording.origins.lookup(view.buffer.get());
    view.buffer = std::make_shared<Buffer>(*view.buffer);
    recording.origins[view.buffer.get()] = origin;
    datum.view = std::make_shared<const View>(std::move(view));
  };
  snapshot.calls = recording.end.calls;
  snapshot.machine.globals = recording.end.machine.globals;
  for_each(snapshot.calls.front().arguments, detach);
  for_each(snapshot.calls.front().results, detach);
  for_each(llvm::make_second_range(snapshot.machine.globals), detach);
}

LogicalResult Recording::record(const rtl::Design &design, const Target &target,
                                const Profile &profile,
                                const SimOptions &options) {
  FunctionOpInterface function = design.function;
  for (Run *run : {&start, &end}) {
    FailureOr<Data> arguments = makeArguments(function, profile, options);
    if (failed(arguments))
      return failure();
    run->calls.push_back({function, std::move(*arguments)});
    for (const rtl::Array &array : design.arrays)
      if (array.global && failed(contentsOf(array.global, run->machine)))
        return failure();
  }
  Call &call = end.calls.front();
  for (auto [value, datum] : zip_equal(function.getArguments(), call.arguments))
    if (datum.view)
      origins[datum.view->buffer.get()] = {value};
  for (const auto &[global, datum] : end.machine.globals)
    origins[datum.view->buffer.get()] = {nullptr, global};

  Trace trace;
  Recorder recorder(*this, trace, design, target);
  for (unsigned run = 0; run < options.runs; ++run) {
    if (run > 0)
      takeSnapshot(*this, snapshots.emplace_back(profile, options));
    FailureOr<Data> results = recorder.call(function, call.arguments);
    if (failed(results))
      return emitError(end.machine.fault->op->getLoc())
             << "in the program's own order: " << end.machine.fault->message;
    call.results = std::move(*results);
  }
  openDecision = trace.tolerance.openDecision;
  return success();
}
