// RUN: takt-opt %s --takt-hls | takt-sim --check | FileCheck %s

// CHECK-LABEL: @get_listed:
// CHECK-NEXT: result 0 = [1, 128, 255]
memref.global constant @listed : memref<3xui8> = dense<[1, 128, 255]>
func.func @get_listed() -> memref<3xui8> {
  %m = memref.get_global @listed : memref<3xui8>
  return %m : memref<3xui8>
}

// CHECK-LABEL: @get_splat:
// CHECK-NEXT: result 0 = [-1.5, -1.5]
memref.global constant @splat : memref<2xbf16> = dense<-1.5>
func.func @get_splat() -> memref<2xbf16> {
  %m = memref.get_global @splat : memref<2xbf16>
  return %m : memref<2xbf16>
}

// CHECK-LABEL: @get_sparse:
// CHECK-NEXT: result 0 = [0, -0.5, 0, 0, 0, 4]
memref.global constant @sparse : memref<2x3xf32> = sparse<[[1, 2], [0, 1]], [4.0, -0.5]>
func.func @get_sparse() -> memref<2x3xf32> {
  %m = memref.get_global @sparse : memref<2x3xf32>
  return %m : memref<2x3xf32>
}

// CHECK-LABEL: @get_sparse_splat:
// CHECK-NEXT: result 0 = [0, 0, 0, 0, 9, 0, 0, 0, 0]
memref.global constant @sparse_splat : memref<3x3xi16> = sparse<[[1, 1]], 9>
func.func @get_sparse_splat() -> memref<3x3xi16> {
  %m = memref.get_global @sparse_splat : memref<3x3xi16>
  return %m : memref<3x3xi16>
}

// CHECK-LABEL: @get_sparse_empty:
// CHECK-NEXT: result 0 = [0, 0]
memref.global constant @sparse_empty : memref<2xindex> = sparse<>
func.func @get_sparse_empty() -> memref<2xindex> {
  %m = memref.get_global @sparse_empty : memref<2xindex>
  return %m : memref<2xindex>
}

// CHECK-LABEL: @get_doubles:
// CHECK-NEXT: result 0 = [3, -0.25]
memref.global constant @doubles : memref<2xf64> = dense_resource<doubles>
func.func @get_doubles() -> memref<2xf64> {
  %m = memref.get_global @doubles : memref<2xf64>
  return %m : memref<2xf64>
}

// CHECK-LABEL: @get_shorts:
// CHECK-NEXT: result 0 = [1, -2, 256, 7]
memref.global constant @shorts : memref<2x2xi16> = dense_resource<shorts>
func.func @get_shorts() -> memref<2x2xi16> {
  %m = memref.get_global @shorts : memref<2x2xi16>
  return %m : memref<2x2xi16>
}

// CHECK-LABEL: @get_flags:
// CHECK-NEXT: result 0 = [1, 0, 1]
memref.global constant @flags : memref<3xi1> = dense_resource<flags>
func.func @get_flags() -> memref<3xi1> {
  %m = memref.get_global @flags : memref<3xi1>
  return %m : memref<3xi1>
}

// A declared function leaves a constant as it is.
// CHECK-LABEL: @lend:
// CHECK-NEXT: result 0 = [1, 128, 255]
func.func private @unknown(memref<3xui8>)
func.func @lend() -> memref<3xui8> {
  %m = memref.get_global @listed : memref<3xui8>
  func.call @unknown(%m) : (memref<3xui8>) -> ()
  return %m : memref<3xui8>
}

// CHECK-LABEL: @scalars:
// CHECK-NEXT: result 0 = -170141183460469231731687303715884105728
// CHECK-NEXT: result 1 = 1.00000000000000000000000000000000019
// CHECK-NEXT: result 2 = -3
// CHECK-NEXT: result 3 = 0
func.func @scalars() -> (i128, f128, i64, f32) {
  %a = arith.constant 0x80000000000000000000000000000000 : i128
  %bits = arith.constant 0x3FFF0000000000000000000000000001 : i128
  %b = arith.bitcast %bits : i128 to f128
  %c = llvm.mlir.constant(-3 : index) : i64
  %d = ub.poison : f32
  return %a, %b, %c, %d : i128, f128, i64, f32
}

{-#
  dialect_resources: {
    builtin: {
      doubles: "0x080000000000000000000840000000000000D0BF",
      shorts: "0x020000000100FEFF00010700",
      flags: "0x01000000010001"
    }
  }
#-}
