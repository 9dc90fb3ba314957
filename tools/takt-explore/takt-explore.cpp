//===- takt-explore.cpp - Finds the front of area against cycles ----------===//

#include "../common/ByArgument.h"
#include "../common/RunOptions.h"
#include "../common/Tool.h"
#include "Explore/Explore.h"
#include "Formats/OutputFile.h"
#include "Target/TargetFiles.h"
#include "takt/Formats/Formats.h"
#include "takt/Transforms/Passes.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/Threading.h"

using namespace llvm;
using namespace takt;

static constexpr int exitNoPoint = 2;

static cl::OptionCategory &category = toolCategory();
static cl::opt<std::string> input(cl::Positional, cl::init("-"),
                                  cl::desc("<kernel>"));
static cl::opt<std::string> target(
    "target", cl::cat(category), cl::value_desc("name or file"),
    cl::desc("The target to vary (default: the module's, else generic)"));
static cl::opt<std::string> output("o", cl::cat(category),
                                   cl::value_desc("file"),
                                   cl::desc("Write the front as JSON"));
static cl::opt<std::string> report("report", cl::cat(category),
                                   cl::value_desc("file"),
                                   cl::desc("Write a page with a plot"));
static cl::opt<std::string>
    folder("write-targets", cl::cat(category), cl::value_desc("folder"),
           cl::desc("Write the target of each point, as point-N.mlir"));
static cl::opt<double> areaBudget("area-budget", cl::cat(category),
                                  cl::desc("The most area of a point"));
static cl::opt<int64_t> cycleGoal("cycle-goal", cl::cat(category),
                                  cl::desc("The most cycles of a point"));
static cl::opt<int64_t> loadTime(
    "load", cl::cat(category), cl::value_desc("cycles"),
    cl::desc("Try regions with this load time, if the target has none"));
static cl::opt<int64_t>
    mostInstances("max-count", cl::cat(category),
                  cl::init(ExploreOptions().mostInstances),
                  cl::desc("The most instances of a unit (default: 8)"));
static cl::opt<int64_t> mostRegions("max-regions", cl::cat(category),
                                    cl::init(ExploreOptions().mostRegions),
                                    cl::desc("The most regions (default: 2)"));
static cl::opt<int64_t>
    mostRuns("max-runs", cl::cat(category), cl::init(ExploreOptions().mostRuns),
             cl::desc("The most devices to schedule (default: 30)"));
static cl::opt<bool>
    prunes("prune", cl::cat(category), cl::init(true),
           cl::desc("Skip devices that their bounds rule out (default: true)"));
static cl::opt<bool> partitionsArguments(
    "partition-arguments", cl::cat(category),
    cl::desc("Choose partitions for the arguments too, on each device"));
static cl::opt<bool> reassociates("reassociate", cl::cat(category),
                                  cl::desc("Let every float sum be reordered"));
static cl::opt<int64_t> threads("threads", cl::cat(category),
                                cl::desc("Threads (default: all cores)"));
static cl::opt<bool> quiet("quiet", cl::cat(category),
                           cl::desc("Show no progress"));
static cl::opt<std::string>
    entry("function", cl::cat(category), cl::value_desc("name"),
          cl::desc("The function to count (default: all that are not called)"));
static cl::opt<uint64_t>
    seed("seed", cl::cat(category),
         cl::desc("As in takt-sim, where the inputs decide the cycles"));
static cl::list<std::string> values("arg", cl::cat(category),
                                    cl::value_desc("N=V[,V...]"),
                                    cl::desc("Likewise, argument N"));
static cl::list<std::string>
    shapes("shape", cl::cat(category), cl::value_desc("N=4x8"),
           cl::desc("Likewise, the shape of the memref argument N"));
static cl::opt<int64_t> mostOperations(
    "max-operations", cl::cat(category), cl::init(SimOptions().mostOperations),
    cl::desc("Likewise, the operations after which a run stops"));
static cl::opt<bool>
    allowUnregistered("allow-unregistered-dialect", cl::cat(category),
                      cl::desc("Accept operations of unknown dialects"));

template <typename T>
static Error checkRange(const cl::opt<T> &option, int64_t least, int64_t most) {
  if (!option.getNumOccurrences() || (option >= T(least) && option <= T(most)))
    return Error::success();
  return createStringError(
      formatv("--{0} must be from {1} to {2}", option.ArgStr, least, most));
}

