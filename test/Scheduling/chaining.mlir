// Each sum takes 1.6 ns on the generic target.
//
// RUN: takt-opt %s --takt-hls | FileCheck %s -DLENGTH=2
// RUN: takt-opt %s --takt-hls="clock-period=6.4" | FileCheck %s -DLENGTH=1
// RUN: takt-opt %s --takt-hls="clock-period=6.399" | FileCheck %s -DLENGTH=2
// RUN: takt-opt %s --takt-hls="clock-period=3" | FileCheck %s -DLENGTH=4
// RUN: takt-opt %s --takt-hls="clock-period=1.5" --verify-diagnostics
// RUN: takt-opt %s --takt-hls="clock-period=6.4" | sed 's/clock_period = [^}]*/clock_period = 5/' > %t
// RUN: not takt-sim %t 2>&1 | FileCheck %s --check-prefix=SLOW
// RUN: not takt-opt %t --takt-verify

// CHECK: takt.length = [[LENGTH]] : i64, takt.status = "optimal"
// SLOW: the path that ends here takes 6.4 ns, which exceeds the clock period
func.func @f(%x: i32) -> i32 {
  // expected-error @+1 {{is too slow for a clock period of 1.5 ns; the least period that would do is 1.6 ns}}
  %0 = arith.addi %x, %x : i32
  %1 = arith.addi %0, %x : i32
  %2 = arith.addi %1, %x : i32
  %3 = arith.addi %2, %x : i32
  return %3 : i32
}
