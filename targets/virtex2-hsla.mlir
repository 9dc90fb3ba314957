// Virtex-II with the logarithmic HSLA units: one adder, and any number of the rest.
// Areas are in slices of two flip-flops, and all assumed.
takt.target "virtex2-hsla" attributes {clock_period = 20.0, lut_inputs = 4, register_area = 0.5} {
  // 9 and 2 are as in the TORSCHE toolbox's filters. The square root is assumed.
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], types = [f32], latency = 9, count = 1, area = 1300}
  takt.unit "mul" {ops = ["arith.mulf"], types = [f32], latency = 2, area = 80}
  takt.unit "div" {ops = ["arith.divf"], types = [f32], latency = 2, area = 80}
  takt.unit "sqrt" {ops = ["math.sqrt"], types = [f32], latency = 2, area = 30}

  // Assumed: integer arithmetic, comparisons and signs are static logic.
  takt.unit "wire" {ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci"], latency = 0, area = 0}
  takt.unit "logic" {ops = ["arith.andi", "arith.ori", "arith.xori", "arith.select"], latency = 0, delay = 1.5, area = 16}
  takt.unit "sign" {ops = ["arith.negf", "math.absf", "math.copysign"], types = [f32], latency = 0, delay = 1.5, area = 1}
  takt.unit "alu" {
    ops = ["arith.addi", "arith.subi", "arith.cmpi", "arith.shli", "arith.shrsi", "arith.shrui",
           "arith.minsi", "arith.minui", "arith.maxsi", "arith.maxui"],
    latency = 0, delay = 4.5, area = 16}
  takt.unit "imul" {ops = ["arith.muli"], latency = 2, area = 100}
  takt.unit "compare" {
    ops = ["arith.cmpf", "arith.minimumf", "arith.maximumf", "arith.minnumf", "arith.maxnumf"],
    types = [f32], latency = 1, area = 40}

  takt.memory "bram" {ports = 2, read = 1, write = 1, spare = 65536, area = 50}
  takt.resource "bus"
  // Assumed: a software routine on the soft processor.
  takt.processor "microblaze" {latency = 400}
}
