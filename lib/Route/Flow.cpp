//===- Flow.cpp - Runs Yosys and nextpnr ----------------------------------===//

#include "Route/Flow.h"

#include "RTL/Expr.h"
#include "Route/Harness.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

#include <chrono>
#include <thread>

using namespace takt;
using namespace takt::route;
using llvm::StringRef;
using rtl::formatted;

/// The tools from PyPI may see only the present folder and what lies below it.
static constexpr const char *scriptText = R"(# {0}
# `sh route.sh` runs both steps again; `sh route.sh yosys` or `nextpnr` runs one.
set -e
cd "$(dirname "$0")/../.."
here={1}

if [ "$1" != nextpnr ]; then
  {2} -s $here/synthesis.ys -q -l $here/synthesis.log >$here/yosys.log 2>&1
fi
if [ "$1" != yosys ]; then
  {3} --{4}k --package CABGA381 --speed {5} --seed {6} \
    --json $here/netlist.json --lpf $here/constraints.lpf --lpf-allow-unconstrained \
    --timing-allow-fail --report $here/report.json >$here/nextpnr.log 2>&1
fi
)";

static constexpr const char *synthesisText = R"(# {0}
read_verilog -sv{1} {2}/{3}.sv
hierarchy -libdir . -top {3}
# Nothing is folded across the design's ports, and its cells are counted apart.
setattr -mod -set keep_hierarchy 1 {4}
setattr -set ram_style "block" {3}/m:*
# Old versions need -abc9, which later ones use anyway.
# The last step would name cells after their neighbours, which misleads.
synth_ecp5 -abc9 -top {3} -run :check
hierarchy -check
rename -wire t:TRELLIS_FF
blackbox =A:whitebox
tee -q -o {2}/cells.json stat -json {3}
write_json {2}/netlist.json
)";

/// Empty if it cannot be read.
static std::string contentsOf(const llvm::Twine &path) {
  auto file = llvm::MemoryBuffer::getFileAsStream(path);
  return file ? (*file)->getBuffer().str() : "";
}

/// The program, as a word of the shell.
static llvm::Expected<std::string> findTool(const std::string &name) {
  for (const std::string &program : {name, "yowasp-" + name}) {
    llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(program);
    llvm::SmallString<128> path(found ? *found : "");
    // The script changes its folder.
    if (found && !llvm::sys::fs::make_absolute(path))
      return "'" + llvm::join(llvm::split(path, '\''), "'\\''") + "'";
  }
  return llvm::createStringError(
      formatted("--route needs {0} or yowasp-{0}, and neither is on the PATH; "
                "install it with 'pip install yowasp-{0}'",
                name));
}

std::string route::routeFolder(const rtl::Design &design,
                               const Settings &settings) {
  return settings.folder + "/route/" + design.name;
}

static llvm::Error writeFlow(const rtl::Design &design,
                             const Settings &settings, double megahertz) {
  llvm::Expected<std::string> nextpnr = findTool("nextpnr-ecp5");
  if (!nextpnr)
    return nextpnr.takeError();
  llvm::Expected<std::string> yosys = findTool("yosys");
  if (!yosys)
    return yosys.takeError();
  std::string sources, here = "route/" + design.name;
  for (StringRef name : llvm::make_first_range(design.files))
    if (name.ends_with(".sv"))
      sources += " " + name.str();
  cosim::Files files = buildHarness(design, settings);
  files["route.sh"] =
      formatted(scriptText, cosim::generatedMark, here, *yosys, *nextpnr,
                unsigned(settings.device), settings.speedGrade, settings.seed);
  files["synthesis.ys"] =
      formatted(synthesisText, cosim::generatedMark, sources, here,
                settings.harnessName, design.name);
  files["constraints.lpf"] =
      formatted("# {0}\nFREQUENCY PORT \"clk\" {1:f3} MHZ;\n",
                cosim::generatedMark, megahertz);
  std::string folder = routeFolder(design, settings);
  if (llvm::Error error =
          cosim::writeGeneratedFiles(folder, files, {}, llvm::errs()))
    return error;
  // Figures of an earlier run must not pass for those of this one.
  for (StringRef name : {"yosys.log", "synthesis.log", "cells.json",
                         "netlist.json", "nextpnr.log", "report.json"})
    if (std::error_code code = llvm::sys::fs::remove(folder + "/" + name))
      return llvm::createStringError(folder + "/" + name +
                                     ": cannot remove: " + code.message());
  return llvm::Error::success();
}

namespace {
/// A line of a log, and what the tool does from there on.
struct Milestone {
  StringRef line, activity;
};
} // namespace

/// Runs one step of the script, and shows how far it has come. Returns why it
/// failed, or nothing.
static std::string runStep(const std::string &folder, StringRef tool,
                           StringRef designName,
                           llvm::ArrayRef<Milestone> milestones) {
  std::string log = formatted("{0}/{1}.log", folder, tool), problem;
  llvm::SmallString<128> script(folder + "/route.sh");
  if (std::error_code code = llvm::sys::fs::make_absolute(script))
    return code.message();
  llvm::sys::ProcessInfo started = llvm::sys::ExecuteNoWait(
      "/bin/sh", {"sh", script, tool}, std::nullopt,
      {StringRef(), std::nullopt, std::nullopt}, 0, &problem);
  if (!started.Pid)
    return problem;
  llvm::sys::ProcessInfo ended;
  while (!ended.Pid) {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    ended = llvm::sys::Wait(started, /*SecondsToWait=*/0);
    std::string text = milestones.empty() ? "" : contentsOf(log);
    while (!milestones.empty() &&
           StringRef(text).contains(milestones.front().line))
      llvm::errs() << designName << ": " << milestones.consume_front().activity
                   << '\n';
  }
  if (ended.ReturnCode == 0)
    return "";
  std::string text = contentsOf(log);
  StringRef reason;
  for (StringRef line : llvm::split(StringRef(text).rtrim(), '\n'))
    if (!reason.contains("ERROR"))
      reason = line;
  return formatted("{0} failed; {1} says: {2}", tool, log,
                   reason.empty() ? "nothing" : reason);
}

llvm::Expected<Outputs> route::runFlow(const rtl::Design &design,
                                       const Settings &settings,
                                       double megahertz) {
  if (llvm::Error error = writeFlow(design, settings, megahertz))
    return error;
  std::string folder = routeFolder(design, settings);
  std::string failure =
      runStep(folder, "yosys", design.name, {{"", "synthesising"}});
  if (!failure.empty())
    return llvm::createStringError(failure);
  failure = runStep(folder, "nextpnr", design.name,
                    {{"", "packing"},
                     {"Device utilisation", "placing"},
                     {"Routing..", "routing"}});
  return Outputs{contentsOf(folder + "/cells.json"),
                 contentsOf(folder + "/nextpnr.log"),
                 contentsOf(folder + "/report.json"), failure};
}
