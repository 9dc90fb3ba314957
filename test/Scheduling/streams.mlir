// RUN: takt-opt %s --takt-hls="dump-problems=%t.dump" -o %t && FileCheck %s < %t
// RUN: takt-opt %t --takt-hls="solver=periodic" | diff %t -
// RUN: takt-sched %t.dump/all.streams.problem.json --check=%t.dump/all.streams.result.json
// RUN: takt-sim %t --check --vcd=%t.vcd | FileCheck %s --check-prefix=SIM
// SIM: @fast: {{[0-9]+}} activations
// SIM: @slow: {{[0-9]+}} activations
// SIM: check passed

// A collision in a later period is found too.
// RUN: sed '/"other"/s/start = [0-9]*/start = 8/; /"first"/s/start = [0-9]*/start = 0/' %t \
// RUN:   | sed '/@slow/s/length = [0-9]*/length = 11/' > %t.clash
// RUN: %exits 1 takt-opt %t.clash --takt-verify | FileCheck %s --check-prefix=CLASH
// RUN: %exits 1 takt-sim %t.clash | FileCheck %s --check-prefix=TWICE
// RUN: sed 's/degeneracy = 2/degeneracy = 0/' %t | %exits 1 takt-opt --takt-verify | FileCheck %s --check-prefix=VALUE
// CLASH: overlaps
// TWICE: cycle 8: instance 0 of 'mul' is used twice
// VALUE: 'takt.degeneracy' must be 2

module attributes {takt.alpha = 0.5, takt.objective = "degeneracy-max"} {
  takt.target "t" {
    takt.unit "mul" {ops = ["arith.mulf"], latency = 3, feed = 2, count = 1}
    takt.unit "add" {ops = ["arith.addf"], latency = 2}
  }

  // Five cycles are more than two halves of the period.
  // CHECK: takt.bound = 5 : i64, takt.degeneracy = 2 {{.*}} takt.status = "optimal"
  func.func @fast(%x: f32) -> f32 attributes {takt.period = 4} {
    %0 = arith.mulf %x, %x {takt.id = "first"} : f32
    %1 = arith.addf %0, %x : f32
    return %1 : f32
  }

  // CHECK: takt.bound = 3 : i64, takt.degeneracy = 0 {{.*}} takt.status = "optimal"
  func.func @slow(%x: f32) -> f32 attributes {takt.period = 16} {
    %0 = arith.mulf %x, %x {takt.id = "other"} : f32
    return %0 : f32
  }
}
