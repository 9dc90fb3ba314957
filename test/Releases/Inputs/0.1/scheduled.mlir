module {
  takt.target "stored" attributes {clock_period = 4.000000e+00 : f64} {
    takt.region "region" {load = 7 : i64, uses = ["cpu", "bus"]}
    takt.unit "mul" {feed = 2 : i64, latency = 3 : i64, load = 4 : i64, ops = ["arith.mulf"], region = "region"}
    takt.unit "div" {latency = 6 : i64, ops = ["arith.divf"], region = "region"}
    takt.unit "max" {delay = 2.500000e+00 : f64, latency = 0 : i64, ops = ["arith.maximumf"], region = "region"}
    takt.unit "add" {count = 2 : i64, delay = 1.000000e+00 : f64, feed = 2 : i64, latency = 3 : i64, ops = ["arith.addf", "arith.subf"], transfer = 2 : i64}
    takt.unit "alu" {count = 3 : i64, delay = 1.500000e+00 : f64, latency = 0 : i64, ops = ["arith.addi", "arith.subi", "arith.cmpi"], transfer = 1 : i64}
    takt.unit "logic" {delay = 1.000000e+00 : f64, latency = 0 : i64, ops = ["arith.andi", "arith.select", "arith.trunci", "arith.extui"]}
    takt.unit "slow" {feed = 3 : i64, latency = 4 : i64, ops = ["arith.muli", "arith.cmpf"], uses = ["bus"]}
    takt.memory "ram" {ports = 2 : i64, read = 2 : i64, width = 16 : i64, write = 3 : i64}
    takt.resource "bus" {count = 2 : i64}
    takt.processor "cpu" {latency = 5 : i64}
    takt.routine "probe" {latency = 4 : i64, uses = ["bus"]}
  }
  func.func private @probe(f32)
  func.func @kernel(%arg0: memref<8xf32> {takt.bank = "b"}, %arg1: f32) -> f32 attributes {takt.bound = 21 : i64, takt.cycles = 48 : i64, takt.late_work = 2 : i64, takt.length = 21 : i64, takt.loaded = "mul", takt.status = "optimal"} {
    %0 = affine.for %arg2 = 0 to 8 iter_args(%arg3 = %arg1) -> (f32) {
      %3 = affine.load %arg0[%arg2] {takt.holds = {bus = 0 : i64}, takt.instance = 0 : i64, takt.start = 0 : i64, takt.uses = ["bus"]} : memref<8xf32>
      %4 = takt.issue "arith.addf"(%arg3, %3) on "add" {takt.instance = 0 : i64, takt.start = 3 : i64} : (f32, f32) -> f32
      affine.yield %4 : f32
    } {takt.bound = 6 : i64, takt.cycles = 27 : i64, takt.ii = 3 : i64, takt.ii_bound = 3 : i64, takt.length = 6 : i64, takt.max_ii = 4 : i64, takt.pipeline = true, takt.start = 0 : i64, takt.status = "optimal"}
    %1 = takt.issue "arith.mulf"(%0, %arg1) on "mul" {takt.id = "a", takt.instance = 0 : i64, takt.release = 1 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
    takt.reconfigure "div" {takt.holds = {bus = 0 : i64}, takt.start = 4 : i64}
    %2 = takt.issue "arith.divf"(%1, %arg1) on "div" {takt.deadline = 90 : i64, takt.due = 5 : i64, takt.id = "b", takt.instance = 0 : i64, takt.start = 11 : i64, takt.weight = 2 : i64} : (f32, f32) -> f32
    takt.lag from "a" to "b" min 3 max 40
    call @probe(%2) {takt.holds = {bus = 0 : i64}, takt.instance = 0 : i64, takt.start = 17 : i64} : (f32) -> ()
    return %2 : f32
  }
  func.func @stream(%arg0: f32) -> f32 attributes {takt.bound = 3 : i64, takt.degeneracy = 0 : i64, takt.length = 3 : i64, takt.period = 8 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.addf"(%arg0, %arg0) on "add" {takt.instance = 0 : i64, takt.start = 0 : i64} : (f32, f32) -> f32
    return %0 : f32
  }
}

