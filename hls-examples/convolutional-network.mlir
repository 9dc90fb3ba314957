// A small image classifier as a machine-learning compiler hands it over: linalg
// on tensors. Four 3x3 filters, ReLU, 2x2 max pooling, and a dense layer with
// ten outputs. With optimize=true it needs no other pass. The tensors become
// memrefs, the arguments and the result among them.
//
// RUN: takt-opt %s --takt-hls="optimize=true" -o %t
// RUN: takt-sim %t --check --against=%s | FileCheck %s
// CHECK: @classify: 1510 cycles
// CHECK: check passed

#same = affine_map<(n, y, x, f) -> (n, y, x, f)>

func.func @classify(%image: tensor<1x10x10x1xf32>, %filters: tensor<3x3x1x4xf32>,
                    %weights: tensor<64x10xf32>, %bias: tensor<1x10xf32>) -> tensor<1x10xf32> {
  %zero = arith.constant 0.0 : f32
  %maps = tensor.empty() : tensor<1x8x8x4xf32>
  %zeros = linalg.fill ins(%zero : f32) outs(%maps : tensor<1x8x8x4xf32>) -> tensor<1x8x8x4xf32>
  %convolved = linalg.conv_2d_nhwc_hwcf ins(%image, %filters : tensor<1x10x10x1xf32>, tensor<3x3x1x4xf32>)
      outs(%zeros : tensor<1x8x8x4xf32>) -> tensor<1x8x8x4xf32>

  %active = linalg.generic {indexing_maps = [#same, #same],
                            iterator_types = ["parallel", "parallel", "parallel", "parallel"]}
      ins(%convolved : tensor<1x8x8x4xf32>) outs(%maps : tensor<1x8x8x4xf32>) {
  ^bb0(%x: f32, %unused: f32):
    %relu = arith.maximumf %x, %zero : f32
    linalg.yield %relu : f32
  } -> tensor<1x8x8x4xf32>

  // After ReLU nothing is below zero, so the maxima may start there.
  %window = tensor.empty() : tensor<2x2xf32>
  %small = tensor.empty() : tensor<1x4x4x4xf32>
  %floor = linalg.fill ins(%zero : f32) outs(%small : tensor<1x4x4x4xf32>) -> tensor<1x4x4x4xf32>
  %pooled = linalg.pooling_nhwc_max {strides = dense<2> : tensor<2xi64>}
      ins(%active, %window : tensor<1x8x8x4xf32>, tensor<2x2xf32>)
      outs(%floor : tensor<1x4x4x4xf32>) -> tensor<1x4x4x4xf32>

  %features = tensor.collapse_shape %pooled [[0], [1, 2, 3]] : tensor<1x4x4x4xf32> into tensor<1x64xf32>
  %row = tensor.empty() : tensor<1x10xf32>
  %start = linalg.copy ins(%bias : tensor<1x10xf32>) outs(%row : tensor<1x10xf32>) -> tensor<1x10xf32>
  %scores = linalg.matmul ins(%features, %weights : tensor<1x64xf32>, tensor<64x10xf32>)
      outs(%start : tensor<1x10xf32>) -> tensor<1x10xf32>
  return %scores : tensor<1x10xf32>
}
