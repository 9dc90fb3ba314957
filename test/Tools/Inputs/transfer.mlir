takt.target "pair" {
  takt.unit "pe" {ops = ["arith.*"], latency = 2, feed = 2, count = 2, transfer = 3}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}
