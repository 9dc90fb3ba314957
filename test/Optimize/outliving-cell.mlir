// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2>&1 | FileCheck %s
// RUN: takt-sim %t --check --against=%s --arg=2=40 | FileCheck %s --check-prefix=FAST
// Without a row, the cell need not exist.
// RUN: takt-sim %t --check --against=%s --arg=2=0 --shape=1=0

// CHECK: kept this element in a register during the loop at line
// FAST: @normalize: {{[12][0-9][0-9][0-9][0-9]}} cycles
func.func @normalize(%a: memref<40x300xf32>, %sum: memref<?xf32>, %n: index) {
  %zero = arith.constant 0.0 : f32
  affine.for %i = 0 to %n {
    affine.store %zero, %sum[0] : memref<?xf32>
    affine.for %j = 0 to 300 {
      %x = affine.load %a[%i, %j] : memref<40x300xf32>
      %old = affine.load %sum[0] : memref<?xf32>
      %new = arith.addf %old, %x : f32
      affine.store %new, %sum[0] : memref<?xf32>
    }
    affine.for %j = 0 to 300 {
      %x = affine.load %a[%i, %j] : memref<40x300xf32>
      %all = affine.load %sum[0] : memref<?xf32>
      %share = arith.divf %x, %all : f32
      affine.store %share, %a[%i, %j] : memref<40x300xf32>
    }
  }
  return
}
