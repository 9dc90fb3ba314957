// RUN: takt-opt %s --takt-hls="target=ecp5 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-opt %t --takt-verify | takt-sim --check --against=%s

// REMARK-DAG: remark: used products and shifts to divide by constants
// CHECK-LABEL: @every_byte
// CHECK-NOT: on "idiv
func.func @every_byte(%out: memref<4x256xi8>) {
  %c7 = arith.constant 7 : i8
  %cm6 = arith.constant -6 : i8
  affine.for %i = 0 to 256 {
    %x = arith.index_cast %i : index to i8
    %0 = arith.divui %x, %c7 : i8
    affine.store %0, %out[0, %i] : memref<4x256xi8>
    %1 = arith.remsi %x, %cm6 : i8
    affine.store %1, %out[1, %i] : memref<4x256xi8>
    %2 = arith.floordivsi %x, %cm6 : i8
    affine.store %2, %out[2, %i] : memref<4x256xi8>
    %3 = arith.ceildivui %x, %c7 : i8
    affine.store %3, %out[3, %i] : memref<4x256xi8>
  }
  return
}

// REMARK-DAG: remark: used narrower units for small values
// CHECK-LABEL: @small_values
// CHECK: "arith.divsi"{{.*}} on "idiv"
// CHECK: "arith.divsi"{{.*}} on "idiv64"
func.func @small_values(%a: i16, %b: i32) -> (i64, i64) {
  %one = arith.constant 1 : i64
  %x = arith.extsi %a : i16 to i64
  %y = arith.ori %x, %one : i64
  %c255 = arith.constant 255 : i64
  %low = arith.andi %x, %c255 : i64
  %d = arith.addi %low, %one : i64
  %0 = arith.divsi %x, %d : i64
  // The least `i32`, divided by -1, does not fit its type.
  %z = arith.extsi %b : i32 to i64
  %1 = arith.divsi %z, %y : i64
  return %0, %1 : i64, i64
}

// REMARK-DAG: remark: used sums of shifts to multiply by constants
// CHECK-LABEL: @string_hash
// CHECK-NOT: arith.muli
func.func @string_hash(%in: memref<64xi32>, %seed: i32) -> i32 {
  %c31 = arith.constant 31 : i32
  %r = affine.for %i = 0 to 64 iter_args(%h = %seed) -> i32 {
    %x = affine.load %in[%i] : memref<64xi32>
    %p = arith.muli %h, %c31 : i32
    %s = arith.addi %p, %x : i32
    affine.yield %s : i32
  }
  return %r : i32
}

// A CRC-16 that shifts left, with a branch.
// REMARK-DAG: remark: flattened bit logic into trees of exclusive ors
// CHECK-LABEL: @crc16
// CHECK-NOT: scf.if
// CHECK: takt.ii = 1 :
func.func @crc16(%in: memref<64xi16>, %seed: i16) -> i16 {
  %zero = arith.constant 0 : i16
  %one = arith.constant 1 : i16
  %polynomial = arith.constant 0x1021 : i16
  %r = affine.for %i = 0 to 64 iter_args(%crc = %seed) -> i16 {
    %x = affine.load %in[%i] : memref<64xi16>
    %mixed = arith.xori %crc, %x : i16
    %next = affine.for %k = 0 to 16 iter_args(%c = %mixed) -> i16 {
      %top = arith.cmpi slt, %c, %zero : i16
      %moved = arith.shli %c, %one : i16
      %step = scf.if %top -> i16 {
        %reduced = arith.xori %moved, %polynomial : i16
        scf.yield %reduced : i16
      } else {
        scf.yield %moved : i16
      }
      affine.yield %step : i16
    }
    affine.yield %next : i16
  }
  return %r : i16
}

// REMARK-DAG: remark: regrouped integer sums and logic
// RUN: takt-opt %s --takt-rewrite="name=balance target=ecp5" | FileCheck %s --check-prefix=ALONE
// ALONE-LABEL: @carried_last
// ALONE: iter_args(%[[H:[a-z0-9]+]] =
// ALONE: %[[MIXED:[0-9]+]] = {{.*}}arith.xori{{.*}}%[[H]],
// ALONE: %[[SUM:[0-9]+]] = {{.*}}arith.{{addi|subi}}{{.*}}%[[MIXED]]{{[,) ]}}
// ALONE-NEXT: affine.yield %[[SUM]]
func.func @carried_last(%in: memref<64xi32>, %a: i32, %b: i32) -> i32 {
  %r = affine.for %i = 0 to 64 iter_args(%h = %a) -> i32 {
    %x = affine.load %in[%i] : memref<64xi32>
    %0 = arith.xori %h, %x : i32
    %1 = arith.addi %0, %a : i32
    %2 = arith.subi %1, %x : i32
    %3 = arith.addi %2, %b : i32
    %4 = arith.addi %3, %b : i32
    affine.yield %4 : i32
  }
  return %r : i32
}

// What the user has named stays.
// CHECK-LABEL: @constrained
// CHECK: on "idiv"
func.func @constrained(%x: i32) -> i32 {
  %c9 = arith.constant 9 : i32
  %q = arith.divui %x, %c9 {takt.release = 2} : i32
  return %q : i32
}
