//===- takt-gen.cpp - Writes the random problems of the papers ------------===//

#include "../common/Tool.h"
#include "Model/Spelling.h"
#include "takt/Formats/Formats.h"
#include "takt/Generators/Generators.h"
#include <deque>

using namespace llvm;
using namespace takt;

static cl::OptionCategory &category = toolCategory();
static cl::opt<uint64_t> seed("seed", cl::cat(category),
                              cl::sub(cl::SubCommand::getAll()),
                              cl::desc("The same seed gives the same problem"));
static cl::opt<std::string> output("o", cl::cat(category),
                                   cl::sub(cl::SubCommand::getAll()),
                                   cl::init("-"), cl::value_desc("file"),
                                   cl::desc("Write the problem there"));

namespace {
/// A family as a subcommand, whose options write into its fields.
template <typename Family>
struct Command : cl::SubCommand {
  struct Number {
    StringRef name;
    int64_t Family::*field;
    int64_t least;
    int64_t most;
    StringRef help;
  };

  Command(StringRef name, StringRef help, std::vector<Number> fields)
      : SubCommand(name, help), numbers(std::move(fields)) {
    for (const Number &number : numbers)
      options.emplace_back(number.name, cl::sub(*this), cl::cat(category),
                           cl::location(family.*number.field),
                           cl::desc(number.help));
  }

  Expected<Problem> run() const {
    for (auto [number, option] : zip_equal(numbers, options))
      if (option.getNumOccurrences() &&
          (option < number.least || option > number.most))
        return createStringError("--" + number.name + " must be from " +
                                 Twine(number.least) + " to " +
                                 Twine(number.most));
    Problem problem = generate(family, seed);
    if (Error error = problem.validate())
      return error;
    return problem;
  }

  Family family;
  std::vector<Number> numbers;
  std::deque<cl::opt<int64_t, true>> options;
};
} // namespace

// The upper limits on tasks are lower where generating takes time that grows
// with their square or cube.
static Command<DelayFamily> delays(
    "delays", "Precedence delays and relative deadlines",
    {{"tasks", &DelayFamily::tasks, 1, 2000, "Tasks (12)"},
     {"processors", &DelayFamily::processors, 1, 2000,
      "Dedicated processors (1)"},
     {"forward", &DelayFamily::forward, 0, 100'000, "Delays (3/2 a task)"},
     {"backward", &DelayFamily::backward, 0, 100'000,
      "Deadlines (1/2 a task)"}});
static Command<ParallelFamily> parallel(
    "parallel", "Precedence on parallel processors",
    {{"tasks", &ParallelFamily::tasks, 1, 2000, "Tasks (50)"},
     {"processors", &ParallelFamily::processors, 1, 2000, "Processors (2)"},
     {"longest", &ParallelFamily::longest, 1, 1'000'000,
      "The longest duration (5)"},
     {"delta", &ParallelFamily::delta, 0, 1'000'000,
      "The largest release and tail (0)"},
     {"density", &ParallelFamily::density, 0, 100,
      "The chance of an arc, in % (20)"}});
static Command<TwoProcessorFamily> twoProcessor(
    "two-processor", "Tasks on one or both of two processors",
    {{"first", &TwoProcessorFamily::first, 0, 100'000,
      "Tasks on the first (10)"},
     {"second", &TwoProcessorFamily::second, 0, 100'000,
      "Tasks on the second (10)"},
     {"both", &TwoProcessorFamily::both, 0, 100'000, "Tasks on both (10)"},
     {"spread", &TwoProcessorFamily::spread, 0, 10'000,
      "The paper's alpha, in % (50)"}});
static Command<LateWorkFamily> lateWork(
    "late-work", "Weighted late work with communication delays",
    {{"tasks", &LateWorkFamily::tasks, 1, 500, "Tasks (16)"},
     {"processors", &LateWorkFamily::processors, 1, 500, "Processors (2)"},
     {"strength", &LateWorkFamily::strength, 0, 100,
      "Ordered pairs, in % (40)"},
     {"duration", &LateWorkFamily::duration, 1, 1'000'000,
      "The least duration (11)"},
     {"transfer", &LateWorkFamily::transfer, 0, 1'000'000,
      "The least transfer (11)"}});
static Command<RegionFamily>
    regions("regions", "Operations in reconfigurable regions that share a port",
            {{"tasks", &RegionFamily::tasks, 1, 100'000, "Tasks (30)"},
             {"regions", &RegionFamily::regions, 1, 16, "Regions (2)"},
             {"configs", &RegionFamily::configs, 1, 100, "Configs (4)"},
             {"load", &RegionFamily::load, 0, 1'000'000'000,
              "The cycles of a load (20000)"},
             {"reach", &RegionFamily::reach, 1, 100'000,
              "How far back an operand may be (10)"},
             {"carried", &RegionFamily::carried, 0, 100'000,
              "Carried lags, which make it a loop (0)"}});
static Command<ChainFamily> chains(
    "chains", "Periodic chains between any resources",
    {{"utilization", &ChainFamily::utilization, 1, 100,
      "Of each resource, in % (90)"},
     {"resources", &ChainFamily::resources, 1, 1000, "Resources (5 to 10)"},
     {"periods", &ChainFamily::periods, 1, 8, "Distinct periods (3 to 5)"}});

static Command<NetworkFamily> network("network", "Periodic messages over links",
                                      {});
static cl::opt<std::string>
    shape("shape", cl::sub(network), cl::cat(category), cl::init("star"),
          cl::desc("star, triangle, bridge, line or tree"));
static cl::opt<bool, true> full("full", cl::sub(network), cl::cat(category),
                                cl::location(network.family.full),
                                cl::desc("Fill every link to 100%"));
static cl::opt<bool, true>
    scatter("scatter", cl::sub(network), cl::cat(category),
            cl::location(network.family.scatter),
            cl::desc("Send all messages from one endpoint"));

static Expected<Problem> runChosen() {
  if (Error error =
          parseName<NetworkFamily::Shape>(
              "shape", shape, {"star", "triangle", "bridge", "line", "tree"})
              .moveInto(network.family.shape))
    return error;
  if (delays)
    return delays.run();
  if (parallel)
    return parallel.run();
  if (twoProcessor)
    return twoProcessor.run();
  if (lateWork)
    return lateWork.run();
  if (regions)
    return regions.run();
  if (chains)
    return chains.run();
  if (network)
    return network.run();
  return createStringError("name a family; --help lists them");
}

int main(int argc, char **argv) {
  ExitOnError check = initTool("takt-gen");
  cl::HideUnrelatedOptions(category);
  cl::ParseCommandLineOptions(argc, argv,
                              "Writes a random scheduling problem.\n");
  Problem problem = check(runChosen());
  check(writeFile(output, [&](raw_ostream &os) { writeProblem(problem, os); }));
  return 0;
}
