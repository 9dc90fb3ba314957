// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// One loop multiplies and the next adds what it made, so they can be one.
// CHECK-LABEL: @producer_and_consumer
// CHECK: affine.for
// CHECK-NOT: affine.for
// REMARK: remark: fused loops
func.func @producer_and_consumer(%a: memref<200xf32>, %b: memref<200xf32>, %c: memref<200xf32>, %k: f32) {
  affine.for %i = 0 to 200 {
    %0 = affine.load %a[%i] : memref<200xf32>
    %1 = arith.mulf %0, %k : f32
    affine.store %1, %b[%i] : memref<200xf32>
  }
  affine.for %i = 0 to 200 {
    %0 = affine.load %b[%i] : memref<200xf32>
    %1 = arith.addf %0, %k : f32
    affine.store %1, %c[%i] : memref<200xf32>
  }
  return
}

// The second loop begins with what the first makes last, and must wait.
// CHECK-LABEL: @reversed
// CHECK-COUNT-2: affine.for
func.func @reversed(%a: memref<200xf32>, %b: memref<200xf32>, %c: memref<200xf32>, %k: f32) {
  affine.for %i = 0 to 200 {
    %0 = affine.load %a[%i] : memref<200xf32>
    %1 = arith.mulf %0, %k : f32
    affine.store %1, %b[%i] : memref<200xf32>
  }
  affine.for %i = 0 to 200 {
    %0 = affine.load %b[199 - %i] : memref<200xf32>
    %1 = arith.addf %0, %k : f32
    affine.store %1, %b[199 - %i] : memref<200xf32>
  }
  return
}

// Loops that share nothing run side by side, whatever their shapes.
// CHECK-LABEL: @unrelated
// CHECK-SAME: takt.cycles = 312 :
// CHECK: takt.beside
func.func @unrelated(%a: memref<10x30xf32>, %b: memref<250xf32>, %k: f32) {
  affine.for %i = 0 to 10 {
    affine.for %j = 0 to 30 {
      %0 = affine.load %a[%i, %j] : memref<10x30xf32>
      %1 = arith.addf %0, %k : f32
      affine.store %1, %a[%i, %j] : memref<10x30xf32>
    }
  }
  affine.for %i = 0 to 250 {
    %0 = affine.load %b[%i] : memref<250xf32>
    %1 = arith.mulf %0, %k : f32
    affine.store %1, %b[%i] : memref<250xf32>
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=fuse target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @producer_and_consumer
// ALONE: affine.for
// ALONE-NOT: affine.for
// ALONE-LABEL: @reversed
// ALONE-COUNT-2: affine.for
