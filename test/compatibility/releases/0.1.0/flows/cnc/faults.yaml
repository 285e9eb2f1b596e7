name: a stalled spindle ends the job, and the head goes home
always: { table.crashes: 0 }
steps:
  - pulse: cnc.start
  - expect: { head.drilling: true }
    within: 20s
  - fault: { table.spindle: stalled }
  - expect: { cnc.alarm: true, cnc.idle: true, Z.position: -0.01..0.01, cnc.jobs: 0 }
    within: 10s
---
name: without a sheet nothing is drilled
always: { table.crashes: 0, head.drilling: false }
steps:
  - fault: { table.sheet: missing }
  - pulse: cnc.start
  - expect: { cnc.alarm: true, head.message: contains no work }
    within: 20s
