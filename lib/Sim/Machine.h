//===- Machine.h - What operations do, apart from time ----------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_MACHINE_H
#define TAKT_LIB_SIM_MACHINE_H

#include "Dialect/OpKinds.h"
#include "Evaluate/Evaluate.h"
#include "Sim/Inputs.h"

#include "llvm/ADT/MapVector.h"

#include <set>

namespace takt::sim {

/// The callee of a call, and else the name of what `op` means.
llvm::StringRef effectName(mlir::Operation *op);

/// Why a run stopped.
struct Fault {
  mlir::Operation *op;
  std::string message;
  mlir::Operation *other = nullptr;
  /// The simulator lacks something, so other inputs would not help.
  bool isRefusal = false;
  /// The inputs do not keep to a `takt.distance`.
  bool breaksPromise = false;
};

/// The state outside of a function's values: globals, and the world that
/// declared functions stand for.
class Machine {
public:
  Machine(const Profile &profile, const SimOptions &options)
      : profile(profile), seed(options.seed),
        operationsLeft(options.mostOperations) {}

  /// Runs an operation without regions, or a call to a declaration.
  mlir::FailureOr<Data> execute(mlir::Operation *op,
                                llvm::ArrayRef<Datum> inputs);

  /// The byte that a load or a store begins at.
  mlir::FailureOr<int64_t> addressOf(mlir::Operation *access,
                                     llvm::ArrayRef<Datum> inputs);

  /// Counts one step, and fails once there have been too many.
  mlir::LogicalResult tick(mlir::Operation *op);
  bool ranTooLong() const { return operationsLeft < 0; }

  mlir::LogicalResult fail(mlir::Operation *op, const llvm::Twine &message,
                           mlir::Operation *other = nullptr) {
    fault = Fault{op, message.str(), other};
    return mlir::failure();
  }
  /// Fails because the simulator cannot run `what`, whatever the inputs.
  mlir::LogicalResult refuse(mlir::Operation *op, const llvm::Twine &what);

  Numbers numbers() const { return profile.numbers; }

  const Profile &profile;
  std::optional<Fault> fault;
  /// The declared functions and unknown operations whose results, or whose
  /// writes to memory, were made up.
  std::set<llvm::StringRef> madeUp;
  /// The globals that the run has looked at.
  llvm::MapVector<mlir::Operation *, Datum> globals;
  /// What side effects act on. Each stream has its own.
  struct World {
    /// A hash of all side effects so far, with their operands. Those that may
    /// run in any order are added up.
    uint64_t trace = 0;
    /// The trace after the last side effect that may reach anything.
    uint64_t epoch = 0;
    /// Such side effects count as writes to this, and all others as reads.
    Buffer effects;
    /// The same for the calls of each core.
    struct Core {
      uint64_t trace = 0;
      Buffer effects;
    };
    std::map<llvm::StringRef, Core> cores;

    /// What a side effect can know of those before it.
    uint64_t seenBy(mlir::Operation *op);
    void record(mlir::Operation *op, uint64_t hash);
  };
  World &world() { return worlds[stream]; }
  std::map<size_t, World> worlds;
  size_t stream = 0;
  mlir::SymbolTableCollection symbols;

private:
  mlir::FailureOr<Data> access(mlir::Operation *op,
                               llvm::ArrayRef<Datum> inputs);
  mlir::FailureOr<Data> executeFree(mlir::Operation *op,
                                    llvm::ArrayRef<Datum> inputs);
  mlir::FailureOr<Data> allocate(mlir::Operation *op, mlir::MemRefType type,
                                 llvm::ArrayRef<Datum> sizesAndSymbols);
  mlir::FailureOr<Data> getGlobal(mlir::Operation *op);
  mlir::FailureOr<Data> invent(mlir::Operation *op,
                               llvm::ArrayRef<Datum> inputs, bool hasEffects);

  uint64_t seed;
  int64_t operationsLeft;
  llvm::DenseMap<mlir::Operation *, Evaluator> evaluators;
  llvm::DenseMap<mlir::Operation *, size_t> allocationNumbers;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_MACHINE_H
