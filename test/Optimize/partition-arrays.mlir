// RUN: takt-opt %s --takt-hls="target=%S/../Inputs/memories-target.mlir optimize=true explain=true" -o %t 2>&1 \
// RUN:   | FileCheck %s --check-prefix=REMARK
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s

// Each row is read at a place that the data choose, so only ports can help.
// CHECK-LABEL: @local
// CHECK: memref.alloca() {takt.partition = ["{{cyclic 2|complete}}", "none"]}
// REMARK: gave this array {takt.partition = ["{{cyclic 2|complete}}", "none"]}: {{.*}} cycles become
func.func @local(%keys: memref<256xi2>, %out: memref<256xi32>, %x: i32) {
  %table = memref.alloca() : memref<2x4xi32>
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  affine.for %i = 0 to 256 {
    %key = affine.load %keys[%i] : memref<256xi2>
    %j = arith.index_castui %key : i2 to index
    memref.store %x, %table[%c0, %j] : memref<2x4xi32>
    memref.store %x, %table[%c1, %j] : memref<2x4xi32>
  }
  affine.for %i = 0 to 256 {
    %key = affine.load %keys[%i] : memref<256xi2>
    %j = arith.index_castui %key : i2 to index
    %0 = memref.load %table[%c0, %j] : memref<2x4xi32>
    %1 = memref.load %table[%c1, %j] : memref<2x4xi32>
    %sum = arith.addi %0, %1 : i32
    affine.store %sum, %out[%i] : memref<256xi32>
  }
  return
}

// An argument stays as it is.
// CHECK-LABEL: @advice
// CHECK-NOT: takt.partition
// REMARK: with {takt.partition = ["cyclic {{[0-9]+}}"]} on argument 0{{.*}} cycles become
func.func @advice(%a: memref<256xi32>, %out: memref<128xi32>) {
  affine.for %i = 0 to 128 {
    %0 = affine.load %a[2 * %i] : memref<256xi32>
    %1 = affine.load %a[2 * %i + 1] : memref<256xi32>
    %sum = arith.addi %0, %1 : i32
    affine.store %sum, %out[%i] : memref<128xi32>
  }
  return
}

// Unrolling fills the ports of all four parts.
// CHECK-LABEL: @unrolled
// CHECK-SAME: takt.cycles = 65 :
func.func @unrolled(%a: memref<256xi32> {takt.partition = ["cyclic 4"]},
                    %out: memref<256xi32> {takt.partition = ["cyclic 4"]}) {
  affine.for %i = 0 to 256 {
    %0 = affine.load %a[%i] : memref<256xi32>
    affine.store %0, %out[%i] : memref<256xi32>
  }
  return
}
