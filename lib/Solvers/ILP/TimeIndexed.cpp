//===- TimeIndexed.cpp - A binary for each task and cycle -----------------===//

#include "Solvers/ILP/Formulation.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;
using namespace takt::ilp;

using Row = LinearProgram::Row;

/// The cycles at which a task may start.
static auto cyclesOf(const LinearProgram &program, TaskId task) {
  const LinearProgram::Variable &start = program.variables[task];
  return seq<Time>(start.low, std::max(start.low, start.high + 1));
}

void Formulation::addCycleChoices() {
  for (TaskId task = 0; task < network.size(); ++task) {
    firstCycle.push_back(program.variables.size());
    Row once = {{}, 1}, start = {{{-1, task}}, 0};
    for (Time cycle : cyclesOf(program, task)) {
      Column at = program.addVariable(formatv("at{0}_{1}", task, cycle), 0, 1);
      once.terms.push_back({1, at});
      start.terms.push_back({cycle, at});
    }
    program.addEquality(std::move(once));
    program.addEquality(std::move(start));
  }
}

/// Each cycle has a known cost, so no big number has to cap the tardiness.
Column Formulation::addLateWorkByCycle(TaskId id) {
  const Task &task = network.task(id);
  Column late = program.addVariable(formatv("late{0}", id), 0, task.duration);
  Row row = {{{1, late}}, 0};
  for (auto [index, cycle] : enumerate(cyclesOf(program, id)))
    row.terms.push_back(
        {-task.lateWork(cycle) / task.weight, Column(firstCycle[id] + index)});
  program.rows.push_back(std::move(row));
  return late;
}

/// Adds a binary for each cycle and, within that, each instance.
Column Formulation::addInstanceCycles(const Assignment &assignment,
                                      int64_t demand) {
  Column first = program.variables.size();
  std::vector<Row> onInstance;
  onInstance.reserve(assignment.count);
  for (Column index = 0; index < assignment.count; ++index)
    onInstance.push_back({{{-1, assignment.first + index}}, 0});
  Column at = firstCycle[assignment.task];
  for (Time cycle : cyclesOf(program, assignment.task)) {
    Row inCycle = {{{-demand, at++}}, 0};
    for (auto [index, row] : enumerate(onInstance)) {
      Column on =
          program.addVariable(formatv("on{0}_{1}_{2}_{3}", assignment.task,
                                      assignment.resource, index, cycle),
                              0, 1);
      inCycle.terms.push_back({1, on});
      row.terms.push_back({1, on});
    }
    program.addEquality(std::move(inCycle));
  }
  for (Row &row : onInstance)
    program.addEquality(std::move(row));
  return first;
}

void Formulation::addPoolByCycle(const Pool &pool) {
  // By instance and cycle: at most one task runs.
  std::map<std::pair<Column, Time>, SmallVector<Term, 4>> running;
  for (auto [task, demand] : pool.holders) {
    Column next = firstCycle[task], count = 1;
    if (pool.capacity > 1) {
      const Assignment &assignment =
          assignments[assignmentOf.at({task, pool.resource})];
      next = addInstanceCycles(assignment, demand);
      count = assignment.count;
    }
    for (Time start : cyclesOf(program, task))
      for (Column index = 0; index < count; ++index, ++next)
        for (Time cycle : seq(start, start + network.task(task).duration))
          running[{index, cycle}].push_back({-1, next});
  }
  for (auto &terms : make_second_range(running))
    if (terms.size() > 1)
      program.rows.push_back({std::move(terms), -1});
}
