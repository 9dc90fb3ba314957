// One step of a recursive least squares filter with two taps. HSLA multiplies
// and divides in two cycles, so the one adder decides the length.
//
// RUN: takt-opt %s --takt-hls="target=virtex2-hsla" | FileCheck %s
// CHECK: func.func @rls{{.*}} takt.length = 50 {{.*}} takt.status = "optimal"
//
// The same in logarithmic arithmetic, with its error against IEEE 754:
// RUN: takt-opt %s --takt-hls="target=%S/targets/logarithmic.mlir" | takt-sim --check | FileCheck %s --check-prefix=LNS
// LNS: @rls: 50 cycles
// LNS: argument 0: largest 2.06e-06, rms 1.19e-06 over 4 values

func.func @rls(%p: memref<2x2xf32>, %w: memref<2xf32>, %x0: f32, %x1: f32,
               %desired: f32) -> f32 {
  %lambda = arith.constant 0.98 : f32
  %p00 = affine.load %p[0, 0] : memref<2x2xf32>
  %p01 = affine.load %p[0, 1] : memref<2x2xf32>
  %p11 = affine.load %p[1, 1] : memref<2x2xf32>
  %w0 = affine.load %w[0] : memref<2xf32>
  %w1 = affine.load %w[1] : memref<2xf32>

  // g = P x, with P symmetric.
  %a = arith.mulf %p00, %x0 : f32
  %b = arith.mulf %p01, %x1 : f32
  %g0 = arith.addf %a, %b {takt.id = "g0"} : f32
  %c = arith.mulf %p01, %x0 : f32
  %d = arith.mulf %p11, %x1 : f32
  %g1 = arith.addf %c, %d {takt.id = "g1"} : f32

  // k = g / (lambda + x'g)
  %e = arith.mulf %x0, %g0 : f32
  %f = arith.mulf %x1, %g1 : f32
  %partial = arith.addf %lambda, %e : f32
  %norm = arith.addf %partial, %f {takt.id = "norm"} : f32
  %k0 = arith.divf %g0, %norm {takt.id = "k0"} : f32
  %k1 = arith.divf %g1, %norm {takt.id = "k1"} : f32

  // w += k (desired - w'x)
  %y0 = arith.mulf %w0, %x0 : f32
  %y1 = arith.mulf %w1, %x1 : f32
  %rest = arith.subf %desired, %y0 : f32
  %error = arith.subf %rest, %y1 {takt.id = "error"} : f32
  %dw0 = arith.mulf %k0, %error : f32
  %dw1 = arith.mulf %k1, %error : f32
  %v0 = arith.addf %w0, %dw0 {takt.id = "w0"} : f32
  %v1 = arith.addf %w1, %dw1 {takt.id = "w1"} : f32
  affine.store %v0, %w[0] : memref<2xf32>
  affine.store %v1, %w[1] : memref<2xf32>

  // P = (P - k g') / lambda
  %m00 = arith.mulf %k0, %g0 : f32
  %m01 = arith.mulf %k0, %g1 : f32
  %m11 = arith.mulf %k1, %g1 : f32
  %r00 = arith.subf %p00, %m00 {takt.id = "p00"} : f32
  %r01 = arith.subf %p01, %m01 {takt.id = "p01"} : f32
  %r11 = arith.subf %p11, %m11 {takt.id = "p11"} : f32
  %q00 = arith.divf %r00, %lambda : f32
  %q01 = arith.divf %r01, %lambda : f32
  %q11 = arith.divf %r11, %lambda : f32
  affine.store %q00, %p[0, 0] : memref<2x2xf32>
  affine.store %q01, %p[0, 1] : memref<2x2xf32>
  affine.store %q01, %p[1, 0] : memref<2x2xf32>
  affine.store %q11, %p[1, 1] : memref<2x2xf32>
  return %error : f32
}
