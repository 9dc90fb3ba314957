module {
  takt.target "tables" attributes {clock_period = 1.000000e+00 : f64, lut_inputs = 4 : i64} {
    takt.unit "shared" {count = 4 : i64, delay = 1.000000e+00 : f64, latency = 0 : i64, ops = ["arith.xori"], types = [i16]}
    takt.unit "logic" {delay = 1.000000e+00 : f64, latency = 0 : i64, ops = ["arith.*"]}
  }
  func.func @one_table(%arg0: i8, %arg1: i8, %arg2: i8, %arg3: i8) -> i8 attributes {takt.bound = 1 : i64, takt.cycles = 1 : i64, takt.length = 1 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.xori"(%arg0, %arg1) on "logic" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.andi"(%0, %arg2) on "logic" {takt.instance = 1 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %2 = takt.issue "arith.ori"(%1, %arg3) on "logic" {takt.instance = 2 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    return %2 : i8
  }
  func.func @five_inputs(%arg0: i8, %arg1: i8, %arg2: i8, %arg3: i8, %arg4: i8) -> i8 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.xori"(%arg0, %arg1) on "logic" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.andi"(%0, %arg2) on "logic" {takt.instance = 1 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %2 = takt.issue "arith.ori"(%1, %arg3) on "logic" {takt.instance = 2 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %3 = takt.issue "arith.xori"(%2, %arg4) on "logic" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    return %3 : i8
  }
  func.func @rotation(%arg0: i8, %arg1: i8) -> i8 attributes {takt.bound = 1 : i64, takt.cycles = 1 : i64, takt.length = 1 : i64, takt.status = "optimal"} {
    %c3_i8 = arith.constant 3 : i8
    %c5_i8 = arith.constant 5 : i8
    %0 = takt.issue "arith.addi"(%arg0, %arg1) on "logic" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.shli"(%0, %c3_i8) on "logic" {takt.instance = 1 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %2 = takt.issue "arith.shrui"(%0, %c5_i8) on "logic" {takt.instance = 2 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %3 = takt.issue "arith.ori"(%1, %2) on "logic" {takt.instance = 3 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    return %3 : i8
  }
  func.func @overlap(%arg0: i8, %arg1: i8) -> i8 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %c3_i8 = arith.constant 3 : i8
    %c4_i8 = arith.constant 4 : i8
    %0 = takt.issue "arith.addi"(%arg0, %arg1) on "logic" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.shli"(%0, %c3_i8) on "logic" {takt.instance = 1 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    %2 = takt.issue "arith.shrui"(%0, %c4_i8) on "logic" {takt.instance = 2 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    %3 = takt.issue "arith.ori"(%1, %2) on "logic" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    return %3 : i8
  }
  func.func @mixed_halves(%arg0: i8, %arg1: i8) -> i8 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %c4_i8 = arith.constant 4 : i8
    %0 = takt.issue "arith.addi"(%arg0, %arg1) on "logic" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.xori"(%arg0, %arg1) on "logic" {takt.instance = 1 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %2 = takt.issue "arith.shli"(%0, %c4_i8) on "logic" {takt.instance = 2 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %3 = takt.issue "arith.shrui"(%1, %c4_i8) on "logic" {takt.instance = 3 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %4 = takt.issue "arith.ori"(%2, %3) on "logic" {takt.instance = 4 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %5 = takt.issue "arith.xori"(%4, %arg0) on "logic" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i8, i8) -> i8
    return %5 : i8
  }
  func.func @two_bits(%arg0: i8, %arg1: i8) -> i8 attributes {takt.bound = 1 : i64, takt.cycles = 1 : i64, takt.length = 1 : i64, takt.status = "optimal"} {
    %c0_i8 = arith.constant 0 : i8
    %c9_i8 = arith.constant 9 : i8
    %0 = takt.issue "arith.andi"(%arg0, %c9_i8) on "logic" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i8, i8) -> i8
    %1 = takt.issue "arith.cmpi"(%0, %c0_i8) on "logic" {takt.instance = 1 : i64, takt.start = 0 : i64} : (i8, i8) -> i1 with {predicate = 1 : i64}
    %2 = takt.issue "arith.select"(%1, %arg0, %arg1) on "logic" {takt.instance = 2 : i64, takt.start = 0 : i64} : (i1, i8, i8) -> i8
    return %2 : i8
  }
  func.func @shared_unit(%arg0: i16, %arg1: i16, %arg2: i16) -> i16 attributes {takt.bound = 2 : i64, takt.cycles = 2 : i64, takt.length = 2 : i64, takt.status = "optimal"} {
    %0 = takt.issue "arith.xori"(%arg0, %arg1) on "shared" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i16, i16) -> i16
    %1 = takt.issue "arith.xori"(%0, %arg2) on "shared" {takt.instance = 0 : i64, takt.start = 1 : i64} : (i16, i16) -> i16
    return %1 : i16
  }
}

