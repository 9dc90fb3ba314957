// RUN: takt-opt %s --takt-rewrite=name=chain-filters -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-hls | takt-sim --check --against=%s

// An argument between two filters is written, and its first row, which the
// first filter skips, is still read.
// CHECK-LABEL: @partly_written
// CHECK: affine.for
// CHECK: affine.for
// CHECK-NOT: affine.for
// CHECK-DAG: affine.load %arg1
// CHECK-DAG: affine.store {{.*}}, %arg1
// CHECK-DAG: affine.store {{.*}}, %arg0
// CHECK-NOT: affine.for
func.func @partly_written(%a: memref<6x8xi32>, %b: memref<6x8xi32>) {
  affine.for %y = 1 to 6 {
    affine.for %x = 0 to 8 {
      %0 = affine.load %a[%y - 1, %x] : memref<6x8xi32>
      %1 = affine.load %a[%y, %x] : memref<6x8xi32>
      %2 = arith.subi %0, %1 : i32
      affine.store %2, %b[%y, %x] : memref<6x8xi32>
    }
  }
  affine.for %y = 1 to 6 {
    affine.for %x = 0 to 8 {
      %0 = affine.load %b[%y - 1, %x] : memref<6x8xi32>
      %1 = affine.load %b[%y, %x] : memref<6x8xi32>
      %2 = arith.subi %0, %1 : i32
      affine.store %2, %a[%y, %x] : memref<6x8xi32>
    }
  }
  return
}

// The weights of a channel are loaded before its pixels, and a clamped border
// is a choice among registers.
// CHECK-LABEL: @clamped
// CHECK: affine.for %{{.*}} = 0 to 2
// CHECK-COUNT-3: affine.load %arg1
// CHECK: affine.for
// CHECK: affine.load %arg0
// CHECK-NOT: load %arg
// CHECK: return
func.func @clamped(%in: memref<2x5x9xi32>, %weights: memref<2x3xi32>, %out: memref<2x5x9xi32>) {
  %zero = arith.constant 0 : i32
  affine.for %c = 0 to 2 {
    affine.for %y = 0 to 5 {
      affine.for %x = 0 to 9 {
        %sum = affine.for %k = 0 to 3 iter_args(%before = %zero) -> i32 {
          %row = affine.max affine_map<(y, k) -> (y - k, 0)>(%y, %k)
          %column = affine.min affine_map<(x, k) -> (x + k, 8)>(%x, %k)
          %0 = memref.load %in[%c, %row, %column] : memref<2x5x9xi32>
          %1 = affine.load %weights[%c, %k] : memref<2x3xi32>
          %2 = arith.muli %0, %1 : i32
          %3 = arith.addi %before, %2 : i32
          affine.yield %3 : i32
        }
        affine.store %sum, %out[%c, %y, %x] : memref<2x5x9xi32>
      }
    }
  }
  return
}

// The rectangle around these two pixels reaches beyond both ends of the array.
// CHECK-LABEL: @flat_corners
// CHECK: affine.if
// CHECK-NEXT: affine.load %arg0
// CHECK-NOT: affine.load %arg0
// CHECK: return
func.func @flat_corners(%in: memref<38xi32>, %out: memref<4x7xi32>) {
  affine.for %y = 0 to 4 {
    affine.for %x = 0 to 7 {
      %0 = affine.load %in[%y * 8 + %x] : memref<38xi32>
      %1 = affine.load %in[%y * 8 + %x + 7] : memref<38xi32>
      %2 = arith.subi %0, %1 : i32
      affine.store %2, %out[%y, %x] : memref<4x7xi32>
    }
  }
  return
}

// Each pixel needs the new value of the one above it.
// CHECK-LABEL: @in_place
// CHECK-NOT: memref.alloc
// CHECK-COUNT-2: affine.load %arg0
func.func @in_place(%a: memref<6x8xi32>) {
  affine.for %y = 1 to 5 {
    affine.for %x = 0 to 8 {
      %0 = affine.load %a[%y - 1, %x] : memref<6x8xi32>
      %1 = affine.load %a[%y + 1, %x] : memref<6x8xi32>
      %2 = arith.subi %0, %1 : i32
      affine.store %2, %a[%y, %x] : memref<6x8xi32>
    }
  }
  return
}

// The first step leaves a sample that the second reads, so the array stays.
// CHECK-LABEL: @kept_between_steps
// CHECK: %[[KEPT:.*]] = memref.alloc() : memref<9xi32>
// CHECK: iter_args
// CHECK: affine.load %[[KEPT]]
// CHECK: affine.store {{.*}}, %[[KEPT]]
func.func @kept_between_steps(%in: memref<9xi32>, %out: memref<8xi32>) {
  %kept = memref.alloc() : memref<9xi32>
  affine.for %t = 0 to 2 {
    affine.for %i = 0 to 8 {
      %0 = affine.load %kept[%i] : memref<9xi32>
      %1 = affine.load %kept[%i + 1] : memref<9xi32>
      %2 = arith.subi %0, %1 : i32
      affine.store %2, %out[%i] : memref<8xi32>
    }
    affine.for %i = 0 to 9 {
      %0 = affine.load %in[%i] : memref<9xi32>
      affine.store %0, %kept[%i] : memref<9xi32>
    }
  }
  memref.dealloc %kept : memref<9xi32>
  return
}

// An array whose size is asked for stays.
// CHECK-LABEL: @measured
// CHECK: iter_args
// CHECK-NOT: affine.for
func.func @measured(%in: memref<9xindex>, %out: memref<8xindex>) {
  %zero = arith.constant 0 : index
  %local = memref.alloc() : memref<9xindex>
  affine.for %i = 0 to 9 {
    %0 = affine.load %in[%i] : memref<9xindex>
    affine.store %0, %local[%i] : memref<9xindex>
  }
  affine.for %i = 0 to 8 {
    %0 = affine.load %local[%i] : memref<9xindex>
    %1 = affine.load %local[%i + 1] : memref<9xindex>
    %2 = memref.dim %local, %zero : memref<9xindex>
    %3 = arith.subi %0, %1 : index
    %4 = arith.addi %3, %2 : index
    affine.store %4, %out[%i] : memref<8xindex>
  }
  memref.dealloc %local : memref<9xindex>
  return
}
