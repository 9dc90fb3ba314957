// A control law on two processing elements, with a link of five cycles between
// them. The torque is due first and matters most. The monitor's estimate may be
// late, at a cost for each cycle; it stays on one element to save the link.
//
// RUN: takt-opt %s --takt-hls | FileCheck %s
// Without a warm start the paper's methods do all the work, and are needed.
// RUN: takt-opt %s --takt-hls="solver=late-work warm-start=false" | FileCheck %s
// RUN: %exits 1 takt-opt %s --takt-hls="solver=late-work warm-start=false methods=none"
// CHECK: takt.late_work = 2 : i64, takt.length = 16 : i64, takt.status = "optimal"
// CHECK: takt.id = "torque"{{.*}} takt.start = 8

takt.target "pe-pair" {
  takt.unit "pe" {ops = ["arith.addf", "arith.subf", "arith.mulf"], latency = 4, feed = 4, count = 2, transfer = 5}
}

func.func @control(%wanted: f32, %speed: f32, %gain: f32, %bias: f32, %current: f32) -> (f32, f32) {
  %error = arith.subf %wanted, %speed : f32
  %drive = arith.mulf %error, %gain : f32
  %torque = arith.addf %drive, %bias {takt.id = "torque", takt.due = 12, takt.weight = 10} : f32
  %square = arith.mulf %current, %current : f32
  %loss = arith.mulf %square, %gain : f32
  %heat = arith.addf %loss, %bias : f32
  %margin = arith.subf %wanted, %heat {takt.due = 14} : f32
  return %torque, %margin : f32, f32
}
