//===- Formulation.cpp - Scheduling as an integer program -----------------===//
//
// Column `i` is the start of task `i`. Names carry indices only, since names
// from the input could be anything.
//
//===----------------------------------------------------------------------===//

#include "Solvers/ILP/Formulation.h"

#include "Analysis/Twins.h"

#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;
using namespace takt::ilp;

Formulation::Formulation(const Network &network, const Distances *distances,
                         int64_t bound, int64_t worstValue, bool timeIndexed)
    : network(network), distances(distances), timeIndexed(timeIndexed) {
  Time horizon = network.horizonFor(worstValue);
  addStarts(horizon);
  if (timeIndexed)
    addCycleChoices();
  if (network.problem.objective == Objective::LateWork)
    addLateWork(bound, worstValue);
  else
    addMakespan(bound, horizon);
  for (const Pool &pool : network.pools)
    addPool(pool);
  addTransfers();
  for (auto [first, second] : findTwins(network))
    program.rows.push_back(
        {{{1, second}, {-1, first}},
         network.problem.exclusionGap(first, second).value_or(0)});
}

double Formulation::estimateSize(const Network &network, bool timeIndexed) {
  double cycles = timeIndexed ? double(network.horizon) : 0;
  double size =
      double(network.size()) * (1 + cycles) + double(network.graph.numArcs());
  for (const Pool &pool : network.pools) {
    auto holders = double(pool.holders.size());
    // Each start has a term in the row of every cycle that it holds. So many
    // terms cost about as much as one more column.
    constexpr double termsPerColumn = 10;
    double work = 0;
    for (Holder holder : pool.holders)
      work += double(network.task(holder.task).duration);
    size +=
        double(pool.capacity + 1) *
        (cycles * (holders + work / termsPerColumn) + holders * holders / 2);
  }
  return size;
}

void Formulation::addStarts(Time horizon) {
  for (TaskId task = 0; task < network.size(); ++task) {
    program.addVariable(formatv("s{0}", task), network.head[task],
                        network.latestStart(task, horizon), /*branched=*/false);
    for (const Arc &arc : network.graph.successors(task))
      if (arc.other != task)
        program.rows.push_back({{{1, arc.other}, {-1, task}}, arc.weight});
  }
}

void Formulation::addMakespan(int64_t bound, Time horizon) {
  Column makespan = program.addVariable("makespan", bound, horizon);
  program.objective = {{1, makespan}};
  for (TaskId task = 0; task < network.size(); ++task)
    if (network.endsPath(task))
      program.rows.push_back({{{1, makespan}, {-1, task}}, network.tail[task]});
}

void Formulation::addLateWork(int64_t bound, int64_t worstValue) {
  LinearProgram::Row sum = {{}, 0};
  int64_t allLate = 0;
  for (auto [id, task] : enumerate(network.problem.tasks)) {
    if (task.lateWork(never) == 0)
      continue;
    allLate += task.lateWork(never);
    if (timeIndexed) {
      sum.terms.push_back({-task.weight, addLateWorkByCycle(id)});
      continue;
    }
    // A task that is wholly late may start whenever it likes.
    Time onTime = *task.due - task.latency;
    Time excess = std::max<Time>(program.variables[id].high - onTime, 0);
    Column late = program.addVariable(formatv("late{0}", id), 0, task.duration);
    Column lost = program.addVariable(formatv("lost{0}", id), 0, 1);
    program.rows.push_back(
        {{{1, late}, {-1, Column(id)}, {excess, lost}}, -onTime});
    program.rows.push_back({{{1, late}, {-task.duration, lost}}, 0});
    sum.terms.push_back({-task.weight, late});
  }
  Column total =
      program.addVariable("late_work", bound, std::min(allLate, worstValue));
  sum.terms.push_back({1, total});
  program.rows.push_back(std::move(sum));
  program.objective = {{1, total}};
}

Time Formulation::leastGap(TaskId from, TaskId to) const {
  return program.variables[to].low - program.variables[from].high;
}

bool Formulation::areOrdered(TaskId first, TaskId second, Time forward,
                             Time backward) const {
  auto precedes = [&](TaskId from, TaskId to, Time gap) {
    return leastGap(from, to) >= gap ||
           (distances && (*distances)(from, to) >= gap);
  };
  return !network.period.repeats() && (precedes(first, second, forward) ||
                                       precedes(second, first, backward));
}

