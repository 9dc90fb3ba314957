#include "takt/Report/Report.h"
#include "takt/Solvers/Solve.h"

int main() {
  takt::Problem problem;
  problem.resources = {{.name = "adder"}};
  for (const char *name : {"a", "b"})
    problem.tasks.push_back({.name = name, .latency = 9, .uses = {{0}}});
  takt::Result result = llvm::ExitOnError()(takt::solve(problem));
  takt::printSchedule(problem, result, llvm::outs());
}
