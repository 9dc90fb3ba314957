// Float units are logic, and related operations of a unit share a datapath.

// RUN: rm -rf %t && takt-opt %s --takt-hls -o %t.mlir
// RUN: takt-rtl %t.mlir -o %t --cosim --arg 0=2.5 --arg 1=-7.25 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=warning --implicit-check-not=error
// CHECK: agree
// RUN: test ! -e %t/takt_float_model.cpp && not grep DPI %t/related_*.sv

// One comparison of magnitudes orders the operands of both the sum and the
// difference, and one serves all comparisons and extremes.
// RUN: grep -E '\[30:0\] < ' %t/related_add.sv | count 1
// RUN: grep -E '\[30:0\] < ' %t/related_compare.sv | count 1
takt.target "board" {
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], latency = 3, count = 1}
  takt.unit "compare" {ops = ["arith.cmpf", "arith.maximumf", "arith.minnumf"], latency = 1, count = 1}
  takt.unit "round" {ops = ["math.floor", "math.round", "math.roundeven"], latency = 2, count = 1}
  takt.unit "divide" {ops = ["arith.divf"], latency = 20, feed = 13, count = 1}
  takt.unit "root" {ops = ["math.sqrt", "math.rsqrt"], latency = 40, feed = 9, count = 1}
  takt.memory "ram" {ports = 1, read = 1, write = 1}
}

func.func @related(%x: f32, %y: f32) -> (f32, f32, i1, i1, f32, f32, f32, f32, f32, f32, f32, f32, f32) {
  %sum = arith.addf %x, %y : f32
  %difference = arith.subf %x, %y : f32
  %less = arith.cmpf olt, %x, %y : f32
  %notLess = arith.cmpf uge, %x, %y : f32
  %most = arith.maximumf %x, %y : f32
  %least = arith.minnumf %x, %y : f32
  %floor = math.floor %y : f32
  %away = math.round %x : f32
  %even = math.roundeven %x : f32
  // With a feed above 1, these come from a few steps that repeat.
  %quotient = arith.divf %x, %y : f32
  %inverse = arith.divf %y, %x : f32
  %root = math.sqrt %x : f32
  %reciprocal = math.rsqrt %x : f32
  return %sum, %difference, %less, %notLess, %most, %least, %floor, %away, %even,
         %quotient, %inverse, %root, %reciprocal
    : f32, f32, i1, i1, f32, f32, f32, f32, f32, f32, f32, f32, f32
}
