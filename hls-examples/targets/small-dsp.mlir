// A small device for fixed-point work, used by ../custom-target.mlir.
takt.target "small-dsp" attributes {clock_period = 8.0} {
  // Two of these fit into one cycle, and a third does not.
  takt.unit "alu" {
    ops = ["arith.addi", "arith.subi", "arith.shrsi", "arith.minsi", "arith.maxsi"],
    types = [i32], latency = 0, delay = 3.5}
  // A multiplier that is only half pipelined.
  takt.unit "dsp" {ops = ["arith.muli"], types = [i32], latency = 4, feed = 2, count = 1}
  takt.memory "ram" {ports = 1, read = 2, write = 1}
}
