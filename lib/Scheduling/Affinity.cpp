//===- Affinity.cpp - Binding for small multiplexers ----------------------===//

#include "Scheduling/Affinity.h"

#include "Model/Arithmetic.h"

#include <map>
#include <set>

using namespace mlir;
using namespace takt;

namespace {
/// Binds the operations of one unit, cycle by cycle.
class AffinityBinder {
public:
  AffinityBinder(const BlockGraph &graph, Schedule &schedule, ResourceId unit)
      : graph(graph), schedule(schedule), unit(unit) {}
  void run(ArrayRef<TaskId> tasks);

private:
  /// An input of a multiplexer: the operand's number, and either its value, or
  /// the instance that it comes from and how long ago.
  using Input = std::tuple<unsigned, const void *, ResourceId, unsigned, Time>;

  SmallVector<Input, 2> inputsOf(TaskId task) const;
  void bindSlot(ArrayRef<TaskId> tasks);
  void bind(TaskId task, unsigned instance);

  const BlockGraph &graph;
  Schedule &schedule;
  ResourceId unit;
  std::map<Input, std::set<unsigned>> takers;
  /// For each instance, the inputs of its multiplexers.
  std::vector<size_t> sizes;
};
} // namespace

SmallVector<AffinityBinder::Input, 2>
AffinityBinder::inputsOf(TaskId task) const {
  SmallVector<Input, 2> inputs;
  for (auto [number, value] : llvm::enumerate(graph.ops[task]->getOperands())) {
    auto source = graph.taskOf.find(value.getDefiningOp());
    if (source == graph.taskOf.end() ||
        schedule.instances[source->second].empty()) {
      inputs.emplace_back(number, value.getAsOpaquePointer(), 0, 0, 0);
      continue;
    }
    Instance from = schedule.instances[source->second].front();
    inputs.emplace_back(number, nullptr, from.resource, from.index,
                        schedule.starts[task] -
                            schedule.starts[source->second]);
  }
  return inputs;
}

void AffinityBinder::bind(TaskId task, unsigned instance) {
  for (Instance &held : schedule.instances[task])
    if (held.resource == unit)
      held.index = instance;
  for (const Input &input : inputsOf(task))
    sizes[instance] += takers[input].insert(instance).second;
}

void AffinityBinder::bindSlot(ArrayRef<TaskId> tasks) {
  std::set<std::pair<size_t, unsigned>> idle;
  for (auto [instance, size] : llvm::enumerate(sizes))
    idle.emplace(size, instance);
  SmallVector<TaskId> strangers;
  for (TaskId task : tasks) {
    std::map<unsigned, int> shared;
    for (const Input &input : inputsOf(task))
      for (unsigned instance : takers[input])
        if (idle.contains({sizes[instance], instance}))
          ++shared[instance];
    if (shared.empty()) {
      strangers.push_back(task);
      continue;
    }
    unsigned best = std::ranges::max_element(shared, {}, [](auto entry) {
                      return entry.second;
                    })->first;
    idle.erase({sizes[best], best});
    bind(task, best);
  }
  for (TaskId task : strangers)
    bind(task, idle.extract(idle.begin()).value().second);
}

void AffinityBinder::run(ArrayRef<TaskId> tasks) {
  std::map<Time, SmallVector<TaskId>> slots;
  size_t needed = 0;
  for (TaskId task : tasks) {
    Time start = schedule.starts[task];
    auto &slot = slots[schedule.interval ? start % schedule.interval : start];
    slot.push_back(task);
    raiseTo(needed, slot.size());
  }
  if (needed < 2)
    return;
  sizes.resize(needed);
  for (ArrayRef<TaskId> slot : llvm::make_second_range(slots))
    bindSlot(slot);
}

void takt::bindByAffinity(const BlockGraph &graph, const Target &target,
                          Schedule &schedule) {
  // Loads of regions hold instances too.
  if (!target.muxDelay || target.hasRegion())
    return;
  for (UnitOp unit : target.allUnits()) {
    auto resource = graph.partResources.find(unit.getName());
    bool isShared = unit.getCount() || unit.getLatency() > 0;
    if (resource == graph.partResources.end() || !isShared ||
        unit.getCount() == 1 || unit.getTransfer().value_or(0) > 0)
      continue;
    SmallVector<TaskId> tasks;
    for (size_t task = 0; task < graph.ops.size(); ++task)
      if (schedule.instanceOf(task, resource->second))
        tasks.push_back(task);
    // Only then are the instances of one cycle free to change places.
    if (llvm::all_of(tasks, [&](TaskId task) {
          return graph.ops[task] && graph.problem.tasks[task].duration == 1;
        }))
      AffinityBinder(graph, schedule, resource->second).run(tasks);
  }
}
