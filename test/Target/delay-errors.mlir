// RUN: takt-opt %s --split-input-file --takt-lower-to-units --verify-diagnostics

// expected-error @+1 {{'control_cycles' must be a whole number from 0 to 10^9, but is 1.5}}
takt.target "t" attributes {control_cycles = 1.5} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'mux_delay' must be nanoseconds, from 0 to 10^9, but is "fast"}}
takt.target "t" attributes {mux_delay = "fast"} {
  takt.resource "bus"
}

// -----

takt.target "t" {
  // expected-error @+1 {{'delay_per_bit' must be nanoseconds}}
  takt.unit "alu" {ops = ["arith.addi"], latency = 0, delay_per_bit = -1.0}
}

// -----

takt.target "t" {
  // expected-error @+1 {{unknown attribute 'input_delay'}}
  takt.unit "alu" {ops = ["arith.addi"], latency = 0, input_delay = 1.0}
}

// -----

takt.target "t" attributes {clock_period = 4.0} {
  takt.memory "ram" {ports = 1, read = 1, write = 1, output_delay = 4.5}
}
func.func @f(%a: memref<i8>) -> i8 {
  // expected-error @+1 {{'memref.load' on memory 'ram' is too slow for a clock period of 4 ns; the least period that would do is 4.5 ns}}
  %0 = memref.load %a[] : memref<i8>
  return %0 : i8
}

// -----

takt.target "t" attributes {mux_delay = 1.0} {
  takt.resource "bus"
}
func.func @f(%n: index) -> index {
  // expected-error @+1 {{cannot schedule 'arith.floordivsi': target 't' has no unit for it}}
  %0 = affine.apply affine_map<()[s0] -> (s0 mod 3)>()[%n]
  return %0 : index
}
