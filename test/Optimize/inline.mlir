// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// With the call gone, the nest can be exchanged and pipelined.
// CHECK-NOT: @mac
// CHECK-LABEL: @matvec
// CHECK-NOT: call
// CHECK: takt.ii = 1 :
// REMARK: [[@LINE+11]]:12: remark: inlined 'mac'
func.func private @mac(%sum: f32, %a: f32, %b: f32) -> f32 {
  %0 = arith.mulf %a, %b : f32
  %1 = arith.addf %sum, %0 : f32
  return %1 : f32
}
func.func @matvec(%y: memref<20xf32>, %a: memref<20x20xf32>, %x: memref<20xf32>) {
  affine.for %i = 0 to 20 {
    affine.for %j = 0 to 20 {
      %0 = affine.load %y[%i] : memref<20xf32>
      %1 = affine.load %a[%i, %j] : memref<20x20xf32>
      %2 = func.call @mac(%0, %1, %1) : (f32, f32, f32) -> f32
      affine.store %2, %y[%i] : memref<20xf32>
    }
  }
  return
}

// A deadline counts from the start of its own function.
// CHECK-LABEL: @timed_caller
// CHECK: call @timed
// REMARK: remark: this loop is not rearranged, because of 'func.call'
func.func private @timed(%a: f32) -> f32 {
  %0 = arith.mulf %a, %a {takt.deadline = 8} : f32
  return %0 : f32
}
func.func @timed_caller(%y: memref<20xf32>) {
  affine.for %i = 0 to 20 {
    %0 = affine.load %y[%i] : memref<20xf32>
    %1 = func.call @timed(%0) : (f32) -> f32
    affine.store %1, %y[%i] : memref<20xf32>
  }
  return
}

// In a pipeline, a deadline in a branch counts from the start of the iteration,
// and could not be met. That holds for a branch in the callee and in the caller.
// CHECK-LABEL: @timed_branch_caller
// CHECK: call @timed_branch
// CHECK-LABEL: @timed_beside_call
// CHECK: call @twice
func.func private @timed_branch(%a: f32, %c: i1) -> f32 {
  %0 = scf.if %c -> f32 {
    %1 = arith.mulf %a, %a {takt.deadline = 8} : f32
    scf.yield %1 : f32
  } else {
    scf.yield %a : f32
  }
  return %0 : f32
}
func.func @timed_branch_caller(%y: memref<20xf32>, %c: i1) {
  affine.for %i = 0 to 20 {
    %0 = affine.load %y[%i] : memref<20xf32>
    %1 = func.call @timed_branch(%0, %c) : (f32, i1) -> f32
    affine.store %1, %y[%i] : memref<20xf32>
  }
  return
}
func.func private @twice(%a: f32) -> f32 {
  %0 = arith.addf %a, %a : f32
  return %0 : f32
}
func.func @timed_beside_call(%y: memref<20xf32>, %c: i1) {
  affine.for %i = 0 to 20 {
    %0 = affine.load %y[%i] : memref<20xf32>
    %1 = func.call @twice(%0) : (f32) -> f32
    scf.if %c {
      %2 = arith.mulf %1, %1 {takt.deadline = 8} : f32
      affine.store %2, %y[%i] : memref<20xf32>
    }
  }
  return
}

// An argument is an affine symbol, but a value that is loaded in a loop is not.
// CHECK-LABEL: @look_up_all
// CHECK: call @look_up
// CHECK-LABEL: @look_up_one
// CHECK-NOT: call
// CHECK: return
func.func private @look_up(%table: memref<16xi32>, %k: index) -> i32 {
  %0 = affine.load %table[symbol(%k)] : memref<16xi32>
  return %0 : i32
}
func.func @look_up_all(%table: memref<16xi32>, %y: memref<20xi32>) {
  %mask = arith.constant 15 : i32
  affine.for %i = 0 to 20 {
    %0 = affine.load %y[%i] : memref<20xi32>
    %1 = arith.andi %0, %mask : i32
    %k = arith.index_cast %1 : i32 to index
    %2 = func.call @look_up(%table, %k) : (memref<16xi32>, index) -> i32
    affine.store %2, %y[%i] : memref<20xi32>
  }
  return
}
func.func @look_up_one(%table: memref<16xi32>, %y: memref<20xi32>) {
  %k = arith.constant 3 : index
  affine.for %i = 0 to 20 {
    %0 = func.call @look_up(%table, %k) : (memref<16xi32>, index) -> i32
    affine.store %0, %y[%i] : memref<20xi32>
  }
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=inline target=virtex2-fp32" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-NOT: @mac
// ALONE-LABEL: @matvec
// ALONE: arith.mulf
// ALONE-NEXT: arith.addf
// ALONE-LABEL: @timed_caller
// ALONE: call @timed
// ALONE-LABEL: @look_up_all
// ALONE: call @look_up
