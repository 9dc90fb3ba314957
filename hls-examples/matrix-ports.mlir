// A matrix times a vector, one row an iteration. The multipliers are plentiful;
// four reads of the matrix on two ports set the interval. Put the vector into
// the same bank, and eight reads do.
//
// RUN: takt-opt %s --takt-hls | FileCheck %s
// CHECK-LABEL: func.func @own_banks
// CHECK: takt.ii = 2 {{.*}} takt.status = "optimal"
// CHECK-LABEL: func.func @one_bank
// CHECK: takt.ii = 4 {{.*}} takt.status = "optimal"

func.func @own_banks(%a: memref<16x4xi16>, %x: memref<4xi16>,
    %y: memref<16xi16>) {
  affine.for %i = 0 to 16 {
    %a0 = affine.load %a[%i, 0] : memref<16x4xi16>
    %x0 = affine.load %x[0] : memref<4xi16>
    %p0 = arith.muli %a0, %x0 : i16
    %a1 = affine.load %a[%i, 1] : memref<16x4xi16>
    %x1 = affine.load %x[1] : memref<4xi16>
    %p1 = arith.muli %a1, %x1 : i16
    %a2 = affine.load %a[%i, 2] : memref<16x4xi16>
    %x2 = affine.load %x[2] : memref<4xi16>
    %p2 = arith.muli %a2, %x2 : i16
    %a3 = affine.load %a[%i, 3] : memref<16x4xi16>
    %x3 = affine.load %x[3] : memref<4xi16>
    %p3 = arith.muli %a3, %x3 : i16
    %low = arith.addi %p0, %p1 : i16
    %high = arith.addi %p2, %p3 : i16
    %sum = arith.addi %low, %high : i16
    affine.store %sum, %y[%i] : memref<16xi16>
  }
  return
}

func.func @one_bank(%a: memref<16x4xi16> {takt.bank = "ram"}, %x: memref<4xi16> {takt.bank = "ram"},
    %y: memref<16xi16>) {
  affine.for %i = 0 to 16 {
    %a0 = affine.load %a[%i, 0] : memref<16x4xi16>
    %x0 = affine.load %x[0] : memref<4xi16>
    %p0 = arith.muli %a0, %x0 : i16
    %a1 = affine.load %a[%i, 1] : memref<16x4xi16>
    %x1 = affine.load %x[1] : memref<4xi16>
    %p1 = arith.muli %a1, %x1 : i16
    %a2 = affine.load %a[%i, 2] : memref<16x4xi16>
    %x2 = affine.load %x[2] : memref<4xi16>
    %p2 = arith.muli %a2, %x2 : i16
    %a3 = affine.load %a[%i, 3] : memref<16x4xi16>
    %x3 = affine.load %x[3] : memref<4xi16>
    %p3 = arith.muli %a3, %x3 : i16
    %low = arith.addi %p0, %p1 : i16
    %high = arith.addi %p2, %p3 : i16
    %sum = arith.addi %low, %high : i16
    affine.store %sum, %y[%i] : memref<16xi16>
  }
  return
}
