// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-opt %s --takt-rewrite="name=sink target=xc7z020" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// DEFINE: %{sim} = takt-sim %t --check --against=%s --function
// RUN: %{sim}=row_sums
// RUN: %{sim}=triangle
// RUN: %{sim}=any_size --arg=0=0
// RUN: %{sim}=any_size --arg=0=1
// RUN: %{sim}=any_size --arg=0=40

// 24 rows of 40 products, and one drain.
// CHECK-LABEL: @row_sums
// CHECK-SAME: takt.cycles = 96{{[0-9]}} :
// CHECK-NOT: memref.alloc
// REMARK: remark: moved what stands around the inner loops into their pipeline
func.func @row_sums(%a: memref<24x40xi32>, %x: memref<40xi32>, %y: memref<24xi32>) {
  affine.for %i = 0 to 24 {
    %first = affine.load %y[%i] : memref<24xi32>
    %sum = affine.for %j = 0 to 40 iter_args(%s = %first) -> i32 {
      %0 = affine.load %a[%i, %j] : memref<24x40xi32>
      %1 = affine.load %x[%j] : memref<40xi32>
      %2 = arith.muli %0, %1 : i32
      %3 = arith.xori %s, %2 : i32
      affine.yield %3 : i32
    }
    affine.store %sum, %y[%i] : memref<24xi32>
  }
  return
}

// The first row is empty, so each gets one more iteration.
// CHECK-LABEL: @triangle
// CHECK: takt.gap
// ALONE-LABEL: @triangle
// ALONE: affine.for %{{.*}} = 0 to 40 iter_args
// ALONE-NEXT: affine.for
// ALONE-COUNT-3: affine.if
func.func @triangle(%a: memref<40x40xi32>, %y: memref<40xi32>) {
  %zero = arith.constant 0 : i32
  affine.for %i = 0 to 40 {
    %sum = affine.for %j = 0 to affine_map<(i) -> (i)>(%i) iter_args(%s = %zero) -> i32 {
      %0 = affine.load %a[%i, %j] : memref<40x40xi32>
      %1 = arith.muli %0, %0 : i32
      %2 = arith.xori %s, %1 : i32
      affine.yield %2 : i32
    }
    affine.store %sum, %y[%i] : memref<40xi32>
  }
  return
}

// Without columns, the written form must still clear the results.
// ALONE-LABEL: @any_size
// ALONE: affine.if
// ALONE: affine.for %{{.*}} = 0 to 24 iter_args
// ALONE: } else {
// ALONE: affine.for %{{.*}} = 0 to 24 {
func.func @any_size(%size: i32, %a: memref<24x40xi32>, %y: memref<24xi32>) {
  %zero = arith.constant 0 : i32
  %n = arith.index_cast %size : i32 to index
  affine.for %i = 0 to 24 {
    %sum = affine.for %j = 0 to %n iter_args(%s = %zero) -> i32 {
      %0 = affine.load %a[%i, %j] : memref<24x40xi32>
      %1 = arith.muli %0, %0 : i32
      %2 = arith.xori %s, %1 : i32
      affine.yield %2 : i32
    }
    affine.store %sum, %y[%i] : memref<24xi32>
  }
  return
}
