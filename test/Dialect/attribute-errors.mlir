// RUN: takt-opt %s --split-input-file --verify-diagnostics

func.func @misspelt(%a: f32) {
  // expected-error @+1 {{unknown attribute 'takt.dedline'; did you mean 'takt.deadline'?}}
  %0 = arith.addf %a, %a {takt.dedline = 4} : f32
  return
}

// -----

func.func @fraction(%a: f32) {
  // expected-error @+1 {{'takt.release' must be a whole number from 0 to 10^15, but is 9.5}}
  %0 = arith.addf %a, %a {takt.release = 9.5} : f32
  return
}

// -----

func.func @misplaced(%a: f32) {
  // expected-error @+1 {{'takt.max_ii' belongs on a loop}}
  %0 = arith.addf %a, %a {takt.max_ii = 1} : f32
  return
}

// -----

// expected-error @+1 {{'takt.bank' belongs on a memref argument or an allocation}}
func.func @bank_of_a_scalar(%a: f32 {takt.bank = "b"}) {
  return
}

// -----

func.func @weight_alone(%a: f32) {
  // expected-error @+1 {{'takt.weight' needs a 'takt.due'}}
  %0 = arith.addf %a, %a {takt.weight = 2} : f32
  return
}

// -----

// expected-error @+1 {{a lag belongs in a function}}
takt.lag from "a" to "b"

// -----

func.func @huge_lag() {
  // expected-error @+1 {{a lag's bounds must be from -10^15 to 10^15}}
  takt.lag from "a" to "b" min 2000000000000000
  return
}

// -----

func.func @misspelt_bound() {
  // expected-error @+1 {{a lag has no attribute "mxa"}}
  takt.lag from "a" to "b" {mxa = 3}
  return
}

// -----

// expected-error @+1 {{'takt.typical' belongs on an integer argument, or an operation with one integer result}}
func.func @typical_float(%x: f32 {takt.typical = 3}) {
  return
}

// -----

func.func @negative_trips(%n: index) {
  // expected-error @+1 {{'takt.trip_count' must be a whole number from 0 to 10^15}}
  affine.for %i = 0 to %n {
  } {takt.trip_count = -1}
  return
}
