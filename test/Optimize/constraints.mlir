// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// The user is told of these even without `explain`.
// RUN: takt-opt %s --takt-optimize=target=virtex2-fp32 -o /dev/null 2>&1 | FileCheck %s --check-prefix=REMARK

// CHECK-LABEL: @deadline
// CHECK: affine.for %{{.*}} = 0 to 24
// CHECK: takt.deadline = 12
// CHECK: takt.ii = 13 :
// REMARK: [[@LINE+2]]:3: remark: this loop is not rearranged, because of the constraint at line [[@LINE+6]]
func.func @deadline(%y: memref<24xf32>, %a: memref<24x16xf32>) {
  affine.for %i = 0 to 24 {
    affine.for %j = 0 to 16 {
      %0 = affine.load %a[%i, %j] : memref<24x16xf32>
      %1 = affine.load %y[%i] : memref<24xf32>
      %2 = arith.addf %1, %0 {takt.deadline = 12} : f32
      affine.store %2, %y[%i] : memref<24xf32>
    }
  }
  return
}

// CHECK-LABEL: @sequential
// CHECK-NOT: takt.ii
// CHECK: takt.pipeline = false
// REMARK: [[@LINE+2]]:3: remark: this loop is not rearranged, because of the constraint at line [[@LINE+3]]
func.func @sequential(%y: memref<24xf32>, %a: memref<24x16xf32>) {
  affine.for %i = 0 to 24 {
    affine.for %j = 0 to 16 {
      %0 = affine.load %a[%i, %j] : memref<24x16xf32>
      %1 = affine.load %y[%i] : memref<24xf32>
      %2 = arith.addf %1, %0 : f32
      affine.store %2, %y[%i] : memref<24xf32>
    } {takt.pipeline = false}
  }
  return
}

// A limit on the interval follows the operations, and only the new loop meets it.
// CHECK-LABEL: @limit
// CHECK: takt.ii = 1 : {{.*}} takt.max_ii = 1
func.func @limit(%y: memref<24xf32>, %a: memref<24x16xf32>) {
  affine.for %i = 0 to 24 {
    affine.for %j = 0 to 16 {
      %0 = affine.load %a[%i, %j] : memref<24x16xf32>
      %1 = affine.load %y[%i] : memref<24xf32>
      %2 = arith.addf %1, %0 : f32
      affine.store %2, %y[%i] : memref<24xf32>
    } {takt.max_ii = 1}
  }
  return
}
