//===- takt-rtl.cpp - Turns scheduled IR into SystemVerilog ---------------===//

#include "../common/RunOptions.h"
#include "Cosim/Cosim.h"
#include "Cosim/GeneratedFiles.h"
#include "Dialect/Attributes.h"
#include "Route/Route.h"
#include "Sim/ReferenceRun.h"
#include "Target/TargetFiles.h"
#include "takt/Formats/Formats.h"
#include "takt/Transforms/Passes.h"

#include "mlir/Pass/PassManager.h"

using namespace llvm;
using namespace takt;

static cl::OptionCategory &category = toolCategory();
static RunOptions run;
static cl::opt<std::string> folder("o", cl::cat(category),
                                   cl::value_desc("folder"),
                                   cl::desc("Where to write the modules"));
static cl::opt<bool>
    withCosim("cosim", cl::cat(category),
              cl::desc("Run the design in Verilator, and compare its results, "
                       "memory and cycles with the simulator's"));
static cl::opt<cosim::Simulator> simulator(
    "simulator", cl::cat(category), cl::init(cosim::Simulator::Verilator),
    cl::desc("Where --cosim runs the design"),
    cl::values(clEnumValN(cosim::Simulator::Verilator, "verilator",
                          "Verilator, the default"),
               clEnumValN(cosim::Simulator::Icarus, "icarus",
                          "Icarus Verilog, which also finds unknown bits")));
static cl::opt<unsigned>
    runs("runs", cl::cat(category), cl::init(1),
         cl::desc("Let --cosim start the design so many times, with no reset "
                  "between"));
static cl::opt<unsigned>
    lateAnswers("late-answers", cl::Hidden, cl::cat(category),
                cl::value_desc("cycles"),
                cl::desc("Let the processor and declared functions of --cosim "
                         "answer late"));
static cl::opt<bool>
    skipVerifier("skip-verifier", cl::Hidden, cl::cat(category),
                 cl::desc("Build a schedule without checking it, to see what a "
                          "fault does to the hardware"));

static cl::opt<bool>
    withRoute("route", cl::cat(category),
              cl::desc("Place and route the design for an ECP5, and fail "
                       "unless it fits and meets its clock"));
static cl::opt<route::Device>
    device("route-device", cl::cat(category), cl::init(route::Device::U85),
           cl::desc("The device of --route"),
           cl::values(clEnumValN(route::Device::U12, "12k", "LFE5U-12F"),
                      clEnumValN(route::Device::U25, "25k", "LFE5U-25F"),
                      clEnumValN(route::Device::U45, "45k", "LFE5U-45F"),
                      clEnumValN(route::Device::U85, "85k",
                                 "LFE5U-85F, the default")));
static cl::opt<unsigned>
    speedGrade("route-grade", cl::cat(category), cl::init(8),
               cl::desc("The speed grade of --route: 6, 7, or by default 8"));
static cl::opt<unsigned>
    routeSeed("route-seed", cl::cat(category), cl::init(1),
              cl::desc("The seed of the placer; 1 by default"));
static cl::opt<unsigned>
    routeWords("route-words", cl::cat(category), cl::init(2048),
               cl::desc("The words that --route gives a memory whose size only "
                        "the run knows; 2048 by default"));

static Error checkRouteOptions() {
  for (const cl::Option *option : std::initializer_list<const cl::Option *>{
           &device, &speedGrade, &routeSeed, &routeWords})
    if (option->getNumOccurrences() && !withRoute)
      return createStringError("--" + option->ArgStr + " goes with --route");
  if (speedGrade < 6 || speedGrade > 8)
    return createStringError("--route-grade must be 6, 7 or 8");
  if (routeWords == 0)
    return createStringError("--route-words must be at least 1");
  return Error::success();
}

static Expected<SimOptions> readInputs() {
  // The memory after each run is kept, to compare it.
  constexpr unsigned mostRuns = 1000;
  if (!withCosim && !(run.values.empty() && run.shapes.empty()))
    return createStringError("--arg and --shape give the inputs of --cosim, "
                             "and do not change the design");
  if (simulator.getNumOccurrences() && !withCosim)
    return createStringError("--simulator goes with --cosim");
  if (runs.getNumOccurrences() && (!withCosim || runs == 0 || runs > mostRuns))
    return createStringError(
        "--runs goes with --cosim, and must be from 1 to " + Twine(mostRuns));
  Expected<SimOptions> options = run.forSimulator();
  if (options)
    options->runs = runs;
  return options;
}

