// Blends two signals and saturates the result, on a device described in a file
// of its own. Its one multiplier blocks for two cycles, twice a sample.
//
// RUN: takt-opt %s --takt-hls="target=%S/targets/small-dsp.mlir" | FileCheck %s
// CHECK: takt.target "small-dsp"
// CHECK: takt.ii = 4 {{.*}} takt.length = 10 {{.*}} takt.status = "optimal"

func.func @blend(%a: memref<128xi32>, %b: memref<128xi32>, %out: memref<128xi32>,
                 %ka: i32, %kb: i32) {
  %fraction = arith.constant 4 : i32
  %low = arith.constant -32768 : i32
  %high = arith.constant 32767 : i32
  affine.for %i = 0 to 128 {
    %x = affine.load %a[%i] : memref<128xi32>
    %y = affine.load %b[%i] : memref<128xi32>
    %p = arith.muli %x, %ka : i32
    %q = arith.muli %y, %kb : i32
    %sum = arith.addi %p, %q : i32
    %scaled = arith.shrsi %sum, %fraction : i32
    %floor = arith.maxsi %scaled, %low : i32
    %result = arith.minsi %floor, %high : i32
    affine.store %result, %out[%i] : memref<128xi32>
  }
  return
}
