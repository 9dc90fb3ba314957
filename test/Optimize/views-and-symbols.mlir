// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s

// Two rows of one matrix are told apart once their views are folded.
// CHECK-LABEL: @rows
// CHECK-NOT: memref.subview
// CHECK: takt.ii = 1 :
!row = memref<24xf32, strided<[1], offset: ?>>
func.func @rows(%a: memref<9x24xf32>, %k: f32) {
  affine.for %i = 0 to 8 {
    %next = affine.apply affine_map<(i) -> (i + 1)>(%i)
    %from = memref.subview %a[%i, 0] [1, 24] [1, 1] : memref<9x24xf32> to !row
    %to = memref.subview %a[%next, 0] [1, 24] [1, 1] : memref<9x24xf32> to !row
    affine.for %j = 0 to 24 {
      %0 = affine.load %from[%j] : !row
      %1 = arith.addf %0, %k : f32
      affine.store %1, %to[%j] : !row
    }
  }
  return
}

// The view cannot be folded, and the load must stay before the store through it.
// CHECK-LABEL: @opaque_view
func.func @opaque_view(%x: memref<20x20xf32>, %a: memref<400xf32>, %old: memref<20xf32>) {
  %zero = arith.constant 0.0 : f32
  affine.for %i = 0 to 20 {
    %before = affine.load %a[%i * 20] : memref<400xf32>
    %square = memref.expand_shape %a [[0, 1]] output_shape [20, 20] : memref<400xf32> into memref<20x20xf32>
    %sum = affine.for %j = 0 to 20 iter_args(%acc = %zero) -> f32 {
      %0 = affine.load %x[%i, %j] : memref<20x20xf32>
      %1 = arith.addf %acc, %0 : f32
      affine.yield %1 : f32
    }
    affine.store %sum, %square[%i, 0] : memref<20x20xf32>
    affine.store %before, %old[%i] : memref<20xf32>
  }
  return
}

// The offset is computed in the outer loop, but is the same throughout. With
// equal assumed values for both sizes, the outer loop would seem to be empty.
// CHECK-LABEL: @filter
// CHECK: "arith.shrsi"
// CHECK: affine.if
// CHECK: "arith.addf"
// CHECK: takt.ii = 1 :
// CHECK: } else {
// RUN: takt-sim %t --check --against=%s --function=filter --arg=2=200 --arg=3=16
func.func @filter(%x: memref<512xf32>, %y: memref<512xf32>, %n: index, %m: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  %end = arith.subi %n, %m : index
  scf.for %i = %c0 to %end step %c1 {
    %half = arith.shrsi %m, %c1 : index
    %sum = scf.for %j = %c0 to %m step %c1 iter_args(%acc = %zero) -> f32 {
      %at = arith.addi %i, %j : index
      %shifted = arith.addi %at, %half : index
      %0 = memref.load %x[%shifted] : memref<512xf32>
      %1 = arith.addf %acc, %0 : f32
      scf.yield %1 : f32
    }
    memref.store %sum, %y[%i] : memref<512xf32>
  }
  return
}

// The test for short loops looks at the trip count, not at one bound.
// RUN: takt-sim %t --function=late_start --arg=1=99 | FileCheck %s --check-prefix=SHORT
// SHORT: @late_start: 12 cycles
func.func @late_start(%a: memref<100xf32>, %from: index, %init: f32) -> f32 {
  %sum = affine.for %i = %from to 100 iter_args(%acc = %init) -> f32 {
    %0 = affine.load %a[%i] : memref<100xf32>
    %1 = arith.addf %acc, %0 fastmath<reassoc> : f32
    affine.yield %1 : f32
  }
  return %sum : f32
}

// The offset is one of two results, which no affine subscript can spell.
func.func @second_result(%a: memref<20x40xf32>, %y: memref<20xf32>, %left: i1) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c20 = arith.constant 20 : index
  %offsets:2 = scf.if %left -> (index, index) {
    scf.yield %c0, %c1 : index, index
  } else {
    scf.yield %c1, %c20 : index, index
  }
  scf.for %i = %c0 to %c20 step %c1 {
    scf.for %j = %c0 to %c20 step %c1 {
      %at = arith.addi %j, %offsets#1 : index
      %0 = memref.load %a[%i, %at] : memref<20x40xf32>
      %1 = memref.load %y[%i] : memref<20xf32>
      %2 = arith.addf %1, %0 : f32
      memref.store %2, %y[%i] : memref<20xf32>
    }
  }
  return
}

// Folding alone.
// RUN: takt-opt %s --takt-rewrite="name=fold-views target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @rows
// ALONE: memref.load %arg0[
// ALONE: memref.store %{{.*}}, %arg0[
// ALONE-LABEL: @opaque_view
// ALONE: affine.store %{{.*}}, %expand_shape[

// Raising alone.
// RUN: takt-opt %s --takt-rewrite="name=raise target=virtex2-fp32" -o %t.raised
// RUN: FileCheck %s --check-prefix=RAISED < %t.raised
// RUN: takt-opt %t.raised --takt-hls | takt-sim --check --against=%s
// RAISED-LABEL: @second_result
// RAISED-NOT: scf.for
// RAISED-COUNT-2: affine.for
// RAISED: affine.load
