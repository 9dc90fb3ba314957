// Flattening and overlap are decided on a plan, whose loads are not in the IR yet.
// RUN: takt-opt %s --takt-hls --verify-diagnostics -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check

takt.target "one" {
  takt.region "slot" {load = 50}
  takt.unit "add" {ops = ["arith.addf"], latency = 4, region = "slot"}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "slot"}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// A load in front of two loops does not keep them apart.
// CHECK-LABEL: func.func @load_in_front
// CHECK: takt.reconfigure "add"
// CHECK-NEXT: affine.for
// CHECK: takt.early = {{[1-9]}}
func.func @load_in_front(%a: memref<8xf32>, %b: memref<8xf32>, %x: f32) {
  %square = arith.mulf %x, %x : f32
  affine.for %i = 0 to 8 {
    %sum = arith.addf %square, %x : f32
    affine.store %sum, %a[%i] : memref<8xf32>
  }
  affine.for %i = 0 to 8 {
    %sum = arith.addf %x, %x : f32
    affine.store %sum, %b[%i] : memref<8xf32>
  } {takt.overlap = true}
  return
}

// A load between them does.
// CHECK-LABEL: func.func @load_between
// CHECK-NOT: takt.{{early|beside}}
// CHECK: takt.reconfigure "add"
// CHECK-NOT: takt.{{early|beside}}
// CHECK: return
func.func @load_between(%a: memref<8xf32>, %b: memref<8xf32>, %x: f32) {
  affine.for %i = 0 to 8 {
    %square = arith.mulf %x, %x : f32
    affine.store %square, %a[%i] : memref<8xf32>
  }
  affine.for %i = 0 to 8 {
    %sum = arith.addf %x, %x : f32
    affine.store %sum, %b[%i] : memref<8xf32>
  } {takt.overlap = true}
  return
}

// CHECK-LABEL: func.func @load_within
// CHECK-NOT: takt.gap
func.func @load_within(%a: memref<4x8xf32>, %x: f32) {
  // expected-warning @below {{this loop is not flattened: its inner loop reloads the region}}
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 8 {
      %square = arith.mulf %x, %x : f32
      %sum = arith.addf %square, %x : f32
      affine.store %sum, %a[%i, %j] : memref<4x8xf32>
    }
  } {takt.flatten = true}
  return
}
