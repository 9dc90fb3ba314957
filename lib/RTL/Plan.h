//===- Plan.h - What the modules of a design share --------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_PLAN_H
#define TAKT_LIB_RTL_PLAN_H

#include "RTL/Design.h"
#include "RTL/Expr.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"

namespace takt::rtl {

/// The first line of every file.
inline constexpr llvm::StringLiteral fileMark = "// Written by takt-rtl.\n";

using ArraySet = llvm::SmallVector<Array *, 1>;

/// The module of a called function, for one choice of the arrays behind its
/// memref arguments.
struct CalleeModule {
  std::string name;
  std::vector<const Link *> links;
  /// The optional inputs that it reads: arguments, responses and `advance`.
  std::vector<std::string> inputs;
  RegisterBits bits;
};

struct Plan;

/// The wire of a request or a response.
Net wireOf(const Link &link, llvm::StringRef field, Module &module);

/// Its name, and the line of its first operation.
netlist::PathEnd placeOfUnit(const Unit &unit);

/// Adds the module of a unit to the design.
struct UnitModule {
  UnitModule(const Unit &unit, Plan &plan);
  void instantiate(const Link &link, const Net &enable, Module &holder,
                   llvm::StringRef resultSuffix = "") const;

  std::string name;
  /// None for a model.
  int64_t bits = 0;

private:
  UnitCache::Entry build(const Unit &unit, Plan &plan, bool isModel) const;
};

struct Plan {
  void refuse(mlir::Operation *op, const llvm::Twine &what);
  /// Optimises and estimates a module, and adds its files to the design if they
  /// are wanted. Returns its own registers. One that users may replace has an
  /// `interface`.
  RegisterBits finish(Module &module, const std::string &interface = "");
  /// The function with a body that `op` calls, or null.
  mlir::FunctionOpInterface calleeOf(mlir::Operation *op);
  /// Visits the operations of all `functions`, nested ones first.
  void walk(llvm::function_ref<void(mlir::Operation *)> visit) const;
  Array *arrayOf(mlir::Value origin);
  /// The name and the line of the first array in it.
  netlist::PathEnd placeOfMemory(const Memory &memory) const;

  Design &design;
  const Target &target;
  Names &modules;
  /// False if only the figures are wanted. The text of modules and the
  /// contents of memories take long to make, and change none.
  bool withFiles;
  /// Null if each unit must be built, for its file.
  UnitCache *unitCache = nullptr;
  int64_t blockRamBits = netlist::usualBlockRamBits;
  /// By the name of a finished module.
  llvm::StringMap<ModuleEstimate> estimates = {};
  llvm::DenseMap<const Memory *, const Array *> firstArrays{};
  /// The stems of all ports and links.
  Names signals = {};
  /// The top function and all that it calls, with the number of their calls.
  llvm::MapVector<mlir::Operation *, unsigned> functions = {};
  /// By the argument, the allocation or the global.
  llvm::DenseMap<const void *, Array *> arrays{};
  int64_t numCopies = 0;
  /// For each region, with `request`, `unit`, `cycles`, and if the design has
  /// prefetches, `prefetch` and `behind`.
  std::vector<Link> regions = {};
  bool hasPrefetches = false;
  /// For each region, the units that it ever holds. `unit` counts in these.
  std::vector<llvm::SetVector<llvm::StringRef>> regionUnits = {};
  std::map<std::pair<mlir::Operation *, std::vector<ArraySet>>, CalleeModule>
      callees = {};
  std::map<const Unit *, UnitModule> unitModules = {};
  mlir::SymbolTableCollection symbols = {};
  llvm::DenseSet<mlir::Operation *> refused{};
};

/// A shift register or a pipeline of more stages than this is no sane hardware.
inline constexpr Time mostStages = 8192;
/// Sizes, strides and offsets that only the run knows have so many bits.
inline constexpr unsigned extentBits = 32;

/// Gives each array its place in a memory.
void planStorage(Plan &plan);
/// Puts the initial values into the memories that `planStorage` has laid out.
void fillGlobals(Plan &plan);
const Link &portOf(Memory &memory, int64_t number);

/// Gives each operation on a unit its instance and its kind.
void planUnits(Plan &plan);

void planRegions(Plan &plan);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_PLAN_H
