// Schedules that the scheduler never writes, but an edit by hand may.
//
// RUN: %exits 1 takt-rtl %s -o %t --skip-verifier | FileCheck %s

takt.target "board" {
  takt.region "fabric" {load = 2}
  takt.unit "alu" {ops = ["arith.addi"], latency = 1}
  takt.unit "mul" {ops = ["arith.muli"], latency = 1, region = "fabric"}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

func.func private @outside()

// CHECK: mlir:[[@LINE+1]]:{{.*}} 'unscheduled', which is not scheduled
func.func private @unscheduled() {
  return
}
func.func @calls_unscheduled() attributes {takt.length = 0} {
  call @unscheduled() {takt.start = 0} : () -> ()
  return
}

func.func private @again() attributes {takt.length = 0} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} a recursive call
  call @again() {takt.start = 0} : () -> ()
  return
}
func.func @recurses() attributes {takt.length = 0} {
  call @again() {takt.start = 0} : () -> ()
  return
}

func.func @no_start(%a: memref<4xi32>) attributes {takt.length = 1} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} an operation without a 'takt.start'
  %x = affine.load %a[0] : memref<4xi32>
  return
}

func.func @third_port(%a: memref<4xi32>) attributes {takt.length = 1} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} a port that the memory does not have
  %x = affine.load %a[0] {takt.instance = 2, takt.start = 0} : memref<4xi32>
  return
}

func.func @overlap(%a: memref<4xi32>) attributes {takt.length = 1} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} an operation that overlaps a loop, a branch or a call
  %x = affine.load %a[0] {takt.start = 0} : memref<4xi32>
  call @outside() {takt.start = 0} : () -> ()
  return
}

func.func @pause_in_pipeline() attributes {takt.length = 0} {
  affine.for %i = 0 to 4 {
    // CHECK: mlir:[[@LINE+1]]:{{.*}} a loop or a call within a pipeline
    func.call @outside() {takt.start = 0} : () -> ()
  } {takt.ii = 1, takt.length = 1, takt.start = 0}
  return
}

func.func @load_in_while(%goes_on: i1) attributes {takt.length = 0} {
  scf.while : () -> () {
    // CHECK: mlir:[[@LINE+1]]:{{.*}} a load in a pipelined 'while' loop
    takt.reconfigure "mul" {takt.start = 0}
    scf.condition(%goes_on)
  } do {
    scf.yield
  } attributes {takt.ii = 2, takt.length = 2, takt.start = 0}
  return
}

func.func @imperfect(%a: memref<4xi32>) attributes {takt.length = 0} {
  // CHECK: mlir:[[@LINE+1]]:{{.*}} a flattened loop that is not perfectly nested around a pipeline
  affine.for %i = 0 to 4 {
    %x = affine.load %a[%i] {takt.start = 0} : memref<4xi32>
    affine.for %j = 0 to 4 {
    } {takt.ii = 1, takt.length = 0, takt.start = 1}
  } {takt.gap = 0, takt.pitch = 1, takt.length = 1, takt.start = 0}
  return
}
