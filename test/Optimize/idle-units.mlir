// RUN: takt-opt %s --takt-optimize=explain=true -o /dev/null 2>&1 | FileCheck %s --implicit-check-not="this nest takes"

takt.target "wide" {
  takt.unit "add" {ops = ["arith.addf"], latency = 5, count = 16}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, count = 16}
  takt.unit "div" {ops = ["arith.divf"], latency = 8, count = 1}
  takt.unit "logic" {ops = ["arith.*"], latency = 0}
  takt.memory "ram" {ports = 2, read = 1, write = 1, spare = 16}
  takt.memory "far" {ports = 1, read = 1, write = 1, shared}
}

// CHECK: :[[@LINE+4]]:3: remark: this nest takes 100% of the time and keeps its busiest unit, 'mul', {{[0-9.]+}}% busy:
// CHECK-SAME: the ports of argument 0 are 100% busy in the loop at line [[@LINE+3]]; a 'takt.partition' would add ports, and
// CHECK-SAME: partition-arguments=true chooses one; a partitioned copy would take 4,096 bytes, but the target has 16 'spare'
func.func @ports(%a: memref<1024xf32>, %x: f32) {
  affine.for %i = 0 to 1024 {
    %v = affine.load %a[%i] : memref<1024xf32>
    %p = arith.mulf %v, %x : f32
    affine.store %p, %a[%i] : memref<1024xf32>
  }
  return
}

// CHECK: :[[@LINE+2]]:3: remark: this nest takes {{.*}} all arrays in 'far' share those
func.func @shared(%a: memref<1024xf32> {takt.memory = "far"}, %x: f32) {
  affine.for %i = 0 to 1024 {
    %v = affine.load %a[%i] : memref<1024xf32>
    %p = arith.mulf %v, %x : f32
    affine.store %p, %a[%i] : memref<1024xf32>
  }
  return
}

// CHECK: :[[@LINE+2]]:8: remark: this nest takes {{.*}} a recurrence keeps the loop at line [[@LINE+2]] at II 8: the result of 'arith.addf'
func.func @recurrence(%x: f32) -> f32 {
  %r = affine.for %i = 0 to 1024 iter_args(%s = %x) -> f32 {
    %p = arith.mulf %s, %x : f32
    %t = arith.addf %p, %x : f32
    affine.yield %t : f32
  }
  return %r : f32
}

// CHECK: :[[@LINE+3]]:3: remark: this nest takes {{.*}} 'div', {{.*}} the pipeline of the loop at line [[@LINE+4]] is 10 cycles deep,
// CHECK-SAME: and drains after 2 iterations, since the loop at line [[@LINE+2]] runs in sequence
func.func @drains(%a: memref<64x2xf32>, %x: f32) {
  affine.for %i = 0 to 64 {
    affine.for %j = 0 to 2 {
      %v = affine.load %a[%i, %j] : memref<64x2xf32>
      %q = arith.divf %v, %x : f32
      affine.store %q, %a[%i, %j] : memref<64x2xf32>
    }
  } {takt.pipeline = false}
  return
}

// CHECK: :[[@LINE+2]]:3: remark: this nest takes {{.*}} the loop at line [[@LINE+2]] is not pipelined
func.func @sequential(%a: memref<64xf32>, %x: f32) {
  affine.for %i = 0 to 64 {
    %v = affine.load %a[%i] : memref<64xf32>
    %q = arith.divf %v, %x : f32
    affine.store %q, %a[%i] : memref<64xf32>
  } {takt.pipeline = false}
  return
}

// The divider is busy, so the idle multipliers need no excuse.
func.func @busy(%a: memref<1024xf32>, %x: f32) {
  affine.for %i = 0 to 1024 {
    %v = affine.load %a[%i] : memref<1024xf32>
    %p = arith.mulf %v, %x : f32
    %q = arith.divf %p, %x : f32
    affine.store %q, %a[%i] : memref<1024xf32>
  }
  return
}
