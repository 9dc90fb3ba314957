// RUN: split-file %s %t
// RUN: takt-opt %t/sums.mlir --takt-hls="target=xc7z020 summary=true" -o %t/out 2>&1 | FileCheck %s
// RUN: takt-sim %t/out --check
// RUN: takt-opt %t/sums.mlir --takt-hls="target=xc7z020 summary=true clock-period=7.7" -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=OVERRIDE
// RUN: takt-opt %t/errors.mlir --takt-hls --split-input-file --verify-diagnostics

// Three sums of 2.55 ns would fit the period, but not the 7.3 ns for logic.
// CHECK: @sums: 2 cycles, 20 ns at a clock period of 10 ns
// OVERRIDE: @sums: 1 cycle, 7.7 ns at a clock period of 7.7 ns

//--- sums.mlir
func.func @sums(%a: i32, %b: i32) -> i32 {
  %0 = arith.addi %a, %b : i32
  %1 = arith.addi %0, %b : i32
  %2 = arith.addi %1, %b : i32
  return %2 : i32
}

//--- errors.mlir
takt.target "t" attributes {clock_period = 10.0, clock_uncertainty = 3.0} {
  takt.unit "alu" {ops = ["arith.addi"], latency = 0, delay = 8.0}
}
func.func @slow(%a: i32) -> i32 {
  // expected-error @+1 {{period of 10 ns with an uncertainty of 3 ns; the least period that would do is 11 ns}}
  %0 = arith.addi %a, %a : i32
  return %0 : i32
}

// -----

// expected-error @+1 {{'clock_uncertainty' must be nanoseconds, less than a 'clock_period'}}
takt.target "t" attributes {clock_period = 10.0, clock_uncertainty = 10.0} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'clock_uncertainty' must be nanoseconds, less than a 'clock_period'}}
takt.target "t" attributes {clock_uncertainty = 1.0} {
  takt.resource "bus"
}
