// The root mean square of 256 samples on two regions. Four units take turns,
// and a load takes 2,000 cycles. The multiplier and the adder are there at the
// start. While the second loop adds, the divider replaces the multiplier, so
// only the load of the square root costs any time.
//
// RUN: takt-opt %s --takt-hls -o %t && FileCheck %s < %t && takt-sim %t --check
// CHECK: takt.cycles = 5109
// CHECK: takt.reconfigure "div" {takt.prefetch
// CHECK-NEXT: affine.for
// CHECK: takt.awaits

takt.target "two-regions" {
  // Both regions are loaded through one port, and so one at a time.
  takt.resource "port"
  takt.region "left" {load = 2000, uses = ["port"]}
  takt.region "right" {load = 2000, uses = ["port"]}
  takt.unit "add" {ops = ["arith.addf"], latency = 11, region = ["left", "right"]}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 8, region = ["left", "right"]}
  takt.unit "div" {ops = ["arith.divf"], latency = 28, region = ["left", "right"]}
  takt.unit "sqrt" {ops = ["math.sqrt"], latency = 27, region = ["left", "right"]}
  takt.memory "bram" {ports = 2, read = 1, write = 1}
}

func.func @rms(%samples: memref<256xf32>) -> f32 {
  %zero = arith.constant 0.0 : f32
  %count = arith.constant 256.0 : f32
  %squares = memref.alloca() : memref<256xf32>
  affine.for %i = 0 to 256 {
    %x = affine.load %samples[%i] : memref<256xf32>
    %square = arith.mulf %x, %x : f32
    affine.store %square, %squares[%i] : memref<256xf32>
  }
  %sum = affine.for %i = 0 to 256 iter_args(%partial = %zero) -> f32 {
    %square = affine.load %squares[%i] : memref<256xf32>
    %next = arith.addf %partial, %square : f32
    affine.yield %next : f32
  }
  %mean = arith.divf %sum, %count : f32
  %root = math.sqrt %mean : f32
  return %root : f32
}
