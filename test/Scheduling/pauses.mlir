// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig" --split-input-file --verify-diagnostics=only-expected | FileCheck %s

// The lag holds back the store too, so the branch cannot be predicated.
// CHECK-LABEL: @constrained_branch
// CHECK-NOT: takt.ii
// CHECK: takt.id = "answer"{{.*}} takt.start = 10
// CHECK-NOT: takt.ii
func.func @constrained_branch(%a: memref<8xf32>, %b: memref<8xf32>, %c: i1, %x: f32) {
  // expected-warning @below {{not pipelined: it has a branch with a timing constraint}}
  affine.for %i = 0 to 8 {
    affine.store %x, %b[%i] {takt.id = "request"} : memref<8xf32>
    scf.if %c {
      affine.store %x, %a[%i] : memref<8xf32>
    } {takt.id = "answer"}
    takt.lag from "request" to "answer" min 10
  } {takt.pipeline = true}
  return
}

// -----

// CHECK-LABEL: @limits
func.func @limits(%a: memref<80xf32>, %x: f32) {
  affine.store %x, %a[0] {takt.id = "before"} : memref<80xf32>
  // expected-warning @below {{this limit does not count the cycles of a loop}}
  affine.for %i = 0 to 80 {
    affine.store %x, %a[%i] : memref<80xf32>
  } {takt.deadline = 3}
  affine.store %x, %a[0] {takt.id = "after"} : memref<80xf32>
  // expected-warning @below {{this limit does not count the cycles of a loop}}
  takt.lag from "before" to "after" max 9
  return
}

// -----

func.func @after_a_pipeline(%a: memref<8xf32>, %x: f32) -> f32 {
  // expected-note @below {{letting this begin or end with other units loaded was tried}}
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<8xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %a[%i] : memref<8xf32>
  } {takt.pipeline = true}
  // expected-error @below {{must complete by 100}}
  %2 = arith.mulf %x, %x {takt.deadline = 100} : f32
  return %2 : f32
}
