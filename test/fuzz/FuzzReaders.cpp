//===- FuzzReaders.cpp - Feeds any bytes to every reader ------------------===//

#include "Analysis/Twins.h"
#include "takt/Formats/Formats.h"
#include "takt/Report/Report.h"
#include <sys/mman.h>
#include <unistd.h>

using namespace llvm;
using namespace takt;

static void require(bool holds, const char *what) {
  if (!holds)
    report_fatal_error(what);
}

/// A path for bytes that a reader must find in a file of their own.
static std::string asFile(StringRef bytes) {
  static const int descriptor = memfd_create("resources", 0);
  require(ftruncate(descriptor, 0) == 0 &&
              pwrite(descriptor, bytes.data(), bytes.size(), 0) ==
                  ssize_t(bytes.size()),
          "cannot write the second file");
  return "/dev/fd/" + std::to_string(descriptor);
}

static void checkWrittenAgain(const Problem &problem) {
  std::string text;
  raw_string_ostream os(text);
  writeProblem(problem, os);
  Expected<ProblemFile> again = parseProblem(text, "again");
  require(bool(again), "a problem that was written cannot be read");
  require(!problem.configs.empty() ||
              fingerprint(again->problem) == fingerprint(problem),
          "a problem changes when it is written and read");
}

static void solveAndShow(const ProblemFile &file, Solver solver) {
  Expected<Result> result =
      solve(file.problem, {.solver = solver, .effort = 1});
  if (!result)
    return require(
        !StringRef(toString(result.takeError())).contains("internal error"),
        "a solver is wrong");
  printSchedule(file.problem, *result, nulls());
  consumeError(
      toSSP(file, result->schedule ? &*result->schedule : nullptr).takeError());
}

/// What follows a form feed is the resource file of a graph, or else a result.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  constexpr size_t mostSolved = 30, numSolvers = size_t(Solver::Periodic) + 1;
  auto [first, second] =
      StringRef(reinterpret_cast<const char *>(data), size).split('\f');
  ReadOptions options;
  if (first.starts_with("<"))
    options.resourcesPath = asFile(second);
  if (first.contains("Chaining"))
    options.cycleTime = 5;
  Expected<ProblemFile> file = parseProblem(first, "input", options);
  if (errorToBool(file.takeError()))
    return 0;
  checkWrittenAgain(file->problem);
  if (Expected<Result> result = parseResult(second, "result", file->problem);
      result)
    consumeError(verify(file->problem, *result));
  else
    consumeError(result.takeError());
  if (file->problem.tasks.size() <= mostSolved)
    solveAndShow(*file, static_cast<Solver>(size % numSolvers));
  return 0;
}
