module {
  takt.target "stored" attributes {clock_period = 6.000000e+00 : f64, register_area = 2.500000e-01 : f64} {
    takt.resource "port"
    takt.region "left" {area = 500 : i64, load = 40 : i64, uses = ["port"]}
    takt.region "right" {area = 400 : i64, load = 30 : i64, uses = ["port"]}
    takt.unit "add" {area = 200 : i64, latency = 4 : i64, ops = ["arith.addf"], region = ["left", "right"], types = [f32]}
    takt.unit "mul" {area = 300 : i64, latency = 3 : i64, ops = ["arith.mulf"], region = ["left", "right"], types = [f32]}
    takt.unit "div" {area = 450 : i64, latency = 9 : i64, load_from = {mul = 25 : i64}, ops = ["arith.divf"], region = "left", types = [f32]}
    takt.unit "root" {area = 350 : i64, latency = 8 : i64, ops = ["math.sqrt"], region = "right", types = [f32]}
    takt.unit "alu" {area = 10 : i64, delay = 2.000000e+00 : f64, latency = 0 : i64, ops = ["arith.addi", "arith.subi", "arith.cmpi", "arith.select"]}
    takt.unit "dsp" {area = 100 : i64, count = 2 : i64, latency = 3 : i64, ops = ["arith.muli"]}
    takt.unit "cordic" {area = 150 : i64, calls = ["angle"], count = 1 : i64, latency = 5 : i64}
    takt.unit "fifo" {calls = ["push"], count = 1 : i64, latency = 1 : i64}
    takt.memory "ram" {area = 50 : i64, ports = 2 : i64, read = 1 : i64, spare = 512 : i64, write = 1 : i64}
    takt.memory "simple" {ports = 2 : i64, read = 2 : i64, read_only = 1 : i64, write = 1 : i64, write_only = 1 : i64}
    takt.memory "narrow" {ports = 1 : i64, read = 2 : i64, shared, width = 16 : i64, write = 1 : i64}
    takt.processor "cpu" {latency = 12 : i64}
    takt.routine "poll" {latency = 7 : i64}
  }
  func.func private @angle(i32, i16) -> i32
  func.func private @push(i32)
  func.func private @poll(memref<4xi32>) -> i32
  func.func private @wait(i8)
  func.func @cores(%arg0: memref<4xi32>, %arg1: i16, %arg2: i8) -> i32 attributes {takt.bound = 19 : i64, takt.length = 19 : i64, takt.status = "optimal"} {
    affine.for %arg3 = 0 to 4 {
      %2 = affine.load %arg0[%arg3] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<4xi32>
      %3 = takt.issue "func.call"(%2, %arg1) on "cordic" guarded {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i16) -> i32 with {callee = @angle}
      takt.issue "func.call"(%3) on "fifo" ordered {takt.instance = 0 : i64, takt.start = 6 : i64} : (i32) -> () with {callee = @push}
    } {takt.bound = 7 : i64, takt.cycles = 10 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 7 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    %0 = call @poll(%arg0) {takt.instance = 0 : i64, takt.start = 0 : i64} : (memref<4xi32>) -> i32
    %1 = takt.issue "arith.muli"(%0, %0) on "cpu" {takt.instance = 0 : i64, takt.software, takt.start = 7 : i64} : (i32, i32) -> i32
    call @wait(%arg2) {takt.start = 19 : i64} : (i8) -> ()
    return %1 : i32
  }
}

