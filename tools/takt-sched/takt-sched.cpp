//===- takt-sched.cpp - Solves a problem file -----------------------------===//

#include "../common/Tool.h"
#include "Model/Spelling.h"
#include "ProgressLine.h"
#include "takt/Formats/Formats.h"
#include "takt/Report/Report.h"
#include "takt/Solvers/Explain.h"

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;

static constexpr int exitInfeasible = 2, exitLimit = 3;

static cl::OptionCategory category("Scheduling options");
static cl::opt<std::string> input(cl::Positional, cl::Required,
                                  cl::desc("<problem>"));
static cl::opt<std::string> output(
    "o", cl::cat(category), cl::value_desc("file"),
    cl::desc("Write the result file instead of text; - is standard output"));
static cl::opt<std::string> solverName("solver", cl::cat(category),
                                       cl::init("auto"),
                                       cl::desc("auto, learn, ilp or list"));
static cl::opt<double>
    timeLimit("time-limit", cl::cat(category), cl::value_desc("seconds"),
              cl::desc("Limit the wall time instead of the work"));
static cl::opt<int64_t>
    effort("effort", cl::cat(category),
           cl::desc("Limit the work, in about milliseconds (default: 10000)"));
static cl::opt<unsigned>
    threads("threads", cl::cat(category), cl::init(1),
            cl::desc("Run this many searches, which share their bounds"));
static cl::opt<bool> warmStart(
    "warm-start", cl::cat(category), cl::init(true),
    cl::desc(
        "Start an exact solver from list and from the bounds (default: true)"));
static cl::opt<std::string> formatName(
    "format", cl::cat(category), cl::init("auto"),
    cl::desc("json, graphml, sch, sm or job-shop (default: by content)"));
static cl::opt<std::string>
    resources("resources", cl::cat(category), cl::value_desc("file"),
              cl::desc("The resource file of a GraphML graph"));
static cl::opt<std::string>
    storedResult("check", cl::cat(category), cl::value_desc("file"),
                 cl::desc("Verify and show this result instead of solving"));
static cl::opt<std::string>
    emit("emit", cl::cat(category),
         cl::desc("Write the problem instead of solving it: json"));

static std::atomic<bool> interrupted = false;

/// The first Ctrl-C ends the search; a second one ends the program.
static void onInterrupt(int) {
  interrupted = true;
  std::signal(SIGINT, SIG_DFL);
}

static Expected<SolveOptions> readSolveOptions() {
  SolveOptions options = {
      .threads = threads, .warmStart = warmStart, .cancelled = &interrupted};
  if (Error error = parseSolver(solverName).moveInto(options.solver))
    return error;
  if (timeLimit.getNumOccurrences())
    options.timeLimit = timeLimit;
  if (effort.getNumOccurrences())
    options.effort = effort;
  if (Error error = options.validate())
    return error;
  return options;
}

static Error emitProblem(const Problem &problem) {
  if (emit != "json")
    return createStringError(unknownName("form", emit, {"json"}));
  return writeFile(output.empty() ? "-" : StringRef(output),
                   [&](raw_ostream &os) { writeProblem(problem, os); });
}

static Expected<Result> loadResult(const ProblemFile &file) {
  Expected<Result> result = readResult(storedResult, file.problem);
  if (!result)
    return result;
  if (Error error = verify(file.problem, *result))
    return file.locate(std::move(error));
  return result;
}

static Expected<Result> solveVisibly(const ProblemFile &file,
                                     SolveOptions options) {
  ProgressLine line;
  options.onProgress = [&](const Progress &progress) { line.update(progress); };
  std::signal(SIGINT, onInterrupt);
  Expected<Result> result = solve(file.problem, options);
  return result ? std::move(result) : file.locate(result.takeError());
}

static void explainConflict(const ProblemFile &file, const Conflict &conflict,
                            SolveOptions options) {
  constexpr size_t mostNotes = 24;
  constexpr int64_t mendEffort = 300;
  const Problem &problem = file.problem;
  auto note = [&](Part part, size_t index, const Twine &text) {
    errs() << file.locate(part, index) << ": note: " << text << '\n';
  };
  errs() << file.name << ": error: no schedule meets the constraints; "
         << countOf(std::ssize(conflict.tasks), "task") << " and "
         << countOf(std::ssize(conflict.lags), "lag") << " conflict"
         << (conflict.minimal ? "\n" : " (this may not be minimal)\n");
  for (TaskId task : ArrayRef(conflict.tasks).take_front(mostNotes))
    note(Part::Task, task, describeTask(problem, task, conflict));
  for (LagId lag : ArrayRef(conflict.lags).take_front(mostNotes))
    note(Part::Lag, lag, describeLag(problem, lag));
  options.effort = std::min(options.effort.value_or(mendEffort), mendEffort);
  for (const Mend &mend : findMends(problem, conflict, options))
    note(mend.part(), mend.index, describeMend(problem, mend));
}

int main(int argc, char **argv) {
  ExitOnError check = initTool("takt-sched");
  cl::HideUnrelatedOptions(category);
  cl::ParseCommandLineOptions(
      argc, argv,
      "Solves a scheduling problem.\n\n"
      "Exits 0 with a schedule, 1 on bad input, 2 if no schedule exists, and 3 "
      "if the limit came first.\n");
  SolveOptions options = check(readSolveOptions());
  ProblemFile file =
      check(readProblem(input, {check(parseFormat(formatName)), resources}));
  if (emit.getNumOccurrences()) {
    check(emitProblem(file.problem));
    return 0;
  }

  Result result = check(storedResult.empty() ? solveVisibly(file, options)
                                             : loadResult(file));
  check(
      writeFile(output.empty() ? "-" : StringRef(output), [&](raw_ostream &os) {
        (output.empty() ? printSchedule : writeResult)(file.problem, result,
                                                       os);
      }));
  if (result.status != Status::Infeasible)
    return result.schedule ? 0 : exitLimit;
  if (storedResult.empty())
    explainConflict(file, result.conflict, options);
  return exitInfeasible;
}
