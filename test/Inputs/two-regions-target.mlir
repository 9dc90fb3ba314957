// Two like regions behind one port. A load is about as long as a short loop.
takt.target "two-regions" {
  takt.resource "port"
  takt.region "left" {load = 40, uses = ["port"]}
  takt.region "right" {load = 40, uses = ["port"]}
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], latency = 4, region = ["left", "right"]}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = ["left", "right"]}
  takt.unit "div" {ops = ["arith.divf"], latency = 9, feed = 3, region = ["right", "left"]}
  takt.unit "max" {ops = ["arith.maximumf"], latency = 1, region = ["left", "right"]}
  takt.unit "logic" {ops = ["arith.*"], latency = 0}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
  takt.resource "bus"
}
