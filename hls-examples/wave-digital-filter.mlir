// A fifth-order lattice wave digital filter: two all-pass branches built from
// two-port adaptors. On HSLA every sum shares one adder with a latency of 9, and
// each adaptor's state goes round a loop, which limits the sample rate.
//
// RUN: takt-opt %s --takt-hls="target=virtex2-hsla" | FileCheck %s
// CHECK: takt.ii = 40 {{.*}} takt.status = "optimal"

func.func @lattice(%in: memref<64xf32>, %out: memref<64xf32>) {
  %zero = arith.constant 0.0 : f32
  %half = arith.constant 0.5 : f32
  %g0 = arith.constant 0.512898 : f32
  %g1 = arith.constant -0.404406 : f32
  %g2 = arith.constant 0.607707 : f32
  %g3 = arith.constant -0.793920 : f32
  %g4 = arith.constant 0.334236 : f32
  %state:5 = affine.for %n = 0 to 64
      iter_args(%s0 = %zero, %s1 = %zero, %s2 = %zero, %s3 = %zero, %s4 = %zero)
      -> (f32, f32, f32, f32, f32) {
    %x = affine.load %in[%n] : memref<64xf32>

    // An adaptor takes waves a and b, and returns b + t and a + t with
    // t = g (b - a). The upper branch begins with a first-order section.
    %d0 = arith.subf %s0, %x : f32
    %t0 = arith.mulf %g0, %d0 : f32
    %u = arith.addf %s0, %t0 : f32
    %next0 = arith.addf %x, %t0 : f32

    // Its second-order section: an inner and an outer adaptor.
    %d4 = arith.subf %s4, %s3 : f32
    %t4 = arith.mulf %g4, %d4 : f32
    %w4 = arith.addf %s4, %t4 : f32
    %next4 = arith.addf %s3, %t4 : f32
    %d3 = arith.subf %w4, %u : f32
    %t3 = arith.mulf %g3, %d3 : f32
    %upper = arith.addf %w4, %t3 : f32
    %next3 = arith.addf %u, %t3 : f32

    // The lower branch is one second-order section.
    %d2 = arith.subf %s2, %s1 : f32
    %t2 = arith.mulf %g2, %d2 : f32
    %w2 = arith.addf %s2, %t2 : f32
    %next2 = arith.addf %s1, %t2 : f32
    %d1 = arith.subf %w2, %x : f32
    %t1 = arith.mulf %g1, %d1 : f32
    %lower = arith.addf %w2, %t1 : f32
    %next1 = arith.addf %x, %t1 : f32

    %sum = arith.addf %upper, %lower : f32
    %y = arith.mulf %sum, %half : f32
    affine.store %y, %out[%n] : memref<64xf32>
    affine.yield %next0, %next1, %next2, %next3, %next4 : f32, f32, f32, f32, f32
  }
  return
}
