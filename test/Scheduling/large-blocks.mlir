// RUN: takt-opt %s --pass-pipeline="builtin.module(func.func(affine-loop-unroll{unroll-factor=-1}),takt-hls{target=generic})" \
// RUN:   | FileCheck %s

// The innermost loops are unrolled in full. A load, an addition and a store
// take six cycles, and a memory has two ports.

!view = memref<4xf32, strided<[?], offset: ?>>

// Any two of these views may overlap.
// CHECK-LABEL: func.func @views_of_one_array(
// CHECK-SAME: takt.length = 6000 : i64, takt.status = "optimal"
func.func @views_of_one_array(%a: memref<?xf32>, %stride: index) {
  affine.for %i = 0 to 1000 {
    %view = memref.subview %a[%i] [4] [%stride] : memref<?xf32> to !view
    %x = affine.load %view[1] : !view
    %y = arith.addf %x, %x : f32
    affine.store %y, %view[2] : !view
  }
  return
}

// A stride of 0 would fold the views of %a, but says nothing about %b.
// CHECK-LABEL: func.func @only_one_array_folds(
// CHECK-SAME: takt.length = 505 : i64, takt.status = "optimal"
func.func @only_one_array_folds(%a: memref<?xf32>, %b: memref<?xf32, strided<[?]>>, %stride: index) {
  affine.for %i = 0 to 1000 {
    %view = memref.subview %a[%i] [4] [%stride] : memref<?xf32> to !view
    %x = affine.load %view[1] : !view
    %y = arith.addf %x, %x : f32
    affine.store %y, %b[%i] : memref<?xf32, strided<[?]>>
  }
  return
}

// CHECK-LABEL: func.func @views_of_views(
// CHECK-SAME: takt.length = 3000 : i64, takt.status = "optimal"
func.func @views_of_views(%a: !view, %stride: index) {
  affine.for %i = 0 to 500 iter_args(%source = %a) -> !view {
    %view = memref.subview %source[0] [4] [%stride] : !view to !view
    %x = affine.load %view[1] : !view
    %y = arith.addf %x, %x : f32
    affine.store %y, %view[2] : !view
    affine.yield %view : !view
  }
  return
}

// CHECK-LABEL: func.func @views_in_a_pipeline(
// CHECK: takt.ii = 6000 : i64, takt.ii_bound = 6000 :
func.func @views_in_a_pipeline(%a: memref<?xf32>, %stride: index, %count: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.for %round = %c0 to %count step %c1 {
    affine.for %i = 0 to 1000 {
      %view = memref.subview %a[%i] [4] [%stride] : memref<?xf32> to !view
      %x = affine.load %view[1] : !view
      %y = arith.addf %x, %x : f32
      affine.store %y, %view[2] : !view
    }
  }
  return
}

// Over 50,000 tasks, past which less is remembered. Each step needs the one
// three before it, so there are three chains of 5,600, which share two ports.
// CHECK-LABEL: func.func @huge(
// CHECK-SAME: takt.length = 33602 : i64, takt.status = "optimal"
func.func @huge(%a: memref<16803xf32>) {
  affine.for %i = 0 to 16800 {
    %x = affine.load %a[%i] : memref<16803xf32>
    %y = arith.addf %x, %x : f32
    affine.store %y, %a[%i + 3] : memref<16803xf32>
  }
  return
}
