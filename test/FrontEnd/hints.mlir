// Assertions pass through the front end, and hints about aliasing are dropped.
//
// RUN: takt-opt %s --takt-front-end | FileCheck %s

// CHECK-LABEL: func.func @in_linalg
// CHECK: affine.for
// CHECK: cf.assert %{{.*}}, "index out of range"
// CHECK: memref.load
func.func @in_linalg(%table: tensor<8xf32>, %keys: tensor<4xindex>) -> tensor<4xf32> {
  %size = arith.constant 8 : index
  %empty = tensor.empty() : tensor<4xf32>
  %0 = linalg.map ins(%keys : tensor<4xindex>) outs(%empty : tensor<4xf32>) (%key: index, %old: f32) {
    %fits = arith.cmpi ult, %key, %size : index
    cf.assert %fits, "index out of range"
    %x = tensor.extract %table[%key] : tensor<8xf32>
    linalg.yield %x : f32
  }
  return %0 : tensor<4xf32>
}

// CHECK-LABEL: func.func @among_branches
// CHECK: scf.for
// CHECK: cf.assert %{{.*}}, "negative"
// CHECK-NEXT: }
func.func @among_branches(%m: memref<8xi32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c8 = arith.constant 8 : index
  %zero = arith.constant 0 : i32
  cf.br ^test(%c0 : index)
^test(%i: index):
  %more = arith.cmpi slt, %i, %c8 : index
  cf.cond_br %more, ^body, ^out
^body:
  %x = memref.load %m[%i] : memref<8xi32>
  %fine = arith.cmpi sge, %x, %zero : i32
  cf.assert %fine, "negative"
  %next = arith.addi %i, %c1 : index
  cf.br ^test(%next : index)
^out:
  return
}

// CHECK-LABEL: func.func @distinct
// CHECK-NEXT: affine.load %arg0[1]
// CHECK-NEXT: affine.store %{{.*}}, %arg1[2]
func.func @distinct(%a: memref<4xf32>, %b: memref<4xf32>) {
  %from, %to = memref.distinct_objects %a, %b : memref<4xf32>, memref<4xf32>
  %x = affine.load %from[1] : memref<4xf32>
  affine.store %x, %to[2] : memref<4xf32>
  return
}
