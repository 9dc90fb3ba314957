// A loop cannot run beside the one whose result it needs.
//
// RUN: takt-opt %s --takt-verify --verify-diagnostics

takt.target "t" { takt.resource "bus" }
func.func @f(%x: i32) attributes {takt.bound = 0, takt.length = 0, takt.status = "optimal"} {
  %first = affine.for %i = 0 to 4 iter_args(%y = %x) -> i32 {
    affine.yield %y : i32
  } {takt.bound = 0, takt.ii = 1, takt.ii_bound = 1, takt.length = 0, takt.start = 0, takt.status = "optimal"}
  // expected-error @+1 {{this loop cannot have 'takt.beside': it waits for a result of a loop before it}}
  %second = affine.for %i = 0 to 4 iter_args(%y = %first) -> i32 {
    affine.yield %y : i32
  } {takt.beside, takt.bound = 0, takt.ii = 1, takt.ii_bound = 1, takt.length = 0, takt.start = 0, takt.status = "optimal"}
  return
}
