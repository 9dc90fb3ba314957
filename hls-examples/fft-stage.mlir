// One radix-2 stage of a 64-point FFT, in place. A butterfly has six sums for
// the one FP32 adder, so a new one starts every six cycles.
//
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" | FileCheck %s
// CHECK: takt.ii = 6 {{.*}} takt.status = "optimal"

func.func @stage(%re: memref<64xf32>, %im: memref<64xf32>,
                 %cos: memref<32xf32>, %sin: memref<32xf32>) {
  affine.for %k = 0 to 32 {
    %ar = affine.load %re[%k] : memref<64xf32>
    %ai = affine.load %im[%k] : memref<64xf32>
    %br = affine.load %re[%k + 32] : memref<64xf32>
    %bi = affine.load %im[%k + 32] : memref<64xf32>
    %wr = affine.load %cos[%k] : memref<32xf32>
    %wi = affine.load %sin[%k] : memref<32xf32>

    %rr = arith.mulf %br, %wr : f32
    %ii = arith.mulf %bi, %wi : f32
    %ri = arith.mulf %br, %wi : f32
    %ir = arith.mulf %bi, %wr : f32
    %tr = arith.subf %rr, %ii : f32
    %ti = arith.addf %ri, %ir : f32

    %xr = arith.addf %ar, %tr : f32
    %xi = arith.addf %ai, %ti : f32
    %yr = arith.subf %ar, %tr : f32
    %yi = arith.subf %ai, %ti : f32
    affine.store %xr, %re[%k] : memref<64xf32>
    affine.store %xi, %im[%k] : memref<64xf32>
    affine.store %yr, %re[%k + 32] : memref<64xf32>
    affine.store %yi, %im[%k + 32] : memref<64xf32>
  }
  return
}
