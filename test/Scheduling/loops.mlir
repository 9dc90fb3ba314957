// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 solver=ilp" | FileCheck %s
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 pipeline=false" | not grep takt.ii

// Seven intervals of the multiplier's latency, and a last iteration of 1 + 8.
// CHECK-LABEL: func.func @carried
// CHECK: takt.cycles = 65 : i64, takt.ii = 8 : i64, takt.ii_bound = 8 : i64, takt.length = 9 {{.*}} takt.status = "optimal"
func.func @carried(%m: memref<8xf32>, %one: f32) -> f32 {
  %0 = affine.for %i = 0 to 8 iter_args(%product = %one) -> f32 {
    %x = affine.load %m[%i] : memref<8xf32>
    %next = arith.mulf %product, %x : f32
    affine.yield %next : f32
  }
  return %0 : f32
}

// A value that passes through two arguments has two iterations to be ready.
// CHECK-LABEL: func.func @carried_twice
// CHECK: takt.ii = 4
func.func @carried_twice(%x: f32) -> f32 {
  %0:2 = affine.for %i = 0 to 8 iter_args(%old = %x, %new = %x) -> (f32, f32) {
    %next = arith.mulf %old, %x : f32
    affine.yield %new, %next : f32, f32
  }
  return %0#1 : f32
}

// 1 + 11 + 1 cycles across three iterations of step 2.
// CHECK-LABEL: func.func @distance_counts_iterations
// CHECK: takt.ii = 5
func.func @distance_counts_iterations(%m: memref<32xf32>) {
  affine.for %i = 0 to 20 step 2 {
    %x = affine.load %m[%i] : memref<32xf32>
    %y = arith.addf %x, %x : f32
    affine.store %y, %m[%i + 6] : memref<32xf32>
  }
  return
}

// CHECK-LABEL: func.func @even_and_odd
// CHECK: takt.ii = 1 :
func.func @even_and_odd(%m: memref<32xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c2 = arith.constant 2 : index
  %c20 = arith.constant 20 : index
  scf.for %i = %c0 to %c20 step %c2 {
    %j = arith.addi %i, %c1 : index
    %x = memref.load %m[%i] : memref<32xf32>
    %y = arith.addf %x, %x : f32
    memref.store %y, %m[%j] : memref<32xf32>
  }
  return
}

// The induction variable moves, but the address does not always.
// CHECK-LABEL: func.func @address_repeats
// CHECK: takt.ii = 10
func.func @address_repeats(%m: memref<8xf32>) {
  affine.for %i = 0 to 16 {
    %x = affine.load %m[%i floordiv 2] : memref<8xf32>
    %y = arith.mulf %x, %x : f32
    affine.store %y, %m[%i floordiv 2] : memref<8xf32>
  }
  return
}

// CHECK-LABEL: func.func @indirect
// CHECK: takt.ii = 10
func.func @indirect(%keys: memref<8xindex>, %m: memref<16xf32>) {
  affine.for %i = 0 to 8 {
    %key = affine.load %keys[%i] : memref<8xindex>
    %x = memref.load %m[%key] : memref<16xf32>
    %y = arith.mulf %x, %x : f32
    memref.store %y, %m[%key] : memref<16xf32>
  }
  return
}

// The quick store must not overtake the slow one of the iteration before.
// CHECK-LABEL: func.func @store_after_store
// CHECK: affine.store %{{.*}} + 1] {{.*}} takt.start = 27
// CHECK: affine.store {{.*}} takt.start = 27
// CHECK: takt.ii = 1 :
func.func @store_after_store(%m: memref<9xf32>, %x: f32) {
  affine.for %i = 0 to 8 {
    %root = math.sqrt %x : f32
    affine.store %root, %m[%i + 1] : memref<9xf32>
    affine.store %x, %m[%i] : memref<9xf32>
  }
  return
}

// Both sides of a predicated branch reserve the adder.
// CHECK-LABEL: func.func @predicated
// CHECK: takt.ii = 2
func.func @predicated(%m: memref<8xf32>, %limit: f32) {
  affine.for %i = 0 to 8 {
    %x = affine.load %m[%i] : memref<8xf32>
    %over = arith.cmpf ogt, %x, %limit : f32
    %y = scf.if %over -> f32 {
      %less = arith.subf %x, %limit : f32
      scf.yield %less : f32
    } else {
      %more = arith.addf %x, %limit : f32
      scf.yield %more : f32
    }
    affine.store %y, %m[%i] : memref<8xf32>
  }
  return
}

// CHECK-LABEL: func.func @sequential
// CHECK-NOT: takt.ii
// CHECK: takt.cycles = 32 : i64, takt.length = 8 : i64, takt.pipeline = false
func.func @sequential(%x: f32) {
  affine.for %i = 0 to 4 {
    %y = arith.mulf %x, %x : f32
  } {takt.pipeline = false}
  return
}
