// What a target can say in this release, beyond the first one.
takt.target "stored" attributes {clock_period = 6.0, register_area = 0.25} {
  takt.resource "port"
  takt.region "left" {load = 40, uses = ["port"], area = 500}
  takt.region "right" {load = 30, uses = ["port"], area = 400}
  takt.unit "add" {ops = ["arith.addf"], types = [f32], latency = 4, region = ["left", "right"], area = 200}
  takt.unit "mul" {ops = ["arith.mulf"], types = [f32], latency = 3, region = ["left", "right"], area = 300}
  takt.unit "div" {ops = ["arith.divf"], types = [f32], latency = 9, region = "left", load_from = {mul = 25}, area = 450}
  takt.unit "root" {ops = ["math.sqrt"], types = [f32], latency = 8, region = "right", area = 350}
  takt.unit "alu" {ops = ["arith.addi", "arith.subi", "arith.cmpi", "arith.select"], latency = 0, delay = 2.0, area = 10}
  takt.unit "dsp" {ops = ["arith.muli"], latency = 3, count = 2, area = 100}
  takt.unit "cordic" {calls = ["angle"], latency = 5, count = 1, area = 150}
  takt.unit "fifo" {calls = ["push"], latency = 1, count = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1, spare = 512, area = 50}
  takt.memory "simple" {ports = 2, read_only = 1, write_only = 1, read = 2, write = 1}
  takt.memory "narrow" {ports = 1, read = 2, write = 1, width = 16, shared}
  takt.processor "cpu" {latency = 12}
  takt.routine "poll" {latency = 7}
}
