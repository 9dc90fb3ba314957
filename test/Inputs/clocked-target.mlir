// A target that times whole paths, with delays so long that each rule counts.
takt.target "clocked" attributes {clock_period = 10.0, control_cycles = 1, mux_delay = 1.0} {
  takt.unit "fadd" {ops = ["arith.addf", "arith.subf"], latency = 3, delay = 6.0, output_delay = 2.5, count = 1}
  takt.unit "fmul" {ops = ["arith.mulf"], latency = 2, delay = 4.0, output_delay = 1.0, count = 2}
  takt.unit "alu" {ops = ["arith.addi", "arith.subi", "arith.cmpi"], latency = 0, delay = 1.0, delay_per_bit = 0.06}
  takt.unit "shift" {ops = ["arith.shli", "arith.shrsi", "arith.shrui"], latency = 0, delay = 6.0}
  takt.unit "logic" {
    ops = ["arith.andi", "arith.ori", "arith.select", "arith.trunci", "arith.extui", "arith.extsi"],
    latency = 0, delay = 1.5}
  takt.unit "least" {ops = ["arith.minsi", "arith.xori"], latency = 0, delay = 1.0, count = 1}
  takt.unit "most" {ops = ["arith.maxsi", "arith.maximumf", "arith.cmpf"], latency = 0, delay = 1.0, count = 2}
  takt.unit "imul" {ops = ["arith.muli"], latency = 2, delay = 5.0, output_delay = 3.0, count = 1}
  takt.unit "idiv" {
    ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.floordivsi", "arith.ceildivsi"],
    latency = 12, feed = 8, delay = 3.0, count = 1}
  takt.unit "rest" {ops = ["arith.*", "math.*"], latency = 2, delay = 9.5, output_delay = 0.5, count = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1, input_delay = 2.0, output_delay = 4.5}
  takt.resource "bus"
  takt.processor "cpu" {latency = 5}
  takt.routine "probe" {latency = 4}
}
