// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// Each of the 960 pixels is loaded once, two in a cycle.
// CHECK-LABEL: @box
// CHECK-SAME: takt.cycles = 4{{[89][0-9]}} :
// CHECK-COUNT-8: memref.alloc() : memref<20xi16>
// CHECK-COUNT-2: affine.load %arg0
// CHECK-NOT: affine.load %arg0
// CHECK: takt.ii = 1 :
// REMARK: remark: read each element of a window once, with 4 line buffers of 40 elements
func.func @box(%in: memref<24x40xi16>, %out: memref<20x36xi16>) {
  %zero = arith.constant 0 : i16
  affine.for %y = 0 to 20 {
    affine.for %x = 0 to 36 {
      affine.store %zero, %out[%y, %x] : memref<20x36xi16>
      affine.for %r = 0 to 5 {
        affine.for %c = 0 to 5 {
          %0 = affine.load %in[%y + %r, %x + %c] : memref<24x40xi16>
          %1 = affine.load %out[%y, %x] : memref<20x36xi16>
          %2 = arith.subi %0, %1 : i16
          affine.store %2, %out[%y, %x] : memref<20x36xi16>
        }
      }
    }
  }
  return
}

// The frame between two linalg operations vanishes, and so do their fills.
// CHECK-LABEL: @dilate_twice
// CHECK-NOT: memref<1x18x18x1xi8>
// CHECK: takt.ii = 1 :
// CHECK-NOT: takt.ii =
// REMARK: filters in one pipeline, with 4 line buffers of 20 elements, 2 pixels at a time, and dropped 1 array of 324 bytes
func.func @dilate_twice(%in: tensor<1x20x20x1xi8>) -> tensor<1x16x16x1xi8> {
  %zero = arith.constant 0 : i8
  %window = tensor.empty() : tensor<3x3xi8>
  %0 = tensor.empty() : tensor<1x18x18x1xi8>
  %1 = linalg.fill ins(%zero : i8) outs(%0 : tensor<1x18x18x1xi8>) -> tensor<1x18x18x1xi8>
  %2 = linalg.pooling_nhwc_max ins(%in, %window : tensor<1x20x20x1xi8>, tensor<3x3xi8>)
      outs(%1 : tensor<1x18x18x1xi8>) -> tensor<1x18x18x1xi8>
  %3 = tensor.empty() : tensor<1x16x16x1xi8>
  %4 = linalg.fill ins(%zero : i8) outs(%3 : tensor<1x16x16x1xi8>) -> tensor<1x16x16x1xi8>
  %5 = linalg.pooling_nhwc_max ins(%2, %window : tensor<1x18x18x1xi8>, tensor<3x3xi8>)
      outs(%4 : tensor<1x16x16x1xi8>) -> tensor<1x16x16x1xi8>
  return %5 : tensor<1x16x16x1xi8>
}

// The one adder is the limit, and the ports keep up with it.
// CHECK-LABEL: @one_adder
// CHECK-NOT: memref.alloc
func.func @one_adder(%in: memref<12x20xf32>, %out: memref<10x20xf32>) {
  affine.for %y = 0 to 10 {
    affine.for %x = 0 to 20 {
      %0 = affine.load %in[%y, %x] : memref<12x20xf32>
      %1 = affine.load %in[%y + 1, %x] : memref<12x20xf32>
      %2 = affine.load %in[%y + 2, %x] : memref<12x20xf32>
      %3 = arith.addf %0, %1 : f32
      %4 = arith.addf %3, %2 : f32
      affine.store %4, %out[%y, %x] : memref<10x20xf32>
    }
  }
  return
}

// CHECK-LABEL: @too_wide
// CHECK-NOT: memref<10000xi32>
// REMARK: remark: line buffers for this nest would take 80000 bytes, which is more than the target's 'spare'
func.func @too_wide(%in: memref<4x10000xi32>, %out: memref<2x10000xi32>) {
  affine.for %y = 0 to 2 {
    affine.for %x = 0 to 10000 {
      %0 = affine.load %in[%y, %x] : memref<4x10000xi32>
      %1 = affine.load %in[%y + 2, %x] : memref<4x10000xi32>
      %2 = arith.subi %0, %1 : i32
      affine.store %2, %out[%y, %x] : memref<2x10000xi32>
    }
  }
  return
}
