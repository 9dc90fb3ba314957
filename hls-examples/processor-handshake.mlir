// The processor polls a sensor, the fabric scales the sample and writes it over
// the bus, and the processor acknowledges. The mailbox is valid for 12 cycles
// only, so the write is held back until the processor is about to be free.
//
// RUN: takt-opt %s --takt-hls | FileCheck %s
// CHECK: takt.length = 125 {{.*}} takt.status = "optimal"
// CHECK: takt.id = "post"{{.*}} takt.start = 88
// CHECK: takt.id = "acknowledge"{{.*}} takt.start = 100

takt.target "soc" {
  takt.unit "mul" {ops = ["arith.mulf"], types = [f32], latency = 8, count = 1}
  takt.memory "bram" {ports = 2, read = 1, write = 1}
  takt.resource "bus"
  takt.processor "cpu" {latency = 400}
  takt.routine "poll_sensor" {latency = 40, uses = ["bus"]}
  takt.routine "log_sample" {latency = 60}
  takt.routine "acknowledge" {latency = 25, uses = ["bus"]}
}

func.func private @poll_sensor() -> f32
func.func private @log_sample(f32)
func.func private @acknowledge(memref<f32>)

func.func @handshake(%gain: f32, %mailbox: memref<f32>) {
  %sample = call @poll_sensor() : () -> f32
  call @log_sample(%sample) : (f32) -> ()
  %scaled = arith.mulf %sample, %gain : f32
  memref.store %scaled, %mailbox[] {takt.id = "post", takt.uses = ["bus"]} : memref<f32>
  call @acknowledge(%mailbox) {takt.id = "acknowledge"} : (memref<f32>) -> ()
  takt.lag from "post" to "acknowledge" max 12
  return
}
