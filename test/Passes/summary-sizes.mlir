// RUN: takt-opt %s --takt-hls="target=xc7z020 summary=true" -o %t 2>&1 | FileCheck %s
// RUN: takt-sim %t --check --function=from_table | FileCheck %s --check-prefix=TABLE
// RUN: takt-sim %t --check --function=unsigned_counter | FileCheck %s --check-prefix=UNSIGNED

// Each loop stores once in each cycle.

// A constant global gives the bounds, so the count is exact. Each row waits a cycle for them.
// CHECK-LABEL: @from_table: 303 cycles
// CHECK-NOT: assume
// CHECK: scf.for at line {{[0-9]+}} 0..250
// TABLE: @from_table: 303 cycles
memref.global "private" constant @starts : memref<4xindex> = dense<[0, 250, 250, 300]>
func.func @from_table(%a: memref<300xi32>, %v: i32) {
  %one = arith.constant 1 : index
  %starts = memref.get_global @starts : memref<4xindex>
  affine.for %r = 0 to 3 {
    %lo = affine.load %starts[%r] : memref<4xindex>
    %hi = affine.load %starts[%r + 1] : memref<4xindex>
    scf.for %k = %lo to %hi step %one {
      memref.store %v, %a[%k] : memref<300xi32>
    }
  }
  return
}

// A global that may change says nothing, and its two unknowns do not cancel.
// CHECK-LABEL: @from_data: ~303 cycles
// CHECK-NEXT: from affine.load at line [[@LINE+6]] is 0, and that the others known only at run time are 100
memref.global @offsets : memref<4xindex> = dense<[0, 1, 2, 3]>
func.func @from_data(%a: memref<?xi32>, %v: i32) {
  %one = arith.constant 1 : index
  %offsets = memref.get_global @offsets : memref<4xindex>
  affine.for %r = 0 to 3 {
    %lo = affine.load %offsets[%r] : memref<4xindex>
    %hi = affine.load %offsets[%r + 1] : memref<4xindex>
    scf.for %k = %lo to %hi step %one {
      memref.store %v, %a[%k] : memref<?xi32>
    }
  }
  return
}

// CHECK-LABEL: @difference: ~100 cycles
func.func @difference(%a: memref<?xi32>, %v: i32, %lo: index, %hi: index) {
  affine.for %i = 0 to affine_map<()[a, b] -> (b - a + 1)>()[%lo, %hi] {
    affine.store %v, %a[%i] : memref<?xi32>
  }
  return
}

// CHECK-LABEL: @late_start: ~100 cycles
// CHECK-NEXT: arg2 of @late_start is 600
func.func @late_start(%a: memref<?xi32>, %v: i32, %n: index) {
  affine.for %i = 500 to %n {
    affine.store %v, %a[%i] : memref<?xi32>
  }
  return
}

// The hint sets the size, and so holds for the second loop too.
// CHECK-LABEL: @hinted: ~111 cycles
// CHECK-NEXT: arg2 of @hinted is 37
func.func @hinted(%a: memref<?xi32>, %v: i32, %n: index) {
  affine.for %i = 0 to affine_map<()[n] -> (2 * n)>()[%n] {
    affine.store %v, %a[%i] : memref<?xi32>
  }
  affine.for %i = 0 to %n {
    affine.store %v, %a[%i] : memref<?xi32>
  } {takt.trip_count = 37}
  return
}

// CHECK-LABEL: @typical: ~7 cycles
func.func @typical(%a: memref<?xi32>, %v: i32, %n: index {takt.typical = 7}) {
  affine.for %i = 0 to %n {
    affine.store %v, %a[%i] : memref<?xi32>
  }
  return
}

// CHECK-LABEL: @hinted_while: ~501 cycles
// CHECK-NEXT: each 'takt.trip_count' holds
func.func @hinted_while(%n: i32) -> i32 {
  %one = arith.constant 1 : i32
  %r = scf.while (%i = %one) : (i32) -> i32 {
    %more = arith.cmpi ne, %i, %n : i32
    scf.condition(%more) %i : i32
  } do {
  ^bb0(%i: i32):
    %next = arith.addi %i, %i : i32
    scf.yield %next : i32
  } attributes {takt.trip_count = 500}
  return %r : i32
}

// CHECK-LABEL: @unsigned_counter: 200 cycles
// UNSIGNED: @unsigned_counter: 200 cycles
func.func @unsigned_counter(%a: memref<i8>) {
  %zero = arith.constant 0 : i8
  %one = arith.constant 1 : i8
  %end = arith.constant 200 : i8
  scf.for unsigned %i = %zero to %end step %one : i8 {
    memref.store %i, %a[] : memref<i8>
  }
  return
}

// CHECK-LABEL: @huge: over 10^18 cycles{{$}}
// CHECK: affine.for at line {{[0-9]+ +}}over 10^18
func.func @huge(%a: memref<i32>, %v: i32) {
  affine.for %j = -9000000000000000000 to 9000000000000000000 {
    affine.store %v, %a[] : memref<i32>
  }
  return
}

// CHECK-LABEL: @huge_product: over 10^18 cycles{{$}}
func.func @huge_product(%a: memref<i32>, %v: i32) {
  affine.for %i = 0 to 4000000000 {
    affine.for %j = 0 to 4000000000 {
      affine.store %v, %a[] : memref<i32>
    }
  } {takt.flatten = true}
  return
}
