// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2>&1 | FileCheck %s --check-prefix=REMARK
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s
// RUN: takt-opt %s --takt-hls="target=ecp5 optimize=true" | FileCheck %s

// RUN: takt-opt %s --takt-rewrite="name=bypass factor=3" | FileCheck %s --check-prefix=ALONE
// ALONE-LABEL: @count
// ALONE: memref.store {{.*}} {takt.distance = 3 : i64}

// The next key may be the same.
// CHECK-LABEL: @count
// CHECK: takt.distance
// CHECK: takt.ii = 1 :
// REMARK: bypass.mlir:[[#@LINE+2]]:{{.*}} compared addresses, and forwarded recent stores to their loads
func.func @count(%keys: memref<500xi4>, %weights: memref<500xi16>, %sums: memref<16xi16>) {
  affine.for %i = 0 to 500 {
    %key = affine.load %keys[%i] : memref<500xi4>
    %weight = affine.load %weights[%i] : memref<500xi16>
    %at = arith.index_castui %key : i4 to index
    %old = memref.load %sums[%at] : memref<16xi16>
    %new = arith.addi %old, %weight : i16
    memref.store %new, %sums[%at] : memref<16xi16>
  }
  return
}

// Whether it stores depends on what it has loaded.
// CHECK-LABEL: @largest
// CHECK: takt.distance
// CHECK: takt.ii = 1 :
func.func @largest(%keys: memref<500xi4>, %values: memref<500xi8>, %best: memref<16xi8>) {
  affine.for %i = 0 to 500 {
    %key = affine.load %keys[%i] : memref<500xi4>
    %value = affine.load %values[%i] : memref<500xi8>
    %at = arith.index_castui %key : i4 to index
    %old = memref.load %best[%at] : memref<16xi8>
    %more = arith.cmpi ugt, %value, %old : i8
    scf.if %more {
      memref.store %value, %best[%at] : memref<16xi8>
    }
  }
  return
}

// Under another name, equal subscripts need not be the same place.
// ALONE-LABEL: @shifted
// ALONE-NOT: takt.distance
// CHECK-LABEL: @shifted
func.func @shifted(%keys: memref<500xi4>, %sums: memref<17xi16>) {
  %rest = memref.subview %sums[1] [16] [1] : memref<17xi16> to memref<16xi16, strided<[1], offset: 1>>
  affine.for %i = 0 to 500 {
    %key = affine.load %keys[%i] : memref<500xi4>
    %at = arith.index_castui %key : i4 to index
    %old = memref.load %sums[%at] : memref<17xi16>
    %other = memref.load %rest[%at] : memref<16xi16, strided<[1], offset: 1>>
    %new = arith.addi %old, %other : i16
    memref.store %new, %sums[%at] : memref<17xi16>
  }
  return
}
