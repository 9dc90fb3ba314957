// RUN: takt-opt %s --split-input-file --verify-diagnostics

takt.target "t" attributes {capacity = {dsps = 0, block_ram_bits = 9216}} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'capacity' takes a number for each resource, as in {luts = 53200, dsps = 220}, but is 100}}
takt.target "t" attributes {capacity = 100} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'capacity': unknown entry 'flipflops'; did you mean 'flip_flops'?}}
takt.target "t" attributes {capacity = {flipflops = 100}} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'capacity': 'luts' must be a whole number from 0 to 10^9, but is -1}}
takt.target "t" attributes {capacity = {luts = -1}} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'capacity': 'dsps' must be a whole number from 0 to 10^9, but is "many"}}
takt.target "t" attributes {capacity = {dsps = "many"}} {
  takt.resource "bus"
}

// -----

// expected-error @+1 {{'capacity': 'block_ram_bits' must be a whole number from 1 to 10^9, but is 0}}
takt.target "t" attributes {capacity = {block_ram_bits = 0}} {
  takt.resource "bus"
}
