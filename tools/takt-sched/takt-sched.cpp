#include "takt/Formats/Formats.h"
#include "takt/Report/Report.h"
#include "takt/Solvers/Solve.h"
#include "llvm/Support/CommandLine.h"
using namespace llvm;
using namespace takt;
static cl::opt<std::string> input(cl::Positional), output("o"),
    solver("solver", cl::init("auto"));
static cl::opt<double> limit("time-limit", cl::init(10));
static cl::opt<unsigned> threads("threads", cl::init(1));
int main(int argc, char **argv) {
  cl::ParseCommandLineOptions(argc, argv);
  ExitOnError check("error: ");
  ProblemFile file = check(readProblem(input));
  Result r = check(solve(file.problem, {.solver = check(parseSolver(solver)),
                                        .timeLimit = limit,
                                        .threads = threads}));
  if (output.empty())
    printSchedule(file.problem, r, outs());
  else
    writeResult(file.problem, r, outs());
}
