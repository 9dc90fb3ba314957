//===- ILP.cpp - Scheduling by integer programming ------------------------===//

#include "Solvers/ILP/ILP.h"

#include "Analysis/Binding.h"
#include "Solvers/ILP/Formulation.h"

#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;
using namespace takt::ilp;

std::optional<std::string> takt::whyILPRefuses(const Network &network) {
  constexpr int64_t mostRows = 300'000;
  double rows = Formulation::estimateRows(network);
  if (rows <= mostRows)
    return std::nullopt;
  return formatv("its program would have about {0:F0} rows, and the limit is "
                 "{1}",
                 rows, mostRows);
}

/// lp_solve treats 2e-7 as zero in a pivot and 1e-7 as whole. A big-M row
/// divides one cycle by M, and that must stay hundreds of times above both.
static bool isWithinTolerances(const LinearProgram &program) {
  constexpr int64_t largestCoefficient = 10'000, largestBound = 1'000'000;
  return all_of(program.variables,
                [](const LinearProgram::Variable &variable) {
                  return std::max(-variable.low, variable.high) <= largestBound;
                }) &&
         all_of(program.rows, [](const LinearProgram::Row &row) {
           return all_of(row.terms, [](Term term) {
             return std::abs(term.coefficient) <= largestCoefficient;
           });
         });
}

void takt::runILP(const Network &network, const Distances *distances,
                  Incumbent &incumbent, Budget &budget) {
  if (network.period.isRange())
    return;
  int64_t known = incumbent.value();
  Formulation formulation(network, distances, incumbent.bound(), known - 1);
  LinearProgram &program = formulation.program;
  if (any_of(program.variables, [](const LinearProgram::Variable &variable) {
        return variable.low > variable.high;
      }))
    return incumbent.raiseBound(known);

  Answer answer = runLpSolve(program, !incumbent.seeksOptimum(), budget);
  incumbent.vertices += answer.vertices;
  if (answer.values) {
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
