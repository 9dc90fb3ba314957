// Several units of each kind, and hardly any room for buffers.
takt.target "cramped" attributes {clock_period = 5.0} {
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], latency = 6, count = 3}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 4, count = 2}
  takt.unit "div" {ops = ["arith.divf", "arith.divsi", "arith.divui", "arith.remsi"], latency = 12, feed = 4, count = 1}
  takt.unit "logic" {ops = ["arith.*"], latency = 0, delay = 1.5}
  takt.memory "ram" {ports = 4, read = 2, write = 1, spare = 64}
  takt.resource "bus"
  takt.processor "cpu" {latency = 9}
}
