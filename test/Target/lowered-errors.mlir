// IR that claims to be lowered is not taken on trust.
//
// RUN: takt-opt %s --takt-schedule --split-input-file --verify-diagnostics

// expected-error @+1 {{the module has no target; run --takt-hls or --takt-lower-to-units first}}
module {}

// -----

takt.target "a" { takt.resource "bus" }
// expected-error @+1 {{a module takes one target}}
takt.target "b" { takt.resource "bus" }

// -----

takt.target "t" { takt.resource "bus" }
func.func @f(%a: f32) {
  // expected-error @+1 {{'arith.addf' is not lowered}}
  %0 = arith.addf %a, %a : f32
  return
}

// -----

takt.target "t" { takt.resource "bus" }
func.func @f(%m: memref<f32>) {
  // expected-error @+1 {{target 't' has no memory}}
  %0 = memref.load %m[] : memref<f32>
  return
}

// -----

takt.target "t" { takt.unit "add" {ops = ["arith.addf"], latency = 1} }
func.func @f(%a: f32) {
  // expected-error @+1 {{target 't' does not run this 'arith.divf' on 'add'}}
  %0 = takt.issue "arith.divf"(%a, %a) on "add" : (f32, f32) -> f32
  return
}

// -----

takt.target "t" { takt.unit "any" {ops = ["arith.*"], latency = 1} }
func.func @f(%a: f32) {
  // expected-error @+1 {{cannot mean 'arith.nothing': there is no such operation; one of an unknown dialect needs --allow-unregistered-dialect}}
  %0 = takt.issue "arith.nothing"(%a) on "any" : (f32) -> f32
  return
}

// -----

takt.target "t" { takt.unit "any" {ops = ["memref.*"], latency = 1} }
func.func @f(%m: memref<f32>) {
  // expected-error @+1 {{'memref.load' does not run on a unit}}
  %0 = takt.issue "memref.load"(%m) on "any" : (memref<f32>) -> f32
  return
}

// -----

takt.target "t" { takt.unit "any" {ops = ["memref.*"], latency = 1} }
func.func @f(%m: memref<f32>) {
  // expected-error @+1 {{'memref.copy' must be marked 'ordered'}}
  takt.issue "memref.copy"(%m, %m) on "any" : (memref<f32>, memref<f32>) -> ()
  return
}

// -----

takt.target "t" { takt.unit "core" {calls = ["g"], latency = 1} }
func.func private @g()
func.func @f() {
  // expected-error @+1 {{this call runs on the unit 'core', and is not lowered}}
  call @g() : () -> ()
  return
}

// -----

takt.target "t" { takt.unit "core" {calls = ["g"], latency = 1} }
func.func private @g(i32)
func.func @f(%a: f32) {
  // expected-error @+1 {{there is no declaration 'g' with these types}}
  takt.issue "func.call"(%a) on "core" ordered : (f32) -> () with {callee = @g}
  return
}
