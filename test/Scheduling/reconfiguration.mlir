// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %t --takt-hls | diff %t -
// RUN: takt-opt %s --takt-hls="target=at94k" | takt-sim --check

// Both sums go first, and drain at 12: 12 + 37,312 + 9.
// CHECK-LABEL: func.func @grouped
// CHECK-SAME: takt.length = 37333 : i64, takt.loaded = "add", takt.status = "optimal"
// CHECK: takt.reconfigure "mul" {takt.start = 12
// CHECK-NOT: takt.reconfigure
func.func @grouped(%a: f32, %b: f32) -> (f32, f32) {
  %0 = arith.addf %a, %a : f32
  %1 = arith.mulf %0, %0 : f32
  %2 = arith.addf %b, %b : f32
  %3 = arith.mulf %2, %2 : f32
  return %1, %3 : f32, f32
}

// Two loads and both drains: 2 * 37,312 + 8 + 11.
// CHECK-LABEL: func.func @back_edge
// CHECK-COUNT-2: takt.reconfigure
// CHECK: takt.ii = 74643 {{.*}} takt.status = "optimal"
func.func @back_edge(%x: f32) -> f32 {
  %0 = affine.for %i = 0 to 3 iter_args(%y = %x) -> f32 {
    %product = arith.mulf %y, %x : f32
    %sum = arith.addf %product, %x : f32
    affine.yield %sum : f32
  }
  return %0 : f32
}

// The side that needs another unit puts the first one back.
// CHECK-LABEL: func.func @either_side
// CHECK-NOT: takt.reconfigure
// CHECK: } else {
// CHECK-NEXT: takt.reconfigure "mul"
// CHECK: takt.reconfigure "add"
// CHECK-NEXT: scf.yield
// CHECK-NOT: takt.reconfigure
func.func @either_side(%c: i1, %x: f32) -> f32 {
  %0 = scf.if %c -> f32 {
    %sum = arith.addf %x, %x : f32
    scf.yield %sum : f32
  } else {
    %product = arith.mulf %x, %x : f32
    scf.yield %product : f32
  }
  %1 = arith.addf %0, %x : f32
  return %1 : f32
}
