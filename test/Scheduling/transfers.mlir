// RUN: takt-opt %s --takt-hls -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check
//
// A schedule for a link that costs nothing fails wherever a value is handed on.
// RUN: sed 's/transfer = [5]/transfer = 0/' %s | takt-opt --takt-hls | sed 's/transfer = 0/transfer = 5/' > %t.free
// RUN: not takt-opt %t.free --takt-verify
// RUN: not takt-sim %t.free --function=sequential 2>&1 | FileCheck %s --check-prefix=EARLY
// RUN: not takt-sim %t.free --function=nested 2>&1 | FileCheck %s --check-prefix=EARLY
// EARLY: an operand is used 5 cycles too early

takt.target "pair" {
  takt.unit "add" {ops = ["arith.addf"], latency = 4, count = 2, transfer = 5}
}

// CHECK-LABEL: @sequential
// CHECK-COUNT-2: "arith.addf"{{.*}} takt.start = 5
func.func @sequential(%x: f32) -> (f32, f32) {
  %r:2 = affine.for %i = 0 to 8 iter_args(%p = %x, %q = %x) -> (f32, f32) {
    %0 = arith.addf %p, %q : f32
    %1 = arith.addf %q, %p : f32
    affine.yield %0, %1 : f32, f32
  } {takt.pipeline = false}
  return %r#0, %r#1 : f32, f32
}

// CHECK-LABEL: @nested
// CHECK: "arith.addf"{{.*}} takt.start = 0
// CHECK-COUNT-2: "arith.addf"{{.*}} takt.start = 5
func.func @nested(%x: f32) {
  %0 = arith.addf %x, %x : f32
  affine.for %i = 0 to 8 {
    %1 = arith.addf %0, %x : f32
    %2 = arith.addf %x, %0 : f32
  }
  return
}

// CHECK-LABEL: @predicated
// CHECK: "arith.addf"{{.*}} takt.start = 0
// CHECK: "arith.addf"{{.*}} takt.start = 9
func.func @predicated(%x: f32, %c: i1) {
  affine.for %i = 0 to 8 {
    %0 = arith.addf %x, %x : f32
    %1 = scf.if %c -> f32 {
      scf.yield %0 : f32
    } else {
      scf.yield %x : f32
    }
    %2 = arith.addf %1, %x : f32
  }
  return
}

// A caller's value may be on either instance.
// CHECK-LABEL: @callee
// CHECK: "arith.addf"{{.*}} takt.start = 5
func.func private @callee(%x: f32) -> f32 {
  %0 = arith.addf %x, %x : f32
  return %0 : f32
}

func.func @caller(%x: f32) -> f32 {
  %0 = arith.addf %x, %x : f32
  %1 = call @callee(%0) : (f32) -> f32
  return %1 : f32
}
