// A schedule without slack, for tests that tamper with it.
takt.target "small" {
  takt.region "region" {load = 10}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "region"}
  takt.unit "div" {ops = ["arith.divf"], latency = 5, region = "region"}
  takt.unit "add" {ops = ["arith.addf"], latency = 2, count = 2}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

func.func @block(%x: f32) -> f32 attributes
    {takt.bound = 20, takt.cycles = 20, takt.length = 20, takt.loaded = "mul", takt.status = "optimal"} {
  %a = takt.issue "arith.addf"(%x, %x) on "add" {takt.id = "a", takt.instance = 0, takt.start = 0} : (f32, f32) -> f32
  %b = takt.issue "arith.addf"(%x, %x) on "add" {takt.id = "b", takt.instance = 1, takt.start = 0} : (f32, f32) -> f32
  %c = takt.issue "arith.mulf"(%a, %b) on "mul" {takt.id = "c", takt.instance = 0, takt.start = 2} : (f32, f32) -> f32
  takt.reconfigure "div" {takt.start = 5}
  %d = takt.issue "arith.divf"(%c, %x) on "div" {takt.id = "d", takt.instance = 0, takt.start = 15} : (f32, f32) -> f32
  return %d : f32
}

func.func @loop(%m: memref<9xf32>) attributes {takt.bound = 0, takt.length = 0, takt.status = "optimal"} {
  affine.for %i = 0 to 8 {
    %x = affine.load %m[%i] {takt.instance = 0, takt.start = 0} : memref<9xf32>
    %y = takt.issue "arith.addf"(%x, %x) on "add" {takt.instance = 0, takt.start = 1} : (f32, f32) -> f32
    affine.store %y, %m[%i + 1] {takt.instance = 1, takt.start = 3} : memref<9xf32>
  } {takt.bound = 4, takt.ii = 4, takt.ii_bound = 4, takt.length = 4, takt.start = 0, takt.status = "optimal"}
  return
}
