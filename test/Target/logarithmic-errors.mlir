// What has no meaning on logarithmic numbers is refused when it is lowered.
//
// RUN: takt-opt %s --takt-lower-to-units="target=%root/test/Inputs/logarithmic-target.mlir" \
// RUN:   --split-input-file --verify-diagnostics

func.func @bits(%a: f32) -> i32 {
  // expected-error @+1 {{this 'arith.bitcast' is not defined for the logarithmic f32 of target 'logs', whose bits are not those of IEEE 754}}
  %b = arith.bitcast %a : f32 to i32
  return %b : i32
}

// -----

func.func @bytes(%bytes: memref<16xi8>, %at: index) {
  // expected-error @+1 {{this 'memref.view' is not defined for the logarithmic f32}}
  %floats = memref.view %bytes[%at][] : memref<16xi8> to memref<4xf32>
  return
}

// -----

func.func @software(%a: f32) -> f32 {
  // expected-error @+1 {{this 'math.sin' is not defined for the logarithmic f32 of target 'logs'; compute it in f64, or call a core}}
  %b = math.sin %a {takt.software} : f32
  return %b : f32
}

// -----

func.func @half(%a: f16) -> f32 {
  // expected-error @+1 {{this 'arith.extf' is not defined}}
  %b = arith.extf %a : f16 to f32
  return %b : f32
}

// -----

func.func @rounding(%a: f64) -> f32 {
  // expected-error @+1 {{this 'arith.truncf' is not defined}}
  %b = arith.truncf %a downward : f64 to f32
  return %b : f32
}

// -----

// Other types are as on any target.
func.func @double(%a: f32) -> (f32, i64) {
  %wide = arith.extf %a : f32 to f64
  %sine = math.sin %wide : f64
  %bits = arith.bitcast %sine : f64 to i64
  %b = arith.truncf %sine : f64 to f32
  return %b, %bits : f32, i64
}
