// A heuristic that finds no schedule does not claim that there is none.
//
// RUN: %exits 1 takt-opt %s --takt-hls="target=virtex2-fp32 solver=list effort=0" | FileCheck %s --check-prefix=OPEN
// OPEN: error: found neither a schedule nor a proof that none exists; raise 'effort' or 'time-limit', or use solver=auto
// RUN: %exits 1 takt-opt %s --takt-hls="target=virtex2-fp32" | FileCheck %s --check-prefix=PROVED
// PROVED: error: no schedule meets the constraints

// Three sums on one adder cannot start within two cycles.
func.func @f(%x: f32) {
  %0 = arith.addf %x, %x {takt.id = "a"} : f32
  %1 = arith.addf %x, %x {takt.id = "b"} : f32
  %2 = arith.addf %x, %x {takt.id = "c"} : f32
  takt.lag from "a" to "b" min -1 max 1
  takt.lag from "a" to "c" min -1 max 1
  takt.lag from "b" to "c" min -1 max 1
  return
}
