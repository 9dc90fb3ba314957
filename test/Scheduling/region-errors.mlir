// Prefetches that nothing awaits, that come too soon, or that are awaited where no block pauses.
//
// RUN: takt-opt %s --takt-verify --split-input-file --verify-diagnostics

takt.target "t" {
  takt.region "a" {load = 10}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "a"}
}
func.func @f() attributes {takt.bound = 0, takt.length = 0, takt.status = "optimal"} {
  // expected-error @+1 {{no loop, branch or call of its block awaits this prefetch}}
  takt.reconfigure "mul" {takt.prefetch, takt.start = 0}
  return
}

// -----

takt.target "t" {
  takt.resource "port"
  takt.region "a" {load = 10, uses = ["port"]}
  takt.region "b" {load = 10, uses = ["port"]}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "a"}
  takt.unit "div" {ops = ["arith.divf"], latency = 3, region = "b"}
}
func.func @f() attributes {takt.bound = 10, takt.length = 10, takt.status = "optimal"} {
  takt.reconfigure "mul" {takt.start = 0}
  // expected-error @+1 {{this prefetch starts 6 cycles before what it holds is free}}
  takt.reconfigure "div" {takt.prefetch, takt.start = 4}
  affine.for %i = 0 to 4 {
  } {takt.awaits = ["b"], takt.bound = 0, takt.length = 0, takt.start = 10, takt.status = "optimal"}
  return
}

// -----

takt.target "t" {
  takt.region "a" {load = 10}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 3, region = "a"}
}
func.func @f(%c: i1) attributes {takt.bound = 0, takt.length = 0, takt.status = "optimal"} {
  affine.for %i = 0 to 4 {
    // expected-error @+1 {{a branch in a pipeline cannot await a region}}
    scf.if %c {
    } {takt.awaits = ["a"], takt.start = 0}
  } {takt.bound = 0, takt.ii = 1, takt.ii_bound = 1, takt.length = 0, takt.start = 0, takt.status = "optimal"}
  return
}
