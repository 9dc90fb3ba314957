// Tensors and linalg need no passes by hand, in any of the tools.
//
// RUN: takt-opt %s --takt-hls=optimize=true -o %t
// RUN: FileCheck %s --implicit-check-not=tensor --implicit-check-not=linalg < %t
// RUN: takt-sim %t --against=%s
// RUN: takt-sim %t --function=padded --arg=0=1,2,3 | FileCheck %s --check-prefix=PADDED
// RUN: takt-explore %s --function=padded --max-runs=1 | FileCheck %s --check-prefix=FRONT
// FRONT: 1 point

// CHECK-LABEL: func.func @padded(%arg0: memref<3xi32>) -> memref<6xi32>
// PADDED: result 0 = [7, 2, 4, 6, 7, 7]
func.func @padded(%a: tensor<3xi32>) -> tensor<6xi32> {
  %seven = arith.constant 7 : i32
  %twice = arith.addi %a, %a : tensor<3xi32>
  %0 = tensor.pad %twice low[1] high[2] {
  ^bb0(%i: index):
    tensor.yield %seven : i32
  } : tensor<3xi32> to tensor<6xi32>
  return %0 : tensor<6xi32>
}

// CHECK-LABEL: func.func @tiles
func.func @tiles(%a: tensor<8xf32>) -> tensor<16xf32> {
  %weights = arith.constant dense<[0.5, 0.25, 2.0, 4.0]> : tensor<4xf32>
  %empty = tensor.empty() : tensor<8xf32>
  %0 = scf.forall (%i) = (0) to (8) step (4) shared_outs(%out = %empty) -> tensor<8xf32> {
    %tile = tensor.extract_slice %a[%i] [4] [1] : tensor<8xf32> to tensor<4xf32>
    %scaled = arith.mulf %tile, %weights : tensor<4xf32>
    scf.forall.in_parallel {
      tensor.parallel_insert_slice %scaled into %out[%i] [4] [1] : tensor<4xf32> into tensor<8xf32>
    }
  }
  %1 = tensor.concat dim(0) %0, %a : (tensor<8xf32>, tensor<8xf32>) -> tensor<16xf32>
  return %1 : tensor<16xf32>
}

// CHECK-LABEL: func.func @softmax
func.func @softmax(%a: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %empty = tensor.empty() : tensor<2x4xf32>
  %0 = linalg.softmax dimension(1) ins(%a : tensor<2x4xf32>) outs(%empty : tensor<2x4xf32>) -> tensor<2x4xf32>
  return %0 : tensor<2x4xf32>
}

// CHECK-LABEL: func.func @packed
func.func @packed(%a: tensor<4x4xf32>) -> tensor<2x2x2x2xf32> {
  %empty = tensor.empty() : tensor<2x2x2x2xf32>
  %0 = linalg.pack %a inner_dims_pos = [0, 1] inner_tiles = [2, 2] into %empty : tensor<4x4xf32> -> tensor<2x2x2x2xf32>
  return %0 : tensor<2x2x2x2xf32>
}

// CHECK-LABEL: func.func @spectrum(%arg0: memref<4x2xf32>) -> memref<4xf32>
func.func @spectrum(%a: tensor<4xcomplex<f32>>) -> tensor<4xf32> {
  %empty = tensor.empty() : tensor<4xf32>
  %0 = linalg.map { complex.abs } ins(%a : tensor<4xcomplex<f32>>) outs(%empty : tensor<4xf32>)
  return %0 : tensor<4xf32>
}

// CHECK-LABEL: func.func @any_size
func.func @any_size(%a: tensor<?xf32>) -> f32 {
  %start = arith.constant dense<0.0> : tensor<f32>
  %sum = linalg.reduce { arith.addf } ins(%a : tensor<?xf32>) outs(%start : tensor<f32>) dimensions = [0]
  %0 = tensor.extract %sum[] : tensor<f32>
  return %0 : f32
}

// CHECK-LABEL: func.func @copies
// CHECK: takt.ii = 1
func.func @copies(%m: memref<4x8xi32>, %row: memref<8xi32>) {
  %third = memref.subview %m[2, 0] [1, 8] [1, 1] : memref<4x8xi32> to memref<8xi32, strided<[1], offset: 16>>
  memref.copy %third, %row : memref<8xi32, strided<[1], offset: 16>> to memref<8xi32>
  return
}
