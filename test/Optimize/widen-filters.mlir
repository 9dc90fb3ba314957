// RUN: takt-opt %s --takt-rewrite="name=widen-filters factor=4" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s

// There are more lanes than samples, so the last lane loads under a condition that fails.
// CHECK: affine.for %{{.*}} = 0 to 1 iter_args
// CHECK-COUNT-4: affine.load %arg0
// CHECK-NOT: affine.load
func.func @short(%in: memref<3xi32>, %out: memref<2xi32>) {
  affine.for %i = 0 to 2 {
    %0 = affine.load %in[%i] : memref<3xi32>
    %1 = affine.load %in[%i + 1] : memref<3xi32>
    %2 = arith.subi %0, %1 : i32
    affine.store %2, %out[%i] : memref<2xi32>
  }
  return
}
