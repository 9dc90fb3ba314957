// Atmel AT94K: the FP32 units one at a time, an AVR, and one byte-wide SRAM.
// Every figure here is assumed.
takt.target "at94k" attributes {clock_period = 40.0} {
  // The AVR writes the configuration, and runs nothing else meanwhile.
  takt.region "fabric" {load = 50000, uses = ["avr"]}
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 11, region = "fabric"}
  takt.unit "mul" {ops = ["arith.mulf"], types = [f32], latency = 8, region = "fabric"}
  takt.unit "div" {ops = ["arith.divf"], types = [f32], latency = 28, region = "fabric"}
  takt.unit "sqrt" {ops = ["math.sqrt"], types = [f32], latency = 27, region = "fabric"}

  // Integer arithmetic, comparisons and signs are static logic.
  takt.unit "wire" {ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci"], latency = 0}
  takt.unit "logic" {ops = ["arith.andi", "arith.ori", "arith.xori", "arith.select"], latency = 0, delay = 5.0}
  takt.unit "sign" {ops = ["arith.negf", "math.absf", "math.copysign"], types = [f32], latency = 0, delay = 5.0}
  takt.unit "alu" {
    ops = ["arith.addi", "arith.subi", "arith.cmpi", "arith.shli", "arith.shrsi", "arith.shrui",
           "arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui"],
    latency = 0, delay = 18.0}
  takt.unit "imul" {ops = ["arith.muli"], latency = 8}
  takt.unit "compare" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"],
    types = [f32], latency = 1}

  takt.memory "sram" {shared, ports = 1, width = 8, read = 1, write = 1}
  takt.resource "bus"
  takt.processor "avr" {latency = 2000}
}