void Formulation::separate(TaskId first, TaskId second, Time forward,
                           Time backward, Shared shared) {
  Time period = network.period.low;
  Time least = leastGap(first, second), most = -leastGap(second, first);
  LinearProgram::Row after = {{{1, second}, {-1, first}}, forward};
  LinearProgram::Row before = {{{1, first}, {-1, second}}, backward};
  // The big-M of each row: by how much the windows let it fall short.
  Time afterShort = std::max<Time>(forward - least, 0);
  Time beforeShort = std::max<Time>(backward + most, 0);
  std::string name =
      formatv("x{0}_{1}_{2}", first, second, program.rows.size());
  if (period) {
    Column turns = program.addVariable(name, floorDiv(least, period),
                                       floorDiv(most, period));
    after.terms.push_back({-period, turns});
    before.terms.push_back({period, turns});
    before.least -= period;
    afterShort = forward;
    beforeShort = backward;
  } else {
    Column inOrder = program.addVariable(name, 0, 1);
    after.terms.push_back({-afterShort, inOrder});
    after.least -= afterShort;
    before.terms.push_back({beforeShort, inOrder});
  }
  if (shared) {
    after.terms.push_back({-afterShort, *shared});
    after.least -= afterShort;
    before.terms.push_back({-beforeShort, *shared});
    before.least -= beforeShort;
  }
  program.rows.push_back(std::move(after));
  program.rows.push_back(std::move(before));
}

Formulation::Assignment
Formulation::addAssignment(Holder holder, const Pool &pool, int64_t available) {
  Assignment assignment = {holder.task, pool.resource,
                           Column(program.variables.size()), available};
  LinearProgram::Row sum = {{}, holder.demand};
  for (int64_t index = 0; index < available; ++index)
    sum.terms.push_back(
        {1, program.addVariable(
                formatv("y{0}_{1}_{2}", holder.task, pool.resource, index), 0,
                1)});
  program.addEquality(std::move(sum));
  return assignment;
}

Column Formulation::addShared(const Assignment &first,
                              const Assignment &second) {
  Column shared = program.addVariable(
      formatv("z{0}_{1}_{2}", first.task, second.task, first.resource), 0, 1);
  for (Column index = 0; index < first.count; ++index)
    program.rows.push_back(
        {{{1, shared}, {-1, first.first + index}, {-1, second.first + index}},
         -1});
  return shared;
}

void Formulation::addPool(const Pool &pool) {
  const Problem &problem = network.problem;
  size_t begin = assignments.size();
  // Instances are alike, so the first tasks take the first of them.
  int64_t opened = 0;
  for (Holder holder : pool.holders) {
    if (pool.capacity == 1)
      break;
    opened = std::min(pool.capacity, opened + holder.demand);
    assignmentOf[{holder.task, pool.resource}] = assignments.size();
    assignments.push_back(addAssignment(holder, pool, opened));
  }

  if (timeIndexed && pool.configs.empty())
    return addPoolByCycle(pool);

  for (size_t a = 0; a < pool.holders.size(); ++a)
    for (size_t b = a + 1; b < pool.holders.size(); ++b) {
      TaskId first = pool.holders[a].task, second = pool.holders[b].task;
      std::optional<Time> exclusion = problem.exclusionGap(first, second);
      Time forward = exclusion.value_or(network.task(first).duration);
      Time backward = problem.exclusionGap(second, first)
                          .value_or(network.task(second).duration);
      if (areOrdered(first, second, forward, backward))
        continue;
      if (!exclusion)
        separate(first, second, forward, backward,
                 addShared(assignments[begin + a], assignments[begin + b]));
      else if (excluded.insert({first, second}).second)
        separate(first, second, forward, backward, std::nullopt);
    }
}

void Formulation::addTransfers() {
  for (const Lag &lag : network.problem.lags) {
    if (!lag.transfer || lag.from == lag.to)
      continue;
    ResourceId resource = network.problem.transferResource(lag);
    if (!assignmentOf.contains({lag.from, resource}))
      continue;
    const Assignment &from = assignments[assignmentOf.at({lag.from, resource})];
    const Assignment &to = assignments[assignmentOf.at({lag.to, resource})];
    for (Column index = 0; index < from.count; ++index) {
      LinearProgram::Row row = {
          {{1, lag.to}, {-1, lag.from}, {-lag.transfer, from.first + index}},
          *lag.min - lag.distance * network.period.low};
      if (index < to.count)
        row.terms.push_back({lag.transfer, to.first + index});
      program.rows.push_back(std::move(row));
    }
  }
}

Schedule Formulation::extract(ArrayRef<int64_t> values) const {
  Schedule schedule(network.size(), network.period.low);
  copy(values.take_front(network.size()), schedule.starts.begin());
  for (const Assignment &assignment : assignments)
    for (unsigned index = 0; index < assignment.count; ++index)
      if (values[assignment.first + index])
        schedule.instances[assignment.task].push_back(
            {assignment.resource, index});
  return schedule;
}
