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
