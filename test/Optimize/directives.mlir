// RUN: takt-opt %s --takt-hls="target=generic optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// CHECK-LABEL: @by_five
// CHECK: affine.for {{.*}} step 5
// CHECK-COUNT-5: "arith.addf"
// CHECK-NOT: "arith.addf"
// REMARK: remark: unrolled this loop by 5, as asked
func.func @by_five(%a: memref<50xf32>, %b: memref<50xf32>) {
  affine.for %i = 0 to 50 {
    %0 = affine.load %a[%i] : memref<50xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %b[%i] : memref<50xf32>
  } {takt.unroll = 5}
  return
}

// CHECK-LABEL: @whole
// CHECK-NOT: affine.for
// CHECK-COUNT-50: "arith.addf"
func.func @whole(%a: memref<50xf32>, %b: memref<50xf32>) {
  affine.for %i = 0 to 50 {
    %0 = affine.load %a[%i] : memref<50xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %b[%i] : memref<50xf32>
  } {takt.unroll = 1000}
  return
}

// By itself the optimiser would use both adders.
// CHECK-LABEL: @not_at_all
// CHECK-SAME: takt.cycles = 55 :
func.func @not_at_all(%a: memref<50xf32>, %b: memref<50xf32>) {
  affine.for %i = 0 to 50 {
    %0 = affine.load %a[%i] : memref<50xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %b[%i] : memref<50xf32>
  } {takt.unroll = 1}
  return
}

// CHECK-LABEL: @slowly
// CHECK: "arith.addf"
// CHECK-NOT: "arith.addf"
// CHECK: takt.ii = 3 :
func.func @slowly(%a: memref<50xf32>, %b: memref<50xf32>) {
  affine.for %i = 0 to 50 {
    %0 = affine.load %a[%i] : memref<50xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %b[%i] : memref<50xf32>
  } {takt.min_ii = 3}
  return
}

// CHECK-LABEL: @constrained
// REMARK: remark: this loop is not unrolled: its constraints speak of single iterations
func.func @constrained(%a: memref<50xf32>, %b: memref<50xf32>) {
  affine.for %i = 0 to 50 {
    %0 = affine.load %a[%i] : memref<50xf32>
    %1 = arith.addf %0, %0 {takt.id = "sum"} : f32
    affine.store %1, %b[%i] : memref<50xf32>
  } {takt.unroll = 2}
  return
}
