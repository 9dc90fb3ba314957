// Three filters as one would write them, each a loop nest with a frame between:
// a blur, Sobel's gradients in x and y, and a threshold. With optimize=true they
// become one pipeline that takes two pixels in each cycle, one on each port. Four
// line buffers of 64 pixels replace the three frames.
//
// RUN: takt-opt %s --takt-hls="target=ecp5 optimize=true explain=true" -o %t 2>&1 | FileCheck %s --check-prefix=REMARK
// RUN: takt-sim %t --check --against=%s | FileCheck %s
// REMARK: filters in one pipeline, with 4 line buffers of 64 elements
// CHECK: @edges: 15{{[0-9][0-9]}} cycles
// CHECK: check passed

func.func @edges(%image: memref<48x64xi8>, %threshold: i16, %edges: memref<44x60xi8>) {
  %zero = arith.constant 0 : i16
  %one = arith.constant 1 : i16
  %three = arith.constant 3 : i16
  %black = arith.constant 0 : i8
  %white = arith.constant -1 : i8

  %smooth = memref.alloc() : memref<46x62xi16>
  affine.for %y = 0 to 46 {
    affine.for %x = 0 to 62 {
      %sum = affine.for %r = 0 to 3 iter_args(%above = %zero) -> i16 {
        %row = affine.for %c = 0 to 3 iter_args(%left = %above) -> i16 {
          %pixel = affine.load %image[%y + %r, %x + %c] : memref<48x64xi8>
          %wide = arith.extui %pixel : i8 to i16
          %more = arith.addi %left, %wide : i16
          affine.yield %more : i16
        }
        affine.yield %row : i16
      }
      %scaled = arith.shrui %sum, %three : i16
      affine.store %scaled, %smooth[%y, %x] : memref<46x62xi16>
    }
  }

  %across = memref.alloc() : memref<44x60xi16>
  %down = memref.alloc() : memref<44x60xi16>
  affine.for %y = 0 to 44 {
    affine.for %x = 0 to 60 {
      %nw = affine.load %smooth[%y, %x] : memref<46x62xi16>
      %n = affine.load %smooth[%y, %x + 1] : memref<46x62xi16>
      %ne = affine.load %smooth[%y, %x + 2] : memref<46x62xi16>
      %w = affine.load %smooth[%y + 1, %x] : memref<46x62xi16>
      %e = affine.load %smooth[%y + 1, %x + 2] : memref<46x62xi16>
      %sw = affine.load %smooth[%y + 2, %x] : memref<46x62xi16>
      %s = affine.load %smooth[%y + 2, %x + 1] : memref<46x62xi16>
      %se = affine.load %smooth[%y + 2, %x + 2] : memref<46x62xi16>
      %falling = arith.subi %se, %nw : i16
      %rising = arith.subi %ne, %sw : i16

      %right = arith.subi %e, %w : i16
      %right2 = arith.shli %right, %one : i16
      %cornersX = arith.addi %falling, %rising : i16
      %gx = arith.addi %cornersX, %right2 : i16
      affine.store %gx, %across[%y, %x] : memref<44x60xi16>

      %below = arith.subi %s, %n : i16
      %below2 = arith.shli %below, %one : i16
      %cornersY = arith.subi %falling, %rising : i16
      %gy = arith.addi %cornersY, %below2 : i16
      affine.store %gy, %down[%y, %x] : memref<44x60xi16>
    }
  }
  memref.dealloc %smooth : memref<46x62xi16>

  affine.for %y = 0 to 44 {
    affine.for %x = 0 to 60 {
      %gx = affine.load %across[%y, %x] : memref<44x60xi16>
      %gy = affine.load %down[%y, %x] : memref<44x60xi16>
      %ax = math.absi %gx : i16
      %ay = math.absi %gy : i16
      %strength = arith.addi %ax, %ay : i16
      %isEdge = arith.cmpi sgt, %strength, %threshold : i16
      %color = arith.select %isEdge, %white, %black : i8
      affine.store %color, %edges[%y, %x] : memref<44x60xi8>
    }
  }
  memref.dealloc %across : memref<44x60xi16>
  memref.dealloc %down : memref<44x60xi16>
  return
}
