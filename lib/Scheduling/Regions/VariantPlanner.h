//===- VariantPlanner.h - The ways to run each loop and branch --*- C++ -*-===//
//
// From the inside out, each *holder* of blocks gets *variants*: pipelined or
// not, and for different units in the regions at its start and end. The block
// around picks among them by the cycles of the whole, so no choice is final
// until the outermost one is made. Only targets with regions need this.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_VARIANTPLANNER_H
#define TAKT_LIB_SCHEDULING_REGIONS_VARIANTPLANNER_H

#include "Scheduling/ModuleContext.h"
#include "Scheduling/Regions/Variants.h"
#include "Scheduling/RunCounts.h"

#include <deque>

namespace takt {

struct HolderPlan {
  /// The graphs of its body as a pipeline, and of its blocks in sequence. Each
  /// is built once, when it is first needed.
  std::optional<BlockProber> pipeline;
  std::deque<BlockProber> blocks;
  /// The units that it needs in regions, with all that it nests or calls.
  llvm::SmallVector<llvm::StringRef> units;
  /// The cheapest first. There are none if it, or something in it, has failed.
  std::vector<Variant> variants;
  std::vector<Choice> choices;
  RouteFailure failure;
  /// Why it is not pipelined, if the user should know.
  std::string warning;
};

struct PlanOptions {
  bool pipelineByDefault = true;
  /// Nothing calls the root, so only its cheapest variant matters.
  bool isOutermost = true;
  /// Keep slow variants too, since a constraint further out may need them.
  bool isConstrained = false;
  /// Whether to be quick rather than to win a few cycles.
  bool isTrial = false;
  /// The plan is only compared with another, and is unlikely to win. So no
  /// block gets all of the effort yet, and nothing is reported.
  bool isAlternative = false;
};

/// Whether a constraint within `root` may rule out the fastest variants.
bool hasConstraints(mlir::Operation *root);

class VariantPlanner {
public:
  VariantPlanner(mlir::Operation *root, const Memories &memories,
                 ModuleContext &context, PlanOptions options);

  /// Fails if some block has no schedule, which is not reported yet, or if
  /// `isBroken`. Call it again when the choices of a callee have changed.
  mlir::LogicalResult plan();

  /// Null if planning stopped before `holder`.
  const HolderPlan *planOf(mlir::Operation *holder) const;
  /// Visits each call with the variant that `variant` of `holder` picks for it.
  void forEachCall(
      mlir::Operation *holder, unsigned variant,
      llvm::function_ref<void(mlir::Operation *, unsigned)> visit) const;

  mlir::Operation *const root;
  const Memories &memories;
  const PlanOptions options;
  /// A graph could not be built, and that has been reported.
  bool isBroken = false;
  /// Some loop might be faster in sequence than as a pipeline.
  bool mayBeFasterSequential = false;

private:
  llvm::SmallVector<llvm::StringRef> unitsOf(mlir::Operation *holder) const;
  llvm::ArrayRef<Choice> choicesOf(mlir::Operation *op) const;
  double runsOf(mlir::Block &block) const;
  double shareWithTrips(mlir::Operation *loop) const;
  bool shouldPipeline(mlir::Operation *loop, HolderPlan &plan) const;
  mlir::LogicalResult planHolder(mlir::Operation *holder);
  mlir::LogicalResult build(mlir::Block &block, bool pipelined,
                            HolderPlan &plan);
  void addPipelines(mlir::Operation *loop, HolderPlan &plan);
  bool mayLoseToSequence(mlir::Operation *loop, const HolderPlan &plan) const;
  void planSequence(mlir::Operation *holder, HolderPlan &plan);
  void addSequences(mlir::Operation *holder, HolderPlan &plan,
                    RouteRequest request);
  std::vector<Contents> entriesFor(HolderPlan &plan, RouteRequest request);
  std::vector<Contents> exitsFor(mlir::Operation *holder,
                                 const HolderPlan &plan,
                                 const Contents &entry) const;
  void keepUseful(HolderPlan &plan) const;

  ModuleContext &context;
  const Target &target;
  RunCounts counts;
  /// Those of the root, and of its callers if they have constraints.
  llvm::SmallVector<llvm::StringRef> allUnits;
  Contents homes;
  double mostLoading = 0;
  Choice declaration;
  std::map<mlir::Operation *, HolderPlan> plans;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_VARIANTPLANNER_H
