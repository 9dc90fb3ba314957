// No new bound wraps, and MLIR reads every new map back.
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// DEFINE: %{sim} = takt-sim %t --check --against=%s --function

// RUN: %{sim}=unrolled --arg=1=-9223372036854775808
// RUN: %{sim}=unrolled --arg=1=-9223372036854775806
// RUN: %{sim}=unrolled --arg=1=31
// CHECK-LABEL: @unrolled
// CHECK: affine.if
// CHECK-NEXT: affine.for {{.*}} step 3
// CHECK: } else {
func.func @unrolled(%a: memref<32xi32>, %n: index, %x: i32) {
  affine.for %i = 2 to %n {
    affine.store %x, %a[%i] : memref<32xi32>
  } {takt.unroll = 3}
  return
}

// The last group of iterations would end beyond the greatest index.
// RUN: %{sim}=both_ends --arg=1=9223372036854775800 --arg=2=9223372036854775807
// RUN: %{sim}=both_ends --arg=1=9223372036854775807 --arg=2=-9223372036854775808
// RUN: %{sim}=both_ends --arg=1=-9223372036854775808 --arg=2=-9223372036854775805
// RUN: %{sim}=both_ends --arg=1=-7 --arg=2=20
func.func @both_ends(%a: memref<i32>, %from: index, %to: index, %x: i32) {
  affine.for %i = %from to %to step 2 {
    %0 = affine.load %a[] : memref<i32>
    %1 = arith.addi %0, %x : i32
    affine.store %1, %a[] : memref<i32>
  } {takt.unroll = 4}
  return
}

// A narrow size needs no test.
// RUN: %{sim}=narrow --arg=1=-128
// RUN: %{sim}=narrow --arg=1=127
// CHECK-LABEL: @narrow
// CHECK-NOT: affine.if
// CHECK: step 4
func.func @narrow(%x: i8, %n: i8) -> i8 {
  %from = arith.constant -128 : i8
  %one = arith.constant 1 : i8
  %sum = scf.for %i = %from to %n step %one iter_args(%acc = %x) -> i8 : i8 {
    %0 = arith.xori %acc, %i : i8
    scf.yield %0 : i8
  } {takt.unroll = 4}
  return %sum : i8
}

// RUN: %{sim}=unsigned_counter --arg=1=-3
// CHECK-LABEL: @unsigned_counter
// REMARK: [[@LINE+4]]:10: remark: this loop is not unrolled
func.func @unsigned_counter(%x: i8, %n: i8) -> i8 {
  %from = arith.constant 120 : i8
  %one = arith.constant 1 : i8
  %sum = scf.for unsigned %i = %from to %n step %one iter_args(%acc = %x) -> i8 : i8 {
    %0 = arith.addi %acc, %i : i8
    scf.yield %0 : i8
  } {takt.unroll = 4}
  return %sum : i8
}

// The sum is loaded and stored around the loop only if that has an iteration.
// RUN: %{sim}=accumulator --arg=2=-9223372036854775808 --shape=1=0
// RUN: %{sim}=accumulator --arg=2=60 --shape=1=1
// CHECK-LABEL: @accumulator
// CHECK: iter_args
func.func @accumulator(%a: memref<100xf32>, %sum: memref<?xf32>, %n: index) {
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i] : memref<100xf32>
    %1 = affine.load %sum[0] : memref<?xf32>
    %2 = arith.addf %1, %0 : f32
    affine.store %2, %sum[0] : memref<?xf32>
  }
  return
}

// The number of wavefronts is the sum of two sizes.
// RUN: %{sim}=skewed --arg=1=-9223372036854775807 --arg=2=-9223372036854775807
// RUN: %{sim}=skewed --arg=1=-9223372036854775807 --arg=2=30
// RUN: %{sim}=skewed --arg=1=30 --arg=2=30
// CHECK-LABEL: @skewed
// CHECK: affine.for %{{.*}} = max
func.func @skewed(%a: memref<40x40xf32>, %n: index, %m: index) {
  affine.for %i = 1 to %n {
    affine.for %j = 1 to %m {
      %0 = affine.load %a[%i - 1, %j] : memref<40x40xf32>
      %1 = affine.load %a[%i, %j - 1] : memref<40x40xf32>
      %2 = arith.addf %0, %1 : f32
      affine.store %2, %a[%i, %j] : memref<40x40xf32>
    }
  }
  return
}

// The least integer would be a bound, a sum of two constants, and a coefficient.
// RUN: %{sim}=least --arg=1=-9
// CHECK-LABEL: @least
// CHECK-COUNT-3: affine.for
func.func @least(%a: memref<i32>, %n: index, %x: i32) {
  %least = arith.constant -9223372036854775808 : index
  %large = arith.constant 9223372036854775804 : index
  %c1 = arith.constant 1 : index
  %c4 = arith.constant 4 : index
  %end = arith.addi %least, %c4 : index
  scf.for %i = %least to %end step %c1 {
    %0 = affine.load %a[] : memref<i32>
    %1 = arith.addi %0, %x : i32
    affine.store %1, %a[] : memref<i32>
  } {takt.unroll = 2}
  %from = arith.addi %n, %large : index
  %to = arith.addi %from, %c4 : index
  scf.for %i = %from to %to step %c1 {
    %0 = affine.load %a[] : memref<i32>
    %1 = arith.muli %0, %x : i32
    affine.store %1, %a[] : memref<i32>
  }
  affine.for %i = 0 to min affine_map<()[n, c] -> (n * c, 4)>()[%n, %least] {
    affine.store %x, %a[] : memref<i32>
  }
  return
}
