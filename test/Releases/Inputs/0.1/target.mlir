// Every feature of a target at once.
takt.target "stored" attributes {clock_period = 4.0} {
  takt.region "region" {load = 7, uses = ["cpu", "bus"]}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, feed = 2, region = "region", load = 4}
  takt.unit "div" {ops = ["arith.divf"], latency = 6, region = "region"}
  takt.unit "max" {ops = ["arith.maximumf"], latency = 0, delay = 2.5, region = "region"}
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], latency = 3, feed = 2, count = 2, transfer = 2, delay = 1.0}
  takt.unit "alu" {ops = ["arith.addi", "arith.subi", "arith.cmpi"], latency = 0, delay = 1.5, count = 3, transfer = 1}
  takt.unit "logic" {ops = ["arith.andi", "arith.select", "arith.trunci", "arith.extui"], latency = 0, delay = 1.0}
  takt.unit "slow" {ops = ["arith.muli", "arith.cmpf"], latency = 4, feed = 3, uses = ["bus"]}
  takt.memory "ram" {ports = 2, read = 2, write = 3, width = 16}
  takt.resource "bus" {count = 2}
  takt.processor "cpu" {latency = 5}
  takt.routine "probe" {latency = 4, uses = ["bus"]}
}
