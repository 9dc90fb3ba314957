// By itself the pass leaves upstream operations, with their source lines, and the
// target that it worked for.
// RUN: takt-opt %s --takt-optimize=target=virtex2-fp32 --mlir-print-debuginfo --mlir-print-local-scope | FileCheck %s
// CHECK: takt.target "virtex2-fp32"
// CHECK: affine.for %{{.*}} = 0 to 16
// CHECK: arith.addf {{.*}}pass.mlir":[[@LINE+31]]:12)
// CHECK-NOT: takt.start
// CHECK: } loc({{.*}}pass.mlir":[[@LINE+25]]:3)
// CHECK: } {takt.flatten = true} loc({{.*}}pass.mlir":[[@LINE+25]]:5)

// It is the first step of `optimize=true`, and off by default.
// RUN: takt-opt %s --takt-optimize=target=virtex2-fp32 --takt-hls -o %t.steps
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true" --mlir-disable-threading | diff - %t.steps
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" | FileCheck %s --check-prefix=WRITTEN
// WRITTEN: takt.ii = 13 :

// With no effort to search, it still takes its first proposal.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true effort=1" | FileCheck %s --check-prefix=QUICK
// QUICK: takt.ii = 1 :
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true time-limit=1000000" | FileCheck %s --check-prefix=QUICK

// Forms are priced as they will be scheduled.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true pipeline=false" -o %t.sequential
// RUN: not grep takt.ii %t.sequential
// RUN: takt-sim %t.sequential --check --against=%s

// RUN: not takt-opt %s --takt-optimize=effort=much 2>&1 | FileCheck %s --check-prefix=EFFORT
// EFFORT: error: effort must be a whole number, but is 'much'
// RUN: not takt-opt %s --takt-optimize=target=nowhere 2>&1 | FileCheck %s --check-prefix=TARGET
// TARGET: error: {{.*}}nowhere

func.func @sums(%y: memref<24xf32>, %a: memref<24x16xf32>) {
  affine.for %i = 0 to 24 {
    affine.for %j = 0 to 16 {
      %0 = affine.load %a[%i, %j] : memref<24x16xf32>
      %1 = affine.load %y[%i] : memref<24xf32>
      %2 = arith.addf %1, %0 : f32
      affine.store %2, %y[%i] : memref<24xf32>
    }
  }
  return
}
