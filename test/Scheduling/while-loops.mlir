// RUN: takt-opt %s --takt-hls="summary=true" -o %t 2> %t.summary
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=SUMMARY < %t.summary
// RUN: takt-sim %t --check
// RUN: takt-opt %t --takt-windows | FileCheck %s --check-prefix=WINDOWS

// RUN: takt-sim %t --function=in_place --arg=1=10 | FileCheck %s --check-prefix=TEN
// RUN: takt-sim %t --function=in_place --arg=1=0 | FileCheck %s --check-prefix=NONE
// TEN: @in_place: 15 cycles
// NONE: @in_place: 1 cycle

// With a shorter interval, a load would run past the end of the search.
// RUN: sed 's/takt.ii = 2 : i64, takt.ii_bound = 2/takt.ii = 1 : i64, takt.ii_bound = 1/' %t > %t.early
// RUN: not takt-opt %t.early --takt-verify
// RUN: not takt-sim %t.early --function=search 2>&1 | FileCheck %s --check-prefix=EARLY
// EARLY: error: cycle 1: this starts before it is known that the loop goes on

takt.target "t" {
  takt.unit "alu" {ops = ["arith.addi", "arith.cmpi", "arith.andi"], latency = 0}
  takt.unit "mul" {ops = ["arith.muli"], latency = 4}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// CHECK-LABEL: @in_place
// CHECK: takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 6 {{.*}} takt.status = "optimal"
// SUMMARY: @in_place: ~21 cycles
// SUMMARY: scf.while at line {{[0-9]+}} ? 1 6
// WINDOWS: memref.store {{.*}}takt.earliest = 5 {{.*}} takt.latest = 5
func.func @in_place(%a: memref<128xi32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %end = scf.while (%i = %c0) : (index) -> index {
    %more = arith.cmpi slt, %i, %n : index
    scf.condition(%more) %i : index
  } do {
  ^bb0(%j: index):
    %x = memref.load %a[%j] : memref<128xi32>
    %y = arith.muli %x, %x : i32
    memref.store %y, %a[%j] : memref<128xi32>
    %next = arith.addi %j, %c1 : index
    scf.yield %next : index
  }
  return
}

// A recurrence of 6 cycles over 2 iterations.
// CHECK-LABEL: @two_apart
// CHECK: takt.ii = 3 : i64, takt.ii_bound = 3
func.func @two_apart(%a: memref<16xi32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c2 = arith.constant 2 : index
  %c9 = arith.constant 9 : index
  %end = scf.while (%i = %c0) : (index) -> index {
    %more = arith.cmpi slt, %i, %c9 : index
    scf.condition(%more) %i : index
  } do {
  ^bb0(%j: index):
    %x = memref.load %a[%j] : memref<16xi32>
    %y = arith.muli %x, %x : i32
    %far = arith.addi %j, %c2 : index
    memref.store %y, %a[%far] : memref<16xi32>
    %next = arith.addi %j, %c1 : index
    scf.yield %next : index
  }
  return
}

// The next load waits for the comparison of this one.
// CHECK-LABEL: @search
// CHECK: takt.ii = 2 : i64, takt.ii_bound = 2
func.func @search(%a: memref<8xi32>) -> index {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c7 = arith.constant 7 : index
  %key = arith.constant -12345 : i32
  %end = scf.while (%i = %c0) : (index) -> index {
    %x = memref.load %a[%i] : memref<8xi32>
    %other = arith.cmpi ne, %x, %key : i32
    %inside = arith.cmpi slt, %i, %c7 : index
    %more = arith.andi %other, %inside : i1
    scf.condition(%more) %i : index
  } do {
  ^bb0(%j: index):
    %next = arith.addi %j, %c1 : index
    scf.yield %next : index
  }
  return %end : index
}

// Pure operations run ahead of a slow test.
// CHECK-LABEL: @root
// CHECK: takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 5
func.func @root() -> i32 {
  %c1 = arith.constant 1 : i32
  %limit = arith.constant 90 : i32
  %end = scf.while (%i = %c1) : (i32) -> i32 {
    %square = arith.muli %i, %i : i32
    %more = arith.cmpi slt, %square, %limit : i32
    scf.condition(%more) %i : i32
  } do {
  ^bb0(%j: i32):
    %next = arith.addi %j, %c1 : i32
    scf.yield %next : i32
  }
  return %end : i32
}
