// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %t --takt-hls | diff %t -
// RUN: takt-sim %t --check --function=unknown_trips --arg=1=0 | FileCheck %s --check-prefix=NONE
// RUN: takt-sim %t --check --function=unknown_trips --arg=1=300 | FileCheck %s --check-prefix=MANY
// RUN: takt-opt %s --takt-hls="summary=true" 2>&1 >/dev/null | FileCheck %s --check-prefix=SUMMARY

takt.target "two" {
  takt.resource "port"
  takt.region "left" {load = 500, uses = ["port"]}
  takt.region "right" {load = 500, uses = ["port"]}
  takt.unit "add" {ops = ["arith.addf"], latency = 4, region = ["left", "right"]}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = ["left", "right"]}
  takt.unit "div" {ops = ["arith.divf"], latency = 9, region = ["left", "right"]}
  takt.unit "neg" {ops = ["arith.negf"], latency = 1, region = ["left", "right"]}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// The second load waits for the port: 3 + 2 * 500 + 1.
// CHECK-LABEL: func.func @one_port
// CHECK-SAME: takt.length = 1004 {{.*}} takt.status = "optimal"
func.func @one_port(%x: f32) -> f32 {
  %0 = arith.mulf %x, %x : f32
  %1 = arith.addf %0, %0 : f32
  %2 = arith.divf %1, %1 : f32
  %3 = arith.negf %2 : f32
  return %3 : f32
}

// CHECK-LABEL: func.func @two_copies
// CHECK-SAME: takt.loaded = {left = "mul", right = "mul"}
// CHECK: takt.ii = 1 :
func.func @two_copies(%a: memref<64xf32>) {
  affine.for %i = 0 to 64 {
    %0 = affine.load %a[%i] : memref<64xf32>
    %1 = arith.mulf %0, %0 : f32
    %2 = arith.mulf %1, %0 : f32
    affine.store %2, %a[%i] : memref<64xf32>
  }
  return
}

// Both units fit, so the nest is one pipeline: 63 + 9.
// CHECK-LABEL: func.func @fits
// CHECK-SAME: takt.cycles = 72 :
// CHECK-NOT: takt.reconfigure
// CHECK: takt.gap = 0
func.func @fits(%a: memref<8x8xf32>) {
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to 8 {
      %0 = affine.load %a[%i, %j] : memref<8x8xf32>
      %1 = arith.mulf %0, %0 : f32
      %2 = arith.addf %1, %0 : f32
      affine.store %2, %a[%i, %j] : memref<8x8xf32>
    }
  } {takt.flatten = true}
  return
}

// CHECK-LABEL: func.func @side_by_side
// CHECK-SAME: takt.cycles = 400 :
// CHECK: takt.beside
func.func @side_by_side(%x: f32) -> (f32, f32) {
  %0 = affine.for %i = 0 to 100 iter_args(%y = %x) -> f32 {
    %next = arith.addf %y, %x : f32
    affine.yield %next : f32
  }
  %1 = affine.for %i = 0 to 100 iter_args(%y = %x) -> f32 {
    %next = arith.mulf %y, %x : f32
    affine.yield %next : f32
  } {takt.overlap = true}
  return %0, %1 : f32, f32
}

// The loop ends no sooner than the load, however short it is.
// CHECK-LABEL: func.func @unknown_trips
// CHECK: takt.reconfigure "div" {takt.prefetch, takt.region = "[[IDLE:[a-z]+]]", takt.start = 3
// CHECK: takt.awaits = ["[[IDLE]]"]
// NONE: @unknown_trips: 512 cycles
// MANY: @unknown_trips: 1212 cycles
// SUMMARY-LABEL: @unknown_trips: ~512 cycles
// SUMMARY: loading {{left|right}} 1 500
// SUMMARY: hides a load of
func.func @unknown_trips(%x: f32, %n: index) -> f32 {
  %0 = arith.mulf %x, %x : f32
  %1 = affine.for %i = 0 to %n iter_args(%y = %0) -> f32 {
    %next = arith.addf %y, %x : f32
    affine.yield %next : f32
  }
  %2 = arith.divf %1, %x : f32
  return %2 : f32
}

func.func private @sum(%x: f32) -> f32 {
  %0 = affine.for %i = 0 to 70 iter_args(%y = %x) -> f32 {
    %next = arith.addf %y, %x : f32
    affine.yield %next : f32
  }
  return %0 : f32
}

// Neither call alone hides the load: 3 + 2 * 280 + 9.
// CHECK-LABEL: func.func @across_calls
// CHECK-SAME: takt.cycles = 572 :
func.func @across_calls(%x: f32) -> f32 {
  %0 = arith.mulf %x, %x : f32
  %1 = func.call @sum(%0) : (f32) -> f32
  %2 = func.call @sum(%1) : (f32) -> f32
  %3 = arith.divf %2, %x : f32
  return %3 : f32
}

// CHECK-LABEL: func.func @across_a_branch
// CHECK: takt.reconfigure "div" {takt.prefetch
// CHECK-NEXT: scf.if
func.func @across_a_branch(%x: f32, %c: i1) -> f32 {
  %0 = arith.mulf %x, %x : f32
  %1 = scf.if %c -> f32 {
    %sum = func.call @sum(%0) : (f32) -> f32
    scf.yield %sum : f32
  } else {
    %twice = arith.addf %0, %0 : f32
    scf.yield %twice : f32
  }
  %2 = arith.divf %1, %x : f32
  return %2 : f32
}

// Each loop hides the load for the next, across the back edge too:
// 10 * (600 + 800 + 900 + 600).
// CHECK-LABEL: func.func @round_robin
// CHECK-SAME: takt.cycles = 29000 :
func.func @round_robin(%x: f32) -> f32 {
  %0 = affine.for %round = 0 to 10 iter_args(%z = %x) -> f32 {
    %1 = affine.for %i = 0 to 200 iter_args(%y = %z) -> f32 {
      %next = arith.mulf %y, %x : f32
      affine.yield %next : f32
    }
    %2 = affine.for %i = 0 to 200 iter_args(%y = %1) -> f32 {
      %next = arith.addf %y, %x : f32
      affine.yield %next : f32
    }
    %3 = affine.for %i = 0 to 100 iter_args(%y = %2) -> f32 {
      %next = arith.divf %y, %x : f32
      affine.yield %next : f32
    }
    %4 = affine.for %i = 0 to 600 iter_args(%y = %3) -> f32 {
      %next = arith.negf %y : f32
      affine.yield %next : f32
    }
    affine.yield %4 : f32
  }
  return %0 : f32
}
