// Atmel AT94K: the FP32 units one at a time, an AVR, and one byte-wide SRAM.
// Every figure here is assumed.
// Areas are in cells of the fabric, each with one flip-flop. The SRAM takes none.
takt.target "at94k" attributes {clock_period = 40.0, lut_inputs = 4, register_area = 1} {
  // The AVR writes the configuration, and runs nothing else meanwhile.
  takt.region "fabric" {load = 50000, uses = ["avr"], area = 1400}
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 11, region = "fabric", area = 800}
  takt.unit "mul" {ops = ["arith.mulf"], types = [f32], latency = 8, region = "fabric", area = 1100}
  takt.unit "div" {ops = ["arith.divf"], types = [f32], latency = 28, region = "fabric", area = 1300}
  takt.unit "sqrt" {ops = ["math.sqrt"], types = [f32], latency = 27, region = "fabric", area = 900}

  // Integer arithmetic, comparisons and signs are static logic.
  takt.unit "wire" {ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci"], latency = 0, area = 0}
  takt.unit "logic" {ops = ["arith.andi", "arith.ori", "arith.xori", "arith.select"], latency = 0, delay = 5.0, area = 32}
  takt.unit "sign" {ops = ["arith.negf", "math.absf", "math.copysign"], types = [f32], latency = 0, delay = 5.0, area = 1}
  takt.unit "alu" {
    ops = ["arith.addi", "arith.subi", "arith.cmpi", "arith.shli", "arith.shrsi", "arith.shrui",
           "arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui"],
    latency = 0, delay = 18.0, area = 32}
  takt.unit "imul" {ops = ["arith.muli"], latency = 8, area = 300}
  takt.unit "compare" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"],
    types = [f32], latency = 1, area = 80}

  takt.memory "sram" {shared, ports = 1, width = 8, read = 1, write = 1, area = 0}
  takt.resource "bus"
  takt.processor "avr" {latency = 2000}
}
