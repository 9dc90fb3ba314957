// RUN: takt-opt %s --takt-hls -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %s --takt-hls="solver=late-work warm-start=false" | FileCheck %s
// RUN: takt-opt %s --takt-hls="solver=ilp warm-start=false" | FileCheck %s

// RUN: sed '/"join"/s/start = 5/start = 4/' %t > %t.early
// RUN: %exits 1 takt-opt %t.early --takt-verify | FileCheck %s --check-prefix=VERIFY
// RUN: sed 's/length = 7/length = 6/' %t.early | %exits 1 takt-sim | FileCheck %s --check-prefix=SIM
// RUN: sed 's/late_work = 1/late_work = 0/' %t | %exits 1 takt-opt --takt-verify | FileCheck %s --check-prefix=SUM
// VERIFY: 'join' starts 4 cycles after {{.*}} but the gap must be at least 5
// SIM: an operand is used 1 cycles too early
// SUM: 'takt.late_work' must be 1

takt.target "pair" {
  takt.unit "pe" {ops = ["arith.*"], latency = 2, feed = 2, count = 2, transfer = 3}
}

// On one element this would take 6 cycles, but late work comes before length.
// CHECK: takt.late_work = 1 : i64, takt.length = 7 : i64, takt.status = "optimal"
func.func @f(%x: f32) -> f32 {
  %0 = arith.addf %x, %x {takt.due = 2, takt.weight = 5} : f32
  %1 = arith.mulf %x, %x {takt.due = 1} : f32
  %2 = arith.subf %0, %1 {takt.id = "join"} : f32
  return %2 : f32
}
