module {
  takt.target "small" {
    takt.region "fabric" {load = 6 : i64}
    takt.unit "mul" {latency = 2 : i64, load = 50 : i64, ops = ["arith.muli"], region = "fabric"}
    takt.unit "sub" {latency = 1 : i64, ops = ["arith.subi"], region = "fabric"}
    takt.memory "ram" {ports = 1 : i64, read = 1 : i64, write = 1 : i64}
  }
  func.func @region(%arg0: i16, %arg1: i16) -> i16 attributes {takt.bound = 9 : i64, takt.cycles = 9 : i64, takt.length = 9 : i64, takt.loaded = "mul", takt.status = "optimal"} {
    %0 = takt.issue "arith.muli"(%arg0, %arg1) on "mul" {takt.instance = 0 : i64, takt.start = 0 : i64} : (i16, i16) -> i16
    takt.reconfigure "sub" {takt.start = 2 : i64}
    %1 = takt.issue "arith.subi"(%0, %arg0) on "sub" {takt.instance = 0 : i64, takt.start = 8 : i64} : (i16, i16) -> i16
    return %1 : i16
  }
}

