// RUN: takt-opt %s --takt-hls="target=generic" -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %s --takt-hls="target=generic optimize=true" | takt-sim --check --against=%s

// A load, an addition and a store take six cycles.

// CHECK-LABEL: func.func @odd_from_even(
// CHECK: takt.ii = 1 :
func.func @odd_from_even(%a: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %k = arith.shli %i, %c1 : index
    %l = arith.ori %k, %c1 : index
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%l] : memref<128xf32>
  }
  return
}

// Two neighbours share a place.
// CHECK-LABEL: func.func @halved(
// CHECK: takt.ii = 6 :
func.func @halved(%a: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %k = arith.shrui %i, %c1 : index
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @ring_of_three(
// CHECK: takt.ii = 2 :
func.func @ring_of_three(%a: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %k = arith.remsi %i, %c3 : index
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
  }
  return
}

// The sum may wrap, which its lowest bits do not show.
// CHECK-LABEL: func.func @masked(
// CHECK: takt.ii = 1 :
func.func @masked(%a: memref<128xf32>, %head: i32, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %i7 = arith.constant 7 : i32
  scf.for %i = %c0 to %n step %c1 {
    %narrow = arith.index_cast %i : index to i32
    %sum = arith.addi %head, %narrow : i32
    %low = arith.andi %sum, %i7 : i32
    %k = arith.index_cast %low : i32 to index
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @signed_ring(
// CHECK: takt.ii = 1 :
func.func @signed_ring(%a: memref<128xf32>, %head: i32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %i8 = arith.constant 8 : i32
  scf.for %i = %c0 to %c32 step %c1 {
    %narrow = arith.index_cast %i : index to i32
    %sum = arith.addi %head, %narrow overflow<nsw> : i32
    %low = arith.remsi %sum, %i8 : i32
    %k = arith.index_cast %low : i32 to index
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
  }
  return
}

// The optimiser writes a signed remainder by 8 like this.
// CHECK-LABEL: func.func @signed_by_wires(
// CHECK: takt.ii = 1 :
func.func @signed_by_wires(%a: memref<128xf32>, %head: i32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %i7 = arith.constant 7 : i32
  %i31 = arith.constant 31 : i32
  scf.for %i = %c0 to %c32 step %c1 {
    %narrow = arith.index_cast %i : index to i32
    %x = arith.addi %head, %narrow overflow<nsw> : i32
    %sign = arith.shrsi %x, %i31 : i32
    %bias = arith.andi %sign, %i7 : i32
    %raised = arith.addi %x, %bias : i32
    %mask = arith.constant -8 : i32
    %high = arith.andi %raised, %mask : i32
    %low = arith.subi %x, %high : i32
    %k = arith.index_cast %low : i32 to index
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @carried(
// CHECK: takt.ii = 1 :
func.func @carried(%a: memref<128xf32>, %first: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 iter_args(%k = %first) -> index {
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
    %next = arith.addi %k, %c3 : index
    scf.yield %next : index
  }
  return
}

// CHECK-LABEL: func.func @carried_ring(
// CHECK: takt.ii = 2 :
func.func @carried_ring(%a: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c4 = arith.constant 4 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 iter_args(%k = %c0) -> index {
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
    %ahead = arith.addi %k, %c1 : index
    %wraps = arith.cmpi eq, %ahead, %c4 : index
    %next = arith.select %wraps, %c0, %ahead : index
    scf.yield %next : index
  }
  return
}

// The step may be 0.
// CHECK-LABEL: func.func @carried_by_unknown(
// CHECK: takt.ii = 6 :
func.func @carried_by_unknown(%a: memref<128xf32>, %step: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 iter_args(%k = %c0) -> index {
    %v = memref.load %a[%k] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<128xf32>
    %next = arith.addi %k, %step : index
    scf.yield %next : index
  }
  return
}

// CHECK-LABEL: func.func @delinearized(
// CHECK: takt.ii = 1 :
func.func @delinearized(%a: memref<?x?xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %k:2 = affine.delinearize_index %i into (4, 8) : index, index
    %v = memref.load %a[%k#0, %k#1] : memref<?x?xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k#0, %k#1] : memref<?x?xf32>
  }
  return
}

// The optimiser makes these accesses affine, which must stay readable.
// CHECK-LABEL: func.func @delinearized_in_affine(
// CHECK: takt.ii = 1 :
func.func @delinearized_in_affine(%a: memref<4x8xf32>) {
  affine.for %i = 0 to 32 {
    %k:2 = affine.delinearize_index %i into (4, 8) : index, index
    %v = memref.load %a[%k#0, %k#1] : memref<4x8xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k#0, %k#1] : memref<4x8xf32>
  }
  return
}

// CHECK-LABEL: func.func @delinearized_by_unknown(
// CHECK: takt.ii = 1 :
func.func @delinearized_by_unknown(%a: memref<?x?xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %k:2 = affine.delinearize_index %i into (%n) : index, index
    %v = memref.load %a[%k#0, %k#1] : memref<?x?xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k#0, %k#1] : memref<?x?xf32>
  }
  return
}

// CHECK-LABEL: func.func @one_digit(
// CHECK: takt.ii = 6 :
func.func @one_digit(%a: memref<?x?xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %k:2 = affine.delinearize_index %i into (%n) : index, index
    %v = memref.load %a[%k#0, %k#0] : memref<?x?xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k#0, %k#0] : memref<?x?xf32>
  }
  return
}

// The one divider is the limit.
// CHECK-LABEL: func.func @quotient_and_remainder(
// CHECK: takt.ii = 2 :
func.func @quotient_and_remainder(%a: memref<?x?xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %q = arith.divui %i, %n : index
    %r = arith.remui %i, %n : index
    %v = memref.load %a[%q, %r] : memref<?x?xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%q, %r] : memref<?x?xf32>
  }
  return
}

// Rows do not overlap, so none waits.
// CHECK-LABEL: func.func @flat(
// CHECK: takt.ii = 1 :
// CHECK: takt.gap = 0 : {{.*}}takt.pitch = 1 :
func.func @flat(%a: memref<128xf32>, %n: index) {
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to %n {
      %k = affine.linearize_index [%i, %j] by (%n) : index
      %v = memref.load %a[%k] : memref<128xf32>
      %w = arith.addf %v, %v : f32
      memref.store %w, %a[%k] : memref<128xf32>
    }
  } {takt.flatten = true}
  return
}

// CHECK-LABEL: func.func @flat_by_other_size(
// CHECK: takt.ii = 1 :
// CHECK: takt.gap = 5 :
func.func @flat_by_other_size(%a: memref<128xf32>, %n: index, %m: index) {
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to %n {
      %k = affine.linearize_index [%i, %j] by (%m) : index
      %v = memref.load %a[%k] : memref<128xf32>
      %w = arith.addf %v, %v : f32
      memref.store %w, %a[%k] : memref<128xf32>
    }
  } {takt.flatten = true}
  return
}
