// What the front end cannot take is reported at the operation that the user wrote.
//
// RUN: takt-opt %s --takt-front-end --split-input-file --verify-diagnostics -o /dev/null

func.func @f(%x: ui32) -> index {
  // expected-error @+1 {{cannot lower this 'index.castu': only signless integers can be cast}}
  %0 = index.castu %x : ui32 to index
  return %0 : index
}

// -----

func.func @f(%x: tensor<4xui8>) -> tensor<4xui8> {
  // expected-error @+1 {{cannot lower this 'tosa.abs': TOSA does not define it for unsigned elements}}
  %0 = tosa.abs %x : (tensor<4xui8>) -> tensor<4xui8>
  return %0 : tensor<4xui8>
}

// -----

func.func @f(%x: tensor<*xf32>) -> tensor<*xf32> {
  // expected-error @+1 {{cannot lower this 'tosa.abs': the rank of a tensor is not known}}
  %0 = tosa.abs %x : (tensor<*xf32>) -> tensor<*xf32>
  return %0 : tensor<*xf32>
}

// -----

// expected-error @+1 {{a global must be a number or a tensor of a static shape, but is 'tensor<?xf32>'}}
ml_program.global private mutable @g : tensor<?xf32>
func.func @f() -> tensor<?xf32> {
  %0 = ml_program.global_load @g : tensor<?xf32>
  return %0 : tensor<?xf32>
}

// -----

// expected-error @+1 {{the initial value of this global is not a 'tensor<2xf32>'}}
ml_program.global private @g(dense<1> : tensor<3xi32>) : tensor<2xf32>
func.func @f() -> tensor<2xf32> {
  %0 = ml_program.global_load_const @g : tensor<2xf32>
  return %0 : tensor<2xf32>
}

// -----

ml_program.global private mutable @g(1 : i32) : i32
func.func @f() -> i32 {
  // expected-error @+1 {{cannot lower this 'ml_program.global_load_graph': only plain loads and stores}}
  %0, %token = ml_program.global_load_graph @g ordering(() -> !ml_program.token) : i32
  return %0 : i32
}

// -----

#each = affine_map<(i) -> (i)>
func.func @f(%v: vector<4xf32>, %sum: i32) -> i32 {
  // expected-error @+1 {{cannot lower this 'vector.contract': its factors cannot be converted to its result's type}}
  %0 = vector.contract {indexing_maps = [#each, #each, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
      %v, %v, %sum : vector<4xf32>, vector<4xf32> into i32
  return %0 : i32
}
