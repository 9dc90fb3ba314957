// Kinds of memory that differ in their ports and their timing.
takt.target "memories" {
  takt.unit "alu" {ops = ["arith.*"], latency = 0}
  takt.memory "single" {ports = 1, read = 1, write = 1, area = 10}
  takt.memory "dual" {ports = 2, read = 2, write = 1, area = 20}
  takt.memory "simple" {ports = 2, read_only = 1, write_only = 1, read = 1, write = 2}
  takt.memory "mixed" {ports = 3, read_only = 1, write_only = 1, read = 1, write = 1}
  takt.memory "narrow" {ports = 2, width = 16, read = 1, write = 1}
  takt.memory "outside" {shared, ports = 1, read = 4, write = 2}
}