/// The hardware relies on the schedule: it has no interlock that would wait for
/// a result that is late.
static mlir::LogicalResult
verifySchedule(mlir::ModuleOp module,
               ArrayRef<mlir::FunctionOpInterface> functions) {
  // A function without any schedule is refused later, with better advice.
  if (skipVerifier || !all_of(functions, [](mlir::Operation *function) {
        return function->hasAttr(attr::length);
      }))
    return mlir::success();
  mlir::PassManager passes(module.getContext());
  passes.enableVerifier(false);
  passes.addPass(createTaktVerify());
  return passes.run(module);
}

using Designs = std::vector<std::unique_ptr<rtl::Design>>;

/// Reports all that cannot be built, and not only the first.
static mlir::FailureOr<Designs>
buildDesigns(ArrayRef<mlir::FunctionOpInterface> functions,
             const Target &target, rtl::Names &modules) {
  Designs designs;
  bool refused = false;
  for (mlir::FunctionOpInterface function : functions)
    modules.markAsTop(function.getName());
  for (mlir::FunctionOpInterface function : functions) {
    designs.push_back(rtl::buildDesign(function, target, modules));
    for (const rtl::Message &warning : designs.back()->warnings)
      emitWarning(warning.op->getLoc(), warning.text);
    for (const rtl::Message &refusal : designs.back()->refusals)
      emitError(refusal.op->getLoc(), refusal.text);
    refused |= !designs.back()->refusals.empty();
  }
  if (refused)
    return mlir::failure();
  return designs;
}

static Error writeDesigns(const Designs &designs) {
  cosim::Files files, interfaces;
  for (const auto &design : designs) {
    files.insert(design->files.begin(), design->files.end());
    interfaces.insert(design->interfaces.begin(), design->interfaces.end());
  }
  return cosim::writeGeneratedFiles(folder, files, interfaces, errs());
}

static void printSummary(rtl::Design &design, raw_ostream &os) {
  const rtl::RegisterBits &bits = design.registers;
  (os << '@').write_escaped(design.function.getName())
      << ": module " << design.name << ", " << bits.total()
      << " register bits (" << bits.values << " for values, " << bits.control
      << " for control, " << bits.units
      << " in units); estimated for an ECP5-like fabric: "
      << design.estimate.describeResources() << "; worst path "
      << design.estimate.describeWorstPath() << '\n';
}

int main(int argc, char **argv) {
  ExitOnError check = initTool("takt-rtl");
  cl::HideUnrelatedOptions(category);
  cl::ParseCommandLineOptions(argc, argv,
                              "Turns scheduled IR into SystemVerilog.\n");
  if (folder.empty() || folder == "-")
    check(createStringError("name a folder for the modules with -o"));
  SimOptions options = check(readInputs());
  check(checkRouteOptions());

  ParsedInput parsed(check(readIR(run.input)), run.allowUnregistered);
  if (!parsed.module)
    return exitBadInput;
  mlir::FailureOr<Target> target = Target::ofLowered(*parsed.module);
  if (failed(target))
    return exitBadInput;
  auto functions = sim::chooseFunctions(*parsed.module, options, "build");
  if (failed(functions) || failed(verifySchedule(*parsed.module, *functions)))
    return exitBadInput;
  rtl::Names modules;
  mlir::FailureOr<Designs> designs = buildDesigns(*functions, *target, modules);
  if (failed(designs))
    return exitBadInput;

  check(writeDesigns(*designs));
  if (withCosim)
    check(cosim::findTools(simulator));
  cosim::Settings settings = {options, folder, modules.fresh("bench"),
                              lateAnswers, simulator};
  route::Settings routing = {folder,    modules.fresh("harness"),
                             device,    speedGrade,
                             routeSeed, routeWords};
  bool passed = true;
  for (const auto &design : *designs) {
    check(writeFile("-", [&](raw_ostream &os) { printSummary(*design, os); }));
    if (withCosim)
      check(writeFile("-", [&](raw_ostream &os) {
        passed &= succeeded(cosim::cosimulate(*design, *target, settings, os));
      }));
    if (withRoute)
      check(writeFile("-", [&](raw_ostream &os) {
        passed &=
            succeeded(route::placeAndRoute(*design, *target, routing, os));
      }));
  }
  return passed ? 0 : exitBadInput;
}
