// The globals of ml_program and the variables of TOSA become memref.global.
//
// RUN: takt-opt %s --takt-front-end | FileCheck %s --implicit-check-not=ml_program --implicit-check-not=@seed \
// RUN:   --implicit-check-not=@any_size
// RUN: takt-opt %s --takt-hls=optimize=true | takt-sim --against=%s | FileCheck %s --check-prefix=RUNS
// RUN: takt-explore %s --function=twice --max-runs=1 | FileCheck %s --check-prefix=FRONT
// FRONT: 1 point

ml_program.global private mutable @seed(dense<0> : tensor<i64>) : tensor<i64>
ml_program.global private mutable @any_size : tensor<?xf32>
// CHECK: memref.global "private" constant @steps : memref<2xi32> = dense<[10, 20]>
ml_program.global private @steps(dense<[10, 20]> : tensor<2xi32>) : tensor<2xi32>
// CHECK: memref.global "private" @state : memref<2xi32> = dense<[1, 2]>
ml_program.global private mutable @state(dense<[1, 2]> : tensor<2xi32>) : tensor<2xi32>
// CHECK: memref.global "public" @calls : memref<i32> = dense<5>
ml_program.global public mutable @calls(5 : i32) : i32
// CHECK: memref.global "private" constant @weights : memref<2xf32>{{$}}
ml_program.global private @weights(#ml_program.extern<tensor<2xf32>>) : tensor<2xf32>
// CHECK: memref.global @history : memref<2xi8> = dense<[3, 4]>
tosa.variable @history = dense<[3, 4]> : tensor<2xi8>

// The loaded tensor keeps its value after the store.
func.func private @advance() -> tensor<2xi32> {
  %old = ml_program.global_load @state : tensor<2xi32>
  %steps = ml_program.global_load_const @steps : tensor<2xi32>
  %new = linalg.add ins(%old, %steps : tensor<2xi32>, tensor<2xi32>) outs(%steps : tensor<2xi32>) -> tensor<2xi32>
  ml_program.global_store @state = %new : tensor<2xi32>
  %one = arith.constant 1 : i32
  %calls = ml_program.global_load @calls : i32
  %more = arith.addi %calls, %one : i32
  ml_program.global_store @calls = %more : i32
  return %old : tensor<2xi32>
}

// RUNS-LABEL: twice
// RUNS: result 0 = [1, 2]
// RUNS: result 1 = [11, 22]
// RUNS: result 2 = [21, 42]
// RUNS: result 3 = 7
func.func @twice() -> (tensor<2xi32>, tensor<2xi32>, tensor<2xi32>, i32) {
  %first = call @advance() : () -> tensor<2xi32>
  %second = call @advance() : () -> tensor<2xi32>
  %state = ml_program.global_load @state : tensor<2xi32>
  %calls = ml_program.global_load @calls : i32
  return %first, %second, %state, %calls : tensor<2xi32>, tensor<2xi32>, tensor<2xi32>, i32
}

// RUNS-LABEL: variable
// RUNS: result 0 = [3, 4]
// RUNS: result 1 = [6, 8]
func.func @variable() -> (tensor<2xi8>, tensor<2xi8>) {
  %old = tosa.variable_read @history : tensor<2xi8>
  %sum = tosa.add %old, %old : (tensor<2xi8>, tensor<2xi8>) -> tensor<2xi8>
  tosa.variable_write @history, %sum : tensor<2xi8>
  %new = tosa.variable_read @history : tensor<2xi8>
  return %old, %new : tensor<2xi8>, tensor<2xi8>
}

func.func @external(%x: tensor<2xf32>) -> tensor<2xf32> {
  %weights = ml_program.global_load_const @weights : tensor<2xf32>
  %0 = arith.mulf %x, %weights : tensor<2xf32>
  return %0 : tensor<2xf32>
}
