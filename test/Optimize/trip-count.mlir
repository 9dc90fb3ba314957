// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true summary=true" -o %t 2>&1 | FileCheck %s
// RUN: FileCheck %s --check-prefix=IR < %t
// RUN: takt-sim %t --check --against=%s --arg=1=43

// The hint is about the loop as written, and not about the one that unrolling leaves.
// CHECK: arg1 of @scale is 40
// IR: %arg1: index {takt.typical = 40 : i64}
func.func @scale(%a: memref<64xf32>, %n: index, %s: f32) {
  affine.for %i = 0 to %n {
    %v = affine.load %a[%i] : memref<64xf32>
    %p = arith.mulf %v, %s : f32
    affine.store %p, %a[%i] : memref<64xf32>
  } {takt.trip_count = 40, takt.unroll = 4}
  return
}
