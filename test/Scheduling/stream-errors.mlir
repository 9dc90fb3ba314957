// RUN: takt-opt %s --takt-hls="target=virtex2-hsla" --split-input-file --verify-diagnostics
// RUN: %exits 1 takt-opt %s --takt-hls="target=virtex2-reconfig" --split-input-file | FileCheck %s
// CHECK: a stream cannot use a reconfigurable unit

func.func @a(%x: f32) attributes {takt.period = 40} {
  %0 = arith.addf %x, %x : f32
  return
}
// expected-error @+1 {{chain 'b': periods must be harmonic, but 60 is no multiple of the period 40 of chain 'a'}}
func.func @b(%x: f32) attributes {takt.period = 60} {
  %0 = arith.addf %x, %x : f32
  return
}

// -----

func.func @full(%x: f32) attributes {takt.period = 1} {
  // expected-note @+1 {{holds 'add'}}
  %0 = arith.addf %x, %x : f32
  // expected-error @+2 {{no schedule meets the constraints: the tasks load 'add' to 200.00%}}
  // expected-note @+1 {{holds 'add'}}
  %1 = arith.addf %0, %x : f32
  return
}

// -----

func.func @long(%x: f32) attributes {takt.period = 100} {
  // expected-warning @+3 {{runs on the processor}}
  // expected-error @+2 {{'long.exp' holds 'microblaze' for 400 cycles, which is longer than its period of 100}}
  // expected-note @+1 {{'long.exp' takes 400 cycles}}
  %0 = math.exp %x {takt.id = "exp"} : f32
  return
}

// -----

func.func @wide(%x: f32) attributes {takt.period = 40} {
  %0 = arith.addf %x, %x : f32
  // expected-warning @+1 {{the stream 'wide' is not a chain: this could run beside an earlier operation}}
  %1 = arith.mulf %x, %x : f32
  return
}

// -----

func.func @nested() attributes {takt.period = 40} {
  // expected-error @+1 {{cannot schedule 'affine.for': a stream is a chain of operations, without loops, branches or calls}}
  affine.for %i = 0 to 2 {}
  return
}

// -----

func.func @due(%x: f32) attributes {takt.period = 40} {
  // expected-error @+1 {{a stream takes no 'takt.due'}}
  %0 = arith.addf %x, %x {takt.due = 3} : f32
  return
}

// -----

memref.global @table : memref<f32>
func.func @global() attributes {takt.period = 40} {
  // expected-error @+1 {{a stream has only memory of its own}}
  %0 = memref.get_global @table : memref<f32>
  return
}

// -----

// expected-error @+1 {{a stream needs an operation that takes time}}
func.func @empty() attributes {takt.period = 40} {
  return
}

// -----

func.func @stream() attributes {takt.period = 40} {
  return
}
// expected-error @+1 {{this calls the stream 'stream', which only its period starts}}
func.func @caller() {
  call @stream() : () -> ()
  return
}

// -----

// expected-note @+1 {{this stream needs a 'takt.period' of at least 11}}
func.func @state(%m: memref<f32>) attributes {takt.period = 8} {
  // expected-note @+1 {{takes 1 cycle}}
  %0 = memref.load %m[] : memref<f32>
  // expected-note @+1 {{takes 9 cycles}}
  %1 = arith.addf %0, %0 : f32
  // expected-error @+3 {{'state' cannot meet its own timing, even if it never waits}}
  // expected-note @+2 {{takes 1 cycle}}
  // expected-note-re @+1 {{at most 7 cycles after 'state.memref.load at line {{[0-9]+}}', since the next period uses the same memory}}
  memref.store %1, %m[] : memref<f32>
  return
}

// -----

// expected-error @+1 {{'takt.alpha' must be from 0.001 to 1, in thousandths}}
module attributes {takt.alpha = 1.5} {}
