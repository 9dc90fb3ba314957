// RUN: takt-opt %s --allow-unregistered-dialect --takt-hls | FileCheck %s

takt.target "fifos" {
  takt.unit "fifo" {ops = ["hls.read", "hls.write"], types = [!hls.stream<i32>, i32], latency = 1}
  takt.unit "dma" {ops = ["dma.*"], types = [memref<4xi32>], latency = 3}
  takt.unit "io" {ops = ["io.*"], latency = 1}
  takt.unit "mul" {ops = ["arith.muli"], latency = 4}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// CHECK-LABEL: @two_fifos
// CHECK: takt.ii = 1 : i64
func.func @two_fifos(%in: !hls.stream<i32>, %out: !hls.stream<i32>) {
  affine.for %i = 0 to 8 {
    %0 = "hls.read"(%in) : (!hls.stream<i32>) -> i32
    %1 = arith.muli %0, %0 : i32
    "hls.write"(%out, %1) : (!hls.stream<i32>, i32) -> ()
  }
  return
}

// CHECK-LABEL: func.func @maybe_one_fifo
// CHECK: takt.ii = 6 : i64
func.func @maybe_one_fifo(%in: !hls.stream<i32>, %out: !hls.stream<i32>) {
  affine.for %i = 0 to 8 {
    %0 = "hls.read"(%in) : (!hls.stream<i32>) -> i32
    %1 = arith.muli %0, %0 : i32
    "hls.write"(%out, %1) : (!hls.stream<i32>, i32) -> ()
  }
  return
}
func.func @caller(%fifo: !hls.stream<i32>) {
  func.call @maybe_one_fifo(%fifo, %fifo) : (!hls.stream<i32>, !hls.stream<i32>) -> ()
  return
}

// CHECK-LABEL: @no_object
// CHECK: takt.ii = 6 : i64
func.func @no_object() {
  affine.for %i = 0 to 8 {
    %0 = "io.read"() : () -> i32
    %1 = arith.muli %0, %0 : i32
    "io.write"(%1) : (i32) -> ()
  }
  return
}

// The load follows the wait, which is not handed its memref.
// CHECK-LABEL: @handed_out
// CHECK: affine.load {{.*}} takt.start = 6
func.func @handed_out(%data: memref<4xi32>, %tag: memref<4xi32>) -> i32 {
  "dma.start"(%data, %tag) : (memref<4xi32>, memref<4xi32>) -> ()
  "dma.wait"(%tag) : (memref<4xi32>) -> ()
  %0 = affine.load %data[0] : memref<4xi32>
  return %0 : i32
}
