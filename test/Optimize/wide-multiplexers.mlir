// Unrolled whole, this saves a few cycles, but all 144 products share one multiplier.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2>&1 | FileCheck %s --check-prefix=FREE
// RUN: takt-opt --print-target=virtex2-fp32 | sed 's/attributes {/&mux_delay = 0.1, /' > %t.target
// RUN: takt-opt %s --takt-hls="target=%t.target optimize=true explain=true" -o %t 2>&1 | FileCheck %s --check-prefix=TIMED
// TIMED-NOT: unrolled small loops whole
// TIMED: optimised 'turn'
// FREE: unrolled small loops whole
func.func @turn(%rows: memref<80x12xf32>, %matrix: memref<12x12xf32>, %last: memref<12xf32>) {
  %zero = arith.constant 0.0 : f32
  affine.for %r = 0 to 80 {
    affine.for %j = 0 to 12 {
      affine.store %zero, %last[%j] : memref<12xf32>
      affine.for %k = 0 to 12 {
        %x = affine.load %rows[%r, %k] : memref<80x12xf32>
        %y = affine.load %matrix[%k, %j] : memref<12x12xf32>
        %product = arith.mulf %x, %y : f32
        %old = affine.load %last[%j] : memref<12xf32>
        %next = arith.addf %old, %product : f32
        affine.store %next, %last[%j] : memref<12xf32>
      }
    }
    affine.for %j = 0 to 12 {
      %value = affine.load %last[%j] : memref<12xf32>
      affine.store %value, %rows[%r, %j] : memref<80x12xf32>
    }
  }
  return
}
