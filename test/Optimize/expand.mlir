// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// Each row gets an accumulator of its own, so that the nest can be split.
// CHECK-LABEL: @scalar
// CHECK: %[[SUMS:.*]] = memref.alloc(){{.*}} : memref<20xf32>
// CHECK: "arith.addf"
// CHECK: takt.ii = 1 :
// CHECK: memref.dealloc %[[SUMS]]
// REMARK: remark: let 20 sums take turns on each adder
func.func @scalar(%y: memref<20xf32>, %a: memref<20x32xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %n = memref.dim %y, %c0 : memref<20xf32>
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %n step %c1 {
    %sum = scf.for %j = %c0 to %c32 step %c1 iter_args(%acc = %zero) -> f32 {
      %0 = memref.load %a[%i, %j] : memref<20x32xf32>
      %1 = arith.addf %acc, %0 : f32
      scf.yield %1 : f32
    }
    memref.store %sum, %y[%i] : memref<20xf32>
  }
  return
}

// With a size known only at run time, the buffer holds one group of rows. A few
// rows are faster as written.
// CHECK-LABEL: @any_size
// CHECK: affine.if
// CHECK: memref.alloc(){{.*}} : memref<{{[0-9]+}}xf32>
// CHECK: } else {
// CHECK-NOT: memref.alloc
// CHECK: takt.ii = 11 :
// REMARK: remark: {{.*}}sums take turns
// REMARK: remark: kept the written form for trip counts below
func.func @any_size(%y: memref<?xf32>, %a: memref<?x32xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %n = memref.dim %y, %c0 : memref<?xf32>
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %n step %c1 {
    %sum = scf.for %j = %c0 to %c32 step %c1 iter_args(%acc = %zero) -> f32 {
      %0 = memref.load %a[%i, %j] : memref<?x32xf32>
      %1 = arith.addf %acc, %0 : f32
      scf.yield %1 : f32
    }
    memref.store %sum, %y[%i] : memref<?xf32>
  }
  return
}

// RUN: takt-sim %t --check --against=%s --function=any_size --shape=0=300 --shape=1=300x32
// RUN: takt-sim %t --check --against=%s --function=any_size --shape=0=1 --shape=1=1x32

// Buffers fit what the target can spare. With none, rows are jammed instead.
// RUN: takt-opt --print-target=virtex2-fp32 | sed 's/spare = 65536/spare = 0/' > %t.none
// RUN: takt-opt %s --takt-hls="target=%t.none optimize=true explain=true" -o %t.jammed 2>&1 | FileCheck %s --check-prefix=NONE
// RUN: not grep memref.alloc %t.jammed
// RUN: takt-sim %t.jammed --check --against=%s
// NONE: remark: unrolled {{(and jammed )?}}the loop at line

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=raise target=virtex2-fp32" --takt-rewrite="name=simplify" --takt-rewrite="name=reorder" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s --function=any_size --shape=0=300 --shape=1=300x32
// ALONE-LABEL: @scalar
// ALONE: memref.alloc() : memref<20xf32>
// ALONE: affine.for %{{.*}} = 0 to 32
// ALONE-NEXT: affine.for %{{.*}} = 0 to 20
// ALONE-LABEL: @any_size
// ALONE: memref.alloc() : memref<128xf32>
