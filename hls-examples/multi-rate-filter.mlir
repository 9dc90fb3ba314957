// A decimating receiver in fixed point. Its three stages run at three rates and
// share one multiplier, which they keep busy for 7 cycles in 8. The integrator
// keeps its state in memory, so it must be done with that within its period.
//
// RUN: takt-opt %s --takt-hls -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check
// CHECK-COUNT-3: takt.degeneracy = 0 {{.*}} takt.status = "optimal"

takt.target "one-multiplier" {
  takt.unit "dsp" {ops = ["arith.muli"], latency = 8, feed = 8, count = 1}
  takt.unit "alu" {ops = ["arith.addi", "arith.shrsi"], latency = 1, count = 1}
  takt.memory "bram" {ports = 2, read = 1, write = 1}
}

func.func @mix(%sample: i32, %carrier: i32) -> i32 attributes {takt.period = 16} {
  %c8 = arith.constant 8 : i32
  %product = arith.muli %sample, %carrier : i32
  %scaled = arith.shrsi %product, %c8 : i32
  return %scaled : i32
}

func.func @integrate(%sample: i32, %leak: i32, %state: memref<i32>) -> i32 attributes {takt.period = 32} {
  %c4 = arith.constant 4 : i32
  %old = memref.load %state[] : memref<i32>
  %kept = arith.muli %old, %leak : i32
  %scaled = arith.shrsi %kept, %c4 : i32
  %new = arith.addi %scaled, %sample : i32
  memref.store %new, %state[] : memref<i32>
  return %new : i32
}

func.func @level(%sample: i32, %gain: i32, %offset: i32) -> i32 attributes {takt.period = 64} {
  %product = arith.muli %sample, %gain : i32
  %sum = arith.addi %product, %offset : i32
  return %sum : i32
}