static ExploreOptions readOptions(const ExitOnError &check) {
  check(checkRange(areaBudget, 0, INT64_MAX));
  check(checkRange(cycleGoal, 0, INT64_MAX));
  check(checkRange(loadTime, 1, 1'000'000'000));
  check(checkRange(mostInstances, 1, 1024));
  check(checkRange(mostRegions, 0, 16));
  check(checkRange(mostRuns, 1, 1'000'000));
  check(checkRange(threads, 1, 1024));
  for (const cl::opt<std::string> *path : {&target, &output, &report, &folder})
    if (path->getNumOccurrences() && path->empty())
      check(createStringError("the option '" + path->ArgStr + "' is empty"));
  if (output == report && !output.empty())
    check(createStringError("-o and --report name the same file"));
  return {.target = target,
          .areaBudget = ifGiven(areaBudget),
          .cycleGoal = ifGiven(cycleGoal),
          .loadTime = ifGiven(loadTime),
          .mostInstances = mostInstances,
          .mostRegions = mostRegions,
          .mostRuns = mostRuns,
          .prunes = prunes,
          .threads = unsigned(ifGiven(threads).value_or(
              hardware_concurrency().compute_thread_count())),
          .inputs = {.function = entry,
                     .seed = seed,
                     .mostOperations = mostOperations,
                     .waveformPath = "",
                     .values = check(byArgument(values)),
                     .shapes = check(byArgument(shapes))},
          .partitionsArguments = partitionsArguments,
          .reassociates = reassociates};
}

/// A terminal has one line that is kept up to date, and a log one for each.
static void showProgress(const Exploration::Census &census) {
  if (quiet)
    return;
  int64_t run = census.scheduled + census.failed;
  errs() << formatv("exploring: {0} of at most {1} devices run, {2} pruned",
                    run, std::min<int64_t>(mostRuns, run + census.unseen),
                    census.pruned)
         << (errs().is_displayed() ? "\x1b[K\r" : "\n");
}

/// The files describe one front, so they change together.
static Error writeFiles(const Exploration &found) {
  FileTransaction files;
  if (!folder.empty()) {
    if (Error error = files.makeFolder(folder))
      return error;
    for (auto [index, point] : enumerate(found.front))
      if (Error error = files.write(
              formatv("{0}/point-{1}.mlir", folder.getValue(), index + 1).str(),
              [&](raw_ostream &os) { os << point.target; }))
        return error;
  }
  if (!output.empty())
    if (Error error = files.write(
            output, [&](raw_ostream &os) { writeFrontJSON(found, os); }))
      return error;
  if (!report.empty())
    if (Error error = files.write(
            report, [&](raw_ostream &os) { writeFrontPage(found, os); }))
      return error;
  return files.commit();
}

int main(int argc, char **argv) {
  ExitOnError check = initTool("takt-explore");
  cl::HideUnrelatedOptions(category);
  cl::ParseCommandLineOptions(
      argc, argv,
      "Varies the units and regions of a target, and finds the front of area "
      "against cycles.\n");
  ExploreOptions options = readOptions(check);

  registerPasses();
  ParsedInput parsed(check(readIR(input)), allowUnregistered);
  if (!parsed.module)
    return exitBadInput;
  const MemoryBuffer *source =
      parsed.sources.getMemoryBuffer(parsed.sources.getMainFileID());
  mlir::FailureOr<Exploration> found =
      explore(*parsed.module, *source, options, showProgress);
  if (mlir::failed(found))
    return exitBadInput;
  if (!quiet && errs().is_displayed())
    errs() << "\x1b[K";
  if (found->census.scheduled == 0)
    check(createStringError(found->notes.front()));
  if (output != "-" && report != "-")
    check(writeFile("-", [&](raw_ostream &os) { printFront(*found, os); }));
  check(writeFiles(*found));
  if (!found->front.empty())
    return 0;
  errs() << "takt-explore: none of the devices that were run is within the "
            "area budget and the cycle goal"
         << (found->census.tooLarge > 0 ? ", and fits the target's capacity\n"
                                        : "\n");
  return exitNoPoint;
}
