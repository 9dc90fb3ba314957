takt.target "stored" attributes {
    register_area = 1,
    capacity = {luts = 9000, flip_flops = 9000, dsps = 8, block_rams = 0, block_ram_bits = 18432}} {
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, count = 1, area = 1000}
}
func.func @squares(%a: f32, %b: f32, %c: f32) -> (f32, f32, f32) {
  %0 = arith.mulf %a, %a : f32
  %1 = arith.mulf %b, %b : f32
  %2 = arith.mulf %c, %c : f32
  return %0, %1, %2 : f32, f32, f32
}
