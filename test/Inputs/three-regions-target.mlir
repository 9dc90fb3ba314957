// Three unlike regions, whose loads compete with operations and differ by pair.
takt.target "three-regions" attributes {clock_period = 4.0} {
  takt.resource "port"
  takt.region "a" {load = 30, uses = ["port"]}
  takt.region "b" {load = 12, uses = ["port", "bus"]}
  takt.region "c" {load = 21, uses = ["cpu"]}
  takt.unit "add" {ops = ["arith.addf"], latency = 3, region = ["a", "b", "c"], load_from = {mul = 2, sub = 50}}
  takt.unit "sub" {ops = ["arith.subf"], latency = 3, feed = 2, region = ["b", "a"], load_from = {add = 1}}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 2, region = ["a", "c"], load = 17, uses = ["bus"]}
  takt.unit "div" {ops = ["arith.divf"], latency = 6, region = "c"}
  takt.unit "max" {ops = ["arith.maximumf", "arith.cmpf"], latency = 0, delay = 2.5, region = ["b", "c"]}
  takt.unit "logic" {ops = ["arith.*"], types = ["integer"], latency = 0, delay = 1.0}
  takt.unit "select" {ops = ["arith.select"], latency = 0}
  takt.memory "ram" {ports = 2, read = 2, write = 1}
  takt.resource "bus" {count = 2}
  takt.processor "cpu" {latency = 5}
  takt.routine "probe" {latency = 4, uses = ["bus"]}
}
