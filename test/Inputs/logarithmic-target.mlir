// Runs every scalar operation, on logarithmic numbers.
takt.target "logs" attributes {numbers = "lns32"} {
  takt.unit "add" {ops = ["arith.addf", "arith.subf"], latency = 9, count = 1}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 1}
  takt.unit "any" {ops = ["arith.*", "math.*"], latency = 3, count = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
  takt.processor "cpu" {latency = 5}
}
