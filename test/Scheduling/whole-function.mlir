// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check

takt.target "one" {
  takt.region "slot" {load = 1000}
  takt.unit "add" {ops = ["arith.addf"], latency = 4, region = "slot"}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "slot"}
  takt.unit "div" {ops = ["arith.divf"], latency = 9, region = "slot"}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// The loop takes its unit from before it and hands it on: two loads a trip.
// CHECK-LABEL: func.func @between
// CHECK-SAME: takt.cycles = 10043 :
func.func @between(%x: f32) -> f32 {
  %0 = arith.addf %x, %x : f32
  %1 = affine.for %i = 0 to 5 iter_args(%y = %0) -> f32 {
    %product = arith.mulf %y, %x : f32
    %sum = arith.addf %product, %x : f32
    affine.yield %sum : f32
  }
  %2 = arith.addf %1, %x : f32
  return %2 : f32
}

// The body loads its first unit anyway, so nothing is loaded in front of it.
// CHECK-LABEL: func.func @any_entry
// CHECK-SAME: takt.cycles = 10044 :
func.func @any_entry(%x: f32) -> f32 {
  %0 = arith.divf %x, %x : f32
  %1 = affine.for %i = 0 to 5 iter_args(%y = %0) -> f32 {
    %product = arith.mulf %y, %x : f32
    %sum = arith.addf %product, %x : f32
    affine.yield %sum : f32
  }
  return %1 : f32
}

// A pipeline would load the divider in every iteration.
// CHECK-LABEL: func.func @rare_branch
// CHECK-NOT: takt.ii
// CHECK: return
func.func @rare_branch(%a: memref<64xf32>) {
  affine.for %i = 0 to 64 {
    %0 = affine.load %a[%i] : memref<64xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %a[%i] : memref<64xf32>
    affine.if affine_set<(d) : (d - 63 == 0)>(%i) {
      %2 = arith.divf %1, %0 : f32
      affine.store %2, %a[0] : memref<64xf32>
    }
  }
  return
}

// CHECK-LABEL: func.func @deadline_after
// CHECK-SAME: takt.length = 3 :
func.func @deadline_after(%a: memref<8xf32>, %x: f32) -> f32 {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<8xf32>
    %1 = arith.mulf %0, %0 : f32
    %2 = arith.addf %1, %1 : f32
    affine.store %2, %a[%i] : memref<8xf32>
  }
  %3 = arith.mulf %x, %x {takt.deadline = 100} : f32
  return %3 : f32
}

// Either order is as fast by itself. The callers need this one.
// CHECK-LABEL: func.func private @either_order
// CHECK-SAME: takt.loaded = "div"
func.func private @either_order(%x: f32) -> (f32, f32) {
  %0 = arith.addf %x, %x : f32
  %1 = arith.divf %x, %x : f32
  return %0, %1 : f32, f32
}

// CHECK-LABEL: func.func @first_caller
// CHECK-SAME: takt.cycles = 1026 :
func.func @first_caller(%x: f32) -> f32 {
  %0 = arith.divf %x, %x : f32
  %1:2 = func.call @either_order(%0) : (f32) -> (f32, f32)
  %2 = arith.addf %1#0, %1#1 : f32
  return %2 : f32
}

// CHECK-LABEL: func.func @second_caller
// CHECK-SAME: takt.cycles = 1017 :
func.func @second_caller(%x: f32) -> f32 {
  %0:2 = func.call @either_order(%x) : (f32) -> (f32, f32)
  %1 = arith.addf %0#0, %0#1 : f32
  return %1 : f32
}
