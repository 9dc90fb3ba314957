// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check

// A place comes round after five iterations, and the recurrence takes 13 cycles.
// CHECK-LABEL: @ring
// CHECK: takt.ii = 3 :
func.func @ring(%a: memref<5xf32>, %n: index) {
  affine.for %i = 0 to 40 {
    %0 = affine.load %a[(%i + symbol(%n)) mod 5] : memref<5xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %a[(%i + symbol(%n)) mod 5] : memref<5xf32>
  }
  return
}

// The `else` side runs where %j is not %i, so the store never hits what is read.
// CHECK-LABEL: @otherwise
// CHECK: takt.ii = 1 :
func.func @otherwise(%a: memref<8xf32>, %n: index) {
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to 8 {
      affine.if affine_set<(i, j) : (i - j == 0)>(%i, %j) {
      } else {
        %0 = affine.load %a[%i] : memref<8xf32>
        %1 = arith.addf %0, %0 : f32
        affine.store %1, %a[%j] : memref<8xf32>
      }
    }
  }
  return
}
