//===- Outputs.cpp - Files that the scheduling pass writes ----------------===//

#include "Passes/Outputs.h"

#include "Formats/OutputFile.h"
#include "takt/Formats/Formats.h"
#include "takt/Report/Report.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace mlir;
using namespace takt;

/// Neither a separator nor a dot survives, so no name leaves its folder.
static std::string fileSafe(StringRef name) {
  constexpr size_t longest = 100;
  std::string safe = name.take_front(longest).str();
  std::ranges::replace_if(
      safe, [](char c) { return !llvm::isAlnum(c) && c != '_' && c != '-'; },
      '_');
  return safe.empty() ? "_" : safe;
}

std::vector<NamedBlock> takt::nameBlocks(const ModuleContext &context) {
  std::vector<NamedBlock> named;
  // Some file systems do not tell upper case from lower.
  llvm::StringSet<> taken;
  for (func::FuncOp function : context.calls.functions) {
    std::string stem = fileSafe(function.getName());
    while (!taken.insert(StringRef(stem).lower()).second)
      stem += "-" + std::to_string(taken.size());
    DenseMap<Block *, const SolvedBlock *> solved;
    for (const SolvedBlock &block : context.outcomes.at(function).blocks)
      solved[block.graph->block] = &block;

    unsigned numHolders = 0;
    function->walk<WalkOrder::PreOrder>([&](Operation *holder) {
      if (holder->getNumRegions() == 0)
        return;
      std::string name = stem;
      if (numHolders++ > 0)
        name += "." + fileSafe(holder->getName().stripDialect()) +
                std::to_string(numHolders - 1);
      for (auto [index, region] : enumerate(holder->getRegions()))
        if (!region.empty() && solved.contains(&region.front()))
          named.push_back({index ? name + "." + std::to_string(index) : name,
                           solved[&region.front()]});
    });
  }
  if (context.streams)
    named.push_back({"all.streams", &*context.streams});
  return named;
}

/// The suffix of a file, and what it has of a block.
using DumpForm =
    std::pair<StringRef, void (*)(const SolvedBlock &, raw_ostream &)>;

static llvm::Error dumpEach(ArrayRef<NamedBlock> blocks, StringRef folder,
                            ArrayRef<DumpForm> forms) {
  FileTransaction files;
  if (llvm::Error error = files.makeFolder(folder))
    return error;
  for (const NamedBlock &named : blocks)
    for (const DumpForm &form : forms)
      if (llvm::Error error = files.write(
              (folder + "/" + named.name + form.first).str(),
              [&](raw_ostream &os) { form.second(*named.block, os); }))
        return error;
  return files.commit();
}

llvm::Error takt::dumpProblems(ArrayRef<NamedBlock> blocks, StringRef folder) {
  auto problem = [](const SolvedBlock &block, raw_ostream &os) {
    writeProblem(block.graph->problem, os);
  };
  auto result = [](const SolvedBlock &block, raw_ostream &os) {
    writeResult(block.graph->problem, block.result, os);
  };
  return dumpEach(blocks, folder,
                  {{".problem.json", problem}, {".result.json", result}});
}

llvm::Error takt::dumpGraphs(ArrayRef<NamedBlock> blocks, StringRef folder) {
  auto graph = [](const SolvedBlock &block, raw_ostream &os) {
    writeGraphviz(block.graph->problem,
                  block.result.schedule ? &*block.result.schedule : nullptr,
                  os);
  };
  return dumpEach(blocks, folder, {DumpForm(".dot", graph)});
}
