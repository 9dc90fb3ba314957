// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// Each element needs its left and its upper neighbour, so only the diagonals
// are independent. A row this short could also be unrolled whole.
// CHECK-LABEL: @wavefront
// CHECK: affine.for %{{.*}} = max
// CHECK: takt.ii = 2 :
// CHECK: takt.pitch
// REMARK: remark: skewed loops
func.func @wavefront(%a: memref<40x40xf32>) {
  affine.for %i = 1 to 40 {
    affine.for %j = 1 to 40 {
      %0 = affine.load %a[%i - 1, %j] : memref<40x40xf32>
      %1 = affine.load %a[%i, %j - 1] : memref<40x40xf32>
      %2 = arith.addf %0, %1 : f32
      %3 = arith.divf %2, %0 : f32
      affine.store %3, %a[%i, %j] : memref<40x40xf32>
    } {takt.unroll = 1}
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=reorder target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE: affine.for %{{.*}} = 2 to 79
// ALONE-NEXT: affine.for %{{.*}} = max
