// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check

// Row i + 1 of the window begins where row i ends.
// CHECK-LABEL: @window
// CHECK: takt.ii = 10
func.func @window(%a: memref<16xf32>) {
  %w = memref.reinterpret_cast %a to offset: [0], sizes: [8, 2], strides: [1, 1]
    : memref<16xf32> to memref<8x2xf32, strided<[1, 1]>>
  affine.for %i = 0 to 8 {
    %0 = affine.load %w[%i, 0] : memref<8x2xf32, strided<[1, 1]>>
    %1 = arith.mulf %0, %0 : f32
    affine.store %1, %w[%i, 1] : memref<8x2xf32, strided<[1, 1]>>
  }
  %hidden = memref.cast %w : memref<8x2xf32, strided<[1, 1]>> to memref<8x2xf32, strided<[?, ?]>>
  call @given_a_window(%hidden) : (memref<8x2xf32, strided<[?, ?]>>) -> ()
  return
}

// CHECK-LABEL: @given_a_window
// CHECK: takt.ii = 10
func.func private @given_a_window(%w: memref<8x2xf32, strided<[?, ?]>>) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %w[%i, 0] : memref<8x2xf32, strided<[?, ?]>>
    %1 = arith.mulf %0, %0 : f32
    affine.store %1, %w[%i, 1] : memref<8x2xf32, strided<[?, ?]>>
  }
  return
}

// CHECK-LABEL: @rows
// CHECK: takt.ii = 1 :
func.func @rows(%a: memref<16xf32>) {
  %w = memref.reinterpret_cast %a to offset: [0], sizes: [8, 2], strides: [2, 1]
    : memref<16xf32> to memref<8x2xf32, strided<[2, 1]>>
  affine.for %i = 0 to 8 {
    %0 = affine.load %w[%i, 0] : memref<8x2xf32, strided<[2, 1]>>
    %1 = arith.mulf %0, %0 : f32
    affine.store %1, %w[%i, 1] : memref<8x2xf32, strided<[2, 1]>>
  }
  return
}

// A sum in 32 bits may wrap, but comes back only after 2^32 iterations.
// CHECK-LABEL: @narrow
// CHECK: takt.ii = 1 :
// CHECK: takt.ii = 5 :
func.func @narrow(%a: memref<?xf32>, %n: index, %row: i32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %two = arith.constant 2 : i32
  scf.for %j = %c0 to %n step %c1 {
    %column = arith.index_cast %j : index to i32
    %sum = arith.addi %row, %column : i32
    %at = arith.index_cast %sum : i32 to index
    %0 = memref.load %a[%at] : memref<?xf32>
    %1 = arith.mulf %0, %0 : f32
    memref.store %1, %a[%at] : memref<?xf32>
  }
  scf.for %j = %c0 to %n step %c1 {
    %column = arith.index_cast %j : index to i32
    %next = arith.addi %column, %two : i32
    %at = arith.index_cast %next : i32 to index
    %0 = memref.load %a[%j] : memref<?xf32>
    %1 = arith.mulf %0, %0 : f32
    memref.store %1, %a[%at] : memref<?xf32>
  }
  return
}

// Here it does come back: 2^31 times an even number is 0.
// CHECK-LABEL: @wrapping
// CHECK: takt.ii = 5 :
func.func @wrapping(%a: memref<4xf32>) {
  %eighth = arith.constant 268435456 : i32
  affine.for %j = 0 to 64 step 8 {
    %narrow = arith.index_cast %j : index to i32
    %product = arith.muli %narrow, %eighth : i32
    %at = arith.index_cast %product : i32 to index
    affine.if affine_set<(d) : (d mod 16 == 0)>(%j) {
      %0 = memref.load %a[%at] : memref<4xf32>
      %1 = arith.mulf %0, %0 : f32
      memref.store %1, %a[%at] : memref<4xf32>
    }
  }
  return
}

// The store on one side must not hide the first store from the other side.
// CHECK-LABEL: @both_sides
// CHECK: takt.id = "first"{{.*}} takt.start = 8
// CHECK: takt.id = "else"{{.*}} takt.start = 9
func.func @both_sides(%a: memref<4xf32>, %x: f32, %c: i1) {
  affine.for %i = 0 to 1 {
    %0 = arith.mulf %x, %x : f32
    affine.store %0, %a[0] {takt.id = "first"} : memref<4xf32>
    scf.if %c {
      affine.store %x, %a[0] : memref<4xf32>
    } else {
      affine.store %x, %a[0] {takt.id = "else"} : memref<4xf32>
    }
  }
  return
}
