//===- takt-sched.cpp - Solves a problem file -----------------------------===//

#include "../common/Tool.h"
#include "Model/Spelling.h"
#include "ProgressLine.h"
#include "takt/Formats/Formats.h"
#include "takt/Report/Report.h"
#include "takt/Solvers/Explain.h"
#include "takt/Solvers/Export.h"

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
static cl::opt<std::string> solverName(
    "solver", cl::cat(category), cl::init("auto"),
    cl::desc(
        "auto, learn, ilp, bnb, list, two-processor, late-work or periodic"));
static cl::list<std::string>
    methods("methods", cl::cat(category), cl::CommaSeparated,
            cl::desc("The solver's methods to use; see docs/solvers.md"));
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
         cl::desc("Instead of solving, write the problem as json, its integer "
                  "program as lp or mps, or its windows"));
static cl::opt<Time>
    interval("interval", cl::cat(category), cl::value_desc("cycles"),
             cl::desc("The interval of a loop's program or windows"));
static cl::opt<Time> length(
    "length", cl::cat(category), cl::value_desc("cycles"),
    cl::desc("The makespan for the windows (default: their lower bound)"));
static cl::opt<std::string>
    ruleName("rule", cl::cat(category), cl::init("strong-lpp"),
             cl::desc("For windows: lags, preemptive, weak-gj, strong-gj, "
                      "weak-lpp or strong-lpp"));
static cl::opt<bool>
    releases("releases", cl::cat(category), cl::init(true),
             cl::desc("For windows: raise releases too (default: true)"));

static std::atomic<bool> interrupted = false;

/// The first Ctrl-C ends the search; a second one ends the program.
static void onInterrupt(int) {
  interrupted = true;
  std::signal(SIGINT, SIG_DFL);
}

static Expected<SolveOptions> readSolveOptions() {
  SolveOptions options = {.threads = threads,
                          .warmStart = warmStart,
                          .methods = methods,
                          .cancelled = &interrupted};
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

template <typename T>
static std::optional<T> ifGiven(const cl::opt<T> &option) {
  return option.getNumOccurrences() ? std::optional<T>(option) : std::nullopt;
}

static Error writeOutput(function_ref<void(raw_ostream &)> write) {
  return writeFile(output.empty() ? "-" : StringRef(output), write);
}

static Expected<int> emitWindows(const Problem &problem) {
  WindowOptions options = {
      .length = ifGiven(length), .releases = releases, .interval = interval};
  options.effort = ifGiven(effort).value_or(options.effort);
  if (Error error = parseWindowRule(ruleName).moveInto(options.rule))
    return error;
  auto begin = std::chrono::steady_clock::now();
  Expected<Windows> windows = reduceWindows(problem, options);
  if (!windows)
    return windows.takeError();
  std::chrono::duration<double> elapsed =
      std::chrono::steady_clock::now() - begin;
  if (Error error = writeOutput([&](raw_ostream &os) {
        writeWindows(problem, *windows, elapsed.count(), os);
      }))
    return error;
  return windows->possible ? 0 : exitInfeasible;
}

/// Returns the exit code.
static Expected<int> emitProblem(const Problem &problem) {
  enum class Form : uint8_t { JSON, LP, MPS, Windows };
  Expected<Form> form =
      parseName<Form>("form", emit, {"json", "lp", "mps", "windows"});
  if (!form)
    return form.takeError();
  if (*form == Form::Windows)
    return emitWindows(problem);
  std::string text;
  raw_string_ostream stream(text);
  if (*form == Form::JSON)
    writeProblem(problem, stream);
  else if (Error error = exportProgram(problem,
                                       *form == Form::LP ? ProgramFormat::LP
                                                         : ProgramFormat::MPS,
                                       methods, ifGiven(interval))
                             .moveInto(text))
    return error;
  if (Error error = writeOutput([&](raw_ostream &os) { os << text; }))
    return error;
  return 0;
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
  errs() << file.name << ": error: no schedule meets the constraints; ";
  if (conflict.reason.empty())
    errs() << countOf(std::ssize(conflict.tasks), "task") << " and "
           << countOf(std::ssize(conflict.lags), "lag") << " conflict"
           << (conflict.minimal ? "" : " (this may not be minimal)");
  errs() << conflict.reason << '\n';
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
  ProblemFile file =
      check(readProblem(input, {check(parseFormat(formatName)), resources}));
  if (emit.getNumOccurrences())
    return check(emitProblem(file.problem));
  SolveOptions options = check(readSolveOptions());

  Result result = check(storedResult.empty() ? solveVisibly(file, options)
                                             : loadResult(file));
  check(writeOutput([&](raw_ostream &os) {
    (output.empty() ? printSchedule : writeResult)(file.problem, result, os);
  }));
  if (result.status != Status::Infeasible)
    return result.schedule ? 0 : exitLimit;
  if (storedResult.empty())
    explainConflict(file, result.conflict, options);
  return exitInfeasible;
}
