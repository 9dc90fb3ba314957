// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check

takt.target "pairs" {
  takt.region "slot" {load = 100}
  takt.unit "add" {ops = ["arith.addf"], latency = 4, region = "slot", load_from = {mul = 10, div = 300}}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "slot", load_from = {div = 20}}
  takt.unit "div" {ops = ["arith.divf"], latency = 9, region = "slot"}
}

// The one order with two short loads: 9 + 20 + 3 + 10 + 4.
// CHECK-LABEL: func.func @best_order
// CHECK-SAME: takt.length = 46 : i64, takt.loaded = "div", takt.status = "optimal"
// CHECK-DAG: takt.reconfigure "mul" {takt.replaces = "div", takt.start = 9
// CHECK-DAG: takt.reconfigure "add" {takt.replaces = "mul", takt.start = 32
func.func @best_order(%x: f32) -> (f32, f32, f32) {
  %0 = arith.addf %x, %x : f32
  %1 = arith.mulf %x, %x : f32
  %2 = arith.divf %x, %x : f32
  return %0, %1, %2 : f32, f32, f32
}

// 3 + 10 + 4 + 100.
// CHECK-LABEL: func.func @both_ways
// CHECK: takt.ii = 117 :
func.func @both_ways(%x: f32) -> f32 {
  %0 = affine.for %i = 0 to 5 iter_args(%y = %x) -> f32 {
    %product = arith.mulf %y, %x : f32
    %sum = arith.addf %product, %x : f32
    affine.yield %sum : f32
  } {takt.pipeline = true}
  return %0 : f32
}

// Over an unknown unit the last load would take 300, so both sides end alike.
// CHECK-LABEL: func.func @ends_alike
// CHECK-COUNT-2: takt.reconfigure "mul" {takt.replaces = "div"
// CHECK: takt.reconfigure "add" {takt.replaces = "mul"
func.func @ends_alike(%x: f32, %c: i1) -> f32 {
  %0 = scf.if %c -> f32 {
    %product = arith.mulf %x, %x : f32
    scf.yield %product : f32
  } else {
    %quotient = arith.divf %x, %x : f32
    scf.yield %quotient : f32
  }
  %1 = arith.addf %0, %x : f32
  return %1 : f32
}
