// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s --function=shorts

// The counter is a `short`, which C adds and compares as an `int`.
// CHECK-LABEL: @shorts
// CHECK-NOT: scf.while
// CHECK: takt.min_ii = 3
// REMARK: counted-while.mlir:[[@LINE+5]]:{{.*}} made a 'for' loop of this 'while' loop
func.func @shorts(%a: memref<40xi32>) -> i16 {
  %zero = arith.constant 0 : i16
  %one = arith.constant 1 : i32
  %end = arith.constant 40 : i32
  %last = scf.while (%i = %zero) : (i16) -> i16 {
    %wide = arith.extsi %i : i16 to i32
    %go = arith.cmpi slt, %wide, %end : i32
    %next = scf.if %go -> i16 {
      %at = arith.index_cast %i : i16 to index
      memref.store %wide, %a[%at] : memref<40xi32>
      %sum = arith.addi %wide, %one : i32
      %cut = arith.trunci %sum : i32 to i16
      scf.yield %cut : i16
    } else {
      scf.yield %i : i16
    }
    scf.condition(%go) %next : i16
  } do {
  ^bb0(%i: i16):
    scf.yield %i : i16
  } attributes {takt.min_ii = 3}
  return %last : i16
}

// CHECK-LABEL: @constrained
// CHECK: scf.while
// CHECK: takt.release = 4
func.func @constrained(%a: memref<40xindex>) {
  %zero = arith.constant 0 : index
  %one = arith.constant 1 : index
  %end = arith.constant 40 : index
  %last = scf.while (%i = %zero) : (index) -> index {
    %go = arith.cmpi slt, %i, %end : index
    scf.condition(%go) %i : index
  } do {
  ^bb0(%i: index):
    memref.store %i, %a[%i] {takt.release = 4} : memref<40xindex>
    %next = arith.addi %i, %one : index
    scf.yield %next : index
  }
  return
}
