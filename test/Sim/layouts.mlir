// Each element gets its own subscript, so the results show which share a place.
// RUN: takt-opt %s --takt-hls -o %t
// RUN: takt-sim %t --check | FileCheck %s
// RUN: %exits 1 takt-sim %t --function=given --arg=0=1,2,3,4 | FileCheck %s --check-prefix=CLASH
// RUN: takt-sim %t --function=given --arg=0=1,2,1,2 | FileCheck %s --check-prefix=GIVEN

!ring = memref<5xindex, affine_map<(i) -> (i mod 3)>>
!banks = memref<10xindex, affine_map<(i) -> (i mod 4, i floordiv 4)>>
!folded = memref<6xindex, affine_map<(i) -> ((i - 3) floordiv 4, i mod 2)>>
!symbolic = memref<?xindex, affine_map<(i)[n] -> (i ceildiv n)>>
!still = memref<3xindex, affine_map<(i)[n] -> (i * n + 2)>>
!down = memref<4xindex, strided<[-2]>>
!open = memref<2x2xindex, strided<[-1, ?], offset: ?>>
!twice = memref<4xi8, affine_map<(i) -> (i mod 2)>>

// CHECK-LABEL: @ring:
// CHECK-NEXT: result 0 = [3, 4, 2, 3, 4]
func.func @ring() -> !ring {
  %m = memref.alloc() : !ring
  affine.for %i = 0 to 5 {
    affine.store %i, %m[%i] : !ring
  }
  return %m : !ring
}

// CHECK-LABEL: @banks:
// CHECK-NEXT: result 0 = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
func.func @banks() -> !banks {
  %m = memref.alloc() : !banks
  affine.for %i = 0 to 10 {
    affine.store %i, %m[%i] : !banks
  }
  return %m : !banks
}

// CHECK-LABEL: @folded:
// CHECK-NEXT: result 0 = [2, 1, 2, 5, 4, 5]
func.func @folded() -> !folded {
  %m = memref.alloc() : !folded
  affine.for %i = 0 to 6 {
    affine.store %i, %m[%i] : !folded
  }
  return %m : !folded
}

// CHECK-LABEL: @symbolic:
// CHECK-NEXT: result 0 = [0, 2, 2, 4, 4]
func.func @symbolic() -> !symbolic {
  %size = arith.constant 5 : index
  %n = arith.constant 2 : index
  %m = memref.alloc(%size)[%n] : !symbolic
  affine.for %i = 0 to 5 {
    affine.store %i, %m[%i] : !symbolic
  }
  return %m : !symbolic
}

// CHECK-LABEL: @zero_stride:
// CHECK-NEXT: result 0 = [2, 2, 2]
func.func @zero_stride() -> !still {
  %n = arith.constant 0 : index
  %m = memref.alloc()[%n] : !still
  affine.for %i = 0 to 3 {
    affine.store %i, %m[%i] : !still
  }
  return %m : !still
}

// CHECK-LABEL: @negative_stride:
// CHECK-NEXT: result 0 = [0, 1, 2, 3]
func.func @negative_stride() -> !down {
  %m = memref.alloc() : !down
  affine.for %i = 0 to 4 {
    affine.store %i, %m[%i] : !down
  }
  return %m : !down
}

// The stride that the simulator chooses adds no overlap.
// CHECK-LABEL: @open:
// CHECK-NEXT: result 0 = [0, 1, 2, 3]
func.func @open(%m: !open) -> !open {
  affine.for %i = 0 to 4 {
    affine.store %i, %m[%i floordiv 2, %i mod 2] : !open
  }
  return %m : !open
}

// CLASH: error: argument 0: its layout puts different values in one place
// GIVEN: result 0 = [1, 2, 1, 2]
func.func @given(%m: !twice) -> !twice {
  return %m : !twice
}
