// RUN: takt-opt %s --takt-hls -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check

// In each function the last load must wait for the store of the quotient, which
// completes at 29, unless the two memrefs can be told apart.

takt.target "soc" {
  takt.unit "div" {ops = ["arith.divf"], latency = 28}
  takt.memory "bram" {ports = 2, read = 1, write = 1}
  takt.processor "cpu" {latency = 400}
  takt.routine "attach" {latency = 10}
  takt.routine "transfer" {latency = 10}
}

memref.global "private" @cell : memref<memref<2xf32>>

func.func private @publish(%m: memref<2xf32>) {
  %cell = memref.get_global @cell : memref<memref<2xf32>>
  affine.store %m, %cell[] : memref<memref<2xf32>>
  return
}
func.func private @forward(%m: memref<2xf32>) {
  call @publish(%m) : (memref<2xf32>) -> ()
  return
}
func.func private @fetch() -> memref<2xf32> {
  %cell = memref.get_global @cell : memref<memref<2xf32>>
  %m = affine.load %cell[] : memref<memref<2xf32>>
  return %m : memref<2xf32>
}
func.func private @put(%m: memref<2xf32>, %box: memref<memref<2xf32>>) {
  affine.store %m, %box[] : memref<memref<2xf32>>
  return
}
func.func private @fresh() -> memref<2xf32> {
  %m = memref.alloc() : memref<2xf32>
  return %m : memref<2xf32>
}

// CHECK-LABEL: @through_a_global
// CHECK: affine.load %alloc[1] {{.*}}takt.start = 29
func.func @through_a_global(%x: f32) -> f32 {
  %own = memref.alloc() : memref<2xf32>
  call @forward(%own) : (memref<2xf32>) -> ()
  %cell = memref.get_global @cell : memref<memref<2xf32>>
  %same = affine.load %cell[] : memref<memref<2xf32>>
  %q = arith.divf %x, %x : f32
  affine.store %q, %same[1] : memref<2xf32>
  %r = affine.load %own[1] : memref<2xf32>
  return %r : f32
}

// CHECK-LABEL: @through_a_memref
// CHECK: affine.load %alloc[1] {{.*}}takt.start = 29
func.func @through_a_memref(%x: f32) -> f32 {
  %own = memref.alloc() : memref<2xf32>
  %box = memref.alloca() : memref<memref<2xf32>>
  call @put(%own, %box) : (memref<2xf32>, memref<memref<2xf32>>) -> ()
  %same = affine.load %box[] : memref<memref<2xf32>>
  %q = arith.divf %x, %x : f32
  affine.store %q, %same[1] : memref<2xf32>
  %r = affine.load %own[1] : memref<2xf32>
  return %r : f32
}

// CHECK-LABEL: @through_a_result
// CHECK: affine.load %alloc[1] {{.*}}takt.start = 29
func.func @through_a_result(%x: f32) -> f32 {
  %own = memref.alloc() : memref<2xf32>
  call @publish(%own) : (memref<2xf32>) -> ()
  %same = call @fetch() : () -> memref<2xf32>
  %q = arith.divf %x, %x : f32
  affine.store %q, %same[1] : memref<2xf32>
  %r = affine.load %own[1] : memref<2xf32>
  return %r : f32
}

// CHECK-LABEL: @published_by_the_caller
// CHECK: affine.load %arg0[1] {{.*}}takt.start = 29
func.func private @published_by_the_caller(%given: memref<2xf32>, %x: f32) -> f32 {
  %same = call @fetch() : () -> memref<2xf32>
  %q = arith.divf %x, %x : f32
  affine.store %q, %same[1] : memref<2xf32>
  %r = affine.load %given[1] : memref<2xf32>
  return %r : f32
}
func.func @caller(%own: memref<2xf32>, %x: f32) -> f32 {
  call @publish(%own) : (memref<2xf32>) -> ()
  %r = call @published_by_the_caller(%own, %x) : (memref<2xf32>, f32) -> f32
  return %r : f32
}

// CHECK-LABEL: @traced
// CHECK: takt.length = 29
func.func @traced(%given: memref<2xf32>, %x: f32) -> f32 {
  %other = call @fresh() : () -> memref<2xf32>
  %q = arith.divf %x, %x : f32
  affine.store %q, %other[1] : memref<2xf32>
  %r = affine.load %given[1] : memref<2xf32>
  return %r : f32
}

// A routine may keep what it was given, and a later one may write to that.
// CHECK-LABEL: @kept_by_a_routine
// CHECK: affine.load %arg0[1] {{.*}}takt.start = 20
func.func private @attach(memref<2xf32>)
func.func private @transfer()
func.func @kept_by_a_routine(%buffer: memref<2xf32>) -> f32 {
  call @attach(%buffer) : (memref<2xf32>) -> ()
  call @transfer() : () -> ()
  %r = affine.load %buffer[1] : memref<2xf32>
  return %r : f32
}
