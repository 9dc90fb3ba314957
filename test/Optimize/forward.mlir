// RUN: takt-opt %s --takt-rewrite=name=fuse-producers -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s

// A layer as tensor code: the transposition, the fill and the bias leave no
// trace but one band, and its result.
// CHECK-LABEL: @dense
// CHECK:      %[[W:.*]] = memref.get_global
// CHECK:      %[[OUT:.*]] = memref.alloc
// CHECK-NOT:  memref.alloc
// CHECK:      affine.for %[[I:.*]] = 0 to 4
// CHECK-NEXT:   affine.for %[[J:.*]] = 0 to 2
// CHECK-NEXT:     %[[SUM:.*]] = affine.for %[[K:.*]] = 0 to 3 iter_args(%{{.*}} = %cst)
// CHECK:            affine.load %[[W]][%[[J]], %[[K]]]
// CHECK:          %[[BIASED:.*]] = {{.*}}addf{{.*}}%[[SUM]]
// CHECK-NEXT:     affine.store %[[BIASED]], %[[OUT]][%[[I]], %[[J]]]
// CHECK-NOT:  affine.for
func.func @dense(%x: tensor<4x3xf32>, %bias: tensor<2xf32>) -> tensor<4x2xf32> {
  %w = arith.constant dense<[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]> : tensor<2x3xf32>
  %zero = arith.constant 0.0 : f32
  %0 = tensor.empty() : tensor<3x2xf32>
  %wt = linalg.transpose ins(%w : tensor<2x3xf32>) outs(%0 : tensor<3x2xf32>) permutation = [1, 0]
  %1 = tensor.empty() : tensor<4x2xf32>
  %2 = linalg.fill ins(%zero : f32) outs(%1 : tensor<4x2xf32>) -> tensor<4x2xf32>
  %3 = linalg.matmul ins(%x, %wt : tensor<4x3xf32>, tensor<3x2xf32>) outs(%2 : tensor<4x2xf32>) -> tensor<4x2xf32>
  %4 = linalg.broadcast ins(%bias : tensor<2xf32>) outs(%1 : tensor<4x2xf32>) dimensions = [0]
  %5 = linalg.add ins(%3, %4 : tensor<4x2xf32>, tensor<4x2xf32>) outs(%1 : tensor<4x2xf32>) -> tensor<4x2xf32>
  return %5 : tensor<4x2xf32>
}

// CHECK-LABEL: @padded
// CHECK-COUNT-1: memref.alloc
// CHECK-NOT:  memref.alloc
// CHECK:      affine.for %[[I:.*]] = 0 to 8
// CHECK:        affine.for %[[K:.*]] = 0 to 3 iter_args
// CHECK-NEXT:     affine.if
// CHECK-NEXT:       affine.load %arg0[%[[I]] + %[[K]] - 1]
// CHECK:          else
// CHECK-NEXT:       affine.yield %arg2
func.func @padded(%x: tensor<8xf32>, %w: tensor<3xf32>, %edge: f32) -> tensor<8xf32> {
  %0 = tensor.pad %x low[1] high[1] {
  ^bb0(%i: index):
    tensor.yield %edge : f32
  } : tensor<8xf32> to tensor<10xf32>
  %1 = tensor.empty() : tensor<8xf32>
  %2 = linalg.fill ins(%edge : f32) outs(%1 : tensor<8xf32>) -> tensor<8xf32>
  %3 = linalg.conv_1d ins(%0, %w : tensor<10xf32>, tensor<3xf32>) outs(%2 : tensor<8xf32>) -> tensor<8xf32>
  return %3 : tensor<8xf32>
}

// The array takes the shape of its view, so that no subscript has a quotient.
// CHECK-LABEL: @flattened
// CHECK:      %[[T:.*]] = memref.alloc() : memref<12xi32>
// CHECK:      affine.store %{{.*}}, %[[T]][%{{.*}} * 4 + %{{.*}}]
// CHECK:      affine.load %[[T]][%{{[a-z0-9]*}}]
func.func @flattened(%x: memref<3x4xi32>, %y: memref<2x12xi32>) {
  %t = memref.alloc() : memref<3x4xi32>
  linalg.mul ins(%x, %x : memref<3x4xi32>, memref<3x4xi32>) outs(%t : memref<3x4xi32>)
  %flat = memref.collapse_shape %t [[0, 1]] : memref<3x4xi32> into memref<12xi32>
  linalg.broadcast ins(%flat : memref<12xi32>) outs(%y : memref<2x12xi32>) dimensions = [0]
  return
}

// The source changes before the copy is read.
// CHECK-LABEL: @swap
// CHECK:      %[[T:.*]] = memref.alloc
// CHECK:      affine.store %{{.*}}, %[[T]]
// CHECK:      affine.load %[[T]]
func.func @swap(%x: memref<4x4xi32>) {
  %t = memref.alloc() : memref<4x4xi32>
  linalg.transpose ins(%x : memref<4x4xi32>) outs(%t : memref<4x4xi32>) permutation = [1, 0]
  memref.copy %t, %x : memref<4x4xi32> to memref<4x4xi32>
  return
}

// The user wants this copy, in parts.
// CHECK-LABEL: @staged
// CHECK:      %[[T:.*]] = memref.alloc() {takt.partition
// CHECK:      affine.store %{{.*}}, %[[T]]
// CHECK:      affine.load %[[T]]
func.func @staged(%x: memref<4xi32>, %y: memref<3x4xi32>) {
  %t = memref.alloc() {takt.partition = ["complete"]} : memref<4xi32>
  memref.copy %x, %t : memref<4xi32> to memref<4xi32>
  linalg.broadcast ins(%t : memref<4xi32>) outs(%y : memref<3x4xi32>) dimensions = [0]
  return
}

// CHECK-LABEL: @idle
// CHECK-NEXT: arith.constant 2
// CHECK-NEXT: affine.store %arg1, %arg0
// CHECK-NEXT: return
func.func @idle(%x: memref<4xi32>, %v: i32) {
  %true = arith.constant true
  cf.assert %true, "holds"
  %t = memref.alloc() : memref<4xi32>
  linalg.add ins(%x, %x : memref<4xi32>, memref<4xi32>) outs(%t : memref<4xi32>)
  affine.for %i = 2 to 3 {
    affine.store %v, %x[%i] : memref<4xi32>
  }
  memref.dealloc %t : memref<4xi32>
  return
}
