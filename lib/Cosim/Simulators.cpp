//===- Simulators.cpp - Builds and runs a test bench ----------------------===//

#include "Cosim/Simulators.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

using namespace takt;
using namespace takt::cosim;

/// Empty if there is none.
static llvm::StringRef findCompiler() {
  for (llvm::StringRef name : {"g++", "clang++", "c++"})
    if (llvm::sys::findProgramByName(name))
      return name;
  return "";
}

llvm::Error cosim::findTools(Simulator simulator) {
  bool isIcarus = simulator == Simulator::Icarus;
  llvm::StringRef missing =
      !isIcarus && findCompiler().empty() ? "a C++ compiler" : "";
  for (llvm::StringRef name : {"make", isIcarus ? "iverilog" : "verilator"})
    if (!llvm::sys::findProgramByName(name))
      missing = name;
  if (missing.empty())
    return llvm::Error::success();
  return llvm::createStringError(
      "--cosim needs " + missing +
      ", which is not on the PATH; on Debian or Ubuntu, run 'sudo apt "
      "install " +
      (isIcarus ? "iverilog make'" : "verilator make g++'"));
}

static constexpr const char *mainText = R"(// {0}
#include <Vbench.h>

double sc_time_stamp() {{ return 0; }

int main() {{
  VerilatedContext context;
  // Registers start with random bits, and with the same ones in every run.
  context.randReset(2);
  context.randSeed({1});
  Vbench bench(&context);
  for (bench.clk = 0; !context.gotFinish(); bench.clk = !bench.clk)
    bench.eval();
  bench.final();
}
)";

/// Verilator's own rules refuse a folder with spaces, and compile more files.
/// With relative paths only, ccache finds the runtime from any folder.
static constexpr const char *makefileText = R"(# {0}
# `make` builds the test bench, and runs it.
CXX = {1}
CACHE = {2}
OPT = {3}
SOURCES ={4}
MODELS ={5}
HEADER = {7}
ROOT = $(shell sed -n 's/^VERILATOR_ROOT *= *//p' obj/Vbench.mk)
FLAGS = -std=gnu++17 -w -faligned-new -I$(ROOT)/include -I$(ROOT)/include/vltstd
RUNTIME = verilated verilated_threads verilated_dpi
export CCACHE_SLOPPINESS = pch_defines,time_macros,include_file_mtime,include_file_ctime

run: obj/bench
	obj/bench

obj/bench: obj/design.o obj/runtime$(OPT).o $(MODELS:%.cpp=obj/%.o)
	$(CXX) $^ -pthread -o $@

# One compile unit, since parsing Verilator's headers takes most of the time.
obj/design.cpp: {6}.sv main.cpp $(SOURCES)
	rm -f obj/Vbench*
	verilator --cc --Mdir obj --prefix Vbench --top-module {6} -y ../.. \
	  --x-assign unique --x-initial unique --unroll-count 4 --output-split 0 \
	  -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK {6}.sv $(SOURCES)
	printf '#include "%s"\n' obj/Vbench*.cpp main.cpp > $@

# Those headers come precompiled from the cache. They are too large to keep.
obj/design.o: obj/design.cpp
ifdef HEADER
	echo '#include "verilated.h"' > $(HEADER)
	$(CACHE) $(CXX) $(FLAGS) $(OPT) -x c++-header -c $(HEADER) -o $(HEADER).gch
endif
	$(CXX) $(FLAGS) $(OPT) $(HEADER:%=-include %) -I. -Iobj -c $< -o $@
	rm -f $(HEADER:%=%.gch)

obj/runtime$(OPT).o: | obj/design.cpp
	printf '#include "%s.cpp"\n' $(RUNTIME) > obj/runtime.cpp
	$(CACHE) $(CXX) $(FLAGS) $(OPT) -c obj/runtime.cpp -o $@

obj/%.o: ../../%.cpp | obj/design.cpp
	$(CACHE) $(CXX) $(FLAGS) -O1 -c $< -o $@
)";

static constexpr const char *icarusMakefileText = R"(# {0}
# `make` builds the test bench, and runs it.
SOURCES ={1}

run: obj/bench.vvp
	vvp -n obj/bench.vvp

obj/bench.vvp: {2}.sv $(SOURCES)
	iverilog -g2012 -s {2} -y ../.. -Y .sv -o $@ {2}.sv $(SOURCES)
)";

static void addBuildFiles(Bench &bench, int64_t work) {
  // From here on, the optimiser saves more time than it takes.
  constexpr int64_t longRun = 1'000'000;
  std::string sources, models;
  for (llvm::StringRef name : llvm::make_first_range(bench.design.files))
    if (name.ends_with(".cpp"))
      models += " " + name.str();
    else if (name.ends_with(".sv"))
      sources += " ../../" + name.str();
  if (bench.settings.simulator == Simulator::Icarus) {
    bench.files["Makefile"] = rtl::formatted(icarusMakefileText, generatedMark,
                                             sources, bench.settings.benchName);
    return;
  }
  // Verilator takes the seed 0 as a wish for a new one each time.
  bench.files["main.cpp"] = rtl::formatted(
      mainText, generatedMark, bench.settings.inputs.seed % INT32_MAX + 1);
  llvm::StringRef compiler = findCompiler();
  bool hasCache = bool(llvm::sys::findProgramByName("ccache"));
  // Clang rejects a precompiled header that was made in another folder.
  bool precompiles = hasCache && compiler == "g++";
  bench.files["Makefile"] = rtl::formatted(
      makefileText, generatedMark, compiler, hasCache ? "ccache" : "",
      work < longRun ? "-O0" : "-O1", sources, models, bench.settings.benchName,
      precompiles ? "obj/headers.h" : "");
}

llvm::Expected<std::string> cosim::runBench(Bench &bench, int64_t work) {
  addBuildFiles(bench, work);
  std::string folder = bench.settings.folder + "/cosim/" + bench.design.name;
  std::string products = folder + "/obj", log = products + "/log.txt",
              outcome = products + "/outcome.txt";
  if (llvm::sys::fs::exists(products) &&
      !llvm::sys::fs::exists(folder + "/Makefile"))
    return llvm::createStringError(products +
                                   ": takt-rtl did not make this folder; "
                                   "move it, or use another folder");
  if (llvm::Error error =
          writeGeneratedFiles(folder, bench.files, {}, llvm::errs()))
    return error;
  if (std::error_code code = llvm::sys::fs::create_directory(products))
    return llvm::createStringError(
        products + ": cannot create the folder: " + code.message());
  for (llvm::StringRef old : {log, outcome})
    if (std::error_code code = llvm::sys::fs::remove(old))
      return llvm::createStringError(old +
                                     ": cannot remove: " + code.message());

  llvm::ErrorOr<std::string> make = llvm::sys::findProgramByName("make");
  if (!make)
    return findTools(bench.settings.simulator);
  int status = llvm::sys::ExecuteAndWait(
      *make, {"make", "--silent", "-f", "Makefile", "-C", folder}, std::nullopt,
      {llvm::StringRef(), llvm::StringRef(log), llvm::StringRef(log)});
  llvm::ErrorOr<std::unique_ptr<llvm::MemoryBuffer>> text =
      llvm::MemoryBuffer::getFile(status == 0 ? outcome : log);
  if (status == 0 && text)
    return (*text)->getBuffer().str();
  // The first message is the one that matters.
  constexpr size_t mostShown = 2000;
  return llvm::createStringError(
      "the test bench did not build or run; " + log + " begins:\n" +
      (text ? (*text)->getBuffer().take_front(mostShown).rtrim() : ""));
}
