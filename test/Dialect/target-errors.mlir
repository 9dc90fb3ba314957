// RUN: takt-opt %s --split-input-file --verify-diagnostics

takt.target "t" {
  // expected-error @+1 {{unknown attribute 'latncy'; did you mean 'latency'?}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, latncy = 3}
}

// -----

takt.target "t" {
  // expected-error @+1 {{'types' takes types such as f32}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, types = ["real"]}
}

// -----

takt.target "t" {
  // expected-error @+1 {{'addf' lacks its dialect}}
  takt.unit "u" {ops = ["addf"], latency = 2}
}

// -----

takt.target "t" {
  // expected-error @+1 {{unknown operation 'arith.adf'; did you mean 'arith.addf'?}}
  takt.unit "u" {ops = ["arith.adf"], latency = 2}
}

// -----

takt.target "t" {
  // expected-error @+1 {{'feed' must not exceed 'latency'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, feed = 3}
}

// -----

takt.target "t" {
  // expected-error @+1 {{whole number from 1 to 10^6}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, count = 0}
}

// -----

takt.target "t" {
  takt.region "r" {load = 5}
  // expected-error @+1 {{a region holds one instance of a unit}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, region = "r", count = 2}
}

// -----

takt.target "t" {
  // expected-error @+1 {{'load' needs a 'region'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, load = 5}
}

// -----

takt.target "t" {
  // expected-error @+1 {{'transfer' needs a 'count'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, transfer = 5}
}

// -----

takt.target "t" {
  takt.resource "bus"
  // expected-error @+1 {{unknown resource 'buss'; did you mean 'bus'?}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, uses = ["buss"]}
}

// -----

takt.target "t" {
  // expected-error @+1 {{unknown region 'r'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 2, region = "r"}
}

// -----

takt.target "t" {
  // expected-error @+1 {{a routine needs a 'takt.processor'}}
  takt.routine "f" {latency = 3}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  takt.processor "p" {latency = 1}
  // expected-error @+1 {{a target with more than one processor is not supported}}
  takt.processor "q" {latency = 1}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{a string, or an array of one or more}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = []}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{unknown region 'c'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = ["a", "c"]}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{it lists the region 'a' twice}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = ["a", "a"]}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  takt.region "b" {load = 5}
  // expected-error @+1 {{a region holds one instance of a unit}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = ["a", "b"], count = 1}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  takt.region "b" {load = 5}
  // expected-error @+1 {{a 'transfer' between regions is not supported}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = ["a", "b"], count = 2, transfer = 1}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{'load_from' needs a 'region'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, load_from = {v = 1}}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{'load_from' takes a whole number from 1 to 10^9}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = "a", load_from = {v = 0}}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{'load_from' names the unit itself}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = "a", load_from = {u = 1}}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{unknown unit 'v'}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = "a", load_from = {v = 1}}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  takt.unit "v" {ops = ["arith.mulf"], latency = 1}
  // expected-error @+1 {{'load_from' names 'v', which shares no region with it}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, region = "a", load_from = {v = 1}}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{'area' must be a number that is not negative}}
  takt.unit "u" {ops = ["arith.addf"], latency = 1, area = -0.5}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{'area' must be a number that is not negative}}
  takt.region "b" {load = 5, area = "large"}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{unknown attribute 'area'}}
  takt.resource "bus" {area = 1}
}

// -----

takt.target "t" {
  takt.region "a" {load = 5}
  // expected-error @+1 {{'spare' must be a whole number from 0 to 10^9}}
  takt.memory "m" {ports = 1, read = 1, write = 1, spare = -1}
}

// -----

takt.target "t" {
  takt.resource "bus"
  // expected-error @+1 {{the target already has a part 'bus'}}
  takt.resource "bus"
}

// -----

takt.target "t" {
  // expected-error @+1 {{a part needs a name}}
  takt.resource ""
}

// -----

takt.target "t" {
  // expected-error @+1 {{'arith.constant' is no part of a target}}
  %0 = arith.constant 1 : i32
}

// -----

// expected-error @+1 {{'clock_period' must be above zero}}
takt.target "t" attributes {clock_period = 0} {
  takt.resource "bus"
}

// -----

takt.target "t" {
  // expected-error @+1 {{'calls' takes the names of declarations, as in ["f"]}}
  takt.unit "core" {calls = "f", latency = 1}
}

// -----

// expected-error @+1 {{'numbers' must be "ieee" or "lns32", but is "lns16"}}
takt.target "t" attributes {numbers = "lns16"} {
  takt.resource "bus"
}
