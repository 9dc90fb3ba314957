#include "takt/Transforms/Passes.h"

#include "mlir/Pass/PassManager.h"

int main() {
  mlir::OpPassManager pipeline("builtin.module");
  takt::TaktLowerToUnitsOptions lowering;
  lowering.target = "at94k";
  takt::buildHLSPipeline(pipeline, lowering);
  pipeline.printAsTextualPipeline(llvm::outs());
}
