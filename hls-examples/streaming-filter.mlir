// Reads samples from one FIFO, smooths them, sends them through a pipelined
// core and writes them to another FIFO. The two FIFOs are separate units, so a
// read does not wait for the write before it: 255 + 1 + 4 + 12 + 1 cycles.
//
// RUN: takt-opt %s --takt-hls | takt-sim --check | FileCheck %s
// CHECK: @filter: 273 cycles
// CHECK: check passed

takt.target "streaming" {
  takt.unit "input" {calls = ["pop"], latency = 1, count = 1}
  takt.unit "output" {calls = ["push"], latency = 1, count = 1}
  takt.unit "cordic" {calls = ["arctangent"], latency = 12, count = 1}
  takt.unit "add" {ops = ["arith.addf"], latency = 4, count = 1}
}

func.func private @pop() -> f32
func.func private @push(f32)
func.func private @arctangent(f32) -> f32

func.func @filter(%first: f32) -> f32 {
  %last = affine.for %i = 0 to 256 iter_args(%before = %first) -> f32 {
    %sample = func.call @pop() : () -> f32
    %smooth = arith.addf %sample, %before : f32
    %angle = func.call @arctangent(%smooth) : (f32) -> f32
    func.call @push(%angle) : (f32) -> ()
    affine.yield %sample : f32
  }
  return %last : f32
}
