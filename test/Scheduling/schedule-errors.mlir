// RUN: takt-opt %s --takt-hls="target=virtex2-hsla" --split-input-file --verify-diagnostics

func.func @unknown_id(%a: f32) {
  %0 = arith.addf %a, %a {takt.id = "first"} : f32
  // expected-error @+1 {{unknown takt.id 'frist'; did you mean 'first'?}}
  takt.lag from "first" to "frist"
  return
}

// -----

func.func @id_elsewhere(%a: f32) {
  %0 = arith.addf %a, %a {takt.id = "outer"} : f32
  affine.for %i = 0 to 2 {
    // expected-note @+1 {{this one is in another block}}
    %1 = arith.addf %a, %a {takt.id = "inner"} : f32
  }
  // expected-error @+1 {{unknown takt.id 'inner'}}
  takt.lag from "outer" to "inner"
  return
}

// -----

func.func @id_twice(%a: f32) {
  // expected-note @+1 {{first used here}}
  %0 = arith.addf %a, %a {takt.id = "x"} : f32
  // expected-error @+1 {{the takt.id 'x' is used twice in one block}}
  %1 = arith.addf %a, %a {takt.id = "x"} : f32
  return
}

// -----

func.func @unknown_resource(%a: f32) {
  // expected-error @+1 {{'takt.uses': unknown resource 'buss'; did you mean 'bus'?}}
  %0 = arith.addf %a, %a {takt.uses = ["buss"]} : f32
  return
}

// -----

func.func @nothing_to_hold_it_with() {
  // expected-error @+1 {{'takt.uses' needs an operation that holds a unit or a port}}
  %0 = arith.constant {takt.uses = ["bus"]} 1 : i32
  return
}

// -----

func.func @recursion() {
  // expected-error @+1 {{cannot schedule this call to 'recursion': hardware has no stack for recursion}}
  call @recursion() : () -> ()
  return
}

// -----

func.func @relative_deadline(%a: f32) {
  // expected-note @+1 {{'product' takes 2 cycles}}
  %0 = arith.mulf %a, %a {takt.id = "product"} : f32
  // expected-note @+2 {{'sum' takes 9 cycles}}
  // expected-note @+1 {{'sum' must start at least 2 cycles after 'product', since it needs that result}}
  %1 = arith.addf %0, %a {takt.id = "sum"} : f32
  // expected-error @+2 {{no schedule meets the constraints: 'sum' must start at most 1 cycle after 'product'}}
  // expected-note @+1 {{raise this deadline from 1 to 2}}
  takt.lag from "product" to "sum" max 1
  return
}

// -----

// expected-note @+1 {{raise the instances of 'add' from 1 to 2}}
func.func @two_deadlines_on_one_adder(%a: f32) {
  // expected-note @+2 {{'x' takes 9 cycles, holds 'add' for 1 cycle, must complete by 9}}
  // expected-note @+1 {{raise the deadline of 'x' from 9 to 10}}
  %0 = arith.addf %a, %a {takt.id = "x", takt.deadline = 9} : f32
  // expected-error @+3 {{no schedule meets the constraints: 'y' must complete by 9}}
  // expected-note @+2 {{'y' takes 9 cycles}}
  // expected-note @+1 {{raise the deadline of 'y' from 9 to 10}}
  %1 = arith.subf %a, %a {takt.id = "y", takt.deadline = 9} : f32
  return
}

// -----

func.func @missed_interval(%a: f32) {
  // expected-error @+2 {{no schedule meets the constraints: 'takt.max_ii' allows an interval of at most 4}}
  // expected-note @+1 {{raise 'takt.max_ii' from 4 to 9}}
  %0 = affine.for %i = 0 to 8 iter_args(%sum = %a) -> f32 {
    // expected-note @+2 {{'sum' takes 9 cycles}}
    // expected-note @+1 {{'sum', 1 iteration later, must start at least 9 cycles after 'sum'}}
    %1 = arith.addf %sum, %a {takt.id = "sum"} : f32
    affine.yield %1 : f32
  } {takt.max_ii = 4}
  return
}

// -----

func.func @missed_interval_in_sequence(%a: f32) {
  // expected-error @+1 {{cannot meet 'takt.max_ii' of 4: the loop is not pipelined, and an iteration takes 9 cycles}}
  affine.for %i = 0 to 8 {
    %0 = arith.addf %a, %a : f32
  } {takt.max_ii = 4, takt.pipeline = false}
  return
}

// -----

func.func @no_fixed_interval(%a: f32, %n: index) {
  // expected-warning @+2 {{this loop is not pipelined: it contains 'affine.for'}}
  // expected-error @+1 {{its iterations take no fixed time}}
  affine.for %i = 0 to 8 {
    affine.for %j = 0 to %n {
      %0 = arith.addf %a, %a : f32
    }
  } {takt.max_ii = 400, takt.pipeline = true}
  return
}
