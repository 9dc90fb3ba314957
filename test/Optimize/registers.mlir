// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// The accumulator leaves the loop, which then waits for the adder alone.
// CHECK-LABEL: @accumulator
// CHECK: affine.for {{.*}} iter_args
// CHECK-NOT: affine.store
// CHECK: takt.ii = 11 :
// CHECK: affine.store
// REMARK: remark: kept accumulators or reused elements in registers
// REMARK: partial sums need 'fastmath<reassoc>'
func.func @accumulator(%a: memref<100xf32>, %sum: memref<f32>) {
  affine.for %i = 0 to 100 {
    %0 = affine.load %a[%i] : memref<100xf32>
    %1 = affine.load %sum[] : memref<f32>
    %2 = arith.addf %1, %0 : f32
    affine.store %2, %sum[] : memref<f32>
  }
  return
}

// A window slides, so each element is loaded once.
// CHECK-LABEL: @window
// CHECK: affine.for {{.*}} iter_args
// CHECK: takt.ii = 1 :
func.func @window(%a: memref<103xi32>, %b: memref<100xi32>) {
  affine.for %i = 0 to 100 {
    %0 = affine.load %a[%i] : memref<103xi32>
    %1 = affine.load %a[%i + 1] : memref<103xi32>
    %2 = affine.load %a[%i + 2] : memref<103xi32>
    %3 = affine.load %a[%i + 3] : memref<103xi32>
    %4 = arith.addi %0, %1 : i32
    %5 = arith.addi %2, %3 : i32
    %6 = arith.addi %4, %5 : i32
    affine.store %6, %b[%i] : memref<100xi32>
  }
  return
}

// A cell that only one side of a branch sets is carried all the same.
// CHECK-LABEL: @last_positive
// CHECK-NOT: memref.alloca
// CHECK: return
// REMARK: remark: kept scalar memrefs in registers
func.func @last_positive(%a: memref<50xi32>, %b: memref<50xi32>, %first: i32) {
  %zero = arith.constant 0 : i32
  %cell = memref.alloca() : memref<i32>
  affine.store %first, %cell[] : memref<i32>
  affine.for %i = 0 to 50 {
    %last = affine.load %cell[] : memref<i32>
    affine.store %last, %b[%i] : memref<50xi32>
    %0 = affine.load %a[%i] : memref<50xi32>
    %positive = arith.cmpi sgt, %0, %zero : i32
    scf.if %positive {
      affine.store %0, %cell[] : memref<i32>
    }
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=registers target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @accumulator
// ALONE: affine.for {{.*}} iter_args
// ALONE-NOT: affine.store
// ALONE: affine.yield
// ALONE: affine.store
// ALONE-LABEL: @window
// ALONE: iter_args
// ALONE-NEXT: affine.load
// ALONE-NOT: affine.load
// ALONE: affine.yield

// And the one for local memrefs.
// RUN: takt-opt %s --takt-rewrite="name=promote-scalars target=virtex2-fp32" -o %t.scalars
// RUN: FileCheck %s --check-prefix=SCALARS < %t.scalars
// RUN: takt-opt %t.scalars --takt-hls | takt-sim --check --against=%s
// SCALARS-LABEL: @last_positive
// SCALARS-NOT: memref.alloca
// SCALARS: affine.for {{.*}} iter_args
// SCALARS: scf.if {{.*}} -> (i32)
