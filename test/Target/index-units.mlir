// RUN: takt-opt %s --takt-hls="target=%S/../Inputs/clocked-target.mlir" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s --function=remainder
// RUN: takt-sim %t --check --against=%s --function=shifted --arg=1=5
// RUN: takt-opt %s --takt-hls="target=%S/../Inputs/clocked-target.mlir optimize=true" | FileCheck %s --check-prefix=KEPT
// RUN: takt-opt %s --takt-hls="optimize=true" | FileCheck %s --check-prefix=KEPT
// RUN: takt-opt %s --takt-hls | FileCheck %s --check-prefix=FREE

// FREE: affine.delinearize_index
// FREE-NOT: arith.floordivsi

// One division gives both digits, and holds the divider for 8 cycles.
// CHECK-LABEL: func @remainder
// CHECK: "arith.floordivsi"{{.*}} on "idiv" {{.*}} -> i32
// CHECK-NOT: "arith.floordivsi"
// CHECK: takt.ii = 8 :
func.func @remainder(%a: memref<8xi32>, %b: memref<7xi32>, %c: memref<8xi32>) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<8xi32>
    %1 = arith.index_cast %0 : i32 to index
    %2:2 = affine.delinearize_index %1 into (7) : index, index
    %3 = memref.load %b[%2#1] : memref<7xi32>
    affine.store %3, %c[%i] : memref<8xi32>
  }
  return
}

// CHECK-LABEL: func @steps
// CHECK-NOT: takt.issue
// CHECK: takt.ii = 1 :
func.func @steps(%a: memref<?xi32>, %b: memref<7xi32>, %n: index) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i * symbol(%n)] : memref<?xi32>
    affine.store %0, %b[(%i + symbol(%n)) mod 7] : memref<7xi32>
  }
  return
}

// The quotient of an argument is computed once, and the nest stays affine.
// CHECK-LABEL: func @shifted
// CHECK: "arith.floordivsi"
// CHECK: affine.for
// CHECK: affine.for
// CHECK: affine.store
func.func @shifted(%a: memref<8xi32>, %n: index, %x: i32) {
  affine.for %i = 0 to 2 {
    affine.for %j = 0 to affine_map<()[s0] -> (s0 floordiv 3)>()[%n] {
      affine.store %x, %a[%i + %j] : memref<8xi32>
    }
  }
  return
}

// No rewrite hides a divider or a multiplier in a subscript. A remainder that is
// found by a product ends in a difference.
// KEPT-LABEL: func @costly
// KEPT-DAG: takt.issue "arith.{{remui|subi}}"
// KEPT-DAG: takt.issue "arith.muli"
func.func @costly(%a: memref<?xi32>, %b: memref<7xi32>, %m: index, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c7 = arith.constant 7 : index
  scf.for %i = %c0 to %n step %c1 {
    %0 = arith.muli %m, %n : index
    %1 = arith.addi %0, %i : index
    %2 = memref.load %a[%1] : memref<?xi32>
    %3 = arith.index_cast %2 : i32 to index
    %4 = arith.remui %3, %c7 : index
    memref.store %2, %b[%4] : memref<7xi32>
  }
  return
}
