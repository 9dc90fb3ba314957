// RUN: takt-opt %s --takt-hls=target=%S/../Inputs/memories-target.mlir --split-input-file --verify-diagnostics

// expected-error @+1 {{'takt.partition' needs one entry for each dimension, which is 2, but has 1}}
func.func private @f(memref<4x4xi32> {takt.partition = ["none"]})

// -----

// expected-error @+1 {{'takt.partition' must be an array of strings}}
func.func private @f(memref<4xi32> {takt.partition = "complete"})

// -----

// expected-error @+1 {{but not "cyclic 0"}}
func.func private @f(memref<4xi32> {takt.partition = ["cyclic 0"]})

// -----

// expected-error @+1 {{'takt.partition' needs a static size for "block 2"}}
func.func private @f(memref<?xi32> {takt.partition = ["block 2"]})

// -----

// expected-error @+1 {{'takt.partition' belongs on a memref argument or an allocation}}
func.func private @f(i32 {takt.partition = []})

// -----

func.func @f() {
  // expected-error @+1 {{'takt.partition' may make at most 1024 parts}}
  %a = memref.alloca() {takt.partition = ["cyclic 2048"]} : memref<8192xi32>
  return
}

// -----

// expected-error @+1 {{'takt.partition' contradicts the parts of the layout}}
func.func private @f(memref<8xi32, affine_map<(i) -> (i mod 2, i floordiv 2)>> {takt.partition = ["block 2"]})

// -----

// expected-error @+1 {{'takt.memory': unknown memory 'duel'; did you mean 'dual'?}}
func.func private @f(memref<4xi32> {takt.memory = "duel"})

// -----

// expected-error @+1 {{the memory 'outside' is shared, and has no parts to give}}
func.func private @f(memref<4xi32> {takt.memory = "outside", takt.partition = ["cyclic 2"]})

// -----

// expected-error @+1 {{the bank "b" cannot be both in 'single' and in 'dual'}}
func.func private @f(memref<4xi32> {takt.bank = "b"}, memref<4xi32> {takt.bank = "b", takt.memory = "dual"})

// -----

func.func @f(%a: memref<4xi32>, %b: memref<4xi32> {takt.memory = "dual"}, %c: i1) {
  %m = arith.select %c, %a, %b : memref<4xi32>
  // expected-error @+1 {{this memref may be in 'single' or in 'dual'}}
  %0 = affine.load %m[0] : memref<4xi32>
  return
}

// -----

func.func @f(%a: memref<4xi32> {takt.memory = "dual"}, %shelf: memref<memref<4xi32>>) {
  // expected-error @+1 {{a memref in 'dual' cannot be stored or returned to a caller}}
  affine.store %a, %shelf[] : memref<memref<4xi32>>
  return
}

// -----

func.func private @callee(%a: memref<4xi32>) { return }
func.func @f(%a: memref<4xi32>, %b: memref<4xi32> {takt.memory = "dual"}) {
  call @callee(%a) : (memref<4xi32>) -> ()
  // expected-error @+1 {{the callee's argument 0 is in 'single', but this passes a memref in 'dual'}}
  call @callee(%b) : (memref<4xi32>) -> ()
  return
}

// -----

func.func private @callee(%a: memref<4xi32> {takt.partition = ["cyclic 2"]}) { return }
func.func @f(%a: memref<4xi32> {takt.partition = ["block 2"]}) {
  // expected-error @+1 {{argument 0 is partitioned, so this must pass a whole array with the same partition}}
  call @callee(%a) : (memref<4xi32>) -> ()
  return
}

// -----

func.func @f(%a: memref<4xi32> {takt.partition = ["block 2"]}) attributes {takt.period = 4} {
  // expected-error @+1 {{a stream takes no 'takt.partition'}}
  %0 = affine.load %a[0] : memref<4xi32>
  return
}

// -----

func.func @f(%a: memref<4xi32> {takt.memory = "simple"}) attributes {takt.period = 4} {
  // expected-error @+1 {{a stream cannot use a memory with 'read_only' or 'write_only' ports}}
  %0 = affine.load %a[0] : memref<4xi32>
  return
}

// -----

takt.target "t" {
  // expected-error @+1 {{'read_only' must be a whole number below 'ports'}}
  takt.memory "rom" {ports = 1, read_only = 1, read = 1, write = 1}
}

// -----

takt.target "t" {
  // expected-error @+1 {{'read_only' and 'write_only' together exceed 'ports'}}
  takt.memory "ram" {ports = 3, read_only = 2, write_only = 2, read = 1, write = 1}
}

// -----

takt.target "t" {
  // expected-error @+1 {{are not supported with 'shared' or 'width'}}
  takt.memory "ram" {ports = 2, read_only = 1, width = 8, read = 1, write = 1}
}

// -----

takt.target "t" {
  takt.memory "near" {ports = 2, read = 1, write = 1}
  // expected-error @+1 {{only the first memory takes 'spare'}}
  takt.memory "far" {ports = 2, read = 1, write = 1, spare = 64}
}

// -----

// expected-error @+1 {{'takt.partition' needs a memref with a rank}}
func.func private @f(memref<*xi32> {takt.partition = ["complete"]})
