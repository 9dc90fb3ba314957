// RUN: takt-opt %s --takt-hls="target=generic optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// Two adders, and two ports on each side. The odd iteration stays behind.
// CHECK-LABEL: @two_adders
// CHECK: affine.for {{.*}} step 2
// CHECK-COUNT-2: "arith.addf"
// CHECK: takt.ii = 1 :
// CHECK: affine.for %{{.*}} = 100 to 101
// REMARK: remark: unrolled the loop at line [[@LINE+2]] by 2
func.func @two_adders(%a: memref<101xf32>, %b: memref<101xf32>, %k: f32) {
  affine.for %i = 0 to 101 {
    %0 = affine.load %a[%i] : memref<101xf32>
    %1 = arith.addf %0, %k : f32
    affine.store %1, %b[%i] : memref<101xf32>
  }
  return
}

// The remainder must not run where the loop has no iteration at all.
// CHECK-LABEL: @any_range
// CHECK: affine.for {{.*}} step 6
// RUN: takt-sim %t --check --against=%s --function=any_range --arg=3=20 --arg=4=13
// RUN: takt-sim %t --check --against=%s --function=any_range --arg=3=1 --arg=4=99
func.func @any_range(%a: memref<101xf32>, %b: memref<101xf32>, %k: f32, %from: index, %to: index) {
  affine.for %i = %from to %to step 3 {
    %0 = affine.load %a[%i] : memref<101xf32>
    %1 = arith.addf %0, %k : f32
    affine.store %1, %b[%i] : memref<101xf32>
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=unroll factor=4 target=generic" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s --function=any_range --arg=3=1 --arg=4=99
// ALONE-LABEL: @two_adders
// ALONE: affine.for %{{.*}} = 0 to 98 step 4
// ALONE-COUNT-4: arith.addf
// ALONE: affine.for %{{.*}} = 100 to 101
// ALONE-LABEL: @any_range
// ALONE: affine.for {{.*}} step 12
