// A loop becomes a for loop only if that counts it right in every run that ends.
//
// RUN: takt-opt %s --takt-front-end | takt-opt | FileCheck %s
// RUN: takt-opt %s --takt-hls=optimize=true -o %t
// RUN: takt-sim %t --function=past_the_sign --arg=0=-9223372036854775808 | FileCheck %s -DN=16 --check-prefix=GIVES
// RUN: takt-sim %t --function=across_the_sign --arg=0=9223372036854775805 --arg=1=-9223372036854775806 \
// RUN:   | FileCheck %s -DN=5 --check-prefix=GIVES
// RUN: takt-sim %t --function=second_lap --arg=0=127 | FileCheck %s -DN=213 --check-prefix=GIVES
// GIVES: result 0 = [[N]]{{$}}

// An unsigned bound of 64 bits need not fit an index, and large steps get there.
// CHECK-LABEL: func.func @past_the_sign
// CHECK: scf.while
func.func @past_the_sign(%end: i64) -> i32 {
  %zero = arith.constant 0 : i64
  %step = arith.constant 0x800000000000000 : i64
  %none = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  cf.br ^test(%zero, %none : i64, i32)
^test(%i: i64, %trips: i32):
  %next = arith.addi %i, %step : i64
  %more_trips = arith.addi %trips, %one : i32
  %more = arith.cmpi ult, %i, %end : i64
  cf.cond_br %more, ^test(%next, %more_trips : i64, i32), ^out
^out:
  return %trips : i32
}

// CHECK-LABEL: func.func @across_the_sign
// CHECK-NOT: scf.while
// CHECK: scf.for
func.func @across_the_sign(%begin: index, %end: index) -> i32 {
  %step = arith.constant 1 : index
  %none = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  cf.br ^test(%begin, %none : index, i32)
^test(%i: index, %trips: i32):
  %more = arith.cmpi ult, %i, %end : index
  cf.cond_br %more, ^body, ^out
^body:
  %next = arith.addi %i, %step : index
  %more_trips = arith.addi %trips, %one : i32
  cf.br ^test(%next, %more_trips : index, i32)
^out:
  return %trips : i32
}

// CHECK-LABEL: func.func @second_lap
// CHECK: scf.while
func.func @second_lap(%end: i8) -> i32 {
  %zero = arith.constant 0 : i8
  %step = arith.constant 3 : i8
  %none = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  cf.br ^test(%zero, %none : i8, i32)
^test(%i: i8, %trips: i32):
  %more = arith.cmpi slt, %i, %end : i8
  cf.cond_br %more, ^body, ^out
^body:
  %next = arith.addi %i, %step : i8
  %more_trips = arith.addi %trips, %one : i32
  cf.br ^test(%next, %more_trips : i8, i32)
^out:
  return %trips : i32
}

// The flag rules a second lap out.
// CHECK-LABEL: func.func @no_signed_wrap
// CHECK-NOT: scf.while
// CHECK: scf.for {{.*}} to %arg0 step %c3_i32 {{.*}}: i32 {
func.func @no_signed_wrap(%end: i32, %last: memref<i32>) {
  %zero = arith.constant 0 : i32
  %step = arith.constant 3 : i32
  cf.br ^test(%zero : i32)
^test(%i: i32):
  %more = arith.cmpi slt, %i, %end : i32
  cf.cond_br %more, ^body, ^out
^body:
  memref.store %i, %last[] : memref<i32>
  %next = arith.addi %i, %step overflow<nsw> : i32
  cf.br ^test(%next : i32)
^out:
  return
}

// With small steps from 0, a run that ends stays far below the sign bit.
// CHECK-LABEL: func.func @size_t
// CHECK-NOT: arith.select
// CHECK: scf.for {{.*}} = %c0{{[_0-9]*}} to %arg0 step
func.func @size_t(%end: index, %last: memref<index>) {
  %zero = arith.constant 0 : index
  %step = arith.constant 3 : index
  cf.br ^test(%zero : index)
^test(%i: index):
  %more = arith.cmpi ult, %i, %end : index
  cf.cond_br %more, ^body, ^out
^body:
  memref.store %i, %last[] : memref<index>
  %next = arith.addi %i, %step : index
  cf.br ^test(%next : index)
^out:
  return
}

// MLIR cannot parse the least integer in a map or a set, where its folders put it.
// CHECK-LABEL: func.func @least_in_maps
// CHECK: affine.apply
// CHECK: affine.for
// CHECK: affine.if
func.func @least_in_maps(%c: i1, %x: index, %m: memref<?xindex>) {
  %least = arith.constant -9223372036854775808 : index
  cf.cond_br %c, ^then, ^out
^then:
  %sum = affine.apply affine_map<()[a, b] -> (a + b)>()[%x, %least]
  affine.store %sum, %m[symbol(%x) + symbol(%least)] : memref<?xindex>
  cf.br ^out
^out:
  affine.for %i = 0 to affine_map<()[a, b] -> (a + b)>()[%x, %least] {
    affine.if affine_set<(i)[a] : (i + a >= 0)>(%i)[%least] {
      affine.store %i, %m[0] : memref<?xindex>
    }
  }
  return
}
