// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// One of the two products does not depend on %j, and is made ahead.
// CHECK-LABEL: @scaled_outer_product
// CHECK: "arith.mulf"
// CHECK: takt.ii = 1 :
// CHECK: "arith.mulf"
// CHECK-NOT: "arith.mulf"
// CHECK: takt.ii = 1 :
// REMARK: remark: hoisted invariant operations
func.func @scaled_outer_product(%c: memref<20x20xf32>, %x: memref<20xf32>, %y: memref<20xf32>, %k: f32) {
  affine.for %i = 0 to 20 {
    affine.for %j = 0 to 20 {
      %0 = affine.load %x[%i] : memref<20xf32>
      %1 = arith.mulf %0, %k : f32
      %2 = affine.load %y[%j] : memref<20xf32>
      %3 = arith.mulf %1, %2 : f32
      affine.store %3, %c[%i, %j] : memref<20x20xf32>
    }
  }
  return
}

// The first row is empty, and there the load would lie out of bounds.
// CHECK-LABEL: @empty_row
// CHECK: takt.ii = 1 :
func.func @empty_row(%c: memref<20x20xf32>, %x: memref<19xf32>, %k: f32) {
  affine.for %i = 0 to 20 {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
      %0 = affine.load %x[%i - 1] : memref<19xf32>
      %1 = arith.mulf %0, %k : f32
      %2 = affine.load %c[%i, %j] : memref<20x20xf32>
      %3 = arith.mulf %1, %2 : f32
      affine.store %3, %c[%i, %j] : memref<20x20xf32>
    }
  }
  return
}

// The loop never runs with a divisor of zero, so the remainder must stay in it.
// RUN: takt-sim %t --check --against=%s --function=remainder --arg=1=0
// CHECK-LABEL: @remainder
// CHECK: affine.for
// CHECK: "arith.remsi"{{.*}} guarded
func.func @remainder(%a: memref<?xi32>, %n: i32) {
  %seven = arith.constant 7 : i32
  %end = arith.index_cast %n : i32 to index
  affine.for %i = 0 to %end {
    %0 = arith.remsi %seven, %n : i32
    %1 = affine.load %a[%i] : memref<?xi32>
    %2 = arith.addi %0, %1 : i32
    affine.store %2, %a[%i] : memref<?xi32>
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=hoist target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s --function=remainder --arg=1=0
// ALONE-LABEL: @remainder
// ALONE: affine.for
// ALONE-NEXT: arith.remsi
// ALONE-LABEL: @invariant
// ALONE: arith.mulf
// ALONE-NEXT: affine.for
func.func @invariant(%a: memref<20xf32>, %k: f32) {
  affine.for %i = 0 to 20 {
    %0 = arith.mulf %k, %k : f32
    affine.store %0, %a[%i] : memref<20xf32>
  }
  return
}

// What needs a load of an outer counter leaves the inner loop by way of a cell.
// RUN: takt-opt %s --takt-rewrite="name=hoist-to-buffers target=virtex2-fp32" -o %t.ahead
// RUN: FileCheck %s --check-prefix=AHEAD < %t.ahead
// RUN: takt-opt %t.ahead --takt-hls | takt-sim --check --against=%s
// AHEAD-LABEL: @scaled_outer_product
// AHEAD: affine.for
// AHEAD-NEXT: affine.load
// AHEAD-NEXT: arith.mulf
// AHEAD: affine.for
// AHEAD: arith.mulf
// AHEAD-LABEL: @empty_row
