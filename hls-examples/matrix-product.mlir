// A matrix product as one would write it in C. Each sum waits 11 cycles for the
// one before, so the adder is mostly idle. The optimiser lets the sums of
// several elements take turns on it, and runs the nest as one pipeline.
// Every sum keeps its order, and so its bits.
//
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" | FileCheck %s --check-prefix=WRITTEN
// WRITTEN: func.func @matmul{{.*}} takt.cycles = 370688
//
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true" -o %t
// RUN: takt-sim %t --check --against=%s | FileCheck %s
// CHECK: @matmul: 32788 cycles

func.func @matmul(%a: memref<32x32xf32>, %b: memref<32x32xf32>, %c: memref<32x32xf32>) {
  %zero = arith.constant 0.0 : f32
  affine.for %i = 0 to 32 {
    affine.for %j = 0 to 32 {
      %sum = affine.for %k = 0 to 32 iter_args(%acc = %zero) -> f32 {
        %x = affine.load %a[%i, %k] : memref<32x32xf32>
        %y = affine.load %b[%k, %j] : memref<32x32xf32>
        %product = arith.mulf %x, %y : f32
        %next = arith.addf %acc, %product : f32
        affine.yield %next : f32
      }
      affine.store %sum, %c[%i, %j] : memref<32x32xf32>
    }
  }
  return
}
