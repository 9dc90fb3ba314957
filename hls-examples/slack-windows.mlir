// The gain and offset stage of a four-channel converter, on one multiplier and
// one adder. How late may the gain be worked out, if the stage may take one cycle
// more than its optimum? By dependences alone the answer is cycle 4. Deadline
// reduction sees that four products share one unit, and answers 1.
//
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" --takt-windows="slack=1" | FileCheck %s
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" --takt-windows="slack=1 rule=lags" \
// RUN:   | FileCheck %s --check-prefix=LAGS
// CHECK: takt.length = 33 {{.*}} takt.window_length = 34
// CHECK: takt.earliest = 0 : i64, takt.id = "gain", {{.*}} takt.latest = 1 :
// LAGS: takt.earliest = 0 : i64, takt.id = "gain", {{.*}} takt.latest = 4 :

func.func @calibrate(%a: f32, %b: f32, %c: f32, %d: f32, %nominal: f32, %trim: f32, %offset: f32)
    -> (f32, f32, f32, f32) {
  %gain = arith.addf %nominal, %trim {takt.id = "gain"} : f32
  %0 = arith.mulf %a, %gain : f32
  %1 = arith.mulf %b, %gain : f32
  %2 = arith.mulf %c, %gain : f32
  %3 = arith.mulf %d, %gain : f32
  %4 = arith.addf %0, %offset : f32
  %5 = arith.addf %1, %offset : f32
  %6 = arith.addf %2, %offset : f32
  %7 = arith.addf %3, %offset : f32
  return %4, %5, %6, %7 : f32, f32, f32, f32
}
