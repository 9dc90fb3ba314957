// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// CHECK-LABEL: @reassoc
// CHECK: takt.ii = 1 :
// REMARK: remark: split a reduction into partial sums
func.func @reassoc(%a: memref<400xf32>) -> f32 {
  %init = arith.constant 1.0 : f32
  %all = affine.for %i = 0 to 400 iter_args(%acc = %init) -> f32 {
    %0 = affine.load %a[%i] : memref<400xf32>
    %1 = arith.addf %acc, %0 fastmath<reassoc> : f32
    affine.yield %1 : f32
  }
  return %all : f32
}

// CHECK-LABEL: @strict
// CHECK: takt.ii = 11 :
func.func @strict(%a: memref<400xf32>) -> f32 {
  %init = arith.constant 1.0 : f32
  %all = affine.for %i = 0 to 400 iter_args(%acc = %init) -> f32 {
    %0 = affine.load %a[%i] : memref<400xf32>
    %1 = arith.addf %acc, %0 fastmath<nnan> : f32
    affine.yield %1 : f32
  }
  return %all : f32
}

// A part of an integer product may overflow where the whole did not.
// CHECK-LABEL: @product
// CHECK-NOT: nsw
// CHECK: takt.ii = 1 :
// REMARK: split a reduction into partial sums
func.func @product(%a: memref<400xi32>) -> i32 {
  %init = arith.constant 1 : i32
  %all = affine.for %i = 0 to 400 iter_args(%acc = %init) -> i32 {
    %0 = affine.load %a[%i] : memref<400xi32>
    %one = arith.constant 1 : i32
    %bit = arith.andi %0, %one : i32
    %1 = arith.muli %acc, %bit overflow<nsw> : i32
    affine.yield %1 : i32
  }
  return %all : i32
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=partial-sums target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @reassoc
// ALONE: %{{.*}}:11 = affine.for
// ALONE-LABEL: @strict
// ALONE: iter_args({{.*}}) -> (f32) {
// ALONE-LABEL: @product
// ALONE-NOT: nsw
