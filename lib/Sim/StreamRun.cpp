//===- StreamRun.cpp - Runs the streams of a module at once ---------------===//

#include "Sim/TimedRun.h"
#include <queue>

using namespace mlir;
using namespace takt;
using namespace takt::sim;

LogicalResult TimedRun::runStreams(ArrayRef<Activations> streams) {
  // A cycle, a stream, an activation, and the step of the plan that is due.
  using Event = std::tuple<Time, size_t, uint64_t, size_t>;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  std::map<std::pair<size_t, uint64_t>, Scope> inFlight;
  auto bodyOf = [&](size_t stream) -> Block & {
    return streams[stream].function->getRegion(0).front();
  };
  auto enqueue = [&](size_t stream, uint64_t activation, size_t step) {
    const Plan &plan = *planOf(bodyOf(stream));
    events.emplace(
        Time(activation) * streams[stream].period +
            (step < plan.steps.size() ? plan.steps[step].start : plan.length),
        stream, activation, step);
  };
  for (size_t stream = 0; stream < streams.size(); ++stream) {
    if (!planOf(bodyOf(stream)))
      return failure();
    enqueue(stream, 0, 0);
  }

  while (!events.empty()) {
    auto [time, stream, activation, step] = events.top();
    events.pop();
    now = time;
    machine.stream = stream;
    Block &body = bodyOf(stream);
    const Plan &plan = *planOf(body);
    Scope &scope = inFlight[{stream, activation}];
    auto lookup = [&](Value value) {
      return Found{scope.find(value), value.getDefiningOp()};
    };
    if (step == 0) {
      scope.define(body.getArguments(),
                   streams[stream].argumentsOf(activation));
      if (activation + 1 < streams[stream].count)
        enqueue(stream, activation + 1, 0);
    }
    if (step < plan.steps.size()) {
      const Step &due = plan.steps[step];
      if (target.pausesBlock(due.op))
        return machine.fail(due.op, "this cannot be in a stream");
      Access order = {.run = stream + 1,
                      .position = int64_t(activation * plan.steps.size()) +
                                  due.position};
      if (failed(issue(due, lookup, {}, order, scope)))
        return failure();
      enqueue(stream, activation, step + 1);
      continue;
    }
    Slot unused;
    FailureOr<Data> results =
        fetch({&body.back(), OpKind::Terminator, {}, 0, {}, 0},
              body.back().getOperands(), lookup, unused);
    if (failed(results) || failed(machine.tick(&body.back())))
      return failure();
    streams[stream].finish(*results);
    inFlight.erase({stream, activation});
  }
  return success();
}
