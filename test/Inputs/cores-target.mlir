// Cores of every kind, beside units that block, chain, transfer and reload.
takt.target "cores" attributes {clock_period = 4.0} {
  takt.region "region" {load = 7}
  takt.unit "mul" {ops = ["arith.mulf"], calls = ["scale"], latency = 5, region = "region"}
  takt.unit "div" {ops = ["arith.divf"], latency = 6, feed = 4, region = "region"}
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], latency = 3, count = 2, transfer = 2}
  takt.unit "alu" {ops = ["arith.addi", "arith.subi", "arith.cmpi"], latency = 0, delay = 1.5, count = 3, transfer = 1}
  takt.unit "logic" {ops = ["arith.andi", "arith.select"], latency = 0, delay = 1.0}
  takt.unit "slow" {ops = ["arith.cmpf", "arith.remui"], latency = 4, feed = 3}
  takt.unit "blend" {calls = ["blend"], latency = 7, feed = 2, count = 2, transfer = 1}
  takt.unit "queue" {calls = ["pop", "push"], latency = 3, count = 2}
  takt.unit "log" {calls = ["log"], latency = 0, delay = 1.0}
  takt.unit "port" {calls = ["take", "give", "tell"], latency = 2}
  takt.memory "ram" {ports = 2, read = 2, write = 3}
  takt.resource "bus" {count = 2}
  takt.processor "cpu" {latency = 5}
  takt.routine "probe" {latency = 4, uses = ["bus"]}
}
