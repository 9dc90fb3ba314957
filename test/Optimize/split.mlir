// RUN: takt-opt %s --takt-rewrite=name=split-by-store -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s

// CHECK-LABEL: @apart
// CHECK-COUNT-2: affine.for
func.func @apart(%a: memref<8xi32>, %b: memref<8xi32>, %x: i32) {
  affine.for %i = 0 to 8 {
    affine.store %x, %a[%i] : memref<8xi32>
    affine.store %x, %b[%i] : memref<8xi32>
  }
  return
}

// Each store needs the other.
// CHECK-LABEL: @entangled
// CHECK: affine.for
// CHECK-NOT: affine.for
func.func @entangled(%a: memref<9xi32>, %b: memref<9xi32>) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %b[%i] : memref<9xi32>
    affine.store %0, %a[%i + 1] : memref<9xi32>
    %1 = affine.load %a[%i] : memref<9xi32>
    affine.store %1, %b[%i + 1] : memref<9xi32>
  }
  return
}

// RUN: not takt-opt %s --takt-rewrite=name=hoits 2>&1 | FileCheck %s --check-prefix=NAME
// NAME: split.mlir:{{.*}}error: unknown rewrite 'hoits'{{.*}}hoist
// RUN: not takt-opt %s --takt-rewrite="name=unroll factor=0" 2>&1 | FileCheck %s --check-prefix=FACTOR
// FACTOR: error: factor must be at least 1
