#map = affine_map<(d0) -> (-d0 + 6)>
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
  func.func @nests(%arg0: memref<6x5xi32>, %arg1: memref<6x5xi32>, %arg2: memref<12xi32>, %arg3: memref<12xi32>) attributes {takt.bound = 0 : i64, takt.cycles = 25 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg4 = 1 to 6 {
      affine.for %arg5 = 0 to #map(%arg4) {
        %0 = affine.load %arg0[%arg4 - 1, %arg5] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<6x5xi32>
        %1 = affine.load %arg1[%arg4, %arg5] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<6x5xi32>
        %2 = takt.issue "arith.muli"(%0, %1) on "dsp" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
        affine.store %2, %arg0[%arg4, %arg5] {takt.instance = 1 : i64, takt.start = 4 : i64} : memref<6x5xi32>
      } {takt.bound = 5 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 5 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    } {takt.bound = 0 : i64, takt.cycles = 25 : i64, takt.flatten = true, takt.gap = 0 : i64, takt.length = 0 : i64, takt.pitch = 5 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg4 = 0 to 12 {
      %0 = affine.load %arg2[%arg4] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<12xi32>
      %1 = takt.issue "arith.muli"(%0, %0) on "dsp" {takt.instance = 1 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      affine.store %1, %arg2[%arg4] {takt.instance = 1 : i64, takt.start = 4 : i64} : memref<12xi32>
    } {takt.beside, takt.bound = 5 : i64, takt.cycles = 16 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 5 : i64, takt.overlap = true, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg4 = 0 to 12 {
      %0 = affine.load %arg3[%arg4] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<12xi32>
      %1 = takt.issue "arith.addi"(%0, %0) on "alu" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      affine.store %1, %arg3[%arg4] {takt.instance = 1 : i64, takt.start = 1 : i64} : memref<12xi32>
    } {takt.beside, takt.bound = 2 : i64, takt.cycles = 13 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 2 : i64, takt.overlap = true, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
  func.func @early(%arg0: memref<12xi32>, %arg1: memref<12xi32>, %arg2: memref<12xi32>) attributes {takt.bound = 0 : i64, takt.cycles = 25 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg3 = 0 to 12 {
      %0 = affine.load %arg0[%arg3] {takt.instance = 0 : i64, takt.start = 0 : i64} : memref<12xi32>
      %1 = takt.issue "arith.muli"(%0, %0) on "dsp" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      affine.store %1, %arg1[%arg3] {takt.instance = 0 : i64, takt.start = 4 : i64} : memref<12xi32>
    } {takt.bound = 5 : i64, takt.cycles = 16 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 5 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    affine.for %arg3 = 0 to 12 {
      %0 = affine.load %arg1[%arg3] {takt.instance = 1 : i64, takt.start = 0 : i64} : memref<12xi32>
      %1 = takt.issue "arith.addi"(%0, %0) on "alu" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
      affine.store %1, %arg2[%arg3] {takt.instance = 0 : i64, takt.start = 1 : i64} : memref<12xi32>
    } {takt.bound = 2 : i64, takt.cycles = 13 : i64, takt.early = 4 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 2 : i64, takt.overlap = true, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
}

