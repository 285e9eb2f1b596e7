name: a restart in mid-cycle holds the arm, and Start carries on
always: { plant.collisions: 0, plant.ballsDropped: 0 }
steps:
  - pulse: arm.start
  - expect: { play.step: 4, arm.A.moving: true }
    within: 10s
  - restart: cell
  - wait: 2s
  - expect: { arm.mode: 0, arm.pose: 7, play.step: 4, arm.E.valve: true }
  - pulse: arm.start
  - expect: { plant.ballsDelivered: 1 }
    within: 2s
---
name: a broken stop wire latches Error, and the way out is Service
always: { plant.collisions: 0 }
steps:
  - pulse: arm.start
  - wait: 2s
  - set: { plant.panel.stopClosed: false }
  - expect: { arm.mode: 10 }
    within: 50ms
  - pulse: arm.resetEstop
  - set: { plant.panel.stopClosed: true }
  - wait: 1s
  - expect: { arm.mode: 10 }
  - pulse: arm.resetEstop
  - expect: { arm.mode: 3 }
---
name: a stalled motor trips its watchdog and ends Automatic
always: { plant.collisions: 0 }
steps:
  - fault: { arm.B: stalled }
  - pulse: arm.start
  - expect: { arm.B.error: true, arm.mode: 0 }
    within: 10s
