// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" | tee %t | FileCheck %s
// RUN: takt-sim %t --check > %t.after
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 save-registers=false" | tee %t | FileCheck %s --check-prefix=OFF
// RUN: takt-sim %t --check | diff - %t.after

// RUN: %python %S/check_registers.py 200 | FileCheck %s --check-prefix=RANDOM
// RANDOM: {{^[1-9][0-9]+}} blocks can do with fewer bits

// The hardware loses the eight stages that @late_load kept a value in.
// RUN: rm -rf %t.kernels && mkdir %t.kernels && sed -n '/^func.func @late_load/,/^}/p' %s > %t.kernels/late.mlir
// RUN: %python %root/utils/benchmarks/registers.py %t.kernels --targets=virtex2-fp32 | FileCheck %s --check-prefix=BITS
// BITS: | late | [[#BEFORE:]] |
// BITS-SAME: [[#BEFORE - mul(8, 32)]] |
// BITS: 1 of 1 kernels take the same cycles

// The second load comes just in time for the sum.
// CHECK-LABEL: @late_load
// CHECK: affine.load %arg0{{.*}}takt.start = 0
// CHECK: affine.load %arg1{{.*}}takt.start = 8
// OFF-LABEL: @late_load
// OFF: affine.load %arg1{{.*}}takt.start = 0
func.func @late_load(%a: memref<64xf32>, %b: memref<64xf32>, %c: memref<64xf32>) {
  affine.for %i = 0 to 64 {
    %x = affine.load %a[%i] : memref<64xf32>
    %y = affine.load %b[%i] : memref<64xf32>
    %p = arith.mulf %x, %x : f32
    %s = arith.addf %p, %y : f32
    affine.store %s, %c[%i] : memref<64xf32>
  }
  return
}

// A deadline holds the load back.
// CHECK-LABEL: @deadline
// CHECK: affine.load %arg1{{.*}}takt.start = 4
func.func @deadline(%a: memref<64xf32>, %b: memref<64xf32>, %c: memref<64xf32>) {
  affine.for %i = 0 to 64 {
    %x = affine.load %a[%i] : memref<64xf32>
    %y = affine.load %b[%i] {takt.deadline = 5} : memref<64xf32>
    %p = arith.mulf %x, %x : f32
    %s = arith.addf %p, %y : f32
    affine.store %s, %c[%i] : memref<64xf32>
  }
  return
}

// Alone, a later sum would make two values wait in place of one. With its loads it gains.
// CHECK-LABEL: @whole_expression
// CHECK: affine.load %arg1{{.*}}takt.start = [[#START:]]
// CHECK-NEXT: affine.load %arg2{{.*}}takt.start = [[#START]]
// CHECK-NEXT: arith.addf{{.*}}takt.start = [[#START+1]]
// CHECK-NEXT: arith.mulf{{.*}}takt.start = [[#START+12]]
func.func @whole_expression(%a: memref<64xf32>, %b: memref<64xf32>, %c: memref<64xf32>, %d: memref<64xf32>) {
  affine.for %i = 0 to 64 {
    %x = affine.load %a[%i] : memref<64xf32>
    %q = arith.divf %x, %x : f32
    %y = affine.load %b[%i] : memref<64xf32>
    %z = affine.load %c[%i] : memref<64xf32>
    %s = arith.addf %y, %z : f32
    %p = arith.mulf %q, %s : f32
    affine.store %p, %d[%i] : memref<64xf32>
  }
  return
}

// The second loop overwrites what the first reads, and starts in its drain. So that read stays.
// CHECK-LABEL: @early_start
// CHECK: affine.load %arg1{{.*}}takt.start = 0
// CHECK: takt.early = [[#]]
func.func @early_start(%a: memref<64xf32>, %b: memref<64xf32>, %c: memref<64xf32>, %k: f32) {
  affine.for %i = 0 to 64 {
    %x = affine.load %a[%i] : memref<64xf32>
    %y = affine.load %b[%i] : memref<64xf32>
    %p = arith.mulf %x, %x : f32
    %s = arith.addf %p, %y : f32
    affine.store %s, %c[%i] : memref<64xf32>
  }
  affine.for %i = 0 to 64 {
    affine.store %k, %b[63 - %i] : memref<64xf32>
  } {takt.overlap = true}
  return
}

// The same between the rows of a flattened nest: the next row overwrites the last element read.
// CHECK-LABEL: @rows
// CHECK: affine.load %arg1{{.*}}takt.start = 0
// CHECK: takt.gap
func.func @rows(%a: memref<8x8xf32>, %b: memref<9x8xf32>, %c: memref<8x8xf32>, %k: f32) {
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to 8 {
      %x = affine.load %a[%i, %j] : memref<8x8xf32>
      %y = affine.load %b[%i + 1, 7 - %j] : memref<9x8xf32>
      affine.store %k, %b[%i, %j] : memref<9x8xf32>
      %p = arith.mulf %x, %x : f32
      %s = arith.addf %p, %y : f32
      affine.store %s, %c[%i, %j] : memref<8x8xf32>
    }
  } {takt.flatten = true}
  return
}
