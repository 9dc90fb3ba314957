//===- ILP.cpp - Scheduling by integer programming ------------------------===//

#include "Solvers/ILP/ILP.h"

#include "Analysis/Binding.h"
#include "Solvers/BnB/PhaseSearch.h"
#include "Solvers/ILP/Formulation.h"

#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;
using namespace takt::ilp;

Refusal takt::whyILPRefuses(const Problem &problem, Methods methods) {
  // Past this, lp_solve would spend any usual limit on the first relaxation.
  constexpr int64_t mostRows = 300'000;
  bool timeIndexed = methods.has(Method::TimeIndexed);
  if (timeIndexed && problem.objective == Objective::Interval)
    return "the time-indexed program does not repeat";
  std::optional<Reduction> reduction;
  if (methods.has(Method::Reduced)) {
    if (Refusal reason = whyNotReducible(problem))
      return reason;
    reduction = reduceToDedicated(problem);
  }
  double rows = Formulation::estimateSize(
      Network(reduction ? reduction->problem : problem), timeIndexed);
  if (rows <= mostRows)
    return std::nullopt;
  return formatv("its program would have about {0:F0} rows and columns, and "
                 "the limit is {1}",
                 rows, mostRows);
}

/// lp_solve treats 2e-7 as zero in a pivot and 1e-7 as whole. A big-M row
/// divides one cycle by M, and that must stay hundreds of times above both.
static bool isWithinTolerances(const LinearProgram &program) {
  constexpr int64_t largestCoefficient = 10'000, largestBound = 1'000'000;
  auto isSmall = [](Term term) {
    return std::abs(term.coefficient) <= largestCoefficient;
  };
  return all_of(program.variables,
                [](const LinearProgram::Variable &variable) {
                  return std::max(-variable.low, variable.high) <= largestBound;
                }) &&
         all_of(program.rows, [&](const LinearProgram::Row &row) {
           return all_of(row.terms, isSmall);
         });
}

/// Counts each variable from its lower bound, which it returns, and drops the
/// rows that the bounds imply. Narrow windows then give small numbers, however
/// late they lie.
static std::vector<int64_t> shiftToZero(LinearProgram &program) {
  std::erase_if(program.rows, [&](LinearProgram::Row &row) {
    Wide least = row.least, lowestSum = 0;
    for (auto [coefficient, column] : row.terms) {
      const LinearProgram::Variable &variable = program.variables[column];
      least -= Wide(coefficient) * variable.low;
      lowestSum += Wide(std::min<int64_t>(coefficient, 0)) *
                   (variable.high - variable.low);
    }
    row.least = int64_t(std::clamp<Wide>(least, -never, never));
    return lowestSum >= least;
  });
  std::vector<int64_t> shifts;
  for (LinearProgram::Variable &variable : program.variables) {
    shifts.push_back(std::exchange(variable.low, 0));
    variable.high -= shifts.back();
  }
  return shifts;
}

static void solveProgram(const SolverJob &job) {
  const Network &network = job.network;
  Incumbent &incumbent = job.incumbent;
  int64_t known = incumbent.value();
  Formulation formulation(network, job.distances, incumbent.bound(), known - 1,
                          job.methods.has(Method::TimeIndexed));
  LinearProgram &program = formulation.program;
  if (any_of(program.variables, [](const LinearProgram::Variable &variable) {
        return variable.low > variable.high;
      }))
    return incumbent.raiseBound(known);

  std::vector<int64_t> shifts = shiftToZero(program);
  Answer answer = runLpSolve(program, !incumbent.seeksOptimum(), job.budget);
  incumbent.vertices += answer.vertices;
  if (answer.values) {
    for (auto [value, shift] : zip_equal(*answer.values, shifts))
      value += shift;
    Schedule schedule = formulation.extract(*answer.values);
    bindInstances(network.problem, schedule);
    if (errorToBool(verify(network.problem, schedule)))
      return;
    incumbent.offer(std::move(schedule));
  }
  if (answer.exhausted && isWithinTolerances(program) &&
      (incumbent.seeksOptimum() || !answer.values))
    incumbent.raiseBound(incumbent.value());
}

static void solveByMethods(const SolverJob &job) {
  if (job.methods.has(Method::Reduced))
    solveReduced(job, reduceToDedicated(job.network.problem), solveProgram);
  else if (!job.network.period.isRange())
    solveProgram(job);
}

void takt::runILP(const SolverJob &job) { solveByPhases(job, solveByMethods); }
