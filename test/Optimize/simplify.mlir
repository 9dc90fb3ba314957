// RUN: takt-opt %s --takt-rewrite=name=simplify -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s

// CHECK-LABEL: @twice
// CHECK: %[[X:.*]] = affine.load %arg0[%{{.*}} + 1]
// CHECK-NEXT: %[[SQUARE:.*]] = arith.muli %[[X]], %[[X]]
// CHECK-NEXT: %[[SUM:.*]] = arith.addi %[[SQUARE]], %[[SQUARE]]
// CHECK-NEXT: affine.store %[[SUM]]
// CHECK-NEXT: }
func.func @twice(%a: memref<9xi32>, %b: memref<8xi32>) {
  affine.for %i = 0 to 8 {
    %next = affine.apply affine_map<(i) -> (i + 1)>(%i)
    %x = affine.load %a[%next] : memref<9xi32>
    %y = affine.load %a[%i + 1] : memref<9xi32>
    %p = arith.muli %x, %x : i32
    affine.store %p, %b[%i] : memref<8xi32>
    %q = arith.muli %x, %y : i32
    %stored = affine.load %b[%i] : memref<8xi32>
    %sum = arith.addi %stored, %q : i32
    affine.store %sum, %b[%i] : memref<8xi32>
  }
  return
}

// The product may wrap, and the quotient is then not %n.
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s --function=wrapped --arg=1=4611686018427387907
// CHECK-LABEL: @wrapped
// CHECK: %[[PRODUCT:.*]] = affine.apply
// CHECK-NEXT: affine.for {{.*}}[%[[PRODUCT]]]
func.func @wrapped(%a: memref<8xi32>, %n: index, %x: i32) {
  %product = affine.apply affine_map<()[n] -> (n * 4)>()[%n]
  affine.for %i = 0 to min affine_map<()[p] -> (p floordiv 4, 8)>()[%product] {
    affine.store %x, %a[%i] : memref<8xi32>
  }
  return
}
