module {
  takt.target "clocked" attributes {clock_period = 1.000000e+01 : f64, control_cycles = 1 : i64, mux_delay = 1.000000e+00 : f64} {
    takt.unit "fadd" {count = 1 : i64, delay = 6.000000e+00 : f64, latency = 3 : i64, ops = ["arith.addf", "arith.subf"], output_delay = 2.500000e+00 : f64}
    takt.unit "fmul" {count = 2 : i64, delay = 4.000000e+00 : f64, latency = 2 : i64, ops = ["arith.mulf"], output_delay = 1.000000e+00 : f64}
    takt.unit "alu" {delay = 1.000000e+00 : f64, delay_per_bit = 6.000000e-02 : f64, latency = 0 : i64, ops = ["arith.addi", "arith.subi", "arith.cmpi"]}
    takt.unit "shift" {delay = 6.000000e+00 : f64, latency = 0 : i64, ops = ["arith.shli", "arith.shrsi", "arith.shrui"]}
    takt.unit "logic" {delay = 1.500000e+00 : f64, latency = 0 : i64, ops = ["arith.andi", "arith.ori", "arith.select", "arith.trunci", "arith.extui", "arith.extsi"]}
    takt.unit "least" {count = 1 : i64, delay = 1.000000e+00 : f64, latency = 0 : i64, ops = ["arith.minsi", "arith.xori"]}
    takt.unit "most" {count = 2 : i64, delay = 1.000000e+00 : f64, latency = 0 : i64, ops = ["arith.maxsi", "arith.maximumf", "arith.cmpf"]}
    takt.unit "imul" {count = 1 : i64, delay = 5.000000e+00 : f64, latency = 2 : i64, ops = ["arith.muli"], output_delay = 3.000000e+00 : f64}
    takt.unit "idiv" {count = 1 : i64, delay = 3.000000e+00 : f64, feed = 8 : i64, latency = 12 : i64, ops = ["arith.divsi", "arith.divui", "arith.remsi", "arith.remui", "arith.floordivsi", "arith.ceildivsi"]}
    takt.unit "rest" {count = 1 : i64, delay = 9.500000e+00 : f64, latency = 2 : i64, ops = ["arith.*", "math.*"], output_delay = 5.000000e-01 : f64}
    takt.memory "ram" {input_delay = 2.000000e+00 : f64, output_delay = 4.500000e+00 : f64, ports = 2 : i64, read = 1 : i64, write = 1 : i64}
    takt.resource "bus"
    takt.processor "cpu" {latency = 5 : i64}
    takt.routine "probe" {latency = 4 : i64}
  }
  func.func @sum(%arg0: memref<8xf32>, %arg1: f32) -> f32 attributes {takt.bound = 4 : i64, takt.cycles = 38 : i64, takt.length = 4 : i64, takt.status = "optimal"} {
    %0 = affine.for %arg2 = 0 to 8 iter_args(%arg3 = %arg1) -> (f32) {
      %2 = affine.load %arg0[%arg2] {takt.instance = 0 : i64, takt.start = 1 : i64} : memref<8xf32>
      %3 = takt.issue "arith.addf"(%arg3, %2) on "fadd" {takt.instance = 0 : i64, takt.start = 3 : i64} : (f32, f32) -> f32
      affine.yield %3 : f32
    } {takt.bound = 6 : i64, takt.cycles = 34 : i64, takt.ii = 4 : i64, takt.ii_bound = 4 : i64, takt.length = 6 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    %1 = takt.issue "arith.addf"(%0, %arg1) on "fadd" {takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
    return %1 : f32
  }
  func.func @alone(%arg0: f32) -> f32 attributes {takt.bound = 0 : i64, takt.cycles = 25 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    %0 = affine.for %arg1 = 0 to 8 iter_args(%arg2 = %arg0) -> (f32) {
      %1 = takt.issue "arith.addf"(%arg2, %arg0) on "fadd" {takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
      affine.yield %1 : f32
    } {takt.bound = 4 : i64, takt.cycles = 25 : i64, takt.ii = 3 : i64, takt.ii_bound = 3 : i64, takt.length = 4 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return %0 : f32
  }
  func.func @bound(%arg0: memref<8xi8>) attributes {takt.bound = 5 : i64, takt.length = 5 : i64, takt.status = "optimal"} {
    %0 = affine.load %arg0[0] {takt.instance = 0 : i64, takt.start = 1 : i64} : memref<8xi8>
    %1 = arith.index_cast %0 {takt.start = 2 : i64} : i8 to index
    affine.for %arg1 = 0 to %1 {
    } {takt.bound = 0 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 0 : i64, takt.start = 3 : i64, takt.status = "optimal"}
    affine.store %0, %arg0[1] {takt.instance = 0 : i64, takt.start = 4 : i64} : memref<8xi8>
    return
  }
  func.func @free(%arg0: index) attributes {takt.bound = 0 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    affine.for %arg1 = 0 to %arg0 {
    } {takt.bound = 0 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 0 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
  func.func @test(%arg0: i8) attributes {takt.bound = 0 : i64, takt.length = 0 : i64, takt.status = "optimal"} {
    scf.while : () -> () {
      %0 = takt.issue "arith.cmpi"(%arg0, %arg0) on "alu" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i1 with {predicate = 1 : i64}
      scf.condition(%0)
    } do {
      scf.yield
    } attributes {takt.bound = 3 : i64, takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 3 : i64, takt.start = 0 : i64, takt.status = "optimal"}
    return
  }
  func.func @wide(%arg0: i64) -> i64 attributes {takt.bound = 3 : i64, takt.cycles = 3 : i64, takt.length = 3 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.addi"(%arg0, %arg0) on "alu" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i64, i64) -> i64
    %1 = takt.issue "arith.addi"(%0, %arg0) on "alu" {takt.instance = 1 : i64, takt.start = 2 : i64} : (i64, i64) -> i64
    %2 = takt.issue "arith.addi"(%1, %arg0) on "alu" {takt.instance = 0 : i64, takt.start = 2 : i64} : (i64, i64) -> i64
    return %2 : i64
  }
  func.func @narrow(%arg0: i8) -> i64 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.extsi"(%arg0) on "logic" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8) -> i64
    %1 = takt.issue "arith.addi"(%0, %0) on "alu" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i64, i64) -> i64
    %2 = takt.issue "arith.addi"(%1, %0) on "alu" {takt.instance = 1 : i64, takt.start = 1 : i64} : (i64, i64) -> i64
    %3 = takt.issue "arith.addi"(%2, %0) on "alu" {takt.instance = 2 : i64, takt.start = 1 : i64} : (i64, i64) -> i64
    return %3 : i64
  }
  func.func @wires(%arg0: i32) -> i32 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %c3_i32 = arith.constant 3 : i32
    %0 = takt.issue "arith.shli"(%arg0, %c3_i32) on "shift" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
    %1 = takt.issue "arith.shrui"(%0, %c3_i32) on "shift" {takt.instance = 1 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
    %2 = takt.issue "arith.andi"(%arg0, %c3_i32) on "logic" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
    %3 = takt.issue "arith.shli"(%1, %2) on "shift" {takt.instance = 2 : i64, takt.start = 1 : i64} : (i32, i32) -> i32
    return %3 : i32
  }
  func.func @shared(%arg0: i8, %arg1: i8) -> i8 attributes {takt.bound = 3 : i64, takt.cycles = 3 : i64, takt.length = 3 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.maxsi"(%arg0, %arg1) on "most" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.minsi"(%0, %arg1) on "least" {takt.instance = 0 : i64, takt.start = 2 : i64} : (i8, i8) -> i8
    return %1 : i8
  }
  func.func @ordered(%arg0: i8, %arg1: i8) -> i8 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.minsi"(%arg0, %arg1) on "least" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.maxsi"(%0, %arg1) on "most" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    return %1 : i8
  }
  func.func @affinity(%arg0: f32, %arg1: f32, %arg2: f32) -> (f32, f32, f32, f32) attributes {takt.bound = 4 : i64, takt.cycles = 4 : i64, takt.length = 4 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.mulf"(%arg0, %arg0) on "fmul" {takt.deadline = 3 : i64, takt.instance = 0 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
    %1 = takt.issue "arith.mulf"(%arg1, %arg1) on "fmul" {takt.deadline = 3 : i64, takt.instance = 1 : i64, takt.start = 1 : i64} : (f32, f32) -> f32
    %2 = takt.issue "arith.mulf"(%arg1, %arg2) on "fmul" {takt.instance = 1 : i64, takt.start = 2 : i64} : (f32, f32) -> f32
    %3 = takt.issue "arith.mulf"(%arg0, %arg2) on "fmul" {takt.instance = 0 : i64, takt.start = 2 : i64} : (f32, f32) -> f32
    return %0, %1, %2, %3 : f32, f32, f32, f32
  }
}

