//===- Emit.cpp - Writes a problem instead of solving it ------------------===//

#include "Emit.h"
#include "../common/Tool.h"
#include "Model/Spelling.h"
#include "takt/Report/Report.h"
#include "takt/Solvers/Export.h"
#include <chrono>

using namespace llvm;
using namespace takt;

static cl::opt<std::string> emit(
    "emit", cl::cat(toolCategory()), cl::value_desc("form"),
    cl::desc("Instead of solving, write json, ssp, dot, lp, mps or windows"));
static cl::opt<Time>
    interval("interval", cl::cat(toolCategory()), cl::value_desc("cycles"),
             cl::desc("For lp, mps and windows: the interval of a loop"));
static cl::opt<Time>
    length("length", cl::cat(toolCategory()), cl::value_desc("cycles"),
           cl::desc("For windows: the makespan (default: their lower bound)"));
static cl::opt<std::string>
    ruleName("rule", cl::cat(toolCategory()), cl::init("strong-lpp"),
             cl::desc("For windows: lags, preemptive, weak-gj, strong-gj, "
                      "weak-lpp or strong-lpp"));
static cl::opt<bool>
    releases("releases", cl::cat(toolCategory()), cl::init(true),
             cl::desc("For windows: raise releases too (default: true)"));

bool takt::shouldEmit() {
  return any_of(std::initializer_list<cl::Option *>{&emit, &interval, &length,
                                                    &ruleName, &releases},
                std::mem_fn(&cl::Option::getNumOccurrences));
}

static Expected<bool> emitWindows(const Problem &problem,
                                  std::optional<int64_t> effort,
                                  StringRef path) {
  WindowOptions options = {
      .length = ifGiven(length), .releases = releases, .interval = interval};
  options.effort = effort.value_or(options.effort);
  if (Error error = parseWindowRule(ruleName).moveInto(options.rule))
    return error;
  auto begin = std::chrono::steady_clock::now();
  Expected<Windows> windows = reduceWindows(problem, options);
  if (!windows)
    return windows.takeError();
  std::chrono::duration<double> elapsed =
      std::chrono::steady_clock::now() - begin;
  if (Error error = writeFile(path, [&](raw_ostream &os) {
        writeWindows(problem, *windows, elapsed.count(), os);
      }))
    return error;
  return windows->possible;
}

Expected<bool> takt::emitProblem(const ProblemFile &file,
                                 ArrayRef<std::string> methods,
                                 std::optional<int64_t> effort,
                                 StringRef path) {
  enum class Form : uint8_t { JSON, SSP, DOT, LP, MPS, Windows };
  if (emit.empty())
    return createStringError(
        "--interval, --length, --rule and --releases go with --emit");
  Expected<Form> form = parseName<Form>(
      "form", emit, {"json", "ssp", "dot", "lp", "mps", "windows"});
  if (!form)
    return form.takeError();
  if (*form == Form::Windows)
    return emitWindows(file.problem, effort, path);

  std::string text;
  raw_string_ostream stream(text);
  if (*form == Form::JSON)
    writeProblem(file.problem, stream);
  else if (*form == Form::DOT)
    writeGraphviz(file.problem, nullptr, stream);
  else if (Error error =
               (*form == Form::SSP
                    ? toSSP(file, nullptr)
                    : exportProgram(file.problem,
                                    *form == Form::LP ? ProgramFormat::LP
                                                      : ProgramFormat::MPS,
                                    methods, ifGiven(interval)))
                   .moveInto(text))
    return error;
  if (Error error = writeFile(path, [&](raw_ostream &os) { os << text; }))
    return error;
  return true;
}
