// RUN: not takt-opt %s --split-input-file --takt-optimize 2>&1 | FileCheck %s
// RUN: not takt-opt %s --split-input-file --takt-rewrite=name=unroll 2>&1 | FileCheck %s
// RUN: sed -n "/^func.func @short/,/^}/p" %s | takt-opt --takt-optimize | FileCheck %s --check-prefix=SHORT

func.func @mistyped(%a: memref<?xi32>, %n: index, %x: i32) {
  // CHECK: [[@LINE+1]]:3: error: cannot unroll this loop by 400,000,000: unrolling would add over 250,000 operations to 'mistyped'
  affine.for %i = 0 to %n {
    affine.store %x, %a[%i] : memref<?xi32>
  } {takt.unroll = 400000000}
  return
}

// -----

func.func @nested(%a: memref<1000x1000xi32>, %x: i32) {
  // CHECK: [[@LINE+1]]:3: error: cannot unroll this loop by 500: unrolling would add over 250,000 operations
  affine.for %i = 0 to 1000 {
    affine.for %j = 0 to 1000 {
      affine.store %x, %a[%i, %j] : memref<1000x1000xi32>
    } {takt.unroll = 500}
  } {takt.unroll = 500}
  return
}

// -----

// Only the iterations that there are count.
// SHORT-LABEL: func.func @short
// SHORT-NOT: affine.for
// SHORT-COUNT-3: affine.store
func.func @short(%a: memref<3xi32>, %x: i32) {
  affine.for %i = 0 to 3 {
    affine.store %x, %a[%i] : memref<3xi32>
  } {takt.unroll = 400000000}
  return
}
