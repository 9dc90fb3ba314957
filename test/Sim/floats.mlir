// Values that compiled code cannot give us, worked out from the definitions.
// RUN: takt-opt %s --takt-hls -o %t
// RUN: takt-sim %t --function=power --arg=0=-1 --arg=1=1267650600228229401496703205377 | FileCheck %s --check-prefix=ODD
// RUN: takt-sim %t --function=round --arg=0=-2049 | FileCheck %s --check-prefix=ROUND
// RUN: takt-sim %t --function=once --arg=0=0x1.0100000000001p0 --arg=1=-7 --arg=2=2 | FileCheck %s --check-prefix=ONCE
// RUN: takt-sim %t --function=tiny --arg=0=6 --arg=1=4 | FileCheck %s --check-prefix=TINY
// RUN: takt-sim %t --function=scale --arg=0=4 --arg=1=0.5 | FileCheck %s --check-prefix=SCALE
// RUN: %exits 1 takt-sim %t --function=tiny --arg=0=0 --arg=1=0 | FileCheck %s --check-prefix=NONAN
// RUN: %exits 1 takt-sim %t --function=tiny --arg=0=nan | FileCheck %s --check-prefix=NOVALUE
// RUN: %exits 1 takt-sim %t --function=scale --arg=0=-2 | FileCheck %s --check-prefix=NOVALUE
// RUN: %exits 1 takt-sim %t --function=power --arg=0=1e39 | FileCheck %s --check-prefix=NOVALUE
// NOVALUE: error: argument 0: '{{.*}}' is no value of type

// The exponent is 2^100 + 1.
// ODD: result 0 = -1
func.func @power(%x: f32, %n: i128) -> f32 {
  %y = math.fpowi %x, %n : f32, i128
  return %y : f32
}

// ROUND: result 0 = -2048
// ROUND-NEXT: result 1 = -2050
// ROUND-NEXT: result 2 = -2048
// ROUND-NEXT: result 3 = -2048
// ROUND-NEXT: result 4 = -2050
func.func @round(%x: f32) -> (f16, f16, f16, f16, f16) {
  %a = arith.truncf %x to_nearest_even : f32 to f16
  %b = arith.truncf %x downward : f32 to f16
  %c = arith.truncf %x upward : f32 to f16
  %d = arith.truncf %x toward_zero : f32 to f16
  %e = arith.truncf %x to_nearest_away : f32 to f16
  return %a, %b, %c, %d, %e : f16, f16, f16, f16, f16
}

// Rounding by way of f32 would give 1.
// ONCE: result 0 = 1.008
// ONCE-NEXT: result 1 = -4
func.func @once(%x: f64, %n: i128, %d: i128) -> (bf16, i128) {
  %y = arith.truncf %x : f64 to bf16
  %q = arith.floordivsi %n, %d : i128
  return %y, %q : bf16, i128
}

// TINY: result 0 = 1.5
// NONAN: error: in the program's own order: the result is no value of type 'f4E2M1FN'
func.func @tiny(%x: f4E2M1FN, %y: f4E2M1FN) -> f4E2M1FN {
  %z = arith.divf %x, %y : f4E2M1FN
  return %z : f4E2M1FN
}

// SCALE: result 0 = 2
func.func @scale(%x: f8E8M0FNU, %y: f8E8M0FNU) -> f8E8M0FNU {
  %z = arith.mulf %x, %y : f8E8M0FNU
  return %z : f8E8M0FNU
}
