// The simulator does not rely on the verifier: it stops at a schedule that no hardware could follow.
//
// RUN: %exits 1 takt-sim %s | FileCheck %s

takt.target "t" {
  takt.region "a" {load = 10}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "a"}
  takt.unit "alu" {ops = ["arith.divsi", "arith.trunci"], latency = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

func.func @undrained(%a: memref<4xi32>) attributes {takt.length = 1} {
  %x = affine.load %a[0] {takt.instance = 0, takt.start = 0} : memref<4xi32>
  // CHECK: mlir:[[@LINE+1]]:{{.*}} this starts before an earlier operation has completed
  affine.for %i = 0 to 4 {
  } {takt.length = 0, takt.start = 0}
  return
}

func.func @overtakes(%a: memref<4xi32>) attributes {takt.length = 1} {
  affine.for %i = 0 to 4 {
  } {takt.length = 0, takt.start = 1}
  // CHECK: mlir:[[@LINE+1]]:{{.*}} this starts before the loop, branch or call that it follows
  %x = affine.load %a[0] {takt.instance = 0, takt.start = 0} : memref<4xi32>
  return
}

func.func @loop_in_pipeline() attributes {takt.length = 0} {
  affine.for %i = 0 to 4 {
    // CHECK: mlir:[[@LINE+1]]:{{.*}} this cannot be in a pipeline
    affine.for %j = 0 to 4 {
    } {takt.length = 0, takt.start = 0}
  } {takt.ii = 1, takt.length = 0, takt.start = 0}
  return
}

func.func @overlaps_wait() attributes {takt.length = 0} {
  takt.reconfigure "mul" {takt.prefetch, takt.start = 0}
  affine.for %i = 0 to 4 {
  } {takt.awaits = ["a"], takt.ii = 1, takt.length = 0, takt.start = 0}
  // CHECK: mlir:[[@LINE+1]]:{{.*}} this overlaps a loop that awaits a region
  affine.for %i = 0 to 4 {
  } {takt.beside, takt.ii = 1, takt.length = 0, takt.start = 0}
  return
}

func.func @slow_row() attributes {takt.length = 0} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} the body of a flattened loop must take no time
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 4 {
    } {takt.ii = 1, takt.length = 0, takt.start = 1}
  } {takt.gap = 0, takt.length = 1, takt.pitch = 1, takt.start = 0}
  return
}

func.func @no_pipeline() attributes {takt.length = 0} {
  affine.for %i = 0 to 4 {
    // CHECK: mlir:[[@LINE+1]]:{{.*}} a flattened nest must end in a pipelined loop that does not reload the region
    affine.for %j = 0 to 4 {
    } {takt.length = 0, takt.start = 0}
  } {takt.gap = 0, takt.length = 0, takt.pitch = 1, takt.start = 0}
  return
}

func.func @endless_pipeline() attributes {takt.length = 0} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} the run takes more than 2^61 cycles
  affine.for %i = 0 to 4000 {
  } {takt.ii = 1000000000000000, takt.length = 0, takt.start = 0}
  return
}

func.func @endless_loop(%a: memref<4xi32>) attributes {takt.length = 0} {
  affine.for %i = 0 to 4000 {
    // CHECK: mlir:[[@LINE+1]]:{{.*}} the run takes more than 2^61 cycles
    %x = affine.load %a[0] {takt.instance = 0, takt.start = 999999999999999} : memref<4xi32>
  } {takt.length = 1000000000000000, takt.start = 0}
  return
}

func.func @loop_in_stream() attributes {takt.length = 0, takt.period = 10} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} this cannot be in a stream
  affine.for %i = 0 to 4 {
  } {takt.length = 0, takt.start = 0}
  return
}
