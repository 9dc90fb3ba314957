// RUN: takt-opt %s --takt-hls="solver=bnb warm-start=false target=virtex2-hsla" --verify-diagnostics | FileCheck %s -DLENGTH=23
// RUN: takt-opt %s --takt-hls="solver=bnb warm-start=false target=virtex2-fp32 methods=basic,makespan" | FileCheck %s -DLENGTH=33
// RUN: takt-opt %s --takt-hls="solver=ilp warm-start=false target=virtex2-fp32 methods=reduced pipeline=false" | FileCheck %s -DLENGTH=33
// RUN: for target in generic virtex2-reconfig at94k; do \
// RUN:   takt-opt %s --takt-hls="solver=bnb warm-start=false target=$target" | grep -o 'takt.length.*' > %t.bnb && \
// RUN:   takt-opt %s --takt-hls="pipeline=false target=$target" | grep -o 'takt.length.*' | diff - %t.bnb || exit 1; \
// RUN: done
// RUN: rm -rf %t && takt-opt %s --takt-lower-to-units --takt-schedule="solver=bnb warm-start=false dump-problems=%t" -o /dev/null
// RUN: FileCheck %s --check-prefix=CREDIT < %t/f.for1.result.json
// CREDIT: "solver": "bnb"
// CREDIT-NEXT: "prover": "bnb"
// RUN: %exits 1 takt-opt %s --takt-hls="solver=bnb methods=basik" | FileCheck %s --check-prefix=METHOD
// RUN: %exits 1 takt-opt %s --takt-hls="solver=two-processor" | FileCheck %s --check-prefix=REFUSED
// METHOD: solver 'bnb': unknown method 'basik'; did you mean 'basic'?
// REFUSED: bnb.mlir:{{.*}} error: solver 'two-processor' cannot take this problem: its tasks must be independent

// CHECK-NOT: takt.ii
// CHECK: } {takt.bound = [[LENGTH]] {{.*}} takt.length = [[LENGTH]] {{.*}} takt.status = "optimal"}
func.func @f(%m: memref<8x4xf32>) {
  // expected-warning @+1 {{this loop is not pipelined: solver 'bnb' runs loops sequentially}}
  affine.for %i = 0 to 8 {
    %a = affine.load %m[%i, 0] : memref<8x4xf32>
    %b = affine.load %m[%i, 1] : memref<8x4xf32>
    %c = affine.load %m[%i, 2] : memref<8x4xf32>
    %d = affine.load %m[%i, 3] : memref<8x4xf32>
    %0 = arith.mulf %a, %b : f32
    %1 = arith.mulf %c, %d : f32
    %2 = arith.addf %0, %1 : f32
    %3 = arith.addf %a, %d : f32
    %4 = arith.addf %2, %3 : f32
    affine.store %4, %m[%i, 0] : memref<8x4xf32>
  }
  return
}
