// RUN: takt-opt %s --takt-hls="optimize=true explain=true partition-arguments=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// Arguments keep their ports by default, and a remark says what that costs.
// RUN: takt-opt %s --takt-hls="optimize=true explain=true" -o %t.plain 2>&1 | FileCheck %s --check-prefix=ADVICE
// RUN: FileCheck %s --check-prefix=PLAIN < %t.plain
// RUN: takt-sim %t.plain --check --against=%s

// RUN: takt-opt %s --takt-hls="optimize=true explain=true partition-arguments=true reassociate=true" -o %t.trees 2>&1 \
// RUN:   | FileCheck %s --check-prefix=TREES
// RUN: takt-sim %t.trees --check --against=%s

// RUN: takt-opt %s --takt-hls=reassociate=true -o %t.idle 2>&1 | FileCheck %s --check-prefix=IDLE
// IDLE: warning: partition-arguments and reassociate have no effect without optimize=true

takt.target "wide" attributes {clock_period = 8.0} {
  takt.unit "fadd" {ops = ["arith.addf"], latency = 5, count = 24}
  takt.unit "fmul" {ops = ["arith.mulf"], latency = 4, count = 24}
  takt.memory "ram" {ports = 2, read = 1, write = 1, spare = 8192}
}

// No factor divides these sizes. 20,677 products on 24 units take 862 cycles.
// CHECK-LABEL: @product
// CHECK-SAME: takt.partition
// CHECK-SAME: takt.cycles = 9{{[0-9][0-9]}} :
// CHECK-NOT: optimize.
// REMARK: remark: unrolled the loop at line {{.*}} sums take turns on each adder, began and ended each sum within the pipeline
// PLAIN-LABEL: @product
// PLAIN-SAME: (%arg0: memref<23x31xf32>, %arg1: memref<31x29xf32>, %arg2: memref<23x29xf32>)
// PLAIN-SAME: takt.cycles = 1{{[0-5][0-9][0-9]}} :
// PLAIN: memref.alloc() {takt.partition
// ADVICE: remark: copied {{.*}}the operands that are reused into partitioned buffers
// ADVICE: remark: with {takt.partition = [{{.*}}]} on argument {{.*}} cycles become 9{{[0-9][0-9]}}
func.func @product(%a: memref<23x31xf32>, %b: memref<31x29xf32>, %c: memref<23x29xf32>) {
  %zero = arith.constant 0.0 : f32
  affine.for %i = 0 to 23 {
    affine.for %j = 0 to 29 {
      %sum = affine.for %k = 0 to 31 iter_args(%acc = %zero) -> f32 {
        %x = affine.load %a[%i, %k] : memref<23x31xf32>
        %y = affine.load %b[%k, %j] : memref<31x29xf32>
        %product = arith.mulf %x, %y : f32
        %next = arith.addf %acc, %product : f32
        affine.yield %next : f32
      }
      affine.store %sum, %c[%i, %j] : memref<23x29xf32>
    }
  }
  return
}

// One sum in order waits for its adder. As a tree it fills the units.
// REMARK-NOT: as a tree
// TREES: wide.mlir:[[#@LINE+3]]:{{.*}} added the terms as a tree{{.*}} cycles become {{[0-9][0-9]$}}
func.func @dot(%a: memref<240xf32>, %b: memref<240xf32>) -> f32 {
  %zero = arith.constant 0.0 : f32
  %sum = affine.for %k = 0 to 240 iter_args(%acc = %zero) -> f32 {
    %x = affine.load %a[%k] : memref<240xf32>
    %y = affine.load %b[%k] : memref<240xf32>
    %product = arith.mulf %x, %y : f32
    %next = arith.addf %acc, %product : f32
    affine.yield %next : f32
  }
  return %sum : f32
}

// Each element needs the one before it, so this is no band.
// CHECK-LABEL: @running
// CHECK-SAME: (%arg0: memref<64xf32>, %arg1: f32)
// CHECK: takt.ii = 5
func.func @running(%a: memref<64xf32>, %x: f32) {
  affine.for %i = 1 to 64 {
    %before = affine.load %a[%i - 1] : memref<64xf32>
    %next = arith.addf %before, %x : f32
    affine.store %next, %a[%i] : memref<64xf32>
  }
  return
}

// The user provides the memory of an array that is returned, as that of an argument.
// CHECK-LABEL: @returned
// CHECK: memref.alloc() {takt.partition
// PLAIN-LABEL: @returned
// PLAIN-NOT: takt.partition
func.func @returned(%x: f32) -> memref<64xf32> {
  %y = memref.alloc() : memref<64xf32>
  affine.for %i = 0 to 64 {
    affine.store %x, %y[%i] : memref<64xf32>
  }
  return %y : memref<64xf32>
}
