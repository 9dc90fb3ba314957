// RUN: takt-opt %s --takt-hls --split-input-file --verify-diagnostics | FileCheck %s

takt.target "t" {
  takt.region "slot" {load = 1000}
  takt.unit "add" {ops = ["arith.addf"], latency = 4, region = "slot"}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "slot"}
  takt.processor "cpu" {latency = 50}
}

// CHECK-LABEL: func.func @no_load
// CHECK-SAME: takt.length = 108 :
// CHECK: on "add"
// CHECK-NEXT: on "cpu"
// CHECK-NEXT: on "cpu"
// CHECK-NEXT: on "add"
func.func @no_load(%x: f32) -> f32 {
  %0 = arith.addf %x, %x : f32
  %1 = arith.mulf %0, %x {takt.software} : f32
  %2 = arith.addf %1, %x {takt.software = true} : f32
  %3 = arith.addf %2, %x {takt.software = false} : f32
  return %3 : f32
}

// -----

takt.target "t" {
  takt.unit "add" {ops = ["arith.addf"], latency = 4}
}

func.func @no_processor(%x: f32) -> f32 {
  // expected-error @below {{'takt.software': target 't' has no processor}}
  %0 = arith.addf %x, %x {takt.software} : f32
  return %0 : f32
}

// -----

takt.target "t" {
  takt.memory "ram" {ports = 1, read = 1, write = 1}
  takt.processor "cpu" {latency = 50}
}

func.func @access(%a: memref<1xf32>) -> f32 {
  // expected-error @below {{the processor cannot run this 'affine.load'}}
  %0 = affine.load %a[0] {takt.software} : memref<1xf32>
  return %0 : f32
}
