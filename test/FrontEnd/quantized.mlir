// Quantized and unsigned elements become the signless integers that store them.
//
// RUN: takt-opt %s --takt-front-end | FileCheck %s --implicit-check-not=quant. --implicit-check-not=ui8
// RUN: takt-opt %s --takt-hls=optimize=true -o %t
// RUN: takt-sim %t --against=%s
// DEFINE: %{gives} = FileCheck %s --check-prefix
// RUN: takt-sim %t --function=dense --arg=0=-128,-1 | %{gives}=DENSE
// RUN: takt-sim %t --function=average --arg=0=-6,-2,100,120 | %{gives}=AVERAGE
// RUN: takt-sim %t --function=round_trip --arg=0=1.25,-2,100 | %{gives}=ROUND
// RUN: takt-sim %t --function=pixels --arg=0=-1,7 | %{gives}=PIXELS

!pixel = !quant.uniform<u8:f32, 0.5:128>
!input = !quant.uniform<i8:f32, 0.5>
!weight = !quant.uniform<i8<-127:127>:f32:0, {0.1, 0.2}>
!sum = !quant.uniform<i32:f32:3, {0.05, 0.1}>
!output = !quant.uniform<i8:f32, 0.1:-5>

// A layer as TFLite writes it. The pixels 128 and 255 stand for 0 and 127, so the sums are 264 and -107.
// CHECK-LABEL: func.func @dense(%arg0: memref<1x1x1x2xi8>) -> memref<1x1x1x2xi8>
// DENSE: result 0 = [60, -59]
func.func @dense(%image: tensor<1x1x1x2x!pixel>) -> tensor<1x1x1x2x!output> {
  %half = "tosa.const"() {values = dense<1073741824> : tensor<1xi32>} : () -> tensor<1xi32>
  %shift = "tosa.const"() {values = dense<30> : tensor<1xi8>} : () -> tensor<1xi8>
  %middle = "tosa.const"() {values = dense<-128> : tensor<1xi8>} : () -> tensor<1xi8>
  %zero = "tosa.const"() {values = dense<0> : tensor<1xi8>} : () -> tensor<1xi8>
  %x = tosa.rescale %image, %half, %shift, %middle, %zero {input_unsigned = true, output_unsigned = false,
      per_channel = false, rounding_mode = SINGLE_ROUND, scale32 = true}
      : (tensor<1x1x1x2x!pixel>, tensor<1xi32>, tensor<1xi8>, tensor<1xi8>, tensor<1xi8>) -> tensor<1x1x1x2x!input>
  %w = "tosa.const"() {values = dense<[[[[1, 2]]], [[[3, -1]]]]> : tensor<2x1x1x2xi8>} : () -> tensor<2x1x1x2x!weight>
  %bias = "tosa.const"() {values = dense<[10, 20]> : tensor<2xi32>} : () -> tensor<2xi32>
  %sums = tosa.conv2d %x, %w, %bias, %zero, %zero {acc_type = i32, dilation = array<i64: 1, 1>,
      pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>}
      : (tensor<1x1x1x2x!input>, tensor<2x1x1x2x!weight>, tensor<2xi32>, tensor<1xi8>, tensor<1xi8>)
      -> tensor<1x1x1x2x!sum>
  %factors = "tosa.const"() {values = dense<1073741824> : tensor<2xi32>} : () -> tensor<2xi32>
  %shifts = "tosa.const"() {values = dense<[32, 31]> : tensor<2xi8>} : () -> tensor<2xi8>
  %none = "tosa.const"() {values = dense<0> : tensor<1xi32>} : () -> tensor<1xi32>
  %offset = "tosa.const"() {values = dense<-6> : tensor<1xi8>} : () -> tensor<1xi8>
  %y = tosa.rescale %sums, %factors, %shifts, %none, %offset {input_unsigned = false, output_unsigned = false,
      per_channel = true, rounding_mode = DOUBLE_ROUND, scale32 = true}
      : (tensor<1x1x1x2x!sum>, tensor<2xi32>, tensor<2xi8>, tensor<1xi32>, tensor<1xi8>) -> tensor<1x1x1x2x!output>
  return %y : tensor<1x1x1x2x!output>
}

// (250 + 254 + 100 + 120) / 4 = 181, whose bits print as -75.
// AVERAGE: result 0 = [-75]
func.func @average(%x: tensor<1x2x2x1x!pixel>) -> tensor<1x1x1x1x!pixel> {
  %zero = "tosa.const"() {values = dense<128> : tensor<1xui8>} : () -> tensor<1xui8>
  %0 = tosa.avg_pool2d %x, %zero, %zero {acc_type = i32, kernel = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>,
      stride = array<i64: 1, 1>} : (tensor<1x2x2x1x!pixel>, tensor<1xui8>, tensor<1xui8>) -> tensor<1x1x1x1x!pixel>
  return %0 : tensor<1x1x1x1x!pixel>
}

// The two casts do not cancel.
// ROUND: result 0 = [1, -2, 4]
func.func @round_trip(%x: tensor<3xf32>) -> tensor<3xf32> {
  %0 = quant.qcast %x : tensor<3xf32> to tensor<3x!quant.uniform<i8<-8:8>:f32, 0.5>>
  %1 = quant.dcast %0 : tensor<3x!quant.uniform<i8<-8:8>:f32, 0.5>> to tensor<3xf32>
  return %1 : tensor<3xf32>
}

// Shapes that are left open follow from the operands.
// PIXELS: result 0 = [255, 9]
func.func @pixels(%x: tensor<2xui8>) -> tensor<2xf32> {
  %least = "tosa.const"() {values = dense_resource<nine> : tensor<1xui8>} : () -> tensor<1xui8>
  %0 = tosa.maximum %x, %least : (tensor<2xui8>, tensor<1xui8>) -> tensor<*xui8>
  %1 = tosa.cast %0 : (tensor<*xui8>) -> tensor<2xf32>
  return %1 : tensor<2xf32>
}

// CHECK-LABEL: func.func @nothing_left(%arg0: memref<2xi8>) -> memref<2xi8>
func.func @nothing_left(%x: tensor<2x!input>) -> tensor<2x!input> {
  %0 = tosa.identity %x : (tensor<2x!input>) -> tensor<2x!input>
  return %0 : tensor<2x!input>
}

{-# dialect_resources: {builtin: {nine: "0x0100000009"}} #-}
