// DEFINE: %{lowered} = takt-opt %s --takt-lower-to-units="target=virtex2-hsla"
// RUN: %{lowered} --takt-windows | FileCheck %s -DLENGTH=20 -DLATEST=0
// RUN: %{lowered} --takt-windows="length=25 rule=weak-gj" | FileCheck %s -DLENGTH=25 -DLATEST=5
// RUN: %{lowered} --takt-windows="length=25 rule=lags" | FileCheck %s -DLENGTH=25 -DLATEST=7
// RUN: %{lowered} --takt-schedule --takt-windows="slack=2" --takt-verify | FileCheck %s -DLENGTH=22 -DLATEST=2
// RUN: %{lowered} --takt-windows --takt-schedule | not grep takt.latest
// RUN: %exits 1 %{lowered} --takt-windows="length=19" | FileCheck %s --check-prefix=SHORT
// RUN: %exits 1 %{lowered} --takt-windows="length=long" | FileCheck %s --check-prefix=WORD
// RUN: %exits 1 %{lowered} --takt-windows="rule=weak-lp" | FileCheck %s --check-prefix=RULE
// SHORT: windows.mlir:{{.*}} error: no schedule has a length of 19; it needs at least 20
// WORD: length must be a whole number, but is 'long'
// RULE: unknown rule 'weak-lp'; did you mean 'weak-lpp'?

// RUN: takt-opt %root/hls-examples/static-or-reconfigured.mlir --takt-hls="target=virtex2-reconfig" --takt-windows \
// RUN:   | FileCheck %s --check-prefix=REGION
// RUN: takt-opt %root/hls-examples/fft-stage.mlir --takt-hls="target=virtex2-reconfig effort=20" --takt-windows \
// RUN:   | FileCheck %s --check-prefix=REGION
// REGION: takt.window_length

// CHECK: takt.window_length = [[LENGTH]]
// CHECK: takt.earliest = 0 : i64, takt.id = "first", {{.*}}takt.latest = [[LATEST]] :
func.func @f(%x: f32, %y: f32) -> (f32, f32, f32) {
  %0 = arith.addf %x, %y {takt.id = "first"} : f32
  %1 = arith.addf %0, %x : f32
  %2 = arith.addf %0, %y : f32
  %3 = arith.subf %0, %y : f32
  return %1, %2, %3 : f32, f32, f32
}
