// RUN: takt-opt %s --takt-rewrite=name=fuse-producers -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s

// The consumer has its loops the other way round, and a nest lies between.
// CHECK-LABEL: @permuted
// CHECK-NOT:  memref.alloc
// CHECK:      affine.store %{{.*}}, %arg2
// CHECK:      affine.for %[[I:.*]] = 0 to 3
// CHECK-NEXT:   affine.for %[[J:.*]] = 0 to 5
// CHECK-NEXT:     affine.load %arg0[%[[I]], %[[J]]]
// CHECK-NEXT:     muli
// CHECK-NEXT:     addi
// CHECK-NEXT:     affine.store %{{.*}}, %arg1[%[[J]], %[[I]]]
func.func @permuted(%x: memref<3x5xi32>, %y: memref<5x3xi32>, %z: memref<7xi32>, %k: i32) {
  %t = memref.alloc() : memref<3x5xi32>
  linalg.mul ins(%x, %x : memref<3x5xi32>, memref<3x5xi32>) outs(%t : memref<3x5xi32>)
  linalg.fill ins(%k : i32) outs(%z : memref<7xi32>)
  affine.for %j = 0 to 5 {
    affine.for %i = 0 to 3 {
      %0 = affine.load %t[%i, %j] : memref<3x5xi32>
      %1 = arith.addi %0, %k : i32
      affine.store %1, %y[%j, %i] : memref<5x3xi32>
    }
  }
  return
}

// Each square is needed once, so it is made within the sum.
// CHECK-LABEL: @into_reduction
// CHECK-NOT:  memref.alloc
// CHECK:      iter_args
// CHECK-NEXT:   affine.load %arg0
// CHECK-NEXT:   muli
func.func @into_reduction(%x: memref<3x5xi32>, %w: memref<5xi32>, %y: memref<3xi32>, %k: i32) {
  %t = memref.alloc() : memref<3x5xi32>
  linalg.mul ins(%x, %x : memref<3x5xi32>, memref<3x5xi32>) outs(%t : memref<3x5xi32>)
  linalg.fill ins(%k : i32) outs(%y : memref<3xi32>)
  linalg.matvec ins(%t, %w : memref<3x5xi32>, memref<5xi32>) outs(%y : memref<3xi32>)
  return
}

// Each is needed four times, so it is made once and kept, a row at a time.
// CHECK-LABEL: @rows
// CHECK:      %[[ROW:.*]] = memref.alloc() : memref<5xi32>
// CHECK-NEXT: affine.for %{{.*}} = 0 to 3
// CHECK-NEXT:   affine.for %[[K:.*]] = 0 to 5
// CHECK:          affine.store %{{.*}}, %[[ROW]][%[[K]]]
// CHECK-NEXT:   }
// CHECK-NEXT:   affine.for %{{.*}} = 0 to 4
func.func @rows(%x: memref<3x5xi32>, %w: memref<5x4xi32>, %y: memref<3x4xi32>, %k: i32) {
  linalg.fill ins(%k : i32) outs(%y : memref<3x4xi32>)
  %t = memref.alloc() : memref<3x5xi32>
  linalg.mul ins(%x, %x : memref<3x5xi32>, memref<3x5xi32>) outs(%t : memref<3x5xi32>)
  linalg.matmul ins(%t, %w : memref<3x5xi32>, memref<5x4xi32>) outs(%y : memref<3x4xi32>)
  return
}

// The consumer runs two iterations behind.
// CHECK-LABEL: @behind
// CHECK-NEXT: affine.for %[[I:.*]] = 0 to 10
// CHECK:        affine.store %{{.*}}, %arg1[%[[I]]]
// CHECK-NEXT:   affine.if
// CHECK-NEXT:     affine.load %arg1[%[[I]] - 2]
// CHECK:          affine.store %{{.*}}, %arg2[%[[I]] - 2]
func.func @behind(%x: memref<10xi32>, %t: memref<10xi32>, %y: memref<8xi32>) {
  linalg.mul ins(%x, %x : memref<10xi32>, memref<10xi32>) outs(%t : memref<10xi32>)
  affine.for %i = 0 to 8 {
    %0 = affine.load %t[%i] : memref<10xi32>
    %1 = affine.load %t[%i + 2] : memref<10xi32>
    %2 = arith.subi %1, %0 : i32
    affine.store %2, %y[%i] : memref<8xi32>
  }
  return
}

// No shift lets the consumer begin with the last element.
// CHECK-LABEL: @reversed
// CHECK-COUNT-2: affine.for
func.func @reversed(%x: memref<8xi32>, %t: memref<8xi32>, %y: memref<8xi32>) {
  linalg.mul ins(%x, %x : memref<8xi32>, memref<8xi32>) outs(%t : memref<8xi32>)
  affine.for %i = 0 to 8 {
    %0 = affine.load %t[7 - %i] : memref<8xi32>
    affine.store %0, %y[%i] : memref<8xi32>
  }
  return
}

// CHECK-LABEL: @in_each_step
// CHECK-NOT:  memref.alloc
// CHECK-COUNT-2: affine.for
// CHECK-NOT:  affine.for
// CHECK:      return
func.func @in_each_step(%x: memref<8xi32>, %y: memref<8xi32>) {
  %t = memref.alloc() : memref<8xi32>
  affine.for %step = 0 to 3 {
    linalg.mul ins(%x, %y : memref<8xi32>, memref<8xi32>) outs(%t : memref<8xi32>)
    linalg.add ins(%t, %x : memref<8xi32>, memref<8xi32>) outs(%y : memref<8xi32>)
  }
  return
}

// The product may wrap, so the quotient is not %s + %i floordiv 4.
// CHECK-LABEL: @wrapping
// CHECK: %[[SUM:.*]] = affine.apply
// CHECK: affine.load %arg0[(%[[SUM]] floordiv 4) mod 7]
func.func @wrapping(%x: memref<8xi32>, %y: memref<8xi32>, %s: index) {
  affine.for %i = 0 to 8 {
    %0 = affine.apply affine_map<(i)[s] -> (i + s * 4)>(%i)[%s]
    %1 = affine.load %x[(%0 floordiv 4) mod 7] : memref<8xi32>
    affine.store %1, %y[%i] : memref<8xi32>
  }
  return
}
